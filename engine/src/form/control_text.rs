//! A form's part in FORM I/O, beyond its fields.

use crate::channel::Chord;

#[derive(Clone, Debug, Default)]
pub struct ControlText {
    pub keys: Vec<ControlKey>,
    pub responses: Vec<Response>,
}

/// A key that ends the exchange, and the text that the task receives for it.
#[derive(Clone, Debug)]
pub struct ControlKey {
    pub text: String,
    pub key: Chord,
    pub check: bool,
}

/// What the form does when the task sends `text`.
#[derive(Clone, Debug, Default)]
pub struct Response {
    pub text: String,
    pub message: Option<Shown>,
    pub bell: bool,
    pub clear: bool,
    /// Whether the fields that are not sent go back to their defaults.
    pub reset: bool,
}

#[derive(Clone, Debug)]
pub enum Shown {
    Text(String),
    /// Of a workspace that is sent.
    Field(String),
}
