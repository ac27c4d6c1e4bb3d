//! Who gets a process, and when one is started or ended. It owns no process and reads no clock.

use std::collections::{HashMap, VecDeque};
use std::time::Instant;

use goldkey_engine::acms::model::PoolSettings;

/// A task instance. It waits for at most one pool at a time.
pub type Holder = u64;
/// The holder of whatever the pools do for themselves. It never waits.
pub const UPKEEP: Holder = 0;

/// Each but a refusal passes on one place in a pool, which [`Schedule::give_back`] frees.
#[derive(Debug, PartialEq)]
pub enum Order<P> {
    /// Without a process, the holder starts one.
    Grant {
        pool: usize,
        holder: Holder,
        process: Option<P>,
    },
    /// Start a process, to keep the minimum.
    Start {
        pool: usize,
    },
    Recover {
        pool: usize,
        process: Option<P>,
    },
    Retire {
        pool: usize,
        process: P,
    },
    Refuse {
        pool: usize,
        holder: Holder,
        is_deadlock: bool,
    },
}

/// What became of a place.
pub enum Returned<P> {
    Free(P),
    /// Its process died or was run down, so the next need not wait for the creation delay.
    Lost,
    Retired,
    NeverStarted,
}

struct Waiter {
    holder: Holder,
    since: Instant,
    /// Others may be waiting for what it holds, so it goes first.
    is_holding: bool,
}

pub struct Pool<P> {
    settings: PoolSettings,
    /// Whether each use has a process of its own, so that there is nothing to wait for.
    is_disposable: bool,
    /// With when each was freed. The newest is used first, so that a surplus grows old.
    free: VecDeque<(P, Instant)>,
    held: Vec<Holder>,
    retiring: usize,
    lost: usize,
    waiting: VecDeque<Waiter>,
    created: Option<Instant>,
    deleted: Option<Instant>,
    /// When to try again for the minimum, after a start failed.
    resting_until: Option<Instant>,
    recover_at: Option<Instant>,
}

impl<P> Pool<P> {
    pub fn new(settings: PoolSettings, is_disposable: bool) -> Pool<P> {
        Pool {
            settings,
            is_disposable,
            free: VecDeque::new(),
            held: Vec::new(),
            retiring: 0,
            lost: 0,
            waiting: VecDeque::new(),
            created: None,
            deleted: None,
            resting_until: None,
            recover_at: None,
        }
    }

    /// How many places are active and free, and how many tasks wait.
    pub fn counts(&self) -> (usize, usize, usize) {
        (self.held.len(), self.free.len(), self.waiting.len())
    }

    fn size(&self) -> usize {
        self.free.len() + self.held.len()
    }

    fn shortfall(&self) -> usize {
        usize::from(self.settings.minimum).saturating_sub(self.size())
    }

    fn has_surplus(&self) -> bool {
        self.size() - self.retiring > self.settings.minimum.into()
    }

    fn may_grow(&self) -> bool {
        self.settings.maximum.is_none_or(|most| self.size() < most.into())
    }

    pub fn awaits_recovery(&self) -> bool {
        self.recover_at.is_some()
    }

    fn must_recover(&self, now: Instant) -> bool {
        self.recover_at.is_some_and(|at| at <= now)
    }

    /// The lowest is served first.
    fn claim(&self) -> Option<(bool, Instant)> {
        self.waiting.front().map(|waiter| (!waiter.is_holding, waiter.since))
    }

    fn wants_another(&self, now: Instant) -> bool {
        let Some((_, since)) = self.claim() else { return false };
        let PoolSettings { creation_delay, creation_interval, .. } = self.settings;
        let is_time = since + creation_delay <= now
            && self.created.is_none_or(|last| last + creation_interval <= now);
        is_time || self.is_disposable || self.lost > 0 || self.size() == self.retiring
    }

    fn retire(&mut self, pool: usize) -> Option<Order<P>> {
        let (process, _) = self.free.pop_front()?;
        self.held.push(UPKEEP);
        self.retiring += 1;
        Some(Order::Retire { pool, process })
    }

    fn create(&mut self, holder: Holder, now: Instant) {
        self.held.push(holder);
        (self.created, self.lost) = (Some(now), self.lost.saturating_sub(1));
    }
}

pub struct Schedule<P> {
    pub pools: Vec<Pool<P>>,
    maximum: Option<u16>,
    is_stopping: bool,
}

impl<P> Schedule<P> {
    pub fn new(pools: Vec<Pool<P>>, maximum: Option<u16>) -> Schedule<P> {
        Schedule { pools, maximum, is_stopping: false }
    }

    pub fn wait(&mut self, pool: usize, holder: Holder, now: Instant) {
        let is_holding = self.pools.iter().any(|pool| pool.held.contains(&holder));
        let waiting = &mut self.pools[pool].waiting;
        let at = waiting.partition_point(|other| other.is_holding || !is_holding);
        waiting.insert(at, Waiter { holder, since: now, is_holding });
    }

    pub fn withdraw(&mut self, pool: usize, holder: Holder) {
        self.pools[pool].waiting.retain(|waiter| waiter.holder != holder);
    }

    /// A place for upkeep, if the limits leave one.
    pub fn reserve(&mut self, pool: usize, now: Instant) -> bool {
        self.has_room(pool).then(|| self.pools[pool].create(UPKEEP, now)).is_some()
    }

    /// The place is on its way back, whatever its holder does next.
    pub fn hand_over(&mut self, pool: usize, holder: Holder) {
        if let Some(place) = self.pools[pool].held.iter_mut().find(|it| **it == holder) {
            *place = UPKEEP;
        }
    }

    pub fn give_back(&mut self, pool: usize, holder: Holder, what: Returned<P>, now: Instant) {
        let pool = &mut self.pools[pool];
        if let Some(at) = pool.held.iter().position(|it| *it == holder) {
            pool.held.swap_remove(at);
        }
        match what {
            Returned::Free(process) => pool.free.push_back((process, now)),
            Returned::Lost => pool.lost += 1,
            Returned::Retired => pool.retiring -= 1,
            Returned::NeverStarted => {}
        }
    }

    pub fn rest(&mut self, pool: usize, until: Instant) {
        self.pools[pool].resting_until = Some(until);
    }

    pub fn recover_by(&mut self, pool: usize, at: Instant) {
        let due = &mut self.pools[pool].recover_at;
        *due = Some(due.map_or(at, |earlier| earlier.min(at)));
    }

    /// Takes out the free processes that have died.
    pub fn bury(&mut self, mut is_dead: impl FnMut(&mut P) -> bool) -> Vec<Order<P>> {
        let mut orders = Vec::new();
        for (at, pool) in self.pools.iter_mut().enumerate() {
            while let Some(dead) = pool.free.iter_mut().position(|(it, _)| is_dead(it)) {
                pool.free.make_contiguous()[..=dead].rotate_right(1);
                orders.extend(pool.retire(at));
            }
        }
        orders
    }

    /// From now on every waiter is refused, and every free process retired.
    pub fn stop(&mut self) {
        self.is_stopping = true;
    }

    pub fn is_stopping(&self) -> bool {
        self.is_stopping
    }

    pub fn is_empty(&self) -> bool {
        self.pools.iter().all(|pool| pool.size() == 0)
    }

    /// What is to be done now. Call it after every change, and at each monitoring interval.
    pub fn review(&mut self, now: Instant) -> Vec<Order<P>> {
        let mut orders = Vec::new();
        if self.is_stopping {
            for (at, pool) in self.pools.iter_mut().enumerate() {
                let refuse =
                    |it: Waiter| Order::Refuse { pool: at, holder: it.holder, is_deadlock: false };
                orders.extend(pool.waiting.drain(..).map(refuse));
                orders.extend(std::iter::from_fn(|| pool.retire(at)));
            }
            return orders;
        }
        (0..self.pools.len()).for_each(|at| orders.extend(self.recover(at, now)));
        orders.extend(self.make_room(now));
        (0..self.pools.len()).for_each(|at| self.tend(at, now, &mut orders));
        orders.extend(std::iter::from_fn(|| self.create(now)));
        orders.extend(std::iter::from_fn(|| self.refuse()));
        orders
    }

    /// The other pools' minimums are kept for them.
    fn has_room(&self, at: usize) -> bool {
        let taken = || self.pools.iter().map(|pool| pool.size() + pool.shortfall()).sum::<usize>();
        let pool = &self.pools[at];
        pool.may_grow()
            && (pool.shortfall() > 0 || self.maximum.is_none_or(|most| taken() < most.into()))
    }

    /// It goes before any task, since what is in doubt holds locks that tasks may be waiting for.
    fn recover(&mut self, at: usize, now: Instant) -> Option<Order<P>> {
        let pool = &self.pools[at];
        if !pool.must_recover(now) || (pool.free.is_empty() && !self.has_room(at)) {
            return None;
        }
        let pool = &mut self.pools[at];
        pool.recover_at = None;
        let process = pool.free.pop_back().map(|(process, _)| process);
        match process {
            Some(_) => pool.held.push(UPKEEP),
            None => pool.create(UPKEEP, now),
        }
        Some(Order::Recover { pool: at, process })
    }

    /// At the application's maximum, a pool with no process at all gets another's place.
    fn make_room(&mut self, now: Instant) -> Option<Order<P>> {
        let starving = (self.pools.iter().enumerate())
            .filter(|(at, pool)| pool.size() == 0 && pool.may_grow() && !self.has_room(*at));
        let claim =
            |pool: &Pool<P>| pool.claim().or(pool.must_recover(now).then_some((false, now)));
        let strongest = starving.filter_map(|(_, pool)| claim(pool)).min()?;
        if self.pools.iter().any(|pool| pool.retiring > 0) {
            return None;
        }
        let can_spare = |pool: &Pool<P>| {
            let is_needed = pool.size() == 1 && pool.claim().is_some_and(|own| own <= strongest);
            !pool.free.is_empty() && pool.has_surplus() && !is_needed
        };
        let donors = self.pools.iter_mut().enumerate().filter(|(_, pool)| can_spare(pool));
        donors.max_by_key(|(_, pool)| pool.size()).and_then(|(at, pool)| pool.retire(at))
    }

    fn tend(&mut self, at: usize, now: Instant, orders: &mut Vec<Order<P>>) {
        let pool = &mut self.pools[at];
        while !pool.free.is_empty()
            && let Some(Waiter { holder, .. }) = pool.waiting.pop_front()
        {
            pool.held.push(holder);
            let process = pool.free.pop_back().map(|(process, _)| process);
            orders.push(Order::Grant { pool: at, holder, process });
        }
        let PoolSettings { deletion_delay, deletion_interval, .. } = pool.settings;
        if pool.has_surplus()
            && pool.free.front().is_some_and(|(_, since)| *since + deletion_delay <= now)
            && pool.deleted.is_none_or(|last| last + deletion_interval <= now)
        {
            (pool.deleted, pool.lost) = (Some(now), 0);
            orders.extend(pool.retire(at));
        }
        while pool.shortfall() > 0 && pool.may_grow() {
            if let Some(Waiter { holder, .. }) = pool.waiting.pop_front() {
                pool.create(holder, now);
                orders.push(Order::Grant { pool: at, holder, process: None });
            } else if pool.resting_until.is_none_or(|until| until <= now) {
                pool.create(UPKEEP, now);
                orders.push(Order::Start { pool: at });
            } else {
                break;
            }
        }
    }

    fn create(&mut self, now: Instant) -> Option<Order<P>> {
        let wanting = (0..self.pools.len())
            .filter(|at| self.pools[*at].wants_another(now) && self.has_room(*at));
        let at = wanting.min_by_key(|at| (self.pools[*at].size() > 0, self.pools[*at].claim()))?;
        let holder = self.pools[at].waiting.pop_front()?.holder;
        self.pools[at].create(holder, now);
        Some(Order::Grant { pool: at, holder, process: None })
    }

    /// A waiter that nothing could ever serve. Of a deadlock, that is the one that came last.
    fn refuse(&mut self) -> Option<Order<P>> {
        let is_at_risk = |pool: &Pool<P>| {
            pool.waiting.front().is_some_and(|it| it.is_holding || pool.size() == 0)
        };
        if !self.pools.iter().any(is_at_risk) {
            return None;
        }
        let moving = self.moving();
        let stuck = || self.pools.iter().enumerate().filter(|(at, _)| !moving[*at]);
        let waiters = stuck().flat_map(|(at, pool)| pool.waiting.iter().map(move |it| (at, it)));
        let (pool, &Waiter { holder, is_holding, .. }) =
            waiters.max_by_key(|(_, waiter)| (waiter.is_holding, waiter.since))?;
        self.withdraw(pool, holder);
        Some(Order::Refuse { pool, holder, is_deadlock: is_holding })
    }

    /// For each pool, whether its queue will move if every task that is not waiting goes on.
    fn moving(&self) -> Vec<bool> {
        let mut awaited = HashMap::new();
        for (at, pool) in self.pools.iter().enumerate() {
            let holding = pool.waiting.iter().take_while(|waiter| waiter.is_holding);
            awaited.extend(holding.map(|waiter| (waiter.holder, at)));
        }
        let mut moving: Vec<_> = (0..self.pools.len()).map(|at| self.has_room(at)).collect();
        loop {
            let frees = |pool: &Pool<P>| {
                let goes_on = |holder| awaited.get(holder).is_none_or(|at| moving[*at]);
                !pool.free.is_empty() || pool.held.iter().any(goes_on)
            };
            let is_over = |pool: &Pool<P>| pool.size() > pool.settings.minimum.into();
            let can_lend = self.pools.iter().any(|pool| is_over(pool) && frees(pool));
            let moves =
                |pool: &Pool<P>| frees(pool) || (pool.size() == 0 && pool.may_grow() && can_lend);
            let Some(at) = (0..moving.len()).find(|at| !moving[*at] && moves(&self.pools[*at]))
            else {
                return moving;
            };
            moving[at] = true;
        }
    }
}

#[cfg(test)]
mod tests;
