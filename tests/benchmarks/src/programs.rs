//! Where the programs are that `tests/bench` has built.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub fn goldkey() -> PathBuf {
    from_environment("GOLDKEY_BINARY")
}

/// The program built from `peers/NAME.c`.
pub fn peer(name: &str) -> PathBuf {
    from_environment("GOLDKEY_PEERS").join(name)
}

/// A file or folder of `tests/benchmarks`.
pub fn source(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// What `command` prints. It must succeed.
pub fn output(command: &mut Command) -> String {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let printed = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success(), "{command:?} failed, and printed\n{printed}");
    printed.trim().into()
}

fn from_environment(name: &str) -> PathBuf {
    std::env::var_os(name).unwrap_or_else(|| panic!("{name} is not set; run tests/bench")).into()
}
