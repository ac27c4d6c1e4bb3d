//! One application: stopped or started, and the task instances that are running in it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use goldkey_engine::acms::model::{Application, StepId, TaskRef};
use goldkey_engine::acms::run::{Interrupt, Masters};
use goldkey_engine::message::system::acms;
use goldkey_engine::message::{Catalog, Message};
use jiff::Timestamp;
use serde_json::json;
use tokio::sync::Notify;

use super::{AcmsError, System};
use crate::locking::lock;
use crate::registry::Listing;
use crate::servers::{Audit, Pools};

pub struct Installed {
    pub definition: Arc<Application>,
    pub starts_at_first: bool,
    started: Mutex<Option<Arc<Started>>>,
    /// Held for the whole of a start or a stop.
    changing: tokio::sync::Mutex<()>,
}

/// All that lasts from an application's start to its stop.
pub struct Started {
    pub definition: Arc<Application>,
    pub pools: Arc<Pools>,
    /// These two are shared with the one that it replaced at a reload.
    pub masters: Arc<Mutex<Masters>>,
    pub totals: Arc<Totals>,
    pub disabled: Mutex<BTreeSet<TaskRef>>,
    pub table: Mutex<Table>,
    emptied: Notify,
}

#[derive(Default)]
pub struct Table {
    pub running: BTreeMap<u64, Arc<Running>>,
    pub is_stopping: bool,
    pub is_replaced: bool,
}

#[derive(Default)]
pub struct Totals {
    pub completed: AtomicU64,
    pub cancelled: AtomicU64,
}

/// A task instance, as an operator sees and reaches it.
pub struct Running {
    pub id: u64,
    pub selected: TaskRef,
    pub session: u64,
    pub user: Option<String>,
    pub since: Timestamp,
    /// The task and step that it has reached, and what it waits for there.
    pub position: Mutex<(TaskRef, StepId, &'static str)>,
    interrupt: Mutex<Option<Interrupt>>,
    interrupted: Notify,
}

/// An instance's entry in the table, removed on drop.
pub struct Admitted {
    pub application: Arc<Started>,
    pub running: Arc<Running>,
    pub is_complete: bool,
}

impl Installed {
    pub fn new(definition: Arc<Application>, starts_at_first: bool) -> Installed {
        let changing = tokio::sync::Mutex::default();
        Installed { definition, starts_at_first, started: Mutex::default(), changing }
    }

    pub fn started(&self) -> Option<Arc<Started>> {
        lock(&self.started).clone()
    }

    pub fn is_up_to_date(&self, definition: &Arc<Application>, starts_at_first: bool) -> bool {
        Arc::ptr_eq(&self.definition, definition)
            && self.starts_at_first == starts_at_first
            && self.started().is_none_or(|it| it.pools.changed_files().is_empty())
    }

    /// Waits out a start that is under way.
    pub async fn settle(&self) {
        if self.started().is_none() {
            drop(self.changing.lock().await);
        }
    }

    /// Says whether it had been stopped.
    pub async fn start(&self, system: &System, with_minimums: bool) -> Result<bool, AcmsError> {
        self.start_beside(None, system, with_minimums).await
    }

    pub async fn start_beside(
        &self,
        before: Option<&Started>,
        system: &System,
        with_minimums: bool,
    ) -> Result<bool, AcmsError> {
        let _changing = self.changing.lock().await;
        if self.started().is_some() {
            return Ok(false);
        }
        let Application { name, logicals, .. } = &*self.definition;
        let mut servers = self.definition.servers();
        if !with_minimums {
            servers.all.iter_mut().for_each(|server| server.pool.minimum = 0);
        }
        let (log, application) = (system.audit.clone(), name.clone());
        let audit: Audit = Arc::new(move |server, message| {
            let messages = Catalog::default();
            let status = super::status_name(message.condition(), &messages);
            let text = messages.sentence(message);
            let entry = json!({"application": application, "server": server, "status": status, "text": text});
            log.record("server", entry);
        });
        let pools = Pools::start(name, &servers, logicals, &system.around, audit).await;
        let disabled = self.definition.tasks().filter(|(_, entry)| !entry.attributes.enabled);
        *lock(&self.started) = Some(Arc::new(Started {
            definition: self.definition.clone(),
            pools: pools.map_err(|why| AcmsError::Start(name.clone(), why))?,
            masters: before.map(|it| it.masters.clone()).unwrap_or_default(),
            totals: before.map(|it| it.totals.clone()).unwrap_or_default(),
            disabled: Mutex::new(disabled.map(|(at, _)| at).collect()),
            table: Mutex::default(),
            emptied: Notify::new(),
        }));
        self.audit(system, "application_start");
        Ok(true)
    }

    /// Lets no task start, and waits for those that have, unless it is to `cancel` them.
    pub async fn stop(&self, system: &System, cancel: bool) {
        // Before waiting for its turn, since that may be behind a stop that is more patient.
        self.started().inspect(|started| started.close(cancel));
        let _changing = self.changing.lock().await;
        let Some(started) = self.started() else { return };
        started.close(cancel);
        started.close_when_empty().await;
        started.pools.stop().await;
        *lock(&self.started) = None;
        self.audit(system, "application_stop");
    }

    /// Stops once it has no task. Until then, those that it has may call and chain as before.
    pub async fn drain(&self) {
        let Some(started) = self.started() else { return };
        started.close_when_empty().await;
        started.pools.stop().await;
        *lock(&self.started) = None;
    }

    fn audit(&self, system: &System, event: &str) {
        tracing::info!(application = self.definition.name, "{}", event.replace('_', " "));
        if self.definition.audit {
            system.audit.record(event, json!({"application": self.definition.name}));
        }
    }

    pub fn admit(
        &self,
        system: &System,
        task: TaskRef,
        listing: &Listing,
    ) -> Result<Admitted, Message> {
        let unavailable = || acms::APPL_NOT_STARTED.with(&self.definition.name);
        let application = self.started().ok_or_else(unavailable)?;
        let most = self.definition.maximum_task_instances;
        let draining = most.map_or(0, |_| system.draining_tasks(self));
        let mut table = lock(&application.table);
        if table.is_stopping {
            return Err(unavailable());
        }
        if most.is_some_and(|most| table.running.len() + draining >= most as usize) {
            return Err(acms::MAX_TASKS.with(&self.definition.name));
        }
        let running = Arc::new(Running {
            id: system.lasting.latest_instance.fetch_add(1, Ordering::Relaxed) + 1,
            selected: task,
            session: listing.session,
            user: listing.user.clone(),
            since: Timestamp::now(),
            position: Mutex::new((task, 0, "running")),
            interrupt: Mutex::default(),
            interrupted: Notify::new(),
        });
        table.running.insert(running.id, running.clone());
        drop(table);
        Ok(Admitted { application, running, is_complete: false })
    }
}

impl Started {
    async fn close_when_empty(&self) {
        loop {
            let emptied = self.emptied.notified();
            {
                let mut table = lock(&self.table);
                if table.running.is_empty() {
                    table.is_stopping = true;
                    return;
                }
            }
            emptied.await;
        }
    }

    pub fn close(&self, cancel: bool) {
        let mut table = lock(&self.table);
        table.is_stopping = true;
        for running in table.running.values().filter(|_| cancel) {
            running.interrupt(Interrupt::Shutdown);
        }
    }

    pub fn is_enabled(&self, task: TaskRef) -> bool {
        !lock(&self.disabled).contains(&task)
    }
}

impl Running {
    pub fn interrupt(&self, interrupt: Interrupt) {
        let mut waiting = lock(&self.interrupt);
        if *waiting != Some(Interrupt::Shutdown) {
            *waiting = Some(interrupt);
        }
        self.interrupted.notify_one();
    }

    /// Cancelling this loses nothing.
    pub async fn interrupted(&self) -> Interrupt {
        loop {
            if let Some(interrupt) = lock(&self.interrupt).take() {
                return interrupt;
            }
            self.interrupted.notified().await;
        }
    }
}

impl Drop for Admitted {
    fn drop(&mut self) {
        lock(&self.application.masters).abandon(self.running.id);
        let mut table = lock(&self.application.table);
        table.running.remove(&self.running.id);
        let Totals { completed, cancelled } = &*self.application.totals;
        if self.is_complete { completed } else { cancelled }.fetch_add(1, Ordering::Relaxed);
        if table.running.is_empty() {
            self.application.emptied.notify_waiters();
        }
    }
}
