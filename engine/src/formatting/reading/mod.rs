//! A read: the operator moves about the screen, types, and raises an event.

mod cursor;
mod events;
mod paging;
mod popup;
mod typing;

pub(super) use cursor::{Hand, Wanted};
pub(super) use popup::Popup;

use goldkey_termdb::Key;

use super::formatter::{Formatter, POPUP};
use super::{EventAction, FormEvent, FormId, Outcome, Status, Trigger, keys};
use crate::channel::{Action, Chord};
use crate::message::system::operator;
use crate::message::{Catalog, Message};

pub enum Effect {
    None,
    /// Something is wrong, and the screen says what.
    Signal,
    /// The read is over.
    Raised(FormEvent),
}

/// An error is why the key was refused.
type Done = Result<Effect, Message>;

impl Formatter {
    pub(super) fn begin_read(&mut self) -> Outcome {
        Status::NoFormsToRead.unless(!self.stack.is_empty(), || "no form has been added".into())?;
        let can_end = |id| {
            let mut events =
                self.instance(id).into_iter().flat_map(|it| &it.definition.heading.events);
            events.any(|it| {
                matches!(it.action, EventAction::ReturnNormal | EventAction::ReturnAbnormal)
            })
        };
        let can_end = self.active().any(|entry| entry.parent.is_none() && can_end(entry.form));
        Status::NoEventsActive
            .unless(can_end, || "no added form has an event that returns".into())?;
        self.screen_size()?;
        self.event = None;
        self.place_cursor();
        self.wanted = None;
        Ok(())
    }

    pub(crate) fn end_read(&mut self) {
        self.erase_popup();
    }

    /// The program's form that has the cursor, unless that is pushed.
    pub(super) fn form_in_use(&self) -> Option<FormId> {
        let under = self.hand.map(|hand| hand.form).or_else(|| self.form_at(self.cursor))?;
        let id = if under == POPUP { self.popup.as_ref()?.owner } else { under };
        self.active().any(|entry| entry.form == id).then_some(id)
    }

    /// The added form whose events apply: the cursor's, or else the top one that has any.
    pub(super) fn handler(&self) -> Option<FormId> {
        let in_use = self.form_in_use().and_then(|id| self.entry(id));
        let entries = in_use.iter().chain(self.active().rev());
        let mut added = entries.map(|entry| entry.parent.unwrap_or(entry.form));
        added.find(|id| self.instance(*id).is_some_and(|form| !form.keys.is_empty()))
    }

    /// The forms that are offered a key, in turn.
    pub(super) fn hearers(&self) -> Vec<FormId> {
        self.is_in_popup().then_some(POPUP).into_iter().chain(self.handler()).collect()
    }

    /// The key that the event was given, any other that means the same, or GOLD and its initial.
    fn event_for(&self, chord: Chord) -> Option<(FormId, usize)> {
        let action = self.terminal.action(chord);
        let meant = match action {
            Some(Action::Finish) => Some(Trigger::NEXT),
            Some(Action::Help) => Some(Trigger::HELP),
            Some(Action::NextPage) => Some(Trigger::FORWARD),
            Some(Action::PreviousPage) => Some(Trigger::BACKWARD),
            _ => None,
        };
        let is_initial = |label: &str| {
            let key = keys::initial(label).map(Key::Char);
            chord.gold && action.is_none() && key == Some(chord.key)
        };
        self.hearers().into_iter().find_map(|id| {
            let form = self.instance(id)?;
            let events = || form.definition.heading.events.iter();
            let given = form.keys.iter().position(|key| key.is_some_and(|key| key.chord == chord));
            let alike = || events().position(|event| Some(event.trigger) == meant);
            let by_initial =
                || events().position(|it| it.trigger.wants_key() && is_initial(&it.label));
            Some((id, given.or_else(alike).or_else(by_initial)?))
        })
    }

    /// Each labelled event that the cursor's form hears, with the names of the keys that raise it.
    pub(crate) fn event_keys(&self) -> Vec<(String, String)> {
        let mut all = Vec::new();
        for (id, form) in self.hearers().into_iter().filter_map(|id| Some((id, self.instance(id)?)))
        {
            for (number, event) in form.definition.heading.events.iter().enumerate() {
                let initial = keys::initial(&event.label).map(|c| Chord::new(true, Key::Char(c)));
                let chords = form.keys[number].map(|key| key.chord).into_iter().chain(initial);
                let own = chords.filter(|chord| self.event_for(*chord) == Some((id, number)));
                let names = Vec::from_iter(own.filter_map(|chord| self.terminal.label(chord)));
                if !names.is_empty() && !event.label.trim().is_empty() {
                    all.push((event.label.clone(), names.join(", ")));
                }
            }
        }
        all
    }

    /// The object that is being typed in.
    pub(crate) fn object_in_hand(&self) -> Option<(FormId, usize)> {
        self.hand.map(|hand| (hand.form, hand.object))
    }

    pub(crate) fn has_event(&self, chord: Chord) -> bool {
        self.event_for(chord).is_some()
    }

    pub(crate) fn raise(&mut self, chord: Chord, messages: &Catalog) -> Done {
        match self.event_for(chord) {
            Some((form, event)) => self.perform(form, event, messages),
            None => Ok(Effect::Signal),
        }
    }

    /// What a key does when no event has it.
    pub(crate) fn act(&mut self, action: Action) -> Done {
        match action {
            Action::NextField | Action::PreviousField => {
                self.tab(action == Action::NextField, None)?
            }
            Action::Left | Action::Right => self.step_across(action == Action::Right),
            Action::Up | Action::Down => self.step_down(action == Action::Down),
            Action::LeaveUp | Action::LeaveDown => self.leave_table(action == Action::LeaveDown)?,
            Action::NextPage | Action::PreviousPage => {
                self.page_anything(action == Action::NextPage)?
            }
            Action::Finish if self.popup.is_some() => self.erase_popup(),
            Action::Finish => return Err(operator::NOEVENT.into()),
            Action::FieldStart if self.hand.is_none() => self.go_home(),
            editing => self.edit(editing)?,
        }
        Ok(Effect::None)
    }
}
