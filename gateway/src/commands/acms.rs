//! `goldkey acms`: an operator's commands to the running gateway.

use std::io::Write;
use std::path::Path;
use std::time::Duration;

use clap::Subcommand;

use super::{local_time, print, table};
use crate::acms::AcmsError;
use crate::acms::operator::{ApplicationReport, Filter, Order, Report};
use crate::control::{Question, ask};
use crate::error::Error;

const TRACE_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Subcommand)]
pub enum AcmsCommand {
    /// Show the applications, their servers and the tasks that are running
    Show {
        /// Only this one, with a list of its tasks too
        application: Option<String>,
        /// Print a JSON array
        #[arg(long)]
        json: bool,
    },
    /// Start an application
    Start { application: String },
    /// Stop an application, once the tasks that are running have ended
    Stop {
        application: String,
        /// Cancel those tasks
        #[arg(long)]
        cancel: bool,
    },
    /// Let a task be selected
    Enable { application: String, task: String },
    /// Keep a task from being selected, until it is enabled or its application starts again
    Disable { application: String, task: String },
    /// Cancel tasks that are running
    Cancel {
        #[command(flatten)]
        filter: Filter,
        /// Cancel the tasks that called them too, whatever handlers those have
        #[arg(long)]
        force: bool,
    },
    /// Print each step that tasks take, until Ctrl-C
    Trace(Filter),
}

pub fn acms(command: AcmsCommand, state: &Path) -> Result<(), Error> {
    let order = match command {
        AcmsCommand::Show { application, json } => return show(application, json, state),
        AcmsCommand::Trace(filter) => return trace(filter, state),
        AcmsCommand::Start { application } => Order::Start { application },
        AcmsCommand::Stop { application, cancel } => Order::Stop { application, cancel },
        AcmsCommand::Enable { application, task } => Order::Enable { application, task },
        AcmsCommand::Disable { application, task } => Order::Disable { application, task },
        AcmsCommand::Cancel { filter, .. } if filter == Filter::default() => {
            let mend = "give --id, --user, --application or --task";
            return Err(Error::Usage(format!("say which tasks to cancel; {mend}")));
        }
        AcmsCommand::Cancel { filter, force } => Order::Cancel { filter, force },
    };
    print(lines(send(order, state)?))
}

/// Of several gateways, those that refuse count only if they all do.
fn send(order: Order, state: &Path) -> Result<Vec<Report>, Error> {
    let reports = ask(state, &Question::Acms(order))?.acms;
    let (refusals, reports): (Vec<_>, Vec<_>) =
        reports.into_iter().partition(|report| report.refusal.is_some());
    if reports.is_empty() {
        let why = refusals.into_iter().find_map(|report| report.refusal);
        let why = why.unwrap_or_else(|| "the gateway is not serving a menu".into());
        return Err(AcmsError::Refused(why).into());
    }
    Ok(reports)
}

fn lines(reports: Vec<Report>) -> String {
    reports.into_iter().flat_map(|report| report.lines).map(|line| line + "\n").collect()
}

fn trace(filter: Filter, state: &Path) -> Result<(), Error> {
    let order = Order::Trace { watcher: std::process::id().into(), filter };
    send(order.clone(), state)?;
    let _ = writeln!(std::io::stderr(), "Tracing; Ctrl-C stops.");
    // It ends quietly when its reader has had enough.
    while std::io::stdout().write_all(lines(send(order.clone(), state)?).as_bytes()).is_ok() {
        std::thread::sleep(TRACE_INTERVAL);
    }
    Ok(())
}

fn show(application: Option<String>, json: bool, state: &Path) -> Result<(), Error> {
    let with_tasks = application.is_some();
    let reports = send(Order::Show { application }, state)?;
    let applications = Vec::from_iter(reports.into_iter().flat_map(|report| report.applications));
    if json {
        return print(format!("{:#}\n", serde_json::json!(applications)));
    }
    print(Vec::from_iter(applications.iter().map(|it| describe(it, with_tasks))).join("\n"))
}

fn describe(application: &ApplicationReport, with_tasks: bool) -> String {
    let ApplicationReport { name, state, completed, cancelled, instances, .. } = application;
    let tasks = application.tasks.iter().filter(|task| with_tasks || !task.enabled).map(|task| {
        let state = if task.enabled { "enabled" } else { "disabled" };
        [task.name.clone(), state.into(), if task.local { "local" } else { "global" }.into()]
    });
    let servers = application.servers.iter().map(|it| {
        let most = it.maximum.map_or("-".into(), |most| most.to_string());
        let counts = [it.processes.len(), it.active, it.waiting].map(|count| count.to_string());
        let ([processes, active, waiting], limits) = (counts, format!("{}/{most}", it.minimum));
        let [calls, failures] = [it.calls, it.failures].map(|count| count.to_string());
        [it.server.clone(), limits, processes, active, waiting, calls, failures]
    });
    let running = instances.iter().map(|it| {
        let user = it.user.clone().unwrap_or_else(|| "-".into());
        let task = match it.task == it.selected {
            true => it.task.clone(),
            false => format!("{} > {}", it.selected, it.task),
        };
        let task = if it.old { task + " (old)" } else { task };
        let [id, session] = [it.id, it.session].map(|number| number.to_string());
        [id, session, user, task, it.step.clone(), it.state.clone(), local_time(it.started)]
    });
    let counts =
        format!("{} running, {completed} completed, {cancelled} cancelled", instances.len());
    let doubtful = application.servers.iter().filter(|it| it.in_doubt);
    [
        format!("{name} is {state}: {counts}\n"),
        doubtful.map(|it| format!("{} may have transactions in doubt\n", it.server)).collect(),
        section(["TASK", "STATE", "SCOPE"], tasks),
        section(
            ["SERVER", "MIN/MAX", "PROCESSES", "ACTIVE", "WAITING", "CALLS", "FAILURES"],
            servers,
        ),
        section(["ID", "SESSION", "USER", "TASK", "STEP", "STATE", "STARTED"], running),
    ]
    .concat()
}

/// Nothing, if there are no rows.
fn section<const N: usize>(heading: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let mut rows = rows.peekable();
    match rows.peek() {
        Some(_) => format!("\n{}", table([heading.map(String::from)].into_iter().chain(rows))),
        None => String::new(),
    }
}
