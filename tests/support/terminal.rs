//! A terminal at the far end of a line. Its screen is kept by avt, an emulator that is not ours.

use std::fs::File;
use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::os::fd::{AsFd, OwnedFd};
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::termios::{LocalModes, OptionalActions, tcgetattr, tcsetattr, ttyname};

use super::{PATIENCE, eventually, ssh};

const IAC: u8 = 255;

pub struct Terminal {
    line: File,
    /// Its name, which says what its keys send and how its bytes are read.
    pub kind: String,
    is_telnet: bool,
    raw: Vec<u8>,
    closed: bool,
    client: Option<Child>,
    /// Held so that the line does not hang up before the gateway has opened it.
    _far_end: Option<pty_process::blocking::Pts>,
}

/// A pseudo-terminal to give to `--serial`.
pub struct Pty {
    pub path: String,
    ends: (pty_process::blocking::Pty, pty_process::blocking::Pts),
}

impl Pty {
    pub fn new() -> Pty {
        let ends = pty_process::blocking::open().unwrap();
        make_raw(&ends.1);
        Pty { path: ttyname(&ends.1, Vec::new()).unwrap().into_string().unwrap(), ends }
    }

    pub fn terminal(self, kind: &str) -> Terminal {
        let mut terminal = Terminal::on(self.ends.0, kind);
        terminal._far_end = Some(self.ends.1);
        terminal
    }
}

fn make_raw(tty: impl AsFd) {
    let mut modes = tcgetattr(&tty).unwrap();
    modes.make_raw();
    tcsetattr(&tty, OptionalActions::Now, &modes).unwrap();
}

/// Calls from 127.0.0.`host`, which a gateway takes for another machine.
pub fn connect_from(host: u8, address: SocketAddr) -> TcpStream {
    use rustix::net::{self, AddressFamily, SocketFlags, SocketType};
    let socket =
        net::socket_with(AddressFamily::INET, SocketType::STREAM, SocketFlags::CLOEXEC, None)
            .unwrap();
    net::bind(&socket, &SocketAddr::from(([127, 0, 0, host], 0))).unwrap();
    net::connect(&socket, &address).unwrap();
    socket.into()
}

impl Terminal {
    pub fn on(line: impl Into<OwnedFd>, kind: &str) -> Terminal {
        let (line, kind) = (File::from(line.into()), kind.into());
        Terminal {
            line,
            kind,
            is_telnet: false,
            raw: Vec::new(),
            closed: false,
            client: None,
            _far_end: None,
        }
    }

    /// Declares its type, and a window of 80 by 24.
    pub fn telnet(address: SocketAddr, kind: &str) -> Terminal {
        Terminal::telnet_on(TcpStream::connect(address).unwrap(), kind)
    }

    pub fn telnet_on(stream: TcpStream, kind: &str) -> Terminal {
        let mut terminal = Terminal::silent_on(stream, kind);
        terminal.send(b"\xff\xfd\x01\xff\xfd\x00\xff\xfb\x00\xff\xfb\x1f\xff\xfa\x1f\0\x50\0\x18\xff\xf0\xff\xfb\x18");
        terminal.send([b"\xff\xfa\x18\0", kind.to_uppercase().as_bytes(), b"\xff\xf0"].concat());
        terminal
    }

    /// Negotiates nothing.
    pub fn silent_telnet(address: SocketAddr, kind: &str) -> Terminal {
        Terminal::silent_on(TcpStream::connect(address).unwrap(), kind)
    }

    fn silent_on(stream: TcpStream, kind: &str) -> Terminal {
        stream.set_nodelay(true).unwrap();
        let mut terminal = Terminal::on(stream, kind);
        terminal.is_telnet = true;
        terminal
    }

    pub fn ssh(address: SocketAddr, user: &str, password: Option<&str>, kind: &str) -> Terminal {
        Terminal::on(ssh::connect(address, user, password, kind), kind)
    }

    /// Opens a pseudo-terminal that the gateway made.
    pub fn open(path: &str, kind: &str) -> Terminal {
        let tty =
            rustix::fs::open(path, OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC, Mode::empty())
                .unwrap();
        make_raw(&tty);
        Terminal::on(tty, kind)
    }

    /// Runs a program on this terminal.
    pub fn running(command: &Command, kind: &str) -> Terminal {
        let (pty, pts) = pty_process::blocking::open().unwrap();
        pty.resize(pty_process::Size::new(24, 80)).unwrap();
        let set = command.get_envs().filter_map(|(name, value)| Some((name, value?)));
        let mut on_pty = pty_process::blocking::Command::new(command.get_program())
            .args(command.get_args())
            .env("TERM", kind)
            .env("LC_ALL", "C.UTF-8")
            .envs(set);
        if let Some(folder) = command.get_current_dir() {
            on_pty = on_pty.current_dir(folder);
        }
        let client =
            on_pty.spawn(pts).unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let mut terminal = Terminal::on(pty, kind);
        terminal.client = Some(client);
        terminal
    }

    /// For a client that leaves its terminal as it finds it.
    pub fn make_raw(&self) {
        make_raw(&self.line);
    }

    pub fn line(&self) -> &File {
        &self.line
    }

    pub fn send(&mut self, bytes: impl AsRef<[u8]>) -> &mut Terminal {
        self.line.write_all(bytes.as_ref()).unwrap();
        self
    }

    /// Types text, in which `<NAME>` is that key as this kind of terminal sends it.
    pub fn keys(&mut self, keys: &str) -> &mut Terminal {
        let mut bytes = Vec::new();
        for (n, piece) in keys.split(['<', '>']).enumerate() {
            bytes.extend(if n % 2 == 0 { piece.into() } else { self.key(piece) });
        }
        self.send(bytes)
    }

    /// VT100 User Guide, tables 3-6 to 3-8.
    fn key(&self, name: &str) -> Vec<u8> {
        let (ss3, csi, keypad): (&[u8], &[u8], &[u8]) = match self.kind.as_str() {
            "vt52" => (b"\x1b", b"\x1b", b"\x1b?"),
            "vt220-8bit" => (b"\x8f", b"\x9b", b"\x8f"),
            _ => (b"\x1bO", b"\x1b[", b"\x1bO"),
        };
        let (start, last) = match name.as_bytes() {
            b"TAB" => return b"\t".into(),
            b"RETURN" => return b"\r".into(),
            b"DELETE" => return b"\x7f".into(),
            [b'^', letter] => return vec![letter & 0x1F],
            b"GOLD" => (ss3, b'P'),
            [b'P', b'F', digit] => (ss3, b'P' + (digit - b'1')),
            b"UP" => (csi, b'A'),
            b"DOWN" => (csi, b'B'),
            b"RIGHT" => (csi, b'C'),
            b"LEFT" => (csi, b'D'),
            b"ENTER" => (keypad, b'M'),
            [b'K', b'P', cap] => (keypad, cap + 0x40),
            _ => panic!("no key {name}"),
        };
        [start, &[last]].concat()
    }

    /// Everything received so far, without telnet's commands.
    pub fn bytes(&self) -> Vec<u8> {
        let (mut data, mut rest) = (Vec::new(), &self.raw[..]);
        loop {
            rest = match rest {
                [] => return data,
                [IAC, IAC, rest @ ..] if self.is_telnet => {
                    data.push(IAC);
                    rest
                }
                [IAC, 250, 24, 1, IAC, 240, rest @ ..] | [IAC, 251..=254, _, rest @ ..]
                    if self.is_telnet =>
                {
                    rest
                }
                [IAC, ..] if self.is_telnet => return data,
                [byte, rest @ ..] => {
                    data.push(*byte);
                    rest
                }
            }
        }
    }

    fn emulated(&self) -> avt::Terminal {
        let bytes = self.bytes();
        let text = match self.kind.as_str() {
            "vt52" => from_vt52(&bytes),
            kind if kind.starts_with("vt") => bytes.into_iter().map(char::from).collect(),
            _ => String::from_utf8_lossy(&bytes).into(),
        };
        let mut emulator = avt::Terminal::new(80, 24).unwrap();
        emulator.feed(&text);
        emulator
    }

    pub fn rows(&self) -> Vec<String> {
        self.emulated()
            .screen()
            .visible_rows()
            .map(|line| line.text().trim_end().to_owned())
            .collect()
    }

    pub fn screen(&self) -> String {
        self.rows().join("\n")
    }

    /// Line and column, from 1.
    pub fn cursor(&self) -> (usize, usize) {
        let emulator = self.emulated();
        let cursor = emulator.cursor();
        (cursor.row + 1, cursor.col + 1)
    }

    /// Takes what arrives within `time`, and says whether anything did.
    pub fn listen(&mut self, time: Duration) -> bool {
        let mut ready = [PollFd::new(&self.line, PollFlags::IN)];
        if self.closed
            || poll(&mut ready, Some(&Timespec::try_from(time).unwrap())).unwrap_or(0) == 0
        {
            return false;
        }
        let mut buffer = [0; 65_536];
        let length = self.line.read(&mut buffer).unwrap_or(0);
        self.raw.extend(&buffer[..length]);
        self.closed = length == 0;
        !self.closed
    }

    #[track_caller]
    pub fn wait_until(&mut self, what: &str, holds: impl Fn(&Terminal) -> bool) -> &mut Terminal {
        let deadline = Instant::now() + PATIENCE;
        while !holds(self) {
            let why = if self.closed { "the line closed" } else { "time ran out" };
            assert!(
                !self.closed && Instant::now() < deadline,
                "{why} before {what}:\n{}",
                self.screen()
            );
            self.listen(Duration::from_millis(100));
        }
        self
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> &mut Terminal {
        self.wait_until(&format!("{text:?}"), |terminal| terminal.screen().contains(text))
    }

    #[track_caller]
    pub fn wait_for_no(&mut self, text: &str) -> &mut Terminal {
        self.wait_until(&format!("{text:?} went"), |terminal| !terminal.screen().contains(text))
    }

    #[track_caller]
    pub fn wait_for_cursor(&mut self, line: usize, column: usize) -> &mut Terminal {
        self.wait_until(&format!("the cursor at {line},{column}"), |terminal| {
            terminal.cursor() == (line, column)
        })
    }

    #[track_caller]
    pub fn wait_for_bytes(&mut self, bytes: &[u8]) -> &mut Terminal {
        self.wait_until(&bytes.escape_ascii().to_string(), |terminal| terminal.has_bytes(bytes))
    }

    /// A program may prompt before it turns echo off, and drop what was typed in between.
    #[track_caller]
    pub fn wait_for_no_echo(&mut self) -> &mut Terminal {
        let echoes = |terminal: &Terminal| {
            tcgetattr(&terminal.line).unwrap().local_modes.contains(LocalModes::ECHO)
        };
        self.wait_until("echo was off", |terminal| !echoes(terminal))
    }

    pub fn has_bytes(&self, wanted: &[u8]) -> bool {
        self.bytes().windows(wanted.len()).any(|window| window == wanted)
    }

    #[track_caller]
    pub fn wait_for_close(&mut self) -> &mut Terminal {
        self.wait_until("the end", |terminal| terminal.closed)
    }

    /// Of the program that runs on this terminal.
    #[track_caller]
    pub fn exit_status(&mut self) -> Option<i32> {
        self.wait_for_close();
        eventually("the client to exit", || self.client.as_mut().unwrap().try_wait().unwrap())
            .code()
    }

    /// Hangs up on the program that runs on this terminal, and gives its exit status.
    #[track_caller]
    pub fn close_window(&mut self) -> Option<i32> {
        (self.line, self.closed) = (File::open("/dev/null").unwrap(), true);
        self.exit_status()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if let Some(client) = &mut self.client {
            let _ = client.kill();
            let _ = client.wait();
        }
    }
}

/// The same in ANSI sequences. A sequence that a VT52 lacks fails the test.
fn from_vt52(mut bytes: &[u8]) -> String {
    let mut ansi = String::new();
    loop {
        let (piece, rest) = match bytes {
            [] | [0x1B] | [0x1B, b'Y'] | [0x1B, b'Y', _] => return ansi,
            [0x1B, b'Y', row, column, rest @ ..] => {
                (format!("\x1b[{};{}H", row - 31, column - 31), rest)
            }
            [0x1B, last @ (b'A'..=b'D' | b'H' | b'J' | b'K'), rest @ ..] => {
                (format!("\x1b[{}", char::from(*last)), rest)
            }
            [0x1B, b'I', rest @ ..] => ("\x1bM".into(), rest),
            [0x1B, b'F', rest @ ..] => ("\x1b(0".into(), rest),
            [0x1B, b'G', rest @ ..] => ("\x1b(B".into(), rest),
            [0x1B, b'=' | b'>' | b'Z' | b'\\', rest @ ..] => (String::new(), rest),
            // A VT52 is asked for its identity like any other terminal whose type is unknown.
            [0x1B, b'[', b'c', rest @ ..] if ansi.is_empty() => (String::new(), rest),
            [0x1B | 0x80.., ..] => panic!("a VT52 was sent {}", bytes.escape_ascii()),
            [byte, rest @ ..] => (char::from(*byte).into(), rest),
        };
        ansi += &piece;
        bytes = rest;
    }
}
