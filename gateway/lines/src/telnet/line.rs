//! A telnet connection as a [`Line`].

use std::future::poll_fn;
use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, Waker, ready};
use std::time::Duration;

use bytes::{Buf, BytesMut};
use tokio::time::{Instant, timeout, timeout_at};

use super::codec::{Codec, Role};
use crate::socket::CLOSE_TIME;
use crate::transport::Stream;
use crate::{Line, Received};

const LARGEST_SEND: usize = 2048;

pub(super) struct TelnetLine<R> {
    stream: Stream,
    pub(super) codec: Codec<R>,
    /// Data that came during the opening negotiation.
    early: BytesMut,
    /// A sender that waits for the peer to end a pause.
    suspended: Option<Waker>,
}

impl<R: Role> TelnetLine<R> {
    pub(super) fn new(stream: impl Into<Stream>, codec: Codec<R>) -> TelnetLine<R> {
        TelnetLine { stream: stream.into(), codec, early: BytesMut::new(), suspended: None }
    }

    /// Negotiates for as long from now as `patience` says, or until it says `None`. Keeps the data
    /// that comes meanwhile, and stops when that reaches `most_early` bytes.
    pub(super) async fn negotiate(
        &mut self,
        most_early: usize,
        patience: impl Fn(&Codec<R>) -> Option<Duration>,
    ) -> io::Result<()> {
        let start = Instant::now();
        let mut buffer = [0; 256];
        // A timeout alone never fires while there is always more to read.
        while let Some(patience) = patience(&self.codec)
            && start.elapsed() < patience
            && self.early.len() < most_early
        {
            let read = poll_fn(|cx| self.poll_read(cx, &mut buffer));
            let Ok(read) = timeout_at(start + patience, read).await else { break };
            match read? {
                Some(count) => self.early.extend_from_slice(&buffer[..count]),
                None if self.early.is_empty() => return Err(io::ErrorKind::UnexpectedEof.into()),
                None => break,
            }
        }
        Ok(())
    }

    /// Sends what the socket will take now. The rest goes with the next poll of the line.
    pub(super) fn send_now(&mut self) {
        if let Ok(count) = self.stream.try_write(self.codec.outbox.unsent()) {
            self.codec.outbox.mark_sent(count);
        }
    }

    /// One read. Gives how many bytes of data it held, perhaps none, or `None` at the end.
    fn poll_read(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<Option<usize>>> {
        // Answers go out as they can. If they cannot, the read will say why.
        let _ = self.poll_flush(cx);
        let count = ready!(self.stream.poll_read(cx, buffer))?;
        if count == 0 {
            return Poll::Ready(Ok(None));
        }
        let data = self.codec.decode(&mut buffer[..count]).inspect_err(|fault| {
            // To a host, these words would be typing.
            if self.codec.role.receives_keys() {
                self.codec.encode(format!("\r\n{fault}\r\n").as_bytes());
            }
        });
        if let Some(sender) = self.suspended.take_if(|_| !self.codec.role.is_suspended()) {
            sender.wake();
        }
        let _ = self.poll_flush(cx);
        Poll::Ready(
            data.map(Some).map_err(|fault| io::Error::new(io::ErrorKind::InvalidData, fault)),
        )
    }
}

impl<R: Role> Line for TelnetLine<R> {
    fn poll_receive(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<Received>> {
        // A read into no room gives 0, which would pass for a hang-up.
        if buffer.is_empty() {
            return Poll::Pending;
        }
        if !self.early.is_empty() {
            let count = buffer.len().min(self.early.len());
            self.early.copy_to_slice(&mut buffer[..count]);
            if self.early.is_empty() {
                self.early = BytesMut::new();
            }
            return Poll::Ready(Ok(Received::Bytes(count)));
        }
        // Tokio's budget for each task ends this loop if the peer sends nothing but commands.
        loop {
            if let Some((rows, columns)) = self.codec.role.take_window() {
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
        if self.codec.role.is_suspended() {
            self.suspended = Some(cx.waker().clone());
            return Poll::Pending;
        }
        let count = bytes.len().min(LARGEST_SEND);
        self.codec.encode(&bytes[..count]);
        let _ = self.poll_flush(cx)?;
        Poll::Ready(Ok(count))
    }

    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        while !self.codec.outbox.unsent().is_empty() {
            match ready!(self.stream.writer().poll_write(cx, self.codec.outbox.unsent()))? {
                0 => return Poll::Ready(Err(io::ErrorKind::WriteZero.into())),
                count => self.codec.outbox.mark_sent(count),
            }
        }
        self.stream.writer().poll_flush(cx)
    }

    fn close(mut self: Box<Self>, _: bool) -> Pin<Box<dyn Future<Output = ()> + Send>> {
        Box::pin(async move {
            let finish = async {
                poll_fn(|cx| self.poll_flush(cx)).await?;
                self.stream.finish().await
            };
            let _ = timeout(CLOSE_TIME, finish).await;
        })
    }
}
