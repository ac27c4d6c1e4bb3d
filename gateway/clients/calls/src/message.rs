//! The application's messages, and Goldkey's own. A message is given by its symbol or its value,
//! and its arguments are strings and numbers.

use serde_json::{Value, json};

use crate::{Error, Status, text};

/// A message, with its arguments filled in.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// Its condition value.
    pub status: Status,
    /// As it is shown: `%ORDERS-E-NOPART, there is no part X1`.
    pub line: String,
    /// The words alone.
    pub text: String,
}

fn look_up(call: &str, message: Value, arguments: &[Value]) -> Result<Message, Error> {
    let call = json!({"call": call, "message": message, "arguments": arguments});
    let reply = crate::call(call)?;
    Ok(Message {
        status: Status::of(&reply),
        line: text(&reply["line"]),
        text: text(&reply["text"]),
    })
}

/// $GETMSG and $FAO together.
pub fn get(message: impl Into<Value>, arguments: &[Value]) -> Result<Message, Error> {
    look_up("get_message", message.into(), arguments)
}

/// $PUTMSG: also shows it, on the message line or among lines that scroll.
pub fn put(message: impl Into<Value>, arguments: &[Value]) -> Result<Message, Error> {
    look_up("put_message", message.into(), arguments)
}

/// $FAO.
pub fn fao(control: &str, arguments: &[Value]) -> Result<String, Error> {
    let call = json!({"call": "fao", "control": control, "arguments": arguments});
    Ok(text(&crate::call(call)?["text"]))
}
