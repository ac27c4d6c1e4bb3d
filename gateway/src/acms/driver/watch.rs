//! Waits for a task's work, and for whatever comes first.

use std::future::pending;
use std::pin::pin;
use std::sync::Arc;

use goldkey_engine::acms::run::Interrupt;
use tokio::time::{Instant, sleep_until};

use crate::acms::application::Running;
use crate::session::{Console, End, Outcome};

/// Whatever may interrupt a task.
pub struct Watch<'a> {
    pub running: &'a Arc<Running>,
    /// When the transaction of each of these scopes times out.
    pub deadlines: Vec<(usize, Instant)>,
    /// Those that have come, and that the task has yet to be told of.
    pub waiting: Vec<Interrupt>,
    /// Why the console is no longer served.
    pub gone: Option<End>,
}

impl Watch<'_> {
    /// Awaits `work`, and serves the `console` meanwhile. `None` means that it was dropped for an
    /// interrupt that it `yields_to`.
    pub async fn attend<T>(
        &mut self,
        mut console: Option<&mut Console>,
        work: impl Future<Output = T>,
        yields_to: impl Fn(Interrupt) -> bool,
    ) -> Option<T> {
        let mut work = pin!(work);
        while !self.waiting.iter().any(|interrupt| yields_to(*interrupt)) {
            let soonest = self.deadlines.iter().copied().min_by_key(|(_, when)| *when);
            let expiry = async {
                let Some((scope, when)) = soonest else { return pending().await };
                Box::pin(sleep_until(when)).await;
                scope
            };
            let served = console.as_deref_mut().filter(|_| self.gone.is_none());
            tokio::select! {
                biased;
                done = &mut work => return Some(done),
                interrupt = self.running.interrupted() => self.add(interrupt),
                scope = expiry => {
                    self.deadlines.retain(|(owner, _)| *owner != scope);
                    self.add(Interrupt::Timeout { scope });
                }
                (end, console) = serve(served) => self.take_end(console, end),
            }
        }
        None
    }

    pub fn take_end(&mut self, console: &mut Console, end: End) {
        self.add(match end {
            End::Left => {
                console.channel().purge_type_ahead();
                console.discard_lines();
                return self.add(Interrupt::User);
            }
            End::Stopped => Interrupt::Shutdown,
            _ => Interrupt::HangUp,
        });
        self.gone = Some(end);
    }

    fn add(&mut self, interrupt: Interrupt) {
        if !self.waiting.contains(&interrupt) {
            self.waiting.push(interrupt);
        }
    }
}

/// Until the user interrupts, or the session ends.
async fn serve(console: Option<&mut Console>) -> (End, &mut Console) {
    let Some(console) = console else { return pending().await };
    loop {
        match console.next().await {
            Ok(Outcome::Interrupted) => return (End::Left, console),
            Ok(_) => {}
            Err(end) => return (end, console),
        }
    }
}
