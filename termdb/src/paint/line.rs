//! A row of a screen, reduced to what one terminal can show.

use std::sync::Arc;

use crate::cells::Cells;
use crate::definition::Action;
use crate::device::Device;
use crate::{Cell, LineSize, Position, Screen, substitute};

/// Cells past `length` are blank.
#[derive(Clone, Debug, Default)]
pub(super) struct Line {
    pub size: LineSize,
    cells: Cells,
    /// The columns up to the last that is not blank.
    pub length: u16,
}

impl PartialEq for Line {
    fn eq(&self, other: &Line) -> bool {
        (self.size, self.length) == (other.size, other.length)
            && self.cells.starts_like(&other.cells, self.length.into())
    }
}

impl Line {
    /// Row `row` of `screen`, cut to `columns`. It shares the screen's cells if it can.
    pub fn render(device: &Device, screen: &Screen, row: u16, columns: u16) -> Line {
        let (mut size, mut cells) = (screen.line_size(row), screen.shared_cells(row).clone());
        let mut count = screen.cells(row).len();
        if !can_show(device, size) {
            let spaced =
                space_out(if is_lower_half(screen, row) { &[] } else { screen.cells(row) });
            (size, count, cells) =
                (LineSize::Single, spaced.len(), Arc::<[_]>::from(spaced).into());
        }
        let mut end = count.min(width(size, columns).into());
        if cells.first(count).get(end).is_some_and(|cut| cut.is_right_half()) {
            end -= 1;
        }
        let mut length = cells.used(end);
        if !cells.first(length).iter().all(|cell| device.shows(*cell)) {
            cells = degrade(device, cells.first(length)).into();
            length = cells.used(length);
        }
        Line { size, cells, length: length as u16 }
    }

    pub fn cells(&self) -> &[Cell] {
        self.cells.first(self.length.into())
    }

    pub fn at(&self, column: u16) -> Cell {
        self.cells().get(usize::from(column)).copied().unwrap_or(Cell::BLANK)
    }

    pub fn is_double(&self) -> bool {
        self.size != LineSize::Single
    }

    pub fn is_blank(&self) -> bool {
        self.length == 0 && !self.is_double()
    }
}

/// The characters that fit on a line of this size.
pub(super) fn width(size: LineSize, columns: u16) -> u16 {
    if size == LineSize::Single { columns } else { (columns / 2).max(1) }
}

pub(super) fn size_action(size: LineSize) -> Action {
    match size {
        LineSize::Single => Action::SingleWidth,
        LineSize::DoubleWidth => Action::DoubleWidth,
        LineSize::DoubleTop => Action::DoubleTop,
        LineSize::DoubleBottom => Action::DoubleBottom,
    }
}

/// Where the screen's cursor is once lines that the terminal cannot double are spaced out.
pub(super) fn cursor(device: &Device, screen: &Screen) -> Position {
    let Position { row, column } = screen.cursor;
    if can_show(device, screen.line_size(row)) {
        return screen.cursor;
    }
    Position::new(row - u16::from(is_lower_half(screen, row)), column.saturating_mul(2))
}

fn can_show(device: &Device, size: LineSize) -> bool {
    let can = |size| device.definition.can(size_action(size));
    size == LineSize::Single || can(size) && can(LineSize::Single)
}

fn is_lower_half(screen: &Screen, row: u16) -> bool {
    screen.line_size(row) == LineSize::DoubleBottom
        && row.checked_sub(1).is_some_and(|above| screen.line_size(above) == LineSize::DoubleTop)
}

/// Gives each character twice its columns, keeping rules and attributes unbroken.
fn space_out(cells: &[Cell]) -> Vec<Cell> {
    let mut spaced = Vec::with_capacity(cells.len() * 2);
    for (at, cell) in cells.iter().enumerate() {
        let filler = |c| cell.showing(c);
        spaced.extend(match (cell.character(), cells.get(at + 1)) {
            (None, _) => [filler(' '); 2],
            (_, Some(right_half)) if right_half.character().is_none() => [*cell, *right_half],
            (Some('─' | '┌' | '└' | '├' | '┬' | '┴' | '┼'), _) => {
                [*cell, filler('─')]
            }
            _ => [*cell, filler(' ')],
        });
    }
    spaced
}

/// Drops or replaces the attributes, colours and characters that the terminal lacks.
fn degrade(device: &Device, cells: &[Cell]) -> Arc<[Cell]> {
    let (mut cells, mut replaced) = (cells.to_vec(), false);
    for run in cells.chunk_by_mut(|left, right| left == right) {
        let cell = run[0];
        let shown = match cell.character() {
            Some(c) => {
                let nearest = substitute::nearest(c, |c| device.glyph(c).is_some());
                replaced = nearest != c;
                nearest
            }
            None if replaced => ' ',
            None => '\0',
        };
        run.fill(Cell::new(shown, device.nearest_rendition(cell.rendition())));
    }
    cells.into()
}
