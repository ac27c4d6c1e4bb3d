//! A task group definition (ADU Reference Manual, chapter 4).

use super::task::{Task, Workspace};
use super::{At, Control};
use crate::acms::model::Rundown;
use crate::dictionary::PathName;
use crate::source::{Name, Span};

#[derive(Clone, Debug, Default)]
pub struct Group {
    pub file: Option<At<String>>,
    pub forms: Vec<FormFile>,
    pub message_files: Vec<At<String>>,
    pub libraries: Vec<LibraryFile>,
    pub workspaces: Vec<Workspace>,
    pub servers: Vec<Server>,
    pub tasks: Vec<Member>,
}

#[derive(Clone, Debug)]
pub struct FormFile {
    pub form: Option<Name>,
    pub file: At<String>,
    pub label: Name,
}

#[derive(Clone, Debug)]
pub struct LibraryFile {
    pub file: At<String>,
    pub name: Option<Name>,
}

#[derive(Clone, Debug)]
pub struct Server {
    pub name: Name,
    pub subclauses: ServerSubclauses,
}

#[derive(Clone, Debug, Default)]
pub struct ServerSubclauses {
    /// The image of a procedure server, or `None` for DCL PROCESS.
    pub image: Option<At<Option<String>>>,
    pub procedures: Vec<Name>,
    pub initialization: Option<Name>,
    pub termination: Option<Name>,
    pub cancel: Option<Name>,
    pub always_terminate: bool,
    pub rundown: Option<Rundown>,
    pub reusable: Option<bool>,
    pub as_user: Option<Span>,
    pub dynamic: Option<At<bool>>,
    /// The subclauses given that a DCL server cannot take.
    pub procedure_only: Vec<Span>,
}

#[derive(Clone, Debug)]
pub struct Member {
    pub name: Name,
    pub control: Control,
    pub task: MemberTask,
}

#[derive(Clone, Debug)]
pub enum MemberTask {
    Named(PathName),
    /// One processing step, whose default server is the last that was declared before it.
    Inline(Box<Task>),
}
