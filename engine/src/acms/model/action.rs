//! What happens at the end of a step (section 3.8).

use super::{Operand, Place, StepId, TaskId, WorkspaceId};

/// The clauses of an action part or exception handler, or of one of its branches. `None` takes the
/// default.
#[derive(Clone, Debug, Default)]
pub struct Action {
    pub transaction: Option<Transaction>,
    pub recovery: Option<RecoveryAction>,
    /// MOVE and GET ERROR MESSAGE, in the order written.
    pub moves: Vec<Move>,
    pub context: Option<Context>,
    pub sequence: Option<Sequence>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transaction {
    Commit,
    Rollback,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecoveryAction {
    Commit { retaining: bool, if_active: bool },
    Rollback { if_active: bool },
    Retain { if_active: bool },
    NoAction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Context {
    Retain { if_active: bool },
    Release { if_active: bool },
    NoAction,
}

#[derive(Clone, Debug)]
pub enum Move {
    Value {
        from: Operand,
        to: Place,
    },
    /// GET ERROR MESSAGE. Its defaults are [`super::system::STATUS`] and
    /// [`super::system::MESSAGE`].
    Message {
        status: Operand,
        to: Place,
    },
}

#[derive(Clone, Debug)]
pub enum Sequence {
    /// GOTO NEXT STEP, which after a block's last step is the block's end.
    Next,
    /// Every other GOTO STEP: to a step of the same block.
    Goto(StepId),
    RepeatStep,
    ExitBlock,
    ExitTask(Option<Operand>),
    CancelTask(Option<Operand>),
    Raise(Option<Operand>),
    /// The workspaces are this task's; the other takes them by name.
    GotoTask {
        task: TaskId,
        passing: Vec<WorkspaceId>,
    },
    RepeatTask {
        passing: Vec<WorkspaceId>,
    },
}
