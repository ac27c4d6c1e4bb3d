//! An SSH session channel as a [`Line`].

use std::future::poll_fn;
use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use russh::ChannelId;
use russh::server::Handle;
use tokio::time::timeout;

use super::inbox::Inbox;
use crate::socket::{CLOSE_TIME, STALL_TIME};
use crate::{Line, Received};

/// Three of these can wait on a shut window: in russh's channel, in its queue, and here.
const LARGEST_SEND: usize = 2048;

pub(super) struct SshLine {
    handle: Handle,
    channel: ChannelId,
    inbox: Arc<Inbox>,
    sending: Option<Pin<Box<dyn Future<Output = io::Result<()>> + Send>>>,
}

impl SshLine {
    pub(super) fn new(handle: Handle, channel: ChannelId, inbox: Arc<Inbox>) -> SshLine {
        inbox.note_line();
        SshLine { handle, channel, inbox, sending: None }
    }

    async fn finish(&mut self, success: bool) -> Result<(), ()> {
        poll_fn(|cx| self.poll_flush(cx)).await.map_err(drop)?;
        self.handle.exit_status_request(self.channel, u32::from(!success)).await?;
        self.handle.eof(self.channel).await?;
        self.handle.close(self.channel).await?;
        // The client disconnects once it has shown everything; if we did, it would report an error.
        self.inbox.disconnected().await;
        Ok(())
    }
}

impl Line for SshLine {
    fn poll_receive(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<Received>> {
        self.inbox.poll_receive(cx, buffer).map(Ok)
    }

    fn poll_send(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        ready!(self.poll_flush(cx))?;
        let count = bytes.len().min(LARGEST_SEND);
        let (handle, channel) = (self.handle.clone(), self.channel);
        let data = Bytes::copy_from_slice(&bytes[..count]);
        // `Handle::data` waits for the client's window, where `Session::data` queues without end.
        let mut sending = Box::pin(async move {
            handle.data(channel, data).await.map_err(|_| io::Error::from(io::ErrorKind::BrokenPipe))
        });
        if sending.as_mut().poll(cx)?.is_pending() {
            self.sending = Some(Box::pin(async move { timeout(STALL_TIME, sending).await? }));
            let _ = self.poll_flush(cx)?;
        }
        Poll::Ready(Ok(count))
    }

    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        let Some(sending) = &mut self.sending else { return Poll::Ready(Ok(())) };
        let result = ready!(sending.as_mut().poll(cx));
        self.sending = None;
        Poll::Ready(result)
    }

    fn close(mut self: Box<Self>, success: bool) -> Pin<Box<dyn Future<Output = ()> + Send>> {
        Box::pin(async move {
            let _ = timeout(CLOSE_TIME, self.finish(success)).await;
        })
    }
}

impl Drop for SshLine {
    fn drop(&mut self) {
        self.inbox.note_line_dropped();
    }
}
