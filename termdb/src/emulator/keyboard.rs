//! What each key sends (VT220 Programmer Reference, chapter 3).

use super::modes::Mode;
use super::sets::Set;
use super::terminal::{Level, Terminal};
use crate::control::{BS, CR, DEL, ESC, LF};
use crate::definition::Feature;
use crate::{Charset, Key, Modifiers};

/// The number in `CSI n ~` for F5 to F20.
fn function_key_code(number: u8) -> Option<u8> {
    const CODES: [u8; 16] = [15, 17, 18, 19, 20, 21, 23, 24, 25, 26, 28, 29, 31, 32, 33, 34];
    CODES.get(usize::from(number.checked_sub(5)?)).copied()
}

/// How a key that sends a sequence is told from the others.
#[derive(Clone, Copy)]
enum Code {
    Cursor(u8),
    Pf(u8),
    Keypad(u8),
    Numbered(u8),
    BackTab,
}

fn code_of(key: Key) -> Option<Code> {
    Some(match key {
        Key::Up => Code::Cursor(b'A'),
        Key::Down => Code::Cursor(b'B'),
        Key::Right => Code::Cursor(b'C'),
        Key::Left => Code::Cursor(b'D'),
        Key::Home => Code::Cursor(b'H'),
        Key::End => Code::Cursor(b'F'),
        Key::Pf(number @ 1..=4) => Code::Pf(b'O' + number),
        Key::Enter => Code::Keypad(b'M'),
        Key::Keypad('=') => Code::Keypad(b'X'),
        Key::Keypad(cap @ '*'..='9') => Code::Keypad(cap as u8 + 0x40),
        Key::Find => Code::Numbered(1),
        Key::Insert => Code::Numbered(2),
        Key::Remove => Code::Numbered(3),
        Key::Select => Code::Numbered(4),
        Key::PrevScreen => Code::Numbered(5),
        Key::NextScreen => Code::Numbered(6),
        Key::F(number) => Code::Numbered(function_key_code(number)?),
        Key::BackTab => Code::BackTab,
        _ => return None,
    })
}

impl Terminal {
    pub fn encode(&self, key: Key) -> Option<Vec<u8>> {
        if self.is_set(Mode::KeyboardLocked) {
            return None;
        }
        let (key, modifiers) = key.split();
        let typed = match key {
            Key::RETURN if self.is_set(Mode::NewLine) => vec![CR, LF],
            Key::Control(code @ ..32) => vec![code],
            Key::Delete => vec![DEL],
            Key::Char(c) => self.encode_character(c)?,
            _ => return self.encode_special(key, modifiers),
        };
        // On any keyboard, Alt can be typed as ESC and then the key.
        Some(if modifiers == Modifiers::ALT { [vec![ESC], typed].concat() } else { typed })
    }

    fn encode_character(&self, c: char) -> Option<Vec<u8>> {
        let chosen = self.set_up.charset;
        let charset = match self.cursor.sets.designated {
            _ if self.is_utf8() => return (!c.is_control()).then(|| c.to_string().into()),
            _ if self.is_set(Mode::National) && chosen.is_national() => chosen,
            // With no country chosen, the keyboard is taken to be the one that the host expects.
            [Set::Lower(designated), ..] if self.is_set(Mode::National) => designated,
            _ if self.level != Level::Two || self.is_set(Mode::National) => Charset::Ascii,
            _ if chosen.is_national() => Charset::DecMultinational,
            _ => chosen,
        };
        charset.encode(c).map(|byte| vec![byte])
    }

    fn encode_special(&self, key: Key, modifiers: Modifiers) -> Option<Vec<u8>> {
        let is_pc = self.has(Feature::PcKeys);
        let code = code_of(key).filter(|_| is_pc || self.definition.labels.contains_key(&key))?;
        let user_key = match (key, code) {
            (Key::F(_), Code::Numbered(number)) => self.user_keys.get(number),
            _ => None,
        };
        let is_held = modifiers != Modifiers::NONE;
        match key {
            Key::Enter if !self.is_set(Mode::ApplicationKeypad) => self.encode(Key::RETURN),
            Key::Keypad(cap) if !self.is_set(Mode::ApplicationKeypad) => Some(vec![cap as u8]),
            Key::F(_) if is_held && (!is_pc || user_key.is_some()) => {
                user_key.filter(|_| self.level == Level::Two).map(Vec::from)
            }
            Key::F(number @ 11..=13) if self.level != Level::Two && !is_pc => {
                Some(vec![[ESC, BS, LF][usize::from(number - 11)]])
            }
            // A PC has twelve function keys, and shifts them for more.
            Key::F(number) if is_pc && number > 12 => {
                let lower = if number <= 16 { Key::Pf(number - 12) } else { Key::F(number - 12) };
                self.sequence(code_of(lower)?, modifiers | Modifiers::SHIFT)
            }
            _ => self.sequence(code, if is_pc { modifiers } else { Modifiers::NONE }),
        }
    }

    fn sequence(&self, code: Code, modifiers: Modifiers) -> Option<Vec<u8>> {
        let held = (modifiers != Modifiers::NONE).then(|| modifiers.parameter());
        let text = match (code, held) {
            (Code::Numbered(_), _) if self.level != Level::Two && !self.has(Feature::PcKeys) => {
                return None;
            }
            (Code::Cursor(last) | Code::Pf(last), _) if self.level == Level::Vt52 => {
                return Some(vec![ESC, last]);
            }
            (Code::Keypad(last), _) if self.level == Level::Vt52 => {
                return Some(vec![ESC, b'?', last]);
            }
            (Code::Cursor(last) | Code::Pf(last), Some(held)) => {
                format!("\x1b[1;{held}{}", char::from(last))
            }
            (Code::Cursor(last), None) if !self.is_set(Mode::ApplicationCursorKeys) => {
                format!("\x1b[{}", char::from(last))
            }
            (Code::Cursor(last) | Code::Pf(last) | Code::Keypad(last), _) => {
                format!("\x1bO{}", char::from(last))
            }
            (Code::Numbered(number), Some(held)) => format!("\x1b[{number};{held}~"),
            (Code::Numbered(number), None) => format!("\x1b[{number}~"),
            (Code::BackTab, _) => "\x1b[Z".into(),
        };
        Some(self.with_controls(text.as_bytes()))
    }
}
