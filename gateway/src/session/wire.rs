//! Moves bytes between a line and the state machine that talks to its terminal.

use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use goldkey_lines::{Line, Received};
use goldkey_termdb::{Inquiry, Link, Size};
use tokio::time::{Sleep, sleep_until, timeout};

use crate::monitoring::Tally;

/// How long the last screen has to get out, beyond its time on the wire.
const DRAIN_TIME: Duration = Duration::from_secs(2);

pub trait Talker {
    fn receive(&mut self, now: Instant, bytes: &[u8]);
    fn pending(&mut self, now: Instant) -> &[u8];
    fn advance(&mut self, now: Instant, sent: usize);
    fn deadline(&self) -> Option<Instant>;
    fn handle_timeout(&mut self, now: Instant);

    /// Whether the terminal has sent XOFF.
    fn is_held(&self) -> bool {
        false
    }

    /// Whether there is output that waits only for its time.
    fn is_paced(&self) -> bool {
        false
    }
}

macro_rules! talker {
    ($machine:ty $(, $more:item)*) => {
        impl Talker for $machine {
            fn receive(&mut self, now: Instant, bytes: &[u8]) {
                <$machine>::receive(self, now, bytes);
            }
            fn pending(&mut self, now: Instant) -> &[u8] {
                <$machine>::pending(self, now)
            }
            fn advance(&mut self, now: Instant, sent: usize) {
                <$machine>::advance(self, now, sent);
            }
            fn deadline(&self) -> Option<Instant> {
                <$machine>::deadline(self)
            }
            fn handle_timeout(&mut self, now: Instant) {
                <$machine>::handle_timeout(self, now);
            }
            $($more)*
        }
    };
}
talker!(
    Link,
    fn is_held(&self) -> bool {
        Link::is_held(self)
    },
    fn is_paced(&self) -> bool {
        !Link::is_held(self) && !self.is_drained()
    }
);
talker!(Inquiry);

/// Tokio's clock, which tests can stop.
pub fn now() -> Instant {
    tokio::time::Instant::now().into_std()
}

pub struct Wire {
    line: Box<dyn Line>,
    timer: Option<Pin<Box<Sleep>>>,
    /// A new size of the window, until someone takes it.
    pub resized: Option<Size>,
    /// The latest bytes that came, if someone is looking at them.
    pub seen: Option<Vec<u8>>,
    /// Whether anything but fill and flow control has come, until someone takes it.
    pub typed: bool,
    pub tally: Option<Tally>,
    hung_up: bool,
    /// Nothing more can be sent. A peer that has only stopped sending may still be listening.
    broken: bool,
}

impl Wire {
    pub fn new(line: Box<dyn Line>) -> Wire {
        Wire {
            line,
            timer: None,
            resized: None,
            seen: None,
            typed: false,
            tally: None,
            hung_up: false,
            broken: false,
        }
    }

    pub fn signed_in(&mut self) {
        self.line.signed_in();
    }

    pub fn is_hung_up(&self) -> bool {
        self.hung_up
    }

    /// Reads once. If nothing came, the task is woken when something does.
    pub fn receive(&mut self, cx: &mut Context<'_>, talker: &mut impl Talker) -> bool {
        if self.hung_up {
            return false;
        }
        let mut buffer = [0; 1024];
        let received = self.line.poll_receive(cx, &mut buffer);
        if let Some(tally) = &mut self.tally {
            tally.damaged(self.line.take_errors());
            match received {
                Poll::Ready(Ok(Received::Bytes(length))) => tally.received(now(), length),
                Poll::Ready(Err(_)) => tally.failed(),
                _ => {}
            }
        }
        match received {
            Poll::Pending => return false,
            Poll::Ready(Ok(Received::Bytes(length))) => {
                self.seen.iter_mut().for_each(|seen| seen.extend(&buffer[..length]));
                self.typed |= buffer[..length].iter().any(|b| !matches!(b & 0x7F, 0 | 0x11 | 0x13));
                talker.receive(now(), &buffer[..length]);
            }
            Poll::Ready(Ok(Received::Resized { rows, columns })) => {
                self.resized = Size::reported(rows, columns).or(self.resized);
            }
            Poll::Ready(Ok(Received::HungUp) | Err(_)) => self.hung_up = true,
        }
        true
    }

    /// Sends what the line will take, and says whether that was everything that may go now.
    pub fn send(&mut self, cx: &mut Context<'_>, talker: &mut impl Talker) -> bool {
        while !self.broken {
            let now = now();
            let sent = match talker.pending(now) {
                [] => self.line.poll_flush(cx).map_ok(|()| None),
                bytes => self.line.poll_send(cx, bytes).map_ok(Some),
            };
            if let Some(tally) = &mut self.tally {
                tally.waits(talker.is_held(), sent.is_pending());
                match sent {
                    Poll::Ready(Ok(Some(length))) => tally.sent(self::now(), length),
                    Poll::Ready(Ok(None)) if !talker.is_paced() => tally.expect_no_echo(),
                    Poll::Ready(Err(_)) if !self.hung_up => tally.failed(),
                    _ => {}
                }
            }
            match sent {
                Poll::Pending => return false,
                Poll::Ready(Ok(None)) => return true,
                Poll::Ready(Ok(Some(length @ 1..))) => talker.advance(now, length),
                Poll::Ready(_) => (self.broken, self.hung_up) = (true, true),
            }
        }
        true
    }

    /// Says whether the talker's deadline had passed. If not, the task is woken when it does.
    pub fn keep_time(&mut self, cx: &mut Context<'_>, talker: &mut impl Talker) -> bool {
        let Some(deadline) = talker.deadline().map(tokio::time::Instant::from_std) else {
            self.timer = None;
            return false;
        };
        let timer = self.timer.get_or_insert_with(|| Box::pin(sleep_until(deadline)));
        if timer.deadline() != deadline {
            timer.as_mut().reset(deadline);
        }
        let passed = timer.as_mut().poll(cx).is_ready();
        if passed {
            talker.handle_timeout(now());
        }
        passed
    }

    /// One round of all three, after which the task runs again if anything happened.
    pub fn exchange(&mut self, cx: &mut Context<'_>, talker: &mut impl Talker) -> bool {
        let received = self.receive(cx, talker);
        let sent_all = self.send(cx, talker);
        if self.keep_time(cx, talker) || received {
            cx.waker().wake_by_ref();
        }
        sent_all
    }

    /// Leaves the terminal sane and hangs up. One that takes no output is not waited for long.
    pub async fn close(mut self, mut link: Link, clear: bool, success: bool, wire_time: Duration) {
        link.close(clear);
        let drain = poll_fn(|cx| {
            while link.next_key().is_some() {}
            let done = self.exchange(cx, &mut link) && link.is_drained();
            let hopeless = self.broken || (self.hung_up && link.is_held());
            if done || hopeless { Poll::Ready(()) } else { Poll::Pending }
        });
        let _ = timeout(DRAIN_TIME + wire_time, drain).await;
        self.line.close(success).await;
    }
}
