//! The moves that one paint has worked out, since its trials of whole screens repeat most of them.

use std::cell::RefCell;

use super::motion::Start;
use super::pen::{State, Style};
use crate::Position;

/// Each has one place, which a later move may take.
#[derive(Default)]
pub(super) struct Moves(RefCell<Vec<Option<(Journey, Route)>>>);

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Journey {
    pub from: State,
    pub to: Position,
    /// In one paint, a row that is given at all is always given alike.
    pub has_line: bool,
    pub style: Style,
}

#[derive(Clone, Copy)]
pub(super) struct Route {
    pub start: Start,
    pub cost: usize,
    pub end: State,
}

impl Moves {
    const PLACES: usize = 251;

    /// Until this is called, none is remembered.
    pub fn remember(&self) {
        self.0.borrow_mut().resize(Moves::PLACES, None);
    }

    pub fn route(&self, journey: Journey, find: impl FnOnce() -> Option<Route>) -> Option<Route> {
        let Journey { from, to, .. } = journey;
        let parts = [to.row, to.column, from.row.unwrap_or(0), from.column.unwrap_or(0)];
        let place = parts.into_iter().fold(0, |hash, part| hash * 31 + usize::from(part));
        match self.0.borrow_mut().get_mut(place % Moves::PLACES) {
            Some(Some((known, route))) if *known == journey => Some(*route),
            Some(place) => Some(place.insert((journey, find()?)).1),
            None => find(),
        }
    }
}
