//! A channel, and the calls that are made on one.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, PoisonError};

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::terminal::{Activity, Terminal};
use super::{Library, hard_copy, trace};
use crate::pending::{self, Level, may_wait};
use crate::{Error, Pending, Status, lock, logical, text};

/// An open terminal. A clone is the same channel, and dropping the last one closes it.
#[derive(Clone)]
pub struct Channel(Arc<Opened>);

struct Opened {
    terminal: Arc<Terminal>,
    is_closed: AtomicBool,
}

impl Channel {
    /// TSS$OPEN. `device` is a terminal's path or a logical name; `None` is the program's own.
    pub fn open(device: Option<&str>) -> Result<Channel, Error> {
        may_wait().and_then(|()| Channel::open_a(device))?.wait()
    }

    /// TSS$OPEN_A.
    pub fn open_a(device: Option<&str>) -> Result<Pending<Channel>, Error> {
        let terminal = Terminal::named(device.unwrap_or_default())?;
        Ok(terminal.clone().start("TSS$OPEN", json!({"call": "open"}), move |reply| {
            reply?;
            lock(&terminal.state).channels += 1;
            Ok(Channel(Arc::new(Opened { terminal, is_closed: AtomicBool::new(false) })))
        }))
    }

    /// TSS$CLOSE.
    pub fn close(&self, clear_screen: bool) -> Result<(), Error> {
        may_wait().and_then(|()| self.close_a(clear_screen))?.wait()
    }

    /// TSS$CLOSE_A.
    pub fn close_a(&self, clear_screen: bool) -> Result<Pending<()>, Error> {
        self.0.close(clear_screen)
    }

    /// TSS$REQUEST. The status is NORMAL, PRKCHECK or PRKNOCHECK.
    pub fn request<R: Serialize + DeserializeOwned>(
        &self,
        library: &Library,
        name: &str,
        records: &mut R,
    ) -> Result<Status, Error> {
        may_wait()?;
        let given = serde_json::to_value(&*records).map_err(unfit)?;
        let (status, filled) = self.request_a(library, name, given)?.wait()?;
        *records = serde_json::from_value(filled).map_err(unfit)?;
        Ok(status)
    }

    /// TSS$REQUEST_A.
    pub fn request_a<R: Serialize + DeserializeOwned + Send + 'static>(
        &self,
        library: &Library,
        name: &str,
        records: R,
    ) -> Result<Pending<(Status, R)>, Error> {
        self.request_with_format_a(library, name, records, "")
    }

    /// For the C library, whose records are strings of hex digits. `format` says how their numbers
    /// are held, as in `"ieee,little"`.
    #[doc(hidden)]
    pub fn request_with_format_a<R: Serialize + DeserializeOwned + Send + 'static>(
        &self,
        library: &Library,
        name: &str,
        records: R,
        format: &str,
    ) -> Result<Pending<(Status, R)>, Error> {
        let (terminal, in_use) = (self.0.terminal()?, library.begin()?);
        let (is_list, records) = match serde_json::to_value(records).map_err(unfit)? {
            Value::Array(records) => (true, records),
            Value::Null => (false, Vec::new()),
            record => (false, vec![record]),
        };
        terminal.introduce(library);
        let call = json!({
            "call": "request", "library": library.0.spec, "request": name,
            "records": records, "format": format, "trace": trace::is_on(),
        });
        terminal.ask(&format!("TSS$REQUEST {name:?}"), call, move |reply| {
            drop(in_use);
            let mut reply = reply?;
            let records = reply["records"].take();
            let records = if is_list { records } else { records[0].clone() };
            Ok((Status::of(&reply), serde_json::from_value(records).map_err(unfit)?))
        })
    }

    /// TSS$READ_MSG_LINE.
    pub fn read_message(&self, prompt: &str) -> Result<String, Error> {
        may_wait().and_then(|()| self.read_message_a(prompt))?.wait()
    }

    /// TSS$READ_MSG_LINE_A.
    pub fn read_message_a(&self, prompt: &str) -> Result<Pending<String>, Error> {
        let call = json!({"call": "read_message", "prompt": prompt});
        self.0.terminal()?.ask("TSS$READ_MSG_LINE", call, |reply| Ok(text(&reply?["text"])))
    }

    /// TSS$WRITE_MSG_LINE.
    pub fn write_message(&self, text: &str) -> Result<(), Error> {
        may_wait().and_then(|()| self.write_message_a(text))?.wait()
    }

    /// TSS$WRITE_MSG_LINE_A.
    pub fn write_message_a(&self, text: &str) -> Result<Pending<()>, Error> {
        lock(&self.0.terminal()?.state).check_not_cancelling()?;
        self.tell("TSS$WRITE_MSG_LINE", json!({"call": "write_message", "text": text}))
    }

    /// TSS$WRITE_BRKTHRU.
    pub fn broadcast(&self, text: &str, bell: bool) -> Result<(), Error> {
        may_wait().and_then(|()| self.broadcast_a(text, bell))?.wait()
    }

    /// TSS$WRITE_BRKTHRU_A.
    pub fn broadcast_a(&self, text: &str, bell: bool) -> Result<Pending<()>, Error> {
        self.tell("TSS$WRITE_BRKTHRU", json!({"call": "broadcast", "text": text, "bell": bell}))
    }

    /// TSS$DECL_AFK. Each time that the control key is pressed, `routine` gets its code, and runs
    /// as a [completion routine](Pending::then) does.
    pub fn declare_key(
        &self,
        code: u8,
        routine: impl Fn(u8) + Send + Sync + 'static,
    ) -> Result<(), Error> {
        may_wait().and_then(|()| self.declare_key_a(code, routine))?.wait()
    }

    /// TSS$DECL_AFK_A.
    pub fn declare_key_a(
        &self,
        code: u8,
        routine: impl Fn(u8) + Send + Sync + 'static,
    ) -> Result<Pending<()>, Error> {
        let _replaced = lock(&self.0.terminal()?.state).keys.insert(code, Arc::new(routine));
        self.tell("TSS$DECL_AFK", json!({"call": "declare_key", "key": code}))
    }

    /// TSS$UNDECL_AFK.
    pub fn undeclare_key(&self, code: u8) -> Result<(), Error> {
        may_wait().and_then(|()| self.undeclare_key_a(code))?.wait()
    }

    /// TSS$UNDECL_AFK_A.
    pub fn undeclare_key_a(&self, code: u8) -> Result<Pending<()>, Error> {
        let _removed = lock(&self.0.terminal()?.state).keys.remove(&code);
        self.tell("TSS$UNDECL_AFK", json!({"call": "undeclare_key", "key": code}))
    }

    /// TSS$COPY_SCREEN, to `file` or else to the one that TSS$HARDCOPY names. With neither, the
    /// status is [`Status::NOOUTFILE`].
    pub fn copy_screen(&self, file: Option<&str>, append: bool) -> Result<Status, Error> {
        may_wait().and_then(|()| self.copy_screen_a(file, append))?.wait()
    }

    /// TSS$COPY_SCREEN_A.
    pub fn copy_screen_a(
        &self,
        file: Option<&str>,
        append: bool,
    ) -> Result<Pending<Status>, Error> {
        let terminal = self.0.terminal()?;
        lock(&terminal.state).check_idle()?;
        let file = file.map(logical::translate).filter(|file| !file.is_empty());
        let Some(file) = file.or_else(|| logical::value("TSS$HARDCOPY")) else {
            return Ok(Pending::done(Ok(Status::NOOUTFILE)));
        };
        Ok(terminal.start("TSS$COPY_SCREEN", json!({"call": "copy_screen"}), move |reply| {
            let lines = Vec::from_iter(reply?["lines"].as_array().into_iter().flatten().map(text));
            let failed =
                |why| Error::new(Status::COPYOUTERR, format!("cannot write {file}: {why}"));
            hard_copy::write(&file, &lines.join("\n"), append).map_err(failed)?;
            Ok(Status::NORMAL)
        }))
    }

    /// TSS$CANCEL, from any thread or routine. The call that was waiting for the operator ends with
    /// [`Status::CANCEL`]. If there was none, the status is [`Status::NOIO`].
    pub fn cancel(&self) -> Result<Status, Error> {
        self.0.cancel()
    }

    /// Who is at the terminal: the protocol's `start` event.
    pub fn session(&self) -> &Value {
        self.0.terminal.connection.session().unwrap_or(&Value::Null)
    }

    fn tell(&self, what: &str, call: Value) -> Result<Pending<()>, Error> {
        Ok(self.0.terminal()?.start(what, call, |reply| reply.map(drop)))
    }
}

impl Opened {
    fn terminal(&self) -> Result<&Arc<Terminal>, Error> {
        if self.is_closed.load(SeqCst) { Err(closed()) } else { Ok(&self.terminal) }
    }

    fn cancel(&self) -> Result<Status, Error> {
        let terminal = self.terminal()?;
        let mut state = lock(&terminal.state);
        state.check_not_cancelling()?;
        if state.activity == Activity::Idle {
            return Ok(Status::NOIO);
        }
        state.activity = Activity::Cancelling;
        drop(state);
        let reply = terminal.start("TSS$CANCEL", json!({"call": "cancel"}), |reply| reply).wait();
        let mut state = lock(&terminal.state);
        if !reply.as_ref().is_ok_and(|reply| reply["cancelled"] == true) {
            // Another thread's call may have been on its way, behind ours.
            if state.activity == Activity::Cancelling {
                state.activity = Activity::Waiting;
            }
            return reply.map(|_| Status::NOIO);
        }
        let settled = terminal.settled.wait_while(state, |it| it.activity == Activity::Cancelling);
        drop(settled.unwrap_or_else(PoisonError::into_inner));
        Ok(Status::NORMAL)
    }

    fn close(&self, clear: bool) -> Result<Pending<()>, Error> {
        let terminal = self.terminal()?.clone();
        let mut state = lock(&terminal.state);
        state.check_idle()?;
        if self.is_closed.swap(true, SeqCst) {
            return Err(closed());
        }
        state.channels -= 1;
        if state.channels > 0 {
            return Ok(Pending::done(Ok(())));
        }
        let _keys = std::mem::take(&mut state.keys);
        drop(state);
        let closing =
            terminal.start("TSS$CLOSE", json!({"call": "close", "clear": clear}), |reply| {
                // A terminal that has gone is as closed as it can be.
                reply
                    .map(drop)
                    .or_else(|it| if it.status() == Status::HANGUP { Ok(()) } else { Err(it) })
            });
        if terminal.device.is_some() {
            terminal.connection.end();
        }
        Ok(closing)
    }
}

impl Drop for Opened {
    fn drop(&mut self) {
        if pending::level() == Level::Reader {
            let _ = self.close(false);
        } else if lock(&self.terminal.state).channels > 1 || self.cancel().is_ok() {
            let _ = self.close(false).and_then(Pending::wait);
        }
    }
}

fn closed() -> Error {
    Error::new(Status::INVCHN, "the channel has been closed")
}

fn unfit(error: serde_json::Error) -> Error {
    Error::new(Status::INVARG, format_args!("the records do not suit their Rust types: {error}"))
}
