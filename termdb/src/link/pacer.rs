//! Lets bytes out no faster than the line carries them, so that few are ever queued beyond us.

use std::time::{Duration, Instant};

/// How far ahead of the line we run, so that a late wake-up does not leave it idle.
const LEAD: Duration = Duration::from_millis(20);

#[derive(Debug)]
pub(super) struct Pacer {
    /// The time that each byte takes; zero on a line that is not paced.
    interval: Duration,
    /// The most bytes that may be queued beyond us.
    burst: u32,
    /// When the line will have carried all that it was given.
    idle_at: Option<Instant>,
    paused_until: Option<Instant>,
}

impl Pacer {
    pub fn new(interval: Option<Duration>, input_buffer: Option<u16>) -> Pacer {
        let interval = interval.unwrap_or_default();
        let lead = LEAD.as_nanos().checked_div(interval.as_nanos()).map_or(u32::MAX, |n| n as u32);
        // A terminal sends XOFF when its buffer is half full. Half of the rest is left for the
        // bytes that pass the XOFF on its way here.
        let room = input_buffer.map_or(u32::MAX, |size| u32::from(size) / 4);
        Pacer { interval, burst: lead.min(room).max(2), idle_at: None, paused_until: None }
    }

    /// How many of `waiting` bytes may go now, or else when to ask again.
    pub fn allowance(&self, now: Instant, waiting: usize) -> Result<usize, Instant> {
        if let Some(until) = self.paused_until.filter(|until| *until > now) {
            return Err(until);
        }
        if self.interval.is_zero() {
            return Ok(waiting);
        }
        let backlog = self.idle_at.map_or(Duration::ZERO, |at| at.saturating_duration_since(now));
        // Waiting until half a burst fits saves waking for every byte.
        let least = waiting.min(self.burst as usize / 2) as u32;
        let tolerated = self.interval * (self.burst - least);
        if backlog > tolerated {
            return Err(now + (backlog - tolerated));
        }
        let queued = backlog.as_nanos().div_ceil(self.interval.as_nanos()) as usize;
        Ok(waiting.min(self.burst as usize - queued))
    }

    pub fn record(&mut self, now: Instant, sent: usize, pause: Option<Duration>) {
        let idle_at = self.idle_at.map_or(now, |at| at.max(now)) + self.interval * sent as u32;
        self.idle_at = Some(idle_at);
        if let Some(pause) = pause {
            self.paused_until = Some(idle_at + pause);
        }
    }
}
