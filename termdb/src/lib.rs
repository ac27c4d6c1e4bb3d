//! What a terminal is. This crate knows no sockets, no clock and no forms.
//!
//! A [`Catalog`] holds [`Definition`]s. A [`Link`] joins one of them to a line: bytes come in and
//! [`Key`]s come out; a [`Screen`] goes in and bytes go out.

mod catalog;
mod charset;
mod control;
mod decoder;
mod definition;
mod device;
mod inquiry;
mod key;
mod link;
mod output;
mod paint;
mod screen;
mod settings;
mod substitute;
mod terminfo;
pub mod text;

pub use catalog::Catalog;
pub use charset::{Charset, UnknownCharset};
pub use definition::{Definition, DefinitionError};
pub use inquiry::Inquiry;
pub use key::{Key, UnknownKey};
pub use link::Link;
pub use screen::{Cell, LineSize, Position, Screen, Size, Video};
pub use settings::{Fill, LinkSettings, UnknownFill};
