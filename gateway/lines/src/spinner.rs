//! Polls for a moment before a thread sleeps, for as long as that pays.
//!
//! Waking a thread on an idle core can take longer than a peer on the same machine takes to answer.

use std::thread;
use std::time::{Duration, Instant};

const LONGEST_SPIN: Duration = Duration::from_micros(250);
/// A spin that took this long gave its core to other work, which costs far more than a miss.
const CORE_LOST: Duration = Duration::from_millis(1);
/// With a slow peer or a busy machine, only one wait in so many begins with a spin.
const MOST_RESTS: u32 = 255;

/// For one place where a thread waits again and again. Never use it on a runtime's thread.
#[derive(Debug, Default)]
pub struct Spinner {
    /// The waits to sit out after a miss. Each miss doubles it, and each hit lessens it.
    penalty: u32,
    rests_left: u32,
}

impl Spinner {
    /// Whether `is_ready` held in time. If not, which may be without a try, the caller is to sleep.
    pub fn spin(&mut self, mut is_ready: impl FnMut() -> bool) -> bool {
        if self.rests_left > 0 {
            self.rests_left -= 1;
            return false;
        }
        let start = Instant::now();
        while start.elapsed() < LONGEST_SPIN {
            if is_ready() {
                self.penalty -= self.penalty.div_ceil(8);
                return true;
            }
            // The peer may be waiting for this very core.
            thread::yield_now();
        }
        self.rests_left = if start.elapsed() > CORE_LOST { MOST_RESTS } else { self.penalty };
        self.penalty = MOST_RESTS.min(2 * self.penalty + 1);
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_peer_that_is_always_slow_is_seldom_polled_and_never_given_up() {
        let mut spinner = Spinner::default();
        let mut is_polled = || {
            let mut is_polled = false;
            assert!(!spinner.spin(|| {
                is_polled = true;
                false
            }));
            is_polled
        };
        let mut spins = || (0..2560).filter(|_| is_polled()).count();
        assert!(spins() <= 20);
        assert!((1..=10).contains(&spins()));
    }
}
