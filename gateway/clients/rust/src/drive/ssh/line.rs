//! An SSH session's channel, as a line.

use std::io;
use std::os::unix::process::ExitStatusExt;
use std::pin::{Pin, pin};
use std::process::ExitStatus;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use goldkey_lines::dial::HostLine;
use goldkey_lines::{Line, Received};
use russh::client::{Handle, Msg};
use russh::{Channel, ChannelMsg, ChannelReadHalf, ChannelWriteHalf, Disconnect, Sig};

use super::Checker;

const CLOSE_TIME: Duration = Duration::from_secs(2);
const LARGEST_WRITE: usize = 16 << 10;

type Sending = Pin<Box<dyn Future<Output = Result<(), russh::Error>> + Send>>;

pub(super) struct SshLine {
    handle: Handle<Checker>,
    reader: ChannelReadHalf,
    writer: Arc<ChannelWriteHalf<Msg>>,
    unread: io::Cursor<Vec<u8>>,
    /// Keys and changes of size go out one at a time, and so in order.
    sending: Option<Sending>,
    new_size: Option<(u16, u16)>,
    exit: Option<ExitStatus>,
}

impl SshLine {
    pub fn new(handle: Handle<Checker>, channel: Channel<Msg>) -> SshLine {
        let (reader, writer) = channel.split();
        let (writer, unread) = (Arc::new(writer), io::Cursor::default());
        SshLine { handle, reader, writer, unread, sending: None, new_size: None, exit: None }
    }
}

impl Line for SshLine {
    fn poll_receive(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<Received>> {
        loop {
            if let length @ 1.. = io::Read::read(&mut self.unread, buffer)? {
                return Poll::Ready(Ok(Received::Bytes(length)));
            }
            match ready!(pin!(self.reader.wait()).poll(cx)) {
                Some(ChannelMsg::Data { data } | ChannelMsg::ExtendedData { data, .. }) => {
                    self.unread = io::Cursor::new(data.into());
                }
                Some(ChannelMsg::ExitStatus { exit_status }) => {
                    self.exit = Some(ExitStatus::from_raw(i32::from(exit_status as u8) << 8));
                }
                Some(ChannelMsg::ExitSignal { signal_name, .. }) => {
                    self.exit = number(&signal_name).map(ExitStatus::from_raw);
                }
                Some(ChannelMsg::Failure) => {
                    return Poll::Ready(Err(io::Error::other(
                        "the host gives no terminal or shell",
                    )));
                }
                Some(ChannelMsg::Close) | None => return Poll::Ready(Ok(Received::HungUp)),
                Some(_) => {}
            }
        }
    }

    fn poll_send(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        ready!(self.poll_flush(cx))?;
        let (writer, bytes) = (Arc::clone(&self.writer), &bytes[..bytes.len().min(LARGEST_WRITE)]);
        let data = bytes.to_vec();
        self.sending = Some(Box::pin(async move { writer.data_bytes(data).await }));
        Poll::Ready(Ok(bytes.len()))
    }

    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        loop {
            if let Some(sending) = &mut self.sending {
                let sent = ready!(sending.as_mut().poll(cx));
                self.sending = None;
                sent.map_err(io::Error::other)?;
            }
            let Some((rows, columns)) = self.new_size.take() else { return Poll::Ready(Ok(())) };
            let writer = Arc::clone(&self.writer);
            self.sending = Some(Box::pin(async move {
                writer.window_change(columns.into(), rows.into(), 0, 0).await
            }));
        }
    }

    fn close(self: Box<Self>, _: bool) -> Pin<Box<dyn Future<Output = ()> + Send>> {
        let SshLine { handle, reader, sending, .. } = *self;
        // Unread output would hold up the connection's task.
        drop(reader);
        let leave = async move {
            if let Some(sending) = sending {
                let _ = sending.await;
            }
            let _ = handle.disconnect(Disconnect::ByApplication, "", "").await;
            let _ = handle.await;
        };
        Box::pin(async move { tokio::time::timeout(CLOSE_TIME, leave).await.unwrap_or_default() })
    }
}

impl HostLine for SshLine {
    fn resize(&mut self, rows: u16, columns: u16) {
        self.new_size = Some((rows, columns));
    }

    fn poll_exit(&mut self, _: &mut Context<'_>) -> Poll<Option<ExitStatus>> {
        Poll::Ready(self.exit)
    }
}

/// For the signals whose numbers POSIX fixes, or which every Unix agrees on.
fn number(signal: &Sig) -> Option<i32> {
    Some(match signal {
        Sig::HUP => 1,
        Sig::INT => 2,
        Sig::QUIT => 3,
        Sig::ILL => 4,
        Sig::ABRT => 6,
        Sig::FPE => 8,
        Sig::KILL => 9,
        Sig::SEGV => 11,
        Sig::PIPE => 13,
        Sig::ALRM => 14,
        Sig::TERM => 15,
        _ => return None,
    })
}
