//! Has the system's ncurses draw frames on a pseudo-terminal, and gives its bytes for each.

use std::io::{Read, Write};
use std::path::Path;

use pty_process::Size;
use pty_process::blocking::{Command, Pty, open};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::Frame;
use crate::programs;

/// What `peers/play.c` ends each frame with.
const BELL: u8 = 7;
const PATIENCE: Timespec = Timespec { tv_sec: 60, tv_nsec: 0 };

pub fn draw(terminal: &str, frames: &[Frame]) -> Vec<Vec<u8>> {
    play(terminal, frames, |_| Command::new(programs::peer("play")))
}

/// ncurses draws on an emulated VT220, which Goldkey paints on `terminal`.
pub fn draw_through_goldkey(terminal: &str, frames: &[Frame]) -> Vec<Vec<u8>> {
    play(terminal, frames, |folder| {
        let goldkey = Command::new(programs::goldkey()).env("XDG_STATE_HOME", folder);
        goldkey.args(["run", "--emulate", "vt220", "--"]).arg(programs::peer("play"))
    })
}

fn play(terminal: &str, frames: &[Frame], command: impl Fn(&Path) -> Command) -> Vec<Vec<u8>> {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let script = folder.path().join("frames");
    std::fs::write(&script, String::from_iter(frames.iter().map(Frame::script))).expect("a file");
    let (mut pty, far_end) = open().expect("a pseudo-terminal");
    pty.resize(Size::new(24, 80)).expect("a window size");
    let variables = [("TERM", terminal), ("LC_ALL", "C"), ("NCURSES_NO_PADDING", "1")];
    let command = command(folder.path()).arg(script).envs(variables);
    let command = command.env_remove("LINES").env_remove("COLUMNS");
    let mut child = command.spawn(far_end).expect("the player");
    let sent = frames.iter().map(|_| next_frame(&mut pty)).collect();
    assert!(child.wait().expect("the player's status").success());
    sent
}

/// Neither the bell nor fill is counted.
fn next_frame(pty: &mut Pty) -> Vec<u8> {
    let (mut bytes, mut buffer) = (Vec::new(), [0; 4096]);
    while !bytes.contains(&BELL) {
        let is_ready = poll(&mut [PollFd::new(pty, PollFlags::IN)], Some(&PATIENCE)) == Ok(1);
        let length = if is_ready { pty.read(&mut buffer).unwrap_or(0) } else { 0 };
        assert!(length > 0, "the player stopped after {}", bytes.escape_ascii());
        bytes.extend(&buffer[..length]);
    }
    pty.write_all(b".").expect("a key");
    bytes.retain(|byte| ![0, BELL].contains(byte));
    bytes
}
