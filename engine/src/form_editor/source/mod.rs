//! A `.flg` file as text that can be changed a piece at a time, losing nothing else.

mod encoding;
mod file;
pub mod spell;
mod statement;

pub use file::SourceFile;
pub use statement::{MORE_PLACES, PLACE, Statement, Statements, render};
