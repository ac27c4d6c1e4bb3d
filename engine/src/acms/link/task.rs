//! A task: its workspaces, and its steps laid out in the order written.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Parts;
use super::group::{Scope, Units};
use crate::acms::check::flow::Siblings;
use crate::acms::check::{fault, unknown};
use crate::acms::model::{
    self, Action, Argument, Block, Move, Operand, Sharing, StepId, StepKind, Transaction,
    WorkspaceId, system,
};
use crate::acms::syntax::task::{
    self as syntax, Actions, Io, Lifetime, Passing, Sequence, Step, Target, Task, Work, Workspace,
};
use crate::acms::syntax::{At, Definition};
use crate::dictionary::Entry;
use crate::message::Message;
use crate::message::system::adu;
use crate::record::Record;
use crate::request::RecordNames;
use crate::source::{Name, Reader, Span};

const MOST_BYTES: usize = 65_535;

/// What other tasks need to know of a task.
pub struct Signature<'a> {
    pub source: &'a Task,
    pub workspaces: Vec<model::Workspace>,
    pub ids: BTreeMap<String, WorkspaceId>,
    pub arguments: Vec<Argument>,
    /// Whether it uses workspaces of a group that is not known.
    pub is_partial: bool,
}

pub fn record(
    reader: &mut Reader,
    parts: Parts,
    workspace: &Workspace,
    folder: &[String],
) -> Option<Arc<Record>> {
    let path = workspace.record.as_ref()?;
    let name = path.given_name();
    system::record(name).filter(|_| !parts.records.knows(name)).or_else(|| {
        let found = parts.records.resolve(reader, path, folder, ("ADU", "NOSUCHREC"), "record");
        found?.definition.clone()
    })
}

/// `used` is the task's own clause, which may override the access that was `declared`.
pub fn workspace(declared: &Workspace, used: &Workspace, record: Arc<Record>) -> model::Workspace {
    let lifetime = declared.lifetime.map(|it| it.value).filter(|it| *it != Lifetime::Task);
    let sharing = lifetime.map(|lifetime| Sharing {
        per_user: lifetime == Lifetime::User,
        update: used.update.or(declared.update).is_some_and(|it| it.value),
        of_group: used.record.is_none(),
        layout: record.digest(),
    });
    model::Workspace { name: used.name.text.clone(), record, sharing }
}

impl<'a> Signature<'a> {
    pub fn of(
        reader: &mut Reader,
        parts: Parts,
        scope: Option<&Scope>,
        source: &'a Task,
        folder: &[String],
    ) -> Option<Signature<'a>> {
        let own = Vec::from_iter(source.workspaces.iter().map(|used| {
            let name = &used.name;
            let (declared, record) = match (&used.record, scope) {
                (Some(_), _) => (used, record(reader, parts, used, folder)),
                (None, None) => {
                    let unknown = Record { name: name.text.clone(), size: 0, fields: Vec::new() };
                    (used, Some(Arc::new(unknown)))
                }
                (None, Some(scope)) => {
                    scope.workspaces.get(&*name.text).cloned().or_else(|| {
                        let known = scope.workspaces.keys().copied();
                        unknown(reader, adu::NOT_IN_GROUP.with(&name.text), name, known);
                        None
                    })?
                }
            };
            Some(workspace(declared, used, record?))
        }));
        let mut workspaces = system::workspaces();
        let mut total = 0;
        for (workspace, given) in own.into_iter().zip(&source.workspaces) {
            let workspace = workspace?;
            total += workspace.record.size;
            if total > MOST_BYTES {
                fault(reader, adu::TOO_MANY_BYTES.with(total).with(MOST_BYTES), given.name.span);
                return None;
            }
            workspaces.push(workspace);
        }
        let ids: BTreeMap<_, _> = workspaces.iter().map(|it| it.name.clone()).zip(0..).collect();
        let mut arguments = Vec::new();
        for (name, passing) in &source.arguments {
            let workspace: WorkspaceId = *ids.get(&name.text)?;
            if workspaces[workspace].sharing.is_some() {
                fault(reader, adu::ARGUMENT_TYPE.with(&name.text), name.span);
                return None;
            }
            let (passed_in, passed_out) = (*passing != Passing::Write, *passing != Passing::Read);
            arguments.push(Argument { workspace, passed_in, passed_out });
        }
        let is_partial = scope.is_none() && source.workspaces.iter().any(|it| it.record.is_none());
        Some(Signature { source, workspaces, ids, arguments, is_partial })
    }
}

/// Where something cannot be linked it gives a stand-in and goes on, so that every fault is found.
pub struct Linker<'a, 'f> {
    pub reader: &'a mut Reader<'f>,
    pub parts: Parts<'a>,
    pub scope: Option<&'a Scope<'a>>,
    pub task: &'a Signature<'a>,
    pub fields: RecordNames<'a>,
    pub units: &'a mut Units,
    /// Whether it needs something whose own errors were reported elsewhere.
    pub is_broken: bool,
    steps: Vec<Option<model::Step>>,
}

/// The steps that a step is among: the list, their numbers, and its place.
type Among<'a> = Option<(&'a Siblings<'a>, &'a [StepId], usize)>;

/// For a task that no group names. Its servers, requests and forms are left out.
pub fn link_alone(
    reader: &mut Reader,
    parts: Parts,
    entry: &Entry<Definition<Task>>,
) -> Option<model::Task> {
    let source = Some(&entry.definition).filter(|it| !it.faulty)?;
    let signature = Signature::of(reader, parts, None, &source.body, &entry.folder)?;
    link(reader, parts, None, &signature, entry.path.given_name(), &mut Units::new())
}

pub fn link(
    reader: &mut Reader,
    parts: Parts,
    scope: Option<&Scope>,
    task: &Signature,
    name: &str,
    units: &mut Units,
) -> Option<model::Task> {
    let root = task.source.root.as_ref()?;
    let mark = reader.error_mark();
    let mut fields = RecordNames::default();
    for (id, workspace) in task.workspaces.iter().enumerate() {
        fields.add(id, &workspace.name, &workspace.record);
    }
    let steps = Vec::from_iter(root.all().iter().map(|_| None));
    let mut linker = Linker { reader, parts, scope, task, fields, units, is_broken: false, steps };
    linker.defaults();
    linker.step(root, 0, None, None, false);
    let cancel_action = root.phrases.cancel_action.as_ref().map(|it| linker.work(it, None, false));
    let io = match root.phrases.io.map(|io| io.value) {
        Some(Io::None) => model::Io::None,
        Some(Io::Form) => model::Io::Form,
        Some(Io::Stream) => model::Io::Stream,
        Some(Io::Request | Io::Terminal) | None => model::Io::Request,
    };
    let is_sound = !linker.is_broken && linker.reader.error_mark() == mark;
    let steps = linker.steps.into_iter().collect::<Option<_>>().filter(|_| is_sound)?;
    let (workspaces, arguments) = (task.workspaces.clone(), task.arguments.clone());
    let layouts = workspaces.iter().map(|it| it.record.digest());
    let digest = layouts.fold(reader.digest(root.span.file), |all, it| all.rotate_left(1) ^ it);
    Some(model::Task { name: name.into(), workspaces, arguments, steps, io, cancel_action, digest })
}

impl Linker<'_, '_> {
    pub fn fault(&mut self, message: impl Into<Message>, span: Span) {
        fault(self.reader, message, span);
    }

    /// That the name is declared has been checked.
    pub fn id(&self, name: &Name) -> WorkspaceId {
        self.task.ids.get(&name.text).copied().unwrap_or_default()
    }

    pub fn ids(&self, names: &[Name]) -> Vec<WorkspaceId> {
        names.iter().map(|name| self.id(name)).collect()
    }

    pub fn size(&self, name: &Name) -> usize {
        self.task.workspaces[self.id(name)].record.size
    }

    /// A default that no step happens to use must still exist.
    fn defaults(&mut self) {
        let Task { default_server, default_library, default_form, .. } = self.task.source;
        default_server.iter().for_each(|name| _ = self.server(name));
        default_library.iter().for_each(|name| _ = self.library(name));
        default_form.iter().for_each(|name| _ = self.form_file(name));
    }

    fn step(
        &mut self,
        step: &Step,
        id: StepId,
        parent: Option<StepId>,
        among: Among,
        within: bool,
    ) {
        let transaction = step.phrases.transaction.is_some();
        let in_transaction = within || transaction;
        let kind = match &step.work {
            Work::Block(conditional, rest) => {
                let mut next = id + 1;
                let mut list = |linker: &mut Self, steps: &Vec<Step>| {
                    linker.list(steps, id, &mut next, in_transaction)
                };
                let conditional = conditional.as_ref().map(|it| self.choice(it, &mut list));
                let server_context = step.phrases.server_context.map(|it| it.value);
                StepKind::Block(Block { server_context, conditional, steps: list(self, rest) })
            }
            Work::Exchange(work) => StepKind::Exchange(self.choice(work, Self::exchange)),
            Work::Processing(work) => {
                StepKind::Processing(self.processing(step, work, parent.is_none(), in_transaction))
            }
        };
        let mut part = |part| self.choice(part, |linker, it| linker.action(it, among));
        self.steps[id] = Some(model::Step {
            label: match &step.label {
                Some(label) => label.text.clone(),
                None => parent.map(|_| format!("$STEP_{id}")).unwrap_or_default(),
            },
            parent,
            kind,
            transaction,
            recovery: step.phrases.recovery.as_ref().map(|it| it.value.clone()),
            action: step.actions.as_ref().map(&mut part).unwrap_or_default(),
            handler: step.handler.as_ref().map(|handler| part(&handler.value)),
        });
    }

    fn list(
        &mut self,
        steps: &[Step],
        block: StepId,
        next: &mut StepId,
        within: bool,
    ) -> Vec<StepId> {
        let number = |step: &Step| std::mem::replace(next, *next + step.all().len());
        let ids = Vec::from_iter(steps.iter().map(number));
        let siblings = Siblings::of(steps);
        for (place, step) in steps.iter().enumerate() {
            self.step(step, ids[place], Some(block), Some((&siblings, &ids, place)), within);
        }
        ids
    }

    fn action(&mut self, actions: &Actions, among: Among) -> Action {
        let pairs = actions.moves.iter().flat_map(|clause| &clause.value);
        let mut moves = Vec::from_iter(pairs.filter_map(|(from, to)| self.move_value(from, to)));
        if let Some(At { value: message, span }) = &actions.message {
            let status = message.number.as_ref().and_then(|number| self.longword(number));
            let to = message.into.as_ref().and_then(|field| self.text_field(field));
            let is_first = actions.moves.as_ref().is_none_or(|moves| *span < moves.span);
            let message = Move::Message {
                status: status.unwrap_or(Operand::Field(system::STATUS)),
                to: to.unwrap_or(system::MESSAGE),
            };
            moves.insert(if is_first { 0 } else { moves.len() }, message);
        }
        let transaction = |commit: At<bool>| {
            if commit.value { Transaction::Commit } else { Transaction::Rollback }
        };
        Action {
            transaction: actions.commit.map(transaction),
            recovery: actions.recovery.map(|it| it.value),
            moves,
            context: actions.context.map(|it| it.value),
            sequence: actions.sequence.as_ref().map(|it| self.sequence(&it.value, among)),
        }
    }

    fn sequence(&mut self, sequence: &Sequence, among: Among) -> model::Sequence {
        use model::Sequence as To;
        match sequence {
            Sequence::Goto(Target::Next(syntax::StepKind::Any)) => To::Next,
            Sequence::Goto(target) => among
                .and_then(|(siblings, ids, place)| ids.get(siblings.find(place, target)?))
                .map_or(To::Next, |id| To::Goto(*id)),
            Sequence::RepeatStep => To::RepeatStep,
            Sequence::ExitBlock => To::ExitBlock,
            Sequence::ExitTask(status) => To::ExitTask(self.status(status, "EXIT TASK", true)),
            Sequence::CancelTask(status) => {
                To::CancelTask(self.status(status, "CANCEL TASK", false))
            }
            Sequence::Raise(status) => To::Raise(self.status(status, "RAISE EXCEPTION", false)),
            Sequence::RepeatTask { passing } => To::RepeatTask { passing: self.ids(passing) },
            Sequence::GotoTask { name, passing } => {
                To::GotoTask { task: self.chained(name, passing), passing: self.ids(passing) }
            }
        }
    }

    fn status(
        &mut self,
        given: &Option<syntax::Operand>,
        clause: &str,
        good: bool,
    ) -> Option<Operand> {
        let given = given.as_ref()?;
        let status = self.longword(given)?;
        if let Operand::Number(value) = status
            && (value & 1 == 1) != good
        {
            let wanted = if good { adu::NEEDS_SUCCESS } else { adu::NEEDS_FAILURE };
            self.fault(wanted.with(clause), given.span());
        }
        Some(status)
    }
}
