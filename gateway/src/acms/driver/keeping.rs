//! What a task stores before each effect, so that a restart carries it on or says why it cannot.

use goldkey_engine::acms::model::{StepTerminal, Work};
use goldkey_engine::acms::run::{Effect, Interrupt, Outcome};
use goldkey_engine::acms::saved::{Checkpoint, Doing, Loss};
use goldkey_engine::message::Message;
use goldkey_engine::message::system::{acms, server, session};
use tokio::time::timeout;

use super::Driver;
use crate::session::{End, Fence};

impl Driver<'_> {
    /// Says whether the task could be carried on from this effect.
    pub(super) async fn save_before(&mut self, effect: &Effect<'_>) -> Result<bool, End> {
        let (application, running) = (&*self.clerk.application.definition, self.watch.running);
        let is_exchange = matches!(effect, Effect::Request { .. } | Effect::Read { .. });
        let is_lent =
            matches!(effect, Effect::Process { terminal, .. } if *terminal != StepTerminal::None);
        let needs_user = is_exchange || is_lent || matches!(effect, Effect::Write { .. });
        let is_holding = needs_user && self.instance.is_holding(application);
        if is_holding {
            let running = running.clone();
            self.console
                .while_holding(Some(Box::new(move || running.interrupt(Interrupt::HangUp))));
        }
        if !self.console.is_kept() {
            return Ok(false);
        }

        let (selected, instance) = (running.selected, &self.instance);
        let name = &application.task(selected).name;
        let checkpoint = |doing| Checkpoint::new(self.place, self.clerk.own_masters, doing);
        let loss = match effect {
            _ if is_exchange => {
                let doing = match is_holding {
                    true => Doing::Lost(Loss::Holding, name),
                    false => Doing::Task { application, selected, instance },
                };
                self.console.checkpoint(name, checkpoint(doing));
                return Ok(!is_holding);
            }
            Effect::Process { .. } if instance.is_closing() => Loss::Cancelled,
            // Until its commit, a crash undoes it, and the user is back at the last form.
            Effect::Process { work: Work::Call { .. }, participates, .. }
                if instance.is_provisional(*participates) =>
            {
                return Ok(false);
            }
            Effect::Process { work: Work::Call { .. }, .. } => Loss::InDoubt,
            Effect::Process { .. } if is_lent => Loss::Outside,
            Effect::Process { .. } | Effect::CommitTransaction | Effect::CommitUnit { .. } => {
                Loss::InDoubt
            }
            _ => return Ok(false),
        };
        let note = || checkpoint(Doing::Lost(loss, name));
        self.console.write_ahead((name, loss), note).await.map(|()| false)
    }

    /// Waits until the effect could be written ahead. Gives why it has failed, or else it is tried
    /// again, unless an interrupt takes its place.
    pub(super) async fn wait_at(&mut self, fence: Fence, effect: &Effect<'_>) -> Option<Message> {
        let undo = match effect {
            Effect::CommitTransaction => Some(Effect::AbortTransaction),
            Effect::CommitUnit { .. } => Some(Effect::RollbackUnit),
            _ => None,
        };
        // Others may be waiting for what it holds, and nothing else ends a CANCEL ACTION.
        let definition = &*self.clerk.application.definition;
        let is_urgent =
            undo.is_some() || self.instance.is_closing() || self.instance.is_holding(definition);
        let patience = if is_urgent { fence.holding } else { std::time::Duration::MAX };
        if self.watch.gone.is_none() {
            self.console.announce(session::STEPWAITS, true);
            self.console.refuses_interrupts = !self.instance.heeds(definition, Interrupt::User);
            let lifted = timeout(patience, fence.lifted());
            match self.watch.attend(Some(self.console), lifted, |_| true).await {
                Some(Ok(())) => return None,
                None if undo.is_none() => return None,
                _ => {}
            }
        }
        let Some(undo) = undo else { return Some(session::NODATABASE.into()) };
        let _ = self.order(undo).await;
        Some(Message::from(server::ABORTED).then(session::NODATABASE))
    }

    /// Ends the task here without its CANCEL ACTION, because it goes on in another gateway.
    pub(super) fn set_aside(&mut self, end: End) -> Outcome {
        self.watch.gone = Some(end);
        let (task, status) = (self.watch.running.selected, acms::OPR_CANCELED.condition());
        Outcome { task, status, text: String::new(), arguments: Vec::new(), repetition: None }
    }
}
