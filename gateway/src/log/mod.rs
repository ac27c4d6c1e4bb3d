//! The log, on standard error.

mod json;

use std::io::{IsTerminal, stderr};

use serde::Deserialize;
use tracing_appender::non_blocking::{NonBlockingBuilder, WorkerGuard};
use tracing_subscriber::EnvFilter;
use tracing_subscriber::prelude::*;

/// Lines past this many are dropped while nobody reads the log, so that no session waits on it.
const BACKLOG: usize = 4096;

#[derive(Clone, Copy, Default, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    #[default]
    Text,
    Json,
}

/// Dropping the guard writes what is left.
pub fn start(format: Format) -> WorkerGuard {
    start_at("goldkey=info", format)
}

/// For a command that is quiet when all goes well.
pub fn start_for_faults() -> WorkerGuard {
    start_at("goldkey=warn", Format::Text)
}

fn start_at(level: &str, format: Format) -> WorkerGuard {
    let (writer, guard) =
        NonBlockingBuilder::default().buffered_lines_limit(BACKLOG).finish(stderr());
    // Other crates log what peers send without escaping it, so they are off unless asked for.
    let filter = EnvFilter::try_from_env("GOLDKEY_LOG").unwrap_or_else(|_| level.into());
    let log = tracing_subscriber::registry().with(filter);
    match format {
        Format::Json => log.with(json::Json(writer)).init(),
        Format::Text => {
            let in_colour = stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
            let text = tracing_subscriber::fmt::layer().with_ansi(in_colour).with_target(false);
            log.with(text.with_writer(writer)).init();
        }
    }
    guard
}
