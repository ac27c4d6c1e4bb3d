//! What an event does, and the checks that a normal one makes.

use super::{Done, Effect, Hand};
use crate::form::TAIL;
use crate::formatting::formatter::{Formatter, POPUP};
use crate::formatting::instance::{Instance, Slot, SlotId};
use crate::formatting::value::Accepted;
use crate::formatting::{
    EventAction, FormEvent, FormId, IoMode, ObjectPlace, Response, Trigger, VariableStatus,
};
use crate::message::Catalog;
use crate::message::system::operator;

type Checked = Result<Accepted, VariableStatus>;

impl Formatter {
    pub(super) fn perform(&mut self, id: FormId, event: usize, messages: &Catalog) -> Done {
        use EventAction::*;
        let Some(form) = self.instance(id) else { return Ok(Effect::Signal) };
        let event = form.definition.heading.events[event].clone();
        // Someone who is reading help wants to go back to the form, not past it.
        let closes = id == POPUP || [Trigger::NEXT, Trigger::BACK].contains(&event.trigger);
        match event.action {
            ReturnNormal | ReturnAbnormal if self.is_in_popup() && closes => self.erase_popup(),
            ReturnNormal | ReturnAbnormal => {
                self.erase_popup();
                let normal = event.action == ReturnNormal;
                let raised = self.describe_event(id, event.name, normal);
                if normal && !self.take_values(id, messages) {
                    return Ok(Effect::Signal);
                }
                self.event = Some(raised.clone());
                return Ok(Effect::Raised(raised));
            }
            DisplayHelp => _ = self.help(messages),
            EraseHelp => self.erase_popup(),
            Ignore => {}
            TabToNext | TabToPrevious => {
                self.tab(event.action == TabToNext, self.form_in_use().or(Some(id)))?
            }
            PageTableForward | PageTableBackward | PageTableFirst | PageTableLast
            | ScrollTableForward | ScrollTableBackward => self.page_table(event.action)?,
            of_text => self.page_text(of_text)?,
        }
        Ok(Effect::None)
    }

    /// An added form, and those that are combined with it.
    pub(super) fn group(&self, added: FormId) -> Vec<FormId> {
        let members = self.active().filter(|entry| entry.parent.unwrap_or(entry.form) == added);
        members.map(|entry| entry.form).collect()
    }

    fn describe_event(&self, handler: FormId, name: String, normal: bool) -> FormEvent {
        let in_use = self.form_in_use().filter(|id| self.group(handler).contains(id));
        let form = in_use.and_then(|id| self.instance(id));
        let (x, y) = self.cursor_within();
        let object = form.and_then(|form| {
            let at = self.hand.map(|hand| hand.object).or_else(|| form.object_at((x, y)))?;
            let object = form.object(at);
            let character = |hand: Hand| {
                form.flow(at).0.cells.iter().take(hand.at + 1).filter(|c| **c != TAIL).count()
            };
            Some(ObjectPlace {
                name: object.name.clone(),
                occurrence: form.occurrence_at(at),
                x: object.x,
                y: object.y,
                kind: object.kind,
                character_position: object
                    .kind
                    .is_variable()
                    .then(|| self.hand.map_or(1, character)),
            })
        });
        let (form_x, form_y) =
            form.map_or((0, 0), |form| (x + 1 - form.origin.0, y + 1 - form.origin.1));
        let form = in_use.unwrap_or(handler);
        FormEvent {
            name,
            normal,
            last_event: true,
            form,
            screen_x: x,
            screen_y: y,
            form_x,
            form_y,
            object,
        }
    }

    /// Stores what was typed. If a value is wrong and its variable has an error response, nothing
    /// is stored and the read goes on; any other wrong value is the program's to deal with.
    fn take_values(&mut self, added: FormId, messages: &Catalog) -> bool {
        let mut all = Vec::new();
        for id in self.group(added) {
            let checked = self.instance_mut(id).map(Instance::check).unwrap_or_default();
            all.extend(checked.into_iter().map(|(slot, checked)| (id, slot, checked)));
        }
        let wrong = all.iter().filter_map(|(id, slot, _)| {
            let form = self.instance(*id).filter(|form| form.slot(*slot).is_flagged)?;
            let variable = Some(form.variable(*slot)).filter(|it| it.error != Response::None)?;
            let first = form.on_screen(form.definition.plan.object(&variable.name, 1)?);
            Some(((first.y, slot.index, first.x), *id, *slot, variable))
        });
        if let Some((_, id, slot, variable)) = wrong.min_by_key(|(order, ..)| *order) {
            let (name, error) = (variable.name.clone(), variable.error.clone());
            if let Some(form) = self.instance_mut(id)
                && let Ok(Some(object)) = form.reveal(&name, slot.index as u16 + 1)
            {
                // What cannot be seen cannot be mended, only typed again.
                if form.is_hidden(object) {
                    form.slot_mut(slot).shown.clear();
                }
                self.hold(Hand { form: id, object, at: 0 });
            }
            self.pop_up(id, &error, operator::PLEASECORRECT, messages);
            return false;
        }
        for (id, slot, checked) in all {
            if let Some(form) = self.instance_mut(id) {
                form.store(slot, checked);
            }
        }
        true
    }
}

impl Instance {
    /// Checks each input that may have changed, and flags those that are wrong.
    fn check(&mut self) -> Vec<(SlotId, Checked)> {
        let (definition, mut all) = (self.definition.clone(), Vec::new());
        let inputs = definition.variables.iter().enumerate().filter(|(_, it)| it.takes_input());
        for (number, variable) in inputs {
            let shape = definition.plan.shapes[number];
            for index in 0..shape.table.map_or(1, |table| self.windows[table].size) {
                let id = SlotId { variable: number, index };
                let slot = self.slot(id);
                let is_missing = variable.must_enter && slot.shown.trim().is_empty();
                if !slot.is_edited && !is_missing && slot.status == VariableStatus::NoError {
                    continue;
                }
                // The operator could not mend a value that is protected.
                let checked = Some(variable.take(&slot.shown, shape.length))
                    .filter(|it| it.is_ok() || !self.is_protected(id));
                self.slot_mut(id).is_flagged =
                    matches!(&checked, Some(Err(it)) if *it != VariableStatus::UnknownUserValue);
                all.extend(checked.map(|checked| (id, checked)));
            }
        }
        all
    }

    fn store(&mut self, id: SlotId, checked: Checked) {
        let (variable, old) = (self.variable(id), self.slot(id));
        let mut new = match checked {
            Ok(accepted) => Slot::from(accepted),
            Err(status) => {
                Slot { status, is_flagged: old.is_flagged, ..variable.refused(&old.shown).into() }
            }
        };
        // A secret is typed afresh for each read.
        if variable.io_mode == IoMode::Input {
            (new.shown, new.is_edited) = (String::new(), true);
        }
        *self.slot_mut(id) = new;
    }
}
