//! Paging and scrolling, of a table or of a long text.

use super::Hand;
use crate::formatting::formatter::{Formatter, POPUP};
use crate::formatting::{EventAction, FormId};
use crate::message::Symbol;
use crate::message::system::operator;

type Paged = Result<(), Symbol>;

/// A view of `window` things that starts at `top`, with the cursor on thing `at`.
struct View {
    top: usize,
    window: usize,
    last_top: usize,
    at: Option<usize>,
}

impl View {
    fn after(&self, action: EventAction) -> Result<usize, Symbol> {
        use EventAction::*;
        let at = self.at.ok_or(operator::NOTINLIST);
        let top = match action {
            PageTableFirst | PageVariableFirst => return Ok(0),
            PageTableLast | PageVariableLast => return Ok(self.last_top),
            PageTableForward | PageVariableForward => self.top + self.window,
            ScrollTableForward | ScrollVariableForward => at?,
            _ if self.top == 0 => return Err(operator::LISTTOP),
            PageTableBackward | PageVariableBackward => {
                return Ok(self.top.saturating_sub(self.window));
            }
            _ => return Ok((at? + 1).saturating_sub(self.window)),
        };
        if self.top >= self.last_top { Err(operator::LISTEND) } else { Ok(top.min(self.last_top)) }
    }
}

impl Formatter {
    /// The cursor's table, or else the only one that has more than shows.
    fn table_meant(&self) -> Option<(FormId, usize)> {
        let under =
            self.held().and_then(|(hand, form)| Some((hand.form, form.table_of(hand.object)?)));
        let group = if self.is_in_popup() { vec![POPUP] } else { self.group(self.handler()?) };
        let tables = group.into_iter().filter_map(|id| Some((id, self.instance(id)?)));
        let mut tables: Vec<_> = tables
            .flat_map(|(id, form)| {
                form.windows.iter().enumerate().map(move |(at, it)| (id, at, *it))
            })
            .collect();
        if tables.len() > 1 {
            tables.retain(|(.., window)| window.last_top() > 0);
        }
        under.or(if let [(id, table, _)] = tables[..] { Some((id, table)) } else { None })
    }

    pub(super) fn page_table(&mut self, action: EventAction) -> Paged {
        let (id, table) = self.table_meant().ok_or(operator::NOTINLIST)?;
        let form = self.instance(id).ok_or(operator::NOTINLIST)?;
        let hand =
            self.hand.filter(|hand| hand.form == id && form.table_of(hand.object) == Some(table));
        let at = hand.map(|hand| usize::from(form.occurrence_at(hand.object)) - 1);
        let window = form.windows[table];
        let view =
            View { top: window.top, window: window.visible, last_top: window.last_top(), at };
        self.scroll_table(id, table, view.after(action)?);
        Ok(())
    }

    /// The cursor stays where it is on the screen.
    pub(super) fn scroll_table(&mut self, id: FormId, table: usize, top: usize) {
        if let Some(form) = self.instance_mut(id) {
            form.windows[table].top = top;
        }
        self.move_to(self.cursor_within());
    }

    /// After its last character is typed, the cursor stands just past a variable. This is on it.
    pub(super) fn cursor_within(&self) -> (u16, u16) {
        let right = self.held().map(|(hand, form)| form.on_screen(hand.object).right());
        (self.cursor.0.min(right.unwrap_or(u16::MAX)), self.cursor.1)
    }

    pub(super) fn page_text(&mut self, action: EventAction) -> Paged {
        let hand = self.hand.or_else(|| self.message_hand().filter(|_| self.is_in_popup()));
        self.page_text_of(hand.ok_or(operator::NOTINLIST)?, action)
    }

    /// The cursor stays on its character if that still shows.
    fn page_text_of(&mut self, hand: Hand, action: EventAction) -> Paged {
        let form = self.instance_mut(hand.form).filter(|form| !form.is_hidden(hand.object));
        let form = form.ok_or(operator::NOTINLIST)?;
        let (flow, top) = form.flow(hand.object);
        let unit = flow.unit_of(hand.at);
        let reaches_blanks =
            form.takes_input(hand.object) && action != EventAction::PageVariableLast;
        let last_top = if reaches_blanks { flow.last_scroll() } else { flow.scroll_to_end() };
        let top = View { top, window: flow.window, last_top, at: Some(unit) }.after(action)?;
        form.scroll(hand.object, top);
        if self.hand == Some(hand) {
            let first = flow.unit(top).map_or(0, |unit| unit.start);
            let first = first + usize::from(flow.start_of(first) < first);
            let still_shows = (top..top + flow.window).contains(&unit);
            self.hold(Hand { at: if still_shows { hand.at } else { first }, ..hand });
        }
        Ok(())
    }

    /// For the paging keys of a form that has no event for them.
    pub(super) fn page_anything(&mut self, forward: bool) -> Paged {
        let (of_text, of_table) = match forward {
            true => (EventAction::PageVariableForward, EventAction::PageTableForward),
            false => (EventAction::PageVariableBackward, EventAction::PageTableBackward),
        };
        let overflows = |hand: &Hand| {
            self.instance(hand.form).is_some_and(|form| {
                form.table_of(hand.object).is_none() && form.flow(hand.object).0.scroll_to_end() > 0
            })
        };
        let message =
            self.message_hand().filter(|it| self.hand.is_none_or(|hand| hand.form != it.form));
        match message.into_iter().chain(self.hand).find(overflows) {
            Some(hand) => self.page_text_of(hand, of_text),
            None => self.page_table(of_table),
        }
    }
}
