//! The log, on standard error.

use std::io::{IsTerminal, stderr};

use tracing_appender::non_blocking::{NonBlockingBuilder, WorkerGuard};
use tracing_subscriber::EnvFilter;

/// Lines past this many are dropped while nobody reads the log, so that no session waits on it.
const BACKLOG: usize = 4096;

/// Dropping the guard writes what is left.
pub fn start() -> WorkerGuard {
    start_at("goldkey=info")
}

/// For a command that is quiet when all goes well.
pub fn start_for_faults() -> WorkerGuard {
    start_at("goldkey=warn")
}

fn start_at(level: &str) -> WorkerGuard {
    let (writer, guard) =
        NonBlockingBuilder::default().buffered_lines_limit(BACKLOG).finish(stderr());
    // Other crates log what peers send without escaping it, so they are off unless asked for.
    let filter = EnvFilter::try_from_env("GOLDKEY_LOG").unwrap_or_else(|_| level.into());
    tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(writer)
        .with_ansi(stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none())
        .with_target(false)
        .init();
    guard
}
