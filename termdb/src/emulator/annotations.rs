//! What Goldkey has told its own scraper.

use std::collections::VecDeque;

const KEPT: usize = 64;

#[derive(Default)]
pub(super) struct Annotations {
    pub accepted: bool,
    waiting: VecDeque<String>,
}

impl Annotations {
    /// The oldest makes way, because the newest describes the screen.
    pub fn push(&mut self, payload: &[u8]) {
        let Some(text) = str::from_utf8(payload).ok().filter(|text| text.is_ascii()) else {
            return;
        };
        if self.waiting.len() == KEPT {
            self.waiting.pop_front();
        }
        self.waiting.push_back(text.into());
    }

    pub fn take(&mut self) -> Vec<String> {
        std::mem::take(&mut self.waiting).into()
    }
}
