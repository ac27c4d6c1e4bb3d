//! What the channels to one terminal share: its connection, its open call and its keys.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::{Arc, Condvar, Mutex};

use serde_json::{Value, json};

use super::{Library, trace};
use crate::{Connection, Error, Pending, Status, lock, logical, pending, text};

const OWN_NAMES: [&str; 6] = ["", "TT", "SYS$INPUT", "SYS$OUTPUT", "SYS$COMMAND", "/DEV/TTY"];

pub type KeyRoutine = Arc<dyn Fn(u8) + Send + Sync>;

pub struct Terminal {
    pub connection: Arc<Connection>,
    /// `None` for the program's own.
    pub device: Option<String>,
    pub state: Mutex<State>,
    pub settled: Condvar,
}

#[derive(Default)]
pub struct State {
    pub channels: usize,
    pub activity: Activity,
    pub keys: HashMap<u8, KeyRoutine>,
    libraries: HashSet<u64>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Activity {
    #[default]
    Idle,
    Waiting,
    Cancelling,
}

impl State {
    pub fn check_not_cancelling(&self) -> Result<(), Error> {
        match self.activity {
            Activity::Cancelling => {
                Err(Error::new(Status::CANINPROG, "a cancelled call has not yet ended"))
            }
            _ => Ok(()),
        }
    }

    pub fn check_idle(&self) -> Result<(), Error> {
        self.check_not_cancelling()?;
        match self.activity {
            Activity::Idle => Ok(()),
            _ => Err(Error::new(Status::IOINPROG, "another call is in progress on this terminal")),
        }
    }
}

impl Terminal {
    pub fn named(device: &str) -> Result<Arc<Terminal>, Error> {
        static HOME: Mutex<Option<Arc<Terminal>>> = Mutex::new(None);
        let device = logical::translate(device);
        if !OWN_NAMES.contains(&device.trim_end_matches(':').to_uppercase().as_str()) {
            return Ok(Terminal::new(Connection::to_device(Path::new(&device))?, Some(device)));
        }
        let connection = Connection::home()?;
        Ok(lock(&HOME).get_or_insert_with(|| Terminal::new(connection, None)).clone())
    }

    fn new(connection: Arc<Connection>, device: Option<String>) -> Arc<Terminal> {
        let (state, settled) = (Mutex::default(), Condvar::new());
        let terminal = Arc::new(Terminal { connection, device, state, settled });
        let listening = Arc::downgrade(&terminal);
        terminal.connection.listen(Arc::new(move |event| {
            let code = event["code"].as_u64().filter(|_| event["event"] == "key");
            if let (Some(code), Some(terminal)) = (code.map(|it| it as u8), listening.upgrade())
                && let Some(routine) = lock(&terminal.state).keys.get(&code).cloned()
            {
                pending::queue(move || routine(code));
            }
        }));
        terminal
    }

    /// Starts a call, and traces it as `what`.
    pub fn start<T: Send + 'static>(
        &self,
        what: &str,
        call: Value,
        finish: impl FnOnce(Result<Value, Error>) -> Result<T, Error> + Send + 'static,
    ) -> Pending<T> {
        let what = format!("{what} on {}", self.device.as_deref().unwrap_or("SYS$INPUT"));
        trace::note(&what);
        self.connection.send(call, move |reply| {
            let steps = reply["trace"].as_array().into_iter().flatten();
            steps.for_each(|step| trace::note(format_args!("    {}", text(step))));
            let status = Status::of(&reply);
            let result = finish(Error::check(reply));
            trace::note(format_args!(
                "{what}: {:?}",
                result.as_ref().map_or_else(Error::status, |_| status)
            ));
            result
        })
    }

    /// As [`Terminal::start`], for a call that waits for the operator.
    pub fn ask<T: Send + 'static>(
        self: &Arc<Terminal>,
        what: &str,
        call: Value,
        finish: impl FnOnce(Result<Value, Error>) -> Result<T, Error> + Send + 'static,
    ) -> Result<Pending<T>, Error> {
        let mut state = lock(&self.state);
        state.check_idle()?;
        state.activity = Activity::Waiting;
        drop(state);
        let terminal = self.clone();
        Ok(self.start(what, call, move |reply| {
            let result = finish(reply);
            lock(&terminal.state).activity = Activity::Idle;
            terminal.settled.notify_all();
            result
        }))
    }

    /// A library is opened over the home connection, and over each other when it is first needed.
    pub fn introduce(&self, Library(library): &Library) {
        if self.device.is_some() && lock(&self.state).libraries.insert(library.id) {
            self.connection.send(json!({"call": "open_library", "library": library.spec}), Ok);
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.connection.end();
    }
}
