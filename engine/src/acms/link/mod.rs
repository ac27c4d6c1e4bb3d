//! From checked definitions to the model: finds what each refers to, and keeps the rules that hold
//! between definitions.

mod application;
mod exchange;
mod fields;
mod group;
mod menu;
mod processing;
mod task;

use std::sync::Arc;

pub use group::Group;

use super::model::{self, Definitions};
use super::syntax::{self, Definition, Language};
use crate::application::{Application, BuiltFiles, GroupFinder};
use crate::dictionary::Dictionary;
use crate::message::{MessageTable, system};
use crate::record::Record;
use crate::request::{LinkedForm, Request};
use crate::source::spec::stem;
use crate::source::{FileId, Files, Reader};

#[derive(Default)]
pub struct Sources {
    pub tasks: Dictionary<Definition<syntax::task::Task>>,
    pub groups: Dictionary<Definition<syntax::group::Group>>,
    pub applications: Dictionary<Definition<syntax::application::Application>>,
    pub menus: Dictionary<Definition<syntax::menu::Menu>>,
}

impl Sources {
    pub fn is_empty(&self) -> bool {
        self.tasks.entries().is_empty()
            && self.groups.entries().is_empty()
            && self.applications.entries().is_empty()
            && self.menus.entries().is_empty()
    }
}

type SymbolFinder<'a> = &'a dyn Fn(&str) -> Option<i32>;

/// What BUILD takes into a database. A record is `None` if it has errors.
#[derive(Clone, Copy)]
pub struct Parts<'a> {
    pub sources: &'a Sources,
    pub records: &'a Dictionary<Option<Arc<Record>>>,
    /// `None` for a task that is checked before its group is built.
    pub symbols: Option<SymbolFinder<'a>>,
}

/// What ACMS opens only when an application starts.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub application: &'a Application,
    pub requests: &'a Dictionary<Option<Arc<Request>>>,
    pub forms: &'a Dictionary<Option<Arc<LinkedForm>>>,
    pub messages: &'a [(FileId, Arc<MessageTable>)],
    pub built: &'a BuiltFiles,
}

impl Site<'_> {
    /// With no BUILD command to name object files, every message source in the folder counts.
    pub fn symbol(&self, files: Files, name: &str) -> Option<i32> {
        let own = self.application.messages().own().iter().find_map(|table| table.symbol(name));
        own.or_else(|| self.built.symbol(files, name)).or_else(|| system_symbol(name))
    }
}

pub fn system_symbol(name: &str) -> Option<i32> {
    system::files().iter().find_map(|file| file.table().symbol(name))
}

#[derive(Clone)]
pub enum Linked {
    Task(Arc<model::Task>),
    Group(Arc<Group>),
    Application(Arc<model::Application>),
    Menu(Arc<model::Menu>),
}

impl Linked {
    pub fn language(&self) -> Language {
        match self {
            Linked::Task(_) => Language::Task,
            Linked::Group(_) => Language::Group,
            Linked::Application(_) => Language::Application,
            Linked::Menu(_) => Language::Menu,
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Linked::Task(task) => &task.name,
            Linked::Group(group) => &group.model.name,
            Linked::Application(application) => &application.name,
            Linked::Menu(menu) => &menu.name,
        }
    }

    /// Whether it stands for the database file of this name.
    pub fn answers_to(&self, name: &str) -> bool {
        let file = match self {
            Linked::Task(_) => None,
            Linked::Group(group) => group.source.file.as_ref().map(|file| stem(&file.value)),
            Linked::Application(application) => application.file.clone(),
            Linked::Menu(menu) => menu.file.clone(),
        };
        self.name() == name || file.as_deref() == Some(name)
    }

    /// Lets an application or a menu, which nothing shares yet, answer to the file that it was in.
    pub fn name_file(&mut self, name: String) {
        let file = match self {
            Linked::Application(it) => Arc::get_mut(it).map(|it| &mut it.file),
            Linked::Menu(it) => Arc::get_mut(it).map(|it| &mut it.file),
            Linked::Task(_) | Linked::Group(_) => None,
        };
        file.into_iter().for_each(|file| *file = Some(name.clone()));
    }

    /// The kind and name of each thing directly within it.
    pub fn parts(&self) -> Vec<(&'static str, &str)> {
        let groups = match self {
            Linked::Task(_) => &[],
            Linked::Group(group) => std::slice::from_ref(&group.model),
            Linked::Application(application) => &application.groups[..],
            Linked::Menu(menu) => {
                return menu.entries.iter().map(|it| ("entry", &*it.name)).collect();
            }
        };
        let servers = groups.iter().flat_map(|it| &it.servers).map(|it| ("server", &*it.name));
        servers
            .chain(groups.iter().flat_map(|it| &it.tasks).map(|it| ("task", &*it.name)))
            .collect()
    }
}

/// Each sound definition, with its file. With no `site`, requests and forms are left out.
pub fn link(
    reader: &mut Reader,
    parts: Parts,
    site: Option<Site>,
    built: GroupFinder,
) -> Vec<(FileId, Linked)> {
    let Sources { tasks, groups, applications, .. } = parts.sources;
    let mut all = Vec::new();
    let mut members = vec![None; tasks.entries().len()];
    let linked_groups = Vec::from_iter(groups.entries().iter().map(|entry| {
        let group = group::link(reader, parts, site, entry, &mut members).map(Arc::new);
        all.extend(group.clone().map(|it| (entry.path.span.file, Linked::Group(it))));
        group
    }));
    for (entry, member) in tasks.entries().iter().zip(members) {
        let task = member.unwrap_or_else(|| task::link_alone(reader, parts, entry).map(Arc::new));
        all.extend(task.map(|it| (entry.path.span.file, Linked::Task(it))));
    }
    let (groups, mut sound) = (group::Groups::new(groups, linked_groups), Vec::new());
    for entry in applications.entries() {
        let find = |reader: &mut Reader, file: &syntax::At<String>| {
            groups.find(reader, built, file, &entry.folder)
        };
        let application = application::link(reader, &entry.definition, find).map(Arc::new);
        all.extend(application.clone().map(|it| (entry.path.span.file, Linked::Application(it))));
        sound.extend(application);
    }
    all.extend(menu::link_all(reader, &parts.sources.menus, site, &sound));
    all
}

pub fn definitions(linked: &[(FileId, Linked)]) -> Definitions {
    let mut definitions = Definitions::default();
    for (_, linked) in linked {
        match linked {
            Linked::Application(application) => definitions.applications.push(application.clone()),
            Linked::Menu(menu) => definitions.menus.push(menu.clone()),
            Linked::Task(_) | Linked::Group(_) => {}
        }
    }
    definitions
}
