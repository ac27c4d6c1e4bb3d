//! How a terminal reaches Goldkey. Each kind of line ends in an [`Arrival`].

mod line;

pub use line::{Arrival, Declared, Identity, Line, LineKind, Received};
