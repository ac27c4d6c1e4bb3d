//! Watches a port's carrier signal, which can only be polled.

use std::io;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use tokio::time::{Interval, MissedTickBehavior, interval};

use super::device::Device;

const LOOK_INTERVAL: Duration = Duration::from_millis(100);
/// Looks in a row that must agree, so that a glitch neither starts a session nor ends one.
const STEADY_LOOKS: u8 = 3;

pub(super) struct Carrier {
    looks: Interval,
    agreeing: u8,
}

impl Carrier {
    pub(super) fn watch() -> Carrier {
        let mut looks = interval(LOOK_INTERVAL);
        looks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        Carrier { looks, agreeing: 0 }
    }

    /// Ready once carrier is steadily `present`, or steadily not.
    pub(super) fn poll_until(
        &mut self,
        cx: &mut Context<'_>,
        port: &impl Device,
        present: bool,
    ) -> Poll<io::Result<()>> {
        while self.agreeing < STEADY_LOOKS {
            ready!(self.looks.poll_tick(cx));
            self.agreeing = if port.carrier()? == present { self.agreeing + 1 } else { 0 };
        }
        Poll::Ready(Ok(()))
    }
}
