//! Commands: the definition language, its tables, and DCL's rules for parsing a line.

mod compile;
mod definition;
mod describe;
mod disallow;
mod line;
mod lookup;
mod parsed;
mod reading;
mod routines;
mod stored;
mod table;

pub use line::{Circumstances, LONGEST_COMMAND};
pub use parsed::{Action, Command, Entity, Presence, Value};
pub use reading::{Progress, Reading};
pub use routines::{Follows, NORMAL, Parse};
pub use stored::LoadError;
pub use table::{Origin, Table};
