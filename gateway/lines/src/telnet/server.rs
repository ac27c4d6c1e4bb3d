//! Telnet's server end, which learns about a client's terminal.

use std::io;
use std::time::Duration;

use super::codec::{AYT, Codec, EC, EL, IP, Role, TTYPE_IS, TTYPE_SEND};
use super::line::TelnetLine;
use super::options::{BINARY, ECHO, NAWS, SGA, Side, State, TTYPE};
use super::outbox::Outbox;
use crate::{Declared, hints};

/// How long to wait for a client that may not speak telnet at all.
const SILENT_WAIT: Duration = Duration::from_millis(500);
/// How long to wait for one that has begun to answer.
const ANSWER_WAIT: Duration = Duration::from_secs(2);
const MOST_TYPED_EARLY: usize = 4096;

/// What we ask for at the start, and all that we ever agree to.
const WANTED: [(Side, u8); 7] = [
    (Side::Us, ECHO),
    (Side::Us, SGA),
    (Side::Peer, SGA),
    (Side::Us, BINARY),
    (Side::Peer, BINARY),
    (Side::Peer, TTYPE),
    (Side::Peer, NAWS),
];

#[derive(Default)]
pub(super) struct Server {
    terminal: Option<String>,
    /// Rows and columns, until they are taken.
    window: Option<(u32, u32)>,
}

impl Role for Server {
    fn receives_keys(&self) -> bool {
        true
    }

    fn enabled(&mut self, _: Side, option: u8, outbox: &mut Outbox) {
        if option == TTYPE && outbox.may_answer() {
            outbox.subnegotiation(TTYPE, &[TTYPE_SEND]);
        }
    }

    fn subnegotiation(&mut self, body: &[u8], _: &mut Outbox) {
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

    fn command(&mut self, command: u8, outbox: &mut Outbox) -> Option<u8> {
        match command {
            IP => return Some(0x03), // Ctrl-C
            EC => return Some(0x7F), // Delete
            EL => return Some(0x15), // Ctrl-U
            // Text would land in the middle of a form, or of an escape sequence.
            AYT if outbox.may_answer() => outbox.data(b"\x07", false),
            _ => {}
        }
        None
    }

    fn take_window(&mut self) -> Option<(u32, u32)> {
        self.window.take()
    }
}

impl Codec<Server> {
    pub(super) fn server() -> Codec<Server> {
        Codec::new(Server::default(), &WANTED, &[])
    }

    /// Whether the terminal type and the window size have each been given or refused.
    pub(super) fn is_settled(&self) -> bool {
        let refused = |option| self.state(Side::Peer, option) == State::No;
        (self.role.terminal.is_some() || refused(TTYPE))
            && (self.role.window.is_some() || refused(NAWS))
    }

    pub(super) fn terminal(&self) -> Option<String> {
        self.role.terminal.as_deref().and_then(hints::terminal)
    }
}

impl TelnetLine<Server> {
    /// Waits briefly to learn the terminal's type and size, keeping what is typed meanwhile.
    pub(super) async fn learn_terminal(&mut self) -> io::Result<Declared> {
        self.negotiate(MOST_TYPED_EARLY, |codec| {
            let wait = if codec.speaks_telnet() { ANSWER_WAIT } else { SILENT_WAIT };
            (!codec.is_settled()).then_some(wait)
        })
        .await?;
        let window = self.codec.role.take_window();
        Ok(Declared {
            terminal: self.codec.terminal(),
            window: window.and_then(|(rows, columns)| hints::window(rows, columns)),
            ..Declared::default()
        })
    }
}
