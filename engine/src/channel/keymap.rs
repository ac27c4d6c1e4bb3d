//! Which keys do what. The bindings are data: the defaults are below, and a site can change them.

use std::collections::{BTreeMap, HashMap};
use std::fmt;

use crate::message::Symbol;
use crate::message::system::operator as say;
use goldkey_termdb::{Key, UnknownKey};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    NextField,
    PreviousField,
    Finish,
    EraseCharacter,
    EraseForward,
    EraseField,
    Left,
    Right,
    FieldStart,
    FieldEnd,
    Up,
    Down,
    PreviousPage,
    NextPage,
    LeaveUp,
    LeaveDown,
    Overstrike,
    Insert,
    ToggleInsert,
    Help,
    KeyHelp,
    HardCopy,
    Repaint,
    RecallBroadcast,
    Interrupt,
    Gold,
}

/// Each action's name in settings, its words in help, and its keys. DEC's key comes first.
const DEFAULTS: &[(Action, &str, Symbol, &[&str])] = &[
    (Action::NextField, "next-field", say::DO_NEXT_FIELD, &["TAB"]),
    (
        Action::PreviousField,
        "previous-field",
        say::DO_PREVIOUS_FIELD,
        &["BACKSPACE", "F12", "SHIFT-TAB", "GOLD TAB"],
    ),
    (Action::Finish, "finish", say::DO_FINISH, &["RETURN", "ENTER"]),
    (Action::EraseCharacter, "erase-character", say::DO_ERASE_CHARACTER, &["DELETE"]),
    (Action::EraseForward, "erase-forward", say::DO_ERASE_FORWARD, &["REMOVE", "CTRL-D"]),
    (Action::EraseField, "erase-field", say::DO_ERASE_FIELD, &["LINEFEED", "F13", "CTRL-U"]),
    (Action::Left, "left", say::DO_LEFT, &["LEFT"]),
    (Action::Right, "right", say::DO_RIGHT, &["RIGHT"]),
    (Action::FieldStart, "field-start", say::DO_FIELD_START, &["HOME", "GOLD LEFT", "FIND"]),
    (Action::FieldEnd, "field-end", say::DO_FIELD_END, &["END", "GOLD RIGHT", "SELECT"]),
    (Action::Up, "up", say::DO_UP, &["UP"]),
    (Action::Down, "down", say::DO_DOWN, &["DOWN"]),
    (Action::PreviousPage, "previous-page", say::DO_PREVIOUS_PAGE, &["PREV-SCREEN", "CTRL-P"]),
    (Action::NextPage, "next-page", say::DO_NEXT_PAGE, &["NEXT-SCREEN", "CTRL-N"]),
    (Action::LeaveUp, "leave-up", say::DO_LEAVE_UP, &["GOLD UP"]),
    (Action::LeaveDown, "leave-down", say::DO_LEAVE_DOWN, &["GOLD DOWN"]),
    (Action::Overstrike, "overstrike", say::DO_OVERSTRIKE, &["PF3"]),
    (Action::Insert, "insert", say::DO_INSERT, &["GOLD PF3"]),
    (Action::ToggleInsert, "toggle-insert", say::DO_TOGGLE_INSERT, &["INSERT", "CTRL-A"]),
    (Action::Help, "help", say::DO_HELP, &["PF2", "HELP", "GOLD ?"]),
    (Action::KeyHelp, "key-help", say::DO_KEY_HELP, &["GOLD PF2", "GOLD HELP"]),
    (Action::HardCopy, "hard-copy", say::DO_HARD_COPY, &["PF4", "CTRL-K"]),
    (Action::Repaint, "repaint", say::DO_REPAINT, &["CTRL-R", "CTRL-W", "CTRL-L"]),
    (Action::RecallBroadcast, "recall-broadcast", say::DO_RECALL_BROADCAST, &["CTRL-T"]),
    (Action::Interrupt, "interrupt", say::DO_INTERRUPT, &["CTRL-C", "CTRL-Y"]),
    (Action::Gold, "gold", say::DO_GOLD, &["PF1", "CTRL-G"]),
];

/// A key, alone or after GOLD.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Chord {
    pub gold: bool,
    pub key: Key,
}

impl Chord {
    /// After GOLD, a letter is the same key in either case.
    pub fn new(gold: bool, key: Key) -> Chord {
        match key {
            Key::Char(c) if gold => Chord { gold, key: Key::Char(c.to_ascii_uppercase()) },
            _ => Chord { gold, key },
        }
    }

    pub fn parse(text: &str) -> Result<Chord, KeymapError> {
        let text = text.trim();
        let after_gold =
            text.split_once(' ').filter(|(first, _)| first.eq_ignore_ascii_case("GOLD"));
        let chord = Chord::new(
            after_gold.is_some(),
            after_gold.map_or(text, |(_, key)| key.trim()).parse()?,
        );
        match chord.key {
            Key::Control(0x11 | 0x13) => Err(KeymapError::FlowControl(chord.key)),
            Key::Char(_) if !chord.gold => Err(KeymapError::Printable(chord.key)),
            Key::ESCAPE if !chord.gold => Err(KeymapError::Escape),
            _ => Ok(chord),
        }
    }
}

impl fmt::Display for Chord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.gold { "GOLD " } else { "" }, self.key)
    }
}

#[derive(Debug, thiserror::Error)]
pub enum KeymapError {
    #[error("{name:?} is not an action; the actions are {}", action_names())]
    UnknownAction { name: String },
    #[error(transparent)]
    UnknownKey(#[from] UnknownKey),
    #[error("{0} is flow control, and cannot be bound")]
    FlowControl(Key),
    #[error("{0} must stay free for typing; bind it after GOLD")]
    Printable(Key),
    #[error("ESC starts other keys' sequences, and cannot be bound")]
    Escape,
    #[error("{0} is bound to two actions")]
    BoundTwice(Chord),
}

fn action_names() -> String {
    DEFAULTS.iter().map(|(_, name, ..)| *name).collect::<Vec<_>>().join(", ")
}

#[derive(Clone, Debug)]
pub struct Keymap {
    /// In the order of [`DEFAULTS`].
    chords: Vec<Vec<Chord>>,
    actions: HashMap<Chord, usize>,
}

impl Keymap {
    /// The defaults, but with each action in `changes` on just the keys given. A key that a site
    /// binds is taken from whatever had it by default.
    pub fn new(changes: &BTreeMap<String, Vec<String>>) -> Result<Keymap, KeymapError> {
        let mut keymap =
            Keymap { chords: vec![Vec::new(); DEFAULTS.len()], actions: HashMap::new() };
        for (name, keys) in changes {
            let action = DEFAULTS.iter().position(|(_, known, ..)| known == name);
            let action = action.ok_or_else(|| KeymapError::UnknownAction { name: name.clone() })?;
            for key in keys {
                let chord = Chord::parse(key)?;
                if keymap.bind(chord, action) != action {
                    return Err(KeymapError::BoundTwice(chord));
                }
            }
        }
        for (action, (_, name, _, keys)) in DEFAULTS.iter().enumerate() {
            for key in keys.iter().filter(|_| !changes.contains_key(*name)) {
                keymap.bind(Chord::parse(key)?, action);
            }
        }
        Ok(keymap)
    }

    /// Gives the action that has `chord` now, which is `action` unless it was taken.
    fn bind(&mut self, chord: Chord, action: usize) -> usize {
        *self.actions.entry(chord).or_insert_with(|| {
            self.chords[action].push(chord);
            action
        })
    }

    pub(super) fn action(&self, chord: Chord) -> Option<Action> {
        self.actions.get(&chord).map(|action| DEFAULTS[*action].0)
    }

    pub(super) fn chords(&self, action: Action) -> &[Chord] {
        DEFAULTS.iter().position(|(known, ..)| *known == action).map_or(&[], |at| &self.chords[at])
    }
}

/// Every action with its words, in the order in which help lists them.
pub fn actions() -> impl Iterator<Item = (Action, Symbol)> {
    DEFAULTS.iter().map(|(action, _, words, _)| (*action, *words))
}
