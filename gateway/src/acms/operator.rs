//! What `goldkey acms` asks of a gateway, over the control socket.

mod showing;

use std::sync::Arc;
use std::time::Duration;

use goldkey_engine::acms::run::Interrupt;
use serde::{Deserialize, Serialize};
use serde_json::json;

pub use showing::ApplicationReport;

use super::application::Running;
use super::{AcmsError, System};
use crate::error::count;
use crate::locking::lock;

/// How long a start or a stop is waited for. It goes on after that.
const PATIENCE: Duration = Duration::from_secs(5);

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Order {
    Show { application: Option<String> },
    Start { application: String },
    Stop { application: String, cancel: bool },
    Enable { application: String, task: String },
    Disable { application: String, task: String },
    Cancel { filter: Filter, force: bool },
    Trace { watcher: u64, filter: Filter },
}

impl Order {
    pub fn waits_for_reload(&self) -> bool {
        !matches!(self, Order::Show { .. } | Order::Trace { .. } | Order::Cancel { .. })
    }
}

/// Picks task instances. What is left out matches all.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize, clap::Args)]
pub struct Filter {
    /// Only the task instance with this number, as `goldkey acms show` gives it
    #[arg(long, value_name = "N")]
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<u64>,
    /// Only this user's tasks
    #[arg(long, value_name = "NAME")]
    #[serde(skip_serializing_if = "Option::is_none")]
    user: Option<String>,
    /// Only this application's tasks
    #[arg(long, value_name = "NAME")]
    #[serde(skip_serializing_if = "Option::is_none")]
    application: Option<String>,
    /// Only tasks of this name
    #[arg(long, value_name = "NAME")]
    #[serde(skip_serializing_if = "Option::is_none")]
    task: Option<String>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Report {
    pub lines: Vec<String>,
    pub refusal: Option<String>,
    pub applications: Vec<ApplicationReport>,
}

impl Filter {
    /// `tasks` are the one that was selected, and the one that it has called or chained to.
    pub(super) fn matches(&self, running: &Running, application: &str, tasks: [&str; 2]) -> bool {
        let fits = |wanted: &Option<String>, name: &str| {
            wanted.as_ref().is_none_or(|wanted| goldkey_lines::is_same_name(wanted, name))
        };
        self.id.is_none_or(|id| id == running.id)
            && fits(&self.user, running.user.as_deref().unwrap_or_default())
            && fits(&self.application, application)
            && tasks.iter().any(|task| fits(&self.task, task))
    }
}

impl System {
    /// `operator` is the user ID of the process that asks.
    pub async fn obey(self: Arc<Self>, order: Order, operator: Option<u32>) -> Report {
        let said = |line| Report { lines: vec![line], ..Report::default() };
        let done = match order.clone() {
            Order::Trace { watcher, filter } => {
                return Report { lines: self.trace.poll(watcher, filter), ..Report::default() };
            }
            Order::Show { application } => return self.show(application.as_deref()),
            Order::Start { application } => self.clone().change(application, None).await,
            Order::Stop { application, cancel } => {
                self.clone().change(application, Some(cancel)).await
            }
            Order::Enable { application, task } => self.enable(&application, &task, true),
            Order::Disable { application, task } => self.enable(&application, &task, false),
            Order::Cancel { filter, force } => self.cancel(&filter, force),
        };
        let text = done.as_ref().map_or_else(ToString::to_string, Clone::clone);
        tracing::info!(operator, ?text, "operator's command");
        self.audit.record("operator", json!({"uid": operator, "command": order, "text": text}));
        done.map_or_else(refused, said)
    }

    /// Starts it, or else stops it with or without cancelling.
    async fn change(
        self: Arc<Self>,
        name: String,
        stop: Option<bool>,
    ) -> Result<String, AcmsError> {
        let name = self.application(&name)?.definition.name.clone();
        let draining = self.draining().into_iter().filter(|it| it.definition.name == name);
        for (started, cancel) in draining.filter_map(|it| it.started().zip(stop)) {
            started.close(cancel);
        }
        let (system, own_name) = (self.clone(), name.clone());
        let changing = tokio::spawn(async move {
            let application = system.application(&own_name)?;
            let Some(cancel) = stop else {
                let was_stopped = application.start(&system, true).await;
                let was_stopped = was_stopped.inspect_err(|why| tracing::error!("{why}"))?;
                return Ok(if was_stopped { "is started" } else { "was already started" });
            };
            let was_started = application.started().is_some();
            application.stop(&system, cancel).await;
            Ok::<_, AcmsError>(if was_started { "is stopped" } else { "was already stopped" })
        });
        // A stop that must wait for people has nothing to gain from waiting here.
        let started = self.application(&name)?.started().filter(|_| stop == Some(false));
        if let Some(started) = started {
            let mut table = lock(&started.table);
            table.is_stopping = true;
            if !table.running.is_empty() {
                let tasks = count(table.running.len(), "task");
                return Ok(format!("{name} will stop after {tasks}; --cancel would not wait"));
            }
        }
        let how = match tokio::time::timeout(PATIENCE, changing).await {
            Ok(Ok(how)) => how?,
            _ if stop.is_some() => "is still stopping",
            _ => "is still starting",
        };
        Ok(format!("{name} {how}"))
    }

    fn enable(&self, application: &str, task: &str, enabled: bool) -> Result<String, AcmsError> {
        let installed = self.application(application)?;
        let definition = &installed.definition;
        let known = definition.tasks().map(|(_, entry)| &entry.name);
        let at =
            definition.find_task(task).ok_or_else(|| AcmsError::unknown("task", task, known))?;
        let stopped = || AcmsError::Refused(format!("{} is stopped", definition.name));
        let started = installed.started().ok_or_else(stopped)?;
        let mut disabled = lock(&started.disabled);
        _ = if enabled { disabled.remove(&at) } else { disabled.insert(at) };
        let state = if enabled { "enabled" } else { "disabled" };
        Ok(format!("{} is {state}", definition.task(at).name))
    }

    fn cancel(&self, filter: &Filter, force: bool) -> Result<String, AcmsError> {
        let mut cancelled = 0;
        for started in self.with_draining().iter().filter_map(|it| it.started()) {
            let definition = &started.definition;
            for running in lock(&started.table).running.values() {
                let tasks = [running.selected, lock(&running.position).0];
                let tasks = tasks.map(|at| definition.task(at).name.as_str());
                if filter.matches(running, &definition.name, tasks) {
                    running.interrupt(if force {
                        Interrupt::Shutdown
                    } else {
                        Interrupt::Operator
                    });
                    cancelled += 1;
                }
            }
        }
        match cancelled {
            0 => Err(AcmsError::Refused("no such task is running".into())),
            _ => Ok(format!("Cancelled {}", count(cancelled, "task"))),
        }
    }
}

fn refused(why: AcmsError) -> Report {
    Report { refusal: Some(why.to_string()), ..Report::default() }
}
