//! Moves bytes between a line and the terminal, on a thread of its own, so that the host is
//! answered and recorded between calls too.

use std::future::poll_fn;
use std::os::unix::process::ExitStatusExt;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};

use goldkey_lines::Received;
use goldkey_lines::dial::HostLine;

use super::terminal::{End, Terminal};

/// What only the line can do.
pub(super) enum Order {
    Resize(u16, u16),
    Break,
}

pub(super) struct State {
    pub terminal: Terminal,
    /// How many bytes the line has taken.
    pub sent: u64,
    pub order: Option<Order>,
    /// Whether the line could carry out the last order.
    pub obeyed: Option<bool>,
    pub closing: bool,
    pub waker: Option<Waker>,
}

pub(super) struct Shared {
    state: Mutex<State>,
    pub changed: Condvar,
}

impl Shared {
    pub fn new(terminal: Terminal) -> Shared {
        let state =
            State { terminal, sent: 0, order: None, obeyed: None, closing: false, waker: None };
        Shared { state: Mutex::new(state), changed: Condvar::new() }
    }

    pub fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct Pump {
    line: Box<dyn HostLine>,
    /// A host that takes nothing more may still have something to say.
    can_send: bool,
    hung_up: bool,
}

/// Ends when the session does, or is closed.
pub(super) async fn run(line: Box<dyn HostLine>, shared: &Shared) {
    let mut pump = Pump { line, can_send: true, hung_up: false };
    poll_fn(|cx| {
        // The line is read without the lock, so that a flood leaves the caller a turn.
        let mut buffer = [0; 4096];
        let received = match pump.hung_up {
            true => Poll::Pending,
            false => pump.line.poll_receive(cx, &mut buffer),
        };
        let mut state = shared.lock();
        state.waker = Some(cx.waker().clone());
        if let Poll::Ready(received) = received {
            cx.waker().wake_by_ref();
            match received {
                Ok(Received::Bytes(length)) => state.terminal.receive(&buffer[..length]),
                Ok(Received::Resized { .. }) => {}
                Ok(Received::HungUp) => pump.hung_up = true,
                Err(cause) => state.terminal.end = Some(End::Failed(cause.to_string())),
            }
        }
        pump.serve(cx, &mut state);
        shared.changed.notify_all();
        if state.closing || state.terminal.end.is_some() { Poll::Ready(()) } else { Poll::Pending }
    })
    .await;
    pump.line.close(true).await;
}

impl Pump {
    fn serve(&mut self, cx: &mut Context<'_>, state: &mut State) {
        if self.hung_up {
            if let Poll::Ready(exit) = self.line.poll_exit(cx) {
                // A signal is counted as a shell counts it.
                let status = exit.and_then(|exit| exit.code().or(exit.signal().map(|n| 128 + n)));
                state.terminal.end = Some(status.map_or(End::HungUp, End::Exited));
            }
            return;
        }
        match state.order.take() {
            Some(Order::Resize(rows, columns)) => {
                self.line.resize(rows, columns);
                state.obeyed = Some(true);
            }
            Some(Order::Break) => state.obeyed = Some(self.line.send_break()),
            None => {}
        }
        let unsent = &mut state.terminal.unsent;
        while self.can_send && !unsent.is_empty() {
            match self.line.poll_send(cx, unsent.as_slices().0) {
                Poll::Pending => return,
                Poll::Ready(Ok(length @ 1..)) => {
                    unsent.drain(..length);
                    state.sent += length as u64;
                }
                Poll::Ready(_) => self.can_send = false,
            }
        }
        self.can_send = self.can_send && !matches!(self.line.poll_flush(cx), Poll::Ready(Err(_)));
    }
}
