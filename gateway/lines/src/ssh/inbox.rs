//! Input on its way from an SSH connection to its session, and how a paste is slowed.
//!
//! russh reopens the channel's window as data arrives, not as it is used, and cannot be told to
//! keep it shut. Nor can we simply stop reading: the client's own window adjustments would wait
//! behind the paste, our output would stop, and a session that echoes would never read again. So
//! while the session is behind, the window is the least that russh will still reopen, and the
//! socket rests each time it does. Input slows to 20 bytes a second and everything else flows.

use std::sync::{Mutex, MutexGuard};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use bytes::{Buf, BytesMut};
use tokio::sync::Notify;
use tokio::time::Instant;

use crate::Received;
use crate::locking::lock;

pub(super) const WINDOW: u32 = 16 * 1024;
const TRICKLE: u32 = 2;
const REST: Duration = Duration::from_millis(100);
/// With more than this unread, the session is behind.
const BACKLOG: usize = 4 * 1024;
/// Reached only by a client that ignores the window, or after hours of trickle with nothing read.
const CAPACITY: usize = 256 * 1024;

#[derive(Default)]
pub(super) struct Inbox {
    state: Mutex<State>,
    line_dropped: Notify,
    disconnected: Notify,
}

#[derive(Default)]
struct State {
    bytes: BytesMut,
    resized: Option<(u32, u32)>,
    ended: bool,
    has_line: bool,
    rest_until: Option<Instant>,
    session: Option<Waker>,
    socket: Option<Waker>,
}

pub(super) struct Overflow;

impl Inbox {
    fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    fn tell_session(&self, change: impl FnOnce(&mut State)) {
        let mut state = self.state();
        change(&mut state);
        let session = state.session.take();
        drop(state);
        if let Some(session) = session {
            session.wake();
        }
    }

    pub(super) fn push(&self, bytes: &[u8]) -> Result<(), Overflow> {
        if self.state().bytes.len() + bytes.len() > CAPACITY {
            return Err(Overflow);
        }
        self.tell_session(|state| state.bytes.extend_from_slice(bytes));
        Ok(())
    }

    pub(super) fn resize(&self, rows: u32, columns: u32) {
        self.tell_session(|state| state.resized = Some((rows, columns)));
    }

    /// The session hears of it after the input that came first.
    pub(super) fn end_input(&self) {
        self.tell_session(|state| state.ended = true);
    }

    /// The size to which russh is to reopen the window next time.
    pub(super) fn next_window(&self) -> u32 {
        let mut state = self.state();
        if state.bytes.len() <= BACKLOG {
            return WINDOW;
        }
        state.rest_until = Some(Instant::now() + REST);
        TRICKLE
    }

    /// When the socket may be read again, if not now. The task is woken if that comes sooner.
    pub(super) fn rest_until(&self, cx: &Context<'_>) -> Option<Instant> {
        let mut state = self.state();
        state.rest_until.take_if(|until| *until <= Instant::now());
        let until = state.rest_until?;
        state.socket = Some(cx.waker().clone());
        Some(until)
    }

    pub(super) fn poll_receive(&self, cx: &Context<'_>, buffer: &mut [u8]) -> Poll<Received> {
        let mut state = self.state();
        if let Some((rows, columns)) = state.resized.take() {
            return Poll::Ready(Received::Resized { rows, columns });
        }
        if state.bytes.is_empty() && state.ended {
            return Poll::Ready(Received::HungUp);
        }
        let count = buffer.len().min(state.bytes.len());
        if count == 0 {
            state.session = Some(cx.waker().clone());
            return Poll::Pending;
        }
        state.bytes.copy_to_slice(&mut buffer[..count]);
        if state.bytes.is_empty() {
            state.bytes = BytesMut::new();
        }
        if state.bytes.len() <= BACKLOG {
            state.rest_until = None;
            if let Some(socket) = state.socket.take() {
                socket.wake();
            }
        }
        Poll::Ready(Received::Bytes(count))
    }

    pub(super) fn note_line(&self) {
        self.state().has_line = true;
    }

    pub(super) fn has_line(&self) -> bool {
        self.state().has_line
    }

    pub(super) fn note_line_dropped(&self) {
        self.line_dropped.notify_one();
    }

    pub(super) async fn line_dropped(&self) {
        self.line_dropped.notified().await;
    }

    pub(super) fn note_disconnected(&self) {
        self.end_input();
        self.disconnected.notify_one();
    }

    pub(super) async fn disconnected(&self) {
        self.disconnected.notified().await;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unread_input_has_a_bound() {
        let inbox = Inbox::default();
        assert!(inbox.push(&vec![b'x'; CAPACITY]).is_ok());
        assert!(inbox.push(b"x").is_err());
    }

    #[test]
    fn catching_up_reopens_the_window_and_frees_the_buffer() {
        let (inbox, cx) = (Inbox::default(), Context::from_waker(Waker::noop()));
        assert!(inbox.push(&[b'x'; BACKLOG + 1]).is_ok());
        assert_eq!(inbox.next_window(), TRICKLE);
        let received = inbox.poll_receive(&cx, &mut [0; 2 * BACKLOG]);
        assert_eq!(received, Poll::Ready(Received::Bytes(BACKLOG + 1)));
        assert_eq!((inbox.rest_until(&cx), inbox.next_window()), (None, WINDOW));
        assert_eq!(inbox.state().bytes.capacity(), 0);
    }
}
