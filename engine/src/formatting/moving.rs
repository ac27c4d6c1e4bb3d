//! Open forms whose operator has gone, and comes back on another terminal.

use super::formatter::{Form, Formatter};
use super::reading::Hand;
use super::{Response, keys, menu};
use crate::channel::Terminal;

impl Formatter {
    /// Events get keys that this keyboard has, and their menus say so.
    pub(crate) fn set_terminal(&mut self, terminal: Terminal) {
        self.terminal = terminal;
        // Help may name the other keyboard's keys.
        self.end_read();
        for id in Vec::from_iter(self.forms.keys().copied()) {
            let Some(Form::Open(form)) = self.forms.get_mut(&id) else { continue };
            let heading = &form.definition.heading;
            let triggers = Vec::from_iter(heading.events.iter().map(|event| event.trigger));
            form.keys = keys::assign(&triggers, &self.terminal);
            let is_made = matches!(heading.event_form, Response::System);
            let Some(place) = form.menu.filter(|_| is_made) else { continue };
            let mut definition = menu::form(heading, &form.keys, &self.terminal);
            definition.heading.name.clear();
            if let Ok(mut menu) = self.instantiate(definition.into()) {
                menu.owner = Some(id);
                self.forms.insert(place, Form::Open(menu.into()));
                self.hand.take_if(|hand| hand.form == place);
            }
        }
    }

    /// Says whether any hidden variable had been typed in.
    pub(crate) fn forget_secrets(&mut self) -> bool {
        let mut held = false;
        for form in self.forms.values_mut() {
            let Form::Open(form) = form else { continue };
            held |= form.forget_secrets();
        }
        if let Some(hand) = self.hand.filter(|_| self.is_in_secret()) {
            self.hold(Hand { at: 0, ..hand });
        }
        held
    }
}
