//! The one reader behind every definition language: encodings, includes, tokens and diagnostics.

mod commands;
mod decode;
mod diagnostic;
mod files;
mod include;
mod lexer;
mod locate;
mod parser;
mod reader;
pub(crate) mod spec;
mod survey;

pub use decode::{DecodeError, decode};
pub use diagnostic::{Diagnostic, Severity, closest};
pub use files::{FileName, Files, ReadError, Store, read_text};
pub use reader::{FileId, Reader, Span};
pub use spec::stem;
pub use survey::{Digests, Survey};

pub(crate) use commands::uncommented;
pub(crate) use diagnostic::either;
pub(crate) use include::LEAST_COST;
pub(crate) use lexer::{Kind, Syntax, Token};
pub(crate) use locate::Locator;
pub(crate) use parser::{Name, Parsed, Parser, Reported};

/// The largest source file, and the most that one file may include.
pub const MAX_FILE_BYTES: usize = 16 << 20;
/// How deep includes, structures and conditions may nest.
pub(crate) const MAX_DEPTH: usize = 64;
