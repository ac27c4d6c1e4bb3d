//! One row of the emulator's cells. No operation leaves half of a wide character behind.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::{Cell, LineSize};

#[derive(Clone)]
pub(super) struct Row {
    cells: Vec<Cell>,
    size: LineSize,
    /// The cells from here on are known to be blank, so erasing can skip them.
    used: usize,
    /// The cells as screens share them. Writing to an `Arc` itself would cost an atomic operation.
    shared: OnceLock<Arc<[Cell]>>,
}

impl Row {
    pub fn new(columns: usize) -> Row {
        let cells = vec![Cell::BLANK; columns];
        Row { cells, size: LineSize::Single, used: 0, shared: OnceLock::new() }
    }

    /// The characters that fit on it.
    pub fn width(&self) -> usize {
        if self.size == LineSize::Single { self.cells.len() } else { (self.cells.len() / 2).max(1) }
    }

    pub fn cells(&self) -> &[Cell] {
        &self.cells[..self.width()]
    }

    pub fn share(&self) -> (LineSize, Arc<[Cell]>) {
        let copy = || self.cells.iter().map(|cell| cell.protected(false)).collect();
        (self.size, Arc::clone(self.shared.get_or_init(copy)))
    }

    /// Doubling loses the right half (VT220 Programmer Reference, 4.10).
    pub fn set_size(&mut self, size: LineSize) {
        self.size = size;
        self.erase(self.width()..self.cells.len(), Cell::BLANK);
    }

    pub fn resize(&mut self, columns: usize) {
        self.open(columns, columns);
        self.cells.resize(columns, Cell::BLANK);
        self.used = self.used.min(columns);
        self.set_size(self.size);
    }

    /// The cells in `columns`, to be overwritten.
    #[inline]
    pub fn span(&mut self, columns: Range<usize>) -> &mut [Cell] {
        self.open(columns.start, columns.end);
        self.used = self.used.max(columns.end);
        &mut self.cells[columns]
    }

    pub fn erase(&mut self, columns: Range<usize>, blank: Cell) {
        if blank != Cell::BLANK {
            return self.span(columns).fill(blank);
        }
        let (start, end) = (columns.start, columns.end.min(self.used));
        if start < end {
            self.open(start, end);
            self.cells[start..end].fill(blank);
            if end == self.used {
                self.used = start;
            }
        }
    }

    /// Fills it, and makes it single size.
    pub fn clear(&mut self, with: Cell) {
        self.size = LineSize::Single;
        self.erase(0..self.cells.len(), with);
    }

    /// Attributes stay (VT220 Programmer Reference, 4.12).
    pub fn erase_unprotected(&mut self, columns: Range<usize>) {
        for column in columns.start..columns.end.min(self.used) {
            let cell = self.cells[column];
            if !cell.is_protected() {
                self.span(column..column + 1)[0] = cell.showing(' ');
            }
        }
    }

    pub fn insert(&mut self, column: usize, count: usize, blank: Cell) {
        let width = self.width();
        let count = count.min(width - column);
        self.split(width - count);
        let moved = self.span(column..width);
        moved.rotate_right(count);
        moved[..count].fill(blank);
    }

    pub fn delete(&mut self, column: usize, count: usize, blank: Cell) {
        let width = self.width();
        let count = count.min(width - column);
        self.split(column + count);
        let moved = self.span(column..width);
        moved[..count].fill(blank);
        moved.rotate_left(count);
    }

    /// Gets ready to change the cells from `start` up to `end`.
    #[inline]
    fn open(&mut self, start: usize, end: usize) {
        self.shared.take();
        self.split(start);
        self.split(end);
    }

    /// Blanks a wide character that lies across the left edge of `column`.
    #[inline]
    fn split(&mut self, column: usize) {
        if self.cells.get(column).is_some_and(|cell| cell.is_right_half()) {
            for half in &mut self.cells[column - 1..=column] {
                *half = half.showing(' ');
            }
        }
    }
}
