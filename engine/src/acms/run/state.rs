//! All that a running task is.

use super::Outcome;
use crate::acms::model::{ServerId, StepId, TaskId, WorkspaceId};
use crate::message::Condition;
use crate::record::RecordData;

/// One selection of a task, with the tasks that it calls and chains to.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub(super) id: u64,
    pub(super) group: usize,
    pub(super) device: Option<String>,
    /// The caller of each is the one before it.
    pub(super) frames: Vec<Frame>,
    pub(super) scopes: Vec<Scope>,
    /// What the servers must be told before anything else happens.
    pub(super) order: Option<Order>,
    pub(super) doom: Option<Doom>,
    pub(super) calls: i32,
    pub(super) outcome: Option<Box<Outcome>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub task: TaskId,
    pub step: StepId,
    pub phase: Phase,
    pub workspaces: Vec<RecordData>,
    /// For each argument of the task that was called, whatever it has chained to since.
    pub results: Vec<Returned>,
    /// Whether it shares its caller's transaction, and so its scope.
    pub joined: bool,
    /// The latest.
    pub exception: Option<Fault>,
    pub has_shown_form: bool,
    /// What the receive shadow of each of these workspaces is reckoned from.
    pub last_known: Vec<(WorkspaceId, RecordData)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Returned {
    Nothing,
    Live(WorkspaceId),
    /// As it was when the task chained without passing it.
    Kept(RecordData),
}

/// How far the step has got. `branch` is the branch of its conditional clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Enter,
    Choose,
    Work {
        branch: usize,
        panel: usize,
    },
    Decide,
    Act {
        in_handler: bool,
        branch: Option<usize>,
        stage: Stage,
    },
    /// The frame's exception has reached this step.
    Search,
    CancelAction,
    Exit(Condition),
    /// With the frame's exception. If it was not `cancelled`, it joined a transaction that goes on.
    Fail {
        cancelled: bool,
    },
}

/// The order in which actions are taken, whatever order they are written in (section 3.8).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Transaction,
    /// And then server context, unless the end of a transaction has released it.
    Workspaces {
        is_released: bool,
    },
    Sequence,
}

/// What a task holds in its servers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Scope {
    /// The latest, if a transaction holds several.
    pub held: Option<ServerId>,
    /// The frame and the step that began it.
    pub transaction: Option<(usize, StepId)>,
    pub unit: Option<StepId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    BeginTransaction,
    CommitTransaction,
    AbortTransaction,
    BeginUnit,
    CommitUnit { retaining: bool },
    RollbackUnit,
    Release,
    CancelServers,
}

/// Every frame but the first `spared` is to be cancelled.
#[derive(Clone, Debug, PartialEq)]
pub struct Doom {
    pub spared: usize,
    pub fault: Fault,
}

/// A failure, already in the user's words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub status: Condition,
    pub text: String,
}

pub enum Trouble {
    /// For the nearest handler.
    Step(Fault),
    /// For the nearest handler outside the transaction, which cannot go on.
    Transaction(Fault),
    /// For no handler of this task.
    Fatal(Fault),
}
