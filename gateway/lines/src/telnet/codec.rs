//! The telnet protocol (RFC 854) for either end, with no socket and no clock.

use super::options::{BINARY, DO, DONT, NAWS, Options, Side, State, WILL};
use super::outbox::Outbox;

pub(super) const SE: u8 = 240;
pub(super) const BRK: u8 = 243;
pub(super) const IP: u8 = 244;
pub(super) const AYT: u8 = 246;
pub(super) const EC: u8 = 247;
pub(super) const EL: u8 = 248;
pub(super) const SB: u8 = 250;
pub(super) const IAC: u8 = 255;

pub(super) const TTYPE_IS: u8 = 0;
pub(super) const TTYPE_SEND: u8 = 1;

pub(super) const LONGEST_SUBNEGOTIATION: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("A telnet subnegotiation was longer than {LONGEST_SUBNEGOTIATION} bytes.")]
pub(super) struct TooLong;

/// What differs between a server and a client.
pub(super) trait Role: Send + 'static {
    /// Whether what is received is typing, where CR LF is one key. If not, what is sent is.
    fn receives_keys(&self) -> bool;

    /// An option has just come on.
    fn enabled(&mut self, side: Side, option: u8, outbox: &mut Outbox);

    fn subnegotiation(&mut self, body: &[u8], outbox: &mut Outbox);

    /// Gives the key that a command stands for, if any.
    fn command(&mut self, _command: u8, _outbox: &mut Outbox) -> Option<u8> {
        None
    }

    /// The peer's new rows and columns, once.
    fn take_window(&mut self) -> Option<(u32, u32)> {
        None
    }

    /// Whether the peer has asked for a pause in the data.
    fn is_suspended(&self) -> bool {
        false
    }
}

enum Parse {
    Data,
    Command,
    Option { verb: u8 },
    Subnegotiation(Vec<u8>),
    SubnegotiationCommand(Vec<u8>),
}

pub(super) struct Codec<R> {
    pub(super) role: R,
    pub(super) outbox: Outbox,
    parse: Parse,
    options: Options,
    received_cr: bool,
    speaks_telnet: bool,
}

impl<R: Role> Codec<R> {
    /// Starts with our requests for `asked` waiting to be sent. The peer may ask for `allowed`.
    pub(super) fn new(role: R, asked: &[(Side, u8)], allowed: &[(Side, u8)]) -> Codec<R> {
        let mut outbox = Outbox::default();
        for &(side, option) in asked {
            outbox.command(&[side.verb(true), option]);
        }
        Codec {
            role,
            outbox,
            parse: Parse::Data,
            options: Options::new(asked, allowed),
            received_cr: false,
            speaks_telnet: false,
        }
    }

    /// Leaves the data at the start of `bytes`, and gives its length.
    pub(super) fn decode(&mut self, bytes: &mut [u8]) -> Result<usize, TooLong> {
        let mut kept = 0;
        for at in 0..bytes.len() {
            let Some(byte) = self.step(bytes[at])? else { continue };
            let after_cr = std::mem::replace(&mut self.received_cr, byte == b'\r');
            if !(after_cr && self.belongs_to_cr(byte)) {
                bytes[kept] = byte;
                kept += 1;
                self.outbox.earn_answer();
            }
        }
        Ok(kept)
    }

    fn belongs_to_cr(&self, byte: u8) -> bool {
        if self.role.receives_keys() {
            // Return is CR NUL, CR LF or a bare CR by client, so it acts at the CR.
            matches!(byte, 0 | b'\n')
        } else {
            byte == 0 && self.state(Side::Peer, BINARY) != State::Yes
        }
    }

    /// Adds to what is unsent.
    pub(super) fn encode(&mut self, bytes: &[u8]) {
        self.outbox.data(bytes, self.state(Side::Us, BINARY) == State::Yes);
        // A host may wait for the byte after a CR, and the next key may be long in coming.
        if !self.role.receives_keys() {
            self.outbox.finish_cr();
        }
    }

    pub(super) fn state(&self, side: Side, option: u8) -> State {
        self.options.state(side, option)
    }

    /// Whether the peer has negotiated at all.
    pub(super) fn speaks_telnet(&self) -> bool {
        self.speaks_telnet
    }

    /// Takes one byte from the peer, and gives a byte of data, if this completes one.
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
                self.role.subnegotiation(&body, &mut self.outbox);
            }
            (Parse::Subnegotiation(body), _) => self.collect(body, &[byte])?,
            (Parse::SubnegotiationCommand(body), IAC) => self.collect(body, &[IAC])?,
            (Parse::SubnegotiationCommand(body), SE) => {
                self.role.subnegotiation(&body, &mut self.outbox)
            }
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
            WILL..=DONT => self.parse = Parse::Option { verb: command },
            SB => self.parse = Parse::Subnegotiation(Vec::new()),
            _ => return self.role.command(command, &mut self.outbox),
        }
        None
    }

    fn negotiate(&mut self, verb: u8, option: u8) {
        self.speaks_telnet = true;
        let side = if matches!(verb, DO | DONT) { Side::Us } else { Side::Peer };
        let was_on = self.state(side, option) == State::Yes;
        if let Some(answer) = self.options.receive(side, option, matches!(verb, DO | WILL))
            && self.outbox.may_answer()
        {
            self.outbox.command(&[answer, option]);
        }
        if !was_on && self.state(side, option) == State::Yes {
            self.role.enabled(side, option, &mut self.outbox);
        }
    }
}
