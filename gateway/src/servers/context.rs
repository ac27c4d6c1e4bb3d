//! What one task instance holds: its processes, and its transaction or recovery unit.

use std::sync::Arc;
use std::time::Duration;

use goldkey_engine::acms::model::Recovery;
use goldkey_engine::message::system::server;
use goldkey_engine::message::{Condition, Message};
use tokio::time::{Instant, sleep_until};

use super::coordinator::Transaction;
use super::lease::Lease;
use super::pools::Pools;
use super::schedule::Holder;
use super::wire::{self, Call, Occasion};
use super::{Failure, Seat, Submitter, Work, Workspace, commit, steps};
use crate::program::Terminal;

/// A handler that repeats its step must not start processes as fast as they can fail.
const RETRY_PAUSE: Duration = Duration::from_secs(1);

enum Scope {
    Nothing,
    Transaction(Transaction),
    Unit(Recovery),
}

/// Any of its futures may be dropped; [`Context::cancel`] or [`Context::abort_transaction`] must
/// come next. Dropping it cancels.
pub struct Context {
    pools: Arc<Pools>,
    holder: Holder,
    submitter: Submitter,
    scope: Scope,
    /// After the scope, so that recovery finds the transaction over by the time a place is free.
    held: Vec<Lease>,
    /// The process of a step that takes no part in the transaction, while that step runs.
    aside: Option<Lease>,
    /// Why the transaction or the unit can only be rolled back.
    doom: Option<Message>,
    /// Once a process has failed to start, when the next call may be made.
    retry_at: Option<Instant>,
}

impl Context {
    pub(super) fn new(pools: Arc<Pools>, holder: Holder, submitter: Submitter) -> Context {
        let (scope, held) = (Scope::Nothing, Vec::new());
        Context { pools, holder, submitter, scope, held, aside: None, doom: None, retry_at: None }
    }

    /// For a called task. The pools see the two as one, and so can tell if one waits for the other.
    pub fn nested(&self) -> Context {
        Context::new(self.pools.clone(), self.holder, self.submitter.clone())
    }

    /// Gives the procedure's status, good or bad, and keeps the process until [`Context::release`].
    /// A failure changes no workspace, loses the process, and dooms what it took part in.
    pub async fn call(
        &mut self,
        server: usize,
        procedure: &str,
        workspaces: &mut [Workspace],
        participates: bool,
        mut seat: Seat<'_>,
    ) -> Result<Condition, Failure> {
        let is_aside = !participates && matches!(self.scope, Scope::Transaction(_));
        if let Some(why) = self.doom.clone().filter(|_| !is_aside) {
            return Err(Message::from(server::ABORTED).then(why).into());
        }
        if let Some(at) = self.retry_at.filter(|at| *at > Instant::now()) {
            seat.during(Box::pin(sleep_until(at))).await?;
        }
        self.pools.tally(server).calls += 1;
        let outcome = match seat.during(self.take(server, is_aside)).await? {
            Ok(()) => self.exchange(server, procedure, workspaces, seat).await,
            Err(why) => Err(why.into()),
        };
        match &outcome {
            Ok(_) if self.aside.is_none() && self.pools.recipes[server].server.reusable => {}
            Ok(_) => drop(self.remove(server, is_aside)),
            Err(Failure::Terminal(_)) => {}
            Err(Failure::Step(why)) => {
                self.pools.tally(server).failures += 1;
                if !is_aside && !matches!(self.scope, Scope::Nothing) {
                    self.doom = Some(why.clone());
                }
                self.remove(server, is_aside).iter_mut().for_each(|it| it.is_cancelled = true);
            }
        }
        outcome
    }

    /// A DCL COMMAND, IMAGE or DATATRIEVE step.
    pub async fn run(
        &mut self,
        server: usize,
        work: Work<'_>,
        selection: &str,
        mut seat: Seat<'_>,
    ) -> Result<Condition, Failure> {
        self.pools.tally(server).calls += 1;
        let is_aside = matches!(self.scope, Scope::Transaction(_));
        if !self.held.iter().any(|lease| lease.pool == server) {
            let lease = seat.during(self.pools.borrow(server, self.holder)).await??;
            if is_aside { self.aside = Some(lease) } else { self.held.push(lease) }
        }
        let recipe = &self.pools.recipes[server];
        let outcome = Box::pin(steps::run(&self.pools.around, recipe, work, selection, seat)).await;
        self.pools.tally(server).failures += u64::from(outcome.is_err());
        if is_aside || outcome.is_err() || !recipe.server.reusable {
            self.remove(server, is_aside);
        }
        outcome.map(|()| Condition::NORMAL)
    }

    /// Does nothing inside a transaction. An open recovery unit is rolled back.
    pub fn release(&mut self) {
        if !matches!(self.scope, Scope::Transaction(_)) {
            self.clear();
        }
    }

    /// Leaves it fresh, for the task's CANCEL ACTION.
    pub async fn cancel(&mut self) {
        self.leases().for_each(|lease| lease.is_cancelled = true);
        self.abort_transaction().await;
    }

    pub fn begin_transaction(&mut self) {
        self.scope = Scope::Transaction(self.pools.around.coordinator.begin());
    }

    /// Once begun it goes on to the end, even if this future is dropped.
    pub async fn commit_transaction(&mut self) -> Result<(), Message> {
        if let Some(why) = self.doom.take() {
            self.abort_transaction().await;
            return Err(Message::from(server::ABORTED).then(why));
        }
        let (Scope::Transaction(transaction), leases) = self.clear() else { return Ok(()) };
        let outcome = tokio::spawn(commit::commit(transaction, leases)).await;
        outcome.unwrap_or_else(|_| Err(server::UNKNOWN.into()))
    }

    pub async fn abort_transaction(&mut self) {
        let (_, leases) = self.clear();
        Lease::release_all(leases).await;
    }

    /// It starts in the server of the next call.
    pub fn begin_unit(&mut self, recovery: &Recovery) {
        self.scope = Scope::Unit(recovery.clone());
    }

    /// With `retaining`, the next call starts another unit like it.
    pub async fn commit_unit(&mut self, retaining: bool) -> Result<(), Message> {
        if let Some(why) = self.doom.take() {
            self.rollback_unit().await;
            return Err(Message::from(server::ABORTED).then(why));
        }
        if !retaining {
            self.scope = Scope::Nothing;
        }
        let Some(at) = self.held.iter().position(|it| it.branch.is_some()) else { return Ok(()) };
        let outcome = commit::commit_alone(&mut self.held[at]).await;
        outcome.inspect_err(|_| drop(self.held.remove(at)))
    }

    pub async fn rollback_unit(&mut self) {
        (self.scope, self.doom) = (Scope::Nothing, None);
        for lease in &mut self.held {
            lease.abort().await;
        }
    }

    fn leases(&mut self) -> impl Iterator<Item = &mut Lease> {
        self.aside.iter_mut().chain(&mut self.held)
    }

    fn clear(&mut self) -> (Scope, Vec<Lease>) {
        self.doom = None;
        let mut leases = std::mem::take(&mut self.held);
        leases.extend(self.aside.take());
        (std::mem::replace(&mut self.scope, Scope::Nothing), leases)
    }

    fn remove(&mut self, server: usize, is_aside: bool) -> Option<Lease> {
        match is_aside {
            true => self.aside.take(),
            false => Some(self.held.remove(self.held.iter().position(|it| it.pool == server)?)),
        }
    }

    /// Holds a process of `server`, which has begun whatever it is to take part in.
    async fn take(&mut self, server: usize, is_aside: bool) -> Result<(), Message> {
        let mut at = self.held.iter().position(|lease| lease.pool == server);
        if is_aside || at.is_none() {
            let mut lease = self.pools.borrow(server, self.holder).await?;
            lease.ready(Some(&self.submitter)).await.inspect_err(|_| {
                let pause = if self.retry_at.is_some() { RETRY_PAUSE } else { Duration::ZERO };
                self.retry_at = Some(Instant::now() + pause);
            })?;
            if is_aside {
                self.aside = Some(lease);
                return Ok(());
            }
            at = Some(self.held.len());
            self.held.push(lease);
        }
        let lease = &mut self.held[at.unwrap_or_default()];
        let (branch, occasion) = match &self.scope {
            Scope::Nothing => return Ok(()),
            _ if lease.branch.is_some() => return Ok(()),
            _ if !lease.process().offer.transactions || !lease.recipe().server.reusable => {
                return Err(server::NOTRANS.with(&lease.recipe().server.name));
            }
            Scope::Unit(recovery) => (local_name(self.holder), Occasion::Unit(recovery)),
            Scope::Transaction(transaction) => {
                (transaction.enlist(&lease.recipe().party, server).await?, Occasion::Transaction)
            }
        };
        begin(lease, branch, occasion).await
    }

    async fn exchange(
        &mut self,
        server: usize,
        procedure: &str,
        workspaces: &mut [Workspace],
        mut seat: Seat<'_>,
    ) -> Result<Condition, Failure> {
        let mut leases = self.aside.iter_mut().chain(&mut self.held);
        let lease = leases.find(|lease| lease.pool == server).expect("it was just taken");
        let recipe = &self.pools.recipes[server];
        let unfit = |why: String| server::WORKSPACE.with(procedure).with(why);
        let call = Call::new(procedure, workspaces, lease.process().format, &self.submitter);
        let call = call.map_err(unfit)?;
        let is_alone = recipe.is_sql && lease.branch.is_none();
        if is_alone {
            seat.during(begin(lease, local_name(self.holder), Occasion::Step)).await??;
        }
        let answer = match seat.console.as_deref_mut().filter(|_| !recipe.is_sql) {
            Some(console) => {
                let terminal = Terminal { console, listing: seat.listing, site: seat.site };
                Box::pin(lease.process().ask_at(terminal, &call.work)).await??
            }
            None => seat.during(lease.process().ask(&call.work)).await??,
        };
        let status = lease.process().status(&answer.status, seat.site.languages.usual())?;
        let changed = call.results(workspaces, answer.workspaces).map_err(unfit)?;
        if is_alone {
            seat.during(commit::commit_alone(lease)).await??;
        }
        changed.into_iter().for_each(|(at, data)| workspaces[at].data = data);
        Ok(status)
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        self.leases().for_each(|lease| lease.is_cancelled = true);
    }
}

async fn begin(lease: &mut Lease, branch: String, occasion: Occasion<'_>) -> Result<(), Message> {
    let work = wire::begin(lease.branch.insert(branch), occasion);
    lease.process().ask(&work).await.map(drop).inspect_err(|_| lease.branch = None)
}

/// For what is never prepared, and so needs no name that outlives it.
fn local_name(holder: Holder) -> String {
    format!("unit-{holder}")
}
