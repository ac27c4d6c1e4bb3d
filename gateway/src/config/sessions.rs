//! `[sessions]`: what becomes of a session when its line drops, or the gateway stops.

use std::time::Duration;

use serde::Deserialize;

#[derive(Clone, Copy, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct SessionSettings {
    wait_seconds: u32,
    holding_seconds: u32,
    drain_seconds: u32,
    pub waiting: usize,
    pub waiting_per_user: usize,
    pub save: bool,
}

impl Default for SessionSettings {
    fn default() -> SessionSettings {
        SessionSettings {
            wait_seconds: 15 * 60,
            holding_seconds: 60,
            drain_seconds: 5,
            waiting: 16_384,
            waiting_per_user: 8,
            save: true,
        }
    }
}

impl SessionSettings {
    pub fn wait(&self) -> Duration {
        Duration::from_secs(self.wait_seconds.into())
    }

    pub fn holding(&self) -> Duration {
        Duration::from_secs(self.holding_seconds.into())
    }

    pub fn drain(&self) -> Duration {
        Duration::from_secs(self.drain_seconds.into())
    }
}
