//! The TCP stream as russh sees it: it rests when the inbox says so, and reports its own end.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use bytes::{Buf, Bytes};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::time::{Sleep, sleep_until};

use super::inbox::Inbox;

/// russh asks for a packet's length, then its body, then the next length. This makes one system
/// call of the three, for a packet of typing.
const READ_AHEAD: usize = 256;

pub(super) struct Socket {
    stream: TcpStream,
    /// Read, and not yet asked for.
    ahead: Bytes,
    inbox: Arc<Inbox>,
    rest: Option<Pin<Box<Sleep>>>,
}

impl Socket {
    pub(super) fn new(stream: TcpStream, inbox: Arc<Inbox>) -> Socket {
        Socket { stream, ahead: Bytes::new(), inbox, rest: None }
    }
}

impl AsyncRead for Socket {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        if let Some(until) = self.inbox.rest_until(cx) {
            ready!(self.rest.insert(Box::pin(sleep_until(until))).as_mut().poll(cx));
        }
        self.rest = None;
        if self.ahead.is_empty() {
            if buffer.remaining() >= READ_AHEAD {
                return Pin::new(&mut self.stream).poll_read(cx, buffer);
            }
            let mut room = [0; READ_AHEAD];
            let mut read = ReadBuf::new(&mut room);
            ready!(Pin::new(&mut self.stream).poll_read(cx, &mut read))?;
            self.ahead = Bytes::copy_from_slice(read.filled());
        }
        let count = buffer.remaining().min(self.ahead.len());
        buffer.put_slice(&self.ahead[..count]);
        self.ahead.advance(count);
        if self.ahead.is_empty() {
            self.ahead = Bytes::new();
        }
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for Socket {
    fn poll_write(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.stream).poll_write(cx, bytes)
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(cx)
    }

    /// russh waits without limit for the client to close after this, and the session should not.
    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.inbox.note_disconnected();
        Pin::new(&mut self.stream).poll_shutdown(cx)
    }
}

impl Drop for Socket {
    fn drop(&mut self) {
        self.inbox.note_disconnected();
    }
}
