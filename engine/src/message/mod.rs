//! Messages, as the VMS Message utility defines them: condition values, `.MSG` sources, and
//! formatted output.

mod catalog;
mod compile;
mod condition;
mod fao;
mod signal;
pub mod system;
mod table;

pub use catalog::{Catalog, Fields};
pub use compile::{Compiled, compile};
pub use condition::{Condition, Level};
pub use fao::Argument;
pub use signal::Message;
pub use system::Symbol;
pub use table::{Definition, MessageTable};
