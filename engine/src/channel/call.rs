//! A request that is waiting for the operator, and what it returns.

use std::sync::Arc;

use super::filling::Filling;
use super::setup::{self, Mappings};
use super::transfer;
use super::view::View;
use crate::record::{RecordData, Value};
use crate::request::{Bindings, LinkedForm, ProgramKey, ReturnText};
use crate::status::{Ending, Failure};

pub struct Call {
    pub records: Vec<RecordData>,
    /// Made when a check first needs it.
    pub trial: Vec<RecordData>,
    pub form: Option<Arc<LinkedForm>>,
    pub mappings: Mappings,
    pub filling: Option<Filling>,
    /// The stop whose help message the last key showed.
    pub helped: Option<usize>,
}

#[derive(Debug)]
pub struct Completion {
    pub ending: Ending,
    pub records: Vec<RecordData>,
}

impl Call {
    /// Input mappings, then returns, then the key's own actions (TDMS Reference Manual, 7 and 3.17).
    pub fn finish(
        mut self,
        view: Option<&mut View>,
        key: Option<(&ProgramKey, Bindings)>,
    ) -> Result<Completion, Failure> {
        let ending = match key {
            None => Ending::Normal,
            Some((key, _)) if key.check => Ending::CheckedKey,
            Some(_) => Ending::UncheckedKey,
        };
        let mappings =
            if ending == Ending::UncheckedKey { Mappings::default() } else { self.mappings };
        if let Some(view) = view {
            for (id, target) in mappings.inputs.iter().chain(&mappings.returns) {
                let (field, record) = (view.field(*id), &mut self.records[target.record]);
                transfer::to_record(
                    field,
                    &view.entry(*id).contents,
                    record,
                    &target.slot,
                    view.now.date(),
                )
                .map_err(|error| Failure::Conversion { field: field.name.clone(), error })?;
            }
            if let Some((ProgramKey { output: Some(output), .. }, bindings)) = key {
                setup::output(view, output, bindings, &self.records)?;
            }
        }
        let by_key = key.and_then(|(key, bindings)| Some((key.returns.as_ref()?, bindings)));
        for (ReturnText { text, to }, bindings) in
            mappings.texts.iter().map(|(text, at)| (text, *at)).chain(by_key)
        {
            let value = Value::Text(text.clone());
            (to.slots(bindings).try_for_each(|slot| self.records[to.record].write(&slot, &value)))
                .map_err(|error| Failure::Conversion { field: to.name.clone(), error })?;
        }
        Ok(Completion { ending, records: self.records })
    }
}
