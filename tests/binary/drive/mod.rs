//! `goldkey drive`.

mod goldkey;
mod other_hosts;
mod protocol;
mod scripts;
mod ssh;

use crate::support::{Folder, Gateway, Ran};

/// A step that is to succeed has as long as a busy machine needs.
fn drive(folder: &Folder, arguments: &[&str], script: impl AsRef<[u8]>) -> Ran {
    folder.run_with_input(&[&["drive", "--timeout", "30"], arguments, &["-"]].concat(), script)
}

fn ssh(gateway: &Gateway) -> String {
    format!("ssh://ann@{}", gateway.ssh())
}

fn telnet(gateway: &Gateway) -> String {
    format!("telnet://{}", gateway.telnet())
}
