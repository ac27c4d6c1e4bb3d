//! The scripted terminal: the emulator, and what has passed between it and the host.

use std::collections::VecDeque;
use std::sync::Arc;

use goldkey_termdb::{Emulator, Key, Size};

use super::barrier::{self, Answer};
use super::recording::Recording;
use super::secrets::Secrets;
use super::{Error, Screen};

/// A host that asks questions and does not read is left unanswered past this.
const MOST_UNSENT: usize = 64 << 10;
/// The emulator has room for what so many keys send, even if each is a user-defined one.
const KEYS_AT_ONCE: usize = 32;

/// How a session ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum End {
    HungUp,
    Exited(i32),
    Failed(String),
    Replayed,
}

impl std::fmt::Display for End {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            End::HungUp => write!(f, "the host hung up"),
            End::Exited(status) => write!(f, "the session ended with exit status {status}"),
            End::Failed(why) => write!(f, "the line failed ({why})"),
            End::Replayed => write!(f, "the recording ended"),
        }
    }
}

pub(super) struct Terminal {
    pub emulator: Emulator,
    pub secrets: Secrets,
    /// What waits for the line to take it.
    pub unsent: VecDeque<u8>,
    /// How many bytes the line has taken.
    pub sent: u64,
    pub bells: usize,
    pub end: Option<End>,
    /// The screen as it was when the open barrier was answered.
    pub answered: Option<Screen>,
    barrier: u32,
    recording: Option<Recording>,
}

impl Terminal {
    pub fn new(mut emulator: Emulator, recording: Option<Recording>) -> Terminal {
        emulator.accept_annotations(true);
        Terminal {
            emulator,
            secrets: Secrets::default(),
            unsent: VecDeque::new(),
            sent: 0,
            bells: 0,
            end: None,
            answered: None,
            barrier: barrier::first_number(),
            recording,
        }
    }

    pub fn screen(&self) -> Screen {
        Screen { cells: self.emulator.screen(), bells: self.bells, answer: None }
    }

    pub fn receive(&mut self, bytes: &[u8]) {
        let bells = self.bells;
        // An annotation ends with `\`. Stopping there pairs the fields with their own screen.
        for part in bytes.split_inclusive(|byte| *byte == b'\\') {
            self.emulator.feed(part);
            self.bells = self.bells.saturating_add(self.emulator.take_bells());
            for answer in self.emulator.take_annotations().iter().filter_map(|a| Answer::parse(a)) {
                if answer.ready == Some(self.barrier) {
                    self.answered =
                        Some(Screen { answer: Some(Arc::new(answer)), ..self.screen() });
                }
            }
        }
        self.send_unless_stuck();
        self.emulator.take_printed();
        self.record(self.bells - bells, false);
    }

    /// Sends all of `keys`, or none of them and gives the first that this keyboard lacks.
    pub fn press(&mut self, keys: &[Key]) -> Result<(), Key> {
        let mut bytes = Vec::new();
        for keys in keys.chunks(KEYS_AT_ONCE) {
            let lacking = keys.iter().find(|key| !self.emulator.press(**key));
            bytes.append(&mut self.emulator.take_output());
            if let Some(key) = lacking {
                return Err(*key);
            }
        }
        self.unsent.extend(bytes);
        Ok(())
    }

    /// From now on, answers to earlier barriers are stale.
    pub fn open_barrier(&mut self) {
        (self.barrier, self.answered) = (barrier::next_number(self.barrier), None);
    }

    pub fn send_barrier(&mut self) {
        self.emulator.sync(self.barrier);
        self.send_unless_stuck();
    }

    pub fn resize(&mut self, size: Size) {
        self.emulator.resize(size);
        self.record(0, false);
    }

    pub fn finish_recording(&mut self) -> Result<(), Error> {
        self.record(0, true);
        self.recording.take().map_or(Ok(()), |recording| recording.check())
    }

    fn send_unless_stuck(&mut self) {
        let bytes = self.emulator.take_output();
        if self.unsent.len() < MOST_UNSENT {
            self.unsent.extend(bytes);
        }
    }

    fn record(&mut self, bells: usize, is_last: bool) {
        let Some(recording) = &mut self.recording else { return };
        let mut screen = self.emulator.screen();
        let is_doubtful = self.secrets.mask_cells(&mut screen);
        if !is_doubtful || is_last {
            recording.show(screen, bells);
        }
    }
}
