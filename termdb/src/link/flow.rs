//! XON and XOFF from the terminal.

use std::time::{Duration, Instant};

/// XONs this close together are one event.
const BURST: Duration = Duration::from_secs(1);
/// Unprompted XONs are believed this many times, until there have been none for `QUIET`.
const BELIEVED: u8 = 3;
const QUIET: Duration = Duration::from_secs(300);

#[derive(Debug, Default)]
pub(super) struct Flow {
    held: bool,
    last_xon: Option<Instant>,
    last_unprompted: Option<Instant>,
    unprompted: u8,
}

impl Flow {
    pub fn is_held(&self) -> bool {
        self.held
    }

    pub fn xoff(&mut self) {
        self.held = true;
    }

    /// Gives true if the terminal seems to have just been switched on or reset.
    pub fn xon(&mut self, now: Instant) -> bool {
        let since = |then: Option<Instant>| then.map_or(Duration::MAX, |then| now - then);
        let is_repeat = since(self.last_xon.replace(now)) < BURST;
        if std::mem::take(&mut self.held) || is_repeat {
            return false;
        }
        if since(self.last_unprompted.replace(now)) >= QUIET {
            self.unprompted = 0;
        }
        self.unprompted = self.unprompted.saturating_add(1);
        self.unprompted <= BELIEVED
    }
}
