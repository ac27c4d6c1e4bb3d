//! The decoder with its timeouts, and the keys typed ahead.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crate::decoder::{Decoder, Unfinished};
use crate::device::Device;
use crate::{Key, LinkSettings};

pub(crate) const TYPE_AHEAD: usize = 4096;

/// How long an ESC waits to become the start of a sequence.
const ESCAPE_WAIT: Duration = Duration::from_millis(300);
/// How long the rest of a sequence is waited for. Giving up early would type it as text.
const SEQUENCE_WAIT: Duration = Duration::from_secs(2);
/// An LF later than this after a CR is the LINE FEED key.
const RETURN_WAIT: Duration = Duration::from_millis(500);
/// Each wait is longer by the time of this many characters.
const GAP: u32 = 4;

#[derive(Debug)]
pub(super) struct Keyboard {
    pub decoder: Decoder,
    keys: VecDeque<Key>,
    escape_wait: Duration,
    gap: Duration,
    /// When the line fell silent; `None` while that is only because we are not reading it.
    silent_since: Option<Instant>,
}

impl Keyboard {
    pub fn new(settings: &LinkSettings) -> Keyboard {
        Keyboard {
            decoder: Decoder::default(),
            keys: VecDeque::new(),
            escape_wait: ESCAPE_WAIT,
            gap: settings.wait(Duration::ZERO, GAP),
            silent_since: None,
        }
    }

    pub fn set_escape_wait(&mut self, wait: Option<Duration>) {
        self.escape_wait = wait.unwrap_or(ESCAPE_WAIT).min(SEQUENCE_WAIT);
    }

    pub fn inherit(&mut self, other: &Keyboard) {
        self.escape_wait = other.escape_wait;
        self.decoder.accepts_nul = other.decoder.accepts_nul;
        self.decoder.accepts_modifiers = other.decoder.accepts_modifiers;
    }

    pub fn receive(&mut self, device: &Device, now: Instant, byte: u8) {
        if self.silent_since.is_some_and(|since| now - since > RETURN_WAIT + self.gap) {
            self.decoder.take_return();
        }
        self.decoder.feed(device, byte, &mut self.keys);
        self.silent_since = self.wants_input().then_some(now);
    }

    pub fn next_key(&mut self) -> Option<Key> {
        let key = self.keys.pop_front();
        if self.keys.is_empty() {
            self.keys = VecDeque::new();
        }
        key
    }

    pub fn wants_input(&self) -> bool {
        self.keys.len() < TYPE_AHEAD
    }

    /// Starts the clock again if reading had stopped and has resumed.
    pub fn resume(&mut self, now: Instant) {
        if self.wants_input() {
            self.silent_since.get_or_insert(now);
        }
    }

    pub fn deadline(&self, device: &Device) -> Option<Instant> {
        let wait = match self.decoder.unfinished(device)? {
            Unfinished::Ambiguous => self.escape_wait,
            Unfinished::Incomplete => SEQUENCE_WAIT,
        };
        Some(self.silent_since? + wait + self.gap)
    }

    pub fn handle_timeout(&mut self, device: &Device, now: Instant) {
        if self.deadline(device).is_some_and(|deadline| deadline <= now) {
            self.decoder.give_up(device, &mut self.keys);
        }
    }
}
