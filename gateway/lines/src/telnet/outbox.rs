//! What is waiting to go to a telnet peer, and how much of it the peer can cause.

use bytes::{Buf, BufMut, BytesMut};

use super::codec::{IAC, SB, SE};

/// Answers that a peer may draw without sending data. Each byte of data earns one back.
pub(super) const ANSWERS: u16 = 512;
/// With this much unsent the peer is not reading, and gets no more answers.
pub(super) const MOST_UNSENT: usize = 8 * 1024;

#[derive(Default)]
pub(super) struct Outbox {
    unsent: BytesMut,
    /// Outside binary mode, a CR that no LF follows is CR NUL.
    open_cr: bool,
    answers: u16,
}

impl Outbox {
    pub(super) fn data(&mut self, bytes: &[u8], binary: bool) {
        self.unsent.reserve(bytes.len());
        for &byte in bytes {
            if byte != b'\n' {
                self.finish_cr();
            }
            self.open_cr = byte == b'\r' && !binary;
            self.put_doubling_iac(byte);
        }
    }

    pub(super) fn finish_cr(&mut self) {
        if std::mem::take(&mut self.open_cr) {
            self.unsent.put_u8(0);
        }
    }

    pub(super) fn command(&mut self, bytes: &[u8]) {
        self.unsent.put_u8(IAC);
        self.unsent.put_slice(bytes);
    }

    pub(super) fn subnegotiation(&mut self, option: u8, body: &[u8]) {
        self.command(&[SB, option]);
        body.iter().for_each(|&byte| self.put_doubling_iac(byte));
        self.command(&[SE]);
    }

    fn put_doubling_iac(&mut self, byte: u8) {
        self.unsent.put_bytes(byte, if byte == IAC { 2 } else { 1 });
    }

    /// Silence ends a loop with a peer that answers every answer, and leaves its session working.
    pub(super) fn may_answer(&mut self) -> bool {
        let may = self.answers < ANSWERS && self.has_room();
        self.answers += u16::from(may);
        may
    }

    pub(super) fn earn_answer(&mut self) {
        self.answers = self.answers.saturating_sub(1);
    }

    pub(super) fn has_room(&self) -> bool {
        self.unsent.len() < MOST_UNSENT
    }

    pub(super) fn unsent(&self) -> &[u8] {
        &self.unsent
    }

    pub(super) fn mark_sent(&mut self, count: usize) {
        self.unsent.advance(count);
        if self.unsent.is_empty() {
            self.unsent = BytesMut::new();
        }
    }
}
