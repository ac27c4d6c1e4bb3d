//! A running `goldkey serve` or `goldkey demo`.

use std::fs::{self, File};
use std::net::SocketAddr;
use std::process::{Child, Stdio};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use tempfile::NamedTempFile;

use super::{Folder, eventually, json};

pub struct Gateway {
    child: Child,
    log: NamedTempFile,
    output: NamedTempFile,
}

impl Gateway {
    /// On free ports of loopback, as well as any lines in `arguments`.
    pub fn start(folder: &Folder, arguments: &[&str]) -> Gateway {
        Gateway::start_exactly(
            folder,
            &[arguments, &["--ssh", "0", "--telnet", "0"]].concat(),
            None,
        )
    }

    pub fn start_exactly(folder: &Folder, arguments: &[&str], stdout: Option<Stdio>) -> Gateway {
        let [log, output] = [(); 2].map(|()| NamedTempFile::new().unwrap());
        let open = |file: &NamedTempFile| File::options().append(true).open(file).unwrap();
        let mut command = folder.command(arguments);
        command
            .stdin(Stdio::null())
            .stderr(open(&log))
            .stdout(stdout.unwrap_or_else(|| open(&output).into()));
        let mut gateway = Gateway { child: command.spawn().unwrap(), log, output };
        eventually("the gateway to start", || {
            assert!(gateway.child.try_wait().unwrap().is_none(), "{}", gateway.log());
            Some(gateway.log()).filter(|log| log.contains("listening") || log.contains("serving"))
        });
        gateway
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn log(&self) -> String {
        fs::read_to_string(&self.log).unwrap()
    }

    pub fn output(&self) -> String {
        fs::read_to_string(&self.output).unwrap()
    }

    /// The word after `before` in the log.
    #[track_caller]
    pub fn logged(&self, before: &str) -> String {
        eventually(before, || {
            Some(self.log().split_once(before)?.1.split_once([' ', '\n'])?.0.into())
        })
    }

    pub fn ssh(&self) -> SocketAddr {
        self.logged("listening for SSH address=").parse().unwrap()
    }

    pub fn telnet(&self) -> SocketAddr {
        self.logged("listening for telnet address=").parse().unwrap()
    }

    /// The demo's simulated serial line.
    pub fn pty(&self) -> String {
        eventually("a pty", || {
            Some(self.output().split_once("screen ")?.1.split_once('\n')?.0.into())
        })
    }

    /// Waits for this many lines of standard output, and gives all that there are.
    #[track_caller]
    pub fn completions(&self, count: usize) -> Vec<Value> {
        let output = eventually("completions", || {
            Some(self.output()).filter(|output| output.matches('\n').count() >= count)
        });
        output.lines().map(json).collect()
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    pub fn exit_status(&mut self) -> Option<i32> {
        eventually("the gateway to exit", || self.child.try_wait().unwrap()).code()
    }
}

impl Drop for Gateway {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!("The gateway's log:\n{}", self.log());
        } else {
            assert!(!self.log().contains("panicked"), "{}", self.log());
        }
    }
}
