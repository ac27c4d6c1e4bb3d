//! A screen that something else draws, such as a host or a command line, laid over the forms.
//!
//! While it is there no key means anything to the channel. Each waits its turn to be read.

use goldkey_termdb::{Key, LineSize, Position, Screen, Video};

use super::{Activity, Channel, Event};

impl Channel {
    /// Shows `screen` until [`Channel::uncover`]. Call it again when the screen changes.
    pub fn cover(&mut self, screen: Screen) {
        if self.cover.replace(Box::new(screen)).is_none() {
            self.line.dismiss();
        }
    }

    pub fn uncover(&mut self) {
        self.cover = None;
        self.line.dismiss();
        if matches!(self.activity, Activity::Key) {
            self.activity = Activity::Idle;
        }
    }

    pub fn is_covered(&self) -> bool {
        self.cover.is_some()
    }

    /// Asks for the next key, unless a call is open; [`Event::Key`] brings it.
    pub fn read_key(&mut self) {
        if self.is_idle() && self.cover.is_some() {
            self.begin(Activity::Key);
        }
    }

    /// For a cover that keeps its own type-ahead.
    pub fn surrender_type_ahead(&mut self) -> impl Iterator<Item = Key> + use<> {
        std::mem::take(&mut self.type_ahead).into_iter()
    }

    /// As the hard-copy key does.
    pub fn hard_copy(&mut self) {
        self.events.push_back(Event::HardCopy(self.screen().text()));
    }

    pub(super) fn relay(&mut self, key: Key) {
        if self.is_idle() {
            return self.type_ahead.push_back(key);
        }
        // A broadcast stays until Return, so that someone who is typing fast still sees it.
        if key == Key::RETURN || !self.line.shows_broadcast() {
            self.line.dismiss();
        }
        self.activity = Activity::Idle;
        self.events.push_back(Event::Key(key));
    }

    /// A notice takes the bottom line, or the top one if the cursor is at the bottom.
    pub(super) fn covered(&self, cover: &Screen) -> Screen {
        let mut screen = cover.clone();
        if let Some(notice) = self.line.covering() {
            let last = screen.size().rows - 1;
            let row = if screen.cursor.row == last { 0 } else { last };
            screen.clear_rows(row..row + 1);
            screen.set_line_size(row, LineSize::Single);
            screen.write(Position::new(row, 0), notice, Video::REVERSE);
        }
        screen
    }
}
