//! What a terminal is. This crate knows no sockets, no clock and no forms.
//!
//! A [`Catalog`] holds [`Definition`]s. A [`Link`] joins one of them to a line: bytes come in and
//! [`Key`]s come out; a [`Screen`] goes in and bytes go out. An [`Emulator`] is the other
//! end: it turns a host's bytes into a screen, and keys into bytes.

pub mod asciicast;
mod catalog;
mod cell;
mod cells;
mod charset;
mod colour;
mod control;
mod decoder;
mod definition;
mod device;
mod emulator;
mod import;
mod inquiry;
mod json;
mod key;
mod link;
mod mirror;
mod modifiers;
mod output;
mod paint;
mod private;
mod screen;
mod settings;
mod substitute;
mod terminfo;
pub mod text;

pub use catalog::Catalog;
pub use cell::{Cell, Video};
pub use charset::{Charset, UnknownCharset};
pub use colour::Colour;
pub use definition::{Conventions, Definition, DefinitionError, Look};
pub use emulator::{Emulator, NotEmulated};
pub use import::{Import, ImportError};
pub use inquiry::Inquiry;
pub use key::{Key, UnknownKey};
pub use link::Link;
pub use mirror::{Frame, Mirror};
pub use modifiers::{ModifiedKey, Modifiers};
pub use screen::{LineSize, Position, Screen, Size};
pub use settings::{Fill, LinkSettings, UnknownFill};
