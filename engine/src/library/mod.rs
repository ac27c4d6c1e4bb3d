//! Libraries: named modules in the one container that every built file uses.

mod atomic;
mod container;
mod contents;
mod foreign;
mod kind;
mod object;
mod wire;

pub use atomic::{Draft, replace_file};
pub use container::FormatError;
pub use contents::{Action, Library, Module, Refusal, Settings, Update};
pub use kind::Kind;
pub use object::{ObjectModule, Symbol};

/// The largest library, whether or not it is stored reduced.
pub const MAX_LIBRARY_BYTES: usize = 64 << 20;
