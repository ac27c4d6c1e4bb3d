//! A program on a pseudo-terminal, with our emulator as its terminal.

use std::io::{Read, Write};
use std::process::Child;

use goldkey_termdb::{Catalog, Emulator, Key, Size};
use pty_process::blocking::{Command, Pty};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

use crate::support::PATIENCE;

pub struct Host {
    pub emulator: Emulator,
    line: Pty,
    program: Child,
    /// What has come since the last key.
    fresh: Vec<u8>,
}

pub fn emulator(terminal: &str, size: Size) -> Emulator {
    Emulator::new(Catalog::built_in().find(terminal).unwrap(), size).unwrap()
}

impl Host {
    pub fn run(program: &str, emulator: Emulator) -> Host {
        let (line, far_end) = pty_process::blocking::open().unwrap();
        line.resize(pty_process::Size::new(24, 80)).unwrap();
        let command = Command::new(program).env("LC_ALL", "C");
        let program =
            command.spawn(far_end).unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
        Host { emulator, line, program, fresh: Vec::new() }
    }

    #[track_caller]
    pub fn press(&mut self, key: Key) {
        assert!(self.emulator.press(key), "there is no {key}");
        self.fresh.clear();
        self.line.write_all(&self.emulator.take_output()).unwrap();
    }

    /// Runs until what has come since the last key satisfies `is_done`.
    #[track_caller]
    pub fn wait(&mut self, is_done: impl Fn(&[u8]) -> bool) {
        while !is_done(&self.fresh) {
            let mut ready = [PollFd::new(&self.line, PollFlags::IN)];
            let mut buffer = [0; 4096];
            let length = match poll(&mut ready, Some(&Timespec::try_from(PATIENCE).unwrap())) {
                Ok(1) => self.line.read(&mut buffer).unwrap_or(0),
                _ => 0,
            };
            assert!(length > 0, "nothing more came after:\n{}", self.emulator.screen().text());
            self.fresh.extend(&buffer[..length]);
            self.emulator.feed(&buffer[..length]);
            self.line.write_all(&self.emulator.take_output()).unwrap();
        }
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.program.kill().and_then(|()| self.program.wait()).unwrap();
    }
}
