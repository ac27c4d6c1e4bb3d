//! The task, task group, application and menu languages, as they were written. Nothing here is
//! looked up.

pub mod application;
pub mod group;
pub mod menu;
mod parse;
pub mod task;

pub use parse::parse;

use crate::dictionary::PathName;
use crate::source::{Reader, Span};

/// The order is stored in files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Language {
    Task,
    Group,
    Application,
    Menu,
}

impl Language {
    pub const ALL: [Language; 4] =
        [Language::Task, Language::Group, Language::Application, Language::Menu];

    /// As ADU's commands name it.
    pub fn keyword(self) -> &'static str {
        ["TASK", "GROUP", "APPLICATION", "MENU"][self as usize]
    }

    pub fn noun(self) -> &'static str {
        ["task", "group", "application", "menu"][self as usize]
    }

    /// Of what COMPILE writes.
    pub fn object_type(self) -> &'static str {
        ["TBJ", "GBJ", "ABJ", "MBJ"][self as usize]
    }

    /// Of the database that it goes into.
    pub fn database_type(self) -> &'static str {
        ["TDB", "TDB", "ADB", "MDB"][self as usize]
    }

    pub fn source_type(self) -> &'static str {
        ["TDF", "GDF", "ADF", "MDF"][self as usize]
    }

    pub fn of_source_type(kind: &str) -> Option<Language> {
        Language::ALL.into_iter().find(|language| language.source_type() == kind)
    }
}

#[derive(Clone, Debug)]
pub struct Definition<T> {
    pub name: PathName,
    pub body: T,
    /// Its CREATE or REPLACE command.
    pub heading: Option<Span>,
    /// Its last token.
    pub last: Span,
    /// Whether the parser had to skip some of it, so that what it lacks means nothing.
    pub incomplete: bool,
    /// Whether any error was found in it.
    pub faulty: bool,
}

#[derive(Default)]
pub struct Definitions {
    pub tasks: Vec<Definition<task::Task>>,
    pub groups: Vec<Definition<group::Group>>,
    pub applications: Vec<Definition<application::Application>>,
    pub menus: Vec<Definition<menu::Menu>>,
}

impl<T> Definition<T> {
    /// Runs `rules` over it, unless parts are missing that the rules would ask for.
    pub fn check(&mut self, reader: &mut Reader, rules: fn(&mut Reader, &Definition<T>)) {
        let mark = reader.error_mark();
        if !self.incomplete {
            rules(reader, self);
        }
        self.faulty |= self.incomplete || reader.error_mark() != mark;
    }
}

/// A value, and where it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct At<T> {
    pub value: T,
    pub span: Span,
}

/// WAIT and DELAY, each of which may be given, denied with NO, or left to another level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pause {
    pub wait: Option<bool>,
    pub delay: Option<bool>,
}

impl Pause {
    /// Where this level is silent, `lower` speaks. Asking for one of the two denies the other.
    pub fn or(self, lower: Pause) -> Pause {
        if self.wait == Some(true) || self.delay == Some(true) {
            let is_wait = self.wait == Some(true);
            return Pause { wait: Some(is_wait), delay: Some(!is_wait) };
        }
        Pause { wait: self.wait.or(lower.wait), delay: self.delay.or(lower.delay) }
    }
}

/// The attributes that a task, its entry in a group, and an application may each set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Control {
    pub pause: Pause,
    pub global: Option<bool>,
    pub cancelable: Option<bool>,
}

impl Control {
    pub fn or(self, lower: Control) -> Control {
        Control {
            pause: self.pause.or(lower.pause),
            global: self.global.or(lower.global),
            cancelable: self.cancelable.or(lower.cancelable),
        }
    }
}
