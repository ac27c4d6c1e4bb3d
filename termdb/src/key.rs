//! Keys, named as on DEC's LK201 keyboard whatever the terminal sent.

use std::fmt;
use std::str::FromStr;

use crate::{ModifiedKey, Modifiers};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Key {
    /// A printable character.
    Char(char),
    /// A C0 control, 0 to 31. TAB, RETURN, BACK SPACE, LINE FEED and ESC are among these.
    Control(u8),
    /// The byte 7F, which erases backwards.
    Delete,
    Up,
    Down,
    Left,
    Right,
    Home,
    End,
    BackTab,
    /// PF1 to PF4, which are F1 to F4 on a PC.
    Pf(u8),
    /// A keypad key in application mode, by the character on its cap.
    Keypad(char),
    /// The keypad's ENTER in application mode.
    Enter,
    /// F5 to F20. HELP is F15 and DO is F16.
    F(u8),
    Find,
    Insert,
    Remove,
    Select,
    PrevScreen,
    NextScreen,
    /// Such as Ctrl-Up or Alt-x. A link gives these only after [`crate::Link::accept_modifiers`].
    Modified(ModifiedKey),
    /// No key, but a scraper's barrier: all that it typed before has come before this.
    Sync(u32),
}

impl Key {
    pub const BACKSPACE: Key = Key::Control(0x08);
    pub const TAB: Key = Key::Control(0x09);
    pub const LINE_FEED: Key = Key::Control(0x0A);
    pub const RETURN: Key = Key::Control(0x0D);
    pub const ESCAPE: Key = Key::Control(0x1B);
    pub const HELP: Key = Key::F(15);
    pub const DO: Key = Key::F(16);
}

const NAMED: &[(&str, Key)] = &[
    ("SPACE", Key::Char(' ')),
    ("BACKSPACE", Key::BACKSPACE),
    ("TAB", Key::TAB),
    ("LINEFEED", Key::LINE_FEED),
    ("RETURN", Key::RETURN),
    ("ESC", Key::ESCAPE),
    ("CTRL-SPACE", Key::Control(0)),
    ("DELETE", Key::Delete),
    ("UP", Key::Up),
    ("DOWN", Key::Down),
    ("LEFT", Key::Left),
    ("RIGHT", Key::Right),
    ("HOME", Key::Home),
    ("END", Key::End),
    ("SHIFT-TAB", Key::BackTab),
    ("ENTER", Key::Enter),
    ("HELP", Key::HELP),
    ("DO", Key::DO),
    ("FIND", Key::Find),
    ("INSERT", Key::Insert),
    ("REMOVE", Key::Remove),
    ("SELECT", Key::Select),
    ("PREV-SCREEN", Key::PrevScreen),
    ("NEXT-SCREEN", Key::NextScreen),
];

const KEYPAD_CAPS: &str = "0123456789,.-+*/=";

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((name, _)) = NAMED.iter().find(|(_, key)| key == self) {
            return f.pad(name);
        }
        f.pad(&match *self {
            Key::Char(c) => c.to_string(),
            Key::Control(code) => format!("CTRL-{}", char::from(code | 0x40)),
            Key::Pf(number) => format!("PF{number}"),
            Key::Keypad(cap) => format!("KP{cap}"),
            Key::F(number) => format!("F{number}"),
            Key::Sync(number) => format!("SYNC-{number}"),
            Key::Modified(_) => {
                let (key, modifiers) = self.split();
                let held = Modifiers::PREFIXES.iter().filter(|(_, one)| modifiers.contains(*one));
                held.map(|(prefix, _)| *prefix).collect::<String>() + &key.to_string()
            }
            other => format!("{other:?}"),
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not a key; names look like TAB, PF2, F12, KP7, CTRL-R and NEXT-SCREEN")]
pub struct UnknownKey(pub String);

impl FromStr for Key {
    type Err = UnknownKey;

    fn from_str(text: &str) -> Result<Key, UnknownKey> {
        let (mut rest, mut modifiers) = (text, Modifiers::NONE);
        let key = loop {
            if let Some(key) = unmodified(rest) {
                break key.with(modifiers);
            }
            let Some((after, modifier)) = strip_modifier(rest) else { break None };
            if modifiers.contains(modifier) {
                break None;
            }
            (rest, modifiers) = (after, modifiers | modifier);
        };
        key.ok_or_else(|| UnknownKey(text.into()))
    }
}

fn fold(text: &str) -> String {
    text.to_ascii_uppercase().replace('_', "-")
}

fn strip_modifier(text: &str) -> Option<(&str, Modifiers)> {
    Modifiers::PREFIXES.into_iter().find_map(|(prefix, modifier)| {
        let (start, rest) = text.split_at_checked(prefix.len())?;
        (fold(start) == prefix).then_some((rest, modifier))
    })
}

fn unmodified(text: &str) -> Option<Key> {
    only_char(text).filter(|c| !c.is_control()).map(Key::Char).or_else(|| by_name(&fold(text)))
}

fn by_name(name: &str) -> Option<Key> {
    if let Some((_, key)) = NAMED.iter().find(|(known, _)| *known == name) {
        return Some(*key);
    }
    if let Some(letter) = name.strip_prefix("CTRL-") {
        // `_` was folded to `-` along with the separators.
        let letter = only_char(&letter.replace('-', "_")).filter(|c| ('@'..='_').contains(c))?;
        return Some(Key::Control(letter as u8 & 0x1F));
    }
    if let Some(cap) = name.strip_prefix("KP") {
        return only_char(cap).filter(|cap| KEYPAD_CAPS.contains(*cap)).map(Key::Keypad);
    }
    let number: u8 = name.strip_prefix("PF").or(name.strip_prefix('F'))?.parse().ok()?;
    match number {
        1..=4 => Some(Key::Pf(number)),
        5..=20 if name.starts_with('F') => Some(Key::F(number)),
        _ => None,
    }
}

fn only_char(text: &str) -> Option<char> {
    let mut chars = text.chars();
    chars.next().filter(|_| chars.next().is_none())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_parses_from_its_own_name() {
        let keys = (NAMED.iter().map(|(_, key)| *key))
            .chain((0..32).map(Key::Control))
            .chain((1..=4).map(Key::Pf))
            .chain((5..=20).map(Key::F))
            .chain(KEYPAD_CAPS.chars().map(Key::Keypad))
            .chain("aZ_-é".chars().map(Key::Char));
        for key in keys {
            for modifiers in (1..=8).filter_map(Modifiers::from_parameter) {
                let Some(held) = key.with(modifiers) else { continue };
                assert_eq!((held.to_string().parse(), held.split()), (Ok(held), (key, modifiers)));
            }
        }
    }

    #[test]
    fn modifiers_go_only_where_a_terminal_can_send_them() {
        assert_eq!("shift_ctrl-up".parse::<Key>().unwrap().to_string(), "CTRL-SHIFT-UP");
        assert_eq!("Alt-x".parse::<Key>().unwrap().split(), (Key::Char('x'), Modifiers::ALT));
        assert!(["SHIFT-a", "CTRL-KP1", "ALT-"].iter().all(|name| name.parse::<Key>().is_err()));
        assert_eq!(size_of::<Key>(), 8);
    }

    #[test]
    fn f1_to_f4_are_the_pf_keys() {
        assert_eq!("f2".parse(), Ok(Key::Pf(2)));
        assert!("PF5".parse::<Key>().is_err());
    }
}
