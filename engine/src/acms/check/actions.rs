//! The rules for a step's actions and exception handler.

use super::task::{Checker, Position};
use super::unknown;
use crate::acms::model::{Context, RecoveryAction};
use crate::acms::syntax::At;
use crate::acms::syntax::task::{Actions, Sequence, Step, StepKind, Target};
use crate::message::system::adu;
use crate::source::Span;

impl Sequence {
    /// The clause's name, if it ends the task well.
    fn ending(&self) -> Option<&'static str> {
        match self {
            Sequence::ExitTask(_) => Some("EXIT TASK"),
            Sequence::GotoTask { .. } => Some("GOTO TASK"),
            Sequence::RepeatTask { .. } => Some("REPEAT TASK"),
            _ => None,
        }
    }
}

impl Checker<'_, '_> {
    pub fn actions(&mut self, step: &Step, position: Position) {
        for actions in step.actions.iter().flat_map(|part| part.branches()) {
            self.branch(step, actions, position);
            if let Some(message) = actions.message.as_ref().filter(|_| position.among.is_none()) {
                self.fault(adu::NOT_IN_ROOT.with("GET ERROR MESSAGE"), message.span);
            }
            match (actions.commit, step.phrases.transaction) {
                (Some(commit), None) => self.fault(adu::NOT_THE_STARTER, commit.span),
                (_, Some(_)) => self.released(actions, "ends a transaction"),
                _ => {}
            }
        }
        let Some(handler) = &step.handler else { return };
        for actions in handler.value.branches() {
            self.branch(step, actions, position);
            if let Some(commit) = actions.commit {
                self.fault(adu::HANDLER_COMMITS, commit.span);
            }
            if actions.sequence.is_none() {
                self.fault(adu::HANDLER_STAYS, actions.span.unwrap_or(handler.span));
            }
        }
    }

    /// For a step after which the server is always released.
    fn released(&mut self, actions: &Actions, why: &str) {
        if let Some(At { value: Context::Retain { .. } | Context::NoAction, span }) =
            actions.context
        {
            self.fault(adu::ALWAYS_RELEASED.with(why), span);
        }
    }

    fn branch(&mut self, step: &Step, actions: &Actions, position: Position) {
        let ending = actions.sequence.as_ref().and_then(|it| it.value.ending());
        let mut retained = |what: &str, span: Span| match ending {
            Some(ending) => self.fault(adu::CONFLICT.with(what).with(ending), span),
            None if position.among.is_none() => self.fault(adu::NOT_IN_ROOT.with(what), span),
            None => {}
        };
        if let Some(At { value: Context::Retain { .. }, span }) = actions.context {
            retained("RETAIN SERVER CONTEXT", span);
        }
        match actions.recovery {
            Some(At { value: RecoveryAction::Retain { .. }, span }) => {
                retained("RETAIN RECOVERY UNIT", span);
            }
            Some(At { value: RecoveryAction::Commit { retaining: true, .. }, span }) => {
                retained("COMMIT RETAINING", span);
                if self.lacks_dbms {
                    self.fault(adu::RETAINING_NOT_DBMS, span);
                }
            }
            _ => {}
        }
        if let Some(recovery) = actions.recovery.filter(|it| it.value != RecoveryAction::NoAction)
            && (position.in_transaction || step.phrases.transaction.is_some())
        {
            self.fault(adu::UNIT_FOR_TRANSACTION, recovery.span);
        }
        if step.phrases.nonparticipating.is_some() {
            self.released(actions, "is NONPARTICIPATING");
        } else if let Some(At { value: Context::Release { .. }, span }) = actions.context
            && position.in_transaction
        {
            self.fault(adu::IN_TRANSACTION.with("RELEASE SERVER CONTEXT"), span);
        }
        if let Some(sequence) = &actions.sequence {
            self.sequence(sequence, position);
        }
    }

    fn sequence(&mut self, At { value: sequence, span }: &At<Sequence>, position: Position) {
        if let Some(ending) = sequence.ending().filter(|_| position.in_transaction) {
            self.fault(adu::LEAVES_TRANSACTION.with(ending), *span);
        }
        match (sequence, position.among) {
            (Sequence::GotoTask { passing, .. } | Sequence::RepeatTask { passing }, _) => {
                self.declared(passing);
            }
            (Sequence::Goto(_), None) => self.fault(adu::NOT_IN_ROOT.with("GOTO STEP"), *span),
            (Sequence::ExitBlock, None) => self.fault(adu::NOT_IN_ROOT.with("EXIT BLOCK"), *span),
            (Sequence::Goto(target), Some((siblings, place))) => match target {
                _ if siblings.find(place, target).is_some() => {}
                Target::Label(label) if self.labels.contains(&*label.text) => {
                    self.fault(adu::STEP_ELSEWHERE.with(&label.text), label.span);
                }
                Target::Label(label) => {
                    unknown(
                        self.reader,
                        adu::NOSUCHSTP.with(&label.text),
                        label,
                        siblings.labels(),
                    );
                }
                Target::Next(kind) => self.nowhere(*kind, "after", *span),
                Target::Previous(kind) => self.nowhere(*kind, "before", *span),
            },
            _ => {}
        }
    }

    fn nowhere(&mut self, kind: StepKind, side: &str, span: Span) {
        let kind = match kind {
            StepKind::Any => "step",
            StepKind::Exchange => "exchange step",
            StepKind::Processing => "processing step",
        };
        self.fault(adu::NO_NEIGHBOUR.with(kind).with(side), span);
    }
}
