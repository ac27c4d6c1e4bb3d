//! The command line: what runs a typed command, and the prompt at which it is typed.

pub mod builtins;
mod files;
mod history;
mod interpreter;
mod layout;
mod procedure;
mod prompt;
mod verb;
mod verbs;
mod volume;

pub use files::{FileError, FileSystem, matches_wildcard};
pub use history::History;
pub use interpreter::{Interpreter, Next};
use layout::in_columns;
pub(crate) use layout::{folded, without_tabs};
pub(crate) use procedure::Procedure;
pub use prompt::{Prompt, PromptEvent, Question};
pub use verb::{Context, Dialogue, Line, Printer, Routine, Step, Subprocess, TextToEdit};
pub use volume::{Entry, Lock, MemoryVolume, Volume};
