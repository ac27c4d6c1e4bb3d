//! How many may be connected, and how long they have to sign in.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::Instant;

use crate::Arrival;

/// Spawns the session, which calls [`Ticket::signed_in`]. It must not block.
pub type Welcome = Arc<dyn Fn(Arrival, Ticket) + Send + Sync>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub sign_in_time: Duration,
    pub sessions: usize,
    /// Connections that have not yet signed in.
    pub unsigned: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { sign_in_time: Duration::from_secs(60), sessions: 16_384, unsigned: 512 }
    }
}

/// Why there is no room, in words fit for a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    #[error("Too many connections are waiting to sign in. Try again in a minute.")]
    TooManySigningIn,
    #[error("Too many sessions are open. Try again later.")]
    TooManySessions,
}

/// The limits, shared by all listeners.
#[derive(Clone, Debug)]
pub struct Admission {
    sign_in_time: Duration,
    sessions: Arc<Semaphore>,
    unsigned: Arc<Semaphore>,
}

impl Admission {
    pub fn new(limits: Limits) -> Admission {
        // A setting may be any number, but the clock and the semaphores have a largest.
        const YEAR: Duration = Duration::from_secs(365 * 24 * 60 * 60);
        let places = |count: usize| Arc::new(Semaphore::new(count.min(Semaphore::MAX_PERMITS)));
        Admission {
            sign_in_time: limits.sign_in_time.min(YEAR),
            sessions: places(limits.sessions),
            unsigned: places(limits.unsigned),
        }
    }

    /// Gives a place among those signing in. Nobody is asked for a password only to be turned away,
    /// so a gateway with no room for another session refuses here.
    pub fn admit(&self) -> Result<Ticket, Refusal> {
        if self.sessions.available_permits() == 0 {
            return Err(Refusal::TooManySessions);
        }
        let place =
            self.unsigned.clone().try_acquire_owned().map_err(|_| Refusal::TooManySigningIn)?;
        Ok(Ticket {
            place,
            sessions: self.sessions.clone(),
            deadline: Instant::now() + self.sign_in_time,
        })
    }
}

/// One connection's place, freed on drop.
#[derive(Debug)]
pub struct Ticket {
    place: OwnedSemaphorePermit,
    sessions: Arc<Semaphore>,
    deadline: Instant,
}

impl Ticket {
    pub fn sign_in_deadline(&self) -> Instant {
        self.deadline
    }

    /// Moves from the not-yet-signed-in count to the session count. A second call does nothing.
    pub fn signed_in(&mut self) -> Result<(), Refusal> {
        if !Arc::ptr_eq(self.place.semaphore(), &self.sessions) {
            self.place =
                self.sessions.clone().try_acquire_owned().map_err(|_| Refusal::TooManySessions)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signing_in_frees_a_place_for_the_next_connection() {
        let admission = Admission::new(Limits { unsigned: 1, ..Limits::default() });
        let mut first = admission.admit().unwrap();
        assert_eq!(admission.admit().unwrap_err(), Refusal::TooManySigningIn);
        first.signed_in().unwrap();
        assert!(admission.admit().is_ok());
    }

    #[test]
    fn a_session_holds_one_place_until_its_ticket_is_dropped() {
        let admission = Admission::new(Limits { sessions: 1, ..Limits::default() });
        let (mut first, mut second) = (admission.admit().unwrap(), admission.admit().unwrap());
        assert_eq!((first.signed_in(), first.signed_in()), (Ok(()), Ok(())));
        assert_eq!(second.signed_in(), Err(Refusal::TooManySessions));
        assert_eq!(admission.admit().unwrap_err(), Refusal::TooManySessions);
        drop(first);
        assert_eq!(second.signed_in(), Ok(()));
    }

    #[test]
    fn the_largest_limits_mean_no_limit() {
        let limits =
            Limits { sign_in_time: Duration::MAX, sessions: usize::MAX, unsigned: usize::MAX };
        assert_eq!(Admission::new(limits).admit().unwrap().signed_in(), Ok(()));
    }
}
