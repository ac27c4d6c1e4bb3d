//! TDMS's calls. A name that ends in `_a` starts its call and returns at once.
//!
//! A record is anything that serialises as the record's JSON, in which the fields' names are in
//! upper case. Give several as a tuple, in the order of RECORD IS, and none as `()`.

mod channel;
mod hard_copy;
mod library;
mod terminal;
mod trace;

use std::process::ExitCode;

pub use channel::Channel;
pub use library::Library;
use serde_json::json;
pub use trace::{trace_off, trace_on};

use crate::{Connection, Error};

/// TSS$SIGNAL: shows `error`. If it is fatal the terminal is closed first, and the program should
/// end with the code that is returned: a session's user is then given this as the reason.
pub fn signal(error: &Error) -> ExitCode {
    let shown = Connection::home().and_then(|home| {
        if error.status().is_fatal() {
            home.send(json!({"call": "cancel"}), Ok).wait()?;
            home.send(json!({"call": "close"}), Ok).wait()?;
        }
        home.send(json!({"call": "signal", "text": error.to_string()}), Error::check).wait()
    });
    if shown.is_err() {
        eprintln!("{error}");
    }
    ExitCode::FAILURE
}
