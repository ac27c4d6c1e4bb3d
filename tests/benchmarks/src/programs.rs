//! Where the programs are that `tests/bench` has built.

use std::path::PathBuf;

pub fn goldkey() -> PathBuf {
    from_environment("GOLDKEY_BINARY")
}

/// The program built from `peers/NAME.c`.
pub fn peer(name: &str) -> PathBuf {
    from_environment("GOLDKEY_PEERS").join(name)
}

fn from_environment(name: &str) -> PathBuf {
    std::env::var_os(name).unwrap_or_else(|| panic!("{name} is not set; run tests/bench")).into()
}
