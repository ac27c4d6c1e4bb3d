//! The signals that a gateway, or a command on a terminal, listens for.

use std::io::{IsTerminal, stderr};

use tokio::signal::unix::{Signal, SignalKind, signal};

use crate::error::Error;

/// A write past `ulimit -f` then fails as on a full disk, where it would have ended the process.
pub fn survive_file_size_limit() {
    let _ = signal(SignalKind::from_raw(rustix::process::Signal::XFSZ.as_raw()));
}

/// Listens from now on, and is ready at the first SIGINT or SIGTERM.
pub fn told_to_stop() -> Result<impl Future<Output = ()>, Error> {
    let listen = |kind| signal(kind).map_err(Error::io("listen for signals"));
    let (mut interrupt, mut terminate) =
        (listen(SignalKind::interrupt())?, listen(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

pub fn hang_ups() -> Result<Signal, Error> {
    signal(SignalKind::hangup()).map_err(Error::io("listen for signals"))
}

/// Ready at a SIGHUP that means what it used to: the terminal that has the log has been closed.
pub fn terminal_closed() -> Result<impl Future<Output = ()>, Error> {
    let (mut signals, had_terminal) = (hang_ups()?, stderr().is_terminal());
    Ok(async move {
        loop {
            signals.recv().await;
            if had_terminal && !stderr().is_terminal() {
                return;
            }
        }
    })
}
