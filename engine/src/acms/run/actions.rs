//! A step's actions, and their defaults (tables 3.17 to 3.19 and 7.1).

use super::Turn;
use super::state::{Fault, Order, Phase, Stage, Trouble};
use crate::acms::model::{
    Action, Context, Move, Operand, RecoveryAction, Sequence, StepKind, Transaction,
};
use crate::message::Condition;
use crate::message::system::acms;

static NO_CLAUSES: Action =
    Action { transaction: None, recovery: None, moves: Vec::new(), context: None, sequence: None };

impl<'a> Turn<'_, 'a> {
    pub(super) fn decide(&mut self) {
        let branch = self.frame().choose(&self.step().action);
        self.go(Phase::Act { in_handler: false, branch, stage: Stage::Transaction });
    }

    pub(super) fn act(
        &mut self,
        in_handler: bool,
        branch: Option<usize>,
        stage: Stage,
    ) -> Result<(), Trouble> {
        let step = self.step();
        let part = step.handler.as_ref().filter(|_| in_handler).unwrap_or(&step.action);
        let action = branch.and_then(|branch| part.branch(branch)).unwrap_or(&NO_CLAUSES);
        let sequence = self.sequence_of(action);
        let stage = match stage {
            Stage::Transaction => {
                let is_released = self.end_transaction(action, sequence);
                if !is_released {
                    self.recover(action, sequence)?;
                }
                Stage::Workspaces { is_released }
            }
            Stage::Workspaces { is_released } => {
                action.moves.iter().try_for_each(|it| self.carry_out(it))?;
                if !is_released {
                    self.settle_context(action, sequence)?;
                }
                Stage::Sequence
            }
            Stage::Sequence => return self.follow(sequence, in_handler),
        };
        self.go(Phase::Act { in_handler, branch, stage });
        Ok(())
    }

    /// A block's own EXIT BLOCK goes on to the next step, and nothing follows the root.
    fn sequence_of(&self, action: &'a Action) -> &'a Sequence {
        let step = self.step();
        match &action.sequence {
            None | Some(Sequence::Next | Sequence::ExitBlock) if step.parent.is_none() => {
                &Sequence::ExitTask(None)
            }
            Some(Sequence::ExitBlock) if matches!(step.kind, StepKind::Block(_)) => &Sequence::Next,
            Some(written) => written,
            None => &Sequence::Next,
        }
    }

    pub(super) fn began_transaction(&mut self) -> bool {
        let here = (self.depth(), self.frame().step);
        self.scope().transaction == Some(here)
    }

    /// Says whether this step had begun one.
    fn end_transaction(&mut self, action: &Action, sequence: &Sequence) -> bool {
        if !self.began_transaction() {
            return false;
        }
        let usual = if fails(sequence) { Transaction::Rollback } else { Transaction::Commit };
        *self.scope() = Default::default();
        self.instance.order = Some(match action.transaction.unwrap_or(usual) {
            Transaction::Commit => Order::CommitTransaction,
            Transaction::Rollback => Order::AbortTransaction,
        });
        true
    }

    fn recover(&mut self, action: &Action, sequence: &Sequence) -> Result<(), Trouble> {
        let unit = self.scope().unit;
        let began_here = unit == Some(self.frame().step);
        let releases = matches!(action.context, Some(Context::Release { .. }));
        let usual = match sequence {
            Sequence::CancelTask(_) => RecoveryAction::Rollback { if_active: true },
            Sequence::Raise(_) if began_here || releases => {
                RecoveryAction::Rollback { if_active: true }
            }
            _ if began_here || releases || ends_task(sequence) => {
                RecoveryAction::Commit { retaining: false, if_active: true }
            }
            _ => RecoveryAction::NoAction,
        };
        let (order, is_needed) = match action.recovery.unwrap_or(usual) {
            RecoveryAction::Commit { retaining, if_active } => {
                (Some(Order::CommitUnit { retaining }), retaining && !if_active)
            }
            RecoveryAction::Rollback { if_active } => (Some(Order::RollbackUnit), !if_active),
            RecoveryAction::Retain { if_active } => (None, !if_active),
            RecoveryAction::NoAction => (None, false),
        };
        match (unit, order) {
            (None, _) if is_needed => return self.fatal(acms::NOUNIT),
            (None, _) | (_, None) => return Ok(()),
            (_, Some(Order::CommitUnit { retaining: true })) => {}
            _ => self.scope().unit = None,
        }
        self.instance.order = order;
        Ok(())
    }

    fn carry_out(&mut self, movement: &Move) -> Result<(), Trouble> {
        let moved = match movement {
            Move::Value { from, to } => self.frame_mut().assign(from, *to),
            Move::Message { status, to } => {
                let text = self.explained(self.frame().condition(status)).text;
                self.frame_mut().set_text(*to, &text.replace(char::is_control, " "))
            }
        };
        moved.map_err(|error| Trouble::Step(self.fault(acms::BADMOVE.with(error.message()))))
    }

    /// The latest exception has its message's arguments, which a bare status lacks.
    pub(super) fn explained(&self, status: Condition) -> Fault {
        let latest = self.frame().exception.clone().filter(|fault| fault.status == status);
        latest.unwrap_or_else(|| self.fault(status))
    }

    fn settle_context(&mut self, action: &Action, sequence: &Sequence) -> Result<(), Trouble> {
        let scope = *self.scope();
        let servers = &self.application.groups[self.instance.group].servers;
        let is_reusable = scope.held.is_none_or(|server| servers[server].reusable);
        // A unit that nothing has ended would be lost with its server.
        let keeps_unit = scope.unit.is_some() && action.recovery != Some(RecoveryAction::NoAction);
        let usual = match sequence {
            _ if fails(sequence) => Context::NoAction,
            _ if ends_task(sequence) => Context::Release { if_active: true },
            _ if keeps_unit || (is_reusable && self.keeps_context(sequence)) => {
                Context::Retain { if_active: true }
            }
            _ => Context::Release { if_active: true },
        };
        match (action.context.unwrap_or(usual), scope.held) {
            (
                Context::Retain { if_active: false } | Context::Release { if_active: false },
                None,
            ) => self.fatal(acms::NOCONTEXT),
            _ if scope.transaction.is_some() => Ok(()),
            (Context::Retain { .. }, _) if !is_reusable && !keeps_unit => {
                self.fatal(acms::NOTREUSABLE)
            }
            (Context::Release { .. }, _) => self.release(),
            _ => Ok(()),
        }
    }

    pub(super) fn release(&mut self) -> Result<(), Trouble> {
        if self.scope().held.is_none() {
            return Ok(());
        }
        if self.scope().unit.is_some() {
            return self.fatal(acms::UNITOPEN);
        }
        self.scope().held = None;
        self.instance.order = Some(Order::Release);
        Ok(())
    }

    /// The SERVER CONTEXT phrase of the block that the task is in once this step is over.
    fn keeps_context(&self, sequence: &Sequence) -> bool {
        let (steps, step) = (&self.task().steps, self.step());
        let outward = std::iter::successors(Some(step), |step| Some(&steps[step.parent?]));
        let leaves = !matches!(sequence, Sequence::RepeatStep);
        let written = outward.skip(leaves.into()).find_map(|step| match &step.kind {
            StepKind::Block(block) => block.server_context,
            _ => None,
        });
        written.unwrap_or(false)
    }

    fn follow(&mut self, sequence: &Sequence, in_handler: bool) -> Result<(), Trouble> {
        let status = |given: &Option<Operand>| given.as_ref().map(|it| self.frame().condition(it));
        let parent = self.step().parent.unwrap_or_default();
        match sequence {
            Sequence::Next => self.next_step(parent),
            Sequence::Goto(step) => self.go_to(*step, Phase::Enter),
            Sequence::RepeatStep => self.go(Phase::Enter),
            Sequence::ExitBlock => self.go_to(parent, Phase::Decide),
            Sequence::ExitTask(given) => match status(given).unwrap_or(acms::NORMAL.condition()) {
                failure if !failure.is_success() => {
                    return Err(Trouble::Fatal(self.explained(failure)));
                }
                success if self.let_go()? => self.go(Phase::Exit(success)),
                _ => {}
            },
            Sequence::CancelTask(given) => {
                let current = self.frame().exception.clone().filter(|_| in_handler);
                return Err(Trouble::Fatal(match (status(given), current) {
                    (Some(success), _) if success.is_success() => {
                        let why = self.fault(acms::CANCELSUCCESS.with(success.to_string()));
                        Fault { status: acms::TASK_DEF_CANCELLED.condition(), ..why }
                    }
                    (Some(failure), _) => self.explained(failure),
                    (None, Some(current)) => current,
                    (None, None) => self.fault(acms::TASK_DEF_CANCELLED),
                }));
            }
            Sequence::Raise(given) => {
                return match status(given).unwrap_or(acms::EXCPTN_TASKACTN.condition()) {
                    success if success.is_success() => self.fatal(acms::INVSTPEXCPTNCODE),
                    failure => Err(Trouble::Step(self.explained(failure))),
                };
            }
            Sequence::GotoTask { task, passing } if self.let_go()? => self.chain(*task, passing)?,
            Sequence::RepeatTask { passing } if self.let_go()? => {
                self.chain(self.frame().task, passing)?
            }
            Sequence::GotoTask { .. } | Sequence::RepeatTask { .. } => {}
        }
        Ok(())
    }

    /// Says whether the task holds nothing, and so can end. If not, it will hold nothing next time.
    fn let_go(&mut self) -> Result<bool, Trouble> {
        let scope = *self.scope();
        if self.frame().joined {
            return Ok(true);
        }
        if scope.transaction.is_some() || scope.unit.is_some() {
            return self.fatal(acms::UNITOPEN);
        }
        self.release()?;
        Ok(scope.held.is_none())
    }
}

fn fails(sequence: &Sequence) -> bool {
    matches!(sequence, Sequence::CancelTask(_) | Sequence::Raise(_))
}

fn ends_task(sequence: &Sequence) -> bool {
    matches!(
        sequence,
        Sequence::ExitTask(_) | Sequence::GotoTask { .. } | Sequence::RepeatTask { .. }
    )
}
