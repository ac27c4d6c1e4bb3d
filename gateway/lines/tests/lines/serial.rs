//! Serial lines, simulated on pseudo-terminals.

use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use goldkey_lines::serial::{self, Pty, Settings};
use goldkey_lines::{Arrival, LineKind, Received};
use rustix::fs::{Mode, OFlags};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{InputModes, tcgetattr};
use tokio::sync::{mpsc, oneshot};
use tokio::time::{sleep, timeout};

use crate::support::*;

/// The terminal's end of a line.
struct Terminal(File);

impl Terminal {
    /// A terminal, and the port that it is wired to.
    fn wired() -> (Terminal, PathBuf) {
        let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        grantpt(&master).unwrap();
        unlockpt(&master).unwrap();
        rustix::fs::fcntl_setfl(&master, OFlags::NONBLOCK).unwrap();
        let path = ptsname(&master, Vec::new()).unwrap().into_string().unwrap();
        (Terminal(master.into()), path.into())
    }

    fn attach(path: &Path) -> Terminal {
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::NONBLOCK;
        Terminal(rustix::fs::open(path, flags, Mode::empty()).unwrap().into())
    }

    async fn send(&self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            bytes = &bytes[patiently(|| (&self.0).write(bytes)).await..];
        }
    }

    /// Fails if the line hangs up, or has more to show.
    async fn expect(&self, expected: &[u8]) {
        let (mut shown, mut buffer) = (Vec::new(), [0; 4096]);
        while shown.len() < expected.len() {
            let count = patiently(|| (&self.0).read(&mut buffer)).await;
            shown.extend_from_slice(&buffer[..count]);
        }
        assert_eq!(shown, expected);
    }
}

async fn patiently(mut attempt: impl FnMut() -> std::io::Result<usize>) -> usize {
    soon(async {
        loop {
            match attempt() {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    sleep(Duration::from_millis(2)).await;
                }
                result => return result.unwrap(),
            }
        }
    })
    .await
}

/// Each session lasts until its sender is dropped.
struct Sessions(mpsc::UnboundedReceiver<(Arrival, oneshot::Sender<()>)>);

type Running = Pin<Box<dyn Future<Output = ()> + Send>>;

impl Sessions {
    fn new() -> (Sessions, impl Fn(Arrival) -> Running + Send) {
        let (sender, receiver) = mpsc::unbounded_channel();
        (Sessions(receiver), move |arrival| -> Running {
            let (running, ended) = oneshot::channel();
            drop(sender.send((arrival, running)));
            Box::pin(async { drop(ended.await) })
        })
    }

    fn on_port(path: &Path, settings: Settings) -> Sessions {
        let (sessions, session) = Sessions::new();
        tokio::spawn(serial::serve(path.to_owned(), settings, Default::default(), session));
        sessions
    }

    fn on_own_pty() -> (Sessions, PathBuf) {
        let ((sessions, session), pty) = (Sessions::new(), Pty::open().unwrap());
        let path = pty.path().to_owned();
        tokio::spawn(pty.serve(session));
        (sessions, path)
    }

    async fn next(&mut self) -> (Arrival, oneshot::Sender<()>) {
        soon(self.0.recv()).await.unwrap()
    }

    async fn expect_none(&mut self) {
        assert!(timeout(A_WHILE, self.0.recv()).await.is_err());
    }
}

#[tokio::test]
async fn every_byte_passes_both_ways_so_the_session_sees_xoff_nul_and_parity_bits() {
    let (terminal, path) = Terminal::wired();
    let (mut arrival, _running) = Sessions::on_port(&path, Settings::default()).next().await;
    assert_eq!((arrival.kind, arrival.declared.baud), (LineKind::Serial, Some(9600)));
    let bytes: Vec<u8> = (0..=255).chain([255, 0, 255]).collect();
    terminal.send(&bytes).await;
    assert_eq!(read(&mut *arrival.line, bytes.len()).await, bytes);
    write(&mut *arrival.line, &bytes).await;
    terminal.expect(&bytes).await;
}

#[tokio::test]
async fn software_flow_control_is_the_default_and_the_speed_stays_put() {
    let (terminal, path) = Terminal::wired();
    let settings = Settings { baud: 1200, format: "7E1".parse().unwrap(), ..Settings::default() };
    let (mut arrival, _running) = Sessions::on_port(&path, settings).next().await;
    terminal.send(b"\0\0\0").await;
    read(&mut *arrival.line, 3).await;
    let modes = tcgetattr(&terminal.0).unwrap();
    assert_eq!(modes.output_speed(), 1200);
    assert_eq!(modes.input_modes & (InputModes::IXON | InputModes::IXOFF), InputModes::IXOFF);
}

#[tokio::test]
async fn nothing_is_lost_or_echoed_between_sessions() {
    let (terminal, path) = Terminal::wired();
    let mut sessions = Sessions::on_port(&path, Settings::default());
    let (mut first, running) = sessions.next().await;
    write(&mut *first.line, b"bye").await;
    first.line.close(true).await;
    drop(running);
    terminal.send(b"early").await;
    let (mut second, _running) = sessions.next().await;
    assert_eq!(read(&mut *second.line, 5).await, b"early");
    write(&mut *second.line, b"hello").await;
    terminal.expect(b"byehello").await;
}

#[tokio::test]
async fn a_port_is_waited_for_and_reopened_by_its_stable_name_after_an_unplug() {
    let folder = tempfile::tempdir().unwrap();
    let name = folder.path().join("adapter");
    let mut sessions = Sessions::on_port(&name, Settings::default());
    for _ in 0..2 {
        sessions.expect_none().await;
        let (terminal, path) = Terminal::wired();
        symlink(path, &name).unwrap();
        let (mut arrival, _running) = sessions.next().await;
        terminal.send(b"x").await;
        assert_eq!(read(&mut *arrival.line, 1).await, b"x");
        std::fs::remove_file(&name).unwrap();
        drop(terminal);
        assert_eq!(event(&mut *arrival.line).await, Received::HungUp);
    }
}

#[tokio::test]
async fn a_stuck_port_closes_and_delays_no_other() {
    let [(_stuck, stuck_path), (terminal, path)] = [Terminal::wired(), Terminal::wired()];
    let (mut stuck, _running) = Sessions::on_port(&stuck_path, Settings::default()).next().await;
    fill(&mut *stuck.line).await;
    let (mut other, _running) = Sessions::on_port(&path, Settings::default()).next().await;
    let text = paste(100_000);
    let ((), pasted) = tokio::join!(terminal.send(&text), read(&mut *other.line, text.len()));
    assert!(pasted == text);
    soon(stuck.line.close(true)).await;
}

#[tokio::test]
async fn sessions_that_panic_at_once_are_started_again_without_spinning() {
    let (_terminal, path) = Terminal::wired();
    let started = AtomicUsize::new(0);
    let serving = serial::serve(path, Settings::default(), Default::default(), |_| async {
        started.fetch_add(1, Ordering::Relaxed);
        panic!("a faulty session");
    });
    let third_start = async {
        while started.load(Ordering::Relaxed) < 3 {
            sleep(Duration::from_millis(10)).await;
        }
    };
    let began = std::time::Instant::now();
    tokio::select! { () = serving => panic!("the port was given up"), () = soon(third_start) => {} }
    assert!(began.elapsed() >= Duration::from_millis(300));
}

#[tokio::test]
async fn our_pty_has_a_fresh_session_each_time_it_is_opened() {
    let (mut sessions, path) = Sessions::on_own_pty();
    for _ in 0..2 {
        sessions.expect_none().await;
        let terminal = Terminal::attach(&path);
        terminal.send(b"a\r").await;
        let (mut arrival, _running) = sessions.next().await;
        write(&mut *arrival.line, b"form\n").await;
        terminal.expect(b"form\n").await;
        terminal.send(b"\x13").await;
        assert_eq!(read(&mut *arrival.line, 3).await, b"a\r\x13");
        write(&mut *arrival.line, b"left unread").await;
        drop(terminal);
        assert_eq!(event(&mut *arrival.line).await, Received::HungUp);
    }
}

#[tokio::test]
async fn our_pty_starts_another_session_for_a_user_who_stays() {
    let (mut sessions, path) = Sessions::on_own_pty();
    let terminal = Terminal::attach(&path);
    for text in [b"one", b"two"] {
        let (mut arrival, _running) = sessions.next().await;
        write(&mut *arrival.line, text).await;
        arrival.line.close(true).await;
    }
    terminal.expect(b"onetwo").await;
}

#[tokio::test]
async fn writing_to_our_pty_after_it_is_closed_ends_in_an_error() {
    let (mut sessions, path) = Sessions::on_own_pty();
    let terminal = Terminal::attach(&path);
    let (mut arrival, _running) = sessions.next().await;
    drop(terminal);
    let mut send = async || std::future::poll_fn(|cx| arrival.line.poll_send(cx, &[0; 4096])).await;
    soon(async { while send().await.is_ok() {} }).await;
    assert_eq!(event(&mut *arrival.line).await, Received::HungUp);
}
