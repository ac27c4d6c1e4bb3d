//! The printer port (VT220 Programmer Reference, 4.14).

use super::modes::Mode;
use super::terminal::{Level, Terminal};
use crate::control::{CR, FF, LF, NUL, XOFF, XON};
use crate::{Cell, Charset, substitute};

impl Terminal {
    /// MC.
    pub fn media_copy(&mut self, is_private: bool, what: u16) {
        match (is_private, what) {
            (false, 0) => self.print_screen(),
            (false, 5) => self.modes.set(Mode::PrinterController, true),
            (true, 1) => self.print_row(self.cursor.row, LF),
            (true, 4 | 5) => self.modes.set(Mode::AutoPrint, what == 5),
            _ => {}
        }
    }

    /// The cursor is about to leave its row because of `control`.
    #[inline]
    pub fn auto_print(&mut self, control: u8) {
        if self.is_set(Mode::AutoPrint) {
            self.print_row(self.cursor.row, control);
        }
    }

    pub fn print_screen(&mut self) {
        let is_whole = self.is_set(Mode::PrintWholeScreen);
        let rows = if is_whole { 0..self.grid.height() } else { self.region.clone() };
        rows.for_each(|row| self.print_row(row, LF));
        if self.is_set(Mode::PrintFormFeed) {
            self.to_printer.push(&[FF]);
        }
    }

    pub fn print_row(&mut self, row: usize, ending: u8) {
        let (cells, charset) = (self.grid[row].cells(), self.set_up.charset);
        let length = cells.iter().rposition(|cell| *cell != Cell::BLANK).map_or(0, |at| at + 1);
        let mut bytes = Vec::with_capacity(length + 2);
        for c in cells[..length].iter().filter_map(|cell| cell.character()) {
            if charset == Charset::Utf8 {
                bytes.extend(c.encode_utf8(&mut [0; 4]).bytes());
            } else {
                let nearest = substitute::nearest(c, |c| charset.encode(c).is_some());
                bytes.extend(charset.encode(nearest));
            }
        }
        bytes.extend([CR, ending]);
        self.to_printer.push(&bytes);
    }

    /// Takes a byte in printer controller mode. `held` is what may be the start of its end.
    pub fn pass_to_printer(&mut self, held: &mut Vec<u8>, byte: u8) {
        if [NUL, XON, XOFF].contains(&byte) {
            return;
        }
        // The sequences that turn the mode off and on, which are not passed.
        let switches: &[(&[u8], bool)] = match self.level {
            Level::Vt52 => &[(b"\x1bX", false), (b"\x1bW", true)],
            Level::Two if !self.is_utf8() => {
                &[(b"\x1b[4i", false), (b"\x1b[5i", true), (b"\x9b4i", false), (b"\x9b5i", true)]
            }
            _ => &[(b"\x1b[4i", false), (b"\x1b[5i", true)],
        };
        held.push(byte);
        while !held.is_empty() && !switches.iter().any(|(switch, _)| switch.starts_with(held)) {
            self.to_printer.push(&[held.remove(0)]);
        }
        if let Some((_, on)) = switches.iter().find(|(switch, _)| switch == held) {
            self.modes.set(Mode::PrinterController, *on);
            held.clear();
        }
    }
}
