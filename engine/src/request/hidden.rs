//! The forms that a request can show, and the parts of its records that their hidden fields use.

use std::sync::Arc;

use super::{Instruction, Output, Request, Source, plan};
use crate::form::Form;
use crate::record::{RecordData, Slot};

impl Request {
    pub(crate) fn shown_forms(&self) -> Vec<&Arc<Form>> {
        let (mut forms, mut bodies) = (Vec::new(), vec![&self.body]);
        while let Some(body) = bodies.pop() {
            for instruction in body {
                match instruction {
                    Instruction::Show { form, .. } => forms.push(&form.form),
                    Instruction::Control(control) => {
                        bodies.extend(control.cases.iter().map(|(_, body)| body));
                        bodies.extend([&control.any_match, &control.no_match]);
                    }
                    _ => {}
                }
            }
        }
        forms
    }

    /// What a call with these records maps to or from a hidden field, by its place in RECORD IS.
    pub(crate) fn hidden_slots(&self, records: &[RecordData]) -> Vec<(usize, Slot)> {
        let hides = |form: &&Arc<Form>| form.fields.iter().any(|field| field.attributes.hidden);
        if !self.shown_forms().iter().any(hides) {
            return Vec::new();
        }
        let steps = plan(self, records).unwrap_or_default();
        let form = steps.iter().find_map(|step| match step.instruction {
            Instruction::Show { form, .. } => Some(&form.form),
            _ => None,
        });
        let mut slots = Vec::new();
        for step in &steps {
            let (field, record) = match step.instruction {
                Instruction::Input { from, to, .. } | Instruction::Return { from, to, .. } => {
                    (from, to)
                }
                Instruction::Output(Output { from: Source::Record(from), to, .. }) => (to, from),
                Instruction::Key(key) => match &key.output {
                    Some(Output { from: Source::Record(from), to, .. }) => (to, from),
                    _ => continue,
                },
                _ => continue,
            };
            if form.and_then(|it| it.fields.get(field.field)).is_some_and(|it| it.attributes.hidden)
            {
                slots.extend(record.slots(step.bindings).map(|slot| (record.record, slot)));
            }
        }
        slots
    }
}
