//! A rectangle of the form.

use goldkey_termdb::Position;

/// Both corners are inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    pub first: Position,
    pub last: Position,
}

impl Area {
    pub fn between(a: Position, b: Position) -> Area {
        let first = Position::new(a.row.min(b.row), a.column.min(b.column));
        Area { first, last: Position::new(a.row.max(b.row), a.column.max(b.column)) }
    }

    /// `width` columns from `first`, and at least one.
    pub fn along(first: Position, width: u16) -> Area {
        Area { first, last: Position::new(first.row, first.column + width.max(1) - 1) }
    }

    pub fn contains(self, at: Position) -> bool {
        (self.first.row..=self.last.row).contains(&at.row)
            && (self.first.column..=self.last.column).contains(&at.column)
    }

    pub fn meets(self, other: Area) -> bool {
        self.first.row <= other.last.row
            && other.first.row <= self.last.row
            && self.first.column <= other.last.column
            && other.first.column <= self.last.column
    }

    pub fn cells(self) -> impl Iterator<Item = Position> + Clone {
        let Area { first, last } = self;
        (first.row..=last.row)
            .flat_map(move |row| (first.column..=last.column).map(move |it| Position::new(row, it)))
    }

    pub fn outline(self) -> impl Iterator<Item = Position> + Clone {
        let Area { first, last } = self;
        self.cells().filter(move |at| {
            [first.row, last.row].contains(&at.row)
                || [first.column, last.column].contains(&at.column)
        })
    }
}
