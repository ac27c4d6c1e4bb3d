//! Finds rows that have moved, and moves them on the terminal.

use super::line::Line;
use super::pen::{Pen, Style};
use crate::Position;
use crate::definition::Action;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Scroll {
    top: u16,
    bottom: u16,
    /// How many rows the text moves up; down if negative.
    up: i16,
}

impl Scroll {
    /// The scroll that brings most characters to their places.
    fn find(old: &[Line], new: &[Line]) -> Option<Scroll> {
        let [old_marks, new_marks] = [old, new].map(|all| Vec::from_iter(all.iter().map(mark)));
        let rows = new.len() as i16;
        let (mut best, mut most) = (None, 0);
        for up in (1..rows).flat_map(|distance| [distance, -distance]) {
            let (mut first, mut gain) = (None, 0);
            for row in (-up).max(0)..rows.min(rows - up) {
                let (to, from) = (row as usize, (row + up) as usize);
                if new_marks[to] != old_marks[from] {
                    (first, gain) = (None, 0);
                    continue;
                }
                if new_marks[to] == old_marks[to] {
                    continue;
                }
                let first = *first.get_or_insert(row);
                gain += usize::from(new[to].length);
                if gain > most {
                    let (top, bottom) = (first + up.min(0), row + up.max(0));
                    (best, most) =
                        (Some(Scroll { top: top as u16, bottom: bottom as u16, up }), gain);
                }
            }
        }
        best
    }

    /// What `lines` become.
    pub fn apply(self, lines: &[Line]) -> Vec<Line> {
        let mut lines = lines.to_vec();
        let region = &mut lines[self.top.into()..=self.bottom.into()];
        let count = usize::from(self.up.unsigned_abs());
        let kept = region.len() - count;
        if self.up > 0 {
            region[..count].fill(Line::default());
            region.rotate_left(count);
        } else {
            region[kept..].fill(Line::default());
            region.rotate_right(count);
        }
        lines
    }
}

/// A hash. Two lines with the same one only suggest a scroll, so a collision does no harm.
fn mark(line: &Line) -> u64 {
    line.cells().iter().fold(line.size as u64, |hash, cell| {
        (hash ^ u64::from(cell.digest())).wrapping_mul(0x100_0000_01B3)
    })
}

impl Pen<'_> {
    /// The scrolls that are worth costing: the best one, in each region that it could use.
    pub fn possible_scrolls(&self, old: &[Line], new: &[Line]) -> Vec<Scroll> {
        let Some(found) = Scroll::find(old, new) else { return Vec::new() };
        let regions = if self.can(Action::Region) {
            [self.state.region, Some((found.top, found.bottom))]
        } else {
            [None, self.canvas.geometry.fills_terminal.then_some((0, new.len() as u16 - 1))]
        };
        let mut scrolls: Vec<_> = (regions.into_iter().flatten())
            .filter(|(top, bottom)| *top <= found.top && found.bottom <= *bottom)
            // Not every terminal moves a line's size with its text.
            .filter(|(top, bottom)| !(*top..=*bottom).any(|row| old[usize::from(row)].is_double()))
            .map(|(top, bottom)| Scroll { top, bottom, ..found })
            .collect();
        scrolls.dedup();
        scrolls
    }

    pub fn scroll(&mut self, Scroll { top, bottom, up }: Scroll) -> Option<()> {
        if self.can(Action::Region) && self.state.region != Some((top, bottom)) {
            self.send_with(Action::Region, [top, bottom]);
            (self.state.region, self.state.row, self.state.column) =
                (Some((top, bottom)), None, None);
        }
        let (row, action) =
            if up > 0 { (bottom, Action::ScrollUp) } else { (top, Action::ScrollDown) };
        self.go(Position::new(row, 0), None, Style::PLAIN);
        self.repeat(action, up.unsigned_abs())?;
        // In some emulators a saved cursor follows its row towards the history.
        self.state.is_restorable &= top > 0;
        // The margins stay for the next scroll, unless wrapping at one could scroll by accident.
        if self.canvas.device.definition.wraps() {
            self.drop_region();
        }
        Some(())
    }

    pub fn drop_region(&mut self) {
        let last_row = self.canvas.geometry.terminal_rows - 1;
        if self
            .send(Action::RegionOff)
            .or_else(|| self.send_with(Action::Region, [0, last_row]))
            .is_some()
        {
            (self.state.region, self.state.row, self.state.column) = (None, None, None);
        }
    }
}
