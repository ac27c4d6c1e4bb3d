//! A procedure server: a program whose procedures ACMS tasks call.
//!
//! ```no_run
//! use goldkey_calls::server::{Call, Failure, Server, Status, serve};
//!
//! struct Prices;
//!
//! impl Server for Prices {
//!     fn procedures(&self) -> Vec<String> {
//!         vec!["GET_PRICE".into()]
//!     }
//!
//!     fn call(&mut self, call: &mut Call) -> Result<Status, Failure> {
//!         let part = &mut call.workspaces[0];
//!         if part["CODE"] != "VT0220" {
//!             return Ok("RMS$_RNF".into());
//!         }
//!         part["PRICE"] = "1295.00".into();
//!         Ok(Status::NORMAL)
//!     }
//! }
//!
//! serve(|_| Ok(Prices))?;
//! # Ok::<(), goldkey_calls::Error>(())
//! ```

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::{Connection, Error, text};

/// It raises an exception in the task's step.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// What a procedure returns in ACMS$L_STATUS: a condition value, or a message's symbol.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Status(Option<Value>);

impl Status {
    /// SS$_NORMAL.
    pub const NORMAL: Status = Status(None);
}

impl From<u32> for Status {
    fn from(value: u32) -> Status {
        Status(Some(value.into()))
    }
}

impl From<&str> for Status {
    fn from(symbol: &str) -> Status {
        Status(Some(symbol.into()))
    }
}

/// One call of a procedure. Only a step's has workspaces, a task and a user.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Call {
    /// Its name, in upper case.
    pub procedure: String,
    /// In the order of USING. What is changed here goes back to the task.
    #[serde(skip)]
    pub workspaces: Vec<Value>,
    /// The task's name for each.
    pub names: Vec<String>,
    /// The task that was selected.
    pub task: String,
    /// Who selected it.
    pub user: String,
}

/// The start of a transaction or a recovery unit.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Begin {
    /// Its name: at most 63 letters, digits and hyphens.
    pub transaction: String,
    /// For a recovery unit: `SQL`, `RDB`, `DBMS` or `RMS`.
    pub recovery: Option<String>,
    /// The recovery phrase's string, or empty.
    pub text: String,
}

/// A store's answer when it is asked to prepare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Vote {
    /// Its work will outlive any crash, until some process is told to commit it or to abort it.
    Prepared,
    /// It has changed nothing.
    ReadOnly,
    /// It has written and cannot prepare, so it must be the only writer.
    Unprepared,
}

/// What lets a server take part in transactions. Each `begin` is ended by `commit` or `abort`.
pub trait Store {
    /// The calls that follow belong to this transaction.
    fn begin(&mut self, begin: &Begin) -> Result<(), Failure>;

    /// An error rolls the whole transaction back.
    fn prepare(&mut self, _transaction: &str) -> Result<Vote, Failure> {
        Ok(Vote::Unprepared)
    }

    /// If it was not prepared, an error must mean that it was rolled back.
    fn commit(&mut self, transaction: &str) -> Result<(), Failure>;

    /// As for `commit`, one that has been ended already is no error.
    fn abort(&mut self, transaction: &str) -> Result<(), Failure>;

    /// Every transaction that any process has left prepared in the store.
    fn recover(&mut self) -> Result<Vec<String>, Failure> {
        Ok(Vec::new())
    }
}

/// A server's procedures.
pub trait Server {
    /// Their names, so that a missing one is found at the start. Empty if they are not known.
    fn procedures(&self) -> Vec<String>;

    /// Runs a step procedure, or the initialization, termination or cancel procedure.
    fn call(&mut self, call: &mut Call) -> Result<Status, Failure>;

    /// Without one, it cannot be called inside a transaction.
    fn store(&mut self) -> Option<&mut dyn Store> {
        None
    }

    /// With a record format, such as `ieee,little`, each workspace is a string of hex digits.
    fn format(&self) -> Option<String> {
        None
    }
}

/// Serves until the gateway has no more work. `make` is given the protocol's `start` event.
pub fn serve<S: Server>(make: impl FnOnce(&Value) -> Result<S, Failure>) -> Result<(), Error> {
    let connection = Connection::to_pool()?;
    let mut server = match make(connection.started()) {
        Ok(server) => server,
        Err(why) => {
            let _ = connection.call(json!({"call": "return", "error": why.to_string()}));
            return Err(Error::new(crate::Status::INVARG, why));
        }
    };
    let mut said = json!({
        "call": "serve",
        "procedures": Some(server.procedures()).filter(|names| !names.is_empty()),
        "transactions": server.store().is_some(),
        "format": server.format(),
    });
    loop {
        said = match connection.call(said) {
            Ok(work) => carry_out(&mut server, work).unwrap_or_else(refusal),
            Err(error) if error.status() == crate::Status::HANGUP => return Ok(()),
            Err(error) => return Err(error),
        };
        said["call"] = "return".into();
    }
}

fn refusal(why: Failure) -> Value {
    json!({"error": why.to_string()})
}

fn carry_out(server: &mut impl Server, mut work: Value) -> Result<Value, Failure> {
    if work["work"] == "procedure" {
        let mut call = Call::deserialize(&work)?;
        if let Value::Array(workspaces) = work["workspaces"].take() {
            call.workspaces = workspaces;
        }
        let mut answer = json!({"status": server.call(&mut call)?.0});
        answer["workspaces"] = call.workspaces.into();
        return Ok(answer);
    }
    let (store, name) = (server.store().ok_or("it has no store")?, text(&work["transaction"]));
    match &*text(&work["work"]) {
        "begin" => store.begin(&Begin::deserialize(&work)?)?,
        "commit" => store.commit(&name)?,
        "abort" => store.abort(&name)?,
        "prepare" => return Ok(json!({"vote": store.prepare(&name)?})),
        "recover" => return Ok(json!({"transactions": store.recover()?})),
        other => return Err(format!("it does not know the work {other:?}").into()),
    }
    Ok(json!({}))
}
