//! A console whose gateway is about to stop. It goes as soon as that would lose nothing.

use std::task::Context;
use std::time::Duration;

use goldkey_engine::message::system::session;
use tokio::time::sleep;

use super::Console;
use crate::session::End;

/// So that the warning is seen, and the word that is being typed is finished.
const SHORTEST_WARNING: Duration = Duration::from_secs(1);

impl Console {
    pub(super) fn begin_draining(&mut self, time: Duration) {
        match self.can_be_carried_over() && self.has_had_keys() {
            true => self.announce(session::SAVING, true),
            false => self.announce(session::STOPPING.with(time.as_secs() as u32), true),
        }
        self.draining = Some(Box::pin(sleep(SHORTEST_WARNING)));
    }

    /// To be called when all keys have been obeyed.
    pub(super) fn poll_draining(&mut self, cx: &mut Context<'_>) -> Result<(), End> {
        if !self.draining.as_mut().is_some_and(|timer| timer.as_mut().poll(cx).is_ready()) {
            return Ok(());
        }
        if !self.has_had_keys()
            || self.can_be_carried_over()
            || (self.is_parked() && self.awaits_key())
        {
            return Err(self.stopped());
        }
        Ok(())
    }

    pub(super) fn stopped(&mut self) -> End {
        self.save_now();
        self.end_checkpoint();
        End::Stopped
    }
}
