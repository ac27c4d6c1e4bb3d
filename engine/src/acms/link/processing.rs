//! Processing clauses, with the servers and tasks that they name.

use super::task::{Linker, Signature};
use crate::acms::check::unknown;
use crate::acms::model::{self, Context, RecoveryKind, ServerId, StepTerminal, TaskId, Work};
use crate::acms::syntax::At;
use crate::acms::syntax::task::{CommandKind, Conditional, Io, Processing, Sequence, Step, Task};
use crate::message::system::adu;
use crate::source::{Name, Span};

pub fn keyword(kind: RecoveryKind) -> &'static str {
    match kind {
        RecoveryKind::Dbms => "DBMS",
        RecoveryKind::Rdb => "RDB",
        RecoveryKind::Sql => "SQL",
        RecoveryKind::Rms => "RMS",
    }
}

/// What keeps a task from joining its caller's transaction, if anything does.
fn not_composable(task: &Task) -> Option<&'static str> {
    let root = task.root.as_ref()?;
    let actions = Vec::from_iter(root.actions.iter().flat_map(Conditional::branches));
    let ends = |it: &At<Sequence>| {
        matches!(it.value, Sequence::ExitTask(_) | Sequence::CancelTask(_) | Sequence::Raise(_))
    };
    let rules = [
        (root.phrases.transaction.is_none(), "lacks WITH TRANSACTION"),
        (root.phrases.cancel_action.is_some(), "has a CANCEL ACTION"),
        (root.handler.is_some(), "has an exception handler"),
        (actions.iter().any(|it| it.commit.is_some()), "commits or rolls back"),
        (!actions.iter().flat_map(|it| &it.sequence).all(ends), "repeats or chains"),
    ];
    rules.into_iter().find_map(|(is_broken, how)| is_broken.then_some(how))
}

impl<'a> Linker<'a, '_> {
    pub fn processing(
        &mut self,
        step: &Step,
        work: &Conditional<At<Processing>>,
        is_root: bool,
        in_transaction: bool,
    ) -> model::Processing {
        let nonparticipating = step.phrases.nonparticipating.is_some();
        let takes_part = in_transaction && !nonparticipating;
        model::Processing {
            work: self.choice(work, |linker, it| linker.work(it, Some(step), takes_part)),
            terminal: match step.phrases.io.map(|io| io.value) {
                Some(Io::Request) => StepTerminal::Request,
                Some(Io::Terminal) => StepTerminal::Terminal,
                None if is_root => StepTerminal::Terminal,
                _ => StepTerminal::None,
            },
            nonparticipating,
            continue_on_bad_status: step.phrases.continue_on_bad_status.is_some(),
        }
    }

    /// A cancel action has no `step`.
    pub fn work(&mut self, work: &At<Processing>, step: Option<&Step>, takes_part: bool) -> Work {
        let (named, procedure) = match &work.value {
            Processing::Nothing => return Work::None,
            Processing::Task { name, using } => {
                let task = self.called(name, using, takes_part);
                return Work::CallTask { task, using: self.ids(using) };
            }
            Processing::Call { server, procedure, .. } => (server, Some(procedure)),
            Processing::Command { server, .. } => (server, None),
        };
        let named = named.as_ref().or(self.task.source.default_server.as_ref());
        let Some(server) = named.and_then(|name| self.server(name)) else { return Work::None };
        self.check_kind(server, procedure, work.span);
        step.iter().for_each(|step| self.check_use(server, step, takes_part, work.span));
        match work.value.clone() {
            Processing::Command { kind: CommandKind::Dcl, text, .. } => {
                Work::Command { server, text }
            }
            Processing::Command { kind: CommandKind::Image, text: file, .. } => {
                Work::Image { server, file }
            }
            Processing::Command { text, .. } => Work::Datatrieve { server, text },
            Processing::Call { procedure, using, .. } => {
                Work::Call { server, procedure: procedure.text, using: self.ids(&using) }
            }
            Processing::Nothing | Processing::Task { .. } => Work::None,
        }
    }

    pub fn server(&mut self, name: &Name) -> Option<ServerId> {
        let servers = &self.scope?.servers;
        let found = servers.get(&*name.text).copied();
        if found.is_none() {
            unknown(self.reader, adu::NOSUCHSRV.with(&name.text), name, servers.keys().copied());
        }
        found
    }

    fn check_kind(&mut self, server: ServerId, procedure: Option<&Name>, span: Span) {
        let Some(server) = self.scope.map(|scope| &scope.source.servers[server]) else { return };
        let (name, given) = (&server.name.text, &server.subclauses);
        let Some(has_image) = given.image.as_ref().map(|it| it.value.is_some()) else { return };
        let listed = || given.procedures.iter().map(|it| &*it.text);
        match procedure {
            None if has_image => self.fault(adu::NOT_DCL_SERVER.with(name), span),
            Some(_) if !has_image => self.fault(adu::NOT_PROCEDURE_SERVER.with(name), span),
            Some(called) if !listed().any(|it| it == called.text) => {
                unknown(
                    self.reader,
                    adu::NOSUCHPROC.with(name).with(&called.text),
                    called,
                    listed(),
                );
            }
            _ => {}
        }
    }

    fn check_use(&mut self, id: ServerId, step: &Step, takes_part: bool, span: Span) {
        let Some(server) = self.scope.map(|scope| &scope.source.servers[id]) else { return };
        let name = &server.name.text;
        if server.subclauses.reusable == Some(false) {
            if takes_part {
                self.fault(adu::NOT_REUSABLE.with(name).with("take part in a transaction"), span);
            }
            let actions = step.actions.iter().flat_map(Conditional::branches);
            for context in actions.filter_map(|actions| actions.context) {
                if context.value == (Context::Retain { if_active: false }) {
                    self.fault(adu::NOT_REUSABLE.with(name).with("retain context"), context.span);
                }
            }
        }
        let of_root = self.task.source.root.as_ref().and_then(|it| it.phrases.recovery.as_ref());
        if let Some(unit) = step.phrases.recovery.as_ref().or(of_root) {
            let first = *self.units.entry(id).or_insert(unit.value.kind);
            if first != unit.value.kind {
                self.fault(adu::TWO_STORES.with(name).with(keyword(first)), unit.span);
            }
        }
    }

    fn other_task(&mut self, name: &Name) -> Option<(TaskId, &'a Signature<'a>)> {
        let scope = self.scope?;
        let Some(&id) = scope.tasks.get(&*name.text) else {
            unknown(
                self.reader,
                adu::NOT_A_MEMBER.with(&name.text),
                name,
                scope.tasks.keys().copied(),
            );
            return None;
        };
        self.is_broken |= scope.signatures[id].is_none();
        Some((id, scope.signatures[id].as_ref()?))
    }

    fn called(&mut self, name: &Name, using: &[Name], takes_part: bool) -> TaskId {
        let Some((id, other)) = self.other_task(name) else { return 0 };
        if let Some(extra) = using.get(other.arguments.len()) {
            self.fault(
                adu::EXTRA_ARGUMENT.with(&name.text).with(other.arguments.len()),
                extra.span,
            );
        }
        for (given, argument) in using.iter().zip(&other.arguments) {
            self.check_size(given, &other.workspaces[argument.workspace], name);
        }
        if let Some(how) = not_composable(other.source).filter(|_| takes_part) {
            self.fault(adu::NOTCOMPOSE.with(&name.text).with(how), name.span);
        }
        id
    }

    pub fn chained(&mut self, name: &Name, passing: &[Name]) -> TaskId {
        let Some((id, other)) = self.other_task(name) else { return 0 };
        for given in passing {
            match other.ids.get(&given.text) {
                Some(same) => self.check_size(given, &other.workspaces[*same], name),
                None => {
                    self.fault(adu::NOT_RECEIVED.with(&name.text).with(&given.text), given.span)
                }
            }
        }
        id
    }

    fn check_size(&mut self, given: &Name, wanted: &model::Workspace, task: &Name) {
        if self.size(given) != wanted.record.size {
            let wrong = adu::WRONG_SIZE.with(&given.text).with(self.size(given)).with(&wanted.name);
            self.fault(wrong.with(&task.text).with(wanted.record.size), given.span);
        }
    }
}
