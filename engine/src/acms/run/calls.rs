//! How a task begins and ends: selection, CALL TASK, GOTO TASK and REPEAT TASK.

use super::state::{Fault, Frame, Phase, Returned, Scope, Trouble};
use super::{Host, Instance, Note, Outcome, Repetition, Selection, Submitter, Turn, masters};
use crate::acms::model::{
    Application, Io, Operand, StepKind, TaskId, TaskRef, Work, WorkspaceId, system,
};
use crate::message::Message;
use crate::message::system::acms;
use crate::record::RecordData;
use crate::source::MAX_DEPTH;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Selected,
    Called,
    Chained,
}

impl Instance {
    /// An error is why the task cannot start. Nothing has been done for it.
    pub fn start(
        application: &Application,
        host: &mut dyn Host,
        submitter: &Submitter,
        Selection { task, id, time, text, arguments }: Selection,
    ) -> Result<Instance, Message> {
        let mut instance = Instance {
            id,
            group: task.group,
            device: submitter.device.clone(),
            frames: Vec::with_capacity(1),
            scopes: vec![Scope::default()],
            order: None,
            doom: None,
            calls: 0,
            outcome: None,
        };
        let mut turn = Turn { instance: &mut instance, application, host };
        let mut frame = turn.open(task.task, Way::Selected, arguments)?;
        let device = submitter.device.as_deref().unwrap_or("NL");
        for (place, text) in [
            (system::SELECTION, text),
            (system::USERNAME, &submitter.user),
            (system::SIGN_IN_USERNAME, &submitter.user),
            (system::NODE, &submitter.node),
            (system::SIGN_IN_DEVICE, device),
        ] {
            frame.put(place, text);
        }
        let task_id = [id.to_le_bytes(), time.as_microsecond().to_le_bytes()].concat();
        let information = &mut frame.workspaces[system::TASK_INFORMATION];
        information.overlay(system::TASK_ID.slot.offset, &task_id);
        information.overlay(system::SUBMITTER_ID.slot.offset, &submitter.id.to_le_bytes());
        turn.push(frame, Way::Selected);
        Ok(instance)
    }

    /// Makes a task that has just been started the repetition of one that was handed over.
    pub fn follow(&mut self, Repetition(workspaces): Repetition) {
        let Some(frame) = self.frames.first_mut() else { return };
        frame.workspaces.iter_mut().zip(&workspaces).for_each(|(new, old)| new.splice(0, old));
        frame.count_chain();
    }
}

impl Frame {
    fn count_chain(&mut self) {
        let count = self.number(&Operand::Field(system::TASK_SEQUENCE));
        self.set_number(system::TASK_SEQUENCE, count.wrapping_add(1));
    }
}

impl Turn<'_, '_> {
    fn open(
        &mut self,
        task: TaskId,
        way: Way,
        arguments: Vec<Option<RecordData>>,
    ) -> Result<Frame, Message> {
        let at = TaskRef { group: self.instance.group, task };
        let mut workspaces = self
            .admit(at, way)
            .and_then(|()| masters::take(self.application, self.host, at, self.instance.id))
            .inspect_err(|why| self.host.note(at, Note::Refused(why)))?;
        let declared = &self.application.task(at).task.arguments;
        for (argument, given) in declared.iter().zip(arguments) {
            if let Some(given) = given.filter(|_| argument.passed_in) {
                workspaces[argument.workspace].splice(0, &given);
            }
        }
        let results = declared.iter().map(|argument| match argument.passed_out {
            true => Returned::Live(argument.workspace),
            false => Returned::Nothing,
        });
        Ok(Frame {
            task,
            step: 0,
            phase: Phase::Enter,
            workspaces,
            results: results.collect(),
            joined: false,
            exception: None,
            has_shown_form: false,
            last_known: Vec::new(),
        })
    }

    fn admit(&self, at: TaskRef, way: Way) -> Result<(), Message> {
        let entry = self.application.task(at);
        let refusal = match way {
            Way::Selected | Way::Called if !self.host.allows(&entry.attributes.access) => {
                acms::SECCHK
            }
            Way::Selected if entry.attributes.local => acms::TASKLOCAL,
            _ if !self.host.is_enabled(at, way == Way::Chained) => acms::TASKDISABLED,
            _ if self.instance.device.is_none() && entry.task.needs_terminal() => acms::NOTERMINAL,
            Way::Called if self.instance.frames.len() >= MAX_DEPTH => acms::TOODEEP,
            _ => return Ok(()),
        };
        Err(refusal.with(&entry.name))
    }

    fn push(&mut self, mut frame: Frame, way: Way) {
        let entry = self.application.task(TaskRef { group: self.instance.group, task: frame.task });
        if way != Way::Chained {
            frame.put(system::TASK_NAME, &entry.name);
        }
        let has_screen = matches!(entry.task.io, Io::Request | Io::Form);
        let device = self.instance.device.as_deref().filter(|_| has_screen);
        frame.put(system::IO_DEVICE, device.unwrap_or_default());
        self.instance.frames.push(frame);
        self.note(Note::Started);
    }

    pub(super) fn call(
        &mut self,
        task: TaskId,
        using: &[WorkspaceId],
        participates: bool,
    ) -> Result<(), Trouble> {
        let callee = self.application.task(TaskRef { group: self.instance.group, task });
        let joins = participates && self.scope().transaction.is_some();
        let arguments = self.frame().copies(using).into_iter().map(Some).collect();
        let opened = match joins && !callee.task.is_composable() {
            true => Err(acms::TASKNOTCOMP.with(&callee.name)),
            false => self.open(task, Way::Called, arguments),
        };
        let mut frame = match opened {
            Ok(frame) => frame,
            Err(why) => return self.call_failed(self.fault(why)),
        };
        for id in [system::SELECTION_STRING, system::TASK_INFORMATION] {
            frame.workspaces[id].clone_from(&self.frame().workspaces[id]);
        }
        self.instance.calls = self.instance.calls.wrapping_add(1);
        frame.set_number(system::CALL_SEQUENCE, self.instance.calls);
        frame.set_number(system::TASK_SEQUENCE, 1);
        frame.joined = joins;
        self.instance.scopes.extend((!joins).then(Scope::default));
        self.push(frame, Way::Called);
        Ok(())
    }

    fn call_failed(&mut self, fault: Fault) -> Result<(), Trouble> {
        if !matches!(&self.step().kind, StepKind::Processing(it) if it.continue_on_bad_status) {
            return Err(Trouble::Step(fault));
        }
        self.frame_mut().set_status(fault.status);
        self.frame_mut().exception = Some(fault);
        self.end_work();
        Ok(())
    }

    pub(super) fn chain(&mut self, task: TaskId, passing: &[WorkspaceId]) -> Result<(), Trouble> {
        let (from, at) = (self.task(), self.task_ref());
        let to = &self.application.task(TaskRef { task, ..at }).task;
        let ways = [from.io, to.io];
        if ways.contains(&Io::Stream) && ways.iter().any(|io| matches!(io, Io::Request | Io::Form))
        {
            return self.fatal(acms::BADCHAIN);
        }
        let old = std::mem::take(&mut self.frame_mut().workspaces);
        masters::give_back(self.application, self.host, at, &old, true);
        let status = acms::NORMAL.condition();
        self.note(Note::Ended(status));
        let is_bare =
            passing.iter().all(|id| *id < system::COUNT) && self.instance.frames.len() == 1;
        if is_bare && self.host.hands_over(TaskRef { task, ..at }) {
            let repetition = Some(Repetition(old.into_iter().take(system::COUNT).collect()));
            let (text, arguments) = Default::default();
            self.instance.frames.clear();
            self.instance.scopes.clear();
            self.instance.outcome =
                Some(Box::new(Outcome { task: at, status, text, arguments, repetition }));
            return Ok(());
        }
        let mut frame = match self.open(task, Way::Chained, Vec::new()) {
            Ok(frame) => frame,
            Err(why) => {
                // The old task is over, so there is nothing of it to cancel or give back.
                self.frame_mut().exception = Some(self.fault(why));
                self.go(Phase::Fail { cancelled: true });
                return Ok(());
            }
        };
        let namesake = |id: WorkspaceId| {
            let name = &from.workspaces[id].name;
            let is_passed = id < system::COUNT || passing.contains(&id);
            to.workspaces.iter().position(|it| it.name == *name).filter(|_| is_passed)
        };
        for (id, data) in old.iter().enumerate() {
            namesake(id).into_iter().for_each(|new| frame.workspaces[new].splice(0, data));
        }
        let Some(ended) = self.instance.frames.pop() else { return Ok(()) };
        frame.results = Vec::from_iter(ended.results.into_iter().map(|result| match result {
            Returned::Live(id) => {
                namesake(id).map_or_else(|| Returned::Kept(old[id].clone()), Returned::Live)
            }
            settled => settled,
        }));
        frame.joined = ended.joined;
        frame.count_chain();
        self.push(frame, Way::Chained);
        Ok(())
    }

    /// Drops the frame, and tells its caller how it ended.
    pub(super) fn leave(&mut self) -> Result<(), Trouble> {
        let (task, phase) = (self.task_ref(), self.frame().phase);
        let ending = match phase {
            Phase::Exit(status) => {
                self.note(Note::Ended(status));
                match status == acms::NORMAL.condition() || status.value() == 1 {
                    true => Fault { status, text: String::new() },
                    false => self.fault(status),
                }
            }
            _ => (self.frame().exception.clone())
                .unwrap_or_else(|| self.fault(acms::TASK_DEF_CANCELLED)),
        };
        let Some(frame) = self.instance.frames.pop() else { return Ok(()) };
        let is_well = matches!(phase, Phase::Exit(_));
        masters::give_back(self.application, self.host, task, &frame.workspaces, is_well);
        if !frame.joined {
            self.instance.scopes.pop();
        }
        let results = frame.results.into_iter().filter(|_| is_well).map(|result| match result {
            Returned::Nothing => None,
            Returned::Live(id) => Some(frame.workspaces[id].clone()),
            Returned::Kept(data) => Some(data),
        });
        let arguments = results.collect();

        let left = self.instance.frames.len();
        if left == 0 {
            let Fault { status, text } = ending;
            self.instance.outcome =
                Some(Box::new(Outcome { task, status, text, arguments, repetition: None }));
            return Ok(());
        }
        if let Some(doom) = self.instance.doom.take_if(|doom| doom.spared >= left) {
            return Err(Trouble::Transaction(doom.fault));
        }
        match (&self.instance.doom, phase) {
            (Some(doom), _) => Err(Trouble::Fatal(doom.fault.clone())),
            (_, Phase::Fail { cancelled: true }) if frame.joined => {
                Err(Trouble::Transaction(ending))
            }
            (_, Phase::Fail { .. }) => self.call_failed(ending),
            _ => {
                self.take_results(arguments);
                self.frame_mut().set_status(ending.status);
                self.end_work();
                Ok(())
            }
        }
    }

    fn take_results(&mut self, results: Vec<Option<RecordData>>) {
        if let (StepKind::Processing(processing), Phase::Work { branch, .. }) =
            (&self.step().kind, self.frame().phase)
            && let Some(Work::CallTask { using, .. }) = processing.work.branch(branch)
        {
            for (id, result) in using.iter().zip(results) {
                let Some(result) = result else { continue };
                self.frame_mut().workspaces[*id].splice(0, &result);
            }
        }
    }
}
