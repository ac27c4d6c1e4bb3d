//! A built file, for `goldkey check` and `goldkey inspect`.

use std::io;
use std::path::Path;

use serde_json::{Map, Value, json};

use super::container::{VERSION, is_library};
use super::{FormatError, Kind, Library, MAX_LIBRARY_BYTES, ObjectModule};
use crate::application::{Database, RequestLibrary};
use crate::source::{FileName, Files};

#[derive(Debug, thiserror::Error)]
pub(crate) enum Unreadable {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Format(#[from] FormatError),
}

/// By its type, or else by how it starts, since a library may have any type.
pub(crate) fn is_built_file(path: &Path) -> bool {
    let file_type = FileName::of(path).kind;
    let has_type = |kind: &Kind| kind.file_types().0 == file_type;
    path.is_file()
        && (Kind::ALL.iter().any(has_type)
            || matches!(file_type.as_str(), "OBJ" | "EXE")
            || Files::Disk.bytes(path, 8).is_ok_and(|start| Library::is_container(&start)))
}

pub(crate) fn describe_file(path: &Path) -> Result<Map<String, Value>, Unreadable> {
    let bytes = Files::Disk.bytes(path, MAX_LIBRARY_BYTES + 1)?;
    if bytes.len() > MAX_LIBRARY_BYTES {
        return Err(FormatError::TooLarge.into());
    }
    let (kind, names, objects) = if is_library(&bytes) {
        let library = Library::from_bytes(&bytes)?;
        let objects = library.modules().filter(|_| library.kind().holds_objects());
        let objects = objects.map(|module| ObjectModule::decode(&module.data));
        let names = Vec::from_iter(library.modules().map(|module| module.name.clone()));
        (library.kind(), names, objects.collect::<Result<_, _>>()?)
    } else {
        let objects = ObjectModule::from_file(&bytes)?;
        (Kind::ObjectFile, objects.iter().map(|object| object.name.clone()).collect(), objects)
    };
    let symbols = objects.iter().flat_map(|object| &object.symbols);
    let symbols = Map::from_iter(symbols.map(|symbol| (symbol.name.clone(), symbol.value.into())));
    let fields = [
        ("kind", json!(kind.name().to_lowercase())),
        ("format", json!(VERSION)),
        ("modules", json!(names)),
        ("symbols", json!(symbols)),
    ];
    let mut fields = Map::from_iter(fields.map(|(name, value)| (name.into(), value)));
    if kind == Kind::Request {
        fields.insert("libraries".into(), json!([RequestLibrary::from_bytes(&bytes)?.describe()]));
    }
    if matches!(kind, Kind::TaskGroup | Kind::Application | Kind::Menu | Kind::Definition) {
        let (key, value) = Database::describe(&bytes, kind)?;
        fields.insert(key.into(), value);
    }
    Ok(fields)
}
