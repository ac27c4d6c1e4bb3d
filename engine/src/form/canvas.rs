//! A form's background while it is being drawn.

use std::ops::Range;

use goldkey_termdb::{LineSize, Position, Screen, Size, Video};

use super::syntax::Place;
use super::{Area, FORM_ROWS, fault};
use crate::source::{Diagnostic, Span};

pub const UP: usize = 1;
pub const DOWN: usize = 2;
pub const LEFT: usize = 4;
pub const RIGHT: usize = 8;

/// The line-drawing character for each set of arms.
pub const JOINTS: [char; 16] =
    ['─', '│', '│', '│', '─', '┘', '┐', '┤', '─', '└', '┌', '├', '─', '┴', '┬', '┼'];

pub struct Canvas {
    screen: Screen,
    /// The arms that DRAW has given each cell, so that lines which meet are joined.
    arms: Vec<u8>,
    pub extent: Option<Range<u16>>,
}

impl Canvas {
    pub fn new(columns: u16) -> Canvas {
        let arms = vec![0; usize::from(FORM_ROWS * columns)];
        Canvas { screen: Screen::new(Size { rows: FORM_ROWS, columns }), arms, extent: None }
    }

    pub fn line_size(&self, row: u16) -> LineSize {
        self.screen.line_size(row)
    }

    pub fn double(&mut self, row: u16, tall: bool, span: Span) -> Result<(), Diagnostic> {
        let sizes: &[_] = if tall {
            &[LineSize::DoubleTop, LineSize::DoubleBottom]
        } else {
            &[LineSize::DoubleWidth]
        };
        for (row, size) in (row..).zip(sizes) {
            if row == FORM_ROWS || self.line_size(row) != LineSize::Single {
                let text = format!("line {} is already taken", row + 1);
                return Err(fault(
                    "ILLWINDOW",
                    span,
                    text,
                    "a double-size line needs the next one too",
                ));
            }
            self.screen.set_line_size(row, *size);
            self.include(row);
        }
        Ok(())
    }

    /// Checks that `width` columns from `place` lie on the form, and counts their row as used.
    pub fn claim(&mut self, place: Place, width: usize, what: &str) -> Result<(), Diagnostic> {
        let Position { row, column } = place.at;
        let (end, room) = (usize::from(column) + width, self.screen.cells(row).len());
        let (text, mend) = if row >= FORM_ROWS {
            (format!("{what} is below line {FORM_ROWS}"), "line 24 is the message line; move it up")
        } else if self.line_size(row) == LineSize::DoubleBottom {
            (format!("{what} is on the lower half of a double-size line"), "move it up a line")
        } else if end > room {
            let text = format!("{what} ends in column {end}, but line {} has {room}", row + 1);
            (text, "move or shorten it")
        } else {
            self.include(row);
            return Ok(());
        };
        Err(fault("PASTMARGIN", place.span, text, mend))
    }

    pub fn include(&mut self, row: u16) {
        let old = self.extent.clone().unwrap_or(row..row);
        self.extent = Some(old.start.min(row)..old.end.max(row + 1));
    }

    pub fn write(&mut self, at: Position, text: &str, video: Video) {
        self.screen.write(at, text, video);
    }

    /// A line, or a box with these opposite corners.
    pub fn lines(&mut self, from: Position, to: Position, video: Video) {
        for (at, arms) in outline(from, to) {
            let cell = usize::from(at.row * self.screen.size().columns + at.column);
            if let Some(known) = self.arms.get_mut(cell) {
                *known |= arms as u8;
                self.screen.put(at, JOINTS[usize::from(*known)], video);
            }
        }
    }

    pub fn add_video(&mut self, from: Position, to: Position, video: Video) {
        for at in Area::between(from, to).cells() {
            if let Some(cell) = self.screen.cells(at.row).get(usize::from(at.column)).copied()
                && let Some(c) = cell.character()
            {
                self.screen.put(at, c, cell.video() | video);
            }
        }
    }

    /// Repeats the first line of each scrolled region, and the top of each double-size line.
    pub fn finish(mut self, regions: &[Range<u16>]) -> Screen {
        let drawn = self.screen.clone();
        for row in (0..FORM_ROWS).filter(|row| drawn.line_size(*row) == LineSize::DoubleTop) {
            self.screen.copy_row(row + 1, &drawn, row);
            self.screen.set_line_size(row + 1, LineSize::DoubleBottom);
        }
        for region in regions {
            region.clone().for_each(|row| self.screen.copy_row(row, &drawn, region.start));
        }
        self.screen
    }
}

/// Each cell of a line, or of a box with these opposite corners, and the arms that it has.
pub fn outline(from: Position, to: Position) -> impl Iterator<Item = (Position, usize)> {
    let area @ Area { first, last } = Area::between(from, to);
    area.cells().filter_map(move |at| {
        let on_level = at.row == first.row || at.row == last.row;
        let on_upright = at.column == first.column || at.column == last.column;
        let arms = [
            (UP, on_upright && at.row > first.row),
            (DOWN, on_upright && at.row < last.row),
            (LEFT, on_level && at.column > first.column),
            (RIGHT, on_level && at.column < last.column),
        ];
        let arms = arms.into_iter().filter(|(_, has)| *has).map(|(arm, _)| arm);
        (on_level || on_upright).then(|| (at, arms.sum()))
    })
}
