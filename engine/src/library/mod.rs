//! Libraries: named modules in the one container that every built file uses.

mod atomic;
mod container;
mod contents;
mod describe;
mod foreign;
mod kind;
mod macros;
mod object;
mod results;
mod source_module;
pub(crate) mod verb;
pub(crate) mod wire;

pub use atomic::{Draft, replace_file};
pub use container::FormatError;
pub use contents::{Action, Library, Module, Refusal, Settings, Update};
pub use kind::Kind;
pub use object::{ObjectModule, Symbol};

pub(crate) use contents::LONGEST_KEY;
pub(crate) use describe::{describe_file, is_built_file};
pub(crate) use results::{write_result, write_text};
pub(crate) use source_module::{SourceModule, placed_lines};

/// The largest file of a library, and the largest that a reduced one may expand to.
pub const MAX_LIBRARY_BYTES: usize = 64 << 20;
