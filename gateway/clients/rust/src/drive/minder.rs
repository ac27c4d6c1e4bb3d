//! Answers and records the host between calls, on a thread of its own.
//!
//! During a call the caller's thread works the line itself, since waking another would cost more
//! than most calls do. So the minder takes over only once the calls have paused.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use tokio::sync::watch;

use super::terminal::Terminal;
use super::wire::Wire;

/// The line is left alone for at most twice this.
const PAUSE: Duration = Duration::from_millis(5);

pub(super) struct State {
    pub terminal: Terminal,
    /// There is none for a recording, nor once the session is over.
    pub wire: Option<Wire>,
}

/// The state, and the thread that has it when the caller does not.
pub(super) struct Minder {
    state: Arc<Mutex<State>>,
    /// With it goes how many callers are waiting for the state.
    thread: Option<(JoinHandle<()>, watch::Sender<usize>)>,
}

impl Minder {
    /// One with no line yet.
    pub fn new(terminal: Terminal) -> Minder {
        Minder { state: Arc::new(Mutex::new(State { terminal, wire: None })), thread: None }
    }

    /// Runs `connect` on the thread, which goes on to mind the line that it leaves in the state.
    pub fn start(&mut self, connect: impl FnOnce(&mut State) + Send + 'static) -> io::Result<()> {
        let (state, (wanted, told)) = (Arc::clone(&self.state), watch::channel(0));
        let thread = thread::Builder::new().name("goldkey line".into()).spawn(move || {
            connect(&mut lock(&state));
            mind(&state, told);
            let wire = lock(&state).wire.take();
            wire.into_iter().for_each(Wire::close);
        })?;
        self.thread = Some((thread, wanted));
        Ok(())
    }

    /// Takes the state from the thread, until a pause after the guard is dropped.
    pub fn state(&self) -> MutexGuard<'_, State> {
        let Some((_, wanted)) = &self.thread else { return lock(&self.state) };
        wanted.send_modify(|callers| *callers += 1);
        let state = lock(&self.state);
        wanted.send_modify(|callers| *callers -= 1);
        state
    }

    pub fn hang_up(&mut self) {
        if let Some((thread, wanted)) = self.thread.take() {
            drop(wanted);
            thread.thread().unpark();
            let _ = thread.join();
        }
    }
}

/// Returns when the session is over, or the caller has hung up.
fn mind(state: &Mutex<State>, mut wanted: watch::Receiver<usize>) {
    loop {
        wanted.mark_unchanged();
        thread::park_timeout(PAUSE);
        match wanted.has_changed() {
            Ok(true) => continue,
            Ok(false) => {}
            Err(_) => return,
        }
        let State { terminal, wire: Some(wire) } = &mut *lock(state) else { return };
        wire.run_until(terminal, wanted.wait_for(|callers| *callers > 0));
        if terminal.end.is_some() {
            return;
        }
    }
}

fn lock(state: &Mutex<State>) -> MutexGuard<'_, State> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}
