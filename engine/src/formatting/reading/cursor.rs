//! The cursor, which may go anywhere on the screen.

use crate::form::TAIL;
use crate::formatting::formatter::{Formatter, POPUP};
use crate::formatting::instance::Instance;
use crate::formatting::{Area, FormId, ObjectKind};
use crate::message::Message;
use crate::message::system::operator;

/// The cursor's place within a variable or a text box, where it can scroll the text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Hand {
    pub form: FormId,
    pub object: usize,
    /// A column of the whole text, from 0; one past its last when that has just been typed.
    pub at: usize,
}

/// Where the program wants the cursor at the next update.
pub struct Wanted {
    pub form: FormId,
    pub name: String,
    pub occurrence: u16,
    pub character: usize,
}

impl Formatter {
    pub(super) fn held(&self) -> Option<(Hand, &Instance)> {
        self.hand.and_then(|hand| Some((hand, self.instance(hand.form)?)))
    }

    pub(in crate::formatting) fn place_cursor(&mut self) {
        if self.go_where_wanted().is_none() {
            // Whoever is designing a form goes on from where they were.
            let top = self.stack.last().map(|entry| entry.form);
            let in_use = self.form_in_use().filter(|id| Some(*id) == top);
            match in_use.and_then(|id| self.instance(id)).is_some_and(|it| it.definition.is_design)
            {
                true => self.move_to(self.cursor),
                false => self.go_home(),
            }
        }
    }

    fn go_where_wanted(&mut self) -> Option<()> {
        let Wanted { form: id, name, occurrence, character } = self.wanted.as_ref()?;
        let (id, name, occurrence, character) = (*id, name.clone(), *occurrence, *character);
        self.active().find(|entry| entry.form == id)?;
        let form = self.instance_mut(id)?;
        let object = form.reveal(&name, occurrence).ok()??;
        let cells = form.flow(object).0.cells;
        let mut starts = (0..cells.len()).filter(|at| cells[*at] != TAIL);
        self.hold(Hand { form: id, object, at: starts.nth(character - 1).unwrap_or(0) });
        Some(())
    }

    /// To the first stop of the top form that has one.
    pub(super) fn go_home(&mut self) {
        let first =
            self.active().rev().find_map(|entry| self.stops(&[entry.form]).into_iter().next());
        let top = self.active().next_back().and_then(|entry| self.instance(entry.form));
        match first {
            Some((_, hand)) => self.hold(hand),
            None => self.move_to(top.map_or((1, 1), |form| form.origin)),
        }
    }

    /// In reading order: the inputs that show, or failing any, the first column of each table.
    fn stops(&self, forms: &[FormId]) -> Vec<((u16, u16), Hand)> {
        let is_row = |form: &Instance, object: usize| {
            let table = form.table_of(object).filter(|_| form.is_shown(object));
            table.is_some_and(|at| {
                form.definition.tables[at].variables[0] == form.object(object).name
            })
        };
        let stops = |is_stop: &dyn Fn(&Instance, usize) -> bool| {
            let mut stops = Vec::new();
            for (id, form) in forms.iter().filter_map(|id| Some((*id, self.instance(*id)?))) {
                for object in (0..form.definition.objects.len()).filter(|at| is_stop(form, *at)) {
                    let Area { x, y, .. } = form.on_screen(object);
                    let is_seen = self.form_at((x, y)) == Some(id);
                    stops.extend(is_seen.then_some(((y, x), Hand { form: id, object, at: 0 })));
                }
            }
            stops.sort_by_key(|(place, _)| *place);
            stops
        };
        Some(stops(&Instance::takes_input))
            .filter(|it| !it.is_empty())
            .unwrap_or_else(|| stops(&is_row))
    }

    /// Round the stops of one form, or of all.
    pub(super) fn tab(&mut self, forward: bool, within: Option<FormId>) -> Result<(), Message> {
        let all =
            self.active().map(|entry| entry.form).filter(|id| within.is_none_or(|it| it == *id));
        let stops = self.stops(&Vec::from_iter(all));
        let origin = self.held().map(|(hand, form)| form.on_screen(hand.object));
        let here = origin.map_or((self.cursor.1, self.cursor.0), |area| (area.y, area.x));
        let next = match forward {
            true => stops.iter().find(|(place, _)| *place > here).or(stops.first()),
            false => stops.iter().rfind(|(place, _)| *place < here).or(stops.last()),
        };
        self.hold(next.ok_or(if forward { operator::NONEXT } else { operator::NOPREVIOUS })?.1);
        Ok(())
    }

    pub(super) fn leave_table(&mut self, forward: bool) -> Result<(), Message> {
        let table_of =
            |hand: Hand| Some((hand.form, self.instance(hand.form)?.table_of(hand.object)?));
        let table = self.hand.and_then(table_of).ok_or(operator::NOTINLIST)?;
        let mut stops = self.stops(&Vec::from_iter(self.active().map(|entry| entry.form)));
        stops.retain(|(_, hand)| table_of(*hand) != Some(table));
        let here = (self.cursor.1, self.cursor.0);
        let next = match forward {
            true => stops.iter().find(|(place, _)| *place > here).ok_or(operator::NONEXT),
            false => stops.iter().rfind(|(place, _)| *place < here).ok_or(operator::NOPREVIOUS),
        };
        self.hold(next?.1);
        Ok(())
    }

    /// Scrolls the text so that `hand` shows, and puts the cursor there.
    pub(in crate::formatting) fn hold(&mut self, hand: Hand) {
        let Some(form) = self.instance_mut(hand.form) else { return };
        let ((flow, scroll), area) = (form.flow(hand.object), form.on_screen(hand.object));
        let scroll = flow.reveal(scroll, hand.at);
        form.scroll(hand.object, scroll);
        let rows = flow.shown(scroll);
        let row = rows.iter().position(|row| hand.at < row.end).unwrap_or(rows.len() - 1);
        let room = usize::from(area.width) - usize::from(hand.at < flow.cells.len());
        let column = (hand.at - rows[row].start).min(room);
        // In a hidden value it stays put, to hide the length.
        let (column, row) = if form.is_hidden(hand.object) { (0, 0) } else { (column, row) };
        (self.cursor, self.hand) = ((area.x + column as u16, area.y + row as u16), Some(hand));
    }

    /// Takes hold of whatever text is there.
    pub(super) fn move_to(&mut self, to: (u16, u16)) {
        (self.cursor, self.hand) = (to, None);
        if let Some(hand) = self.hand_at(to) {
            self.hold(hand);
        }
    }

    fn hand_at(&self, (x, y): (u16, u16)) -> Option<Hand> {
        let id = self.form_at((x, y))?;
        let form =
            self.instance(id).filter(|_| id == POPUP || self.active().any(|it| it.form == id))?;
        let object = form.object_at((x, y))?;
        if form.slot_at(object).is_none() && form.object(object).kind != ObjectKind::ConstantTextBox
        {
            return None;
        } else if form.is_hidden(object) {
            return Some(Hand { form: id, object, at: 0 });
        }
        let ((flow, scroll), area) = (form.flow(object), form.on_screen(object));
        let row = flow.shown(scroll).into_iter().nth(usize::from(y - area.y))?;
        let at = Some(row.start + usize::from(x - area.x)).filter(|at| *at < row.end);
        // Past the end of a row that a word or a new line cut short, its last place is meant.
        let at = at.or((row.end < flow.cells.len()).then(|| row.end - 1))?;
        Some(Hand { form: id, object, at: flow.start_of(at) })
    }

    /// Lets go if the cursor has gone under another form, or another object.
    pub(super) fn settle(&mut self) {
        let Some((hand, form)) = self.held() else { return };
        let is_within = form.on_screen(hand.object).contains(self.cursor.0, self.cursor.1);
        let there = (self.form_at(self.cursor), form.object_at(self.cursor));
        if is_within && there != (Some(hand.form), Some(hand.object)) {
            self.move_to(self.cursor);
        }
    }

    pub(super) fn step_across(&mut self, right: bool) {
        let mut from = self.cursor;
        if let Some((hand, form)) = self.held() {
            let (flow, area) = (form.flow(hand.object).0, form.on_screen(hand.object));
            let next = match right {
                true => (hand.at + 1..flow.cells.len()).find(|at| flow.cells[*at] != TAIL),
                false => hand.at.checked_sub(1).map(|at| flow.start_of(at)),
            };
            if let Some(at) = next.filter(|_| !form.is_hidden(hand.object)) {
                self.hold(Hand { at, ..hand });
                return self.settle();
            }
            from.0 = if right { area.right() } else { area.x };
        }
        let columns = self.screen_size().map_or(1, |size| size.columns);
        self.move_to((round(from.0, right, columns), from.1));
    }

    /// At the edge of a text box or a table, what lies beyond comes into view first.
    pub(super) fn step_down(&mut self, down: bool) {
        let beside = |number: usize| if down { Some(number + 1) } else { number.checked_sub(1) };
        let mut from = self.cursor;
        if let Some((hand, form)) = self.held() {
            let (flow, own) = (form.flow(hand.object).0, form.object(hand.object));
            let unit = flow.unit_of(hand.at);
            let rows = flow.unit(unit).zip(beside(unit).and_then(|next| flow.unit(next)));
            if let Some((here, next)) = rows.filter(|_| own.kind.is_text_box()) {
                let at = flow.start_of((next.start + hand.at - here.start).min(next.end - 1));
                self.hold(Hand { at, ..hand });
                return self.settle();
            }
            if let Some(table) = form.table_of(hand.object) {
                let window = form.windows[table];
                let is_at_edge =
                    usize::from(own.occurrence) == if down { window.visible } else { 1 };
                if let Some(top) =
                    beside(window.top).filter(|top| is_at_edge && *top <= window.last_top())
                {
                    return self.scroll_table(hand.form, table, top);
                }
            }
            let area = form.on_screen(hand.object);
            from = (from.0.min(area.right()), if down { area.bottom() } else { area.y });
        }
        let rows = self.screen_size().map_or(1, |size| size.rows);
        self.move_to((from.0, round(from.1, down, rows)));
    }
}

/// The place after or before `at`, of those from 1 to `count` in a ring.
fn round(at: u16, forward: bool, count: u16) -> u16 {
    (at.min(count) - 1 + if forward { 1 } else { count - 1 }) % count + 1
}
