//! Runs one selection of a task: carries out each effect, and watches for whatever interrupts it.

mod keeping;
mod pace;
mod watch;

use std::time::Duration;

use goldkey_engine::acms::menu::MenuPlace;
use goldkey_engine::acms::model::{self, StepTerminal};
use goldkey_engine::acms::run::{
    Effect, Instance, Interrupt, Masters, Outcome, Repetition, Reply, SavedInstance, Selection,
    Submitter,
};
use goldkey_engine::channel::SavedChannel;
use goldkey_engine::message::Message;
use goldkey_engine::message::system::{acms, session as words};
use goldkey_engine::record::RecordData;
use tokio::time::{Instant, sleep};

use self::pace::Pace;
use self::watch::Watch;
use super::System;
use super::application::Admitted;
use super::clerk::Clerk;
use super::exchange::{self, Exchanged};
use crate::cluster::Borrower;
use crate::locking::lock;
use crate::registry::{Listing, Standing};
use crate::servers::{self, Context, Failure, Seat, Work, Workspace};
use crate::session::{Console, End};
use crate::site::Site;

/// The moves that a task makes before other sessions get a turn, and what an exchange counts as.
const FUEL: u32 = 512;
const EXCHANGE_FUEL: u32 = 32;

/// Someone who selects tasks.
pub struct Visitor<'a> {
    pub console: &'a mut Console,
    pub listing: Listing,
    pub site: &'a Site,
    /// The USER workspaces.
    pub masters: Masters,
    /// Where among the menus they come back to.
    pub place: MenuPlace,
    /// A task that is to repeat on newer definitions, by its application's name and its own.
    pub repeating: Option<Box<(String, String, Repetition)>>,
}

pub enum Start<'a> {
    Selected {
        text: &'a str,
        arguments: Vec<Option<RecordData>>,
    },
    Repeated(Repetition),
    /// The user is told the `news` once the form is back.
    Saved {
        instance: SavedInstance,
        channel: Box<SavedChannel>,
        news: Message,
        has_started: &'a mut bool,
    },
}

impl System {
    /// The inner error is why it did not start. After the outer one it has been cancelled.
    pub async fn run_task(
        &self,
        visitor: &mut Visitor<'_>,
        (application, task): (&str, &str),
        start: Start<'_>,
    ) -> Result<Result<Outcome, Message>, End> {
        let Visitor { console, listing, site, masters, place, .. } = visitor;
        let mut admitted = match self.admit(application, task, listing) {
            Ok(admitted) => admitted,
            Err(why) => return Ok(Err(why)),
        };
        let Admitted { application, running, .. } = &admitted;
        let messages = console.messages().clone();
        let borrower = self.cluster().map(|it| Box::new(Borrower::new(it, running.id)));
        let mut clerk = Clerk {
            system: self,
            application,
            running,
            listing,
            own_masters: masters,
            borrower,
            messages,
            logged: 0,
        };
        let line = listing.line.get(..3).unwrap_or_default().to_uppercase();
        let submitter = Submitter {
            id: listing.session,
            user: listing.proven_user().unwrap_or_default().to_uppercase(),
            node: self.node.clone(),
            device: (!console.is_plain()).then(|| format!("{line}{}", listing.session)),
        };
        let (task, id, time) = (running.selected, running.id, running.since);
        let definition = &*application.definition;
        let clears_screen = !console.is_plain() && !matches!(start, Start::Repeated(_));
        let instance = match start {
            Start::Selected { text, arguments } => {
                let selection = Selection { task, id, time, text, arguments };
                Instance::start(definition, &mut clerk, &submitter, selection)
            }
            Start::Repeated(repetition) => {
                let selection = Selection { task, id, time, text: "", arguments: Vec::new() };
                Instance::start(definition, &mut clerk, &submitter, selection).map(
                    |mut instance| {
                        instance.follow(repetition);
                        instance
                    },
                )
            }
            Start::Saved { instance, mut channel, news, has_started } => {
                instance.restore(definition, &mut clerk, task, id).and_then(|instance| {
                    *has_started = channel.bind(instance.requests(definition));
                    if !*has_started {
                        clerk.own_masters.abandon(id);
                        return Err(words::CHANGED.with(&definition.task(task).name));
                    }
                    console.restore(*channel, news);
                    Ok(instance)
                })
            }
        };
        drop(submitter);
        let instance = match instance {
            Ok(instance) => instance,
            Err(why) => return Ok(Err(why)),
        };
        if clears_screen {
            console.channel().clear_screen();
        }

        let confirmed = std::mem::replace(&mut console.confirms_leaving, false);
        let watch = Watch { running, deadlines: Vec::new(), waiting: Vec::new(), gone: None };
        let contexts = Vec::new();
        let mut driver = Driver { instance, clerk, console, site, place, watch, contexts };
        let outcome = driver.drive().await;
        let gone = driver.watch.gone;
        drop(driver.contexts);
        (console.confirms_leaving, console.refuses_interrupts) = (confirmed, false);
        admitted.is_complete = outcome.status.is_success();
        match gone {
            Some(end) if !console.is_plain() => Err(end),
            _ => Ok(Ok(outcome)),
        }
    }

    fn admit(&self, application: &str, task: &str, listing: &Listing) -> Result<Admitted, Message> {
        let shown = |name: &str| goldkey_termdb::text::cut(name, 39).to_uppercase();
        let installed = self.application(application);
        let installed = installed.map_err(|_| acms::NOSUCH_APPL.with(shown(application)))?;
        let missing = || acms::NOSUCH_TASK.with(&installed.definition.name).with(shown(task));
        installed.admit(self, installed.definition.find_task(task).ok_or_else(missing)?, listing)
    }
}

struct Driver<'a> {
    instance: Instance,
    clerk: Clerk<'a>,
    console: &'a mut Console,
    site: &'a Site,
    place: &'a MenuPlace,
    watch: Watch<'a>,
    /// By scope.
    contexts: Vec<Context>,
}

impl Driver<'_> {
    async fn drive(&mut self) -> Outcome {
        let definition = &*self.clerk.application.definition;
        let (mut fuel, mut pace, mut last_key) = (FUEL, Pace::default(), self.console.last_key);
        loop {
            for interrupt in std::mem::take(&mut self.watch.waiting) {
                self.instance.interrupt(definition, &mut self.clerk, interrupt);
            }
            let effect = self.instance.advance(definition, &mut self.clerk, &mut fuel);
            // Someone who was told "cancelled" of work that had committed would enter it again.
            let commits = matches!(effect, Effect::CommitTransaction | Effect::CommitUnit { .. });
            self.console.refuses_interrupts =
                commits || !self.instance.heeds(definition, Interrupt::User);
            let (task, step) = self.instance.position().unwrap_or((self.watch.running.selected, 0));
            let waits_for = match effect {
                Effect::Done(outcome) => return outcome,
                Effect::Rest => "running",
                Effect::Request { .. } | Effect::Read { .. } | Effect::Write { .. } => "terminal",
                _ => "server",
            };
            *lock(&self.watch.running.position) = (task, step, waits_for);
            if let Effect::Rest = effect {
                if std::mem::replace(&mut last_key, self.console.last_key) != last_key {
                    pace = Pace::default();
                }
                fuel = FUEL;
                let nap = pace.end_turn(std::mem::take(&mut self.clerk.logged));
                Box::pin(self.rest(nap)).await;
                continue;
            }
            self.clerk.trace_effect(task, &effect);
            let is_saved = match Box::pin(self.save_before(&effect)).await {
                Ok(is_saved) => is_saved,
                Err(end) => return self.set_aside(end),
            };
            if let Some(fence) = self.console.take_fence() {
                if let Some(why) = Box::pin(self.wait_at(fence, &effect)).await {
                    self.instance.reply(definition, &mut self.clerk, Err(why));
                }
                continue;
            }
            let reply = match effect {
                Effect::Request { .. } | Effect::Read { .. } | Effect::Write { .. } => {
                    fuel = fuel.saturating_sub(EXCHANGE_FUEL);
                    self.exchange(effect).await
                }
                Effect::Process { server, .. } => {
                    pace.note_server();
                    self.clerk.logged += self.clerk.application.pools.records_per_use(server);
                    Box::pin(self.process(effect)).await
                }
                _ => Some(Box::pin(self.order(effect)).await.map(|()| Reply::Done)),
            };
            self.console.end_checkpoint();
            self.console.while_holding(None);
            if is_saved && matches!(self.watch.gone, Some(End::Stopped)) {
                return self.set_aside(End::Stopped);
            }
            if let Some(reply) = reply {
                match &reply {
                    Ok(Reply::Text(_)) => pace = Pace::default(),
                    Err(why) if waits_for == "server" => self.clerk.log_fault(task, why),
                    _ => {}
                }
                self.clerk.trace_reply(task, &reply);
                self.instance.reply(definition, &mut self.clerk, reply);
            }
        }
    }

    async fn rest(&mut self, nap: Option<Duration>) {
        let rest = async {
            match nap {
                Some(nap) => sleep(nap).await,
                None => tokio::task::yield_now().await,
            }
        };
        self.watch.attend(Some(self.console), rest, |_| true).await;
    }

    /// `None` if it was interrupted, as with [`Driver::process`].
    async fn exchange(&mut self, effect: Effect<'_>) -> Option<Result<Reply, Message>> {
        let console = &mut *self.console;
        let exchanging = async {
            match effect {
                Effect::Request { request, records, fresh, timeout } => {
                    exchange::request(console, request, records, fresh, timeout).await
                }
                Effect::Read { prompt, is_stream } => {
                    exchange::read(console, prompt, is_stream).await
                }
                Effect::Write { text, is_stream } => {
                    exchange::write(console, text, is_stream).await
                }
                _ => Ok(Ok(Reply::Done)),
            }
        };
        let exchanged = self.watch.attend(None, exchanging, |_| true).await;
        self.settle(exchanged)
    }

    fn settle(&mut self, exchanged: Option<Exchanged>) -> Option<Result<Reply, Message>> {
        match exchanged {
            Some(Ok(reply)) => return Some(reply),
            Some(Err(end)) => self.watch.take_end(self.console, end),
            None => {}
        }
        self.console.abandon_call();
        None
    }

    fn context(&mut self) -> usize {
        let Clerk { application, listing, running, .. } = &self.clerk;
        while self.contexts.len() <= self.instance.scope() {
            self.contexts.reserve_exact(1);
            let nested = self.contexts.first().map(Context::nested);
            self.contexts.push(nested.unwrap_or_else(|| {
                application.pools.context(servers::Submitter {
                    user: listing.user.clone().unwrap_or_default(),
                    is_proven: listing.identity == Standing::User,
                    task: application.definition.task(running.selected).name.clone(),
                })
            }));
        }
        self.instance.scope()
    }

    async fn process(&mut self, effect: Effect<'_>) -> Option<Result<Reply, Message>> {
        let Effect::Process { server, work, workspaces, selection, terminal, participates } =
            effect
        else {
            return Some(Ok(Reply::Done));
        };
        let scope = self.context();
        let (context, is_lent) = (&mut self.contexts[scope], terminal != StepTerminal::None);
        let (lent, kept) = match is_lent {
            true => (Some(&mut *self.console), None),
            false => (None, Some(&mut *self.console)),
        };
        let seat = Seat { console: lent, listing: self.clerk.listing, site: self.site };
        let mut workspaces = Vec::from_iter(workspaces.into_iter().map(|(it, data)| Workspace {
            name: it.name.clone(),
            record: it.record.clone(),
            data,
        }));
        let processing = async {
            let work = match work {
                model::Work::Command { text, .. } => Work::Command(text),
                model::Work::Image { file, .. } => Work::Image(file),
                model::Work::Datatrieve { text, .. } => Work::Datatrieve(text),
                model::Work::Call { procedure, .. } => {
                    return context
                        .call(server, procedure, &mut workspaces, participates, seat)
                        .await;
                }
                model::Work::None | model::Work::CallTask { .. } => {
                    return Ok(acms::NORMAL.condition());
                }
            };
            Box::pin(context.run(server, work, &selection, seat)).await
        };
        let is_closing = self.instance.is_closing();
        let yields_to = |interrupt| !is_closing || interrupt == Interrupt::Operator;
        let processed = self.watch.attend(kept, processing, yields_to).await.map(|it| match it {
            Ok(status) => {
                let workspaces = workspaces.into_iter().map(|it| it.data).collect();
                Ok(Ok(Reply::Returned { status, workspaces }))
            }
            Err(Failure::Step(why)) => Ok(Err(why)),
            Err(Failure::Terminal(end)) => Err(end),
        });
        if is_lent && !matches!(processed, Some(Ok(Ok(_)))) {
            self.console.abandon_call();
        }
        self.settle(processed)
    }

    /// Nothing interrupts these, so that the task always learns whether it committed.
    async fn order(&mut self, effect: Effect<'_>) -> Result<(), Message> {
        let scope = self.context();
        let (context, deadlines) = (&mut self.contexts[scope], &mut self.watch.deadlines);
        match effect {
            Effect::BeginTransaction(Some(seconds @ 1..)) => {
                deadlines.push((scope, Instant::now() + Duration::from_secs(seconds.into())))
            }
            Effect::CommitTransaction | Effect::AbortTransaction | Effect::CancelServers => {
                deadlines.retain(|(owner, _)| *owner != scope)
            }
            _ => {}
        }
        let ordering = async {
            match effect {
                Effect::BeginTransaction(_) => context.begin_transaction(),
                Effect::CommitTransaction => context.commit_transaction().await?,
                Effect::AbortTransaction => context.abort_transaction().await,
                Effect::BeginUnit(recovery) => context.begin_unit(recovery),
                Effect::CommitUnit { retaining } => context.commit_unit(retaining).await?,
                Effect::RollbackUnit => context.rollback_unit().await,
                Effect::Release => context.release(),
                Effect::CancelServers => context.cancel().await,
                _ => {}
            }
            Ok(())
        };
        self.watch.attend(Some(self.console), ordering, |_| false).await.unwrap_or(Ok(()))
    }
}
