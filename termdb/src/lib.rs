//! What a terminal is. This crate knows no sockets, no clock and no forms.

mod key;
mod screen;
pub mod text;

pub use key::{Key, UnknownKey};
pub use screen::{Cell, LineSize, Position, Screen, Size, Video};
