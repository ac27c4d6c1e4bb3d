//! Serial lines: a port with a terminal on it, or a pseudo-terminal that stands in for one.

mod carrier;
mod device;
pub(crate) mod host;
mod line;
mod marks;
mod modem;
mod port;
mod pty;
mod settings;
#[cfg(test)]
mod simulation;

use std::future::poll_fn;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tokio::time::{Instant, sleep};

pub use pty::{Pty, PtyError};
pub use settings::{Answering, Flow, Format, SettingError, Settings};

use self::carrier::Carrier;
use self::device::Device;
use self::line::{Ending, SerialLine};
use self::port::Port;
use crate::repeat::{BackOff, contain_panic};
use crate::{Arrival, Declared, Identity, Line, LineKind};

/// One key at the wrong speed makes several errors, and must change the speed only once.
const SETTLING_TIME: Duration = Duration::from_millis(300);

/// Runs one session after another on the port, for ever. A port that is absent or unplugged is
/// waited for. A change of speed ends the session, and the next declares the new speed.
pub async fn serve<F: Future<Output = ()> + Send>(
    path: PathBuf,
    settings: Settings,
    answering: Answering,
    mut session: impl Fn(Arrival) -> F + Send,
) {
    let (name, mut back_off) = (path.display().to_string(), BackOff::default());
    loop {
        let failure = "cannot open the serial port; waiting for it";
        let opening = || open(&path, &settings, &answering);
        let port = BackOff::default().persist(&name, failure, opening).await;
        let started = Instant::now();
        answer(port, &path, &answering, &mut session).await;
        tracing::info!(port = ?path, "the serial port hung up");
        back_off.wait_after(started).await;
    }
}

async fn open(path: &Path, settings: &Settings, answering: &Answering) -> io::Result<Port> {
    let port = Port::open(path, settings).await?;
    if answering.carrier && port.carrier().is_err() {
        return Err(io::Error::other("it has no carrier signal to watch"));
    }
    Ok(port)
}

/// Runs sessions until the port fails. It stays open between them: closed, a pty would hang up on
/// its other end.
async fn answer<F: Future<Output = ()>>(
    mut port: impl Device,
    path: &Path,
    answering: &Answering,
    mut session: impl FnMut(Arrival) -> F,
) {
    let speeds = [&answering.other_speeds[..], &[port.baud()]].concat();
    let mut back_off = BackOff::default();
    for &next_speed in speeds.iter().cycle() {
        loop {
            if answering.carrier {
                let mut carrier = Carrier::watch();
                if poll_fn(|cx| carrier.poll_until(cx, &port, true)).await.is_err() {
                    return;
                }
                // A modem's RING and CONNECT are not the caller's name.
                port.discard_input();
            }
            let (started, baud) = (Instant::now(), port.baud());
            let (line, returned) = SerialLine::new(port, answering);
            contain_panic(session(arrival(Box::new(line), path, Some(baud)))).await;
            let Ok((sound, ending)) = returned.await else { return };
            port = sound;
            match ending {
                // DTR stays up, or a modem would drop the call.
                Ending::WrongSpeed => break,
                Ending::Over => port.hang_up().await,
            }
            back_off.wait_after(started).await;
        }
        tracing::info!(port = ?path, baud = next_speed, "trying the next speed");
        if let Err(error) = port.set_baud(next_speed).await {
            tracing::warn!(port = ?path, baud = next_speed, %error, "cannot set the speed");
        }
        sleep(SETTLING_TIME).await;
        port.discard_input();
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
