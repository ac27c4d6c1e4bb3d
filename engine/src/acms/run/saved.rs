//! An instance's saved form. It has one only at an exchange, and while it holds nothing.

use super::state::{Fault, Frame, Phase, Returned, Scope};
use super::{Host, Instance, masters};
use crate::acms::model::{Application, Exchange, StepKind, Task, TaskRef};
use crate::library::FormatError;
use crate::library::wire::{Input, MALFORMED, Output};
use crate::message::system::{acms, session};
use crate::message::{Condition, Message};
use crate::record::RecordData;
use crate::request::Request;

pub struct SavedInstance {
    device: Option<String>,
    calls: i32,
    /// Each with its task's name and digest.
    frames: Vec<(String, u32, Frame)>,
}

impl Instance {
    /// Whether it has a transaction, a recovery unit, a server, or a GROUP workspace to update.
    pub fn is_holding(&self, application: &Application) -> bool {
        let updates_shared = |task: &Task| {
            let mut sharings = task.workspaces.iter().filter_map(|it| it.sharing);
            sharings.any(|sharing| sharing.update && !sharing.per_user)
        };
        self.scopes.iter().any(|scope| *scope != Scope::default())
            || self.tasks(application).any(updates_shared)
    }

    /// Whether what a procedure does now is undone unless a commit follows.
    pub fn is_provisional(&self, participates: bool) -> bool {
        let is_open = |it: &Scope| it.transaction.map_or(it.unit.is_some(), |_| participates);
        self.scopes.last().is_some_and(is_open)
    }

    /// All that its tasks can make.
    pub fn requests<'a>(&self, application: &'a Application) -> Vec<&'a Request> {
        let mut requests = Vec::new();
        for step in self.tasks(application).flat_map(|task| &task.steps) {
            let StepKind::Exchange(work) = &step.kind else { continue };
            for exchange in work.branches() {
                match exchange {
                    Exchange::Request { request, .. } => requests.push(&**request),
                    Exchange::Form(it) => requests.extend(it.panels.iter().map(|it| &*it.request)),
                    _ => {}
                }
            }
        }
        requests
    }

    pub(crate) fn holds_secret(&self) -> bool {
        self.frames.iter().flat_map(|frame| &frame.workspaces).any(RecordData::holds_secret)
    }

    pub(crate) fn save(&self, out: &mut Output, application: &Application) {
        // Naming every field makes one that is added later a fault here, until it is saved too.
        let Instance {
            id: _,
            group,
            device,
            frames,
            scopes: _,
            order: _,
            doom: _,
            calls,
            outcome: _,
        } = self;
        out.option(device.as_deref(), Output::text);
        out.long(calls.cast_unsigned());
        out.count(frames.len());
        for frame in frames {
            let entry = application.task(TaskRef { group: *group, task: frame.task });
            out.text(&entry.name);
            out.long(entry.task.digest);
            frame.save(out);
        }
    }

    fn tasks<'a>(&self, application: &'a Application) -> impl Iterator<Item = &'a Task> {
        let tasks = &application.groups[self.group].tasks;
        self.frames.iter().map(|frame| &*tasks[frame.task].task)
    }
}

impl SavedInstance {
    pub(crate) fn read(input: &mut Input) -> Result<SavedInstance, FormatError> {
        Ok(SavedInstance {
            device: input.option(Input::text)?,
            calls: input.long()?.cast_signed(),
            frames: input.list(|input| Ok((input.text()?, input.long()?, Frame::read(input)?)))?,
        })
    }

    /// It asks for its exchange again. The user must still be allowed the task that was `selected`.
    pub fn restore(
        self,
        application: &Application,
        host: &mut dyn Host,
        selected: TaskRef,
        id: u64,
    ) -> Result<Instance, Message> {
        let (entry, group) = (application.task(selected), selected.group);
        if !host.allows(&entry.attributes.access) {
            return Err(acms::SECCHK.with(&entry.name));
        }
        if !host.is_enabled(selected, false) {
            return Err(acms::TASKDISABLED.with(&entry.name));
        }
        let fit = |(name, digest, frame): (String, u32, Frame)| {
            let mut tasks = application.groups[group].tasks.iter().enumerate();
            let (number, entry) = tasks.find(|(_, entry)| entry.name == name)?;
            Frame { task: number, ..frame }
                .fit(Some(&*entry.task).filter(|it| it.digest == digest)?)
        };
        let frames = self.frames.into_iter().map(fit).collect::<Option<Vec<_>>>();
        let changed = || session::CHANGED.with(&entry.name);
        let frames = frames.filter(|frames| !frames.is_empty()).ok_or_else(changed)?;
        let instance = Instance {
            id,
            group,
            device: self.device,
            scopes: vec![Scope::default(); frames.len()],
            frames,
            order: None,
            doom: None,
            calls: self.calls,
            outcome: None,
        };
        if instance.is_holding(application) {
            return Err(changed());
        }
        for frame in &instance.frames {
            masters::take(application, host, TaskRef { group, task: frame.task }, id)?;
        }
        Ok(instance)
    }
}

impl Frame {
    fn save(&self, out: &mut Output) {
        let Frame {
            task: _,
            step,
            phase,
            workspaces,
            results,
            joined: _,
            exception,
            has_shown_form,
            last_known,
        } = self;
        // A caller is at the work of its CALL TASK.
        let (branch, panel) = match *phase {
            Phase::Work { branch, panel } => (branch, panel),
            _ => (usize::MAX, 0),
        };
        [*step, branch, panel].into_iter().for_each(|it| out.count(it));
        out.list(workspaces.iter(), |out, data| data.save(out));
        out.list(results.iter(), |out, result| match result {
            Returned::Nothing => out.byte(0),
            Returned::Live(id) => {
                out.byte(1);
                out.count(*id);
            }
            Returned::Kept(data) => {
                out.byte(2);
                data.save(out);
            }
        });
        // A server's complaint may quote what it was given.
        let may_quote = workspaces.iter().any(RecordData::holds_secret);
        out.option(exception.as_ref().filter(|_| !may_quote), |out, fault| {
            out.long(fault.status.value());
            out.text(&fault.text);
        });
        out.flag(*has_shown_form);
        out.list(last_known.iter(), |out, (id, data)| {
            out.count(*id);
            data.save(out);
        });
    }

    fn read(input: &mut Input) -> Result<Frame, FormatError> {
        Ok(Frame {
            task: 0,
            step: input.count()?,
            phase: Phase::Work { branch: input.count()?, panel: input.count()? },
            workspaces: input.list(RecordData::read_saved)?,
            results: input.list(|input| match input.byte()? {
                0 => Ok(Returned::Nothing),
                1 => input.count().map(Returned::Live),
                2 => RecordData::read_saved(input).map(Returned::Kept),
                _ => Err(MALFORMED),
            })?,
            joined: false,
            exception: input.option(|input| {
                Ok(Fault { status: Condition::new(input.long()?), text: input.text()? })
            })?,
            has_shown_form: input.flag()?,
            last_known: input.list(|input| Ok((input.count()?, RecordData::read_saved(input)?)))?,
        })
    }

    /// `None` unless every number in it means something in `task`.
    fn fit(self, task: &Task) -> Option<Frame> {
        let Phase::Work { branch, panel } = self.phase else { return None };
        let is_there = match &task.steps.get(self.step)?.kind {
            StepKind::Exchange(work) => match work.branch(branch)? {
                Exchange::Form(exchange) => panel < exchange.panels.len(),
                _ => true,
            },
            StepKind::Processing(it) => {
                matches!(it.work.branch(branch)?, crate::acms::model::Work::CallTask { .. })
            }
            StepKind::Block(_) => false,
        };
        let count = task.workspaces.len();
        let is_lost = |result: &Returned| matches!(result, Returned::Live(id) if *id >= count);
        if !is_there || self.workspaces.len() != count || self.results.iter().any(is_lost) {
            return None;
        }
        let fit =
            |(id, data): (usize, RecordData)| data.fit_saved(&task.workspaces.get(id)?.record);
        let workspaces = self.workspaces.into_iter().enumerate().map(fit).collect::<Option<_>>()?;
        let known = self.last_known.into_iter().map(|(id, data)| Some((id, fit((id, data))?)));
        Some(Frame { workspaces, last_known: known.collect::<Option<_>>()?, ..self })
    }
}
