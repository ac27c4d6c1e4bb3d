//! Divides a host's bytes into text, controls, sequences and strings.
//!
//! vte parses escape sequences, control sequences and the headings of device control strings, and
//! is given nothing else: it has no 8-bit controls, no VT52 mode and no sets but UTF-8, and does
//! not limit a string. Whatever it is given begins with ESC, which resets it from any state.
//! The commonest sequences skip it when they arrive whole.

use super::annotations::Annotations;
use super::dispatch::DeviceControl;
use super::modes::Mode;
use super::terminal::{Level, Terminal};
use super::utf8::{Partial, Step};
use crate::control::{BEL, CAN, DEL, ESC, NUL, SUB, XOFF, XON};
use crate::definition::Feature;
use crate::private;

/// So much of a device control string is kept. The rest is skipped.
const LONGEST_STRING: usize = 4096;
/// A set is named by up to two intermediates and a final.
const LONGEST_NAME: usize = 3;
/// A sequence with more numbers than this is left to vte.
const SIMPLE_NUMBERS: usize = 8;

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    Ground,
    Character(Partial),
    Escape,
    /// After ESC and an intermediate.
    EscapeSequence,
    /// In SCS, with the name of the set so far. It can be longer than vte has room for.
    Designation {
        introducer: u8,
        name: [u8; LONGEST_NAME],
        length: u8,
    },
    ControlSequence,
    Vt52Row,
    Vt52Column(u8),
    /// After APC and so many bytes of an annotation's prefix.
    Prefix(usize),
    String(StringKind),
    /// After an ESC in an annotation, which counts only if ST ends it.
    AnnotationEnd,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum StringKind {
    DeviceControl,
    Annotation,
    /// OSC, which BEL ends too.
    Command,
    Ignored,
}

#[derive(Default)]
pub(super) struct Input {
    state: State,
    vte: Box<vte::Parser>,
    /// The string so far, or what may be the end of printer controller mode.
    held: Vec<u8>,
    pub annotations: Annotations,
}

impl Input {
    pub fn reset(&mut self) {
        (self.state, self.held) = Default::default();
    }

    pub fn feed(&mut self, terminal: &mut Terminal, mut bytes: &[u8]) {
        while let [first, ..] = bytes {
            let is_plain =
                matches!(self.state, State::Ground) && !terminal.is_set(Mode::PrinterController);
            let taken = match bytes {
                [b' '..DEL, ..] if is_plain => {
                    let length = leading(bytes, |byte| (b' '..DEL).contains(&byte));
                    terminal.write_run(&bytes[..length]);
                    length
                }
                [ESC, rest @ ..]
                    if is_plain
                        && terminal.level != Level::Vt52
                        && let Some(length) = self.whole_sequence(terminal, rest) =>
                {
                    length + 1
                }
                [..ESC, ..] if is_plain => {
                    terminal.control(*first);
                    1
                }
                [b' '..DEL, ..]
                    if matches!(self.state, State::String(StringKind::Annotation))
                        && let room @ 1.. = private::LONGEST_PAYLOAD - self.held.len() =>
                {
                    let length = leading(bytes, |byte| (b' '..DEL).contains(&byte)).min(room);
                    self.held.extend_from_slice(&bytes[..length]);
                    length
                }
                _ => {
                    self.receive(terminal, *first);
                    1
                }
            };
            bytes = &bytes[taken..];
        }
    }

    /// Acts on a common sequence if it is all in `bytes`, which follow ESC, and gives its length.
    #[inline]
    fn whole_sequence(&mut self, terminal: &mut Terminal, bytes: &[u8]) -> Option<usize> {
        match bytes {
            [b'[', rest @ ..] if let Some(length) = simple_sequence(terminal, rest) => {
                Some(length + 1)
            }
            [b'[', rest @ ..]
                if let length = leading(rest, |byte| (b' '..b'@').contains(&byte))
                    && let Some(b'@'..DEL) = rest.get(length) =>
            {
                self.vte.advance(terminal, &[ESC]);
                self.vte.advance(terminal, &bytes[..length + 2]);
                Some(length + 2)
            }
            [introducer @ b'('..=b'+', name @ b'0'..DEL, ..] => {
                terminal.designate(*introducer, &[*name]);
                Some(2)
            }
            _ => None,
        }
    }

    /// Takes any byte in any state. `feed` has only quicker ways to do the same.
    fn receive(&mut self, terminal: &mut Terminal, byte: u8) {
        let has_eight_bits = terminal.level == Level::Two || terminal.is_utf8();
        let byte = if has_eight_bits { byte } else { byte & 0x7F };
        if terminal.is_set(Mode::PrinterController) {
            return terminal.pass_to_printer(&mut self.held, byte);
        }
        match (self.state, byte) {
            (State::Character(partial), _) => self.continue_character(terminal, partial, byte),
            (_, NUL | XON | XOFF | DEL) => {}
            (State::Prefix(matched), _) => self.continue_prefix(terminal, matched, byte),
            (_, 0x80..0xA0) if !terminal.is_utf8() => {
                self.receive(terminal, ESC);
                self.receive(terminal, byte - 0x40);
            }
            (State::String(kind), _) => self.continue_string(terminal, kind, byte),
            (State::AnnotationEnd, _) => self.end_annotation(terminal, byte),
            (_, ESC) => self.state = State::Escape,
            (_, CAN | SUB) => {
                self.state = State::Ground;
                terminal.control(byte);
            }
            (_, ..b' ') => terminal.control(byte),
            (_, 0x80..) if terminal.is_utf8() => self.start_character(terminal, byte),
            (State::Ground, _) => terminal.write_code(byte),
            // Within a sequence, the upper half counts as the lower.
            (_, 0x80..) => self.receive(terminal, byte & 0x7F),
            (State::Escape, b'_') if self.annotations.accepted => self.state = State::Prefix(0),
            (State::Escape, _) => self.escape(terminal, byte),
            (State::EscapeSequence, ..b'0') | (State::ControlSequence, ..b'@') => {
                self.vte.advance(terminal, &[byte]);
            }
            (State::EscapeSequence | State::ControlSequence, _) => {
                self.state = State::Ground;
                self.vte.advance(terminal, &[byte]);
            }
            (State::Designation { introducer, mut name, length }, _) => {
                let used = usize::from(length) + 1;
                name[used.min(LONGEST_NAME) - 1] = byte;
                self.state = if byte < b'0' {
                    State::Designation { introducer, name, length: used.min(LONGEST_NAME) as u8 }
                } else {
                    terminal.designate(introducer, name.get(..used).unwrap_or_default());
                    State::Ground
                };
            }
            (State::Vt52Row, _) => self.state = State::Vt52Column(byte),
            (State::Vt52Column(row), _) => {
                self.state = State::Ground;
                terminal.vt52_address(row, byte);
            }
        }
    }

    /// Takes the byte after ESC.
    fn escape(&mut self, terminal: &mut Terminal, byte: u8) {
        self.state = match byte {
            b'Y' if terminal.level == Level::Vt52 => State::Vt52Row,
            _ if terminal.level == Level::Vt52 => {
                terminal.vt52_escape(byte);
                State::Ground
            }
            // A terminal that has no strings shows their text.
            b'P' | b']' | b'X' | b'^' | b'_' if !terminal.has(Feature::Level2) => State::Ground,
            b'('..=b'+' | b'-'..=b'/' => {
                State::Designation { introducer: byte, name: [0; LONGEST_NAME], length: 0 }
            }
            b'P' => State::String(StringKind::DeviceControl),
            b']' => State::String(StringKind::Command),
            b'X' | b'^' | b'_' => State::String(StringKind::Ignored),
            _ => {
                self.vte.advance(terminal, &[ESC, byte]);
                match byte {
                    b'[' => State::ControlSequence,
                    ..b'0' => State::EscapeSequence,
                    _ => State::Ground,
                }
            }
        };
    }

    fn start_character(&mut self, terminal: &mut Terminal, byte: u8) {
        self.state = Partial::start(byte).map_or(State::Ground, State::Character);
        if let State::Ground = self.state {
            terminal.write(char::REPLACEMENT_CHARACTER);
        }
    }

    fn continue_character(&mut self, terminal: &mut Terminal, partial: Partial, byte: u8) {
        self.state = State::Ground;
        match partial.add(byte) {
            Step::More(partial) => self.state = State::Character(partial),
            Step::Done(c) if c.is_control() => {}
            Step::Done(c) => terminal.write(c),
            Step::Broken => {
                terminal.write(char::REPLACEMENT_CHARACTER);
                self.receive(terminal, byte);
            }
        }
    }

    fn continue_prefix(&mut self, terminal: &mut Terminal, matched: usize, byte: u8) {
        if byte != private::PREFIX[matched] {
            self.escape(terminal, b'_');
            let taken = private::PREFIX[..matched].iter().chain([&byte]);
            taken.for_each(|byte| self.receive(terminal, *byte));
        } else if matched + 1 < private::PREFIX.len() {
            self.state = State::Prefix(matched + 1);
        } else {
            self.state = State::String(StringKind::Annotation);
        }
    }

    fn continue_string(&mut self, terminal: &mut Terminal, kind: StringKind, byte: u8) {
        match (kind, byte) {
            (StringKind::Annotation, ESC) => self.state = State::AnnotationEnd,
            (_, ESC | CAN | SUB) => {
                let string = std::mem::take(&mut self.held);
                if kind == StringKind::DeviceControl && byte == ESC {
                    self.device_control(terminal, &string);
                }
                self.state = State::Ground;
                self.receive(terminal, byte);
            }
            (StringKind::Command, BEL) => self.state = State::Ground,
            (_, ..b' ') => {}
            (StringKind::DeviceControl, _) if self.held.len() < LONGEST_STRING => {
                self.held.push(byte);
            }
            (StringKind::Annotation, _) if self.held.len() < private::LONGEST_PAYLOAD => {
                self.held.push(byte);
            }
            (StringKind::Annotation, _) => {
                (self.state, self.held) = (State::String(StringKind::Ignored), Vec::new());
            }
            _ => {}
        }
    }

    fn end_annotation(&mut self, terminal: &mut Terminal, byte: u8) {
        let payload = std::mem::take(&mut self.held);
        if byte == b'\\' {
            self.annotations.push(&payload);
        }
        self.state = State::Escape;
        self.receive(terminal, byte);
    }

    fn device_control(&mut self, terminal: &mut Terminal, string: &[u8]) {
        let length = leading(string, |byte| byte < b'@');
        if let Some((heading, data)) = string.split_at_checked(length + 1) {
            let mut control = DeviceControl { terminal, data };
            self.vte.advance(&mut control, &[ESC, b'P']);
            self.vte.advance(&mut control, heading);
        }
    }
}

/// Acts on what follows CSI if it is a few numbers and a final, and gives its length. Nearly all
/// of a host's sequences are like that, and a call to vte costs more than acting on one.
#[inline]
fn simple_sequence(terminal: &mut Terminal, bytes: &[u8]) -> Option<usize> {
    let (mut numbers, mut count, mut number) = ([0; SIMPLE_NUMBERS], 0, 0u16);
    for (at, byte) in bytes.iter().enumerate() {
        if byte.is_ascii_digit() {
            number = number.saturating_mul(10).saturating_add((byte - b'0').into());
            continue;
        }
        *numbers.get_mut(count)? = std::mem::take(&mut number);
        count += 1;
        match byte {
            b';' => {}
            b'@'..DEL => {
                terminal.simple_sequence(&numbers[..count], *byte);
                return Some(at + 1);
            }
            _ => break,
        }
    }
    None
}

/// How many bytes at the start pass `test`.
#[inline]
fn leading(bytes: &[u8], test: impl Fn(u8) -> bool) -> usize {
    bytes.iter().position(|byte| !test(*byte)).unwrap_or(bytes.len())
}
