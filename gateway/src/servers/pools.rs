//! An application's pools: the schedule, joined to real processes and to the clock.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, Weak};
use std::time::{Duration, Instant};

use goldkey_engine::acms::model::{Account, Servers};
use goldkey_engine::message::Message;
use goldkey_engine::message::system::server;
use serde::{Deserialize, Serialize};
use tokio::sync::{Notify, oneshot};

use super::lease::Lease;
use super::process::Process;
use super::recipe::Recipe;
use super::schedule::{Holder, Order, Pool, Returned, Schedule, UPKEEP};
use super::{Audit, Context, Submitter, Surroundings};
use crate::locking::lock;

/// One server, as an operator sees it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Figures {
    pub server: String,
    pub minimum: u16,
    /// Its own or its application's, whichever is lower.
    pub maximum: Option<u16>,
    pub processes: Vec<u32>,
    pub active: usize,
    pub free: usize,
    pub waiting: usize,
    pub calls: u64,
    pub failures: u64,
    /// Whether its store may hold transactions that recovery has yet to end.
    pub in_doubt: bool,
}

#[derive(Default)]
pub(super) struct Tally {
    pub processes: BTreeSet<u32>,
    pub calls: u64,
    pub failures: u64,
    pub has_failed_to_recover: bool,
}

struct State {
    schedule: Schedule<Box<Process>>,
    waiters: HashMap<Holder, oneshot::Sender<Result<Lease, Message>>>,
}

pub struct Pools {
    pub(super) name: String,
    pub(super) recipes: Vec<Recipe>,
    pub(super) around: Surroundings,
    audit: Audit,
    tick: Duration,
    maximum: Option<u16>,
    state: Mutex<State>,
    tallies: Vec<Mutex<Tally>>,
    holders: AtomicU64,
    emptied: Notify,
}

impl Pools {
    /// Starts the minimum processes, and settles what an earlier run left in doubt.
    pub async fn start(
        name: &str,
        servers: &Servers,
        logicals: &[(String, String)],
        around: &Surroundings,
        audit: Audit,
    ) -> Result<Arc<Pools>, Message> {
        check_minimums(servers)?;
        let given = (name.to_owned(), servers.all.clone(), logicals.to_vec(), around.clone());
        // Looking up an account may wait for a directory service.
        let recipes = tokio::task::spawn_blocking(move || {
            let (name, servers, logicals, around) = &given;
            Result::<Vec<_>, _>::from_iter(
                servers.iter().map(|it| Recipe::new(name, it, logicals, around)),
            )
        });
        let recipes = recipes.await.unwrap_or_else(|_| Err(server::STOPPING.with(name)))?;
        let pools = recipes.iter().map(|it| Pool::new(it.pool_settings(), it.is_disposable()));
        let schedule = Schedule::new(pools.collect(), servers.maximum_processes);
        let pools = Arc::new(Pools {
            name: name.into(),
            tallies: recipes.iter().map(|_| Mutex::default()).collect(),
            recipes,
            around: around.clone(),
            audit,
            tick: servers.monitoring_interval,
            maximum: servers.maximum_processes,
            state: Mutex::new(State { schedule, waiters: HashMap::new() }),
            holders: AtomicU64::new(UPKEEP + 1),
            emptied: Notify::new(),
        });
        if let Err(why) = pools.start_first_processes().await {
            pools.stop().await;
            return Err(why);
        }
        tokio::spawn(monitor(Arc::downgrade(&pools), pools.tick));
        Ok(pools)
    }

    /// Refuses whoever waits, and ends each process once it is free.
    pub async fn stop(self: &Arc<Self>) {
        self.change(|schedule, _| schedule.stop());
        loop {
            let emptied = self.emptied.notified();
            if self.state().schedule.is_empty() {
                return;
            }
            emptied.await;
        }
    }

    pub fn context(self: &Arc<Self>, submitter: Submitter) -> Context {
        Context::new(self.clone(), self.holders.fetch_add(1, Ordering::Relaxed), submitter)
    }

    pub fn figures(&self) -> Vec<Figures> {
        let figures = |(at, recipe): (usize, &Recipe)| {
            let (active, free, waiting) = self.state().schedule.pools[at].counts();
            let (tally, definition) = (self.tally(at), &recipe.server);
            Figures {
                server: definition.name.clone(),
                minimum: definition.pool.minimum,
                maximum: definition.pool.maximum.into_iter().chain(self.maximum).min(),
                processes: tally.processes.iter().copied().collect(),
                active,
                free,
                waiting,
                calls: tally.calls,
                failures: tally.failures,
                in_doubt: tally.has_failed_to_recover
                    || self.around.coordinator.is_owed(&recipe.party),
            }
        };
        self.recipes.iter().enumerate().map(figures).collect()
    }

    /// What the audit log gains from a step that goes well: the start and end of its own process.
    pub fn records_per_use(&self, server: usize) -> u32 {
        let recipe = &self.recipes[server];
        if recipe.server.audit && recipe.image().is_some() && recipe.is_disposable() {
            2
        } else {
            0
        }
    }

    /// Those that are no longer as they were when the servers were started from them.
    pub fn changed_files(&self) -> BTreeSet<&Path> {
        self.recipes.iter().flat_map(Recipe::changed_files).collect()
    }

    pub fn count_on_from(&self, old: &Pools) {
        for (own, other) in self.counterparts(old) {
            let (mut tally, before) = (self.tally(own), old.tally(other));
            tally.calls += before.calls;
            tally.failures += before.failures;
        }
    }

    /// Recovers whatever `old`, which has stopped, did not get to.
    pub fn take_on_doubts(self: &Arc<Self>, old: &Pools) {
        for (own, other) in self.counterparts(old) {
            let was_due = old.state().schedule.pools[other].awaits_recovery();
            if was_due || self.around.coordinator.is_owed(&self.recipes[own].party) {
                self.change(|schedule, now| schedule.recover_by(own, now));
            }
        }
    }

    /// The places, here and there, of each server that both have.
    fn counterparts<'a>(&'a self, other: &'a Pools) -> impl Iterator<Item = (usize, usize)> + 'a {
        self.recipes.iter().enumerate().filter_map(|(own, recipe)| {
            Some((own, other.recipes.iter().position(|it| it.party == recipe.party)?))
        })
    }

    async fn start_first_processes(self: &Arc<Self>) -> Result<(), Message> {
        let mut starting = Vec::new();
        for (at, recipe) in self.recipes.iter().enumerate() {
            let minimum = recipe.pool_settings().minimum;
            let is_owed = self.around.coordinator.is_owed(&recipe.party);
            for _ in 0..minimum.max(is_owed.into()) {
                if self.state().schedule.reserve(at, Instant::now()) {
                    starting.push((Lease::new(self.clone(), at, UPKEEP, None), minimum > 0));
                }
            }
            if is_owed {
                // A process of the last run may still be preparing.
                self.state().schedule.recover_by(at, Instant::now() + self.tick);
            }
        }
        let start = |(mut lease, is_needed): (Lease, bool)| {
            tokio::spawn(async move { (lease.ready(None).await, lease, is_needed) })
        };
        // Every place is kept to the end, or the schedule would fill it again.
        let (mut outcome, mut started) = (Ok(()), Vec::new());
        for starting in Vec::from_iter(starting.into_iter().map(start)) {
            let Ok((ready, lease, is_needed)) = starting.await else { continue };
            outcome = if is_needed { outcome.and(ready) } else { outcome };
            started.push(lease);
        }
        if outcome.is_err() {
            self.state().schedule.stop();
        }
        outcome
    }

    /// Waits for a place in `pool`. It may have no process yet.
    pub(super) async fn borrow(
        self: &Arc<Self>,
        pool: usize,
        holder: Holder,
    ) -> Result<Lease, Message> {
        struct Waiting<'a>(&'a Pools, usize, Holder);
        impl Drop for Waiting<'_> {
            fn drop(&mut self) {
                let mut state = self.0.state();
                if state.waiters.remove(&self.2).is_some() {
                    state.schedule.withdraw(self.1, self.2);
                }
            }
        }
        let (sender, granted) = oneshot::channel();
        self.state().waiters.insert(holder, sender);
        let _waiting = Waiting(self, pool, holder);
        self.change(|schedule, now| schedule.wait(pool, holder, now));
        granted.await.unwrap_or_else(|_| Err(server::STOPPING.with(&self.name)))
    }

    pub(super) fn give_back(
        self: &Arc<Self>,
        pool: usize,
        holder: Holder,
        what: Returned<Box<Process>>,
        must_recover: bool,
    ) {
        self.change(|schedule, now| {
            if matches!(what, Returned::NeverStarted) {
                schedule.rest(pool, now + self.tick);
            }
            if must_recover {
                schedule.recover_by(pool, now);
            }
            schedule.give_back(pool, holder, what, now);
        });
    }

    pub(super) fn hand_over(&self, pool: usize, holder: Holder) {
        self.state().schedule.hand_over(pool, holder);
    }

    pub(super) fn recover_later(&self, pool: usize) {
        self.state().schedule.recover_by(pool, Instant::now() + self.tick);
    }

    pub(super) fn tally(&self, pool: usize) -> MutexGuard<'_, Tally> {
        lock(&self.tallies[pool])
    }

    /// What is routine is told only of a server that has AUDIT.
    pub(super) fn note(&self, pool: usize, message: Message) {
        let definition = &self.recipes[pool].server;
        let is_routine = message.is(server::STARTED) || message.is(server::STOPPED);
        if !is_routine {
            tracing::warn!(application = self.name, what = ?message.to_string(), "server");
        }
        if definition.audit || !is_routine {
            (self.audit)(&definition.name, &message);
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    fn change(self: &Arc<Self>, change: impl FnOnce(&mut Schedule<Box<Process>>, Instant)) {
        let (mut state, now) = (self.state(), Instant::now());
        change(&mut state.schedule, now);
        let orders = state.schedule.review(now);
        if state.schedule.is_stopping() && state.schedule.is_empty() {
            self.emptied.notify_waiters();
        }
        self.obey(state, orders);
    }

    /// A lease that is dropped comes back here, so none may be made under the lock.
    fn obey(self: &Arc<Self>, mut state: MutexGuard<'_, State>, orders: Vec<Order<Box<Process>>>) {
        let is_stopping = state.schedule.is_stopping();
        let addressed = |order: Order<_>| match order {
            Order::Grant { holder, .. } | Order::Refuse { holder, .. } => {
                (state.waiters.remove(&holder), order)
            }
            _ => (None, order),
        };
        let orders: Vec<_> = orders.into_iter().map(addressed).collect();
        drop(state);
        let lease = |pool, holder, process| Lease::new(self.clone(), pool, holder, process);
        for (waiter, order) in orders {
            let answer = match order {
                Order::Grant { pool, holder, process } => Ok(lease(pool, holder, process)),
                Order::Refuse { .. } if is_stopping => Err(server::STOPPING.with(&self.name)),
                Order::Refuse { pool, is_deadlock, .. } => {
                    let why = if is_deadlock { server::DEADLOCK } else { server::NOROOM };
                    Err(why.with(&self.recipes[pool].server.name))
                }
                Order::Start { pool } => {
                    let mut lease = lease(pool, UPKEEP, None);
                    tokio::spawn(async move { lease.ready(None).await });
                    continue;
                }
                Order::Recover { pool, process } => {
                    tokio::spawn(lease(pool, UPKEEP, process).recover_and_release());
                    continue;
                }
                Order::Retire { pool, process } => {
                    lease(pool, UPKEEP, Some(process)).retire();
                    continue;
                }
            };
            if let Some(waiter) = waiter {
                let _ = waiter.send(answer);
            }
        }
    }
}

async fn monitor(pools: Weak<Pools>, tick: Duration) {
    let mut were_owed = BTreeSet::new();
    loop {
        tokio::time::sleep(tick).await;
        let Some(pools) = pools.upgrade() else { return };
        for (at, recipe) in pools.recipes.iter().enumerate() {
            let is_owed = pools.around.coordinator.has_shared_debts(&recipe.party);
            // And once more, since a process of the dead gateway may still have been preparing.
            if were_owed.remove(&at) || is_owed {
                pools.state().schedule.recover_by(at, Instant::now());
            }
            were_owed.extend(is_owed.then_some(at));
        }
        let mut state = pools.state();
        let dead = state.schedule.bury(|process| process.has_died());
        pools.obey(state, dead);
        pools.change(|_, _| {});
    }
}

fn check_minimums(servers: &Servers) -> Result<(), Message> {
    let needing = || servers.all.iter().filter(|it| it.pool.minimum > 0);
    if let Some(server) = needing().find(|it| it.account == Account::TerminalUser) {
        return Err(server::USERMIN.with(&server.name));
    }
    let total: u32 = needing().map(|it| u32::from(it.pool.minimum)).sum();
    match servers.maximum_processes.map(u32::from) {
        Some(most) if total > most => Err(server::MINIMUMS.with(total).with(most)),
        _ => Ok(()),
    }
}
