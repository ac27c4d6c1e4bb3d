//! A WebSocket as a terminal's [`Line`]. Its messages are the bytes, and nothing else.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use axum::extract::ws::{Message, WebSocket};
use bytes::{Buf, Bytes};
use futures_util::{SinkExt, StreamExt};
use goldkey_lines::{Line, Received};
use tokio::time::timeout;

const CLOSE_TIME: Duration = Duration::from_secs(2);

pub struct WebLine {
    socket: WebSocket,
    unread: Bytes,
}

impl WebLine {
    pub fn new(socket: WebSocket) -> WebLine {
        WebLine { socket, unread: Bytes::new() }
    }
}

impl Line for WebLine {
    fn poll_receive(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<Received>> {
        if self.unread.is_empty() {
            self.unread = match ready!(self.socket.poll_next_unpin(cx)) {
                // A browser that is killed sends no Close, and that is no fault of the line.
                None | Some(Err(_) | Ok(Message::Close(_))) => {
                    return Poll::Ready(Ok(Received::HungUp));
                }
                Some(Ok(Message::Ping(_) | Message::Pong(_))) => Bytes::new(),
                Some(Ok(message)) => message.into_data(),
            };
        }
        let count = self.unread.len().min(buffer.len());
        if count == 0 {
            cx.waker().wake_by_ref();
            return Poll::Pending;
        }
        self.unread.copy_to_slice(&mut buffer[..count]);
        Poll::Ready(Ok(Received::Bytes(count)))
    }

    fn poll_send(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        // Only one message ever waits, so a slow browser gets the newest screen.
        ready!(self.poll_flush(cx))?;
        ready!(self.socket.poll_ready_unpin(cx)).map_err(io::Error::other)?;
        let message = Message::Binary(Bytes::copy_from_slice(bytes));
        Poll::Ready(
            self.socket.start_send_unpin(message).map(|()| bytes.len()).map_err(io::Error::other),
        )
    }

    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.socket.poll_flush_unpin(cx).map_err(io::Error::other)
    }

    fn close(self: Box<Self>, _: bool) -> Pin<Box<dyn Future<Output = ()> + Send>> {
        Box::pin(close(self.socket))
    }
}

/// Waits for the browser's own Close, or a reset could overtake our last words.
pub async fn close(mut socket: WebSocket) {
    let closing = async {
        if socket.close().await.is_ok() {
            while let Some(Ok(_)) = socket.recv().await {}
        }
    };
    let _ = timeout(CLOSE_TIME, closing).await;
}
