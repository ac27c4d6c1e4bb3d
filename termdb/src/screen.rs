//! What a terminal should show. Everything that runs for a user draws here.

use std::ops::Range;
use std::sync::Arc;

use crate::cell::Rendition;
use crate::cells::Cells;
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

#[derive(Clone, Debug, Default)]
struct Row {
    size: LineSize,
    cells: Cells,
}

/// Rows are shared between clones until one is written, so a clone is cheap to make and to keep.
#[derive(Clone, Debug)]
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
        Screen::with(columns, vec![Row::default(); rows.into()])
    }

    /// Each row must hold `columns` cells.
    pub(crate) fn of_rows(
        columns: u16,
        rows: impl Iterator<Item = (LineSize, Arc<[Cell]>)>,
    ) -> Screen {
        Screen::with(columns, rows.map(|(size, cells)| Row { size, cells: cells.into() }).collect())
    }

    fn with(columns: u16, rows: Vec<Row>) -> Screen {
        Screen {
            columns,
            rows,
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
        for row in self.rows.iter_mut().take(rows.end.into()).skip(rows.start.into()) {
            *row = Row::default();
        }
    }

    /// The cells that `row` shows: half of them on a double-size line, none off the screen.
    pub fn cells(&self, row: u16) -> &[Cell] {
        self.rows.get(usize::from(row)).map_or(&[], |row| row.cells.first(row.shown(self.columns)))
    }

    pub fn is_blank(&self, row: u16) -> bool {
        self.rows.get(usize::from(row)).is_none_or(|row| row.cells.used(self.columns.into()) == 0)
    }

    /// All of `row`'s cells, as clones of this screen share them.
    pub(crate) fn shared_cells(&self, row: u16) -> &Cells {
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
        let (shown, width) = (row.shown(self.columns), self.columns.into());
        row.cells.set(width, shown, std::iter::repeat_n(Cell::BLANK, width - shown));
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
        if !text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            let put = |column, c| self.put(Position::new(at.row, column), c, video);
            return text.chars().fold(at.column, put);
        }
        let column = usize::from(at.column);
        if let Some(row) = self.rows.get_mut(usize::from(at.row))
            && let Some(room) = row.shown(self.columns).checked_sub(column)
        {
            let fitting = text.as_bytes()[..room.min(text.len())].iter();
            let cells = fitting.map(|byte| Cell::new(char::from(*byte), Rendition::of(video)));
            row.cells.set(self.columns.into(), column, cells);
        }
        u16::try_from(column + text.len()).unwrap_or(u16::MAX)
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
            && column + width <= row.shown(self.columns)
        {
            let halves = [Cell::new(c, rendition), Cell::new('\0', rendition)];
            row.cells.set(self.columns.into(), column, halves[..width].iter().copied());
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

impl PartialEq for Screen {
    fn eq(&self, other: &Screen) -> bool {
        let modes = |screen: &Screen| {
            let Screen { cursor, cursor_visible, lights, application_keypad, .. } = *screen;
            (cursor, cursor_visible, lights, application_keypad, screen.light_background)
        };
        let is_same = |(ours, theirs): (&Row, &Row)| {
            ours.size == theirs.size && ours.cells.starts_like(&theirs.cells, self.columns.into())
        };
        (self.size(), modes(self)) == (other.size(), modes(other))
            && self.rows.iter().zip(&other.rows).all(is_same)
    }
}

impl Eq for Screen {}

impl Row {
    fn shown(&self, columns: u16) -> usize {
        usize::from(if self.size == LineSize::Single { columns } else { columns / 2 })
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
