//! Linked definitions, as `goldkey inspect` shows them.

use std::fmt::Write;

use serde_json::{Value, json};

use super::link::{Group, Linked};
use super::model::{
    AccessEntry, Account, Application, Identifier, Menu, Server, ServerKind, Step, StepKind,
    Target, Task, TaskEntry, Workspace, system,
};

impl Linked {
    pub fn plural(&self) -> &'static str {
        match self {
            Linked::Task(_) => "tasks",
            Linked::Group(_) => "groups",
            Linked::Application(_) => "applications",
            Linked::Menu(_) => "menus",
        }
    }

    pub fn describe(&self) -> Value {
        match self {
            Linked::Task(it) => task(it),
            Linked::Group(it) => group(it),
            Linked::Application(it) => application(it),
            Linked::Menu(it) => menu(it),
        }
    }
}

fn list<T>(items: impl IntoIterator<Item = T>, describe: impl Fn(T) -> Value) -> Value {
    items.into_iter().map(describe).collect()
}

/// The name of an enum's plain variant.
pub fn word(variant: impl std::fmt::Debug) -> String {
    format!("{variant:?}").to_uppercase()
}

/// Its TYPE and its ACCESS.
pub fn sharing(workspace: &Workspace) -> (&'static str, &'static str) {
    workspace.sharing.map_or(("TASK", "UPDATE"), |it| {
        (if it.per_user { "USER" } else { "GROUP" }, if it.update { "UPDATE" } else { "RETRIEVAL" })
    })
}

fn workspace(it: &Workspace) -> Value {
    let (kind, access) = sharing(it);
    json!({
        "name": it.name, "record": it.record.name, "size": it.record.size,
        "type": kind, "access": access,
    })
}

pub fn kind(step: &Step) -> &'static str {
    match step.kind {
        StepKind::Block(_) => "BLOCK",
        StepKind::Exchange(_) => "EXCHANGE",
        StepKind::Processing(_) => "PROCESSING",
    }
}

fn task(task: &Task) -> Value {
    json!({
        "name": task.name,
        "io": word(task.io),
        "workspaces": list(&task.workspaces[system::COUNT..], workspace),
        "arguments": list(&task.arguments, |it| json!({
            "name": task.workspaces[it.workspace].name,
            "access": if !it.passed_out { "READ" } else if it.passed_in { "MODIFY" } else { "WRITE" },
        })),
        "steps": list(&task.steps, |step| json!({
            "label": step.parent.map(|_| &step.label), "kind": kind(step), "block": step.parent,
            "transaction": step.transaction, "handler": step.handler.is_some(),
        })),
    })
}

fn server(server: &Server) -> Value {
    let mut out = json!({"name": server.name, "type": "DCL", "reusable": server.reusable});
    if let ServerKind::Procedure(it) = &server.kind {
        (out["type"], out["image"]) = ("PROCEDURE".into(), json!(it.image));
        out["procedures"] = json!(it.procedures);
    }
    out
}

fn group(Group { model, source, workspaces, .. }: &Group) -> Value {
    json!({
        "name": model.name,
        "file": source.file.as_ref().map(|file| &file.value),
        "workspaces": list(workspaces, workspace),
        "servers": list(&model.servers, server),
        "tasks": list(&model.tasks, |entry| task(&entry.task)),
    })
}

/// As the ACCESS subclause would have it.
pub fn access(entry: &AccessEntry) -> String {
    let mut out = String::from("(ID=");
    for (place, identifier) in entry.identifiers.iter().enumerate() {
        out.push_str(if place > 0 { "+" } else { "" });
        let _ = match identifier {
            Identifier::Name(name) => write!(out, "{name}"),
            Identifier::Code { group, member } => {
                let [group, member] = [group, member].map(|it| it.as_deref().unwrap_or("*"));
                write!(out, "[{group},{member}]")
            }
        };
    }
    format!("{out}, ACCESS={})", if entry.execute { "EXECUTE" } else { "NONE" })
}

fn pooled(it: &Server) -> Value {
    let mut out = server(it);
    let username = match &it.account {
        Account::Named(name) => Some(name),
        Account::TerminalUser => None,
    };
    let pool = it.pool;
    let more = json!({
        "username": username, "dynamic_username": it.dynamic_username,
        "directory": it.default_directory, "logicals": it.logicals, "audit": it.audit,
        "minimum": pool.minimum, "maximum": pool.maximum,
        "creation_delay": pool.creation_delay.as_secs(),
        "creation_interval": pool.creation_interval.as_secs(),
        "deletion_delay": pool.deletion_delay.as_secs(),
        "deletion_interval": pool.deletion_interval.as_secs(),
    });
    more.as_object().into_iter().flatten().for_each(|(key, value)| out[key] = value.clone());
    out
}

fn selectable(TaskEntry { name, attributes: it, task }: &TaskEntry) -> Value {
    json!({
        "name": name, "task": task.name, "access": list(&it.access.0, |it| access(it).into()),
        "audit": it.audit, "cancelable": it.cancelable, "pause": word(it.pause), "local": it.local,
        "enabled": it.enabled, "transaction_timeout": it.transaction_timeout,
    })
}

fn application(it: &Application) -> Value {
    json!({
        "name": it.name, "file": it.file, "username": it.username,
        "directory": it.default_directory, "logicals": it.logicals, "audit": it.audit,
        "maximum_server_processes": it.maximum_server_processes,
        "maximum_task_instances": it.maximum_task_instances,
        "monitoring_interval": it.monitoring_interval.as_secs(),
        "groups": list(&it.groups, |group| json!({
            "name": group.name,
            "servers": list(&group.servers, pooled),
            "tasks": list(&group.tasks, selectable),
        })),
    })
}

fn menu(menu: &Menu) -> Value {
    let entries = list(&menu.entries, |entry| {
        let mut out = match &entry.target {
            Target::Task { application, task } => json!({"task": task, "application": application}),
            Target::Menu(menu) => json!({"menu": menu.name}),
            Target::Host(host) => json!({"host": host}),
            Target::Program(program) => json!({"program": program}),
        };
        (out["name"], out["text"]) = (json!(entry.name), json!(entry.text));
        out["pause"] = json!(entry.pause.map(word));
        out
    });
    json!({
        "name": menu.name, "file": menu.file, "header": menu.header,
        "entries_per_screen": menu.per_screen, "entries": entries,
        "request": menu.request.as_ref().map(|request| request.name()),
    })
}
