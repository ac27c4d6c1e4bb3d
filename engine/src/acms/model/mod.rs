//! Definitions as they run: every name resolved, and every rule of the language already checked.
//!
//! Names are in upper case. What a definition leaves unsaid about actions stays unsaid here,
//! because the defaults depend on how the task got there.

mod access;
mod action;
mod application;
mod expression;
mod form_exchange;
mod menu;
mod server;
mod step;
pub mod system;
mod task;

pub use access::{AccessEntry, AccessList, Identifier, Identity};
pub use action::{Action, Context, Move, RecoveryAction, Sequence, Transaction};
pub use application::{Application, Attributes, Definitions, Pause, TaskEntry, TaskGroup, TaskRef};
pub use expression::{Choice, Comparison, Operand, Place, Test};
pub use form_exchange::{FormExchange, FormOptions, FormRecord, Panel, Transfer};
pub use menu::{Entry, Menu, Target};
pub use server::*;
pub use step::{Block, Exchange, Processing, Step, StepKind, StepTerminal, Work};
pub use task::{Argument, Io, Sharing, Task, Workspace};

/// A place in [`Task::workspaces`].
pub type WorkspaceId = usize;
/// A place in [`Task::steps`].
pub type StepId = usize;
/// A place in [`TaskGroup::tasks`].
pub type TaskId = usize;
/// A place in [`TaskGroup::servers`].
pub type ServerId = usize;
