//! The escape sequences of VT52 mode (VT220 Programmer Reference, Table 4-11).

use super::editing::Extent;
use super::modes::Mode;
use super::sets::Set;
use super::terminal::{Level, Terminal};
use crate::control::LF;
use crate::definition::Feature;

impl Terminal {
    pub fn enter_vt52_mode(&mut self) {
        if self.definition.emulation.vt52_identity.is_some() {
            self.level = Level::Vt52;
            self.ansi_sets = self.cursor.sets;
            self.cursor.sets = self.default_sets();
        }
    }

    /// Every sequence but `ESC Y`, by the byte after ESC.
    pub fn vt52_escape(&mut self, byte: u8) {
        match byte {
            b'A' => self.up(1),
            b'B' => self.down(1),
            b'C' => self.right(1),
            b'D' => self.left(1),
            b'F' => self.cursor.sets.designated[0] = Set::Vt52Graphics,
            b'G' => self.cursor.sets = self.default_sets(),
            b'H' => self.address(0, 0),
            b'I' => self.reverse_index(),
            b'J' => self.erase_in_display(Extent::FromCursor),
            b'K' => self.erase_in_line(Extent::FromCursor),
            b'Z' => self.report_identity(),
            b'=' | b'>' => self.modes.set(Mode::ApplicationKeypad, byte == b'='),
            // Even a terminal that has level 2 comes back at level 1.
            b'<' if self.definition.emulation.identity.is_some() => {
                (self.level, self.cursor.sets) = (Level::One, self.ansi_sets);
            }
            _ if !self.has(Feature::Printer) => {}
            b'^' | b'_' => self.modes.set(Mode::AutoPrint, byte == b'^'),
            b'W' => self.modes.set(Mode::PrinterController, true),
            b']' => self.print_screen(),
            b'V' => self.print_row(self.cursor.row, LF),
            _ => {}
        }
    }

    /// `ESC Y`. A row that is off the screen leaves the cursor on its own.
    pub fn vt52_address(&mut self, row: u8, column: u8) {
        let [row, column] = [row, column].map(|code| usize::from(code - b' '));
        if row < self.grid.height() {
            self.address(row, column);
        } else {
            self.move_to_column(column);
        }
    }
}
