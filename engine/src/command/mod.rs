//! Commands: the definition language, its tables, and DCL's rules for parsing a line.

mod parsed;

pub use parsed::{Action, Command, Entity, Presence, Value};
