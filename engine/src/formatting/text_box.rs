//! How a text lies in an object's rows.

use std::ops::Range;

use goldkey_termdb::text;
use unicode_normalization::UnicodeNormalization;

use super::Wrap;
use super::definition::Object;
use crate::form::TAIL;

/// FDC$NEW_LINE_CHARACTER. A line feed does as well.
pub const NEW_LINE: char = '\x1f';

fn is_new_line(c: char) -> bool {
    c == NEW_LINE || c == '\n'
}

pub fn is_printable(text: &str) -> bool {
    !text.contains(|c: char| c.is_control() && !is_new_line(c))
}

/// A program's text as it is kept: composed, as a source's is, since an accent has no cell of its
/// own, and without trailing blanks.
pub fn composed(text: &str) -> String {
    text.trim_end_matches(' ').nfc().collect()
}

/// Never longer than `text`, so it still fits.
pub fn upper_case(text: &str) -> String {
    text.chars().map(crate::form::upper).collect()
}

/// One character for each column of `text`, with blanks up to `length`.
pub fn cells(text: &str, length: usize) -> Vec<char> {
    let columns = |c| [c, TAIL].into_iter().take(text::char_width(c));
    let mut cells: Vec<_> = text.chars().flat_map(columns).collect();
    cells.resize(cells.len().max(length), ' ');
    cells
}

/// A text as one object shows it. A line scrolls by columns, and a box by rows.
pub struct Flow {
    pub cells: Vec<char>,
    /// A box's rows, or each column of a line.
    units: Vec<Range<usize>>,
    /// How many units show at once.
    pub window: usize,
    is_box: bool,
}

impl Flow {
    pub fn new(object: &Object, text: &str, length: usize) -> Flow {
        let (cells, is_box) = (cells(text, length), object.kind.is_text_box());
        let (units, window) = match is_box {
            true => (rows(&cells, object.width.into(), object.wrap), object.height),
            false => ((0..cells.len()).map(|at| at..at + 1).collect(), object.width),
        };
        Flow { cells, units, window: window.into(), is_box }
    }

    pub fn last_scroll(&self) -> usize {
        self.units.len().saturating_sub(self.window)
    }

    /// The least scroll that shows the end of what is not blank.
    pub fn scroll_to_end(&self) -> usize {
        let last = self.cells.iter().rposition(|c| *c != ' ').unwrap_or(0);
        (self.unit_of(last) + 1).saturating_sub(self.window)
    }

    pub fn unit_of(&self, at: usize) -> usize {
        self.units.partition_point(|unit| unit.end <= at).min(self.units.len().saturating_sub(1))
    }

    pub fn unit(&self, number: usize) -> Option<Range<usize>> {
        self.units.get(number).cloned()
    }

    /// The scroll nearest to `scroll` that shows the cell `at`.
    pub fn reveal(&self, scroll: usize, at: usize) -> usize {
        let unit = self.unit_of(at);
        scroll.min(self.last_scroll()).clamp((unit + 1).saturating_sub(self.window), unit)
    }

    /// The cells of each row that shows. A row of a box may end in a blank that has no column.
    pub fn shown(&self, scroll: usize) -> Vec<Range<usize>> {
        let first = scroll.min(self.last_scroll());
        let shown = first..(first + self.window).min(self.units.len());
        if self.is_box { self.units[shown].to_vec() } else { Vec::from([shown]) }
    }

    /// The first cell of the character that covers `at`.
    pub fn start_of(&self, at: usize) -> usize {
        at - usize::from(self.cells.get(at) == Some(&TAIL))
    }
}

fn rows(cells: &[char], width: usize, wrap: Wrap) -> Vec<Range<usize>> {
    let (mut rows, mut start) = (Vec::new(), 0);
    while start < cells.len() {
        let rest = &cells[start..];
        let by_word = || match rest[width] {
            ' ' => Some(width + usize::from(rest[width - 1] != ' ')),
            _ => rest[..width].iter().rposition(|c| *c == ' ').map(|blank| blank + 1),
        };
        let length = match rest.iter().take(width + 1).position(|c| is_new_line(*c)) {
            Some(new_line) => new_line + 1,
            None if rest.len() <= width => rest.len(),
            None if wrap == Wrap::Words
                && let Some(length) = by_word() =>
            {
                length
            }
            None if rest[width] == TAIL && width > 1 => width - 1,
            None => width,
        };
        rows.push(start..start + length);
        start += length;
    }
    rows
}
