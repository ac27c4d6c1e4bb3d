//! A telnet connection as a [`Line`].

use std::future::poll_fn;
use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use bytes::{Buf, BytesMut};
use tokio::io::AsyncWrite;
use tokio::net::TcpStream;
use tokio::time::{Instant, timeout, timeout_at};

use super::codec::Codec;
use crate::listener::{self, CLOSE_TIME};
use crate::{Declared, Line, Received, hints};

/// How long to wait for a client that may not speak telnet at all.
const SILENT_WAIT: Duration = Duration::from_millis(500);
/// How long to wait for one that has begun to answer.
const ANSWER_WAIT: Duration = Duration::from_secs(2);
const MOST_TYPED_EARLY: usize = 4096;
const LARGEST_SEND: usize = 2048;

pub(super) struct TelnetLine {
    stream: TcpStream,
    codec: Codec,
    typed_early: BytesMut,
}

impl TelnetLine {
    pub(super) fn new(stream: TcpStream) -> TelnetLine {
        TelnetLine { stream, codec: Codec::new(), typed_early: BytesMut::new() }
    }

    /// Waits briefly to learn the terminal's type and size, keeping what is typed meanwhile.
    pub(super) async fn negotiate(&mut self) -> io::Result<Declared> {
        let start = Instant::now();
        let mut buffer = [0; 256];
        while !self.codec.is_settled() && self.typed_early.len() < MOST_TYPED_EARLY {
            let deadline =
                start + if self.codec.speaks_telnet() { ANSWER_WAIT } else { SILENT_WAIT };
            let read = poll_fn(|cx| self.poll_read(cx, &mut buffer));
            let Ok(read) = timeout_at(deadline, read).await else { break };
            match read? {
                Some(count) => self.typed_early.extend_from_slice(&buffer[..count]),
                None if self.typed_early.is_empty() => {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
                None => break,
            }
            // A timeout never fires while there is always more to read.
            if Instant::now() >= start + ANSWER_WAIT {
                break;
            }
        }
        Ok(Declared {
            terminal: self.codec.terminal(),
            window: self
                .codec
                .take_window()
                .and_then(|(rows, columns)| hints::window(rows, columns)),
            ..Declared::default()
        })
    }

    /// One read. Gives how many typed bytes it held, perhaps none, or `None` at the end.
    fn poll_read(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<Option<usize>>> {
        // Answers go out as they can. If they cannot, the read will say why.
        let _ = self.poll_flush(cx);
        // Not `AsyncRead`, which takes a short read to mean that nothing is left: a read also
        // stops short at urgent data.
        let count = loop {
            ready!(self.stream.poll_read_ready(cx))?;
            match self.stream.try_read(buffer) {
                Ok(0) => return Poll::Ready(Ok(None)),
                Ok(count) => break count,
                Err(error) => match error.kind() {
                    io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted => {}
                    io::ErrorKind::ConnectionReset => return Poll::Ready(Ok(None)),
                    _ => return Poll::Ready(Err(error)),
                },
            }
        };
        let typed = self.codec.decode(&mut buffer[..count]).inspect_err(|fault| {
            self.codec.encode(format!("\r\n{fault}\r\n").as_bytes());
        });
        let _ = self.poll_flush(cx);
        Poll::Ready(
            typed.map(Some).map_err(|fault| io::Error::new(io::ErrorKind::InvalidData, fault)),
        )
    }
}

impl Line for TelnetLine {
    fn poll_receive(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<Received>> {
        // A read into no room gives 0, which would pass for a hang-up.
        if buffer.is_empty() {
            return Poll::Pending;
        }
        if !self.typed_early.is_empty() {
            let count = buffer.len().min(self.typed_early.len());
            self.typed_early.copy_to_slice(&mut buffer[..count]);
            if self.typed_early.is_empty() {
                self.typed_early = BytesMut::new();
            }
            return Poll::Ready(Ok(Received::Bytes(count)));
        }
        // Tokio's budget for each task ends this loop if the peer sends nothing but commands.
        loop {
            if let Some((rows, columns)) = self.codec.take_window() {
                return Poll::Ready(Ok(Received::Resized { rows, columns }));
            }
            match ready!(self.poll_read(cx, buffer))? {
                None => return Poll::Ready(Ok(Received::HungUp)),
                Some(0) => {}
                Some(count) => return Poll::Ready(Ok(Received::Bytes(count))),
            }
        }
    }

    fn poll_send(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        ready!(self.poll_flush(cx))?;
        let count = bytes.len().min(LARGEST_SEND);
        self.codec.encode(&bytes[..count]);
        let _ = self.poll_flush(cx)?;
        Poll::Ready(Ok(count))
    }

    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        while !self.codec.unsent().is_empty() {
            match ready!(Pin::new(&mut self.stream).poll_write(cx, self.codec.unsent()))? {
                0 => return Poll::Ready(Err(io::ErrorKind::WriteZero.into())),
                count => self.codec.mark_sent(count),
            }
        }
        Poll::Ready(Ok(()))
    }

    fn close(mut self: Box<Self>, _: bool) -> Pin<Box<dyn Future<Output = ()> + Send>> {
        Box::pin(async move {
            let finish = async {
                poll_fn(|cx| self.poll_flush(cx)).await?;
                listener::finish(&mut self.stream).await
            };
            let _ = timeout(CLOSE_TIME, finish).await;
        })
    }
}
