//! Bytes on their way to a terminal, and the pauses between them.

use std::collections::VecDeque;
use std::time::Duration;

#[derive(Debug, Default)]
pub(crate) struct Output {
    pub bytes: Vec<u8>,
    sent: usize,
    /// Each pause, after how many of `bytes`.
    pauses: VecDeque<(usize, Duration)>,
}

impl Output {
    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// Adds a pause after the bytes so far.
    pub fn pause(&mut self, time: Duration) {
        match self.pauses.back_mut() {
            Some((at, earlier)) if *at == self.bytes.len() => *earlier += time,
            _ if self.bytes.is_empty() => {}
            _ => self.pauses.push_back((self.bytes.len(), time)),
        }
    }

    /// Adds `later`, none of which has been sent.
    pub fn append(&mut self, later: Output) {
        let offset = self.bytes.len();
        self.pauses.extend(later.pauses.into_iter().map(|(at, time)| (offset + at, time)));
        self.bytes.extend(later.bytes);
    }

    /// The bytes up to the next pause.
    pub fn next_run(&self) -> &[u8] {
        &self.bytes[self.sent..self.pauses.front().map_or(self.bytes.len(), |(at, _)| *at)]
    }

    /// Takes `count` bytes as sent, and gives the pause that is then due.
    pub fn advance(&mut self, count: usize) -> Option<Duration> {
        self.sent += count.min(self.next_run().len());
        let pause = self.pauses.pop_front_if(|(at, _)| *at == self.sent).map(|(_, time)| time);
        if self.sent == self.bytes.len() {
            *self = Output::default();
        }
        pause
    }
}
