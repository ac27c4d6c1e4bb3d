//! VT100s on loopback, over telnet or SSH. Goldkey and its peers get the same ones.

pub mod order_form;
mod ssh;
mod telnet;

use std::ops::Range;
use std::time::{Duration, Instant};

pub use ssh::{authorized_keys, private_key};
use tokio::task::JoinSet;
use tokio::time::timeout;

use self::ssh::Ssh;
use self::telnet::Telnet;
use crate::screens::{Alacritty, Picture};

const PATIENCE: Duration = Duration::from_secs(60);
/// Fewer than any of the servers lets sign in at once.
const OPENING_AT_ONCE: usize = 50;

/// Runs clients on one thread, which leaves the other cores to the server.
pub fn run<T>(clients: impl Future<Output = T>) -> T {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    runtime.expect("a runtime starts").block_on(clients)
}

/// A port, and what is behind it.
#[derive(Clone, Copy)]
pub enum Door {
    GoldkeySsh(u16),
    GoldkeyTelnet(u16),
    Sshd(u16),
    Echo(u16),
    SshEcho(u16),
}

impl Door {
    pub fn only_echoes(self) -> bool {
        matches!(self, Door::Echo(_) | Door::SshEcho(_))
    }
}

enum Line {
    Ssh(Ssh),
    Telnet(Telnet),
}

/// It keeps what it is sent, and emulates that only when asked, so that timing leaves it out.
pub struct Terminal {
    line: Line,
    pub received: Vec<u8>,
}

impl Terminal {
    /// Over SSH, each `user` has a key of their own.
    pub async fn connect(door: Door, user: usize) -> Terminal {
        let line = match door {
            Door::GoldkeySsh(port) | Door::Sshd(port) | Door::SshEcho(port) => {
                Line::Ssh(Ssh::connect(port, user).await)
            }
            Door::GoldkeyTelnet(port) | Door::Echo(port) => {
                Line::Telnet(Telnet::connect(port).await)
            }
        };
        Terminal { line, received: Vec::new() }
    }

    /// Connects, and goes on to the empty order form if there is one.
    pub async fn open(door: Door, user: usize) -> Terminal {
        let mut terminal = Terminal::connect(door, user).await;
        if let Door::GoldkeySsh(_) | Door::GoldkeyTelnet(_) = door {
            terminal.wait_for(b"Selection:").await;
            terminal.send(b"order\r").await;
        }
        if !door.only_echoes() {
            terminal.wait_to_show(&order_form::picture("")).await;
        }
        terminal
    }

    pub async fn open_many(door: Door, users: Range<usize>) -> Vec<Terminal> {
        let mut terminals = Vec::new();
        for batch in Vec::from_iter(users).chunks(OPENING_AT_ONCE) {
            let opening = batch.iter().map(|user| Terminal::open(door, *user));
            terminals.extend(JoinSet::from_iter(opening).join_all().await);
        }
        terminals
    }

    pub async fn send(&mut self, keys: &[u8]) {
        match &mut self.line {
            Line::Ssh(line) => line.send(keys).await,
            Line::Telnet(line) => line.send(keys).await,
        }
    }

    /// Types a letter, and gives the time until it comes back.
    pub async fn echo(&mut self, letter: u8) -> Duration {
        let start = Instant::now();
        self.send(&[letter]).await;
        self.wait_for(&[letter]).await;
        start.elapsed()
    }

    /// Waits for `bytes` among those that have yet to come.
    pub async fn wait_for(&mut self, bytes: &[u8]) {
        let start = self.received.len();
        while !self.received[start..].windows(bytes.len()).any(|found| found == bytes) {
            let is_live = self.receive().await;
            assert!(is_live, "no \"{}\" came to\n{}", bytes.escape_ascii(), self.picture().text());
        }
    }

    pub async fn wait_to_show(&mut self, wanted: &Picture) {
        while self.picture() != *wanted {
            if !self.receive().await {
                self.picture().assert_is(wanted, "a terminal");
            }
        }
    }

    pub fn picture(&self) -> Picture {
        let mut judge = Alacritty::new();
        judge.feed(&self.received);
        judge.picture()
    }

    /// False if the line has dropped, or stays silent.
    async fn receive(&mut self) -> bool {
        let receiving = async {
            match &mut self.line {
                Line::Ssh(line) => line.receive(&mut self.received).await,
                Line::Telnet(line) => line.receive(&mut self.received).await,
            }
        };
        timeout(PATIENCE, receiving).await.unwrap_or(false)
    }
}
