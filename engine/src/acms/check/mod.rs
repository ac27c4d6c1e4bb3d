//! The rules that a definition must keep by itself, whatever it refers to.

mod actions;
pub mod flow;
mod task;

use std::collections::HashMap;

pub use task::WIDEST_SCREEN;

use super::syntax::application::{Application, Username};
use super::syntax::group::{Group, MemberTask, Server};
use super::syntax::menu::{Choice, Menu};
use super::syntax::{self, Definition, Definitions, Language};
use crate::message::Message;
use crate::message::system::adu;
use crate::source::{FileId, FileName, Name, Reader, Span};

/// Parses and checks a file, whose type says what a body with no heading is.
pub fn read(reader: &mut Reader, file: FileId) -> Definitions {
    let name = FileName::of(reader.path(file));
    let language = Language::of_source_type(&name.kind).unwrap_or(Language::Task);
    let mut all = syntax::parse(reader, file, &name.stem, language);
    for definition in &mut all.tasks {
        definition.check(reader, |reader, it| task::check(reader, &it.body, it.name.span));
    }
    all.groups.iter_mut().for_each(|it| it.check(reader, group));
    all.applications.iter_mut().for_each(|it| it.check(reader, application));
    all.menus.iter_mut().for_each(|it| it.check(reader, menu));
    all
}

pub fn fault(reader: &mut Reader, message: impl Into<Message>, span: Span) {
    reader.report(message.into().diagnostic(span));
}

/// Reports that `name` is not among those that are `known`, and offers the likeliest.
pub fn unknown<'a>(
    reader: &mut Reader,
    message: Message,
    name: &Name,
    known: impl IntoIterator<Item = &'a str>,
) {
    reader.report(message.diagnostic(name.span).suggest(&name.text, known));
}

fn unique<'a>(reader: &mut Reader, what: &str, names: impl IntoIterator<Item = &'a Name>) {
    let mut seen = HashMap::new();
    for name in names {
        if let Some(first) = seen.insert(&name.text, name.span) {
            let twice = adu::DUPNAME.with(what).with(&name.text).with(reader.place(first));
            fault(reader, twice, name.span);
        }
    }
}

fn group(reader: &mut Reader, Definition { name, body: group, .. }: &Definition<Group>) {
    if group.servers.is_empty() {
        fault(reader, adu::NO_SERVERS, name.span);
    }
    if group.tasks.is_empty() {
        fault(reader, adu::NO_TASKS, name.span);
    }
    unique(reader, "server", group.servers.iter().map(|server| &server.name));
    unique(reader, "task", group.tasks.iter().map(|member| &member.name));
    unique(reader, "form", group.forms.iter().map(|form| &form.label));
    unique(reader, "request library", group.libraries.iter().flat_map(|library| &library.name));
    task::workspaces(reader, &group.workspaces);
    for library in group.libraries.iter().filter(|it| it.name.is_none()) {
        if group.libraries.len() > 1 {
            fault(reader, adu::UNNAMED_LIBRARY, library.file.span);
        }
    }
    let files =
        group.libraries.iter().map(|it| &it.file).chain(group.forms.iter().map(|it| &it.file));
    if let Some(image) = files.into_iter().find(|it| it.value.to_uppercase().contains(".EXE")) {
        fault(reader, adu::SHARED_IMAGE, image.span);
    }
    group.servers.iter().for_each(|it| server(reader, it));
    for member in &group.tasks {
        if let MemberTask::Inline(task) = &member.task {
            task::check(reader, task, member.name.span);
        }
    }
}

fn server(reader: &mut Reader, Server { name, subclauses }: &Server) {
    match subclauses.image.as_ref().map(|image| image.value.is_some()) {
        None => fault(reader, adu::NO_SERVER_TYPE.with(&name.text), name.span),
        Some(true) if subclauses.procedures.is_empty() => {
            fault(reader, adu::NO_PROCEDURES.with(&name.text), name.span);
        }
        Some(true) => {}
        Some(false) => {
            subclauses
                .procedure_only
                .iter()
                .for_each(|span| fault(reader, adu::NOT_FOR_DCL, *span));
        }
    }
    if let (Some(_), Some(dynamic)) = (subclauses.as_user, subclauses.dynamic)
        && dynamic.value
    {
        fault(reader, user_and_dynamic(), dynamic.span);
    }
}

pub fn user_and_dynamic() -> Message {
    adu::CONFLICT.with("USERNAME OF TERMINAL USER").with("DYNAMIC USERNAME")
}

fn application(reader: &mut Reader, Definition { name, body, .. }: &Definition<Application>) {
    if body.username.is_none() {
        fault(reader, adu::APPLUSENAME, name.span);
    }
    if body.groups.is_empty() {
        fault(reader, adu::NO_GROUPS, name.span);
    }
    unique(reader, "task group", body.groups.iter().map(|group| &group.name));
    unique(reader, "server", body.servers.iter().map(|entry| &entry.name));
    unique(reader, "task", body.tasks.iter().map(|entry| &entry.name));
    let groups: HashMap<_, _> = body.groups.iter().map(|it| (&*it.name.text, ())).collect();
    let servers = body.servers.iter().map(|entry| (&entry.name, &entry.group));
    for (name, group) in servers.chain(body.tasks.iter().map(|entry| (&entry.name, &entry.group))) {
        match group {
            None => fault(reader, adu::NO_GROUP_YET.with(&name.text), name.span),
            Some(group) if !groups.contains_key(&*group.text) => {
                let known = body.groups.iter().map(|it| &*it.name.text);
                unknown(reader, adu::UNLISTED_GROUP.with(&group.text), group, known);
            }
            Some(_) => {}
        }
    }
    for attributes in body.servers.iter().map(|entry| &entry.attributes) {
        if let (Some(username), Some(dynamic)) = (&attributes.username, attributes.dynamic)
            && username.value == Username::OfUser
            && dynamic.value
        {
            fault(reader, user_and_dynamic(), dynamic.span);
        }
    }
}

fn menu(reader: &mut Reader, Definition { name, body: menu, .. }: &Definition<Menu>) {
    if menu.entries.is_empty() {
        fault(reader, adu::NO_ENTRIES, name.span);
    }
    let names = menu.entries.iter().map(|entry| &entry.name);
    let names =
        Vec::from_iter(names.map(|it| Name { text: it.value.to_uppercase(), span: it.span }));
    unique(reader, "entry", &names);
    for entry in menu.entries.iter().filter(|_| menu.default_application.is_none()) {
        if let Choice::Task { name, application: None } = &entry.choice {
            fault(reader, adu::NO_APPLICATION.with(&name.text), name.span);
        }
    }
}
