//! Ends a session in which nothing is typed, after a warning.

use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use tokio::time::{Instant, Sleep, sleep};

const NOTICE: Duration = Duration::from_secs(60);
/// A setting may be any number, but the clock has a largest.
const YEAR: Duration = Duration::from_secs(365 * 24 * 60 * 60);

pub enum Idleness {
    /// With the time that is left.
    Warning(Duration),
    Over,
}

pub struct IdleTimer {
    /// From the last key to the warning, and from that to the end.
    quiet: Duration,
    notice: Duration,
    last_key: Instant,
    has_warned: bool,
    timer: Pin<Box<Sleep>>,
}

impl IdleTimer {
    pub fn new(limit: Duration) -> IdleTimer {
        let notice = NOTICE.min(limit / 2);
        let quiet = limit.min(YEAR) - notice;
        let (last_key, timer) = (Instant::now(), Box::pin(sleep(quiet)));
        IdleTimer { quiet, notice, last_key, has_warned: false, timer }
    }

    /// The timer is left alone, so that a key costs no more than reading the clock.
    pub fn key_typed(&mut self) {
        (self.last_key, self.has_warned) = (Instant::now(), false);
    }

    pub fn poll(&mut self, cx: &mut Context<'_>) -> Poll<Idleness> {
        loop {
            ready!(self.timer.as_mut().poll(cx));
            let (now, warn_at) = (Instant::now(), self.last_key + self.quiet);
            if self.has_warned {
                return Poll::Ready(Idleness::Over);
            } else if now < warn_at {
                self.timer.as_mut().reset(warn_at);
            } else {
                self.has_warned = true;
                self.timer.as_mut().reset(now + self.notice);
                cx.waker().wake_by_ref();
                return Poll::Ready(Idleness::Warning(self.notice));
            }
        }
    }
}
