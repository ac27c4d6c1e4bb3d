//! The calls that a program makes on Goldkey, whether the gateway started it or a person did.
//! What is documented here is promised from release to release.
//!
//! ```no_run
//! use goldkey_calls::tss::{Channel, Library};
//! use serde_json::json;
//!
//! let (library, channel) = (Library::open("STOCK")?, Channel::open(None)?);
//! let mut part = json!({"CODE": "VT0220"});
//! channel.request(&library, "ENTER_PART", &mut part)?;
//! channel.write_message(&format!("Saved {}", part["CODE"]))?;
//! # Ok::<(), goldkey_calls::Error>(())
//! ```

#![warn(missing_docs)]

pub mod cli;
mod connection;
pub mod formatting;
mod logical;
pub mod message;
mod pending;
pub mod server;
mod status;
mod transport;
pub mod tss;

use std::sync::{Mutex, MutexGuard, PoisonError};

use connection::Connection;
pub use connection::call;
pub use pending::Pending;
pub use status::{Error, Status};

/// Nothing that is locked here is ever left half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn text(value: &serde_json::Value) -> String {
    value.as_str().unwrap_or_default().into()
}
