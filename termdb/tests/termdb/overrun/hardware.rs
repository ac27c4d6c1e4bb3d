//! A serial line and a slow terminal with a finite buffer, in virtual time. The benchmarks use
//! this file too.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use goldkey_termdb::{Catalog, Emulator, Size};

const XON: u8 = 0x11;
pub const XOFF: u8 = 0x13;
const SUB: u8 = 0x1A;
const ESC: u8 = 0x1B;

#[derive(Clone, Copy)]
pub struct Hardware {
    pub terminal: &'static str,
    pub buffer: usize,
    /// How full the buffer is at XOFF and at XON, if it sends them.
    pub thresholds: Option<(usize, usize)>,
    /// What each character takes, besides the times of the slow operations.
    pub each_character: Duration,
    /// How long an XOFF or an XON takes to have its effect, once it has crossed the wire.
    pub adapter_delay: Duration,
    pub smooth_scroll: bool,
}

pub const VT100: Hardware = Hardware {
    terminal: "vt100",
    buffer: 64,
    thresholds: Some((32, 16)),
    each_character: Duration::ZERO,
    adapter_delay: Duration::ZERO,
    smooth_scroll: false,
};

pub struct SlowLine {
    pub now: Instant,
    pub terminal: Emulator,
    /// The characters that found the buffer full.
    pub lost: usize,
    hardware: Hardware,
    tick: Duration,
    /// Written, and not yet across the wire. Nothing can call it back.
    adapter: VecDeque<u8>,
    buffer: VecDeque<u8>,
    returning: VecDeque<(Instant, u8)>,
    has_sent_xoff: bool,
    busy_until: Instant,
    sequence: Vec<u8>,
}

impl SlowLine {
    pub fn new(hardware: Hardware, baud: u32, now: Instant) -> SlowLine {
        let definition = Catalog::built_in().find(hardware.terminal).unwrap();
        SlowLine {
            now,
            terminal: Emulator::new(definition, Size::STANDARD).unwrap(),
            lost: 0,
            hardware,
            tick: Duration::from_secs(10) / baud,
            adapter: VecDeque::new(),
            buffer: VecDeque::new(),
            returning: VecDeque::new(),
            has_sent_xoff: false,
            busy_until: now,
            sequence: Vec::new(),
        }
    }

    /// Whether the terminal has acted on all that was written, and is ready for more.
    pub fn is_idle(&self) -> bool {
        self.adapter.is_empty() && self.buffer.is_empty() && self.busy_until < self.now + self.tick
    }

    /// Lets the time of one character pass. Gives the XON or XOFF that then reaches the host.
    pub fn step(&mut self, written: &[u8]) -> Option<u8> {
        self.adapter.extend(written);
        self.now += self.tick;
        let now = self.now;
        match self.adapter.pop_front() {
            None | Some(0) => {}
            Some(byte) if self.buffer.len() < self.hardware.buffer => self.buffer.push_back(byte),
            Some(_) => {
                self.lost += 1;
                self.buffer[self.hardware.buffer - 1] = SUB;
            }
        }
        while self.busy_until < now + self.tick
            && let Some(byte) = self.buffer.pop_front()
        {
            self.busy_until =
                self.busy_until.max(now) + self.hardware.each_character + self.act(byte);
        }
        if let Some((high, low)) = self.hardware.thresholds
            && if self.has_sent_xoff { self.buffer.len() <= low } else { self.buffer.len() >= high }
        {
            self.has_sent_xoff = !self.has_sent_xoff;
            let due = now + self.tick + self.hardware.adapter_delay;
            self.returning.push_back((due, if self.has_sent_xoff { XOFF } else { XON }));
        }
        self.returning.pop_front_if(|(due, _)| *due <= now).map(|(_, byte)| byte)
    }

    /// Gives the time that `byte` takes, by the VT100 User Guide's Table C-1.
    fn act(&mut self, byte: u8) -> Duration {
        if byte == ESC {
            self.sequence.clear();
        }
        self.sequence.push(byte);
        let is_index = matches!(self.sequence[..], [b'\n'] | [ESC, b'M' | b'I']);
        let row = |terminal: &Emulator| is_index.then(|| terminal.screen().cursor.row);
        let before = row(&self.terminal);
        self.terminal.feed(&[byte]);
        let scrolled = is_index && row(&self.terminal) == before;
        let milliseconds = match self.sequence[..] {
            [ESC] | [ESC, b'[' | b'#' | b'(' | b')' | b'*'] | [ESC, b'[', .., b' '..b'@'] => {
                return Duration::ZERO;
            }
            [ESC, b'Y'] | [ESC, b'Y', _] => return Duration::ZERO,
            [ESC, b'Y', ..] => 1,
            _ if scrolled && self.hardware.smooth_scroll => 200,
            _ if scrolled => 31,
            [ESC, b'[', b'?', b'3', _] => 127,
            [ESC, .., b'J'] => 47,
            [ESC, .., b'K'] => 2,
            [ESC, ..] => 1,
            _ => 0,
        };
        self.hardware.smooth_scroll &= self.sequence != b"\x1b[?4l";
        self.sequence.clear();
        Duration::from_millis(milliseconds)
    }
}
