//! Exceptions and cancellation (section 3.9, and the CANCEL ACTION phrase).

use super::state::{Doom, Fault, Order, Phase, Scope, Stage, Trouble};
use super::{Host, Instance, Interrupt, Note, Turn};
use crate::acms::model::{Application, StepId};
use crate::message::system::acms;

impl Instance {
    /// Whether the task that is running has already been cancelled. If so, only
    /// [`Interrupt::Operator`] can take the place of a reply.
    pub fn is_closing(&self) -> bool {
        let phase = self.frames.last().map(|frame| frame.phase);
        matches!(phase, Some(Phase::CancelAction | Phase::Fail { .. }))
    }

    /// Whether [`Instance::interrupt`] would do anything.
    pub fn heeds(&self, application: &Application, interrupt: Interrupt) -> bool {
        let Some((task, _)) = self.position() else { return false };
        match interrupt {
            Interrupt::User => application.task(task).attributes.cancelable && !self.is_closing(),
            Interrupt::Operator | Interrupt::HangUp | Interrupt::Shutdown => true,
            Interrupt::Timeout { scope } => {
                self.scopes.get(scope).is_some_and(|scope| scope.transaction.is_some())
            }
        }
    }

    /// Takes the place of the reply to an exchange or a processing step, or comes between effects.
    /// Any other effect must be seen through and answered first.
    pub fn interrupt(
        &mut self,
        application: &Application,
        host: &mut dyn Host,
        interrupt: Interrupt,
    ) {
        if self.heeds(application, interrupt) {
            Turn { instance: self, application, host }.interrupt(interrupt);
        }
    }
}

impl Turn<'_, '_> {
    fn interrupt(&mut self, interrupt: Interrupt) {
        let fault = self.fault(match interrupt {
            Interrupt::User | Interrupt::HangUp => acms::CALL_CANCELED,
            Interrupt::Operator | Interrupt::Shutdown => acms::OPR_CANCELED,
            Interrupt::Timeout { .. } => acms::TRANSTIMEDOUT,
        });
        let spared = match interrupt {
            Interrupt::User | Interrupt::Operator => None,
            Interrupt::HangUp | Interrupt::Shutdown => Some(0),
            Interrupt::Timeout { scope } => {
                self.instance.scopes[scope].transaction.map(|(depth, _)| depth + 1)
            }
        };
        let is_spared = spared == Some(self.instance.frames.len());
        if let Some(spared) = spared.filter(|_| !is_spared)
            && self.instance.doom.as_ref().is_none_or(|doom| spared < doom.spared)
        {
            self.instance.doom = Some(Doom { spared, fault: fault.clone() });
        }
        match self.frame().phase {
            // Only an operator can give up on a cancel action.
            Phase::CancelAction if interrupt == Interrupt::Operator => {
                self.instance.order = Some(Order::CancelServers);
                self.go(Phase::Fail { cancelled: true });
            }
            Phase::CancelAction | Phase::Fail { .. } => {}
            Phase::Exit(_) if self.depth() == 0 => {}
            _ if is_spared => self.suffer(Trouble::Transaction(fault)),
            _ => self.suffer(Trouble::Fatal(fault)),
        }
    }

    pub(super) fn suffer(&mut self, trouble: Trouble) {
        let (step, frame) = (self.step(), self.frame());
        let here = match frame.phase {
            Phase::Act { in_handler: true, .. } => step.parent,
            _ => Some(frame.step),
        };
        let (from, fault) = match (trouble, self.scope().transaction) {
            (Trouble::Step(fault), _) | (Trouble::Transaction(fault), None) => (here, fault),
            (Trouble::Transaction(fault), Some((depth, began))) if depth == self.depth() => {
                (Some(began), fault)
            }
            (Trouble::Transaction(fault) | Trouble::Fatal(fault), _) => return self.cancel(fault),
        };
        self.note(Note::Exception(step, &fault));
        self.frame_mut().exception = Some(fault);
        self.pass_to(from);
    }

    /// With no handler left, servers are cancelled while they are still held.
    fn pass_to(&mut self, step: Option<StepId>) {
        let steps = &self.task().steps;
        let mut outward = std::iter::successors(step, |id| steps[*id].parent);
        if let Some(step) = step.filter(|_| outward.any(|id| steps[id].handler.is_some())) {
            return self.go_to(step, Phase::Search);
        }
        let Some(fault) = self.frame().exception.clone() else { return };
        if self.frame().joined {
            self.note(Note::Cancelled(self.step(), &fault));
            return self.go(Phase::Fail { cancelled: false });
        }
        self.cancel(fault);
    }

    /// What a step began is undone before its handler runs.
    pub(super) fn search(&mut self) {
        let (step, id) = (self.step(), self.frame().step);
        if self.began_transaction() {
            *self.scope() = Scope::default();
            self.instance.order = Some(Order::AbortTransaction);
            return;
        }
        if self.scope().unit.take_if(|began| *began == id).is_some() {
            self.instance.order = Some(Order::RollbackUnit);
            return;
        }
        if let (Some(handler), Some(fault)) = (&step.handler, &self.frame().exception) {
            let status = fault.status;
            self.frame_mut().set_status(status);
            let branch = self.frame().choose(handler);
            if branch.and_then(|it| handler.branch(it)).is_some_and(|it| it.sequence.is_some()) {
                self.note(Note::Handled(step));
                return self.go(Phase::Act { in_handler: true, branch, stage: Stage::Transaction });
            }
        }
        self.pass_to(step.parent);
    }

    fn cancel(&mut self, fault: Fault) {
        self.note(Note::Cancelled(self.step(), &fault));
        // The caller still has to learn that its transaction is over.
        let transaction = self.scope().transaction.filter(|_| self.frame().joined);
        *self.scope() = Scope { transaction, ..Scope::default() };
        self.instance.order = Some(Order::CancelServers);
        let frame = self.frame_mut();
        frame.set_status(fault.status);
        (frame.exception, frame.phase) = (Some(fault), Phase::CancelAction);
    }
}
