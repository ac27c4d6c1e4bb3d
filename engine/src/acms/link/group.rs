//! A task group: its servers, workspaces and files, and then each task within them.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::task::{self, Signature};
use super::{Parts, Site};
use crate::acms::check::fault;
use crate::acms::model::{
    self, Account, Attributes, ProcedureServer, RecoveryKind, ServerId, ServerKind, TaskEntry,
    TaskGroup, TaskId,
};
use crate::acms::syntax::group::{self, MemberTask, Server};
use crate::acms::syntax::task::{Task, Workspace};
use crate::acms::syntax::{At, Control, Definition};
use crate::application::{GroupFinder, RequestLibrary};
use crate::dictionary::{Dictionary, Entry, Miss};
use crate::message::MessageTable;
use crate::message::system::adu;
use crate::record::Record;
use crate::source::spec::stem;
use crate::source::{FileName, Reader};

/// A group before any application has given it attributes.
pub struct Group {
    pub model: TaskGroup,
    pub source: group::Group,
    /// What each task's definition and its entry here say.
    pub controls: Vec<Control>,
    /// Each task as it was written.
    pub tasks: Vec<Task>,
    pub workspaces: Vec<model::Workspace>,
}

/// What a task may refer to in its group.
pub struct Scope<'a> {
    pub source: &'a group::Group,
    pub folder: &'a [String],
    pub site: Option<Site<'a>>,
    pub servers: BTreeMap<&'a str, ServerId>,
    /// A record is `None` if it has errors.
    pub workspaces: BTreeMap<&'a str, (&'a Workspace, Option<Arc<Record>>)>,
    /// In the order of the source. `None` for one that is not here.
    pub libraries: Vec<Option<RequestLibrary>>,
    pub tasks: BTreeMap<&'a str, TaskId>,
    /// `None` for a task that has errors.
    pub signatures: Vec<Option<Signature<'a>>>,
}

/// The kind of recovery unit that each server has been seen to use.
pub type Units = HashMap<ServerId, RecoveryKind>;

/// `members` takes what became of each task definition that the group names.
pub fn link(
    reader: &mut Reader,
    parts: Parts,
    site: Option<Site>,
    entry: &Entry<Definition<group::Group>>,
    members: &mut [Option<Option<Arc<model::Task>>>],
) -> Option<Group> {
    let (source, folder) = (&entry.definition.body, &entry.folder);
    if entry.definition.incomplete {
        return None;
    }
    let mark = reader.error_mark();
    let workspaces = source.workspaces.iter().map(|workspace| {
        (&*workspace.name.text, (workspace, task::record(reader, parts, workspace, folder)))
    });
    let mut scope = Scope {
        workspaces: workspaces.collect(),
        source,
        folder,
        site,
        servers: source.servers.iter().map(|it| &*it.name.text).zip(0..).collect(),
        libraries: source.libraries.iter().map(|it| library(reader, site?, &it.file)).collect(),
        tasks: source.tasks.iter().map(|it| &*it.name.text).zip(0..).collect(),
        signatures: Vec::new(),
    };
    let mut ids = Vec::new();
    for member in &source.tasks {
        let (id, found): (_, Option<(&Task, &[String])>) = match &member.task {
            MemberTask::Inline(task) => {
                (None, Some((&**task, &**folder)).filter(|_| !entry.definition.faulty))
            }
            MemberTask::Named(path) => {
                let tasks = &parts.sources.tasks;
                let found = tasks.resolve(reader, path, folder, ("ADU", "NOSUCHTSK"), "task");
                let sound = found.filter(|it| !it.definition.faulty);
                (found.map(|it| it.id), sound.map(|it| (&it.definition.body, &*it.folder)))
            }
        };
        let signature = found
            .and_then(|(task, folder)| Signature::of(reader, parts, Some(&scope), task, folder));
        scope.signatures.push(signature);
        ids.push(id);
    }
    let (mut tasks, mut controls, mut units) = (Vec::new(), Vec::new(), Units::new());
    for ((member, signature), id) in source.tasks.iter().zip(&scope.signatures).zip(ids) {
        let name = &member.name.text;
        let task = signature.as_ref().and_then(|signature| {
            controls.push(member.control.or(signature.source.control));
            task::link(reader, parts, Some(&scope), signature, name, &mut units).map(Arc::new)
        });
        if let Some(id) = id {
            members[id].get_or_insert(task.clone());
        }
        let attributes = Attributes::default();
        tasks.push(task.map(|task| TaskEntry { name: name.clone(), attributes, task }));
    }
    let messages = source.message_files.iter().filter_map(|file| messages(reader, site?, file));
    let model = TaskGroup {
        name: entry.path.given_name().into(),
        servers: source.servers.iter().map(server).collect(),
        messages: messages.collect(),
        tasks: tasks.into_iter().collect::<Option<_>>()?,
    };
    let workspaces = source.workspaces.iter().map(|workspace| {
        Some(task::workspace(
            workspace,
            workspace,
            scope.workspaces[&*workspace.name.text].1.clone()?,
        ))
    });
    let workspaces = workspaces.collect::<Option<_>>()?;
    let tasks = scope.signatures.iter().flatten().map(|it| it.source.clone()).collect();
    (reader.error_mark() == mark && !entry.definition.faulty).then(|| Group {
        model,
        source: source.clone(),
        controls,
        tasks,
        workspaces,
    })
}

fn server(Server { name, subclauses: given }: &Server) -> model::Server {
    let text = |name: &Option<crate::source::Name>| name.as_ref().map(|name| name.text.clone());
    let kind =
        given.image.as_ref().and_then(|it| it.value.clone()).map_or(ServerKind::Dcl, |image| {
            ServerKind::Procedure(ProcedureServer {
                image,
                procedures: given.procedures.iter().map(|name| name.text.clone()).collect(),
                initialization: text(&given.initialization),
                termination: text(&given.termination),
                always_execute_termination: given.always_terminate,
                cancel: text(&given.cancel),
                rundown_on_cancel: given.rundown.unwrap_or_default(),
            })
        });
    let account = given.as_user.map_or(Account::Named(String::new()), |_| Account::TerminalUser);
    model::Server {
        reusable: given.reusable.unwrap_or(true),
        dynamic_username: given.dynamic.is_some_and(|it| it.value),
        ..model::Server::new(name.text.clone(), kind, account)
    }
}

pub fn is_image(file: &At<String>) -> bool {
    file.value.to_uppercase().contains(".EXE")
}

fn library(reader: &mut Reader, site: Site, file: &At<String>) -> Option<RequestLibrary> {
    let name = stem(&file.value);
    let source = site.application.library(&file.value).cloned().map(Ok);
    match source.or_else(|| site.built.library(reader.origin(), &name)) {
        Some(Ok(library)) => return Some(library),
        Some(Err(why)) => fault(reader, adu::BADDB.with(why), file.span),
        None if is_image(file) => {}
        None => fault(reader, adu::NO_LIBRARY_FILE.with(name), file.span),
    }
    None
}

/// By its file's name, or else by its `.TITLE`.
fn messages(reader: &mut Reader, site: Site, file: &At<String>) -> Option<Arc<MessageTable>> {
    let wanted = stem(&file.value);
    let by_file = site.messages.iter().find(|it| FileName::of(reader.path(it.0)).stem == wanted);
    let Some((source, table)) =
        by_file.or_else(|| site.messages.iter().find(|(_, table)| table.module == wanted))
    else {
        let built = site.built.messages(reader.origin(), &wanted);
        if built.is_none() {
            fault(reader, adu::NO_MESSAGE_FILE.with(wanted), file.span);
        }
        return built.map(Arc::new);
    };
    reader.note_use(file.span.file, *source);
    Some(table.clone())
}

/// The folder's groups, for applications to find.
pub struct Groups<'a> {
    sources: &'a Dictionary<Definition<group::Group>>,
    linked: Vec<Option<Arc<Group>>>,
    /// By the name in DEFAULT TASK GROUP FILE.
    by_file: HashMap<String, Vec<usize>>,
}

impl<'a> Groups<'a> {
    pub fn new(
        sources: &'a Dictionary<Definition<group::Group>>,
        linked: Vec<Option<Arc<Group>>>,
    ) -> Groups<'a> {
        let mut by_file = HashMap::<_, Vec<_>>::new();
        for (file, id) in sources.entries().iter().filter_map(|it| Some((built_as(it)?, it.id))) {
            by_file.entry(file).or_default().push(id);
        }
        Groups { sources, linked, by_file }
    }

    /// The group that would be built as `file`: the one whose DEFAULT TASK GROUP FILE has that
    /// name, or else the one that has it itself. Failing both, the file.
    pub fn find(
        &self,
        reader: &mut Reader,
        built: GroupFinder,
        file: &At<String>,
        from: &[String],
    ) -> Option<Arc<Group>> {
        let (wanted, entries) = (stem(&file.value), self.sources.entries());
        let found = match self.by_file.get(&wanted).map(Vec::as_slice) {
            Some([first, second, ..]) => Err(Miss::Ambiguous(*first, *second)),
            Some([only]) => Ok(&entries[*only]),
            _ => self.sources.find(std::slice::from_ref(&wanted), from),
        };
        match found {
            Ok(entry) => {
                reader.note_use(file.span.file, entry.path.span.file);
                return self.linked[entry.id].clone();
            }
            Err(Miss::Ambiguous(first, second)) => {
                let [first, second] = [first, second].map(|id| reader.place(entries[id].path.span));
                fault(reader, adu::TWO_GROUPS.with(wanted).with(first).with(second), file.span);
            }
            Err(Miss::Unknown) => {
                if let Some(found) = built(reader, &wanted) {
                    let refuse = |why| fault(reader, adu::BADDB.with(why), file.span);
                    return found.map_err(refuse).ok()?;
                }
                let name = |it: &Entry<_>| built_as(it).unwrap_or(it.path.given_name().into());
                let known = Vec::from_iter(entries.iter().map(name));
                let missing = adu::NOSUCHGRP.with(&wanted).diagnostic(file.span);
                reader.report(missing.suggest(&wanted, known.iter().map(String::as_str)));
            }
        }
        None
    }
}

fn built_as(entry: &Entry<Definition<group::Group>>) -> Option<String> {
    entry.definition.body.file.as_ref().map(|file| stem(&file.value))
}
