//! A request that is waiting for the operator, and what it returns.

use std::sync::Arc;

use super::filling::Filling;
use super::setup::{self, Mappings, Returned};
use super::transfer::{self, Target};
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
        let Mappings { inputs, returns, .. } =
            if ending == Ending::UncheckedKey { Mappings::default() } else { self.mappings };
        let inputs = inputs.into_iter().map(|(id, target)| Returned::Entry(id, target));
        let by_key = key.and_then(|(key, at)| Some(Returned::Text(key.returns.clone()?, at)));
        for returned in inputs.chain(returns).chain(by_key) {
            store(&returned, view.as_deref(), &mut self.records)?;
        }
        if let (Some(view), Some((ProgramKey { output: Some(output), .. }, bindings))) = (view, key)
        {
            setup::output(view, output, bindings, &self.records)?;
        }
        Ok(Completion { ending, records: self.records })
    }
}

fn store(
    returned: &Returned,
    view: Option<&View>,
    records: &mut [RecordData],
) -> Result<(), Failure> {
    match (returned, view) {
        (Returned::Entry(id, Target { record, slot }), Some(view)) => {
            let (field, contents) = (view.field(*id), &view.entry(*id).contents);
            transfer::to_record(field, contents, &mut records[*record], slot, view.now.date())
                .map_err(|error| transfer::failure(field, error))
        }
        (Returned::Entry(..), None) => Ok(()),
        (Returned::Text(ReturnText { text, to }, bindings), _) => {
            let value = Value::Text(text.clone());
            (to.slots(*bindings).try_for_each(|slot| records[to.record].write(&slot, &value)))
                .map_err(|error| Failure::Conversion { field: to.name.clone(), error })
        }
    }
}
