//! What a call will do, in words, for TSS$TRACE_ON. It names fields, and never gives their values.

use super::plan::plan_noting;
use super::{FieldRef, Instruction, Request, Source};
use crate::record::RecordData;

impl Request {
    /// The cases that these records select, and then the forms and mappings in their order.
    pub fn trace(&self, records: &[RecordData]) -> Vec<String> {
        let mut lines = Vec::new();
        let steps = plan_noting(self, records, Some(&mut lines)).unwrap_or_default();
        let form = steps.iter().find_map(|step| match step.instruction {
            Instruction::Show { form, .. } => Some(&form.form),
            _ => None,
        });
        let name = |field: &FieldRef| {
            form.and_then(|form| form.fields.get(field.field)).map_or("", |field| &field.name)
        };
        let source = |source: &Source| match source {
            Source::Text(_) => "a literal".to_owned(),
            Source::Record(field) => field.name.clone(),
        };
        let mut done = Vec::from_iter(steps.iter().filter_map(|step| {
            Some(match step.instruction {
                Instruction::Output(it) => {
                    (0, format!("OUTPUT {} TO {}", source(&it.from), name(&it.to)))
                }
                Instruction::Message(from) => (0, format!("MESSAGE LINE IS {}", source(from))),
                Instruction::Show { form, keep, .. } => (
                    1,
                    format!("{} FORM {}", if *keep { "USE" } else { "DISPLAY" }, form.form.name),
                ),
                Instruction::Input { from, to, .. } => {
                    (2, format!("INPUT {} TO {}", name(from), to.name))
                }
                Instruction::Return { from, to, .. } => {
                    (3, format!("RETURN {} TO {}", name(from), to.name))
                }
                Instruction::ReturnText(it) => (3, format!("RETURN a literal TO {}", it.to.name)),
                _ => return None,
            })
        }));
        done.sort_by_key(|(phase, _)| *phase);
        lines.extend(done.into_iter().map(|(_, line)| line));
        lines.dedup();
        lines
    }
}
