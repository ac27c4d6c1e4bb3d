//! A terminal that a program can script, against Goldkey or any other host.
//!
//! ```no_run
//! use goldkey_client::drive::{Condition, Error, Options};
//!
//! fn main() -> Result<(), Error> {
//!     let mut session = Options::new().terminal("vt100").connect("ssh://localhost:2222")?;
//!     session.wait_ready()?;
//!     session.type_text("parts\n")?;
//!     session.press("GOLD F")?;
//!     session.type_text("vt0220\n")?;
//!     session.expect(&Condition::field("KIND", "TERMINAL"))?;
//!     println!("{} on hand", session.field("ON_HAND")?.text);
//!     session.close()
//! }
//! ```
//!
//! Rows and columns count from 1. Every call blocks, and needs no async runtime.

mod barrier;
mod condition;
mod error;
mod field;
mod host;
mod json;
mod minder;
mod options;
mod recording;
mod region;
mod screen;
mod secrets;
mod session;
mod ssh;
mod svg;
mod target;
mod terminal;
mod wire;

pub use condition::Condition;
pub use error::{Error, ErrorKind};
pub use field::Field;
pub use options::Options;
pub use region::Region;
pub use screen::{Attribute, Screen};
pub use session::Session;
