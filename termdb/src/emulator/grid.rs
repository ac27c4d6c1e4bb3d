//! The emulator's rows. Scrolling moves one byte for each row, and no cells.

use std::ops::{Index, IndexMut, Range};

use super::row::Row;
use crate::{Cell, Screen, Size};

const _: () = assert!(Size::LARGEST.rows <= u8::MAX as u16);

pub(super) struct Grid {
    rows: Vec<Row>,
    /// Where in `rows` each is, from the top of the screen.
    order: Vec<u8>,
    columns: usize,
}

impl Grid {
    pub fn new(size: Size) -> Grid {
        let columns = size.columns.into();
        let rows = vec![Row::new(columns); size.rows.into()];
        Grid { rows, order: (0..size.rows as u8).collect(), columns }
    }

    pub fn size(&self) -> Size {
        Size { rows: self.rows.len() as u16, columns: self.columns as u16 }
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn screen(&self) -> Screen {
        Screen::of_rows(self.columns as u16, (0..self.height()).map(|row| self[row].share()))
    }

    /// Rows go from the bottom, or from the top if `kept` would be lost. Gives how many of those.
    pub fn resize(&mut self, size: Size, kept: usize) -> usize {
        let lost = (kept.min(self.height() - 1) + 1).saturating_sub(size.rows.into());
        let mut resized = Grid::new(size);
        for (to, from) in resized.rows.iter_mut().zip(lost..self.height()) {
            std::mem::swap(to, &mut self[from]);
            to.resize(size.columns.into());
        }
        *self = resized;
        lost
    }

    pub fn clear(&mut self, rows: Range<usize>, with: Cell) {
        rows.for_each(|row| self[row].clear(with));
    }

    pub fn scroll_up(&mut self, rows: Range<usize>, count: usize, blank: Cell) {
        let count = count.min(rows.len());
        self.clear(rows.start..rows.start + count, blank);
        self.order[rows].rotate_left(count);
    }

    pub fn scroll_down(&mut self, rows: Range<usize>, count: usize, blank: Cell) {
        let count = count.min(rows.len());
        self.clear(rows.end - count..rows.end, blank);
        self.order[rows].rotate_right(count);
    }
}

impl Index<usize> for Grid {
    type Output = Row;

    fn index(&self, row: usize) -> &Row {
        &self.rows[usize::from(self.order[row])]
    }
}

impl IndexMut<usize> for Grid {
    fn index_mut(&mut self, row: usize) -> &mut Row {
        &mut self.rows[usize::from(self.order[row])]
    }
}
