//! The far end, live or recorded, and the one way to wait on it.

use std::sync::{MutexGuard, mpsc};
use std::time::{Duration, Instant};

use goldkey_lines::dial::{self, HostLine, Offer};
use goldkey_termdb::asciicast::Event;

use super::minder::{Minder, State};
use super::recording::Replay;
use super::terminal::{End, Terminal};
use super::wire::Wire;
use super::{Error, ErrorKind, Options, ssh, target};

/// Why a wait stopped short.
pub(super) enum Stop {
    Timeout,
    Ended(End),
    Failed(Error),
}

pub(super) struct Host {
    minder: Minder,
    replay: Option<Replay>,
}

impl Host {
    pub fn live(
        terminal: Terminal,
        target: target::Host,
        offer: Offer,
        options: Options,
        timeout: Duration,
    ) -> Result<Host, Error> {
        let (mut minder, (tell, told)) = (Minder::new(terminal), mpsc::channel());
        let work = move |state: &mut State| {
            let wire = open(connect(&target, &offer, &options, timeout));
            let _ = tell.send(wire.map(|wire| state.wire = Some(wire)));
        };
        minder.start(work).map_err(cannot_start)?;
        told.recv().map_err(|_| Error::new(ErrorKind::Connect, "the line's thread failed"))??;
        Ok(Host { minder, replay: None })
    }

    pub fn replay(terminal: Terminal, replay: Replay) -> Host {
        Host { minder: Minder::new(terminal), replay: Some(replay) }
    }

    pub fn is_replay(&self) -> bool {
        self.replay.is_some()
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.minder.state()
    }

    /// Lets out what the line holds, and takes what has come, without waiting.
    pub fn catch_up(&self) {
        if let State { terminal, wire: Some(wire) } = &mut *self.state() {
            wire.catch_up(terminal);
        }
    }

    /// Tries `look` now and after each change. A recording plays only so far as it must.
    pub fn wait<T>(
        &mut self,
        deadline: Instant,
        mut look: impl FnMut(&mut Terminal) -> Option<T>,
    ) -> Result<T, Stop> {
        let State { terminal, wire } = &mut *self.minder.state();
        let mut is_late = false;
        loop {
            if let Some(found) = look(terminal) {
                return Ok(found);
            }
            if let Some(end) = &terminal.end {
                return Err(Stop::Ended(end.clone()));
            }
            if let Some(replay) = &mut self.replay {
                match replay.next().map_err(Stop::Failed)? {
                    Some(Event::Output(text)) => terminal.receive(text.as_bytes()),
                    Some(Event::Resize(size)) => terminal.resize(size),
                    Some(Event::Exit(status)) => terminal.end = Some(End::Exited(status)),
                    None => terminal.end = Some(End::Replayed),
                }
                continue;
            }
            wire.as_mut().filter(|_| !is_late).ok_or(Stop::Timeout)?.advance(terminal, deadline);
            is_late = Instant::now() >= deadline;
        }
    }

    /// Hangs up, and says whether the recording is whole.
    pub fn close(&mut self) -> Result<(), Error> {
        self.catch_up();
        self.minder.hang_up();
        self.state().terminal.finish_recording()
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        let _ = self.close();
    }
}

fn cannot_start(cause: std::io::Error) -> Error {
    Error::new(ErrorKind::Connect, format!("cannot start: {cause}"))
}

fn open(connecting: impl Future<Output = Result<Box<dyn HostLine>, Error>>) -> Result<Wire, Error> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime = runtime.map_err(cannot_start)?;
    match runtime.block_on(connecting) {
        Ok(line) => Ok(Wire::new(line, runtime)),
        Err(error) => {
            // A name server that does not answer must not keep the caller.
            runtime.shutdown_background();
            Err(error)
        }
    }
}

async fn connect(
    target: &target::Host,
    offer: &Offer,
    options: &Options,
    timeout: Duration,
) -> Result<Box<dyn HostLine>, Error> {
    let connecting = async {
        match target {
            target::Host::Ssh { user, host, port } => {
                ssh::connect(user.as_deref(), host, *port, offer, options).await
            }
            target::Host::Dial(target) => (dial::connect(target, offer).await)
                .map_err(|error| Error::new(ErrorKind::Connect, error)),
        }
    };
    tokio::time::timeout(timeout, connecting).await.unwrap_or_else(|_| {
        Err(Error::new(ErrorKind::Connect, format!("there was no connection within {timeout:?}")))
    })
}
