//! How a terminal reaches Goldkey. Each kind of line ends in an [`Arrival`].

mod admission;
mod hints;
mod line;
mod listener;
pub mod local;
pub mod serial;
pub mod ssh;
mod state;
pub mod telnet;
mod tty;
mod users;

pub use admission::{Admission, Limits, Refusal, Ticket, Welcome};
pub use line::{Arrival, Declared, Identity, Line, LineKind, Received};
pub use state::StateError;
pub use users::{UserError, Users};
