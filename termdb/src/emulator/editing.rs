//! Erasing, inserting, deleting and scrolling (VT220 Programmer Reference, 4.10 to 4.12).

use std::ops::Range;

use super::terminal::Terminal;
use crate::{Cell, LineSize};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    FromCursor,
    ToCursor,
    All,
}

impl Extent {
    pub fn selected_by(parameter: u16) -> Option<Extent> {
        [Extent::FromCursor, Extent::ToCursor, Extent::All].get(usize::from(parameter)).copied()
    }
}

impl Terminal {
    pub fn erase_in_line(&mut self, extent: Extent) {
        let columns = self.columns_of(extent);
        self.grid[self.cursor.row].erase(columns, self.cursor.pen.blank());
        self.cancel_wrap();
    }

    /// A row that is erased from end to end becomes single size.
    pub fn erase_in_display(&mut self, extent: Extent) {
        let (row, blank) = (self.cursor.row, self.cursor.pen.blank());
        if self.columns_of(extent).len() == self.width() {
            self.grid[row].clear(blank);
        }
        self.erase_in_line(extent);
        for rows in self.other_rows_of(extent) {
            self.grid.clear(rows, blank);
        }
    }

    pub fn erase_unprotected_in_line(&mut self, extent: Extent) {
        let columns = self.columns_of(extent);
        self.grid[self.cursor.row].erase_unprotected(columns);
        self.cancel_wrap();
    }

    pub fn erase_unprotected_in_display(&mut self, extent: Extent) {
        self.erase_unprotected_in_line(extent);
        for row in self.other_rows_of(extent).into_iter().flatten() {
            let width = self.grid[row].width();
            self.grid[row].erase_unprotected(0..width);
        }
    }

    pub fn erase_characters(&mut self, count: usize) {
        let columns = self.cursor.column..self.width().min(self.cursor.column + count);
        self.grid[self.cursor.row].erase(columns, self.cursor.pen.blank());
        self.cancel_wrap();
    }

    pub fn insert_characters(&mut self, count: usize) {
        self.grid[self.cursor.row].insert(self.cursor.column, count, self.cursor.pen.blank());
        self.cancel_wrap();
    }

    pub fn delete_characters(&mut self, count: usize) {
        self.grid[self.cursor.row].delete(self.cursor.column, count, self.cursor.pen.blank());
        self.cancel_wrap();
    }

    /// Does nothing outside the margins, and otherwise also returns the cursor.
    pub fn insert_lines(&mut self, count: usize) {
        if self.region.contains(&self.cursor.row) {
            self.grid.scroll_down(self.cursor.row..self.region.end, count, self.cursor.pen.blank());
            self.move_to_column(0);
        }
    }

    /// Does nothing outside the margins, and otherwise also returns the cursor.
    pub fn delete_lines(&mut self, count: usize) {
        if self.region.contains(&self.cursor.row) {
            self.grid.scroll_up(self.cursor.row..self.region.end, count, self.cursor.pen.blank());
            self.move_to_column(0);
        }
    }

    pub fn scroll_up(&mut self, count: usize) {
        self.grid.scroll_up(self.region.clone(), count, self.cursor.pen.blank());
        self.keep_on_row();
    }

    pub fn scroll_down(&mut self, count: usize) {
        self.grid.scroll_down(self.region.clone(), count, self.cursor.pen.blank());
        self.keep_on_row();
    }

    pub fn set_line_size(&mut self, size: LineSize) {
        self.grid[self.cursor.row].set_size(size);
        self.move_to_column(self.cursor.column);
    }

    /// DECALN.
    pub fn show_alignment_pattern(&mut self) {
        self.region = 0..self.grid.height();
        self.grid.clear(self.region.clone(), Cell::BLANK.showing('E'));
        self.move_to(0, 0);
    }

    fn columns_of(&self, extent: Extent) -> Range<usize> {
        match extent {
            Extent::FromCursor => self.cursor.column..self.width(),
            Extent::ToCursor => 0..self.cursor.column + 1,
            Extent::All => 0..self.width(),
        }
    }

    /// The rows in `extent` above the cursor's, and those below it.
    fn other_rows_of(&self, extent: Extent) -> [Range<usize>; 2] {
        let row = self.cursor.row;
        let start = if extent == Extent::FromCursor { row } else { 0 };
        let end = if extent == Extent::ToCursor { row + 1 } else { self.grid.height() };
        [start..row, row + 1..end]
    }
}
