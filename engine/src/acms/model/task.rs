//! A task, linked within its group.

use std::sync::Arc;

use super::{Action, Exchange, Sequence, Step, StepKind, Work, WorkspaceId};
use crate::record::Record;

#[derive(Debug)]
pub struct Task {
    /// As the group names it.
    pub name: String,
    /// [`super::system::workspaces`] come first.
    pub workspaces: Vec<Workspace>,
    pub arguments: Vec<Argument>,
    /// In the order written, a block before its steps. So the root is first.
    pub steps: Vec<Step>,
    /// The root block's. A single-step task has `Request`, or `None` if it says NO TERMINAL I/O.
    pub io: Io,
    pub cancel_action: Option<Work>,
    /// Of its source, the files that it uses, and its workspaces' layouts.
    pub digest: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Io {
    None,
    Request,
    Form,
    Stream,
}

#[derive(Clone, Debug)]
pub struct Workspace {
    pub name: String,
    pub record: Arc<Record>,
    /// `None` for TYPE TASK.
    pub sharing: Option<Sharing>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sharing {
    /// TYPE USER, rather than GROUP.
    pub per_user: bool,
    pub update: bool,
    /// By USE WORKSPACES. One that a task declares is shared only by that task's instances.
    pub of_group: bool,
    /// The digest of its record.
    pub layout: u32,
}

/// READ is `passed_in`, WRITE is `passed_out`, and MODIFY is both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Argument {
    pub workspace: WorkspaceId,
    pub passed_in: bool,
    pub passed_out: bool,
}

impl Task {
    /// Whether it has an exchange that a stream cannot serve.
    pub(crate) fn needs_terminal(&self) -> bool {
        let exchanges = |step: &Step| match &step.kind {
            StepKind::Exchange(work) => work.branches().any(|it| !matches!(it, Exchange::None)),
            _ => false,
        };
        self.io != Io::Stream && self.steps.iter().any(exchanges)
    }

    /// Whether it can join its caller's transaction (TRANSACTION phrase).
    pub(crate) fn is_composable(&self) -> bool {
        let only_ends = |Action { transaction, sequence, .. }: &Action| {
            use Sequence::{CancelTask, ExitTask, Raise};
            transaction.is_none()
                && matches!(sequence, None | Some(ExitTask(_) | CancelTask(_) | Raise(_)))
        };
        let is_fit = |root: &Step| {
            root.transaction && root.handler.is_none() && root.action.branches().all(only_ends)
        };
        self.cancel_action.is_none() && self.steps.first().is_some_and(is_fit)
    }
}
