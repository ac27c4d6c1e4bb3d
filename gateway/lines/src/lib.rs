//! How a terminal reaches Goldkey. Each kind of line ends in an [`Arrival`].

mod admission;
mod audit;
pub mod dial;
mod hints;
mod line;
mod listener;
pub mod local;
pub mod raw;
mod repeat;
pub mod serial;
mod socket;
pub mod ssh;
mod state;
pub mod telnet;
pub mod terminal_server;
mod tty;
mod users;

pub use admission::{Admission, Limits, Refusal, Ticket, Welcome};
pub use audit::Audit;
pub use line::{Arrival, Declared, Identity, Line, LineKind, Received};
pub use state::StateError;
pub use users::{UserError, Users};
