//! The server's side of the telnet protocol (RFC 854), with no socket and no clock.

use bytes::{Buf, BufMut, BytesMut};

use super::options::{BINARY, DO, DONT, NAWS, Options, Side, State, TTYPE, WANTED, WILL};
use crate::hints;

pub(super) const SE: u8 = 240;
pub(super) const IP: u8 = 244;
pub(super) const AYT: u8 = 246;
pub(super) const EC: u8 = 247;
pub(super) const EL: u8 = 248;
pub(super) const SB: u8 = 250;
pub(super) const IAC: u8 = 255;

const TTYPE_IS: u8 = 0;
const TTYPE_SEND: u8 = 1;

pub(super) const LONGEST_SUBNEGOTIATION: usize = 1024;
/// Answers that a peer may draw without typing. Each byte typed earns one back.
pub(super) const ANSWERS: u16 = 512;
/// With this much unsent the peer is not reading, and gets no more answers.
pub(super) const MOST_UNSENT: usize = 8 * 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("A telnet subnegotiation was longer than {LONGEST_SUBNEGOTIATION} bytes.")]
pub(super) struct TooLong;

enum Parse {
    Data,
    Command,
    Option { verb: u8 },
    Subnegotiation(Vec<u8>),
    SubnegotiationCommand(Vec<u8>),
}

pub(super) struct Codec {
    parse: Parse,
    options: Options,
    received_cr: bool,
    sent_cr: bool,
    answers_left: u16,
    unsent: BytesMut,
    speaks_telnet: bool,
    terminal: Option<String>,
    /// Rows and columns, until they are taken.
    window: Option<(u32, u32)>,
}

impl Codec {
    /// Starts with our requests waiting to be sent.
    pub(super) fn new() -> Codec {
        Codec {
            parse: Parse::Data,
            options: Options::asked(),
            received_cr: false,
            sent_cr: false,
            answers_left: ANSWERS,
            unsent: WANTED
                .iter()
                .flat_map(|&(side, option)| [IAC, side.verb(true), option])
                .collect(),
            speaks_telnet: false,
            terminal: None,
            window: None,
        }
    }

    /// Leaves what was typed at the start of `bytes`, and gives its length.
    pub(super) fn decode(&mut self, bytes: &mut [u8]) -> Result<usize, TooLong> {
        let mut typed = 0;
        for at in 0..bytes.len() {
            let Some(byte) = self.step(bytes[at])? else { continue };
            // Return is CR NUL, CR LF or a bare CR by client, so it acts at the CR.
            let after_cr = std::mem::replace(&mut self.received_cr, byte == b'\r');
            if !(after_cr && matches!(byte, 0 | b'\n')) {
                bytes[typed] = byte;
                typed += 1;
                self.answers_left = ANSWERS.min(self.answers_left + 1);
            }
        }
        Ok(typed)
    }

    /// Adds to what is unsent.
    pub(super) fn encode(&mut self, bytes: &[u8]) {
        let binary = self.options.state(Side::Us, BINARY) == State::Yes;
        self.unsent.reserve(bytes.len());
        for &byte in bytes {
            // Outside binary mode, a CR that no LF follows is CR NUL.
            if self.sent_cr && byte != b'\n' {
                self.unsent.put_u8(0);
            }
            self.sent_cr = byte == b'\r' && !binary;
            self.unsent.put_bytes(byte, if byte == IAC { 2 } else { 1 });
        }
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

    /// Whether the peer has negotiated at all.
    pub(super) fn speaks_telnet(&self) -> bool {
        self.speaks_telnet
    }

    /// Whether the terminal type and the window size have each been given or refused.
    pub(super) fn is_settled(&self) -> bool {
        let refused = |option| self.options.state(Side::Peer, option) == State::No;
        (self.terminal.is_some() || refused(TTYPE)) && (self.window.is_some() || refused(NAWS))
    }

    pub(super) fn terminal(&self) -> Option<String> {
        self.terminal.as_deref().and_then(hints::terminal)
    }

    pub(super) fn take_window(&mut self) -> Option<(u32, u32)> {
        self.window.take()
    }

    /// Takes one byte from the peer, and gives the byte typed, if this completes one.
    fn step(&mut self, byte: u8) -> Result<Option<u8>, TooLong> {
        match (std::mem::replace(&mut self.parse, Parse::Data), byte) {
            (Parse::Data, IAC) => self.parse = Parse::Command,
            (Parse::Data, _) => return Ok(Some(byte)),
            (Parse::Command, _) => return Ok(self.command(byte)),
            (Parse::Option { verb }, _) => self.negotiate(verb, byte),
            (Parse::Subnegotiation(body), IAC) => self.parse = Parse::SubnegotiationCommand(body),
            // Some clients do not double a 255 in a window size. In last place, it has paired with
            // the IAC of IAC SE; elsewhere, it looks like a command.
            (Parse::Subnegotiation(body), SE) if matches!(body[..], [NAWS, _, _, _, IAC]) => {
                self.subnegotiation(&body);
            }
            (Parse::Subnegotiation(body), _) => self.collect(body, &[byte])?,
            (Parse::SubnegotiationCommand(body), IAC) => self.collect(body, &[IAC])?,
            (Parse::SubnegotiationCommand(body), SE) => self.subnegotiation(&body),
            (Parse::SubnegotiationCommand(body), _) if matches!(body[..], [NAWS, _]) => {
                self.collect(body, &[IAC, byte])?;
            }
            // The SE was left out. Carrying on would swallow everything typed from here.
            (Parse::SubnegotiationCommand(_), _) => return Ok(self.command(byte)),
        }
        Ok(None)
    }

    fn collect(&mut self, mut body: Vec<u8>, bytes: &[u8]) -> Result<(), TooLong> {
        body.extend_from_slice(bytes);
        if body.len() > LONGEST_SUBNEGOTIATION {
            return Err(TooLong);
        }
        self.parse = Parse::Subnegotiation(body);
        Ok(())
    }

    fn command(&mut self, command: u8) -> Option<u8> {
        match command {
            IAC => return Some(IAC),
            IP => return Some(0x03), // Ctrl-C
            EC => return Some(0x7F), // Delete
            EL => return Some(0x15), // Ctrl-U
            WILL..=DONT => self.parse = Parse::Option { verb: command },
            SB => self.parse = Parse::Subnegotiation(Vec::new()),
            // Text would land in the middle of a form, or of an escape sequence.
            AYT if self.may_answer() => self.encode(b"\x07"),
            _ => {}
        }
        None
    }

    fn negotiate(&mut self, verb: u8, option: u8) {
        self.speaks_telnet = true;
        let side = if matches!(verb, DO | DONT) { Side::Us } else { Side::Peer };
        let was_on = self.options.state(side, option) == State::Yes;
        if let Some(answer) = self.options.receive(side, option, matches!(verb, DO | WILL)) {
            self.answer(&[IAC, answer, option]);
        }
        if (verb, option) == (WILL, TTYPE) && !was_on {
            self.answer(&[IAC, SB, TTYPE, TTYPE_SEND, IAC, SE]);
        }
    }

    fn subnegotiation(&mut self, body: &[u8]) {
        let number = |high, low| u32::from(u16::from_be_bytes([high, low]));
        match *body {
            [NAWS, a, b, c, d] => self.window = Some((number(c, d), number(a, b))),
            // Names have no letter case (RFC 1091, section 5), and the first is the preferred one.
            [TTYPE, TTYPE_IS, ref name @ ..] if self.terminal.is_none() => {
                let name = String::from_utf8_lossy(name);
                self.terminal = Some(name.trim_matches([' ', '\0']).to_ascii_lowercase());
            }
            _ => {}
        }
    }

    fn answer(&mut self, bytes: &[u8]) {
        if self.may_answer() {
            self.unsent.extend_from_slice(bytes);
        }
    }

    /// Silence ends a loop with a peer that answers every answer, and leaves its session working.
    fn may_answer(&mut self) -> bool {
        let may = self.answers_left > 0 && self.unsent.len() < MOST_UNSENT;
        self.answers_left -= u16::from(may);
        may
    }
}
