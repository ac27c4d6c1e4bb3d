//! Runs the built binary, and plays the terminals that use it.

// Each test program uses a different part of this.
#![allow(dead_code, unused_imports)]

mod folder;
mod gateway;
pub mod scenario;
mod ssh;
mod terminal;
pub mod web;

use std::time::{Duration, Instant};

pub use folder::{Folder, Ran, fixture};
pub use gateway::Gateway;
pub use terminal::{Pty, Terminal, connect_from};

pub const BINARY: &str = env!("CARGO_BIN_EXE_goldkey");
/// Long enough for a busy machine. Only a test that fails waits this long.
pub const PATIENCE: Duration = Duration::from_secs(30);

/// Tries until `attempt` gives something.
#[track_caller]
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + PATIENCE;
    loop {
        if let Some(found) = attempt() {
            return found;
        }
        assert!(Instant::now() < deadline, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[track_caller]
pub fn assert_has(text: &str, wanted: &str) {
    assert!(text.contains(wanted), "{wanted:?} is not in:\n{text}");
}

pub fn json(text: &str) -> serde_json::Value {
    serde_json::from_str(text).unwrap_or_else(|error| panic!("{error}: {text:?}"))
}
