//! An application definition (ADU Reference Manual, chapter 5).

use super::{At, Control};
use crate::acms::model::AccessEntry;
use crate::source::Name;

/// DEFAULTS clauses are positional, so each group and entry keeps those in force where it stands.
#[derive(Clone, Debug, Default)]
pub struct Application {
    pub username: Option<Name>,
    pub file: Option<At<String>>,
    pub directory: Option<Directory>,
    pub logicals: Vec<(String, String)>,
    pub audit: Option<bool>,
    pub most_processes: Option<At<Limit>>,
    pub most_tasks: Option<Limit>,
    pub monitoring_interval: Option<u32>,
    pub groups: Vec<GroupFile>,
    pub servers: Vec<Entry<ServerAttributes>>,
    pub tasks: Vec<Entry<TaskAttributes>>,
}

/// `None` is UNLIMITED.
pub type Limit = Option<u16>;
/// `None` is USERNAME DEFAULT DIRECTORY.
pub type Directory = Option<String>;

#[derive(Clone, Debug)]
pub struct GroupFile {
    pub name: Name,
    pub file: At<String>,
    pub server_defaults: ServerAttributes,
    pub task_defaults: TaskAttributes,
}

#[derive(Clone, Debug)]
pub struct Entry<T> {
    pub name: Name,
    /// Its name in its group.
    pub original: Name,
    pub group: Option<Name>,
    pub attributes: T,
    pub defaults: T,
}

#[derive(Clone, Debug, Default)]
pub struct ServerAttributes {
    pub audit: Option<bool>,
    pub creation_delay: Option<u32>,
    pub creation_interval: Option<u32>,
    pub deletion_delay: Option<u32>,
    pub deletion_interval: Option<u32>,
    pub directory: Option<Directory>,
    pub dynamic: Option<At<bool>>,
    pub logicals: Shared<(String, String)>,
    pub most: Option<Limit>,
    pub least: Option<At<u16>>,
    pub dump: Option<bool>,
    pub username: Option<At<Username>>,
}

/// A list that many entries inherit without copying. An empty one was not given.
pub type Shared<T> = std::sync::Arc<Vec<T>>;

fn given_or<T>(own: &Shared<T>, lower: &Shared<T>) -> Shared<T> {
    if own.is_empty() { lower } else { own }.clone()
}

impl ServerAttributes {
    /// Where these are silent, `lower` speaks.
    pub fn or(&self, lower: &ServerAttributes) -> ServerAttributes {
        ServerAttributes {
            audit: self.audit.or(lower.audit),
            creation_delay: self.creation_delay.or(lower.creation_delay),
            creation_interval: self.creation_interval.or(lower.creation_interval),
            deletion_delay: self.deletion_delay.or(lower.deletion_delay),
            deletion_interval: self.deletion_interval.or(lower.deletion_interval),
            directory: self.directory.clone().or_else(|| lower.directory.clone()),
            dynamic: self.dynamic.or(lower.dynamic),
            logicals: given_or(&self.logicals, &lower.logicals),
            most: self.most.or(lower.most),
            least: self.least.or(lower.least),
            dump: self.dump.or(lower.dump),
            username: self.username.clone().or_else(|| lower.username.clone()),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Username {
    OfApplication,
    OfUser,
    Named(String),
}

#[derive(Clone, Debug, Default)]
pub struct TaskAttributes {
    pub control: Control,
    pub access: Shared<AccessEntry>,
    pub audit: Option<bool>,
    pub enabled: Option<bool>,
    /// In seconds; 0 is none.
    pub transaction_timeout: Option<u16>,
}

impl TaskAttributes {
    pub fn or(&self, lower: &TaskAttributes) -> TaskAttributes {
        TaskAttributes {
            control: self.control.or(lower.control),
            access: given_or(&self.access, &lower.access),
            audit: self.audit.or(lower.audit),
            enabled: self.enabled.or(lower.enabled),
            transaction_timeout: self.transaction_timeout.or(lower.transaction_timeout),
        }
    }
}
