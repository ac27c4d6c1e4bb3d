//! The one reader behind every definition language: encodings, includes, tokens and diagnostics.

mod commands;
mod decode;
mod diagnostic;
mod files;
mod include;
mod lexer;
mod parser;
mod reader;
pub(crate) mod spec;
mod survey;

pub use decode::{DecodeError, decode};
pub use diagnostic::{Diagnostic, Severity, closest, either};
pub use files::{FileName, Files, ReadError, Store, read_text};
pub(crate) use include::LEAST_COST;
pub use lexer::{Kind, Syntax, Token};
pub use parser::{Name, Parsed, Parser, Reported};
pub use reader::{FileId, Reader, Span};
pub use survey::{Digests, Survey};

/// The largest source file, and the most that one file may include.
pub const MAX_FILE_BYTES: usize = 16 << 20;
/// How deep includes, structures and conditions may nest.
pub const MAX_DEPTH: usize = 64;
