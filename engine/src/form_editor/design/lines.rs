//! What is done to whole lines: opening, deleting, doubling and scrolling them.

use std::ops::Range;
use std::sync::Arc;

use goldkey_termdb::{LineSize, Position};

use super::{Area, Changed, DRAWINGS, Design, insert, slot};
use crate::form::FORM_ROWS;
use crate::form_editor::source::Statement;
use crate::message::system::fed;

/// The rows of a form that are double width, and those that start a double-size line.
type Doubled = [Vec<u16>; 2];

impl Design {
    pub fn open_line(&mut self, row: u16) -> Changed {
        self.ensure_not_lower_half(row)?;
        let last = FORM_ROWS - 1;
        let is_special =
            self.is_repeated(last) || self.background.line_size(last) != LineSize::Single;
        if self.used(last).is_some() || is_special {
            return Err(fed::LOSES.with(FORM_ROWS));
        }
        self.move_rows(|old| Some(old + u16::from(old >= row)).filter(|new| *new < FORM_ROWS))
    }

    pub fn delete_line(&mut self, row: u16) -> Changed {
        self.ensure_not_lower_half(row)?;
        let count = if self.background.line_size(row) == LineSize::DoubleTop { 2 } else { 1 };
        if !self.is_repeated(row) {
            self.cut(Area::along(Position::new(row, 0), self.room(row)))?;
        }
        self.move_rows(|old| {
            if old < row { Some(old) } else { old.checked_sub(count).filter(|new| *new >= row) }
        })
    }

    fn ensure_not_lower_half(&self, row: u16) -> Changed {
        if self.background.line_size(row) == LineSize::DoubleBottom {
            self.ensure_own(row)
        } else {
            Ok(())
        }
    }

    fn move_rows(&mut self, to: impl Fn(u16) -> Option<u16>) -> Changed {
        let doubled = self.doubled().map(|rows| rows.into_iter().filter_map(&to).collect());
        self.set_doubled(doubled);
        self.change_regions(|region| {
            let mut rows = region.filter_map(&to);
            let first = rows.next()?;
            Some(first..rows.next_back().unwrap_or(first) + 1)
        });
        let old = self.background.clone();
        self.background.clear_rows(0..FORM_ROWS);
        for (row, new) in (0..FORM_ROWS).filter_map(|row| Some((row, to(row)?))) {
            self.background.copy_row(new, &old, row);
        }
        self.relocate_objects(|_, at| Some(Position::new(to(at.row).unwrap_or(at.row), at.column)));
        self.relocate(|_, at| Vec::from_iter(to(at.row).map(|row| Position::new(row, at.column))));
        self.settle()
    }

    fn doubled(&self) -> Doubled {
        let own = (0..FORM_ROWS).filter(|row| !self.is_repeated(*row));
        [LineSize::DoubleWidth, LineSize::DoubleTop]
            .map(|size| own.clone().filter(|row| self.background.line_size(*row) == size).collect())
    }

    fn set_doubled(&mut self, new: Doubled) {
        for ((key, mut rows), old) in ["DBLWID", "DBLSIZ"].into_iter().zip(new).zip(self.doubled())
        {
            rows.sort_unstable();
            let list = rows.iter().map(|row| (row + 1).to_string()).collect::<Vec<_>>().join(":");
            if rows != old {
                self.set_heading(key, (!rows.is_empty()).then_some(&list));
            }
        }
    }

    pub fn set_line_size(&mut self, row: u16, size: LineSize) -> Changed {
        self.ensure_own(row)?;
        if self.form.is_formatted && size != LineSize::Single {
            return Err(fed::NODOUBLE.into());
        }
        let mut doubled = self.doubled();
        for (rows, kind) in doubled.iter_mut().zip([LineSize::DoubleWidth, LineSize::DoubleTop]) {
            rows.retain(|other| *other != row);
            rows.extend((kind == size).then_some(row));
        }
        self.set_doubled(doubled);
        self.settle()
    }

    /// Makes `rows` a scrolled region, or ends the regions that they are in.
    pub fn toggle_region(&mut self, rows: Range<u16>) -> Changed {
        let meets = |region: &Range<u16>| region.start < rows.end && rows.start < region.end;
        if self.form.regions.iter().any(meets) {
            self.change_regions(|region| Some(region).filter(|region| !meets(region)));
        } else {
            let mut scroll = Statement::new("SCROLL");
            set_region(&mut scroll, rows);
            let follows = [DRAWINGS, &["ATTRIBUTE_DEFAULTS", "FIELD", "ORDER"]].concat();
            let at = slot(&self.statements, &["SCROLL"], &follows);
            insert(&mut self.statements, at, scroll, &["SCROLL"]);
        }
        self.settle()
    }

    fn change_regions(&mut self, change: impl Fn(Range<u16>) -> Option<Range<u16>>) {
        let statements = self.statements.iter_mut().filter(|it| it.is(&["SCROLL"]));
        for (statement, region) in statements.zip(&self.form.regions) {
            match change(region.clone()) {
                Some(rows) if rows == *region => {}
                Some(rows) => set_region(Arc::make_mut(statement), rows),
                None => *statement = Arc::new(statement.remains()),
            }
        }
    }
}

fn set_region(scroll: &mut Statement, rows: Range<u16>) {
    scroll.set("BEGIN_WITH", Some(&(rows.start + 1).to_string()));
    scroll.set("END_WITH", Some(&rows.end.to_string()));
}
