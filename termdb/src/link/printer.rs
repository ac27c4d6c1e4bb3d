//! Text on its way to the printer that hangs on a terminal.

use std::collections::VecDeque;

use crate::device::{Device, Glyph};
use crate::{substitute, text};

/// The most bytes that may wait.
const LARGEST: usize = 1 << 20;
/// The screen can be painted after each piece of about this many bytes.
const PIECE: usize = 512;
const TAB_WIDTH: usize = 8;
const FORM_FEED: char = '\x0c';

#[derive(Debug, Default)]
pub(super) struct Printer {
    waiting: VecDeque<u8>,
    column: usize,
}

impl Printer {
    pub fn is_idle(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Takes all of `text`, or none if there is no room.
    pub fn add(&mut self, device: &Device, text: &str) -> bool {
        let (mut bytes, mut column) = (Vec::new(), self.column);
        let mut chars = text.chars().peekable();
        while let Some(c) = chars.next() {
            match c {
                '\r' if chars.peek() == Some(&'\n') => {}
                '\r' | '\n' | FORM_FEED => {
                    bytes.extend(if c == FORM_FEED { b"\r\x0c" } else { b"\r\n" });
                    column = 0;
                }
                '\t' => {
                    let blanks = TAB_WIDTH - column % TAB_WIDTH;
                    bytes.extend(std::iter::repeat_n(b' ', blanks));
                    column += blanks;
                }
                _ => column += encode(device, c, &mut bytes),
            }
            if self.waiting.len() + bytes.len() > LARGEST {
                return false;
            }
        }
        self.waiting.extend(bytes);
        self.column = column;
        true
    }

    /// The next piece. It never ends within a character.
    pub fn take_piece(&mut self) -> Vec<u8> {
        let rest = self.waiting.iter().skip(PIECE).take(3);
        let end = PIECE + rest.take_while(|byte| **byte & 0xC0 == 0x80).count();
        let piece = self.waiting.drain(..end.min(self.waiting.len())).collect();
        if self.waiting.is_empty() {
            self.waiting = VecDeque::new();
        }
        piece
    }
}

/// Gives the columns taken. The terminal's graphics set is not the printer's, and is not used.
fn encode(device: &Device, c: char, bytes: &mut Vec<u8>) -> usize {
    let c = if c.is_control() { '?' } else { c };
    if text::char_width(c) == 0 {
        return 0;
    }
    let is_text = |c| matches!(device.glyph(c), Some(Glyph::Text(_) | Glyph::Unicode(_)));
    let c = substitute::nearest(c, is_text);
    match device.glyph(c) {
        Some(Glyph::Text(byte)) => bytes.push(byte),
        _ => bytes.extend(c.encode_utf8(&mut [0; 4]).bytes()),
    }
    text::char_width(c)
}
