//! Figures that start again, or vanish, when an application is stopped.
//!
//! The recorder's counters cannot go down and its gauges never expire, so this remembers what each
//! was at the last scrape.

use std::collections::{HashMap, HashSet};
use std::mem::take;
use std::sync::{LazyLock, Mutex};

use metrics::{Label, counter, describe_counter, gauge};

use super::figures::Series;
use crate::locking::lock;

type Key = (&'static str, Vec<Label>);

static LEDGER: LazyLock<Mutex<Ledger>> = LazyLock::new(Mutex::default);

#[derive(Default)]
pub struct Ledger {
    totals: HashMap<Key, u64>,
    totals_before: HashMap<Key, u64>,
    gauges: HashSet<Key>,
}

impl Ledger {
    /// A gauge that `publish` no longer sets becomes 0.
    pub fn update(publish: impl FnOnce(&mut Ledger)) {
        let mut ledger = lock(&LEDGER);
        ledger.totals_before = take(&mut ledger.totals);
        let gauges_before = take(&mut ledger.gauges);
        publish(&mut ledger);
        for (name, labels) in gauges_before.difference(&ledger.gauges) {
            gauge!(*name, labels.iter()).set(0);
        }
    }

    pub fn gauge(&mut self, of: &Series, name: &'static str, meaning: &'static str, value: usize) {
        of.gauge(name, meaning, value as u64);
        self.gauges.insert((name, of.0.clone()));
    }

    pub fn counter(&mut self, of: &Series, name: &'static str, meaning: &'static str, total: u64) {
        let key = (name, of.0.clone());
        let before = self.totals_before.get(&key).copied().filter(|before| *before <= total);
        describe_counter!(name, meaning);
        counter!(name, of.0.iter()).increment(total - before.unwrap_or(0));
        self.totals.insert(key, total);
    }
}
