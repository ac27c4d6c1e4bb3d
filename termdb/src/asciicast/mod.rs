//! Recordings, in asciinema's format.

mod read;
mod write;

pub use read::{Event, Fault, Reader};
pub use write::Writer;

/// The terminal that plays a recording.
pub const PLAYER: &str = "xterm-direct";
