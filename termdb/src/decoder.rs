//! Turns the bytes that a keyboard sends into keys, one byte at a time.

use std::collections::VecDeque;
use std::ops::Bound;

use crate::control::{APC, BEL, CSI, DCS, DEL, ESC, NUL, OSC, PM, SS3, ST};
use crate::definition::LONGEST_KEY;
use crate::device::Device;
use crate::{Key, Modifiers, private};

const LONGEST_STRING: usize = 4096;

#[derive(Debug, Default)]
pub(crate) struct Decoder {
    state: State,
    after_return: bool,
    pub accepts_nul: bool,
    pub accepts_modifiers: bool,
}

#[derive(Debug, Default)]
enum State {
    #[default]
    Ground,
    /// The start of a UTF-8 character.
    Character(Vec<u8>),
    /// The start of a sequence. Past `LONGEST_KEY` bytes it can be no key, and stops growing.
    Sequence(Vec<u8>),
    /// In a control string, of this length so far. No key sends one.
    String(usize),
    /// After an ESC in a control string.
    StringEnd,
    /// After APC and these bytes, which may yet be a barrier.
    Barrier(Vec<u8>),
    /// After a barrier's number and ESC.
    BarrierEnd(u32),
}

/// What a decoder is in the middle of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unfinished {
    /// Bytes that are a key if nothing follows, as ESC is.
    Ambiguous,
    Incomplete,
}

impl Decoder {
    pub fn feed(&mut self, device: &Device, byte: u8, keys: &mut VecDeque<Key>) {
        if byte == NUL {
            if self.accepts_nul && !self.take_return() && matches!(self.state, State::Ground) {
                keys.push_back(Key::Control(NUL));
            }
            return;
        }
        if self.take_return() && byte == b'\n' {
            return;
        }
        match std::mem::take(&mut self.state) {
            State::Character(bytes) if byte & 0xC0 == 0x80 => self.character(bytes, byte, keys),
            State::Ground | State::Character(_) => self.ground(device, byte, keys),
            State::Sequence(bytes) => self.sequence(device, bytes, byte, keys),
            State::String(length) => match byte {
                ESC => self.state = State::StringEnd,
                BEL => {}
                ST if device.charset.has_upper_half() => {}
                ..b' ' => self.ground(device, byte, keys),
                _ if length < LONGEST_STRING => self.state = State::String(length + 1),
                _ => {}
            },
            State::Barrier(body) => self.barrier(device, body, byte, keys),
            State::BarrierEnd(number) if byte == b'\\' => keys.push_back(Key::Sync(number)),
            State::StringEnd if byte == b'\\' => {}
            State::StringEnd | State::BarrierEnd(_) => self.sequence(device, vec![ESC], byte, keys),
        }
    }

    pub fn unfinished(&self, device: &Device) -> Option<Unfinished> {
        match &self.state {
            State::Ground => None,
            State::Sequence(bytes) if key_alone(device, bytes).is_some() => {
                Some(Unfinished::Ambiguous)
            }
            State::Sequence(bytes) if self.accepts_modifiers && matches!(bytes[..], [ESC, _]) => {
                Some(Unfinished::Ambiguous)
            }
            State::Barrier(body) if self.accepts_modifiers && body.is_empty() => {
                Some(Unfinished::Ambiguous)
            }
            _ => Some(Unfinished::Incomplete),
        }
    }

    /// Nothing more is coming: what has come is a key by itself, or is dropped.
    pub fn give_up(&mut self, device: &Device, keys: &mut VecDeque<Key>) {
        match std::mem::take(&mut self.state) {
            State::Sequence(bytes) => match (key_alone(device, &bytes), &bytes[..]) {
                (None, [ESC, typed]) if self.accepts_modifiers => self.alt(device, &[*typed], keys),
                (key, _) => keys.extend(key),
            },
            State::Barrier(body) if self.accepts_modifiers => {
                self.alt(device, &[b"_", &body[..]].concat(), keys);
            }
            _ => {}
        }
    }

    /// Whether the last key was RETURN. An LF after this call is a key of its own.
    pub fn take_return(&mut self) -> bool {
        std::mem::take(&mut self.after_return)
    }

    fn ground(&mut self, device: &Device, byte: u8, keys: &mut VecDeque<Key>) {
        match byte {
            ..b' ' | DEL => self.sequence(device, Vec::new(), byte, keys),
            CSI | SS3 => self.sequence(device, vec![ESC], byte - 0x40, keys),
            DCS | OSC | PM | APC if device.eight_bit_controls => self.state = State::String(0),
            // In a 7-bit set, such a byte most likely comes from an emulator that is in UTF-8.
            0xC2..=0xF4 if !device.charset.has_upper_half() => {
                self.state = State::Character(vec![byte]);
            }
            _ => keys.extend(device.charset.decode(byte).map(Key::Char)),
        }
    }

    fn character(&mut self, mut bytes: Vec<u8>, byte: u8, keys: &mut VecDeque<Key>) {
        bytes.push(byte);
        if bytes.len() < bytes[0].leading_ones() as usize {
            self.state = State::Character(bytes);
        } else if let Ok(text) = str::from_utf8(&bytes) {
            keys.extend(text.chars().filter(|c| !c.is_control()).map(Key::Char));
        }
    }

    fn sequence(
        &mut self,
        device: &Device,
        mut bytes: Vec<u8>,
        byte: u8,
        keys: &mut VecDeque<Key>,
    ) {
        bytes.truncate(LONGEST_KEY);
        bytes.push(byte);
        let known = &device.definition.keys;
        let mut later = known.range::<[u8], _>((Bound::Excluded(&bytes[..]), Bound::Unbounded));
        if bytes == [ESC] || later.next().is_some_and(|(longer, _)| longer.starts_with(&bytes)) {
            self.state = State::Sequence(bytes);
            return;
        }
        if let Some(key) = key_alone(device, &bytes) {
            self.after_return = key == Key::RETURN;
            return keys.push_back(key);
        }
        if bytes == [ESC, b'_'] {
            self.state = State::Barrier(Vec::new());
            return;
        }
        if self.accepts_modifiers {
            match bytes[..] {
                [ESC, b'['] | [ESC, b'[', .., b' '..=b'?'] => {}
                [ESC, b'[', .., b'@'..DEL] => return keys.extend(modified_key(device, &bytes)),
                [ESC, b'[', _] => return self.alt(device, &bytes[1..], keys),
                [ESC, b'[', ..] => {}
                [ESC, b' '..DEL, ..] => return self.alt(device, &bytes[1..], keys),
                _ => {}
            }
        }
        let before = &bytes[..bytes.len() - 1];
        if !(b' '..DEL).contains(&byte) || before != [ESC] && key_alone(device, before).is_some() {
            // This byte is no part of what came before it.
            keys.extend(key_alone(device, before));
            return self.ground(device, byte, keys);
        }
        // No key, so ECMA-48's grammar says where it ends, and all of it is dropped.
        self.state = match bytes[..] {
            [ESC, b'P' | b']' | b'^'] => State::String(0),
            [ESC, b'[' | b'O'] | [ESC, b'[' | b'O', .., b' '..=b'?'] | [ESC, .., b' '..=b'/'] => {
                State::Sequence(bytes)
            }
            _ => State::Ground,
        };
    }

    fn barrier(&mut self, device: &Device, mut body: Vec<u8>, byte: u8, keys: &mut VecDeque<Key>) {
        if let Some(number) = private::sync_number(&body).filter(|_| byte == ESC) {
            self.state = State::BarrierEnd(number);
            return;
        }
        body.push(byte);
        if private::may_be_sync(&body) {
            self.state = State::Barrier(body);
        } else if self.accepts_modifiers {
            self.alt(device, &[b"_", &body[..]].concat(), keys);
        } else {
            self.state = State::String(body.len());
            self.feed(device, byte, keys);
        }
    }

    /// What came after ESC is no sequence, so it was typed: the first byte with Alt, or in haste.
    fn alt(&mut self, device: &Device, typed: &[u8], keys: &mut VecDeque<Key>) {
        let first = device.charset.decode(typed[0]).map(Key::Char);
        keys.extend(first.and_then(|key| key.with(Modifiers::ALT)));
        typed[1..].iter().for_each(|byte| self.feed(device, *byte, keys));
    }
}

/// `CSI 1;5 A` is the key that sends `CSI A` or `SS3 A`, and `CSI 3;5 ~` that of `CSI 3 ~`.
fn modified_key(device: &Device, bytes: &[u8]) -> Option<Key> {
    let [start @ .., b';', digit, last] = bytes else { return None };
    let key = match (start, last) {
        (_, b'~') => key_alone(device, &[start, b"~"].concat()),
        (b"\x1b[1", _) => key_alone(device, &[ESC, b'O', *last]),
        _ => None,
    };
    key?.with(Modifiers::from_parameter(digit.wrapping_sub(b'0'))?)
}

fn key_alone(device: &Device, bytes: &[u8]) -> Option<Key> {
    device.definition.keys.get(bytes).copied().or(match *bytes {
        [DEL] => Some(Key::Delete),
        [control] => Some(Key::Control(control)),
        _ => None,
    })
}
