//! What is counted on each listener and port.
//!
//! A key costs a few atomic additions. Prometheus and the web console read the totals.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use goldkey_lines::LineKind;
use metrics::Histogram;
use serde::Serialize;

use super::figures;
use crate::locking::lock;
use crate::registry::line_name;

#[derive(Default)]
pub struct Meters(Mutex<Vec<Arc<Meter>>>);

impl Meters {
    /// A line that is opened again goes on from its old totals.
    pub fn line(&self, kind: LineKind, address: impl ToString) -> Arc<Meter> {
        let (line, address, mut all) = (line_name(kind), address.to_string(), lock(&self.0));
        if let Some(known) = all.iter().find(|it| it.line == line && it.address == address) {
            return known.clone();
        }
        let meter = Arc::new(Meter {
            line,
            address,
            echo: figures::echo(line),
            counts: Counts::default(),
            held: Mutex::default(),
            stalled: Mutex::default(),
        });
        all.push(meter.clone());
        meter
    }

    pub fn read(&self) -> Vec<Reading> {
        let now = Instant::now();
        lock(&self.0).iter().map(|meter| meter.read(now)).collect()
    }

    /// Leaves out a line that a reload has removed, once its last session has gone.
    pub fn read_open(&self) -> Vec<Reading> {
        let (now, all) = (Instant::now(), lock(&self.0));
        all.iter().filter(|it| Arc::strong_count(it) > 1).map(|meter| meter.read(now)).collect()
    }
}

pub struct Meter {
    line: &'static str,
    address: String,
    echo: Histogram,
    counts: Counts,
    held: Mutex<Waits>,
    stalled: Mutex<Waits>,
}

#[derive(Default)]
struct Counts {
    terminals: AtomicU64,
    connections: AtomicU64,
    received: AtomicU64,
    sent: AtomicU64,
    damaged: AtomicU64,
    failures: AtomicU64,
}

#[derive(Serialize)]
pub struct Reading {
    pub line: &'static str,
    pub address: String,
    pub terminals: u64,
    pub connections: u64,
    pub received: u64,
    pub sent: u64,
    pub damaged: u64,
    pub failures: u64,
    pub held: u32,
    pub held_seconds: u64,
    pub stalled_seconds: u64,
}

impl Meter {
    fn read(&self, now: Instant) -> Reading {
        let (counts, held) = (&self.counts, lock(&self.held));
        Reading {
            line: self.line,
            address: self.address.clone(),
            terminals: counts.terminals.load(Relaxed),
            connections: counts.connections.load(Relaxed),
            received: counts.received.load(Relaxed),
            sent: counts.sent.load(Relaxed),
            damaged: counts.damaged.load(Relaxed),
            failures: counts.failures.load(Relaxed),
            held: held.waiting,
            held_seconds: held.total(now).as_secs(),
            stalled_seconds: lock(&self.stalled).total(now).as_secs(),
        }
    }
}

/// The time that terminals have spent waiting, including the waits that have not ended.
#[derive(Default)]
struct Waits {
    waiting: u32,
    before: Duration,
    changed: Option<Instant>,
}

impl Waits {
    fn total(&self, now: Instant) -> Duration {
        self.before + self.changed.map_or(Duration::ZERO, |then| (now - then) * self.waiting)
    }

    fn change(&mut self, now: Instant, begins: bool) {
        (self.before, self.changed) = (self.total(now), Some(now));
        self.waiting = if begins { self.waiting + 1 } else { self.waiting - 1 };
    }
}

/// One terminal's part in its line's figures, until it is dropped.
pub struct Tally {
    meter: Arc<Meter>,
    /// When the input came that nothing has yet been sent for.
    typed_at: Option<Instant>,
    is_held: bool,
    is_stalled: bool,
}

impl Tally {
    pub fn new(meter: Arc<Meter>) -> Tally {
        meter.counts.terminals.fetch_add(1, Relaxed);
        meter.counts.connections.fetch_add(1, Relaxed);
        Tally { meter, typed_at: None, is_held: false, is_stalled: false }
    }

    pub fn received(&mut self, now: Instant, bytes: usize) {
        self.meter.counts.received.fetch_add(bytes as u64, Relaxed);
        self.typed_at.get_or_insert(now);
    }

    pub fn sent(&mut self, now: Instant, bytes: usize) {
        self.meter.counts.sent.fetch_add(bytes as u64, Relaxed);
        if let Some(then) = self.typed_at.take() {
            self.meter.echo.record(now - then);
        }
    }

    /// The input had no echo, as GOLD has none, so whatever is sent next is not one.
    pub fn expect_no_echo(&mut self) {
        self.typed_at = None;
    }

    pub fn damaged(&self, characters: u64) {
        if characters > 0 {
            self.meter.counts.damaged.fetch_add(characters, Relaxed);
        }
    }

    pub fn failed(&self) {
        self.meter.counts.failures.fetch_add(1, Relaxed);
    }

    /// Whether XOFF holds the output, and whether the line itself refuses it.
    pub fn waits(&mut self, is_held: bool, is_stalled: bool) {
        if std::mem::replace(&mut self.is_held, is_held) != is_held {
            lock(&self.meter.held).change(Instant::now(), is_held);
        }
        if std::mem::replace(&mut self.is_stalled, is_stalled) != is_stalled {
            lock(&self.meter.stalled).change(Instant::now(), is_stalled);
        }
    }
}

impl Drop for Tally {
    fn drop(&mut self) {
        self.waits(false, false);
        self.meter.counts.terminals.fetch_sub(1, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waits_add_up_across_terminals_and_count_before_they_end() {
        let (start, mut waits) = (Instant::now(), Waits::default());
        let at = |seconds| start + Duration::from_secs(seconds);
        waits.change(at(10), true);
        waits.change(at(12), true);
        assert_eq!(waits.total(at(13)).as_secs(), 3 + 1);
        waits.change(at(15), false);
        waits.change(at(20), false);
        assert_eq!(waits.total(at(100)).as_secs(), 5 + 8);
    }
}
