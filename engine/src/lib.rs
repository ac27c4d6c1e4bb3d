//! What an application is. This crate knows no sockets, no clock and no escape sequences.

pub mod acms;
pub mod application;
pub mod channel;
pub mod command;
pub mod dcl;
mod dictionary;
mod form;
pub mod form_editor;
pub mod formatting;
pub mod help;
pub mod library;
pub mod message;
pub mod record;
pub mod request;
pub mod source;
pub mod status;
mod utility;
