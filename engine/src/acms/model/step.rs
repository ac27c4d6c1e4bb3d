//! Block, exchange and processing steps (sections 3.2 to 3.7).

use std::sync::Arc;

use super::{
    Action, Choice, FormExchange, Operand, Recovery, ServerId, StepId, TaskId, WorkspaceId,
};
use crate::request::Request;

#[derive(Debug)]
pub struct Step {
    /// The author's, or `$STEP_n`. The root has none.
    pub label: String,
    /// The block that holds it. The root has none.
    pub parent: Option<StepId>,
    pub kind: StepKind,
    /// WITH TRANSACTION.
    pub transaction: bool,
    pub recovery: Option<Recovery>,
    pub action: Choice<Action>,
    pub handler: Option<Choice<Action>>,
}

#[derive(Debug)]
pub enum StepKind {
    Block(Block),
    Exchange(Choice<Exchange>),
    Processing(Processing),
}

#[derive(Debug, Default)]
pub struct Block {
    /// SERVER CONTEXT or its opposite, if it is written. Otherwise the enclosing block's holds.
    pub server_context: Option<bool>,
    /// The conditional clause that the block opens with.
    pub conditional: Option<Choice<Vec<StepId>>>,
    /// Those outside the conditional clause, which come after it.
    pub steps: Vec<StepId>,
}

#[derive(Debug)]
pub enum Exchange {
    None,
    /// A workspace for each of the request's records, of the same size.
    Request {
        request: Arc<Request>,
        using: Vec<WorkspaceId>,
    },
    /// A prompt or text that is a workspace is a `Text` slot of the whole of it.
    Read {
        into: WorkspaceId,
        prompt: Option<Operand>,
    },
    Write(Operand),
    Form(Box<FormExchange>),
}

#[derive(Debug)]
pub struct Processing {
    pub work: Choice<Work>,
    /// With the default applied: `Terminal` in a root step, and `None` within a block.
    pub terminal: StepTerminal,
    pub nonparticipating: bool,
    pub continue_on_bad_status: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepTerminal {
    None,
    Terminal,
    Request,
}

#[derive(Debug)]
pub enum Work {
    None,
    Call {
        server: ServerId,
        procedure: String,
        using: Vec<WorkspaceId>,
    },
    /// The text as written, with its `$` and `'P1'`.
    Command {
        server: ServerId,
        text: String,
    },
    Image {
        server: ServerId,
        file: String,
    },
    Datatrieve {
        server: ServerId,
        text: String,
    },
    /// No more workspaces than the task has arguments, each of its argument's size.
    CallTask {
        task: TaskId,
        using: Vec<WorkspaceId>,
    },
}

impl Work {
    pub fn server(&self) -> Option<ServerId> {
        match self {
            Work::None | Work::CallTask { .. } => None,
            Work::Call { server, .. }
            | Work::Command { server, .. }
            | Work::Image { server, .. }
            | Work::Datatrieve { server, .. } => Some(*server),
        }
    }
}
