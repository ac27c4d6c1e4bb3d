//! One place in a pool, and the process in it, from its start to whatever ends the loan.

use std::sync::Arc;

use goldkey_engine::acms::model::Rundown;
use goldkey_engine::message::Message;
use goldkey_engine::message::system::{acms, server};
use serde_json::json;

use super::coordinator::Verdict;
use super::pools::Pools;
use super::process::Process;
use super::recipe::Recipe;
use super::schedule::{Holder, Returned, UPKEEP};
use super::{Submitter, wire};

/// Dropping it frees the place, after whatever its process still needs has been done.
pub struct Lease {
    pools: Arc<Pools>,
    pub pool: usize,
    holder: Holder,
    process: Option<Box<Process>>,
    /// The transaction or recovery unit that the process is in.
    pub branch: Option<String>,
    /// Whether its store may hold something prepared that nobody will come back for.
    pub is_in_doubt: bool,
    pub is_cancelled: bool,
    stage: Stage,
    /// Set once its release is under way, which a runtime that is shutting down may cut short.
    is_ending: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Empty,
    Starting,
    Serving,
    Retiring,
}

impl Lease {
    pub fn new(
        pools: Arc<Pools>,
        pool: usize,
        holder: Holder,
        process: Option<Box<Process>>,
    ) -> Lease {
        let stage = if process.is_some() { Stage::Serving } else { Stage::Empty };
        let (branch, is_in_doubt, is_cancelled, is_ending) = (None, false, false, false);
        Lease { pools, pool, holder, process, branch, is_in_doubt, is_cancelled, stage, is_ending }
    }

    pub fn recipe(&self) -> &Recipe {
        &self.pools.recipes[self.pool]
    }

    pub fn process(&mut self) -> &mut Process {
        self.process.as_mut().expect("only a lease that is ready is used")
    }

    pub fn is_interrupted(&self) -> bool {
        self.process.as_ref().is_some_and(|process| process.is_busy())
    }

    /// Sees that the place has a live process, initialized and with nothing left in doubt.
    pub async fn ready(&mut self, submitter: Option<&Submitter>) -> Result<(), Message> {
        if self.process.as_mut().is_some_and(|process| process.has_died()) {
            self.end_process(false).await;
        }
        if self.process.is_some() {
            return Ok(());
        }
        self.stage = Stage::Starting;
        let started = Box::pin(self.start(submitter)).await;
        match &started {
            Ok(()) => self.stage = Stage::Serving,
            Err(why) => self.pools.note(self.pool, why.clone()),
        }
        started
    }

    async fn start(&mut self, submitter: Option<&Submitter>) -> Result<(), Message> {
        let pools = self.pools.clone();
        let recipe = &pools.recipes[self.pool];
        let name = &recipe.server.name;
        let process = self.process.insert(Box::new(recipe.launch(submitter).await?));
        pools.tally(self.pool).processes.insert(process.id);
        let id = process.id;
        let offer = process.greet(&recipe.start).await.map_err(|why| recipe.not_started(why))?;
        if let Some(missing) = recipe.procedures().find(|it| !offer.has(it)) {
            return Err(server::NOPROC.with(name).with(missing));
        }
        self.recover().await;
        if let Some(procedure) = recipe.image().and_then(|it| it.initialization.as_ref()) {
            let status =
                self.process().run(procedure).await.map_err(|it| recipe.not_started(it))?;
            if !status.is_success() {
                return Err(server::INITFAIL.with(name).with(procedure).then(status));
            }
        }
        if self.process().is_broken() {
            return Err(recipe.not_started(self.process().fault()));
        }
        pools.note(self.pool, server::STARTED.with(name).with(id));
        Ok(())
    }

    pub async fn recover_and_release(mut self) {
        let is_fresh = self.process.as_mut().is_none_or(|process| process.has_died());
        match self.ready(None).await {
            Ok(()) if is_fresh => {}
            Ok(()) => self.recover().await,
            Err(why) => self.put_off_recovery(why),
        }
    }

    /// Ends every transaction that the store has prepared and that no live task is deciding.
    async fn recover(&mut self) {
        match self.try_to_recover().await {
            Ok(()) => self.pools.tally(self.pool).has_failed_to_recover = false,
            Err(why) => self.put_off_recovery(why),
        }
    }

    fn put_off_recovery(&self, why: Message) {
        if !std::mem::replace(&mut self.pools.tally(self.pool).has_failed_to_recover, true) {
            self.pools.note(self.pool, server::INDOUBT.with(&self.recipe().server.name).then(why));
        }
        self.pools.recover_later(self.pool);
    }

    async fn try_to_recover(&mut self) -> Result<(), Message> {
        let pools = self.pools.clone();
        let (recipe, coordinator) = (&pools.recipes[self.pool], &pools.around.coordinator);
        if !self.process().offer.transactions {
            return Ok(());
        }
        // Only what was owed before the store is asked is sure to be in its answer.
        let owed = coordinator.owed(&recipe.party);
        let (mut outcome, mut left) = (Ok(()), Vec::new());
        for branch in self.process().ask(&json!({"work": "recover"})).await?.transactions {
            let (work, told) = match coordinator.judge(&branch).await {
                Ok(Verdict::Leave) => {
                    left.push(branch);
                    continue;
                }
                Ok(Verdict::Commit) => ("commit", server::COMMITTED),
                Ok(Verdict::Abort) => ("abort", server::ROLLEDBACK),
                Err(why) => {
                    outcome = Err(why);
                    continue;
                }
            };
            match self.process().ask(&wire::ending(work, &branch)).await {
                Ok(_) => pools.note(self.pool, told.with(branch).with(&recipe.server.name)),
                Err(why) => outcome = Err(why),
            }
        }
        outcome?;
        coordinator.settle_all(&recipe.party, owed, &left).await
    }

    /// Rolls back whatever the process is in. One that cannot is ended, which does the same.
    pub async fn abort(&mut self) {
        let (Some(branch), Some(process)) = (self.branch.take(), &mut self.process) else { return };
        process.await_interrupted().await;
        match process.ask(&wire::ending("abort", &branch)).await {
            Ok(_) => self.is_in_doubt = false,
            Err(why) => process.condemn(why),
        }
    }

    pub fn retire(mut self) {
        self.stage = Stage::Retiring;
    }

    /// As dropping them, but it waits for their processes to be free or gone.
    pub async fn release_all(leases: Vec<Lease>) {
        for released in Vec::from_iter(leases.into_iter().map(|it| tokio::spawn(it.release()))) {
            let _ = released.await;
        }
    }

    async fn release(mut self) {
        let is_interrupted = self.is_interrupted();
        self.is_ending = true;
        self.is_cancelled |= is_interrupted;
        let mut runs_down = self.stage != Stage::Serving || self.recipe().is_disposable();
        if let Some(process) = self.process.as_mut().filter(|_| self.stage != Stage::Starting) {
            process.await_interrupted().await;
            self.abort().await;
            runs_down |= self.is_cancelled && self.cancel(is_interrupted).await;
        }
        if runs_down || self.process.as_mut().is_some_and(|process| process.is_broken()) {
            let always = self.recipe().image().is_some_and(|it| it.always_execute_termination);
            let terminates = self.stage != Stage::Starting && (always || !self.is_cancelled);
            self.end_process(terminates).await;
        }
        self.is_cancelled = false;
    }

    /// Runs the cancel procedure, and says whether to run the process down (table 4.4).
    async fn cancel(&mut self, is_interrupted: bool) -> bool {
        let pools = self.pools.clone();
        let Some(image) = pools.recipes[self.pool].image() else { return true };
        let mut rundown = image.rundown_on_cancel;
        if let Some(procedure) = &image.cancel {
            let Ok(status) = self.process().run(procedure).await else { return true };
            let choices = [
                (acms::RNDWN, Rundown::Always),
                (acms::RNDWNIFINT, Rundown::IfInterrupted),
                (acms::NORNDWN, Rundown::Never),
            ];
            let chosen = choices.iter().find(|(it, _)| it.condition().code() == status.code());
            rundown = chosen.map_or(rundown, |(_, rundown)| *rundown);
        }
        rundown == Rundown::Always || (rundown == Rundown::IfInterrupted && is_interrupted)
    }

    async fn end_process(&mut self, terminates: bool) {
        let pools = self.pools.clone();
        let recipe = &pools.recipes[self.pool];
        let Some(process) = &mut self.process else { return };
        let procedure = recipe.image().and_then(|it| it.termination.as_ref());
        let is_sound = !process.has_died() && !process.is_broken();
        if let Some(procedure) = procedure.filter(|_| terminates && is_sound)
            && let Err(why) = process.run(procedure).await
        {
            pools.note(self.pool, why);
        }
        process.end().await;
        let (id, name) = (process.id, &recipe.server.name);
        let last = if is_sound { server::STOPPED.with(name).with(id) } else { process.fault() };
        self.process = None;
        pools.tally(self.pool).processes.remove(&id);
        if self.stage != Stage::Starting {
            pools.note(self.pool, last);
        }
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let is_clean = |process: &Process| {
            let is_reused = self.stage == Stage::Serving && !self.recipe().is_disposable();
            let is_in_use = self.branch.is_some() || self.is_cancelled || process.is_busy();
            is_reused && !is_in_use && !process.is_broken()
        };
        let returned = match (self.process.as_deref().map(is_clean), self.stage) {
            (Some(false), _) if !self.is_ending => {
                let (process, branch) = (self.process.take(), self.branch.take());
                self.pools.hand_over(self.pool, std::mem::replace(&mut self.holder, UPKEEP));
                let rest =
                    Lease { pools: self.pools.clone(), process, branch, is_ending: true, ..*self };
                if let Ok(runtime) = tokio::runtime::Handle::try_current() {
                    runtime.spawn(rest.release());
                }
                return;
            }
            (Some(true), _) => Returned::Free(self.process.take().expect("it was just seen")),
            (_, Stage::Retiring) => Returned::Retired,
            (_, Stage::Serving) => Returned::Lost,
            (_, Stage::Empty | Stage::Starting) => Returned::NeverStarted,
        };
        self.pools.give_back(self.pool, self.holder, returned, self.is_in_doubt);
    }
}
