// The `goldkey` command. `tests/fuzz/gateway.rs` includes this file, so it has no inner attributes.

mod acms;
mod bridge;
mod cli;
mod cluster;
mod commands;
mod config;
mod control;
mod dcl;
mod demo;
mod edition;
mod error;
mod gateway;
mod http;
mod json_lines;
mod languages;
mod locking;
mod log;
mod memory;
mod monitoring;
mod onlookers;
mod own_terminal;
mod program;
mod recordings;
mod records;
mod registry;
mod servers;
mod session;
mod signals;
mod site;
mod station;
mod survival;
mod web;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

use crate::error::Error;

fn main() -> ExitCode {
    let Err(error) = commands::run(cli::Cli::parse()) else { return ExitCode::SUCCESS };
    if let Error::Status(status) = error {
        return ExitCode::from(status);
    }
    // With standard error gone, the exit status is all that is left to say it with.
    if !matches!(error, Error::Shown) {
        let _ = writeln!(std::io::stderr(), "goldkey: {error}");
    }
    ExitCode::from(if matches!(error, Error::Usage(_)) { 2 } else { 1 })
}
