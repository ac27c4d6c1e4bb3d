//! What an operator is shown of each application.

use std::sync::atomic::Ordering::Relaxed;

use goldkey_engine::acms::model::TaskEntry;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{Report, refused};
use crate::acms::System;
use crate::acms::application::Installed;
use crate::acms::clerk::label;
use crate::locking::lock;
use crate::servers::Figures;

#[derive(Serialize, Deserialize)]
pub struct ApplicationReport {
    pub name: String,
    pub state: String,
    pub completed: u64,
    pub cancelled: u64,
    pub tasks: Vec<TaskReport>,
    pub servers: Vec<Figures>,
    pub instances: Vec<InstanceReport>,
}

#[derive(Serialize, Deserialize)]
pub struct TaskReport {
    pub name: String,
    pub enabled: bool,
    pub local: bool,
}

#[derive(Serialize, Deserialize)]
pub struct InstanceReport {
    pub id: u64,
    pub session: u64,
    pub user: Option<String>,
    pub selected: String,
    pub task: String,
    pub step: String,
    pub state: String,
    pub started: Timestamp,
    /// Whether it runs on definitions that a reload has replaced.
    #[serde(default)]
    pub old: bool,
}

impl System {
    pub fn show(&self, application: Option<&str>) -> Report {
        let mut applications = match application.map(|name| self.application(name)) {
            Some(Ok(only)) => vec![describe(only)],
            Some(Err(why)) => return refused(why),
            None => self.applications.iter().map(|it| describe(it)).collect(),
        };
        for mut old in self.draining().iter().map(|it| describe(it)) {
            old.instances.iter_mut().for_each(|it| it.old = true);
            match applications.iter_mut().find(|it| it.name == old.name) {
                Some(report) => report.absorb(old),
                None if application.is_none() => {
                    applications.push(ApplicationReport { state: "stopping".into(), ..old })
                }
                None => {}
            }
        }
        Report { applications, ..Report::default() }
    }
}

impl ApplicationReport {
    /// Adds the tasks and the processes of its earlier definitions.
    fn absorb(&mut self, old: ApplicationReport) {
        self.instances.extend(old.instances);
        self.instances.sort_by_key(|it| it.id);
        for old in old.servers {
            let Some(pool) = self.servers.iter_mut().find(|it| it.server == old.server) else {
                self.servers.push(old);
                continue;
            };
            pool.processes.extend(old.processes);
            pool.active += old.active;
            pool.free += old.free;
            pool.waiting += old.waiting;
            pool.in_doubt |= old.in_doubt;
        }
    }
}

fn describe(installed: &Installed) -> ApplicationReport {
    let (definition, started) = (&installed.definition, installed.started());
    let task = |(at, TaskEntry { name, attributes, .. }): (_, &TaskEntry)| TaskReport {
        name: name.clone(),
        enabled: started.as_ref().map_or(attributes.enabled, |started| started.is_enabled(at)),
        local: attributes.local,
    };
    let mut report = ApplicationReport {
        name: definition.name.clone(),
        state: "stopped".into(),
        completed: 0,
        cancelled: 0,
        tasks: definition.tasks().map(task).collect(),
        servers: started.as_ref().map(|started| started.pools.figures()).unwrap_or_default(),
        instances: Vec::new(),
    };
    let Some(started) = started else { return report };
    let (table, totals) = (lock(&started.table), &started.totals);
    report.state = if table.is_stopping { "stopping" } else { "started" }.into();
    (report.completed, report.cancelled) =
        (totals.completed.load(Relaxed), totals.cancelled.load(Relaxed));
    report.instances.extend(table.running.values().map(|running| {
        let (at, step, state) = *lock(&running.position);
        let entry = definition.task(at);
        InstanceReport {
            id: running.id,
            session: running.session,
            user: running.user.clone(),
            selected: definition.task(running.selected).name.clone(),
            task: entry.name.clone(),
            step: label(&entry.task.steps[step]).into(),
            state: state.into(),
            started: Timestamp::from_second(running.since.as_second()).unwrap_or(running.since),
            old: false,
        }
    }));
    report
}
