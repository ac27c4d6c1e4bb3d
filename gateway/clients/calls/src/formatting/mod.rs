//! NOS/VE Screen Formatting. Each procedure has the manual's name, without `FDP$`, and without
//! `_FORM` where it is a method of [`Form`]. Attributes and records are JSON, as in the protocol.
//!
//! ```no_run
//! use goldkey_calls::formatting::{self, Form};
//!
//! let circle = Form::open("circle")?;
//! circle.add()?;
//! while formatting::read_forms()?.normal {
//!     let (radius, _) = circle.get_real_variable("radius", 1)?;
//!     circle.replace_real_variable("area", 1, std::f64::consts::PI * radius * radius)?;
//! }
//! formatting::set_line_mode()?;
//! # Ok::<(), formatting::Error>(())
//! ```

mod creating;
mod managing;
mod status;

use std::sync::Mutex;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

pub use creating::{Area, convert_to_program_variable, convert_to_screen_variable};
pub use managing::{
    Event, EventObject, get_next_event, pop_forms, push_forms, read_forms, set_line_mode,
    show_forms,
};
pub use status::{Error, Status, VariableStatus};

use crate::tss::Channel;
use crate::{Connection, lock, pending};

/// A form's identifier. It lasts until [`Form::close`] or [`set_line_mode`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
pub struct Form(pub u16);

/// Screen Formatting has no call that opens the terminal, so the first call takes it. Without
/// one, forms can still be made and written out, and that is the inner `None`.
static TERMINAL: Mutex<Option<Option<Channel>>> = Mutex::new(None);

/// Makes any of Screen Formatting's calls as the protocol has it, and gives the whole reply.
pub fn call(call: Value) -> Result<Value, Error> {
    pending::may_wait()?;
    let name = crate::text(&call["call"]);
    if !name.starts_with("convert_") && name != "set_line_mode" {
        lock(&TERMINAL).get_or_insert_with(|| Channel::open(None).ok());
    }
    let reply = Connection::home()?.send(call, |reply| Ok(Error::check(reply))).wait()?;
    if name == "set_line_mode" && reply.is_ok() {
        let terminal = lock(&TERMINAL).take().flatten();
        terminal.map(|channel| channel.close(false)).transpose()?;
    }
    reply
}

/// One member of a reply.
fn member<T: DeserializeOwned>(reply: &Value, name: &str) -> Result<T, Error> {
    T::deserialize(&reply[name]).map_err(|why| Error::new(Status::WORK_INVALID, why))
}

impl Form {
    fn call(self, name: &str, mut members: Value) -> Result<Value, Error> {
        (members["call"], members["form"]) = (name.into(), self.0.into());
        call(members)
    }

    fn tell(self, name: &str, members: Value) -> Result<(), Error> {
        self.call(name, members).map(drop)
    }
}
