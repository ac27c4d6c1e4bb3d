//! Outgoing lines: to a program, a serial port, or a port on the network.

mod command;
mod error;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitStatus;
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::net::{TcpStream, lookup_host};
use tokio::time::{Instant, timeout_at};

pub use error::DialError;

use crate::raw::RawLine;
use crate::telnet::client::{self, FarEnd};
use crate::{Line, serial, socket};

const CONNECT_TIME: Duration = Duration::from_secs(10);

/// An address is `HOST:PORT`, and is looked up at each [`connect`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// A program and its arguments, run on a pseudo-terminal of its own with no shell. `env` is
    /// added to our own environment.
    Command {
        words: Vec<OsString>,
        folder: Option<PathBuf>,
        env: Vec<(String, String)>,
    },
    Serial {
        path: PathBuf,
        settings: serial::Settings,
    },
    Tcp(String),
    Telnet(String),
    /// With `fixed`, the port keeps its own settings.
    Rfc2217 {
        address: String,
        settings: serial::Settings,
        fixed: bool,
    },
}

/// What the far end is told of the terminal, where there is a way to tell it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Offer {
    pub terminal: String,
    pub rows: u16,
    pub columns: u16,
    pub utf8: bool,
}

/// A line on which we are the terminal. Keep receiving: that is when a telnet host is answered.
pub trait HostLine: Line {
    /// Tells the host, where there is a way to.
    fn resize(&mut self, _rows: u16, _columns: u16) {}

    /// False if the line has no Break, or cannot send one now.
    fn send_break(&mut self) -> bool {
        false
    }

    /// How a command ended. Any other line gives `None` at once.
    fn poll_exit(&mut self, _cx: &mut Context<'_>) -> Poll<Option<ExitStatus>> {
        Poll::Ready(None)
    }
}

/// Makes one attempt, which takes a bounded time.
pub async fn connect(target: &Target, offer: &Offer) -> Result<Box<dyn HostLine>, DialError> {
    match target {
        Target::Command { words, folder, env } => {
            command::start(words, folder.as_deref(), env, offer)
        }
        Target::Serial { path, settings } => {
            let opened = serial::host::open(path, settings);
            timeout_at(Instant::now() + CONNECT_TIME, opened)
                .await
                .unwrap_or_else(|elapsed| Err(elapsed.into()))
                .map_err(|cause| DialError::Port { path: path.clone(), cause })
        }
        Target::Tcp(address) => Ok(Box::new(RawLine(reach(address).await?))),
        Target::Telnet(address) => Ok(client::to_host(reach(address).await?, offer)),
        Target::Rfc2217 { address, settings, fixed } => {
            let settings = (!fixed).then_some(settings);
            client::to_port(reach(address).await?, address, FarEnd::Host, settings).await
        }
    }
}

pub(crate) async fn reach(name: &str) -> Result<TcpStream, DialError> {
    let address = || name.to_owned();
    let deadline = Instant::now() + CONNECT_TIME;
    let found: Vec<_> = timeout_at(deadline, lookup_host(name))
        .await
        .unwrap_or_else(|elapsed| Err(elapsed.into()))
        .map_err(|cause| DialError::Lookup { address: address(), cause })?
        .collect();
    let mut failure = DialError::TimedOut { address: address() };
    for (candidate, left) in found.iter().zip((1..=found.len() as u32).rev()) {
        // An address that swallows packets must leave time for the others.
        let now = Instant::now();
        let share = deadline.saturating_duration_since(now) / left;
        match timeout_at(now + share, TcpStream::connect(candidate)).await {
            Ok(Ok(stream)) => {
                if let Err(error) = socket::tune(&stream) {
                    tracing::debug!(peer = name, %error, "cannot set socket options");
                }
                return Ok(stream);
            }
            Ok(Err(cause)) => failure = DialError::Connect { address: address(), cause },
            Err(_) => {}
        }
    }
    Err(failure)
}
