//! How one [`System`] takes the place of another, at a reload.
//!
//! An application that has not changed goes to the new system as it is. One that has is started
//! beside its predecessor, which then drains: it lasts, with its servers, until its tasks have ended.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::System;
use super::application::{Installed, Started};
use crate::error::{Error, count};
use crate::locking::lock;

impl System {
    pub(super) fn installed(&self, name: &str) -> Option<&Arc<Installed>> {
        self.applications.iter().find(|it| it.definition.name == name)
    }

    /// The applications that have been replaced or removed, and still have tasks or servers.
    pub(super) fn draining(&self) -> Vec<Arc<Installed>> {
        lock(&self.lasting.draining).clone()
    }

    pub(super) fn with_draining(&self) -> Vec<Arc<Installed>> {
        [self.applications.clone(), self.draining()].concat()
    }

    /// Those of its earlier definitions, which count towards an application's limit.
    pub(super) fn draining_tasks(&self, application: &Installed) -> usize {
        let is_earlier = |it: &Arc<Installed>| {
            it.definition.name == application.definition.name && !std::ptr::eq(&**it, application)
        };
        let earlier = self.draining().into_iter().filter(is_earlier).filter_map(|it| it.started());
        earlier.map(|it| lock(&it.table).running.len()).sum()
    }

    /// Starts those that `old` has running, or that the settings have come to start: all or none.
    pub async fn start_beside(&self, old: &System) -> Result<(), Error> {
        for before in old.applications.iter().filter(|it| !self.has(it)) {
            before.settle().await;
        }
        let fresh = Vec::from_iter(self.applications.iter().filter(|it| !old.has(it)));
        for application in &fresh {
            let before = old.installed(&application.definition.name);
            let running = before.and_then(|it| it.started());
            let running = running.filter(|it| !lock(&it.table).is_stopping);
            let starts = match before {
                Some(it) if it.starts_at_first == application.starts_at_first => running.is_some(),
                _ => application.starts_at_first,
            };
            if starts
                && let Err(why) = application.start_beside(running.as_deref(), self, true).await
            {
                for application in &fresh {
                    application.stop(self, true).await;
                }
                return Err(why.into());
            }
        }
        Ok(())
    }

    /// Comes before any task is selected here.
    pub fn inherit(&self, old: &System) {
        if old.draining().is_empty() {
            for started in old.applications.iter().filter_map(|it| it.started()) {
                lock(&started.masters).keep_fitting(old.around.application.acms());
            }
        }
        for (application, before) in self.replacements(old) {
            if let Some((started, before)) = application.started().zip(before.started()) {
                started.inherit(&before);
            }
        }
    }

    /// Lets the replaced applications drain, and says what became of each. `newest` gives whichever
    /// system is in force by the time that one has.
    pub fn take_over(
        self: &Arc<Self>,
        old: &System,
        newest: impl Fn() -> Option<Arc<System>> + Clone + Send + 'static,
    ) -> Vec<String> {
        let mut changes = Vec::new();
        for Installed { definition, .. } in self.applications.iter().map(|it| &**it) {
            let is_new = old.installed(&definition.name).is_none();
            changes.extend(is_new.then(|| self.describe(&definition.name, "new")));
        }
        for before in old.applications.iter().filter(|it| !self.has(it)) {
            let name = &before.definition.name;
            let mut line = self.describe(name, "replaced");
            let Some(started) = before.started() else {
                changes.push(line);
                continue;
            };
            lock(&started.table).is_replaced = true;
            let running = lock(&started.table).running.len();
            if running > 0 {
                line += &format!("; {} will finish on the old definitions", count(running, "task"));
            }
            let files = started.pools.changed_files().into_iter();
            changes.extend(files.map(|it| format!("Changed server file: {}", it.display())));
            changes.push(line);
            let (were, are) = (old.around.application.acms(), self.around.application.acms());
            let say = |name| format!("GROUP workspace {name} has a new layout, and starts afresh");
            changes.extend(lock(&started.masters).misfits(were, are).into_iter().map(say));
            lock(&self.lasting.draining).push(before.clone());
            let (lasting, before, newest) = (self.lasting.clone(), before.clone(), newest.clone());
            tokio::spawn(async move {
                before.drain().await;
                let successor =
                    newest().and_then(|it| it.installed(&started.definition.name)?.started());
                successor.inspect(|it| it.pools.take_on_doubts(&started.pools));
                lock(&lasting.draining).retain(|it| !Arc::ptr_eq(it, &before));
                tracing::info!(application = before.definition.name, "old definitions drained");
            });
        }
        changes
    }

    fn has(&self, application: &Arc<Installed>) -> bool {
        self.applications.iter().any(|it| Arc::ptr_eq(it, application))
    }

    /// Each application that is not `old`'s own, with the one of its name there.
    fn replacements<'a>(
        &'a self,
        old: &'a System,
    ) -> impl Iterator<Item = (&'a Arc<Installed>, &'a Arc<Installed>)> {
        let fresh = self.applications.iter().filter(|it| !old.has(it));
        fresh.filter_map(|it| Some((it, old.installed(&it.definition.name)?)))
    }

    fn describe(&self, name: &str, how: &str) -> String {
        match self.installed(name).map(|it| it.started().is_some()) {
            Some(true) => format!("Application {name} is {how} and started"),
            Some(false) => format!("Application {name} is {how} and stopped"),
            None => format!("Application {name} is removed"),
        }
    }
}

impl Started {
    /// What an operator has enabled or disabled stays so, and the counts go on.
    fn inherit(&self, before: &Started) {
        let was_disabled: BTreeSet<_> = lock(&before.disabled).clone();
        let mut disabled = lock(&self.disabled);
        for (at, entry) in before.definition.tasks() {
            let is_overruled = entry.attributes.enabled == was_disabled.contains(&at);
            if let Some(at) = self.definition.find_task(&entry.name).filter(|_| is_overruled) {
                _ = if entry.attributes.enabled {
                    disabled.insert(at)
                } else {
                    disabled.remove(&at)
                };
            }
        }
        self.pools.count_on_from(&before.pools);
    }
}
