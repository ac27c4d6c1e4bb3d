//! How this program starts itself as a bare server, and learns that server's port.

use std::io;
use std::process::Command;

use tokio::net::TcpListener;
use tokio::runtime::Runtime;

use super::Process;

const LISTENING: &str = "listening at";

pub fn start(argument: &str) -> (Process, u16) {
    let process = Process::start(|_| {
        let mut command = Command::new(std::env::current_exe().expect("this program has a path"));
        command.arg(argument);
        command
    });
    let port = process.port(LISTENING);
    (process, port)
}

/// In the process that was started.
pub fn listen() -> io::Result<(Runtime, TcpListener)> {
    let runtime = Runtime::new()?;
    let listener = runtime.block_on(TcpListener::bind("127.0.0.1:0"))?;
    eprintln!("{LISTENING} {}", listener.local_addr()?);
    Ok((runtime, listener))
}
