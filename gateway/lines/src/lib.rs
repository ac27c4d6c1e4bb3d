//! How a terminal reaches Goldkey. Each kind of line ends in an [`Arrival`].

mod admission;
mod audit;
pub mod dial;
mod hints;
pub mod http;
mod line;
mod listener;
pub mod local;
mod locking;
mod network;
mod proxy;
pub mod raw;
mod repeat;
pub mod serial;
mod sign_in;
mod socket;
mod spinner;
pub mod ssh;
mod state;
pub mod telnet;
pub mod terminal_server;
mod throttle;
mod tls;
mod transport;
mod tty;
mod users;

pub use admission::{Admission, Limits, Refusal, Ticket, Welcome};
pub use audit::Audit;
pub use line::{Arrival, Declared, Identity, Line, LineKind, Received};
pub use listener::{Callers, Entrance};
pub use network::{NetworkError, Networks};
pub use sign_in::{Caller, SignIn};
pub use spinner::Spinner;
pub use state::{StateError, make_private, write_private};
pub use tls::{Tls, TlsError};
pub use users::{Account, Directory, UserError, Users, is_same_name};
