//! The rules for a task's workspaces, phrases and work.

use std::collections::{BTreeSet, HashMap};

use super::flow::Siblings;
use super::{fault, unique, unknown};
use crate::acms::model::{RecoveryKind, system};
use crate::acms::syntax::At;
use crate::acms::syntax::task::{
    CommandKind, Conditional, Exchange, Io, Lifetime, Line, Processing, Step, Task, Work, Workspace,
};
use crate::message::Message;
use crate::message::system::adu;
use crate::source::{Name, Reader, Span};

pub const WIDEST_SCREEN: usize = 132;

pub struct Checker<'a, 'f> {
    pub reader: &'a mut Reader<'f>,
    task: &'a Task,
    io: Io,
    workspaces: BTreeSet<String>,
    /// Each is reported only where it is first used.
    undeclared: BTreeSet<String>,
    pub labels: BTreeSet<&'a str>,
    /// Whether it has recovery units, and none of them is DBMS's.
    pub lacks_dbms: bool,
}

/// Where a step stands.
#[derive(Clone, Copy)]
pub struct Position<'a> {
    /// The steps that it is among, and its place there. The root has none.
    pub among: Option<(&'a Siblings<'a>, usize)>,
    /// Whether a block that holds it starts a transaction.
    pub in_transaction: bool,
}

pub fn check(reader: &mut Reader, task: &Task, name: Span) {
    workspaces(reader, &task.workspaces);
    let Some(root) = &task.root else { return fault(reader, adu::NO_ROOT, name) };
    if let Some(label) = &root.label {
        fault(reader, adu::ROOT_LABEL, label.span);
    }
    let steps = root.all();
    let labels = || steps.iter().flat_map(|step| &step.label);
    unique(reader, "step", labels());
    let units = || steps.iter().flat_map(|step| &step.phrases.recovery);
    if let Some(unit) = units().find(|unit| unit.value.kind != RecoveryKind::Rms) {
        fault(reader, adu::RECOVERY_TEXT, unit.span);
    }
    let own = task.workspaces.iter().map(|workspace| workspace.name.text.clone());
    let mut checker = Checker {
        reader,
        task,
        io: root.phrases.io.map_or(Io::Request, |io| io.value),
        workspaces: system::workspaces().into_iter().map(|it| it.name).chain(own).collect(),
        undeclared: BTreeSet::new(),
        labels: labels().map(|label| &*label.text).collect(),
        lacks_dbms: units().count() > 0 && units().all(|it| it.value.kind != RecoveryKind::Dbms),
    };
    checker.arguments();
    checker.step(root, Position { among: None, in_transaction: false });
}

pub fn workspaces(reader: &mut Reader, workspaces: &[Workspace]) {
    unique(reader, "workspace", workspaces.iter().map(|workspace| &workspace.name));
    for Workspace { name, record, lifetime, update, .. } in workspaces {
        if system::workspaces().iter().any(|own| own.name == name.text) {
            fault(reader, adu::SYSTEM_WORKSPACE.with(&name.text), name.span);
        }
        if let (Some(_), None, Some(update)) = (record, lifetime, update) {
            fault(reader, adu::ACCESS_NEEDS_TYPE, update.span);
        }
    }
}

impl Checker<'_, '_> {
    pub fn fault(&mut self, message: impl Into<Message>, span: Span) {
        fault(self.reader, message, span);
    }

    pub fn declared<'n>(&mut self, names: impl IntoIterator<Item = &'n Name>) {
        for name in names {
            if self.workspaces.contains(&name.text) || !self.undeclared.insert(name.text.clone()) {
                continue;
            }
            let known = self.workspaces.iter().map(String::as_str);
            unknown(self.reader, adu::UNDECLARED.with(&name.text), name, known);
        }
    }

    fn arguments(&mut self) {
        let Task { workspaces, arguments, .. } = self.task;
        let names = || arguments.iter().map(|(name, _)| name);
        unique(self.reader, "argument", names());
        self.declared(names());
        let own: HashMap<_, _> = workspaces.iter().map(|it| (&it.name.text, it)).collect();
        for name in names() {
            match own.get(&name.text) {
                Some(it) if it.name.span.file == name.span.file && it.name.span > name.span => {
                    self.fault(adu::ARGUMENT_EARLY.with(&name.text), name.span);
                }
                Some(it) if it.lifetime.is_none_or(|it| it.value == Lifetime::Task) => {}
                None if !self.workspaces.contains(&name.text) => {}
                _ => self.fault(adu::ARGUMENT_TYPE.with(&name.text), name.span),
            }
        }
    }

    fn step(&mut self, step: &Step, position: Position) {
        self.phrases(step, position);
        match &step.work {
            Work::Block(..) => {
                let in_transaction = position.in_transaction || step.phrases.transaction.is_some();
                for steps in step.lists() {
                    let siblings = Siblings::of(steps);
                    for (place, step) in steps.iter().enumerate() {
                        self.step(
                            step,
                            Position { among: Some((&siblings, place)), in_transaction },
                        );
                    }
                }
            }
            Work::Exchange(_) if position.among.is_none() => {
                self.fault(adu::ROOT_EXCHANGE, step.span);
            }
            Work::Exchange(work) => work.branches().into_iter().for_each(|it| self.exchange(it)),
            Work::Processing(work) => {
                if let (Conditional::While { span, .. }, Some(_)) = (work, step.phrases.transaction)
                {
                    self.fault(adu::WHILE_TRANSACTION, *span);
                }
                work.branches().into_iter().for_each(|it| self.processing(step, it, position));
            }
        }
        self.actions(step, position);
    }

    fn phrases(&mut self, step: &Step, position: Position) {
        let phrases = &step.phrases;
        let is_root = position.among.is_none();
        let is_block = matches!(step.work, Work::Block(..));
        let is_processing = matches!(step.work, Work::Processing(_));
        let is_io_allowed = phrases.io.is_none_or(|io| match io.value {
            Io::Terminal => is_processing,
            Io::Form | Io::Stream => is_block && is_root,
            Io::Request | Io::None => is_processing || is_root,
        });
        let rules = [
            (phrases.io.map(|it| it.span), is_io_allowed),
            (phrases.server_context.map(|it| it.span), is_block),
            (phrases.transaction, is_block || is_processing),
            (phrases.nonparticipating, is_processing),
            (phrases.continue_on_bad_status, is_processing),
            (phrases.recovery.as_ref().map(|it| it.span), is_processing || is_root),
            (phrases.cancel_action.as_ref().map(|it| it.span), is_root),
        ];
        let place = match step.work {
            Work::Block(..) if is_root => "a block",
            Work::Block(..) => "a nested block",
            Work::Exchange(_) => "an exchange step",
            Work::Processing(_) => "a processing step",
        };
        for span in rules.into_iter().filter_map(|(span, allowed)| span.filter(|_| !allowed)) {
            self.fault(adu::WRONG_PHRASE.with(place), span);
        }
        if let Some(io) = phrases.io.filter(|_| is_processing && !is_root)
            && matches!(
                (self.io, io.value),
                (Io::Stream, Io::Terminal | Io::Request) | (Io::Form, Io::Request)
            )
        {
            self.fault(adu::STEP_IO.with(io.value.phrase()).with(self.io.phrase()), io.span);
        }
        if let Some(work) = &phrases.cancel_action {
            if matches!(work.value, Processing::Task { .. }) {
                self.fault(adu::CANCEL_CALLS_TASK, work.span);
            }
            self.names_in(work);
        }
        self.transaction_phrases(step, position);
    }

    fn transaction_phrases(&mut self, step: &Step, position: Position) {
        let phrases = &step.phrases;
        if let Some(span) = phrases.transaction.filter(|_| position.in_transaction) {
            self.fault(adu::NESTED_TRANSACTION, span);
        }
        if let Some(span) = phrases.nonparticipating.filter(|_| !position.in_transaction) {
            self.fault(adu::NOTHING_TO_LEAVE, span);
        }
        if position.in_transaction || phrases.transaction.is_some() {
            if let Some(recovery) = &phrases.recovery {
                self.fault(adu::IN_TRANSACTION.with("a recovery unit"), recovery.span);
            }
            if let Some(At { value: false, span }) = phrases.server_context {
                self.fault(adu::IN_TRANSACTION.with("NO SERVER CONTEXT"), span);
            }
        }
    }

    fn exchange(&mut self, exchange: &At<Exchange>) {
        self.declared(exchange.value.workspaces());
        let (clause, methods): (_, &[Io]) = match &exchange.value {
            Exchange::Nothing => return,
            Exchange::Request { .. } => ("REQUEST", &[Io::Request]),
            Exchange::Read { .. } => ("READ", &[Io::Request, Io::Stream]),
            Exchange::Write(_) => ("WRITE", &[Io::Request, Io::Stream]),
            Exchange::Form(form) if form.receive.is_none() => ("SEND", &[Io::Form]),
            Exchange::Form(form) if form.send.is_none() => ("RECEIVE", &[Io::Form]),
            Exchange::Form(_) => ("TRANSCEIVE", &[Io::Form]),
        };
        if let Exchange::Write(Line::Text(text))
        | Exchange::Read { prompt: Some(Line::Text(text)), .. } = &exchange.value
        {
            let length = text.value.chars().count();
            if self.io == Io::Request && length > WIDEST_SCREEN {
                let long = adu::TOOLONG.with("a line of the screen").with(WIDEST_SCREEN);
                self.fault(long.with(length), text.span);
            }
        }
        if !methods.contains(&self.io) {
            let wrong = adu::WRONG_IO.with(clause).with(self.io.phrase()).with(methods[0].phrase());
            self.fault(wrong, exchange.span);
        }
    }

    fn processing(&mut self, step: &Step, work: &At<Processing>, position: Position) {
        self.names_in(work);
        let phrases = &step.phrases;
        match &work.value {
            Processing::Nothing if phrases.recovery.is_some() => {
                self.fault(adu::RECOVERY_IDLE, work.span);
            }
            Processing::Command { kind, .. } => {
                let clause = match kind {
                    CommandKind::Dcl => "DCL COMMAND",
                    CommandKind::Datatrieve => "DATATRIEVE COMMAND",
                    CommandKind::Image => "IMAGE",
                };
                if (position.in_transaction && phrases.nonparticipating.is_none())
                    || phrases.transaction.is_some()
                {
                    self.fault(adu::DCL_IN_TRANSACTION.with(clause), work.span);
                }
                if let Some(recovery) = &phrases.recovery {
                    self.fault(adu::CONFLICT.with("a recovery unit").with(clause), recovery.span);
                }
                if let Some(At { value: Io::Request, span }) = phrases.io {
                    self.fault(adu::CONFLICT.with("REQUEST I/O").with(clause), span);
                }
            }
            _ => {}
        }
    }

    fn names_in(&mut self, work: &At<Processing>) {
        self.declared(work.value.workspaces());
        if let Processing::Call { server: None, .. } | Processing::Command { server: None, .. } =
            &work.value
            && self.task.default_server.is_none()
        {
            self.fault(adu::NO_SERVER_NAMED, work.span);
        }
    }
}
