//! Telnet's client end, towards a host or a terminal server's port.

use std::time::Duration;

use tokio::net::TcpStream;

use super::codec::{BRK, Codec, Role, TTYPE_IS, TTYPE_SEND};
use super::com_port::ComPort;
use super::line::TelnetLine;
use super::options::{BINARY, COM_PORT, ECHO, NAWS, SGA, Side, State, TTYPE};
use super::outbox::Outbox;
use crate::dial::{DialError, HostLine, Offer};
use crate::serial::Settings;

/// How long a terminal server has to confirm a port's settings.
const CONFIRM_WAIT: Duration = Duration::from_secs(3);
/// More than a serial port sends in that time.
const MOST_EARLY: usize = 1 << 20;

/// What we agree to if asked. A Unix host that is asked for binary mode stops turning LF into
/// CR LF, so only a serial port is asked.
const ALLOWED: [(Side, u8); 4] =
    [(Side::Peer, ECHO), (Side::Us, SGA), (Side::Us, BINARY), (Side::Peer, BINARY)];

/// What is wired to a terminal server's port.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum FarEnd {
    #[default]
    Host,
    Terminal,
}

#[derive(Default)]
pub(super) struct Client {
    far_end: FarEnd,
    terminal: String,
    rows: u16,
    columns: u16,
    com_port: ComPort,
}

impl Client {
    fn send_window(&self, outbox: &mut Outbox) {
        outbox.subnegotiation(NAWS, [self.columns, self.rows].map(u16::to_be_bytes).as_flattened());
    }
}

impl Role for Client {
    fn receives_keys(&self) -> bool {
        self.far_end == FarEnd::Terminal
    }

    fn enabled(&mut self, side: Side, option: u8, outbox: &mut Outbox) {
        match (side, option) {
            (Side::Us, NAWS) if outbox.may_answer() => self.send_window(outbox),
            (Side::Us, COM_PORT) if outbox.may_answer() => self.com_port.ask(outbox),
            _ => {}
        }
    }

    fn subnegotiation(&mut self, body: &[u8], outbox: &mut Outbox) {
        match *body {
            // The same name again tells the host that there are no others (RFC 1091, section 6).
            [TTYPE, TTYPE_SEND] if !self.terminal.is_empty() && outbox.may_answer() => {
                outbox.subnegotiation(TTYPE, &[&[TTYPE_IS], self.terminal.as_bytes()].concat());
            }
            [COM_PORT, command, ref value @ ..] => self.com_port.receive(command, value),
            _ => {}
        }
    }

    fn is_suspended(&self) -> bool {
        self.com_port.is_suspended()
    }
}

impl Codec<Client> {
    pub(super) fn to_host(offer: &Offer) -> Codec<Client> {
        let client = Client {
            terminal: offer.terminal.to_ascii_uppercase(),
            rows: offer.rows,
            columns: offer.columns,
            ..Client::default()
        };
        // These two are not offered unasked: SIMH would type their codes into the machine's console.
        let allowed = [&ALLOWED[..], &[(Side::Us, TTYPE), (Side::Us, NAWS)]].concat();
        Codec::new(client, &[(Side::Peer, SGA)], &allowed)
    }

    /// With no `settings`, the port keeps its own.
    pub(super) fn to_port(far_end: FarEnd, settings: Option<&Settings>) -> Codec<Client> {
        let mut asked = vec![(Side::Peer, SGA), (Side::Us, BINARY), (Side::Peer, BINARY)];
        asked.extend(settings.map(|_| (Side::Us, COM_PORT)));
        let com_port = settings.map(ComPort::asking_for).unwrap_or_default();
        Codec::new(Client { far_end, com_port, ..Client::default() }, &asked, &ALLOWED)
    }

    pub(super) fn resize(&mut self, rows: u16, columns: u16) {
        (self.role.rows, self.role.columns) = (rows, columns);
        if self.state(Side::Us, NAWS) == State::Yes && self.outbox.has_room() {
            self.role.send_window(&mut self.outbox);
        }
    }
}

/// Waits for nothing: the host's questions are answered as its output is read.
pub(crate) fn to_host(stream: TcpStream, offer: &Offer) -> Box<dyn HostLine> {
    let mut line = TelnetLine::new(stream, Codec::to_host(offer));
    line.send_now();
    Box::new(line)
}

/// Sets the port, and waits to hear that it is set. With no `settings`, it keeps its own.
pub(crate) async fn to_port(
    stream: TcpStream,
    address: &str,
    far_end: FarEnd,
    settings: Option<&Settings>,
) -> Result<Box<dyn HostLine>, DialError> {
    let mut line = TelnetLine::new(stream, Codec::to_port(far_end, settings));
    line.send_now();
    if settings.is_none() {
        return Ok(Box::new(line));
    }
    let address = address.to_owned();
    let negotiated = line.negotiate(MOST_EARLY, |codec| {
        let refused = codec.state(Side::Us, COM_PORT) == State::No;
        (!refused && !codec.role.com_port.is_answered()).then_some(CONFIRM_WAIT)
    });
    let negotiated = negotiated.await;
    let settings = line.codec.role.com_port.unconfirmed();
    if negotiated.is_err() {
        Err(DialError::HungUp { address })
    } else if line.codec.state(Side::Us, COM_PORT) != State::Yes {
        Err(DialError::NotRfc2217 { address })
    } else if !settings.is_empty() {
        Err(DialError::Unconfirmed { address, settings })
    } else {
        Ok(Box::new(line))
    }
}

impl HostLine for TelnetLine<Client> {
    fn resize(&mut self, rows: u16, columns: u16) {
        self.codec.resize(rows, columns);
        self.send_now();
    }

    fn send_break(&mut self) -> bool {
        let has_room = self.codec.outbox.has_room();
        if has_room {
            self.codec.outbox.command(&[BRK]);
            self.send_now();
        }
        has_room
    }
}
