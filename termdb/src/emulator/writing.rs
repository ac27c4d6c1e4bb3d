//! Putting characters on the screen, and what happens in the last column.

use unicode_normalization::char::compose;

use super::modes::Mode;
use super::sets::Set;
use super::terminal::Terminal;
use crate::control::LF;
use crate::definition::Wrap;
use crate::text;

impl Terminal {
    /// Writes codes from 20 to 7E, as much of a row at a time as there is room for.
    pub fn write_run(&mut self, mut run: &[u8]) {
        let Some(&last) = run.last() else { return };
        let set = self.cursor.sets.left();
        if self.cursor.sets.is_shifted() || self.is_set(Mode::Insert) || self.cursor.pen.concealed {
            return run.iter().for_each(|code| self.write_code(*code));
        }
        let blank = self.cursor.pen.cell(' ');
        while !run.is_empty() {
            self.wrap_if_due();
            let (row, column) = (&mut self.grid[self.cursor.row], self.cursor.column);
            let width = row.width();
            let (fitting, rest) = run.split_at(run.len().min(width - column));
            let cells = row.span(column..column + fitting.len()).iter_mut().zip(fitting);
            if set == Set::ASCII {
                cells.for_each(|(cell, code)| *cell = blank.showing(char::from(*code)));
            } else {
                let model = &self.definition.emulation;
                cells.for_each(|(cell, code)| *cell = blank.showing(set.show(*code, model)));
            }
            self.advance(fitting.len(), width);
            run = rest;
        }
        self.last_written = Some(set.show(last, &self.definition.emulation));
    }

    /// Writes a code from either half of the table, in the set that is invoked for it.
    pub fn write_code(&mut self, code: u8) {
        let set = self.cursor.sets.take_for(code);
        if code != 0xFF || set.has_96() {
            self.write(set.show(code, &self.definition.emulation));
        }
    }

    pub fn write_error(&mut self) {
        if let Some(c) = self.definition.emulation.error_character {
            self.write(c);
        }
    }

    pub fn write(&mut self, c: char) {
        let columns = text::char_width(c);
        if columns == 0 {
            return self.combine(c);
        }
        self.wrap_if_due();
        if self.cursor.column + columns > self.width() && self.is_set(Mode::Autowrap) {
            self.wrap();
        }
        let (pen, column, width) = (self.cursor.pen, self.cursor.column, self.width());
        if column + columns > width {
            return;
        }
        let is_inserted = self.is_set(Mode::Insert);
        let row = &mut self.grid[self.cursor.row];
        if is_inserted {
            row.insert(column, columns, pen.blank());
        }
        let halves = if pen.concealed { [' '; 2] } else { [c, '\0'] };
        for (cell, half) in row.span(column..column + columns).iter_mut().zip(halves) {
            *cell = pen.cell(half);
        }
        self.advance(columns, width);
        self.last_written = Some(c);
    }

    /// REP. Once the screen is full of the character, whole rows more would change nothing.
    pub fn repeat(&mut self, count: usize) {
        let Some(c) = self.last_written else { return };
        let each_row = (usize::from(self.grid.size().columns) / text::char_width(c)).max(1);
        let enough = each_row * (self.grid.height() + 1) * 2;
        let count = if count > enough { enough + count % each_row } else { count };
        (0..count).for_each(|_| self.write(c));
        self.last_written = None;
    }

    /// A cell holds one character, so a mark is kept only if it composes with the one before.
    fn combine(&mut self, mark: char) {
        let Some(base) = self.last_written else { return };
        let composed =
            compose(base, mark).filter(|c| text::char_width(*c) == text::char_width(base));
        let end = self.cursor.column + usize::from(self.cursor.wrap_due);
        let row = &mut self.grid[self.cursor.row];
        if let Some(composed) = composed
            && let Some(start) = end.checked_sub(text::char_width(base))
            && let Some(&cell) = row.cells().get(start).filter(|c| c.character() == Some(base))
        {
            row.span(start..end)[0] = cell.showing(composed);
            self.last_written = Some(composed);
        }
    }

    #[inline]
    fn advance(&mut self, columns: usize, width: usize) {
        let next = self.cursor.column + columns;
        self.cursor.column = next.min(width - 1);
        self.cursor.wrap_due = next == width && self.is_set(Mode::Autowrap);
        if self.cursor.wrap_due && self.wrap_rule() == Wrap::Immediate {
            self.wrap();
        }
    }

    /// Where the wrap is sticky, the cursor may have left the margin since it fell due.
    #[inline]
    fn wrap_if_due(&mut self) {
        if self.cursor.wrap_due
            && self.is_set(Mode::Autowrap)
            && self.cursor.column + 1 == self.width()
        {
            self.wrap();
        }
    }

    fn wrap(&mut self) {
        self.auto_print(LF);
        self.next_line();
        self.cursor.wrap_due = false;
    }
}
