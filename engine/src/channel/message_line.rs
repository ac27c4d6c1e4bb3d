//! The bottom line: messages, a prompt and its answer, and broadcasts over either.

use std::collections::VecDeque;

use goldkey_termdb::{Position, Screen, Video, text};

use crate::message::Message;
use crate::message::system::{operator, tss};
use crate::status::Failure;

/// How many broadcasts can be called back.
const KEPT_BROADCASTS: usize = 8;
/// More of a broadcast than any screen shows.
const KEPT_COLUMNS: usize = 132;

#[derive(Default)]
pub struct MessageLine {
    message: String,
    /// What covers the line for the moment: a broadcast, or a word about the last key.
    notice: Option<String>,
    broadcasts: VecDeque<String>,
    /// How many broadcasts have been called back by keys in a row.
    recalled: usize,
}

/// Whether a program may put `line` on a screen of this width (TDMS Reference Manual, 4.16).
pub fn check(line: &str, columns: u16) -> Result<(), Failure> {
    if line.contains(char::is_control) {
        Err(Failure::NotPrintable(tss::THE_MESSAGE.into()))
    } else if text::width(line) > columns.into() {
        Err(Failure::TextTooLong { columns })
    } else {
        Ok(())
    }
}

/// As much of `lines` as any screen shows, on one line.
pub fn flatten(lines: &str) -> String {
    let parts: Vec<_> = lines.split(char::is_control).filter(|part| !part.is_empty()).collect();
    text::cut(&parts.join(" "), KEPT_COLUMNS).into()
}

impl MessageLine {
    pub fn is_empty(&self) -> bool {
        self.notice.as_ref().unwrap_or(&self.message).is_empty()
    }

    pub fn set(&mut self, message: &str) {
        (self.message, self.notice) = (message.into(), None);
    }

    pub fn clear(&mut self) {
        self.set("");
    }

    pub fn beneath(&self) -> &str {
        &self.message
    }

    pub fn clear_beneath(&mut self) {
        self.message.clear();
    }

    pub fn notice(&mut self, notice: &str) {
        self.notice = Some(notice.into());
    }

    pub fn broadcast(&mut self, broadcast: &str) {
        let broadcast = text::cut(broadcast, KEPT_COLUMNS);
        self.broadcasts.truncate(KEPT_BROADCASTS - 1);
        self.broadcasts.push_front(broadcast.into());
        self.recalled = 0;
        self.notice(broadcast);
    }

    pub fn covering(&self) -> Option<&str> {
        self.notice.as_deref()
    }

    pub fn shows_broadcast(&self) -> bool {
        self.notice.as_ref() == self.broadcasts.front()
    }

    pub fn dismiss(&mut self) {
        self.notice = None;
    }

    /// The latest broadcast, then at each call an earlier one.
    pub fn recall(&mut self) -> Message {
        let count = self.broadcasts.len();
        let back = self.recalled.checked_rem(count);
        self.recalled += 1;
        back.map_or(operator::NOBROADCASTS.into(), |back| {
            operator::RECALLED.with(count - back).with(count).with(&self.broadcasts[back])
        })
    }

    /// A key brings back whatever a notice hides. Over an empty line a broadcast stays, so that
    /// someone who is typing fast still sees it.
    pub fn key_pressed(&mut self, hides_something: bool) {
        if hides_something || !self.message.is_empty() || !self.shows_broadcast() {
            self.notice = None;
        }
        self.recalled = 0;
    }

    /// `standing` is shown in place of the message: a prompt's text and the answer so far.
    pub fn draw(&self, screen: &mut Screen, standing: Option<&str>) {
        let line = self.notice.as_deref().or(standing).unwrap_or(&self.message);
        let row = screen.size().rows - 1;
        // A stacked form or its menu may lie on the bottom line.
        if !line.is_empty() && !screen.is_blank(row) {
            screen.clear_rows(row..row + 1);
        }
        screen.write(Position::new(row, 0), line, Video::PLAIN);
    }
}
