//! The task trace: a line for each step and each thing that it does. It never has a field's value.

use std::collections::BTreeMap;
use std::io::Write;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::application::Running;
use super::operator::Filter;
use crate::locking::lock;

/// A watcher that has not asked for this long has gone.
const PATIENCE: Duration = Duration::from_secs(5);
const BACKLOG: usize = 4096;

struct Watcher {
    filter: Filter,
    lines: Vec<String>,
    lost: usize,
    asked: Instant,
}

#[derive(Default)]
pub struct Trace {
    is_watched: AtomicBool,
    to_standard_error: AtomicBool,
    watchers: Mutex<BTreeMap<u64, Watcher>>,
}

impl Trace {
    pub fn show_here(&self) {
        self.to_standard_error.store(true, Ordering::Relaxed);
    }

    /// What has happened since `watcher` last asked.
    pub(super) fn poll(&self, watcher: u64, filter: Filter) -> Vec<String> {
        let mut watchers = lock(&self.watchers);
        self.is_watched.store(true, Ordering::Relaxed);
        let fresh = Watcher { filter, lines: Vec::new(), lost: 0, asked: Instant::now() };
        let Some(Watcher { mut lines, lost, .. }) = watchers.insert(watcher, fresh) else {
            return Vec::new();
        };
        lines.extend((lost > 0).then(|| format!("({lost} lines came too fast to show)")));
        lines
    }

    /// `names` are those of the application, the task that was selected, and the one now running.
    pub(super) fn add(&self, running: &Running, names: [&str; 3], what: impl FnOnce() -> String) {
        let here = self.to_standard_error.load(Ordering::Relaxed);
        if !here && !self.is_watched.load(Ordering::Relaxed) {
            return;
        }
        let ([application, selected, task], now) = (names, jiff::ZonedDateTime::now());
        let line = format!("{} {} {task}: {}", now.strftime("%T%.3f"), running.id, what());
        let line = line.replace(char::is_control, "?");
        if here {
            let _ = writeln!(std::io::stderr(), "{line}");
        }
        let mut watchers = lock(&self.watchers);
        watchers.retain(|_, watcher| watcher.asked.elapsed() < PATIENCE);
        self.is_watched.store(!watchers.is_empty(), Ordering::Relaxed);
        for watcher in watchers.values_mut() {
            match watcher.filter.matches(running, application, [selected, task]) {
                true if watcher.lines.len() < BACKLOG => watcher.lines.push(line.clone()),
                true => watcher.lost += 1,
                false => {}
            }
        }
    }
}
