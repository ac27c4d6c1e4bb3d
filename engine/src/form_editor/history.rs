//! The design, with what it was before each change and after each that was undone.

use std::collections::VecDeque;

use goldkey_termdb::Position;

use super::design::{Changed, Design};
use crate::message::Message;
use crate::message::system::fed;

const MOST_STEPS: usize = 200;

pub struct History {
    pub design: Design,
    pub cursor: Position,
    past: VecDeque<(Design, Position)>,
    future: Vec<(Design, Position)>,
    /// Whether the next change is part of the last, as the letters of a word are.
    pub continues: bool,
}

impl History {
    pub fn new(design: Design) -> History {
        let (past, future) = Default::default();
        History { design, cursor: Position::default(), past, future, continues: false }
    }

    /// Makes all of a change, or none of it.
    pub fn change<T>(
        &mut self,
        change: impl FnOnce(&mut Design) -> Result<T, Message>,
    ) -> Result<T, Message> {
        let mut design = self.design.clone();
        let outcome = change(&mut design)?;
        if !design.is_same(&self.design) {
            design.ensure_within_area()?;
            let old = std::mem::replace(&mut self.design, design);
            if !std::mem::replace(&mut self.continues, true) {
                self.past.push_front((old, self.cursor));
                self.past.truncate(MOST_STEPS);
            }
            self.future.clear();
        }
        Ok(outcome)
    }

    pub fn undo(&mut self) -> Changed {
        let step = self.past.pop_front().ok_or(fed::NOUNDO)?;
        let left = self.go_to(step);
        self.future.push(left);
        Ok(())
    }

    pub fn redo(&mut self) -> Changed {
        let step = self.future.pop().ok_or(fed::NOREDO)?;
        let left = self.go_to(step);
        self.past.push_front(left);
        Ok(())
    }

    fn go_to(&mut self, (design, cursor): (Design, Position)) -> (Design, Position) {
        self.continues = false;
        (std::mem::replace(&mut self.design, design), std::mem::replace(&mut self.cursor, cursor))
    }
}
