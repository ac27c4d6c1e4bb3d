//! Ending a session on a port: its output queue and its DTR signal, which a pty does not have.

use std::time::Duration;

use serialport::{ClearBuffer, SerialPort, TTYPort};
use tokio::time::{sleep, timeout};

/// Long enough for a modem or a terminal server to notice.
const DTR_LOW_TIME: Duration = Duration::from_millis(500);
const DRAIN_POLL: Duration = Duration::from_millis(20);

pub(super) trait Modem {
    /// Bytes that the kernel has yet to send. This never blocks; the others may.
    fn queued(&self) -> u32;
    fn discard(&self, which: ClearBuffer);
    /// Whether the port has the signal.
    fn set_dtr(&mut self, on: bool) -> bool;
}

impl Modem for TTYPort {
    fn queued(&self) -> u32 {
        self.bytes_to_write().unwrap_or(0)
    }

    fn discard(&self, which: ClearBuffer) {
        let _ = self.clear(which);
    }

    fn set_dtr(&mut self, on: bool) -> bool {
        self.write_data_terminal_ready(on).is_ok()
    }
}

/// Polls, because `tcdrain` waits for as long as flow control holds the line.
pub(super) async fn drain(queued: impl Fn() -> u32, limit: Duration) {
    let empty = async move {
        while queued() > 0 {
            sleep(DRAIN_POLL).await;
        }
    };
    let _ = timeout(limit, empty).await;
}

/// Without this, `close` waits up to 30 seconds for the output. A pty reports none queued, and so
/// keeps what its other end has yet to read.
pub(super) fn discard_stuck_output(modem: &impl Modem) {
    if modem.queued() > 0 {
        modem.discard(ClearBuffer::Output);
    }
}

/// Drops DTR for a moment, where there is one. Blocks.
pub(super) fn hang_up(modem: &mut impl Modem, last_characters: Duration) {
    discard_stuck_output(modem);
    if !modem.set_dtr(true) {
        return;
    }
    // The kernel's queue is empty before the UART's is.
    std::thread::sleep(last_characters);
    modem.set_dtr(false);
    std::thread::sleep(DTR_LOW_TIME);
    // A modem's NO CARRIER is not the next user's name.
    modem.discard(ClearBuffer::Input);
    modem.set_dtr(true);
}

#[cfg(test)]
mod tests {
    use std::cell::{Cell, RefCell};

    use super::*;

    #[derive(Default)]
    struct Simulated {
        queued: u32,
        has_dtr: bool,
        events: RefCell<Vec<String>>,
    }

    impl Modem for Simulated {
        fn queued(&self) -> u32 {
            self.queued
        }

        fn discard(&self, which: ClearBuffer) {
            self.events.borrow_mut().push(format!("discard {which:?}"));
        }

        fn set_dtr(&mut self, on: bool) -> bool {
            if self.has_dtr {
                self.events.borrow_mut().push(format!("DTR {on}"));
            }
            self.has_dtr
        }
    }

    #[tokio::test]
    async fn a_port_held_by_flow_control_is_given_up_on_and_hung_up() {
        let mut modem = Simulated { queued: 100, has_dtr: true, ..Simulated::default() };
        drain(|| modem.queued(), Duration::from_millis(50)).await;
        hang_up(&mut modem, Duration::ZERO);
        assert_eq!(
            modem.events.into_inner(),
            ["discard Output", "DTR true", "DTR false", "discard Input", "DTR true"]
        );
    }

    #[tokio::test]
    async fn a_slow_port_is_waited_for() {
        let queued = Cell::new(3u32);
        drain(|| queued.replace(queued.get().saturating_sub(1)), Duration::from_secs(60)).await;
        assert_eq!(queued.get(), 0);
    }

    #[test]
    fn a_port_without_dtr_loses_nothing() {
        let mut modem = Simulated::default();
        hang_up(&mut modem, Duration::ZERO);
        assert!(modem.events.into_inner().is_empty());
    }
}
