//! Moving the cursor: margins, origin mode, tab stops, and scrolling at a margin.

use super::modes::Mode;
use super::terminal::{Cursor, Saved, Terminal};
use crate::Size;
use crate::definition::{Feature, Wrap};

const TAB_WIDTH: usize = 8;

/// Whether each column has a stop. They outlast a change of width.
pub(super) struct Tabs([bool; Size::LARGEST.columns as usize]);

impl Default for Tabs {
    fn default() -> Tabs {
        Tabs(std::array::from_fn(|column| column % TAB_WIDTH == 0))
    }
}

impl Terminal {
    /// The characters that fit on the cursor's row.
    pub fn width(&self) -> usize {
        self.grid[self.cursor.row].width()
    }

    /// Moves to the nearest place on the screen, whatever the margins.
    pub fn move_to(&mut self, row: usize, column: usize) {
        self.cursor.row = row.min(self.grid.height() - 1);
        self.cursor.column = column.min(self.width() - 1);
        self.cancel_wrap();
    }

    /// Pulls the cursor left if its row has become narrower.
    pub fn keep_on_row(&mut self) {
        self.cursor.column = self.cursor.column.min(self.width() - 1);
    }

    pub fn cancel_wrap(&mut self) {
        self.cursor.wrap_due &= self.wrap_rule() == Wrap::Sticky;
    }

    /// The row from which the host counts.
    pub fn origin(&self) -> usize {
        if self.is_set(Mode::Origin) { self.region.start } else { 0 }
    }

    /// CUP, counted from 0.
    pub fn address(&mut self, row: usize, column: usize) {
        if self.is_set(Mode::Origin) {
            self.move_to((self.region.start + row).min(self.region.end - 1), column);
        } else {
            self.move_to(row, column);
        }
    }

    pub fn move_to_column(&mut self, column: usize) {
        self.move_to(self.cursor.row, column);
    }

    /// Stops at the top margin, unless it starts above it.
    pub fn up(&mut self, count: usize) {
        let Cursor { row, column, .. } = self.cursor;
        let top = if row >= self.region.start { self.region.start } else { 0 };
        self.move_to(row.saturating_sub(count).max(top), column);
    }

    /// Stops at the bottom margin, unless it starts below it.
    pub fn down(&mut self, count: usize) {
        let Cursor { row, column, .. } = self.cursor;
        let end = if row < self.region.end { self.region.end } else { self.grid.height() };
        self.move_to((row + count).min(end - 1), column);
    }

    pub fn left(&mut self, count: usize) {
        self.move_to_column(self.cursor.column.saturating_sub(count));
    }

    pub fn right(&mut self, count: usize) {
        self.move_to_column(self.cursor.column + count);
    }

    pub fn index(&mut self) {
        if self.cursor.row + 1 == self.region.end {
            self.scroll_up(1);
        }
        self.down(1);
    }

    pub fn reverse_index(&mut self) {
        if self.cursor.row == self.region.start {
            self.scroll_down(1);
        }
        self.up(1);
    }

    pub fn next_line(&mut self) {
        self.cursor.column = 0;
        self.index();
    }

    /// DECSTBM. A region of less than two rows is refused.
    pub fn set_margins(&mut self, top: usize, end: usize) {
        let end = end.min(self.grid.height());
        if top + 1 < end {
            self.region = top..end;
            self.address(0, 0);
        }
    }

    pub fn tab(&mut self, count: usize) {
        let (column, width) = (self.cursor.column, self.width());
        let stop = (column + 1..width).filter(|column| self.tabs.0[*column]).nth(count - 1);
        let otherwise = if self.has(Feature::TabCreeps) { column + 1 } else { width };
        let keeps_wrap = self.cursor.wrap_due && self.has(Feature::TabKeepsWrap);
        self.move_to_column(stop.unwrap_or(otherwise));
        self.cursor.wrap_due |= keeps_wrap;
    }

    pub fn back_tab(&mut self, count: usize) {
        let mut stops = (0..self.cursor.column).filter(|column| self.tabs.0[*column]);
        self.move_to_column(stops.nth_back(count - 1).unwrap_or(0));
    }

    pub fn set_tab(&mut self, on: bool) {
        self.tabs.0[self.cursor.column] = on;
    }

    pub fn clear_tabs(&mut self) {
        self.tabs.0.fill(false);
    }

    pub fn save_cursor(&mut self) {
        self.saved = Some(Saved { cursor: self.cursor, origin: self.is_set(Mode::Origin) });
    }

    /// With nothing saved, it goes home with the defaults (VT220 Programmer Reference, 4.7).
    pub fn restore_cursor(&mut self) {
        let Saved { cursor, origin } = self.saved.unwrap_or_else(|| Saved {
            cursor: Cursor { sets: self.default_sets(), ..Cursor::default() },
            origin: false,
        });
        self.modes.set(Mode::Origin, origin);
        (self.cursor.pen, self.cursor.sets) = (cursor.pen, cursor.sets);
        self.address(cursor.row.saturating_sub(self.origin()), cursor.column);
        if self.has(Feature::RestoresWrap) {
            self.cursor.wrap_due = cursor.wrap_due;
        }
    }
}
