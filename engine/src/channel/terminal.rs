//! What the engine needs to know of a terminal, and how its keys are named to the operator.

use std::collections::BTreeMap;
use std::sync::Arc;

use goldkey_termdb::{Conventions, Key};

use super::keymap::{self, Action, Chord, Keymap};
use crate::message::system::operator;
use crate::message::{Argument, Message, Symbol};

#[derive(Clone, Debug)]
pub struct Terminal {
    /// The rows that it has in 132 columns, if it has 132 columns.
    pub wide_rows: Option<u16>,
    /// Whether it may be given a form with a scrolled region.
    pub scrolls: bool,
    /// Whether the byte 08 is its erase key, rather than DEC's BACK SPACE.
    pub backspace_erases: bool,
    /// The keys on its keyboard, with what is printed on them.
    pub labels: Arc<BTreeMap<Key, String>>,
    pub keymap: Arc<Keymap>,
    pub conventions: Conventions,
}

impl Terminal {
    pub(crate) fn action(&self, chord: Chord) -> Option<Action> {
        let erases = chord.key == Key::BACKSPACE && self.backspace_erases;
        self.keymap.action(if erases { Chord { key: Key::Delete, ..chord } } else { chord })
    }

    /// What `key` does, alone, in the words of the help screen.
    pub fn meaning(&self, key: Key) -> Option<Symbol> {
        let action = self.action(Chord::new(false, key))?;
        keymap::actions().find(|(known, _)| *known == action).map(|(_, words)| words)
    }

    /// The keys for `action` that this keyboard has.
    pub(crate) fn keys_for(&self, action: Action) -> impl Iterator<Item = String> {
        let chords = self.keymap.chords(action).iter();
        chords
            .filter(move |chord| self.action(**chord) == Some(action))
            .filter_map(|chord| self.label(*chord))
    }

    pub(crate) fn key_for(&self, action: Action) -> Argument {
        self.keys_for(action).next().map_or(operator::NOKEY.into(), Argument::Text)
    }

    /// Asks whether the operator means to leave.
    pub fn confirm_leaving(&self) -> Message {
        operator::CONFIRM.with(self.key_for(Action::Interrupt))
    }

    pub(crate) fn label(&self, chord: Chord) -> Option<String> {
        let label = match (self.labels.get(&chord.key), chord.key) {
            (Some(label), _) => label.clone(),
            (None, Key::Control(code)) => format!("Ctrl-{}", char::from(code | 0x40)),
            (None, Key::Char(_)) => chord.key.to_string(),
            (None, _) => return None,
        };
        Some(if chord.gold { format!("GOLD {label}") } else { label })
    }
}
