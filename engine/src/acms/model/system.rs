//! The workspaces that every task has (appendix B).

use std::path::Path;
use std::sync::{Arc, LazyLock};

use super::{Place, Workspace, WorkspaceId};
use crate::record::{self, DataType, Declarations, Dialect, Record, Slot};
use crate::source::{Files, Reader};

pub(crate) const PROCESSING_STATUS: WorkspaceId = 0;
pub(crate) const SELECTION_STRING: WorkspaceId = 1;
pub(crate) const TASK_INFORMATION: WorkspaceId = 2;
pub(crate) const COUNT: usize = 3;

pub const STATUS: Place = longword(PROCESSING_STATUS, 0);
pub(crate) const SEVERITY: Place = text(PROCESSING_STATUS, 4, 1);
pub(crate) const MESSAGE: Place = text(PROCESSING_STATUS, 6, 132);
pub const SELECTION: Place = text(SELECTION_STRING, 0, 255);
pub(crate) const TASK_ID: Place = longword(TASK_INFORMATION, 0);
pub(crate) const TASK_SEQUENCE: Place = longword(TASK_INFORMATION, 16);
pub(crate) const TASK_NAME: Place = text(TASK_INFORMATION, 20, 31);
pub(crate) const IO_DEVICE: Place = text(TASK_INFORMATION, 51, 8);
pub(crate) const SUBMITTER_ID: Place = longword(TASK_INFORMATION, 59);
pub const USERNAME: Place = text(TASK_INFORMATION, 75, 12);
pub(crate) const NODE: Place = text(TASK_INFORMATION, 87, 15);
pub(crate) const CALL_SEQUENCE: Place = longword(TASK_INFORMATION, 102);
pub(crate) const SIGN_IN_USERNAME: Place = text(TASK_INFORMATION, 106, 12);
pub(crate) const SIGN_IN_DEVICE: Place = text(TASK_INFORMATION, 118, 8);

const fn longword(workspace: WorkspaceId, offset: usize) -> Place {
    let data_type = DataType::Integer { bytes: 4, signed: true };
    Place { workspace, slot: Slot { offset, size: 4, data_type, scale: 0 } }
}

const fn text(workspace: WorkspaceId, offset: usize, size: usize) -> Place {
    Place { workspace, slot: Slot { offset, size, data_type: DataType::Text, scale: 0 } }
}

static RECORDS: LazyLock<Vec<Arc<Record>>> = LazyLock::new(|| {
    let mut reader = Reader::new(Files::Memory(&[]));
    let file = reader.add(Path::new("acms.ddl"), include_str!("../../../system/acms.ddl").into());
    let mut declarations = Declarations::default();
    for declaration in record::parse(&mut reader, file, Dialect::Cddl) {
        declarations.records.insert(&[], declaration.path().clone(), declaration);
    }
    record::compile_all(&mut reader, &declarations).into_iter().flatten().collect()
});

pub(crate) fn workspaces() -> Vec<Workspace> {
    let workspace = |record: &Arc<Record>| Workspace {
        name: record.name.clone(),
        record: record.clone(),
        sharing: None,
    };
    RECORDS.iter().take(COUNT).map(workspace).collect()
}

/// A record that ACMS puts in the dictionary, for requests to name.
pub fn record(given_name: &str) -> Option<Arc<Record>> {
    RECORDS.iter().find(|record| record.name == given_name).cloned()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::record::RecordData;

    #[test]
    fn the_places_agree_with_the_records() {
        let workspaces = workspaces();
        let end = |place: Place| place.slot.offset + place.slot.size;
        let sizes = workspaces.iter().map(|workspace| workspace.record.size);
        assert!(sizes.eq([MESSAGE, SELECTION, SIGN_IN_DEVICE].map(end)));
        assert!(RecordData::initial(&workspaces[0].record).bytes().starts_with(b"\x01\0\0\0SG  "));
    }
}
