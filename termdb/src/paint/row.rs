//! The cheapest way to turn one row into another.

use std::ops::Range;

use super::line::{self, Line};
use super::pen::{Pen, Style};
use crate::definition::Action;
use crate::{Cell, Position};

/// Fewer stale characters than this are always cheaper to overwrite than to erase.
const WORTH_ERASING: usize = 3;
/// How many places on a row are tried for erasing to its end.
const ERASURES_TRIED: usize = 3;

#[derive(Clone, Copy)]
enum Erasure {
    None,
    /// From this column to the end.
    Right(u16),
    /// From the start to this column.
    Left(u16),
    /// From the first column up to the second.
    Between(u16, u16),
}

#[derive(Clone, Copy)]
struct Change<'a> {
    row: u16,
    old: &'a Line,
    new: &'a Line,
}

/// A run of columns that are to be blank, from the first that is not blank yet to the last.
struct Stale {
    columns: Range<u16>,
    count: usize,
}

impl Pen<'_> {
    pub fn update_row(&mut self, row: u16, old: &Line, new: &Line) {
        if old == new {
            return;
        }
        if old.size != new.size {
            self.go(Position::new(row, 0), None, Style::PLAIN);
            if old.length > 0 {
                self.send(Action::EraseRight);
            }
            self.send(line::size_action(new.size));
            return self.overwrite(Change { row, old: &Line::default(), new }, 0..new.length);
        }
        let change = Change { row, old, new };
        let erasures = change.erasures(self.state.column);
        if erasures.is_empty() {
            return self.overwrite(change, 0..change.end());
        }
        let ways = [Erasure::None].into_iter().chain(erasures);
        self.cheapest(ways, |pen, erasure| pen.erase_and_write(change, erasure));
    }

    fn erase_and_write(&mut self, change: Change, erasure: Erasure) -> Option<()> {
        let Change { row, new, .. } = change;
        match erasure {
            Erasure::None => self.overwrite(change, 0..change.end()),
            Erasure::Right(column) => {
                self.can(Action::EraseRight).then(|| self.overwrite(change, 0..column))?;
                self.go(Position::new(row, column), Some(new), Style::PLAIN);
                self.send(Action::EraseRight)?;
                self.overwrite(Change { old: &Line::default(), ..change }, column..new.length);
            }
            Erasure::Left(column) => {
                self.go(Position::new(row, column), None, Style::PLAIN);
                self.send(Action::EraseLeft)?;
                self.overwrite(change, column + 1..change.end());
            }
            Erasure::Between(start, end) => {
                self.can(Action::EraseCharacters).then_some(())?;
                self.go(Position::new(row, start), Some(new), Style::PLAIN);
                self.send_with(Action::EraseCharacters, [end - start, 0]);
                self.overwrite(Change { old: &Line::default(), ..change }, start..end);
                self.overwrite(change, end..change.end());
            }
        }
        Some(())
    }

    /// Makes `columns` right, from left to right.
    fn overwrite(&mut self, change: Change, columns: Range<u16>) {
        let mut column = columns.start;
        while let Some(next) = change.next_difference(column..columns.end) {
            if change.new.at(next) != Cell::BLANK {
                self.write(change, next..next + 1);
                column = next + 1;
                if self.state.column == Some(column) {
                    let text = change.new_text(column..columns.end);
                    column += self.print_plainly(text, change.new.size);
                }
                continue;
            }
            let stale = change.stale(next..columns.end);
            column = stale.columns.end;
            if stale.count <= WORTH_ERASING || !self.can(Action::EraseCharacters) {
                self.write(change, next..column);
                continue;
            }
            // Erasing leaves the cursor behind, so the move to what follows is part of its cost.
            let following = change.next_difference(column..columns.end);
            self.cheapest([false, true], |pen, erase| {
                if erase {
                    pen.go(Position::new(change.row, next), Some(change.new), Style::PLAIN);
                    pen.send_with(Action::EraseCharacters, [column - next, 0])?;
                } else {
                    pen.write(change, next..column);
                }
                following.into_iter().for_each(|column| pen.prepare(change, column));
                Some(())
            });
        }
    }

    fn write(&mut self, change: Change, columns: Range<u16>) {
        for column in columns.filter(|column| change.differs(*column)) {
            self.prepare(change, column);
            self.print(change.new.at(column), change.new.size);
        }
    }

    fn prepare(&mut self, change: Change, column: u16) {
        let style = self.style_of(change.new.at(column));
        self.go(Position::new(change.row, column), Some(change.new), style);
    }
}

impl Change<'_> {
    fn end(&self) -> u16 {
        self.old.length.max(self.new.length)
    }

    /// The right half of a wide character is written with its left.
    fn differs(&self, column: u16) -> bool {
        let cell = self.new.at(column);
        cell != self.old.at(column) && !cell.is_right_half()
    }

    fn next_difference(&self, columns: Range<u16>) -> Option<u16> {
        let start = columns.start;
        let found = self.pairs(columns).position(|(old, new)| new != old && !new.is_right_half());
        found.map(|offset| start + offset as u16)
    }

    /// The cells from the start of `columns`, for as long as they are new and not blank.
    fn new_text(&self, columns: Range<u16>) -> impl Iterator<Item = Cell> {
        let pairs = self.pairs(columns);
        pairs.take_while(|(old, new)| new != old && *new != Cell::BLANK).map(|(_, new)| new)
    }

    fn pairs(&self, columns: Range<u16>) -> impl Iterator<Item = (Cell, Cell)> {
        let (old, new) = (self.old.cells(), self.new.cells());
        let at = |cells: &[Cell], column| cells.get(column).copied().unwrap_or(Cell::BLANK);
        (columns.start.into()..columns.end.into())
            .map(move |column: usize| (at(old, column), at(new, column)))
    }

    /// The stale run at the start of `columns`, which is empty if something is to be shown there.
    fn stale(&self, columns: Range<u16>) -> Stale {
        let start = columns.start;
        let blanks = (start..).zip(self.pairs(columns)).take_while(|(_, it)| it.1 == Cell::BLANK);
        let (count, end) = (blanks.filter(|(_, (old, _))| *old != Cell::BLANK))
            .fold((0, start), |(count, _), (column, _)| (count + 1, column + 1));
        Stale { columns: start..end, count }
    }

    /// The stale runs that are long enough to erase, or that are past the end of the new text.
    fn stale_runs(&self) -> Vec<Stale> {
        let mut runs = Vec::new();
        let mut column = 0;
        let is_stale = |(old, new)| new == Cell::BLANK && old != new;
        while let Some(offset) = self.pairs(column..self.old.length).position(is_stale) {
            let stale = self.stale(column + offset as u16..self.old.length);
            column = stale.columns.end;
            if stale.count >= WORTH_ERASING || stale.columns.start >= self.new.length {
                runs.push(stale);
            }
        }
        runs
    }

    /// Where the blanks to the left of `column` begin.
    fn blanks_before(&self, column: u16) -> u16 {
        (0..column).rfind(|column| self.new.at(*column) != Cell::BLANK).map_or(0, |text| text + 1)
    }

    /// The erasures that might pay: those at the row's two ends, across all its stale runs, and
    /// at the longest of them. `cursor` is the cursor's column.
    fn erasures(&self, cursor: Option<u16>) -> Vec<Erasure> {
        let mut runs = self.stale_runs();
        let (Some(leading), Some(last)) = (runs.first(), runs.last()) else { return Vec::new() };
        let mut erasures = Vec::new();
        if self.blanks_before(leading.columns.start) == 0 {
            erasures.push(Erasure::Left(leading.columns.end - 1));
        }
        let end = last.columns.end;
        let first = self.next_difference(0..end).unwrap_or(0);
        erasures.push(Erasure::Between(first, end));
        // An erasure can start anywhere among blanks, so the cursor may keep its column.
        if let Some(column) = cursor.filter(|at| (self.blanks_before(first)..first).contains(at)) {
            erasures.extend([Erasure::Right(column), Erasure::Between(column, end)]);
        }
        runs.sort_by_key(|run| (run.columns.start >= self.new.length, run.count));
        for run in runs.iter().rev().take(ERASURES_TRIED) {
            // The cursor may be nearer to where the blanks begin than to the first stale cell.
            let (start, blanks) = (run.columns.start, self.blanks_before(run.columns.start));
            erasures.push(Erasure::Right(start));
            erasures.extend((blanks < start).then_some(Erasure::Right(blanks)));
        }
        erasures
    }
}
