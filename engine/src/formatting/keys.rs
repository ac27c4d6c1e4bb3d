//! Gives each event a key of this terminal, by the manual's three passes (5-35).

use super::Trigger;
use crate::channel::{Action, Chord, Terminal};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binding {
    /// The trigger whose key it is, which may not be the event's own.
    pub trigger: Trigger,
    pub chord: Chord,
}

/// A key with no label is absent. Where there is no shifted key, GOLD stands for the shift.
fn key_of(trigger: Trigger, terminal: &Terminal) -> Option<Binding> {
    let own = |trigger: Trigger| {
        let key = terminal.conventions.key(&trigger.key_name()?)?;
        terminal.labels.contains_key(&key).then_some(key)
    };
    let after_gold = || Some(Chord::new(true, own(trigger.unshifted())?));
    let chord = own(trigger).map(|key| Chord::new(false, key)).or_else(after_gold)?;
    let is_reserved = matches!(terminal.action(chord), Some(Action::Gold | Action::Interrupt));
    (!is_reserved).then_some(Binding { trigger, chord })
}

pub fn assign(triggers: &[Trigger], terminal: &Terminal) -> Vec<Option<Binding>> {
    let mut by_priority = Vec::from_iter(0..triggers.len());
    by_priority.sort_by_key(|event| triggers[*event]);
    let mut given: Vec<Option<Binding>> = vec![None; triggers.len()];
    let is_free = |given: &[Option<Binding>], key: &Binding| {
        given.iter().flatten().all(|taken| taken.chord != key.chord)
    };
    for &event in &by_priority {
        given[event] = key_of(triggers[event], terminal).filter(|key| is_free(&given, key));
    }
    // The standard triggers come first in priority, so one loop makes both of the other passes.
    let functions = Vec::from_iter(Trigger::functions().filter_map(|it| key_of(it, terminal)));
    for event in by_priority {
        let trigger = triggers[event];
        if given[event].is_some() || !trigger.wants_key() {
            continue;
        }
        let twin = triggers.iter().position(|other| Some(*other) == trigger.twin());
        let free = Vec::from_iter(functions.iter().filter(|key| is_free(&given, key)));
        let keeps_pair = |key: &Binding| match twin.map(|twin| given[twin]) {
            Some(Some(twins)) => twins.trigger.twin() == Some(key.trigger),
            Some(None) => free.iter().any(|other| other.trigger.twin() == Some(key.trigger)),
            None => true,
        };
        let rank =
            |key: &&Binding| (key.trigger.is_shifted() != trigger.is_shifted(), !keeps_pair(key));
        given[event] = free.iter().copied().min_by_key(rank).copied();
    }
    given
}

/// The key that raises an event after GOLD, on any terminal.
pub fn initial(label: &str) -> Option<char> {
    label.chars().next().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_uppercase())
}
