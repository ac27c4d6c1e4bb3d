//! What an application is. This crate knows no sockets, no clock and no escape sequences.

pub mod dictionary;
pub mod record;
pub mod source;
