//! The cheapest way to turn all the rows into others: scroll, erase, or only overwrite.

use super::line::Line;
use super::pen::{Pen, Style};
use super::scroll::Scroll;
use crate::Position;
use crate::definition::Action;

/// The most regions that are scrolled in one paint.
const SCROLLS: usize = 3;

#[derive(Clone, Copy)]
enum Opening {
    None,
    Scroll(Scroll),
    EraseFrom(u16),
    Clear,
}

impl Pen<'_> {
    /// The terminal shows `new`, but for the `replaced` rows.
    pub fn update(&mut self, replaced: Vec<(u16, Line)>, new: &[Line]) {
        match &replaced[..] {
            [] => {}
            [(row, old)] => self.update_row(*row, old, &new[usize::from(*row)]),
            _ => {
                let mut old = new.to_vec();
                replaced.into_iter().for_each(|(row, line)| old[usize::from(row)] = line);
                self.canvas.moves.remember();
                self.update_with_scrolls(&old, new, SCROLLS);
            }
        }
    }

    pub fn clear(&mut self) {
        self.set_style(Style::PLAIN);
        self.send(Action::Clear);
        (self.state.row, self.state.column) = (Some(0), Some(0));
        self.state.is_restorable = false;
    }

    /// Brings the rows up to date. Those missing from `old` are blank.
    pub fn update_rows(&mut self, old: &[Line], new: &[Line]) {
        let blank = Line::default();
        for (row, line) in new.iter().enumerate() {
            if self.cost > self.limit {
                return;
            }
            self.update_row(row as u16, old.get(row).unwrap_or(&blank), line);
        }
    }

    fn update_with_scrolls(&mut self, old: &[Line], new: &[Line], scrolls: usize) {
        let mut changed = (0..new.len()).filter(|row| old[*row] != new[*row]);
        let (Some(first), Some(_)) = (changed.next(), changed.next()) else {
            return self.update_rows(old, new);
        };
        let mut openings = vec![Opening::None];
        if scrolls > 0 {
            openings.extend(self.possible_scrolls(old, new).into_iter().map(Opening::Scroll));
        }
        if scrolls == SCROLLS {
            let blank_from = new.iter().rposition(|line| !line.is_blank()).map_or(0, |row| row + 1);
            let stale = (blank_from..old.len()).find(|row| !old[*row].is_blank());
            // Terminals differ on whether a partial erase makes lines single again.
            let rows = [Some(first), stale.filter(|row| *row != first)].into_iter().flatten();
            let rows = rows.filter(|row| !old[*row..].iter().any(Line::is_double));
            openings.extend(rows.map(|row| Opening::EraseFrom(row as u16)));
            openings.push(Opening::Clear);
        }
        self.cheapest(openings, |pen, opening| {
            match opening {
                Opening::None => pen.update_rows(old, new),
                Opening::Scroll(scroll) => {
                    pen.scroll(scroll)?;
                    pen.update_with_scrolls(&scroll.apply(old), new, scrolls - 1);
                }
                Opening::EraseFrom(row) => pen.erase_from(row, old, new)?,
                Opening::Clear => {
                    pen.clear();
                    pen.update_rows(&[], new);
                }
            }
            Some(())
        });
    }

    fn erase_from(&mut self, row: u16, old: &[Line], new: &[Line]) -> Option<()> {
        let above = &new[..row.into()];
        self.can(Action::EraseBelow).then(|| self.update_rows(old, above))?;
        self.go(Position::new(row, 0), None, Style::PLAIN);
        self.send(Action::EraseBelow)?;
        self.update_rows(above, new);
        Some(())
    }
}
