//! The task machine. An [`Instance`] says what it needs done, and is told how that went.
//!
//! Its state is plain data: a stack of step numbers and workspaces, with no reference to the
//! definitions, which each call is given afresh.

mod actions;
mod calls;
mod exceptions;
mod exchange;
mod masters;
mod saved;
mod state;
mod steps;
mod values;

use std::sync::Arc;

use jiff::Timestamp;

pub use masters::{Commons, Lent, Masters};
pub use saved::SavedInstance;
pub use state::{Fault, Instance};

use super::model::{
    AccessList, Application, Recovery, Step, StepId, StepTerminal, Task, TaskEntry, TaskRef, Work,
    Workspace,
};
use crate::message::{Catalog, Condition, Message};
use crate::record::RecordData;
use crate::request::Request;
use state::{Frame, Order, Scope, Trouble};

/// What the machine can ask in passing.
pub trait Host {
    fn is_enabled(&self, task: TaskRef, is_chained: bool) -> bool;
    /// Whether a chain to this task is to end the instance, so that newer definitions can go on.
    fn hands_over(&self, _task: TaskRef) -> bool {
        false
    }
    fn allows(&self, access: &AccessList) -> bool;
    /// Lends `work` the user's own workspaces, or else the application's.
    fn masters(&mut self, per_user: bool, work: &mut dyn FnMut(&mut Masters));
    /// Where GROUP workspaces are kept instead, if several machines share them.
    fn commons(&mut self) -> Option<&mut dyn Commons> {
        None
    }
    fn messages(&self) -> &Catalog;
    fn note(&mut self, task: TaskRef, note: Note);
}

/// For the audit log and the trace.
#[derive(Clone, Copy, Debug)]
pub enum Note<'a> {
    Started,
    Step(&'a Step),
    Exception(&'a Step, &'a Fault),
    Handled(&'a Step),
    Ended(Condition),
    Cancelled(&'a Step, &'a Fault),
    Refused(&'a Message),
}

/// Who selects a task, for ACMS$TASK_INFORMATION.
#[derive(Clone, Debug, Default)]
pub struct Submitter {
    pub id: u64,
    pub user: String,
    pub node: String,
    /// `None` where there is only a stream.
    pub device: Option<String>,
}

pub struct Selection<'a> {
    pub task: TaskRef,
    /// Unlike that of any other instance that is running.
    pub id: u64,
    /// Sets its ACMS$AL_TASK_ID apart from those of other runs of the gateway.
    pub time: Timestamp,
    pub text: &'a str,
    /// By position. One that is left out starts with its initial values.
    pub arguments: Vec<Option<RecordData>>,
}

/// All but the last two are answered by [`Instance::reply`], and are given again until they are.
/// Those that concern servers apply to the context that [`Instance::scope`] numbers.
#[derive(Debug)]
pub enum Effect<'a> {
    /// Answered with [`Reply::Records`]. If `fresh`, no form has anything left in it.
    Request {
        request: &'a Arc<Request>,
        records: Vec<RecordData>,
        fresh: bool,
        timeout: Option<u32>,
    },
    /// Answered with [`Reply::Text`].
    Read {
        prompt: String,
        is_stream: bool,
    },
    Write {
        text: String,
        is_stream: bool,
    },
    /// Answered with [`Reply::Returned`]. `server` is a place in [`Application::servers`].
    Process {
        server: usize,
        work: &'a Work,
        workspaces: Vec<(&'a Workspace, RecordData)>,
        selection: String,
        terminal: StepTerminal,
        participates: bool,
    },
    /// With the seconds after which [`Interrupt::Timeout`] is due.
    BeginTransaction(Option<u32>),
    CommitTransaction,
    AbortTransaction,
    BeginUnit(&'a Recovery),
    CommitUnit {
        retaining: bool,
    },
    RollbackUnit,
    Release,
    /// Cancel procedures, rollback and release.
    CancelServers,
    /// The fuel is spent, so others should have a turn.
    Rest,
    Done(Outcome),
}

#[derive(Debug)]
pub enum Reply {
    Done,
    Records(Vec<RecordData>),
    Text(String),
    Returned { status: Condition, workspaces: Vec<RecordData> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interrupt {
    /// These two cancel the task that is running, and are an exception in its caller.
    User,
    Operator,
    /// These two cancel its callers too, so no handler can hold them up.
    HangUp,
    Shutdown,
    Timeout {
        scope: usize,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    /// The last in the chain.
    pub task: TaskRef,
    /// A failure if the task was cancelled.
    pub status: Condition,
    /// Empty for a plain success.
    pub text: String,
    /// The WRITE and MODIFY arguments, by position, if it was not cancelled.
    pub arguments: Vec<Option<RecordData>>,
    /// If it ended only because the host [hands it over](Host::hands_over).
    pub repetition: Option<Repetition>,
}

/// The system workspaces, which are all that a bare REPEAT TASK carries forward.
#[derive(Clone, Debug, PartialEq)]
pub struct Repetition(Vec<RecordData>);

impl Instance {
    /// Runs until something has to be done. Each small move costs one of `fuel`.
    pub fn advance<'a>(
        &mut self,
        application: &'a Application,
        host: &mut dyn Host,
        fuel: &mut u32,
    ) -> Effect<'a> {
        let mut turn = Turn { instance: self, application, host };
        while let Some(left) = fuel.checked_sub(1) {
            *fuel = left;
            if let Some(outcome) = &turn.instance.outcome {
                return Effect::Done(Outcome::clone(outcome));
            }
            match turn.ordered().map_or_else(|| turn.proceed(), |effect| Ok(Some(effect))) {
                Ok(Some(effect)) => return effect,
                Ok(None) => {}
                Err(trouble) => turn.suffer(trouble),
            }
        }
        Effect::Rest
    }

    pub fn reply(
        &mut self,
        application: &Application,
        host: &mut dyn Host,
        reply: Result<Reply, Message>,
    ) {
        let mut turn = Turn { instance: self, application, host };
        let reply = reply.map_err(|message| turn.fault(message));
        let taken = match (turn.instance.order.take(), reply) {
            _ if turn.instance.frames.is_empty() => Ok(()),
            // A cancel that fails would otherwise be answered with another, for ever.
            (Some(_), Ok(_)) | (Some(Order::CancelServers), _) => Ok(()),
            (Some(Order::CommitTransaction | Order::CommitUnit { .. }), Err(fault)) => {
                Err(Trouble::Step(fault))
            }
            (Some(_), Err(fault)) => Err(Trouble::Fatal(fault)),
            (None, reply) => turn.take_reply(reply),
        };
        if let Err(trouble) = taken {
            turn.suffer(trouble);
        }
    }

    /// Which of its server contexts is in use. A called task has one of its own, unless it joins
    /// its caller's transaction.
    pub fn scope(&self) -> usize {
        self.scopes.len().saturating_sub(1)
    }

    /// The task that is running, and its step.
    pub fn position(&self) -> Option<(TaskRef, StepId)> {
        let frame = self.frames.last()?;
        Some((TaskRef { group: self.group, task: frame.task }, frame.step))
    }
}

/// An instance, with all that it needs in order to move. It has a frame until it is done.
struct Turn<'t, 'a> {
    instance: &'t mut Instance,
    application: &'a Application,
    host: &'t mut dyn Host,
}

impl<'a> Turn<'_, 'a> {
    fn depth(&self) -> usize {
        self.instance.frames.len() - 1
    }

    fn frame(&self) -> &Frame {
        &self.instance.frames[self.depth()]
    }

    fn frame_mut(&mut self) -> &mut Frame {
        let depth = self.depth();
        &mut self.instance.frames[depth]
    }

    fn scope(&mut self) -> &mut Scope {
        let scope = self.instance.scope();
        &mut self.instance.scopes[scope]
    }

    fn task_ref(&self) -> TaskRef {
        TaskRef { group: self.instance.group, task: self.frame().task }
    }

    fn entry(&self) -> &'a TaskEntry {
        self.application.task(self.task_ref())
    }

    fn task(&self) -> &'a Task {
        &self.entry().task
    }

    fn step(&self) -> &'a Step {
        &self.task().steps[self.frame().step]
    }

    fn note(&mut self, note: Note) {
        let task = self.task_ref();
        self.host.note(task, note);
    }

    fn ordered(&self) -> Option<Effect<'a>> {
        Some(match self.instance.order? {
            Order::BeginTransaction => {
                Effect::BeginTransaction(self.entry().attributes.transaction_timeout)
            }
            Order::CommitTransaction => Effect::CommitTransaction,
            Order::AbortTransaction => Effect::AbortTransaction,
            Order::BeginUnit => Effect::BeginUnit(self.step().recovery.as_ref()?),
            Order::CommitUnit { retaining } => Effect::CommitUnit { retaining },
            Order::RollbackUnit => Effect::RollbackUnit,
            Order::Release => Effect::Release,
            Order::CancelServers => Effect::CancelServers,
        })
    }

    /// The folder's own messages come first, since they may be in the user's language.
    fn fault(&self, message: impl Into<Message>) -> Fault {
        let (message, catalog) = (message.into(), self.host.messages());
        let status = message.condition();
        let text = match catalog.find(status) {
            Some(_) => catalog.sentence(&message),
            None => {
                let groups = self.application.groups.iter();
                catalog.with(groups.flat_map(|group| group.messages.clone())).sentence(&message)
            }
        };
        Fault { status, text }
    }

    fn fatal<T>(&self, message: impl Into<Message>) -> Result<T, Trouble> {
        Err(Trouble::Fatal(self.fault(message)))
    }
}
