//! The command line: what runs a typed command, and the prompt at which it is typed.

pub mod builtins;
mod files;
mod verb;
mod volume;

pub use files::{FileError, FileSystem, matches_wildcard};
pub use verb::{Context, Dialogue, Routine, Step};
pub use volume::{Entry, Lock, MemoryVolume, Volume};
