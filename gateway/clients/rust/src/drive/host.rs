//! The far end, live or recorded, and the one way to wait on it.

use std::sync::{Arc, MutexGuard, PoisonError, mpsc};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use goldkey_lines::dial::{self, HostLine, Offer};
use goldkey_termdb::asciicast::Event;

use super::pump::{self, Shared, State};
use super::recording::Replay;
use super::terminal::{End, Terminal};
use super::{Error, ErrorKind, Options, ssh, target};

/// Why a wait stopped short.
pub(super) enum Stop {
    Timeout,
    Ended(End),
    Failed(Error),
}

pub(super) struct Host {
    shared: Arc<Shared>,
    pump: Option<JoinHandle<()>>,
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
        let failed = |cause| Error::new(ErrorKind::Connect, format!("cannot start: {cause}"));
        let shared = Arc::new(Shared::new(terminal));
        let (theirs, (tell, told)) = (Arc::clone(&shared), mpsc::channel());
        let work = move || {
            let runtime = match tokio::runtime::Builder::new_current_thread().enable_all().build() {
                Ok(runtime) => runtime,
                Err(cause) => return drop(tell.send(Err(failed(cause)))),
            };
            runtime.block_on(async {
                match connect(&target, &offer, &options, timeout).await {
                    Err(error) => drop(tell.send(Err(error))),
                    Ok(line) => {
                        let _ = tell.send(Ok(()));
                        pump::run(line, &theirs).await;
                    }
                }
            });
            // A name server that does not answer must not keep the caller.
            runtime.shutdown_background();
        };
        let pump =
            thread::Builder::new().name("goldkey line".into()).spawn(work).map_err(failed)?;
        told.recv().map_err(|_| Error::new(ErrorKind::Connect, "the line's thread failed"))??;
        Ok(Host { shared, pump: Some(pump), replay: None })
    }

    pub fn replay(terminal: Terminal, replay: Replay) -> Host {
        Host { shared: Arc::new(Shared::new(terminal)), pump: None, replay: Some(replay) }
    }

    pub fn is_replay(&self) -> bool {
        self.replay.is_some()
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.shared.lock()
    }

    /// Changes the state, and has the line act on that.
    pub fn change<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let mut state = self.state();
        let result = change(&mut state);
        state.waker.iter().for_each(|waker| waker.wake_by_ref());
        result
    }

    /// Tries `look` now and after each change. A recording plays only so far as it must.
    pub fn wait<T>(
        &mut self,
        deadline: Instant,
        mut look: impl FnMut(&mut State) -> Option<T>,
    ) -> Result<T, Stop> {
        let mut state = self.shared.lock();
        loop {
            if let Some(found) = look(&mut state) {
                return Ok(found);
            }
            let terminal = &mut state.terminal;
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
            let left = deadline.checked_duration_since(Instant::now()).ok_or(Stop::Timeout)?;
            let waited = self.shared.changed.wait_timeout(state, left);
            state = waited.unwrap_or_else(PoisonError::into_inner).0;
        }
    }

    /// Hangs up, and says whether the recording is whole.
    pub fn close(&mut self) -> Result<(), Error> {
        self.change(|state| state.closing = true);
        if let Some(pump) = self.pump.take() {
            let _ = pump.join();
        }
        self.state().terminal.finish_recording()
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        let _ = self.close();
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
