//! Serial lines: a port with a terminal on it, or a pseudo-terminal that stands in for one.

pub(crate) mod host;
mod line;
mod marks;
mod modem;
mod port;
mod pty;
mod settings;

use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::pin::pin;
use std::task::Poll;
use std::time::Duration;

use tokio::time::{Instant, sleep};

pub use pty::{Pty, PtyError};
pub use settings::{Flow, Format, SettingError, Settings};

use self::line::SerialLine;
use self::port::Port;
use crate::{Arrival, Declared, Identity, Line, LineKind};

/// Runs one session after another on the port, for ever. A port that is absent or unplugged is
/// waited for.
pub async fn serve<F: Future<Output = ()> + Send>(
    path: PathBuf,
    settings: Settings,
    session: impl Fn(Arrival) -> F + Send,
) {
    let mut back_off = BackOff::default();
    // A sound port stays open between sessions. Closed, a pty would hang up on its other end.
    let mut kept = None;
    loop {
        let port = match kept.take() {
            Some(port) => port,
            None => open_patiently(&path, &settings).await,
        };
        let started = Instant::now();
        let (line, returned) = SerialLine::new(port);
        let running = session(arrival(Box::new(line), &path, Some(settings.baud)));
        contain_panic(running).await;
        match returned.await {
            Ok(port) => {
                port.hang_up().await;
                kept = Some(port);
            }
            Err(_) => tracing::info!(port = ?path, "the serial port hung up"),
        }
        back_off.wait_after(started).await;
    }
}

async fn open_patiently(path: &Path, settings: &Settings) -> Port {
    let mut back_off = BackOff::default();
    let mut reported = None;
    loop {
        match Port::open(path, settings).await {
            Ok(port) => {
                if reported.is_some() {
                    tracing::info!(port = ?path, "the serial port is open");
                }
                return port;
            }
            Err(error) => {
                let error = error.to_string();
                if reported.as_ref() != Some(&error) {
                    tracing::warn!(port = ?path, %error, "cannot open the serial port; waiting for it");
                    reported = Some(error);
                }
            }
        }
        back_off.wait().await;
    }
}

fn arrival(line: Box<dyn Line>, path: &Path, baud: Option<u32>) -> Arrival {
    Arrival {
        line,
        kind: LineKind::Serial,
        peer: path.display().to_string(),
        declared: Declared { baud, ..Declared::default() },
        identity: Identity::Unknown,
    }
}

/// Sessions run in the task that serves the port, which must outlive them.
async fn contain_panic(session: impl Future<Output = ()>) {
    let mut session = pin!(session);
    poll_fn(|cx| {
        catch_unwind(AssertUnwindSafe(|| session.as_mut().poll(cx))).unwrap_or_else(|_| {
            tracing::error!("a session on a serial line panicked");
            Poll::Ready(())
        })
    })
    .await;
}

/// A pause that doubles while things keep failing.
struct BackOff(Duration);

impl Default for BackOff {
    fn default() -> BackOff {
        BackOff(Duration::from_millis(100))
    }
}

impl BackOff {
    const LONGEST: Duration = Duration::from_secs(2);

    async fn wait(&mut self) {
        sleep(self.0).await;
        self.0 = Self::LONGEST.min(self.0 * 2);
    }

    /// A session that lasted was no failure.
    async fn wait_after(&mut self, started: Instant) {
        if started.elapsed() > Self::LONGEST {
            *self = BackOff::default();
        }
        self.wait().await;
    }
}
