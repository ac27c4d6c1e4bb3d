//! The cells of one row, which screens and painters share until one of them writes.

use std::sync::Arc;

use crate::{Cell, Size};

static BLANKS: [Cell; Size::LARGEST.columns as usize] =
    [Cell::BLANK; Size::LARGEST.columns as usize];

/// A row that was never written holds nothing, so it costs no memory and no counting of references.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cells(Option<Arc<[Cell]>>);

impl From<Arc<[Cell]>> for Cells {
    fn from(cells: Arc<[Cell]>) -> Cells {
        Cells(Some(cells))
    }
}

impl Cells {
    /// The first `count`, which must be no more than the row has.
    pub fn first(&self, count: usize) -> &[Cell] {
        &self.0.as_deref().unwrap_or(&BLANKS)[..count]
    }

    /// How many of the first `count` are left without the blanks at their end.
    pub fn used(&self, count: usize) -> usize {
        self.0.as_deref().map_or(0, |cells| Cell::trim_end(&cells[..count]).len())
    }

    /// Whether the two are one, which is known without reading them.
    pub fn is_shared_with(&self, other: &Cells) -> bool {
        match (&self.0, &other.0) {
            (Some(ours), Some(theirs)) => Arc::ptr_eq(ours, theirs),
            (ours, theirs) => ours.is_none() && theirs.is_none(),
        }
    }

    pub fn starts_like(&self, other: &Cells, count: usize) -> bool {
        self.is_shared_with(other) || self.first(count) == other.first(count)
    }

    /// Stores whole characters from `column` of a row of `width`, and blanks the other half of any
    /// wide one that they cut.
    pub fn set(
        &mut self,
        width: usize,
        column: usize,
        new: impl ExactSizeIterator<Item = Cell> + Clone,
    ) {
        let end = column + new.len();
        if self.first(end)[column..].iter().zip(new.clone()).all(|(old, new)| *old == new) {
            return;
        }
        let cells = Arc::make_mut(self.0.get_or_insert_with(|| BLANKS[..width].into()));
        if cells[column].is_right_half() {
            cells[column - 1] = cells[column - 1].showing(' ');
        }
        if let Some(next) = cells.get_mut(end).filter(|next| next.is_right_half()) {
            *next = next.showing(' ');
        }
        cells[column..end].iter_mut().zip(new).for_each(|(cell, new)| *cell = new);
    }
}
