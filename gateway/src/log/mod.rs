//! The log, on standard error.

mod json;

use std::io::{IsTerminal, stderr};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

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

/// Dropping it writes what is left.
pub struct Log {
    _writer: WorkerGuard,
    /// While set, a line of text is written before its event returns.
    is_in_step: Arc<AtomicBool>,
}

impl Log {
    /// From now on nothing waits for the log's reader.
    pub fn stop_waiting(&self) {
        self.is_in_step.store(false, Relaxed);
    }
}

pub fn start(format: Format) -> Log {
    start_at("goldkey=info", format, false)
}

/// For a command that is quiet when all goes well.
pub fn start_for_faults() -> Log {
    start_at("goldkey=warn", Format::Text, false)
}

/// A newcomer's terminal gets only faults, and what starting logs comes before the welcome.
pub fn start_for_demo(format: Format) -> Log {
    let is_watched = matches!(format, Format::Text) && stderr().is_terminal();
    start_at(if is_watched { "goldkey=warn" } else { "goldkey=info" }, format, true)
}

fn start_at(level: &str, format: Format, is_in_step: bool) -> Log {
    let is_in_step = Arc::new(AtomicBool::new(is_in_step));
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
            let is_in_step = is_in_step.clone();
            let writer = stderr.with_filter(move |_| is_in_step.load(Relaxed)).or_else(writer);
            log.with(text.with_writer(writer)).init();
        }
    }
    Log { _writer: guard, is_in_step }
}
