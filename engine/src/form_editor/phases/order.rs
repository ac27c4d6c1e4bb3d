//! The Order phase: the fields are picked in the order in which the cursor is to visit them.

use goldkey_termdb::Screen;

use crate::channel::Action;
use crate::form_editor::design::{Design, Entry};
use crate::form_editor::history::History;
use crate::form_editor::keys::{Meaning, Stroke};
use crate::form_editor::panel::Desk;
use crate::form_editor::view;
use crate::message::Message;
use crate::message::system::fed;

#[derive(Default)]
pub struct Order {
    /// The cursor's entry, counted in reading order.
    at: usize,
    /// How many have been picked.
    picked: usize,
}

fn place(design: &Design, entry: Entry) -> usize {
    design.form.order.iter().position(|other| *other == entry).unwrap_or(0)
}

impl Order {
    /// Says whether the key means anything here.
    pub fn key(&mut self, stroke: Stroke, history: &mut History) -> Result<bool, Message> {
        let entries = history.design.reading_order();
        let count = entries.len().max(1);
        match stroke.meaning {
            Meaning::Act(Action::NextField | Action::Right | Action::Down) => {
                self.at = (self.at + 1) % count
            }
            Meaning::Act(Action::PreviousField | Action::Left | Action::Up) => {
                self.at = (self.at + count - 1) % count;
            }
            Meaning::Type(' ') => {
                let entry = *entries.get(self.at).ok_or(fed::NOFIELDS)?;
                let (mut order, old) =
                    (history.design.form.order.clone(), place(&history.design, entry));
                // One that has been picked already becomes the latest pick.
                let new = (self.picked - usize::from(old < self.picked)).min(count - 1);
                order.remove(old);
                order.insert(new, entry);
                history.change(|design| design.set_order(&order))?;
                (self.picked, self.at) = ((new + 1) % count, (self.at + 1) % count);
            }
            Meaning::Gold('S') => {
                let entry = *entries.get(self.at).ok_or(fed::NOFIELDS)?;
                self.picked = place(&history.design, entry) + 1;
            }
            Meaning::Gold('D') => {
                history.change(|design| design.set_order(&entries))?;
                self.picked = 0;
            }
            Meaning::Gold(letter @ ('U' | 'R')) => {
                if letter == 'U' { history.undo() } else { history.redo() }?;
                *self = Order::default();
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn screen(&self, design: &Design, desk: &Desk) -> Screen {
        let mut page = view::page(design, |entry| {
            let width = design.field(entry).picture.width().into();
            let number = (place(design, entry) + 1).to_string();
            if number.len() > width { "*".repeat(width) } else { format!("{number:_<width$}") }
        });
        let (mut cursor, mut state) = (Default::default(), desk.words(fed::NOFIELDS));
        if let Some(&entry) = design.reading_order().get(self.at) {
            view::invert(&mut page, design.area_of(entry).cells());
            cursor = design.area_of(entry).first;
            let status =
                fed::ORDERING.with(design.entry_name(entry)).with(place(design, entry) + 1);
            state = desk.words(status.with((self.picked + 1).min(design.form.order.len())));
        }
        view::frame(design, &page, cursor, [&state, &super::hint(desk)], &desk.terminal)
    }
}
