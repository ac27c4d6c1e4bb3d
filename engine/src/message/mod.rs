//! Messages, as the VMS Message utility defines them: condition values, `.MSG` sources, and
//! formatted output.

mod catalog;
mod compile;
mod condition;
mod explanation;
mod fao;
mod folder;
mod listing;
mod load;
mod object;
mod signal;
mod symbol_file;
pub mod system;
mod table;
mod translation;
pub(crate) mod verbs;

pub use catalog::{Catalog, Fields, capitalized};
pub use compile::{Compiled, compile};
pub use condition::{Condition, Level};
pub(crate) use explanation::help;
pub use explanation::{Explanation, explanations};
pub use fao::Argument;
pub use folder::Messages;
pub use load::Loader;
pub use signal::Message;
pub use system::Symbol;
pub use table::{Definition, MessageTable};
