//! What a terminal should show. Everything that runs for a user draws here.

use std::ops::Range;
use std::sync::Arc;

use crate::cell::Rendition;
use crate::{Cell, Colour, Video, text};

/// A place on the screen, counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub row: u16,
    pub column: u16,
}

impl Position {
    pub const fn new(row: u16, column: u16) -> Position {
        Position { row, column }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub rows: u16,
    pub columns: u16,
}

impl Size {
    pub const STANDARD: Size = Size { rows: 24, columns: 80 };
    pub const LARGEST: Size = Size { rows: 255, columns: 511 };
    /// The width of a DEC terminal in its wide mode.
    pub const WIDE_COLUMNS: u16 = 132;

    /// The size that a peer reported, within our limits; `None` if it said 0, for "unknown".
    pub fn reported(rows: u32, columns: u32) -> Option<Size> {
        let clamp = |n: u32, most: u16| u16::try_from(n).map_or(most, |n| n.min(most));
        (rows > 0 && columns > 0).then(|| Size {
            rows: clamp(rows, Size::LARGEST.rows),
            columns: clamp(columns, Size::LARGEST.columns),
        })
    }

    pub(crate) fn clamped(self) -> Size {
        Size {
            rows: self.rows.clamp(1, Size::LARGEST.rows),
            columns: self.columns.clamp(1, Size::LARGEST.columns),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum LineSize {
    #[default]
    Single,
    DoubleWidth,
    DoubleTop,
    DoubleBottom,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Row {
    size: LineSize,
    cells: Arc<[Cell]>,
}

/// Rows are shared between clones until one is written, so a clone is cheap to make and to keep.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Screen {
    columns: u16,
    rows: Vec<Row>,
    pub cursor: Position,
    pub cursor_visible: bool,
    /// The keyboard's lights, L1 to L4.
    pub lights: [bool; 4],
    pub application_keypad: bool,
    /// Dark on light if `Some(true)`; `None` leaves the terminal as its user set it.
    pub light_background: Option<bool>,
}

impl Screen {
    pub fn new(size: Size) -> Screen {
        let Size { rows, columns } = size.clamped();
        let blank = (LineSize::Single, vec![Cell::BLANK; columns.into()].into());
        Screen::of_rows(columns, std::iter::repeat_n(blank, rows.into()))
    }

    /// Each row must hold `columns` cells.
    pub(crate) fn of_rows(
        columns: u16,
        rows: impl Iterator<Item = (LineSize, Arc<[Cell]>)>,
    ) -> Screen {
        Screen {
            columns,
            rows: rows.map(|(size, cells)| Row { size, cells }).collect(),
            cursor: Position::default(),
            cursor_visible: true,
            lights: [false; 4],
            application_keypad: false,
            light_background: None,
        }
    }

    pub fn size(&self) -> Size {
        Size { rows: self.rows.len() as u16, columns: self.columns }
    }

    /// Blanks the screen at a new size and homes the cursor. Lights and modes stay.
    pub fn clear_to(&mut self, size: Size) {
        Screen { columns: self.columns, rows: self.rows, cursor: self.cursor, .. } =
            Screen::new(size);
    }

    /// Blanks these rows and makes them single size.
    pub fn clear_rows(&mut self, rows: Range<u16>) {
        let blank =
            Row { size: LineSize::Single, cells: vec![Cell::BLANK; self.columns.into()].into() };
        for row in self.rows.iter_mut().take(rows.end.into()).skip(rows.start.into()) {
            *row = blank.clone();
        }
    }

    /// The cells that `row` shows: half of them on a double-size line, none off the screen.
    pub fn cells(&self, row: u16) -> &[Cell] {
        self.rows.get(usize::from(row)).map_or(&[], |row| &row.cells[..row.shown()])
    }

    /// All of `row`'s cells, as clones of this screen share them.
    pub(crate) fn shared_cells(&self, row: u16) -> &Arc<[Cell]> {
        &self.rows[usize::from(row)].cells
    }

    pub fn line_size(&self, row: u16) -> LineSize {
        self.rows.get(usize::from(row)).map_or(LineSize::Single, |row| row.size)
    }

    /// As on a VT100, doubling a line loses what was in its right half.
    pub fn set_line_size(&mut self, row: u16, size: LineSize) {
        let Some(row) = self.rows.get_mut(usize::from(row)).filter(|row| row.size != size) else {
            return;
        };
        row.size = size;
        for column in row.shown()..row.cells.len() {
            row.set(column, &[Cell::BLANK]);
        }
    }

    /// Makes row `to` the same as row `from` of `other`, sharing it if the widths agree.
    pub fn copy_row(&mut self, to: u16, other: &Screen, from: u16) {
        let Some(source) = other.rows.get(usize::from(from)) else { return };
        if other.columns == self.columns {
            if let Some(row) = self.rows.get_mut(usize::from(to)) {
                *row = source.clone();
            }
            return;
        }
        self.clear_rows(to..to.saturating_add(1));
        self.set_line_size(to, source.size);
        for (column, cell) in (0..).zip(other.cells(from)) {
            if let Some(c) = cell.character() {
                self.put_in(Position::new(to, column), c, cell.rendition());
            }
        }
    }

    /// Writes `text` from `at`, cut at the margin, and gives the column after it.
    pub fn write(&mut self, at: Position, text: &str, video: Video) -> u16 {
        text.chars().fold(at.column, |column, c| self.put(Position::new(at.row, column), c, video))
    }

    /// Writes one character and gives the column after it. A control becomes U+FFFD, so that no
    /// text can reach a terminal as a command.
    pub fn put(&mut self, at: Position, c: char, video: Video) -> u16 {
        self.put_in(at, c, Rendition::of(video))
    }

    /// Gives the character at `at` these colours.
    pub fn set_colours(&mut self, at: Position, foreground: Colour, background: Colour) {
        if let Some(cell) = self.cells(at.row).get(usize::from(at.column))
            && let Some(c) = cell.character()
        {
            self.put_in(at, c, cell.rendition().with_colours([foreground, background]));
        }
    }

    fn put_in(&mut self, at: Position, c: char, rendition: Rendition) -> u16 {
        let c = if c.is_control() { char::REPLACEMENT_CHARACTER } else { c };
        let width = text::char_width(c);
        let column = usize::from(at.column);
        if let Some(row) = self.rows.get_mut(usize::from(at.row))
            && width > 0
            && column + width <= row.shown()
        {
            row.set(column, &[Cell::new(c, rendition), Cell::new('\0', rendition)][..width]);
        }
        at.column.saturating_add(width as u16)
    }

    /// The text of `row`, without trailing blanks.
    pub fn row_text(&self, row: u16) -> String {
        let mut text: String = self.cells(row).iter().filter_map(|cell| cell.character()).collect();
        text.truncate(text.trim_end_matches(' ').len());
        text
    }

    /// Every row's text, each ended by a line feed.
    pub fn text(&self) -> String {
        (0..self.size().rows).map(|row| self.row_text(row) + "\n").collect()
    }
}

impl Row {
    fn shown(&self) -> usize {
        if self.size == LineSize::Single { self.cells.len() } else { self.cells.len() / 2 }
    }

    /// Stores one character's cells, blanking the other half of any wide one that they cut.
    fn set(&mut self, column: usize, new: &[Cell]) {
        let end = column + new.len();
        if self.cells[column..end] == *new {
            return;
        }
        let cells = Arc::make_mut(&mut self.cells);
        if cells[column].character().is_none() {
            cells[column - 1] = cells[column - 1].showing(' ');
        }
        if let Some(next) = cells.get_mut(end).filter(|next| next.character().is_none()) {
            *next = next.showing(' ');
        }
        cells[column..end].copy_from_slice(new);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(writes: &[(u16, &str)]) -> Screen {
        let mut screen = Screen::new(Size { rows: 1, columns: 8 });
        for (column, text) in writes {
            screen.write(Position::new(0, *column), text, Video::PLAIN);
        }
        screen
    }

    #[test]
    fn half_a_wide_character_is_never_left_behind() {
        assert_eq!(written(&[(0, "日本語"), (1, "ab")]).row_text(0), " ab 語");
        assert_eq!(written(&[(6, "a日")]).row_text(0), "      a");
    }

    #[test]
    fn controls_become_a_substitute() {
        assert_eq!(written(&[(0, "\x1b[\u{9b}\0")]).row_text(0), "\u{FFFD}[\u{FFFD}\u{FFFD}");
    }

    #[test]
    fn doubling_a_line_loses_its_right_half() {
        let mut screen = written(&[(0, "abc日def")]);
        screen.set_line_size(0, LineSize::DoubleWidth);
        screen.set_line_size(0, LineSize::Single);
        assert_eq!(screen.row_text(0), "abc");
    }
}
