//! What cannot be shown through the binary: a panic, and waits of a minute.

use std::io;
use std::path::Path;
use std::pin::Pin;
use std::task::{Context, Poll};

use goldkey_lines::{Admission, Audit, Declared, Limits, Line, LineKind, Received, SignIn, Users};
use goldkey_termdb::Catalog;
use tokio::io::{
    AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, DuplexStream, ReadBuf, duplex,
};
use tokio::task::JoinHandle;
use tokio::time::{Instant, timeout};

use super::*;
use crate::config::Config;
use crate::edition::{Edition, Editions};
use crate::monitoring::Meters;
use crate::recordings::Recordings;
use crate::site::Site;
use crate::survival::{Call, Listed, Survival};

/// Stands for a fault anywhere in a session.
const POISON: u8 = b'!';

struct Pipe(DuplexStream);

impl Line for Pipe {
    fn poll_receive(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<Received>> {
        let mut buffer = ReadBuf::new(buffer);
        Pin::new(&mut self.0).poll_read(cx, &mut buffer).map_ok(|()| match buffer.filled() {
            [] => Received::HungUp,
            [POISON] => panic!("a planted fault"),
            bytes => Received::Bytes(bytes.len()),
        })
    }

    fn poll_send(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.0).poll_write(cx, bytes)
    }

    fn poll_flush(&mut self, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn close(self: Box<Self>, _: bool) -> Pin<Box<dyn Future<Output = ()> + Send>> {
        Box::pin(async {})
    }
}

fn door(state: &Path, no_login: bool) -> Arc<Door> {
    let site = Site::new(Catalog::built_in(), &Config::default());
    let work = Work::Menus(crate::demo::open(state).unwrap());
    let no_room_to_wait = toml::from_str("waiting = 0").unwrap();
    let shared = Shared {
        editions: Editions::new(Edition { site, work }),
        sign_in: SignIn::new(Users::at(state), Audit::at(state)),
        audit: Audit::at(state),
        admission: Admission::new(Limits { sessions: 2, ..Limits::default() }),
        registry: Arc::default(),
        meters: Meters::default(),
        recordings: Recordings::at(state),
        survival: Arc::new(Survival::start(no_room_to_wait, false, None, state)),
        cluster: None,
    };
    let (setup, language) = Default::default();
    let idle = Some(Duration::from_secs(90));
    Arc::new(Door { shared: Arc::new(shared), setup, language, no_login, user: None, idle })
}

fn arrive(door: &Arc<Door>) -> (DuplexStream, JoinHandle<()>) {
    arrive_as(door, Identity::Unknown)
}

fn arrive_as(door: &Arc<Door>, identity: Identity) -> (DuplexStream, JoinHandle<()>) {
    let (ours, theirs) = duplex(4096);
    let arrival = Arrival {
        line: Box::new(Pipe(theirs)),
        kind: LineKind::Serial,
        peer: "pipe".into(),
        declared: Declared { terminal: Some("vt52".into()), ..Declared::default() },
        identity,
    };
    (ours, tokio::spawn(door.clone().session(arrival, None)))
}

async fn expect(terminal: &mut DuplexStream, text: &str) {
    let mut seen = Vec::new();
    while !seen.ends_with(text.as_bytes()) {
        seen.push(timeout(Duration::from_secs(61), terminal.read_u8()).await.expect(text).unwrap());
    }
}

#[tokio::test]
async fn a_panic_ends_only_its_own_session_and_frees_its_place() {
    let state = tempfile::tempdir().unwrap();
    let door = door(state.path(), true);
    let [(mut sound, _), (mut doomed, task)] = [arrive(&door), arrive(&door)];
    expect(&mut sound, "Selection").await;
    expect(&mut doomed, "Selection").await;
    doomed.write_u8(POISON).await.unwrap();
    assert!(task.await.unwrap_err().is_panic());

    assert_eq!(door.shared.registry.list().len(), 1);
    sound.write_all(b"help\r").await.unwrap();
    expect(&mut sound, "SELECT").await;
    expect(&mut arrive(&door).0, "Selection").await;
}

#[tokio::test(start_paused = true)]
async fn a_name_left_at_a_serial_lines_password_prompt_is_forgotten() {
    let state = tempfile::tempdir().unwrap();
    let (mut terminal, _) = arrive(&door(state.path(), false));
    terminal.write_all(b"ann\rhalf a passw").await.unwrap();
    expect(&mut terminal, "Password:").await;
    let asked = Instant::now();
    expect(&mut terminal, "Timeout").await;
    assert_eq!(asked.elapsed().as_secs(), 60);
}

#[tokio::test(start_paused = true)]
async fn an_idle_session_is_warned_and_ended_and_only_a_key_puts_that_off() {
    let state = tempfile::tempdir().unwrap();
    let door = door(state.path(), true);
    let (mut terminal, _) = arrive(&door);
    expect(&mut terminal, "Selection").await;
    let start = Instant::now();
    expect(&mut terminal, "45 seconds").await;
    terminal.write_all(b"\x12").await.unwrap();
    tokio::time::sleep(Duration::from_secs(60)).await;
    terminal.write_all(b"\0\x13\x11").await.unwrap();
    expect(&mut terminal, "long.").await;
    assert_eq!(start.elapsed().as_secs(), 45 + 90);
}

#[tokio::test(start_paused = true)]
async fn a_silent_session_that_had_no_room_to_wait_can_still_be_called() {
    let (state, ann) = (tempfile::tempdir().unwrap(), Identity::User("ann".into()));
    let (door, owner) = (door(state.path(), false), Owner::of(&ann).unwrap());
    let (mut terminal, session) = arrive_as(&door, ann);
    expect(&mut terminal, "Selection").await;
    terminal.write_all(b"help\r").await.unwrap();
    expect(&mut terminal, "SELECT").await;

    let roster = &door.shared.survival.roster;
    let Listed { turn, calls, .. } = roster.unattended(&owner).await.remove(0);
    roster.park_silent(&owner).await;
    calls.send(Call::End { turn }).unwrap();
    timeout(Duration::from_secs(10), session).await.unwrap().unwrap();
}
