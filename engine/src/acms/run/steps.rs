//! A step, from its beginning to the end of its work.

use super::state::{Fault, Order, Phase, Trouble};
use super::{Effect, Note, Reply, Turn};
use crate::acms::model::{Block, Choice, Operand, StepId, StepKind, StepTerminal, Work, system};
use crate::message::system::acms;

impl<'a> Turn<'_, 'a> {
    /// Makes one small move, or says what it waits for.
    pub(super) fn proceed(&mut self) -> Result<Option<Effect<'a>>, Trouble> {
        match self.frame().phase {
            Phase::Enter => self.enter()?,
            Phase::Choose => self.choose(),
            Phase::Work { branch, panel } => return self.work(branch, panel),
            Phase::Decide => self.decide(),
            Phase::Act { in_handler, branch, stage } => self.act(in_handler, branch, stage)?,
            Phase::Search => self.search(),
            Phase::CancelAction => match &self.task().cancel_action {
                Some(work) if work.server().is_some() => {
                    return Ok(self.process(work, StepTerminal::None, true));
                }
                _ => self.go(Phase::Fail { cancelled: true }),
            },
            Phase::Exit(_) | Phase::Fail { .. } => self.leave()?,
        }
        Ok(None)
    }

    pub(super) fn go(&mut self, phase: Phase) {
        self.frame_mut().phase = phase;
    }

    pub(super) fn go_to(&mut self, step: StepId, phase: Phase) {
        let frame = self.frame_mut();
        (frame.step, frame.phase) = (step, phase);
    }

    fn enter(&mut self) -> Result<(), Trouble> {
        let (step, id, depth, scope) =
            (self.step(), self.frame().step, self.depth(), *self.scope());
        self.note(Note::Step(step));
        let begins = step.transaction && scope.transaction.is_none();
        if begins || step.recovery.is_some() {
            if scope.transaction.is_some() || scope.unit.is_some_and(|owner| owner != id) {
                return self.fatal(acms::UNITACTIVE);
            }
            if begins {
                self.scope().transaction = Some((depth, id));
                self.instance.order = Some(Order::BeginTransaction);
            } else if self.scope().unit.replace(id).is_none() {
                self.instance.order = Some(Order::BeginUnit);
            }
        }
        self.go(Phase::Choose);
        Ok(())
    }

    fn choose(&mut self) {
        let frame = self.frame();
        let branch = match &self.step().kind {
            StepKind::Exchange(work) => frame.choose(work),
            StepKind::Processing(processing) => frame.choose(&processing.work),
            StepKind::Block(block) => {
                let conditional = block.conditional.as_ref();
                let steps = conditional.and_then(|choice| choice.branch(frame.choose(choice)?));
                return self.begin_list(frame.step, steps.and_then(|steps| steps.first()), block);
            }
        };
        self.go(branch.map_or(Phase::Decide, |branch| Phase::Work { branch, panel: 0 }));
    }

    /// Goes to `first`, or else to what follows the block's conditional clause.
    fn begin_list(&mut self, id: StepId, first: Option<&StepId>, block: &Block) {
        match first.or(block.steps.first()) {
            Some(step) => self.go_to(*step, Phase::Enter),
            None => self.go_to(id, Phase::Decide),
        }
    }

    /// GOTO NEXT STEP. After the last of a WHILE's steps, that is the test again.
    pub(super) fn next_step(&mut self, parent: StepId) {
        let id = self.frame().step;
        let StepKind::Block(block) = &self.task().steps[parent].kind else { return };
        let rest_of = |steps: &'a Vec<StepId>| Some(&steps[steps.binary_search(&id).ok()? + 1..]);
        let in_branch = block.conditional.iter().flat_map(Choice::branches).find_map(rest_of);
        match (in_branch, rest_of(&block.steps)) {
            (Some([]), _) if matches!(block.conditional, Some(Choice::While(..))) => {
                self.go_to(parent, Phase::Choose)
            }
            (Some(rest), _) => self.begin_list(parent, rest.first(), block),
            (_, Some([next, ..])) => self.go_to(*next, Phase::Enter),
            _ => self.go_to(parent, Phase::Decide),
        }
    }

    fn work(&mut self, branch: usize, panel: usize) -> Result<Option<Effect<'a>>, Trouble> {
        let step = self.step();
        let StepKind::Processing(processing) = &step.kind else {
            return self.exchange(branch, panel);
        };
        let scope = *self.scope();
        match processing.work.branch(branch) {
            Some(Work::None) | None if step.recovery.is_some() => {
                return self.fatal(acms::NOPROCESSING);
            }
            Some(Work::None) | None => self.end_work(),
            Some(Work::CallTask { task, using }) => {
                self.call(*task, using, !processing.nonparticipating)?
            }
            Some(work) => {
                let is_elsewhere = scope.held.is_some() && scope.held != work.server();
                if is_elsewhere && scope.transaction.is_none() {
                    return self.fatal(acms::WRONGSERVER);
                }
                return Ok(self.process(work, processing.terminal, !processing.nonparticipating));
            }
        }
        Ok(None)
    }

    fn process(
        &self,
        work: &'a Work,
        terminal: StepTerminal,
        participates: bool,
    ) -> Option<Effect<'a>> {
        let (frame, task) = (self.frame(), self.task());
        let (using, selection) = match work {
            Work::Call { using, .. } => (&using[..], String::new()),
            _ => (&[][..], frame.text(&Operand::Field(system::SELECTION)).trim_end().into()),
        };
        let definitions = using.iter().map(|id| &task.workspaces[*id]);
        Some(Effect::Process {
            server: self.application.server_number(self.instance.group, work.server()?),
            work,
            workspaces: definitions.zip(frame.copies(using)).collect(),
            selection,
            terminal,
            participates,
        })
    }

    pub(super) fn end_work(&mut self) {
        let repeats = match &self.step().kind {
            StepKind::Exchange(work) => matches!(work, Choice::While(..)),
            StepKind::Processing(processing) => matches!(processing.work, Choice::While(..)),
            StepKind::Block(_) => false,
        };
        self.go(if repeats { Phase::Choose } else { Phase::Decide });
    }

    pub(super) fn take_reply(&mut self, reply: Result<Reply, Fault>) -> Result<(), Trouble> {
        let (branch, panel) = match self.frame().phase {
            Phase::Work { branch, panel } => (branch, panel),
            Phase::CancelAction => {
                if let Err(fault) = &reply {
                    self.note(Note::Exception(self.step(), fault));
                }
                self.instance.order = Some(Order::Release);
                self.go(Phase::Fail { cancelled: true });
                return Ok(());
            }
            _ => return Ok(()),
        };
        let StepKind::Processing(processing) = &self.step().kind else {
            return self.take_exchange(branch, panel, reply.map_err(Trouble::Step)?);
        };
        let Some(work) = processing.work.branch(branch) else { return Ok(()) };
        let scope = self.scope();
        let in_transaction = scope.transaction.is_some();
        if !(in_transaction && processing.nonparticipating) {
            scope.held = work.server().filter(|_| reply.is_ok());
        }
        match reply {
            Ok(Reply::Returned { status, mut workspaces }) => {
                if let Work::Call { using, .. } = work {
                    self.frame().find_secrets(self.task(), using, &mut workspaces);
                    self.frame_mut().take_back(using, workspaces);
                }
                self.frame_mut().set_status(status);
            }
            Ok(_) => {}
            Err(fault) if in_transaction && !processing.nonparticipating => {
                return Err(Trouble::Transaction(fault));
            }
            Err(fault) => return Err(Trouble::Step(fault)),
        }
        self.end_work();
        Ok(())
    }
}
