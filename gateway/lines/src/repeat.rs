//! For lines that run one session after another, for ever.

use std::fmt::Display;
use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::pin;
use std::task::Poll;
use std::time::Duration;

use tokio::time::{Instant, sleep};

const SHORTEST_PAUSE: Duration = Duration::from_millis(100);
/// A session that lasts this long was no failure.
const SOUND_SESSION: Duration = Duration::from_secs(2);

/// Sessions run in the task that serves the line, which must outlive them.
pub(crate) async fn contain_panic(session: impl Future<Output = ()>) {
    let mut session = pin!(session);
    poll_fn(|cx| {
        catch_unwind(AssertUnwindSafe(|| session.as_mut().poll(cx))).unwrap_or_else(|_| {
            tracing::error!("a session panicked; its line goes on");
            Poll::Ready(())
        })
    })
    .await;
}

/// A pause that doubles while things keep failing.
pub(crate) struct BackOff {
    pause: Duration,
    longest: Duration,
}

impl Default for BackOff {
    fn default() -> BackOff {
        BackOff::up_to(Duration::from_secs(2))
    }
}

impl BackOff {
    pub(crate) fn up_to(longest: Duration) -> BackOff {
        BackOff { pause: SHORTEST_PAUSE, longest }
    }

    pub(crate) async fn wait(&mut self) {
        sleep(self.pause).await;
        self.pause = self.longest.min(self.pause * 2);
    }

    pub(crate) async fn wait_after(&mut self, started: Instant) {
        if started.elapsed() > SOUND_SESSION {
            self.pause = SHORTEST_PAUSE;
        }
        self.wait().await;
    }

    /// Tries until it works. Each new trouble is logged once, as `failure` and its cause.
    pub(crate) async fn persist<T, E: Display, F: Future<Output = Result<T, E>>>(
        mut self,
        port: &str,
        failure: &str,
        attempt: impl Fn() -> F,
    ) -> T {
        let mut reported = None;
        loop {
            match attempt().await.map_err(|error| error.to_string()) {
                Ok(opened) => {
                    if reported.is_some() {
                        tracing::info!(?port, "the port is open");
                    }
                    return opened;
                }
                Err(error) if reported.as_ref() == Some(&error) => {}
                Err(error) => {
                    tracing::warn!(?port, %error, "{failure}");
                    reported = Some(error);
                }
            }
            self.wait().await;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;

    #[tokio::test(start_paused = true)]
    async fn the_pause_between_tries_doubles_up_to_its_limit() {
        let (start, tries) = (Instant::now(), RefCell::new(Vec::new()));
        let attempt = || async {
            tries.borrow_mut().push(start.elapsed().as_millis());
            if tries.borrow().len() < 6 { Err("no") } else { Ok(()) }
        };
        BackOff::up_to(Duration::from_millis(500)).persist("port", "cannot", attempt).await;
        assert_eq!(tries.into_inner(), [0, 100, 300, 700, 1200, 1700]);
    }
}
