//! The terminal's own end of a line: a host's bytes become a screen, and keys become bytes.
//!
//! `input` finds text, controls and sequences. `dispatch` and `vt52` give them their meaning, in
//! terms of the operations on a `Terminal` that the other files hold. `grid` keeps the cells.

mod annotations;
mod dispatch;
mod editing;
mod grid;
mod input;
mod keyboard;
mod modes;
mod motion;
mod printer;
mod queue;
mod rendition;
mod reports;
mod row;
mod sets;
mod terminal;
mod user_keys;
mod utf8;
mod vt52;
mod writing;

use std::fmt;
use std::sync::Arc;

use input::Input;
use modes::Mode;
use terminal::{SetUp, Terminal};

use crate::definition::Utf8;
use crate::{Charset, Definition, Key, Screen, Size, private};

/// A VT220 holds 30 characters, and a VT100 fewer.
const LONGEST_ANSWERBACK: usize = 30;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0} cannot be emulated: its definition has no [emulation] table with an identity")]
pub struct NotEmulated(pub String);

/// One terminal, as its definition describes it. It does no I/O and reads no clock.
///
/// After [`Emulator::feed`] or [`Emulator::press`], send the host [`Emulator::take_output`].
pub struct Emulator {
    input: Input,
    terminal: Terminal,
}

impl Emulator {
    /// A terminal that has just been switched on, with autowrap on if it has that. `size` is
    /// clamped to the limits of a screen.
    pub fn new(definition: Arc<Definition>, size: Size) -> Result<Emulator, NotEmulated> {
        if !definition.emulation.exists() {
            return Err(NotEmulated(definition.name().into()));
        }
        let properties = &definition.properties;
        let charset =
            if properties.utf8 == Utf8::Assumed { Charset::Utf8 } else { properties.charset };
        let set_up = SetUp { size: size.clamped(), charset, answerback: Vec::new() };
        Ok(Emulator { input: Input::default(), terminal: Terminal::new(definition, set_up) })
    }

    /// Chooses its character set, as set-up would, and resets it. Any model can be given UTF-8.
    pub fn with_charset(mut self, charset: Charset) -> Emulator {
        self.terminal.set_up.charset = charset;
        self.reset();
        self
    }

    /// Sets its answer to ENQ, which is cut to 30 bytes. There is none otherwise.
    pub fn with_answerback(mut self, message: &str) -> Emulator {
        let kept = &message[..message.floor_char_boundary(LONGEST_ANSWERBACK)];
        self.terminal.set_up.answerback = kept.into();
        self
    }

    pub fn definition(&self) -> &Arc<Definition> {
        &self.terminal.definition
    }

    pub fn charset(&self) -> Charset {
        self.terminal.set_up.charset
    }

    /// Takes bytes from the host, which may be split anywhere.
    pub fn feed(&mut self, bytes: &[u8]) {
        self.input.feed(&mut self.terminal, bytes);
    }

    /// What it shows. Rows that have not changed are shared with the screens given before.
    pub fn screen(&self) -> Screen {
        self.terminal.screen()
    }

    /// Its size now, which the host changes by asking for 132 columns.
    pub fn size(&self) -> Size {
        self.terminal.grid.size()
    }

    /// Keeps the text that fits, and the cursor's row. Lines are not wrapped again.
    pub fn resize(&mut self, size: Size) {
        self.terminal.resize(size.clamped());
    }

    /// Switches it off and on. What waits to be taken stays.
    pub fn reset(&mut self) {
        self.input.reset();
        self.terminal.reset();
    }

    /// Sends what this keyboard sends for `key` in its present modes. False, and nothing is sent,
    /// if it has no such key, if it is locked, or if 64 KiB of output wait.
    pub fn press(&mut self, key: Key) -> bool {
        let Some(bytes) = self.terminal.encode(key) else { return false };
        let is_sent = self.terminal.to_host.push(&bytes);
        if is_sent && !self.terminal.is_set(Mode::HostEchoes) {
            self.feed(&bytes);
        }
        is_sent
    }

    pub fn is_utf8(&self) -> bool {
        self.terminal.is_utf8()
    }

    /// Whether the host has locked the keyboard.
    pub fn is_locked(&self) -> bool {
        self.terminal.is_set(Mode::KeyboardLocked)
    }

    /// Sends a barrier, which a [`crate::Link`] gives as [`Key::Sync`]. False, and nothing is
    /// sent, if `number` has more than 9 digits or 64 KiB of output wait.
    pub fn sync(&mut self, number: u32) -> bool {
        private::sync(number).is_some_and(|string| self.terminal.to_host.push(&string))
    }

    /// Replies and keys for the host, in order. A reply that would pass 64 KiB is dropped whole.
    pub fn take_output(&mut self) -> Vec<u8> {
        self.terminal.to_host.take()
    }

    pub fn take_bells(&mut self) -> usize {
        std::mem::take(&mut self.terminal.bells)
    }

    /// What has gone to the printer port. What would pass 1 MiB is dropped.
    pub fn take_printed(&mut self) -> Vec<u8> {
        self.terminal.to_printer.take()
    }

    /// Whether to keep what [`crate::Link::annotate`] sends. Otherwise those strings are treated
    /// as the real terminal would treat them.
    pub fn accept_annotations(&mut self, on: bool) {
        self.input.annotations.accepted = on;
    }

    /// The payloads received, oldest first. Only the newest 64 are kept.
    pub fn take_annotations(&mut self) -> Vec<String> {
        self.input.annotations.take()
    }
}

impl fmt::Debug for Emulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Emulator");
        fields.field("terminal", &self.definition().name()).field("size", &self.size());
        fields.finish_non_exhaustive()
    }
}
