//! Keys pressed with Shift, Alt or Ctrl, where that gives them no name of their own.

use std::fmt;
use std::ops::BitOr;

use crate::Key;

/// The bits are those of the parameter in `CSI 1;5 A`, less one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Modifiers(u8);

impl Modifiers {
    pub const NONE: Modifiers = Modifiers(0);
    pub const SHIFT: Modifiers = Modifiers(1);
    pub const ALT: Modifiers = Modifiers(2);
    pub const CTRL: Modifiers = Modifiers(4);

    /// In the order in which they are written before a key's name.
    pub(crate) const PREFIXES: [(&str, Modifiers); 3] =
        [("ALT-", Modifiers::ALT), ("CTRL-", Modifiers::CTRL), ("SHIFT-", Modifiers::SHIFT)];

    pub(crate) fn contains(self, other: Modifiers) -> bool {
        self.0 & other.0 == other.0
    }

    pub(crate) fn from_parameter(parameter: u8) -> Option<Modifiers> {
        (1..=8).contains(&parameter).then(|| Modifiers(parameter - 1))
    }

    pub(crate) fn parameter(self) -> u8 {
        self.0 + 1
    }
}

impl BitOr for Modifiers {
    type Output = Modifiers;

    fn bitor(self, other: Modifiers) -> Modifiers {
        Modifiers(self.0 | other.0)
    }
}

/// A key and its modifiers, packed so that a [`Key`] stays small. See [`Key::with`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ModifiedKey {
    /// A character's or a control's code, or `FIRST_SPECIAL` and a place among the `specials`.
    code: [u8; 3],
    modifiers: Modifiers,
}

const FIRST_SPECIAL: u32 = char::MAX as u32 + 1;

/// The keys that take any modifier.
fn specials() -> impl Iterator<Item = Key> {
    use Key::*;
    [Up, Down, Left, Right, Home, End, Find, Insert, Remove, Select, PrevScreen, NextScreen]
        .into_iter()
        .chain((1..=4).map(Pf))
        .chain((5..=20).map(F))
}

impl Key {
    /// This key with `modifiers` held too, if there is such a key. Cursor, editing and function
    /// keys take any; characters, controls and DELETE take only Alt.
    pub fn with(self, modifiers: Modifiers) -> Option<Key> {
        let (key, held) = self.split();
        let modifiers = modifiers | held;
        let code = match (key, modifiers) {
            (_, Modifiers::NONE) => return Some(key),
            (Key::Char(c), Modifiers::ALT) if !c.is_control() => c.into(),
            (Key::Control(code @ ..32), Modifiers::ALT) => code.into(),
            (Key::Delete, Modifiers::ALT) => 0x7F,
            _ => FIRST_SPECIAL + specials().position(|special| special == key)? as u32,
        };
        let [_, code @ ..] = code.to_be_bytes();
        Some(Key::Modified(ModifiedKey { code, modifiers }))
    }

    /// The key itself, and what was held with it.
    pub(crate) fn split(self) -> (Key, Modifiers) {
        let Key::Modified(ModifiedKey { code: [high, middle, low], modifiers }) = self else {
            return (self, Modifiers::NONE);
        };
        let key = match u32::from_be_bytes([0, high, middle, low]) {
            ..32 => Some(Key::Control(low)),
            0x7F => Some(Key::Delete),
            code @ ..FIRST_SPECIAL => char::from_u32(code).map(Key::Char),
            code => specials().nth((code - FIRST_SPECIAL) as usize),
        };
        (key.expect("only `with` makes a modified key"), modifiers)
    }
}

impl fmt::Debug for ModifiedKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Key::Modified(*self))
    }
}
