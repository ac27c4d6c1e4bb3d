//! A form on the screen: what its fields hold, and how far its regions have scrolled.

use std::sync::Arc;

use goldkey_termdb::{LineSize, Position, Screen, Size, Video};
use jiff::civil::DateTime;

use super::Terminal;
use crate::form::{Contents, DefaultValue, FORM_ROWS, Field, Form, NARROW, WIDE};
use crate::message::system::tss;
use crate::record::Value;
use crate::status::Failure;

/// One entry of one field. The entries of a scrolled field are numbered line by line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EntryId {
    pub field: usize,
    pub entry: usize,
}

#[derive(Clone)]
pub struct Entry {
    pub contents: Contents,
    pub video: Video,
}

#[derive(Clone, Copy, Default)]
pub struct Scroll {
    /// How many lines have been mapped.
    pub lines: usize,
    /// The line at the top of the region.
    pub top: usize,
}

#[derive(Clone)]
pub struct View {
    pub form: Arc<Form>,
    pub offset: u16,
    pub regions: Vec<Scroll>,
    /// By field, then entry.
    entries: Vec<Vec<Entry>>,
    pub now: DateTime,
}

impl View {
    pub fn new(form: Arc<Form>, now: DateTime) -> View {
        let regions = vec![Scroll::default(); form.regions.len()];
        let mut view =
            View { entries: vec![Vec::new(); form.fields.len()], regions, form, offset: 0, now };
        view.grow();
        view
    }

    /// Notes that `id` is mapped, which lengthens its region. [`View::grow`] must follow.
    pub fn reach(&mut self, id: EntryId) {
        if let Some((region, line)) = self.line_of(id) {
            self.regions[region].lines = self.regions[region].lines.max(line + 1);
        }
    }

    /// Gives every field an entry, with its default, for each line that is mapped or shown.
    pub fn grow(&mut self) {
        for (field, entries) in self.form.fields.iter().zip(&mut self.entries) {
            let lines =
                field.region.map_or(1, |r| self.regions[r].lines.max(self.form.regions[r].len()));
            let entry = Entry {
                contents: default_contents(field, self.now),
                video: field.attributes.video,
            };
            entries.resize(lines * field.places.len(), entry);
        }
    }

    pub fn field(&self, id: EntryId) -> &Field {
        &self.form.fields[id.field]
    }

    pub fn entry(&self, id: EntryId) -> &Entry {
        &self.entries[id.field][id.entry]
    }

    pub fn entry_mut(&mut self, id: EntryId) -> (&Field, &mut Entry) {
        (&self.form.fields[id.field], &mut self.entries[id.field][id.entry])
    }

    pub fn entry_count(&self, field: usize) -> usize {
        self.entries[field].len()
    }

    /// The region that `id` is in, and its line there.
    pub fn line_of(&self, id: EntryId) -> Option<(usize, usize)> {
        let field = self.field(id);
        Some((field.region?, id.entry / field.places.len()))
    }

    /// Where `id` is on the screen, unless it has scrolled away.
    pub fn position(&self, id: EntryId) -> Option<Position> {
        let places = &self.field(id).places;
        let place = places[id.entry % places.len()];
        let down = match self.line_of(id) {
            Some((region, line)) => line
                .checked_sub(self.regions[region].top)
                .filter(|down| *down < self.form.regions[region].len())?,
            None => 0,
        };
        Some(Position::new(place.row + self.offset + down as u16, place.column))
    }

    /// Scrolls as little as will show `line`, and says whether it did.
    pub fn reveal(&mut self, region: usize, line: usize) -> bool {
        let rows = self.form.regions[region].len();
        let top = &mut self.regions[region].top;
        let wanted = (*top).clamp((line + 1).saturating_sub(rows), line);
        std::mem::replace(top, wanted) != wanted
    }

    /// The screen's size with this form on it, if `terminal` can show it.
    pub fn screen_size(&self, terminal: &Terminal, current: Size) -> Result<Size, Failure> {
        let lacks = |needs| Failure::Unsupported { form: self.form.name.clone(), needs };
        if !self.form.regions.is_empty() && !terminal.scrolls {
            return Err(lacks(tss::SCROLLING));
        }
        let size = match self.form.width {
            Some(WIDE) => Size {
                rows: terminal.wide_rows.ok_or_else(|| lacks(tss::WIDE_LINES))?,
                columns: WIDE,
            },
            Some(_) => Size { rows: FORM_ROWS + 1, columns: NARROW },
            None => current,
        };
        if self.form.extent.end + self.offset >= size.rows {
            return Err(Failure::TooTall { form: self.form.name.clone(), rows: size.rows });
        }
        Ok(size)
    }

    pub fn draw(&self, screen: &mut Screen) {
        self.draw_afresh(screen);
        self.share_unfilled_rows(screen);
    }

    /// Changes nothing that shows. A session then keeps only the rows that are its own.
    fn share_unfilled_rows(&self, screen: &mut Screen) {
        let unfilled = self.form.unfilled.get_or_init(|| {
            let mut unfilled = Screen::new(screen.size());
            View::new(self.form.clone(), self.now).draw_afresh(&mut unfilled);
            unfilled
        });
        for row in self.form.extent.clone() {
            let at = row + self.offset;
            if screen.line_size(at) == unfilled.line_size(row)
                && screen.cells(at) == unfilled.cells(row)
            {
                screen.copy_row(at, unfilled, row);
            }
        }
    }

    fn draw_afresh(&self, screen: &mut Screen) {
        let form = &self.form;
        screen.clear_rows(
            form.area.start + self.offset..(form.area.end + self.offset).min(FORM_ROWS),
        );
        for row in form.extent.clone() {
            if form.area.contains(&row) {
                screen.copy_row(row + self.offset, &form.background, row);
            } else {
                self.overlay(screen, row);
            }
        }
        screen.light_background = form.light_background.or(screen.light_background);
        (0..form.fields.len()).for_each(|field| self.draw_field(screen, field));
    }

    /// Outside the area to clear, what an earlier form left shows between this one's text.
    fn overlay(&self, screen: &mut Screen, row: u16) {
        screen.set_line_size(row + self.offset, self.form.background.line_size(row));
        for (column, cell) in (0..).zip(self.form.background.cells(row)) {
            if let Some(c) = cell.character().filter(|_| *cell != goldkey_termdb::Cell::BLANK) {
                screen.put(Position::new(row + self.offset, column), c, cell.video());
            }
        }
    }

    pub fn draw_region(&self, screen: &mut Screen, region: usize) {
        let inside = |field: &usize| self.form.fields[*field].region == Some(region);
        (0..self.form.fields.len()).filter(inside).for_each(|field| self.draw_field(screen, field));
    }

    fn draw_field(&self, screen: &mut Screen, number: usize) {
        self.shown(number).for_each(|id| self.draw_entry(screen, id, false));
    }

    /// The entries of a field that have not scrolled away.
    pub fn shown(&self, number: usize) -> impl Iterator<Item = EntryId> {
        let field = &self.form.fields[number];
        let (top, rows) =
            field.region.map_or((0, 1), |r| (self.regions[r].top, self.form.regions[r].len()));
        let entries = top * field.places.len()..(top + rows) * field.places.len();
        entries.map(move |entry| EntryId { field: number, entry })
    }

    pub fn draw_entry(&self, screen: &mut Screen, id: EntryId, has_cursor: bool) {
        let Some(at) = self.position(id) else { return };
        let entry = self.entry(id);
        let text = entry.contents.display(self.field(id), has_cursor);
        let video = self.form.highlight.filter(|_| has_cursor).unwrap_or(entry.video);
        screen.write(at, &text, video);
        if screen.line_size(at.row) == LineSize::DoubleTop {
            screen.write(Position::new(at.row + 1, at.column), &text, video);
        }
    }
}

pub fn default_contents(field: &Field, now: DateTime) -> Contents {
    let contents = match &field.default {
        Some(DefaultValue::Fixed(contents)) => Some(contents.clone()),
        Some(DefaultValue::Current) => Contents::from_value(field, &Value::Date(Some(now))).ok(),
        None => None,
    };
    contents.unwrap_or_else(|| Contents::empty(field))
}
