//! Applications and their task groups (chapters 4 and 5).

use std::sync::Arc;
use std::time::Duration;

use super::{AccessList, Menu, Server, ServerId, Servers, Task, TaskId};
use crate::message::MessageTable;

/// All that a folder defines.
#[derive(Debug, Default)]
pub struct Definitions {
    pub applications: Vec<Arc<Application>>,
    /// Submenus included.
    pub menus: Vec<Arc<Menu>>,
}

#[derive(Debug)]
pub struct Application {
    pub name: String,
    /// The name in DEFAULT APPLICATION FILE, without device, directory or type. A menu may use it.
    pub file: Option<String>,
    pub username: String,
    pub default_directory: Option<String>,
    pub logicals: Vec<(String, String)>,
    pub audit: bool,
    pub maximum_server_processes: Option<u16>,
    pub maximum_task_instances: Option<u32>,
    pub monitoring_interval: Duration,
    pub groups: Vec<TaskGroup>,
}

/// In an [`Application`], its servers and tasks have the application's names and attributes.
#[derive(Clone, Debug)]
pub struct TaskGroup {
    pub name: String,
    pub servers: Vec<Server>,
    /// A task that the application names a second time has a second entry, after all the others.
    pub tasks: Vec<TaskEntry>,
    pub messages: Vec<Arc<MessageTable>>,
}

#[derive(Clone, Debug)]
pub struct TaskEntry {
    pub name: String,
    pub attributes: Attributes,
    pub task: Arc<Task>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attributes {
    pub access: AccessList,
    pub audit: bool,
    pub cancelable: bool,
    pub pause: Pause,
    pub local: bool,
    pub enabled: bool,
    /// In seconds.
    pub transaction_timeout: Option<u32>,
}

/// What comes between the end of a task and the menu.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pause {
    #[default]
    None,
    Wait,
    Delay,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TaskRef {
    pub group: usize,
    pub task: TaskId,
}

impl Default for Attributes {
    fn default() -> Attributes {
        Attributes {
            access: AccessList::default(),
            audit: false,
            cancelable: true,
            pause: Pause::None,
            local: false,
            enabled: true,
            transaction_timeout: None,
        }
    }
}

impl Definitions {
    /// By its own name or its file's, in any letter case.
    pub fn application(&self, name: &str) -> Option<&Arc<Application>> {
        let is_it = |known: &str| known.eq_ignore_ascii_case(name);
        let by_file = || self.applications.iter().find(|it| it.file.as_deref().is_some_and(is_it));
        self.applications.iter().find(|it| is_it(&it.name)).or_else(by_file)
    }

    pub fn menu(&self, name: &str) -> Option<&Arc<Menu>> {
        let is_it = |known: &str| known.eq_ignore_ascii_case(name);
        let by_file = || self.menus.iter().find(|it| it.file.as_deref().is_some_and(is_it));
        self.menus.iter().find(|it| is_it(&it.name)).or_else(by_file)
    }
}

impl Application {
    pub fn tasks(&self) -> impl Iterator<Item = (TaskRef, &TaskEntry)> {
        self.groups.iter().enumerate().flat_map(|(group, it)| {
            it.tasks.iter().enumerate().map(move |(task, entry)| (TaskRef { group, task }, entry))
        })
    }

    /// Those of all its groups, one group after another.
    pub fn servers(&self) -> Servers {
        Servers {
            all: self.groups.iter().flat_map(|group| group.servers.clone()).collect(),
            maximum_processes: self.maximum_server_processes,
            monitoring_interval: self.monitoring_interval,
        }
    }

    pub fn find_task(&self, name: &str) -> Option<TaskRef> {
        self.tasks().find(|(_, entry)| entry.name.eq_ignore_ascii_case(name)).map(|(at, _)| at)
    }

    pub fn task(&self, at: TaskRef) -> &TaskEntry {
        &self.groups[at.group].tasks[at.task]
    }

    /// The place in [`Application::servers`] of one of a group's.
    pub(crate) fn server_number(&self, group: usize, server: ServerId) -> usize {
        self.groups[..group].iter().map(|group| group.servers.len()).sum::<usize>() + server
    }
}
