//! Asks a terminal what it is.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::control::{CSI, ESC, NUL, XOFF, XON};
use crate::definition::LONGEST_KEY;
use crate::link::TYPE_AHEAD;
use crate::{Catalog, Definition, LinkSettings};

/// DA, then DECID. To a VT52, DA's `ESC [` means "hold the screen" and `ESC \` undoes that; to
/// an ANSI terminal `ESC \` ends a string that was never begun.
const QUESTIONS: [&[u8]; 2] = [b"\x1b[c\x1b\\", b"\x1bZ"];

const WAIT: Duration = Duration::from_millis(500);
/// The characters that cross the line before a reply is seen to have begun.
const ROUND_TRIP: u32 = 8;

/// Send what [`Inquiry::pending`] gives, pass on what arrives, and poll [`Inquiry::outcome`].
#[derive(Debug)]
pub struct Inquiry {
    settings: LinkSettings,
    asked: usize,
    unsent: Vec<u8>,
    held: bool,
    /// `None` once it is over.
    deadline: Option<Instant>,
    /// No amount of typing keeps it going past this.
    latest: Instant,
    /// What may be the start of a reply.
    partial: Vec<u8>,
    reply: Option<Vec<u8>>,
    typed: Vec<u8>,
}

impl Inquiry {
    pub fn new(now: Instant, settings: &LinkSettings) -> Inquiry {
        Inquiry {
            settings: settings.clone(),
            asked: 1,
            unsent: QUESTIONS[0].into(),
            held: false,
            deadline: Some(now + settings.wait(WAIT, ROUND_TRIP)),
            latest: now + settings.wait(WAIT * 4, LONGEST_KEY as u32 + 2 * ROUND_TRIP),
            partial: Vec::new(),
            reply: None,
            typed: Vec::new(),
        }
    }

    pub fn pending(&mut self, _now: Instant) -> &[u8] {
        if self.held || self.deadline.is_none() { &[] } else { &self.unsent }
    }

    pub fn advance(&mut self, now: Instant, sent: usize) {
        if self.unsent.drain(..sent.min(self.unsent.len())).count() > 0 {
            self.extend_wait(now);
        }
    }

    pub fn receive(&mut self, now: Instant, bytes: &[u8]) {
        for byte in bytes {
            match self.settings.data_bits(*byte) {
                byte if self.deadline.is_none() => self.typed.push(byte),
                byte @ (XON | XOFF) => {
                    self.held = byte == XOFF;
                    self.typed.push(byte);
                }
                NUL if !self.partial.is_empty() => {}
                byte => self.scan(now, byte),
            }
            if self.typed.len() >= TYPE_AHEAD {
                self.finish();
            }
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    pub fn handle_timeout(&mut self, now: Instant) {
        if self.deadline.is_none_or(|deadline| now < deadline) {
            return;
        }
        let Some(question) = QUESTIONS.get(self.asked) else { return self.finish() };
        self.unsent.extend(*question);
        self.asked += 1;
        let deadline = now + self.settings.wait(WAIT, ROUND_TRIP);
        (self.deadline, self.latest) = (Some(deadline), self.latest.max(deadline));
    }

    /// Once it is over: the definition, which is the fallback if no known reply came, and the
    /// bytes typed meanwhile. Give those to the [`Link`](crate::Link): they end with any reply
    /// that was cut short, so that the rest of it is not taken for text.
    pub fn outcome(&mut self, catalog: &Catalog) -> Option<(Arc<Definition>, Vec<u8>)> {
        if self.deadline.is_some() {
            return None;
        }
        let known = self.reply.as_ref().and_then(|reply| catalog.identify(reply));
        Some((known.unwrap_or_else(|| catalog.fallback()), std::mem::take(&mut self.typed)))
    }

    fn scan(&mut self, now: Instant, byte: u8) {
        if byte == ESC || byte == CSI {
            self.typed.append(&mut self.partial);
        }
        self.partial.push(byte);
        match is_whole_reply(&self.partial) {
            Some(true) => {
                self.reply = Some(std::mem::take(&mut self.partial));
                self.finish();
            }
            Some(false) => self.extend_wait(now),
            None => self.typed.append(&mut self.partial),
        }
    }

    fn extend_wait(&mut self, now: Instant) {
        let later = (now + self.settings.wait(WAIT, ROUND_TRIP)).min(self.latest);
        self.deadline = self.deadline.map(|deadline| deadline.max(later));
    }

    fn finish(&mut self) {
        self.typed.append(&mut self.partial);
        self.deadline = None;
    }
}

/// `None` if `bytes` are neither a reply nor the start of one.
fn is_whole_reply(bytes: &[u8]) -> Option<bool> {
    match bytes {
        _ if bytes.len() > LONGEST_KEY => None,
        [ESC] | [ESC, b'/' | b'['] | [CSI] => Some(false),
        [ESC, b'/', b'A'..=b'Z'] => Some(true),
        [ESC, b'[', b'?', rest @ ..] | [CSI, b'?', rest @ ..] => match rest.last() {
            None | Some(b'0'..=b'9' | b';') => Some(false),
            Some(b'c') => Some(true),
            Some(_) => None,
        },
        _ => None,
    }
}
