//! The output half of a call: everything that a request does before the operator may type.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use jiff::civil::DateTime;

use super::transfer::{self, Target};
use super::view::{EntryId, View, default_contents};
use crate::form::Contents;
use crate::record::{RecordData, Value};
use crate::request::{
    Bindings, FieldChange, FieldRef, Instruction, KeyName, LinkedForm, Output, Precedence,
    ProgramKey, RecordRef, Request, ReturnText, Setting, Source, Step, plan,
};
use crate::status::Failure;

/// What a call comes to, worked out before anything changes, so that a failure changes nothing.
#[derive(Default)]
pub struct Setup {
    pub settings: Vec<Setting>,
    pub message: Option<String>,
    pub form: Option<(View, Arc<LinkedForm>)>,
    pub mappings: Mappings,
}

/// What is left to do when the operator finishes.
#[derive(Default)]
pub struct Mappings {
    pub inputs: Vec<(EntryId, Target)>,
    pub returns: Vec<Returned>,
    pub keys: BTreeMap<KeyName, (Arc<ProgramKey>, Bindings)>,
}

pub enum Returned {
    Entry(EntryId, Target),
    Text(ReturnText, Bindings),
}

pub fn set_up(
    request: &Request,
    records: &[RecordData],
    previous: Option<&View>,
    now: DateTime,
) -> Result<Setup, Failure> {
    let steps = plan(request, records)?;
    let mut setup = Setup::default();
    let mut message = None;
    for &Step { instruction, bindings, .. } in &steps {
        let mappings = &mut setup.mappings;
        match instruction {
            Instruction::Setting(setting) => setup.settings.push(setting.clone()),
            Instruction::Message(source) => message = Some((source, bindings)),
            Instruction::Input { from, to, .. } => {
                mappings.inputs.extend(pairs(from, to, bindings))
            }
            Instruction::Return { from, to, .. } => {
                let pairs = pairs(from, to, bindings);
                mappings.returns.extend(pairs.map(|(id, target)| Returned::Entry(id, target)));
            }
            Instruction::ReturnText(text) => {
                mappings.returns.push(Returned::Text(text.clone(), bindings))
            }
            Instruction::Key(key) => _ = mappings.keys.insert(key.name, (key.clone(), bindings)),
            _ => {}
        }
    }
    setup.message =
        message.map(|(source, bindings)| message_text(source, bindings, records)).transpose()?;

    let mut shows =
        steps.iter().filter(|step| matches!(step.instruction, Instruction::Show { .. }));
    let Some(show @ Instruction::Show { form, offset, keep }) =
        shows.next().map(|step| step.instruction)
    else {
        return Ok(setup);
    };
    // A dependent range may select the one instruction many times.
    if shows.any(|other| !std::ptr::eq(other.instruction, show)) {
        return Err(Failure::ManyForms);
    }
    let kept = previous.filter(|view| *keep && Arc::ptr_eq(&view.form, &form.form));
    let mut view = kept.cloned().unwrap_or_else(|| View::new(form.form.clone(), now));
    (view.offset, view.now) = (*offset, now);
    fill(&mut view, kept.is_none(), &steps, records)?;
    setup.form = Some((view, form.clone()));
    Ok(setup)
}

pub fn entries(field: &FieldRef, bindings: Bindings) -> impl Iterator<Item = EntryId> {
    field.elements.offsets(bindings).map(|entry| EntryId { field: field.field, entry })
}

fn pairs(
    form: &FieldRef,
    record: &RecordRef,
    bindings: Bindings,
) -> impl Iterator<Item = (EntryId, Target)> {
    entries(form, bindings)
        .zip(record.slots(bindings).map(|slot| Target { record: record.record, slot }))
}

fn message_text(
    source: &Source,
    bindings: Bindings,
    records: &[RecordData],
) -> Result<String, Failure> {
    let field = match source {
        Source::Text(text) => return Ok(text.clone()),
        Source::Record(field) => field,
    };
    match field.slots(bindings).next().map(|slot| records[field.record].read(&slot)) {
        Some(Err(error)) => Err(Failure::Conversion { field: field.name.clone(), error }),
        Some(Ok(Value::Text(text))) => Ok(text),
        _ => Ok(String::new()),
    }
}

fn fill(
    view: &mut View,
    fresh: bool,
    steps: &[Step],
    records: &[RecordData],
) -> Result<(), Failure> {
    for step in steps {
        let mapped = match step.instruction {
            Instruction::Output(Output { to: field, .. })
            | Instruction::Input { from: field, .. }
            | Instruction::Return { from: field, .. }
            | Instruction::Change { entries: Some(field), .. } => Some(field),
            Instruction::Key(key) => key.output.as_ref().map(|output| &output.to),
            _ => None,
        };
        mapped
            .into_iter()
            .flat_map(|field| entries(field, step.bindings))
            .for_each(|id| view.reach(id));
    }
    view.grow();

    // NO DEFAULT and NO RESET undo their opposites unless those take precedence.
    let mut undone = HashMap::new();
    for step in steps {
        if let Instruction::Change {
            change: change @ (FieldChange::Default(false) | FieldChange::Reset(false)),
            ..
        } = step.instruction
        {
            let is_default = matches!(change, FieldChange::Default(_));
            undone.extend(
                changed(view, step).into_iter().map(|id| ((is_default, id), step.precedence)),
            );
        }
    }
    let stands = |is_default, id, over: Precedence| {
        undone.get(&(is_default, id)).is_none_or(|undone| *undone < over)
    };
    for (_, id) in undone.keys().filter(|(is_default, _)| fresh && *is_default) {
        let (field, entry) = view.entry_mut(*id);
        entry.contents = Contents::empty(field);
    }

    let now = view.now;
    for step in steps {
        match step.instruction {
            Instruction::Output(output) => self::output(view, output, step.bindings, records)?,
            Instruction::Change { change, .. } => {
                for id in changed(view, step) {
                    let (field, entry) = view.entry_mut(id);
                    match *change {
                        FieldChange::Video(attribute, on) => {
                            entry.video = entry.video.with(attribute, on)
                        }
                        FieldChange::Default(true) if stands(true, id, step.precedence) => {
                            entry.contents = default_contents(field, now);
                        }
                        FieldChange::Reset(true) if stands(false, id, step.precedence) => {
                            entry.video = field.attributes.video;
                        }
                        _ => {}
                    }
                }
            }
            _ => {}
        }
    }
    Ok(())
}

fn changed(view: &View, step: &Step) -> Vec<EntryId> {
    match step.instruction {
        Instruction::Change { entries: Some(some), .. } => entries(some, step.bindings).collect(),
        &Instruction::Change { field, .. } => {
            (0..view.entry_count(field)).map(|entry| EntryId { field, entry }).collect()
        }
        _ => Vec::new(),
    }
}

pub fn output(
    view: &mut View,
    output: &Output,
    bindings: Bindings,
    records: &[RecordData],
) -> Result<(), Failure> {
    let mut slots = match &output.from {
        Source::Record(field) => Some(field.slots(bindings)),
        Source::Text(_) => None,
    };
    for id in entries(&output.to, bindings) {
        let (field, entry) = view.entry_mut(id);
        entry.contents = match (&output.from, slots.as_mut().and_then(Iterator::next)) {
            (Source::Record(from), Some(slot)) => {
                transfer::to_form(&records[from.record], &slot, field)?
            }
            (Source::Text(text), _) => Contents::from_literal(field, text)
                .map_err(|error| transfer::failure(field, error))?,
            (Source::Record(_), None) => break,
        };
        entry.video = output
            .video
            .iter()
            .fold(entry.video, |video, (attribute, on)| video.with(*attribute, *on));
    }
    Ok(())
}
