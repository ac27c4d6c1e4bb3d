//! OpenSSH's server, with settings and keys of its own, running `peers/form.c` for each session.

use std::fs::{self, OpenOptions};
use std::io::Write;
use std::net::TcpListener;
use std::os::unix::fs::OpenOptionsExt;
use std::process::Command;

use russh::keys::ssh_key::LineEnding;

use super::Process;
use crate::clients::{Door, authorized_keys, private_key};
use crate::programs;

pub struct Sshd {
    pub process: Process,
}

impl Sshd {
    pub fn start(users: usize) -> (Sshd, Door) {
        // It takes no port 0.
        let free = TcpListener::bind("127.0.0.1:0").and_then(|socket| socket.local_addr());
        let address = free.expect("a port is free");
        let process = Process::start(|folder| {
            let [host_key, keys, settings] = ["host", "keys", "config"].map(|it| folder.join(it));
            let key = private_key(usize::MAX).to_openssh(LineEnding::LF).expect("it is a key");
            let file = OpenOptions::new().write(true).create_new(true).mode(0o600).open(&host_key);
            file.and_then(|mut file| file.write_all(key.as_bytes())).expect("the folder is ours");
            fs::write(&keys, authorized_keys(users)).expect("the folder is ours");
            // A home with no start-up files for the shell.
            let (form, home) = (programs::peer("form"), folder.display());
            let text = format!(
                "ListenAddress {address}\nHostKey {host_key:?}\nAuthorizedKeysFile {keys:?}\n\
                 ForceCommand exec {form:?}\nAuthenticationMethods publickey\nUsePAM no\n\
                 DisableForwarding yes\nPermitUserRC no\nStrictModes no\nMaxStartups 100\n\
                 PidFile none\nSetEnv \"HOME={home}\"\n"
            );
            fs::write(&settings, text).expect("the folder is ours");
            let mut command = Command::new("/usr/sbin/sshd");
            command.args(["-D", "-e", "-f"]).arg(settings);
            command
        });
        process.logged("Server listening on");
        (Sshd { process }, Door::Sshd(address.port()))
    }
}
