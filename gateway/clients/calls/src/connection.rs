//! The program protocol: JSON lines, with each reply matched to its call.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock};

use serde_json::{Value, json};

use crate::pending::{self, Level};
use crate::transport::{self, Pipes};
use crate::{Error, Pending, Status, lock};

const LONGEST_CALL: usize = 4 << 20;

type Listener = Arc<dyn Fn(&Value) + Send + Sync>;

/// Makes any call of the program protocol, and waits for its reply. One with an `error` is an `Err`.
pub fn call(call: Value) -> Result<Value, Error> {
    Connection::home()?.call(call)
}

/// The way to one terminal.
pub struct Connection {
    calls: Mutex<Option<File>>,
    state: Mutex<State>,
    start: OnceLock<Value>,
    has_helper: bool,
}

#[derive(Default)]
struct State {
    last_id: u64,
    waiting: HashMap<u64, Box<dyn FnOnce(Value) + Send>>,
    has_ended: bool,
    listener: Option<Listener>,
}

impl Connection {
    /// To the session that the gateway started this program for, or else to standard input.
    pub fn home() -> Result<Arc<Connection>, Error> {
        static HOME: Mutex<Option<Arc<Connection>>> = Mutex::new(None);
        let mut home = lock(&HOME);
        if let Some(home) = &*home {
            return Ok(home.clone());
        }
        let pipes = transport::inherited().transpose().unwrap_or_else(|| transport::attach(None));
        Ok(home.insert(Connection::over(pipes)?).clone())
    }

    /// To the gateway whose pool started this program.
    pub fn to_pool() -> Result<Arc<Connection>, Error> {
        let alone =
            || Error::new(Status::ERROPNDEV, "this is a server; Goldkey starts it for its tasks");
        std::env::var_os("GOLDKEY_SERVER").ok_or_else(alone)?;
        Connection::home()
    }

    /// The `start` event, or null if the gateway went before it came.
    pub fn started(&self) -> &Value {
        self.start.wait()
    }

    pub fn to_device(path: &Path) -> Result<Arc<Connection>, Error> {
        Connection::over(transport::attach(Some(path)))
    }

    fn over(pipes: io::Result<Pipes>) -> Result<Arc<Connection>, Error> {
        let failed = |error| {
            let mend = "put it on the path, or name it in GOLDKEY_BINARY";
            Error::new(Status::ERROPNDEV, format_args!("cannot run goldkey: {error}; {mend}"))
        };
        let Pipes { calls, replies, helper } = pipes.map_err(failed)?;
        let (calls, state) = (Mutex::new(Some(calls)), Mutex::default());
        let connection = Arc::new(Connection {
            calls,
            state,
            start: OnceLock::new(),
            has_helper: helper.is_some(),
        });
        let reader = connection.clone();
        let read = move || {
            reader.read(replies);
            if let Some((mut helper, mut unread)) = helper {
                let _ = helper.wait();
                let _ = io::copy(&mut unread, &mut io::sink());
            }
        };
        pending::spawn(Level::Reader, read).map_err(failed)?;
        Ok(connection)
    }

    pub fn call(&self, call: Value) -> Result<Value, Error> {
        pending::may_wait()?;
        self.send(call, Error::check).wait()
    }

    /// Who is at the terminal: the protocol's `start` event, once any call has been answered.
    pub fn session(&self) -> Option<&Value> {
        self.start.get().filter(|start| !start.is_null())
    }

    /// `finish` gets the reply on the reading thread, so it must not wait for another.
    pub fn send<T: Send + 'static>(
        &self,
        mut call: Value,
        finish: impl FnOnce(Value) -> Result<T, Error> + Send + 'static,
    ) -> Pending<T> {
        let (pending, complete) = Pending::new();
        let finish = move |reply| complete(finish(reply));
        let mut state = lock(&self.state);
        state.last_id += 1;
        let id = state.last_id;
        call.as_object_mut().map(|call| call.insert("id".into(), id.into()));
        // The first newline ends whatever else the program may have printed.
        let line = format!("\n{call}\n");
        // The gateway could not tell whose these were, so their replies would never be matched.
        let refusal = match call.is_object() && line.len() <= LONGEST_CALL {
            true => state.has_ended.then(|| self.hang_up()),
            false => {
                Some(json!({"status": "INVARG", "error": "a call is an object of up to 4 MiB"}))
            }
        };
        if let Some(refusal) = refusal {
            drop(state);
            finish(refusal);
            return pending;
        }
        state.waiting.insert(id, Box::new(finish));
        drop(state);
        let written = lock(&self.calls).as_mut().map(|calls| calls.write_all(line.as_bytes()));
        if !matches!(written, Some(Ok(()))) {
            self.answer(id, self.hang_up());
        }
        pending
    }

    pub fn listen(&self, listener: Listener) {
        lock(&self.state).listener = Some(listener);
    }

    /// Its helper then ends.
    pub fn end(&self) {
        lock(&self.calls).take();
    }

    fn read(&self, replies: File) {
        for line in BufReader::new(replies).split(b'\n').map_while(Result::ok) {
            let message: Value = serde_json::from_slice(&line).unwrap_or_default();
            if let Some(id) = message["id"].as_u64() {
                self.answer(id, message);
            } else if message["event"] == "start" {
                let _ = self.start.set(message);
            } else {
                let listener = lock(&self.state).listener.clone();
                listener.inspect(|listener| listener(&message));
            }
        }
        let mut state = lock(&self.state);
        state.has_ended = true;
        let waiting = std::mem::take(&mut state.waiting);
        drop(state);
        waiting.into_values().for_each(|finish| finish(self.hang_up()));
        let _ = self.start.set(Value::Null);
    }

    fn answer(&self, id: u64, reply: Value) {
        let finish = lock(&self.state).waiting.remove(&id);
        if let Some(finish) = finish {
            finish(reply);
        }
    }

    fn hang_up(&self) -> Value {
        match self.has_helper && self.session().is_none() {
            true => json!({"status": "ERROPNDEV", "error": "goldkey could not start"}),
            false => json!({"status": "HANGUP", "error": "the terminal has gone"}),
        }
    }
}
