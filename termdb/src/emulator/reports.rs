//! What the terminal says when it is asked (VT220 Programmer Reference, 4.17).

use super::dispatch::Numbers;
use super::modes::Mode;
use super::rendition::ATTRIBUTES;
use super::terminal::{Level, Terminal};
use crate::control::ESC;
use crate::definition::Feature;
use crate::{Cell, Colour, Size, Video};

/// What each attribute adds to a cell's checksum.
const CHECKSUM_WEIGHTS: [(Video, u16); 4] =
    [(Video::UNDERLINE, 0x10), (Video::REVERSE, 0x20), (Video::BLINK, 0x40), (Video::BOLD, 0x80)];

impl Terminal {
    /// `bytes`, with C1 controls in the form that the host has asked for.
    pub fn with_controls(&self, bytes: &[u8]) -> Vec<u8> {
        let is_eight_bit = self.level == Level::Two
            && self.is_set(Mode::EightBitControls)
            && !(self.is_set(Mode::National) || self.is_utf8());
        let mut sent = Vec::with_capacity(bytes.len());
        for byte in bytes {
            match (sent.last_mut(), byte) {
                (Some(last @ &mut ESC), b'@'..=b'_') if is_eight_bit => *last = byte + 0x40,
                _ => sent.push(*byte),
            }
        }
        sent
    }

    fn reply(&mut self, reply: impl AsRef<[u8]>) {
        self.to_host.push(&self.with_controls(reply.as_ref()));
    }

    pub fn report_answerback(&mut self) {
        self.to_host.push(&self.set_up.answerback);
    }

    /// DA and DECID.
    pub fn report_identity(&mut self) {
        let model = &self.definition.emulation;
        let identity =
            if self.level == Level::Vt52 { &model.vt52_identity } else { &model.identity };
        self.reply(identity.clone().unwrap_or_default());
    }

    pub fn report_version(&mut self) {
        self.reply(self.definition.emulation.version.clone().unwrap_or_default());
    }

    /// DSR.
    pub fn report_status(&mut self, is_private: bool, what: u16) {
        match (is_private, what) {
            (false, 5) => self.reply("\x1b[0n"),
            (false, 6) => {
                let row = self.cursor.row.saturating_sub(self.origin());
                self.reply(format!("\x1b[{};{}R", row + 1, self.cursor.column + 1));
            }
            (true, 15) if self.has(Feature::Printer) => self.reply("\x1b[?10n"),
            (true, 25) if self.level == Level::Two => {
                self.reply(if self.user_keys.is_locked() { "\x1b[?21n" } else { "\x1b[?20n" });
            }
            (true, 26) if self.has(Feature::Level2) => {
                self.reply(format!("\x1b[?27;{}n", self.keyboard_language()));
            }
            _ => {}
        }
    }

    fn keyboard_language(&self) -> u8 {
        use crate::Charset::*;
        match self.set_up.charset {
            Ascii | DecMultinational | Latin1 | Utf8 => 1,
            British => 2,
            FrenchCanadian => 4,
            Finnish => 6,
            German => 7,
            Dutch => 8,
            Italian => 9,
            Swiss => 10,
            Swedish => 12,
            NorwegianDanish => 13,
            French => 14,
            Spanish => 15,
            Portuguese => 16,
        }
    }

    /// DECREQTPARM. There is no line here, so it is said to be 9600 baud, 8 bits and no parity.
    pub fn report_line(&mut self, request: u16) {
        if request <= 1 {
            self.reply(format!("\x1b[{};1;1;112;112;1;0x", request + 2));
        }
    }

    pub fn report_size(&mut self) {
        let Size { rows, columns } = self.grid.size();
        self.reply(format!("\x1b[8;{rows};{columns}t"));
    }

    /// DECRQM.
    pub fn report_mode(&mut self, is_private: bool, number: u16) {
        let state = self.mode_state(is_private, number).map_or(0, |on| if on { 1 } else { 2 });
        self.reply(format!("\x1b[{}{number};{state}$y", if is_private { "?" } else { "" }));
    }

    /// DECRQSS.
    pub fn report_setting(&mut self, name: &[u8]) {
        let setting = match name {
            b"m" => format!("{}m", self.rendition_parameters().join(";")),
            b"r" => format!("{};{}r", self.region.start + 1, self.region.end),
            b"\"p" => format!("62;{}\"p", u8::from(!self.is_set(Mode::EightBitControls))),
            b"\"q" => format!("{}\"q", u8::from(self.cursor.pen.protected)),
            _ => return self.reply("\x1bP0$r\x1b\\"),
        };
        self.reply(format!("\x1bP1$r{setting}\x1b\\"));
    }

    fn rendition_parameters(&self) -> Vec<String> {
        let rendition = self.cursor.pen.rendition;
        let video = ATTRIBUTES.iter().filter(|(video, _)| rendition.video.contains(*video));
        let colours = rendition.colours().into_iter().zip([false, true]);
        let colours = colours.filter(|(colour, _)| *colour != Colour::Default);
        ([0].into_iter().chain(video.map(|(_, number)| *number)).map(|number| number.to_string()))
            .chain(colours.map(|(colour, is_background)| colour.parameters(is_background)))
            .collect()
    }

    /// DECRQCRA: the negated sum of the characters and attributes in a rectangle.
    pub fn report_checksum(&mut self, numbers: Numbers) {
        let [id, _page, top, left, bottom, right] = numbers.first().map(usize::from);
        let last = |given: usize, most: usize| if given == 0 { most } else { given.min(most) };
        let end = if self.is_set(Mode::Origin) { self.region.end } else { self.grid.height() };
        let origin = self.origin();
        let rows = origin + top.max(1) - 1..origin + last(bottom, end - origin);
        let cells = rows.flat_map(|row| {
            let cells = self.grid[row].cells();
            cells.get(left.max(1) - 1..last(right, cells.len())).unwrap_or_default()
        });
        let sum = cells.fold(0u16, |sum, cell| sum.wrapping_sub(checksum(*cell)));
        self.reply(format!("\x1bP{id}!~{sum:04X}\x1b\\"));
    }
}

fn checksum(cell: Cell) -> u16 {
    let weights = CHECKSUM_WEIGHTS.iter().filter(|(video, _)| cell.video().contains(*video));
    let code = cell.character().map_or(0, |c| c as u16);
    weights.fold(code, |sum, (_, weight)| sum.wrapping_add(*weight))
}
