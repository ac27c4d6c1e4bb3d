//! What every kind of line offers a session.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

/// A byte pipe to one terminal, with the transport's own framing already removed.
///
/// The methods poll, so that one task can wait on both directions and an idle line needs no buffer.
pub trait Line: Send {
    /// A session stops calling this while its type-ahead is full, which must slow the sender.
    fn poll_receive(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<Received>>;

    /// Takes a start of `bytes`, and gives its length.
    fn poll_send(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>>;

    /// Passes on whatever `poll_send` took and still holds. Ready at once if that is nothing.
    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>>;

    /// Says that the user is in. A serial line stops hunting for its speed.
    fn signed_in(&mut self) {}

    /// How many characters have come damaged, and been dropped, since this was last asked.
    fn take_errors(&mut self) -> u64 {
        0
    }

    /// Lets what was sent drain, for a bounded time, and hangs up. Dropping a line hangs up too.
    fn close(self: Box<Self>, success: bool) -> Pin<Box<dyn Future<Output = ()> + Send>>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Received {
    /// This many bytes, at least one, are in the buffer.
    Bytes(usize),
    /// The window's size as the peer gave it, which may be 0 or absurd.
    Resized {
        rows: u32,
        columns: u32,
    },
    HungUp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineKind {
    Ssh,
    Telnet,
    /// TCP with no protocol, from a terminal server.
    Raw,
    /// A terminal server's port that we connected to.
    Dialled,
    Serial,
    /// The terminal in the web console.
    Web,
    /// The terminal that Goldkey itself was started on.
    Local,
}

/// What the client said of its terminal. None of it is trusted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Declared {
    pub terminal: Option<String>,
    /// Rows and columns.
    pub window: Option<(u32, u32)>,
    /// From the terminal modes or the locale, where either tells.
    pub utf8: Option<bool>,
    /// The byte that the client's own terminal erases with.
    pub erase: Option<u8>,
    pub baud: Option<u32>,
}

/// Who the transport says is there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Identity {
    /// The line cannot tell, so the session must ask.
    Unknown,
    /// Nobody checked: the name that an SSH client gave while sign-in is off.
    Unchecked(String),
    /// A named user, proven by a password, a key of their own, or a line that is theirs.
    User(String),
    /// The holder of an authorized key, known by its fingerprint.
    Guest(String),
}

/// A terminal that is ready for a session.
pub struct Arrival {
    pub line: Box<dyn Line>,
    pub kind: LineKind,
    /// The peer's address or the port's path, for logs and listings.
    pub peer: String,
    pub declared: Declared,
    pub identity: Identity,
}
