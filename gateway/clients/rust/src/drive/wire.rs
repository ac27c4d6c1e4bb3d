//! Moves bytes between a line and the terminal, on whichever thread holds it.

use std::future::poll_fn;
use std::os::unix::process::ExitStatusExt;
use std::pin::{Pin, pin};
use std::task::{Context, Poll};
use std::thread;
use std::time::Instant;

use goldkey_lines::dial::HostLine;
use goldkey_lines::{Received, Spinner};
use tokio::runtime::{Handle, Runtime};
use tokio::task::yield_now;
use tokio::time::{Sleep, sleep_until};

use super::terminal::{End, Terminal};

/// Catching up stops after so many reads, so that a flood leaves the caller a turn.
const MOST_READS: usize = 16;

/// A line, and the runtime that it lives in. That has no thread, so nothing moves between calls.
pub(super) struct Wire {
    pump: Pump,
    /// Kept, because putting a timer off costs less than starting one.
    timer: Pin<Box<Sleep>>,
    spinner: Spinner,
    runtime: Runtime,
}

impl Wire {
    pub fn new(line: Box<dyn HostLine>, runtime: Runtime) -> Wire {
        let pump = Pump { line, buffer: Box::new([0; _]), can_send: true, hung_up: false };
        let timer = {
            let _inside = runtime.enter();
            Box::pin(sleep_until(Instant::now().into()))
        };
        Wire { pump, timer, spinner: Spinner::default(), runtime }
    }

    /// Waits until something has come or gone, or until `deadline`.
    pub fn advance(&mut self, terminal: &mut Terminal, deadline: Instant) {
        let Wire { pump, timer, spinner, runtime } = self;
        outside_any_runtime(|| {
            let has_moved = pump.step(runtime, terminal)
                || spinner.spin(|| {
                    turn(runtime);
                    pump.step(runtime, terminal)
                });
            if !has_moved {
                runtime.block_on(poll_fn(|cx| {
                    if pump.poll_step(cx, terminal).is_ready() {
                        return Poll::Ready(());
                    }
                    timer.as_mut().reset(deadline.into());
                    timer.as_mut().poll(cx)
                }));
            }
            // In a flood nothing else would make the runtime look whether there is room to send.
            if !terminal.unsent.is_empty() {
                turn(runtime);
            }
        });
    }

    /// Lets out what the line holds, and takes what has come, without waiting.
    pub fn catch_up(&mut self, terminal: &mut Terminal) {
        outside_any_runtime(|| {
            turn(&self.runtime);
            for _ in 0..MOST_READS {
                if !self.pump.step(&self.runtime, terminal) {
                    break;
                }
            }
        });
    }

    /// Goes on until `stop` is ready or the session ends.
    pub fn run_until(&mut self, terminal: &mut Terminal, stop: impl Future) {
        let mut stop = pin!(stop);
        self.runtime.block_on(poll_fn(|cx| {
            if terminal.end.is_some() || stop.as_mut().poll(cx).is_ready() {
                return Poll::Ready(());
            }
            if self.pump.poll_step(cx, terminal).is_ready() {
                cx.waker().wake_by_ref();
            }
            Poll::Pending
        }));
    }

    /// Does what only the line can. `None` if the host has hung up.
    pub fn order<T>(&mut self, order: impl FnOnce(&mut dyn HostLine) -> T) -> Option<T> {
        let _inside = self.runtime.enter();
        (!self.pump.hung_up).then(|| order(&mut *self.pump.line))
    }

    pub fn close(self) {
        self.runtime.block_on(async { self.pump.line.close(true).await });
        self.runtime.shutdown_background();
    }
}

/// Tokio lets no runtime start within another, so an async caller's work is done on a new thread.
fn outside_any_runtime(work: impl FnOnce() + Send) {
    match Handle::try_current() {
        Ok(_) => thread::scope(|scope| _ = scope.spawn(work)),
        Err(_) => work(),
    }
}

/// Runs the line's own tasks, and asks the system what is ready, without waiting.
fn turn(runtime: &Runtime) {
    runtime.block_on(yield_now());
}

struct Pump {
    line: Box<dyn HostLine>,
    buffer: Box<[u8; 4096]>,
    /// A host that takes nothing more may still have something to say.
    can_send: bool,
    hung_up: bool,
}

impl Pump {
    /// Whether anything could be read or sent at once.
    fn step(&mut self, runtime: &Runtime, terminal: &mut Terminal) -> bool {
        runtime.block_on(poll_fn(|cx| Poll::Ready(self.poll_step(cx, terminal).is_ready())))
    }

    /// Reads once, and sends what it can. Ready if either changed anything.
    fn poll_step(&mut self, cx: &mut Context<'_>, terminal: &mut Terminal) -> Poll<()> {
        if terminal.end.is_some() {
            return Poll::Pending;
        }
        if self.hung_up {
            return self.line.poll_exit(cx).map(|exit| {
                // A signal is counted as a shell counts it.
                let status = exit.and_then(|exit| exit.code().or(exit.signal().map(|n| 128 + n)));
                terminal.end = Some(status.map_or(End::HungUp, End::Exited));
            });
        }
        let received = self.line.poll_receive(cx, &mut *self.buffer);
        let received = received.map(|received| match received {
            Ok(Received::Bytes(length)) => terminal.receive(&self.buffer[..length]),
            Ok(Received::Resized { .. }) => {}
            Ok(Received::HungUp) => self.hung_up = true,
            Err(cause) => terminal.end = Some(End::Failed(cause.to_string())),
        });
        let sent = terminal.sent;
        if !self.hung_up {
            self.send(cx, terminal);
        }
        if terminal.sent > sent { Poll::Ready(()) } else { received }
    }

    fn send(&mut self, cx: &mut Context<'_>, terminal: &mut Terminal) {
        while self.can_send && !terminal.unsent.is_empty() {
            match self.line.poll_send(cx, terminal.unsent.as_slices().0) {
                Poll::Pending => return,
                Poll::Ready(Ok(length @ 1..)) => {
                    terminal.unsent.drain(..length);
                    terminal.sent += length as u64;
                }
                Poll::Ready(_) => self.can_send = false,
            }
        }
        self.can_send = self.can_send && !matches!(self.line.poll_flush(cx), Poll::Ready(Err(_)));
    }
}
