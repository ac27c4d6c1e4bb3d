//! A rectangle of the screen.

use std::fmt;
use std::ops::Range;

/// A rectangle, with its edges included. What lies off the screen is left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    top: u16,
    left: u16,
    bottom: u16,
    right: u16,
}

impl Region {
    /// The whole screen.
    pub const ALL: Region = Region { top: 1, left: 1, bottom: u16::MAX, right: u16::MAX };

    /// From one corner to the opposite one, each as a row and a column.
    pub fn new(from: (u16, u16), to: (u16, u16)) -> Region {
        Region {
            top: from.0.min(to.0),
            left: from.1.min(to.1),
            bottom: from.0.max(to.0),
            right: from.1.max(to.1),
        }
    }

    /// Whole rows.
    pub fn rows(first: u16, last: u16) -> Region {
        Region::new((first, 1), (last, u16::MAX))
    }

    /// One cell.
    pub fn at(row: u16, column: u16) -> Region {
        Region::new((row, column), (row, column))
    }

    pub(super) fn contains(self, (row, column): (u16, u16)) -> bool {
        (self.top..=self.bottom).contains(&row) && (self.left..=self.right).contains(&column)
    }

    pub(super) fn first_column(self) -> u16 {
        self.left.max(1)
    }

    /// Counted from 0, on a screen of so many rows.
    pub(super) fn row_indices(self, rows: u16) -> Range<u16> {
        self.top.saturating_sub(1)..self.bottom.min(rows)
    }

    /// The part of a row that is inside.
    pub(super) fn cut<T>(self, row: &[T]) -> &[T] {
        let end = usize::from(self.right).min(row.len());
        row.get(usize::from(self.left.saturating_sub(1))..end).unwrap_or_default()
    }
}

/// As in "in row 5" and "at 5,20".
impl fmt::Display for Region {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Region { top, left, bottom, right } = *self;
        match (left, right) {
            _ if *self == Region::ALL => write!(f, "on the screen"),
            (1, u16::MAX) if top == bottom => write!(f, "in row {top}"),
            (1, u16::MAX) => write!(f, "in rows {top}-{bottom}"),
            _ if (top, left) == (bottom, right) => write!(f, "at {top},{left}"),
            _ => write!(f, "in {top},{left}-{bottom},{right}"),
        }
    }
}
