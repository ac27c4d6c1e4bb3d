//! Measures Goldkey beside its peers, and prints each ratio beside its target.
//!
//! Each module of `measures` is one measure. It checks that the work was done right, and panics
//! if not. `tests/bench` builds what they run, and says where it is in the environment.

mod clients;
mod figures;
mod measures;
mod programs;
mod report;
mod screens;
mod servers;

use std::process::ExitCode;

use measures::MEASURES;
use report::Report;

fn main() -> ExitCode {
    let names = Vec::from_iter(std::env::args().skip(1));
    if names == [servers::echo::ARGUMENT] {
        servers::echo::serve().expect("the echo server runs");
        return ExitCode::SUCCESS;
    }
    if names == [servers::ssh_echo::ARGUMENT] {
        servers::ssh_echo::serve().expect("the echo server runs");
        return ExitCode::SUCCESS;
    }
    let known = Vec::from_iter(MEASURES.iter().map(|(name, _)| *name));
    if let Some(unknown) = names.iter().find(|name| !known.contains(&name.as_str())) {
        eprintln!("tests/bench: {unknown:?} is not a measure; use {}", known.join(", "));
        return ExitCode::from(2);
    }
    let mut report = Report::default();
    for (name, measure) in MEASURES {
        if names.is_empty() || names.iter().any(|wanted| wanted == name) {
            measure(&mut report);
        }
    }
    report.finish()
}
