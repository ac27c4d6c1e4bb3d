//! `goldkey serve` on `application/`, with the usual settings.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::Process;
use crate::clients::{Door, authorized_keys};
use crate::programs;

pub struct Gateway {
    pub process: Process,
}

impl Gateway {
    /// How many tasks follow from one selection of SPIN.
    pub const SPINS: u32 = 50_000;

    /// Each of so many `users` signs in by key, so their sessions are saved as they go.
    pub fn with_ssh(users: usize) -> (Gateway, Door) {
        let gateway = Gateway::start(|folder, command| {
            fs::write(folder.join("keys"), authorized_keys(users)).expect("the folder is ours");
            command.args(["--ssh", "0", "--authorized-keys"]).arg(folder.join("keys"));
        });
        let port = gateway.process.port("listening for SSH");
        (gateway, Door::GoldkeySsh(port))
    }

    pub fn with_telnet() -> (Gateway, Door) {
        let gateway = Gateway::start(|_, command| _ = command.args(["--no-login", "--telnet=0"]));
        let port = gateway.process.port("listening for telnet");
        (gateway, Door::GoldkeyTelnet(port))
    }

    pub fn with_raw_port() -> (Gateway, u16) {
        let line = "--raw=0,terminal=vt100";
        let gateway = Gateway::start(|_, command| _ = command.args(["--no-login", line]));
        let port = gateway.process.port("listening for raw");
        (gateway, port)
    }

    fn start(add_line: impl FnOnce(&Path, &mut Command)) -> Gateway {
        let process = Process::start(|folder| {
            let (server, calls) = (programs::peer("idle_server"), Gateway::SPINS);
            let settings = format!("servers.idle_server.program = [{server:?}, \"{calls}\"]\n");
            fs::write(folder.join("goldkey.toml"), settings).expect("the folder is ours");
            let mut command = command_in(folder);
            command.arg("serve").arg(programs::source("application")).args(["--menu", "main"]);
            add_line(folder, command.arg("--config").arg(folder.join("goldkey.toml")));
            command
        });
        Gateway { process }
    }

    /// `goldkey`, for an operator of this gateway.
    pub fn command(&self) -> Command {
        command_in(self.process.folder())
    }
}

fn command_in(folder: &Path) -> Command {
    let mut command = Command::new(programs::goldkey());
    command.arg("--state").arg(folder.join("state"));
    command
}
