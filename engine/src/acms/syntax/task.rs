//! A task definition (ADU Reference Manual, chapters 3 and 7).

use std::fmt;

use super::{At, Control};
use crate::acms::model::{Comparison, Context, Recovery, RecoveryAction};
use crate::dictionary::PathName;
use crate::source::{Name, Span};

#[derive(Clone, Debug, Default)]
pub struct Task {
    pub default_form: Option<Name>,
    pub default_library: Option<Name>,
    pub default_server: Option<Name>,
    pub control: Control,
    /// Of WORKSPACES and USE WORKSPACES, in the order written.
    pub workspaces: Vec<Workspace>,
    pub arguments: Vec<(Name, Passing)>,
    pub root: Option<Step>,
}

#[derive(Clone, Debug)]
pub struct Workspace {
    pub name: Name,
    /// `None` in USE WORKSPACES.
    pub record: Option<PathName>,
    pub lifetime: Option<At<Lifetime>>,
    /// UPDATE, or else RETRIEVAL.
    pub update: Option<At<bool>>,
    pub lock: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lifetime {
    Task,
    Group,
    User,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    Read,
    Write,
    Modify,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub label: Option<Name>,
    /// Of its keyword.
    pub span: Span,
    pub phrases: Phrases,
    pub work: Work,
    pub actions: Option<Conditional<Actions>>,
    pub handler: Option<At<Conditional<Actions>>>,
    pub text: StepText,
}

/// Where each part of a step was written, for DUMP. A block's work is its steps, and has no text.
#[derive(Clone, Copy, Debug, Default)]
pub struct StepText {
    pub phrases: Option<Span>,
    pub work: Option<Span>,
    pub actions: Option<Span>,
    pub handler: Option<Span>,
}

#[derive(Clone, Debug)]
pub enum Work {
    /// The conditional clause that it opens with, and the steps outside that.
    Block(Option<Conditional<Vec<Step>>>, Vec<Step>),
    Exchange(Conditional<At<Exchange>>),
    Processing(Conditional<At<Processing>>),
}

#[derive(Clone, Debug, Default)]
pub struct Phrases {
    pub io: Option<At<Io>>,
    pub server_context: Option<At<bool>>,
    pub transaction: Option<Span>,
    pub nonparticipating: Option<Span>,
    pub continue_on_bad_status: Option<Span>,
    pub recovery: Option<At<Recovery>>,
    pub cancel_action: Option<At<Processing>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Io {
    Request,
    Form,
    Stream,
    Terminal,
    None,
}

impl Io {
    pub fn phrase(self) -> &'static str {
        ["REQUEST I/O", "FORM I/O", "STREAM I/O", "TERMINAL I/O", "NO TERMINAL I/O"][self as usize]
    }
}

#[derive(Clone, Debug)]
pub enum Conditional<T> {
    Always(T),
    Control {
        field: Reference,
        cases: Vec<(At<String>, T)>,
        otherwise: Option<T>,
    },
    /// SELECT FIRST, or IF with its one case.
    First {
        cases: Vec<(Expression, T)>,
        otherwise: Option<T>,
    },
    While {
        span: Span,
        test: Expression,
        body: T,
    },
}

impl<T> Conditional<T> {
    /// In the order written.
    pub fn branches(&self) -> Vec<&T> {
        match self {
            Conditional::Always(body) | Conditional::While { body, .. } => vec![body],
            Conditional::Control { cases, otherwise, .. } => {
                cases.iter().map(|(_, body)| body).chain(otherwise).collect()
            }
            Conditional::First { cases, otherwise } => {
                cases.iter().map(|(_, body)| body).chain(otherwise).collect()
            }
        }
    }
}

#[derive(Clone, Debug)]
pub enum Expression {
    Compare { left: Operand, relation: Comparison, exact: bool, right: Operand },
    Not(Box<Expression>),
    All(Vec<Expression>),
    Any(Vec<Expression>),
}

#[derive(Clone, Debug)]
pub enum Operand {
    Number(At<i32>),
    Text(At<String>),
    /// A field, a workspace or a status symbol.
    Named(Reference),
}

impl Operand {
    pub fn span(&self) -> Span {
        match self {
            Operand::Number(number) => number.span,
            Operand::Text(text) => text.span,
            Operand::Named(reference) => reference.span,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Reference {
    pub qualifiers: Vec<String>,
    pub name: String,
    pub span: Span,
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.qualifiers.iter().try_for_each(|qualifier| write!(f, "{qualifier}."))?;
        f.write_str(&self.name)
    }
}

#[derive(Clone, Debug)]
pub enum Exchange {
    Nothing,
    Request { name: Name, library: Option<Name>, using: Vec<Name> },
    Read { into: Name, prompt: Option<Line> },
    Write(Line),
    Form(Box<FormExchange>),
}

impl Exchange {
    pub fn workspaces(&self) -> Vec<&Name> {
        fn of(line: &Line) -> Option<&Name> {
            if let Line::Workspace(name) = line { Some(name) } else { None }
        }
        match self {
            Exchange::Nothing => Vec::new(),
            Exchange::Request { using, .. } => using.iter().collect(),
            Exchange::Read { into, prompt } => {
                [into].into_iter().chain(prompt.iter().filter_map(of)).collect()
            }
            Exchange::Write(line) => of(line).into_iter().collect(),
            Exchange::Form(form) => {
                let transfers = form.send.iter().chain(&form.receive).flat_map(|it| &it.workspaces);
                let controls = form.send_control.iter().chain(&form.receive_control);
                (transfers.flat_map(|(name, shadow)| [name].into_iter().chain(shadow)))
                    .chain(controls.map(|control| &control.workspace))
                    .collect()
            }
        }
    }
}

#[derive(Clone, Debug)]
pub enum Line {
    Text(At<String>),
    Workspace(Name),
}

/// SEND, RECEIVE, or with both parts TRANSCEIVE.
#[derive(Clone, Debug, Default)]
pub struct FormExchange {
    pub form: Option<Name>,
    pub send: Option<Transfer>,
    pub receive: Option<Transfer>,
    pub send_control: Option<ControlText>,
    pub receive_control: Option<ControlText>,
    pub timeout: Option<Operand>,
}

#[derive(Clone, Debug)]
pub struct Transfer {
    pub record: Name,
    /// Each with its shadow.
    pub workspaces: Vec<(Name, Option<Name>)>,
}

#[derive(Clone, Debug)]
pub struct ControlText {
    pub workspace: Name,
    pub count: Option<Operand>,
}

#[derive(Clone, Debug)]
pub enum Processing {
    Nothing,
    Call { procedure: Name, server: Option<Name>, using: Vec<Name> },
    Task { name: Name, using: Vec<Name> },
    Command { kind: CommandKind, text: String, server: Option<Name> },
}

impl Processing {
    pub fn workspaces(&self) -> &[Name] {
        match self {
            Processing::Call { using, .. } | Processing::Task { using, .. } => using,
            Processing::Nothing | Processing::Command { .. } => &[],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CommandKind {
    Dcl,
    Datatrieve,
    Image,
}

#[derive(Clone, Debug, Default)]
pub struct Actions {
    pub moves: Option<At<Vec<(Operand, Reference)>>>,
    pub message: Option<At<GetMessage>>,
    /// COMMIT TRANSACTION, or else ROLLBACK TRANSACTION.
    pub commit: Option<At<bool>>,
    pub recovery: Option<At<RecoveryAction>>,
    pub context: Option<At<Context>>,
    pub sequence: Option<At<Sequence>>,
    /// Of its first clause.
    pub span: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct GetMessage {
    pub number: Option<Operand>,
    pub into: Option<Reference>,
}

#[derive(Clone, Debug)]
pub enum Sequence {
    Goto(Target),
    RepeatStep,
    ExitBlock,
    ExitTask(Option<Operand>),
    CancelTask(Option<Operand>),
    Raise(Option<Operand>),
    GotoTask { name: Name, passing: Vec<Name> },
    RepeatTask { passing: Vec<Name> },
}

#[derive(Clone, Debug)]
pub enum Target {
    Label(Name),
    Next(StepKind),
    Previous(StepKind),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepKind {
    Any,
    Exchange,
    Processing,
}
