//! Thousands of sessions typing at once, and a broadcast to them, against bare echo servers.

use std::process::Stdio;
use std::time::Duration;

use tokio::task::JoinSet;
use tokio::time::{Instant, sleep, sleep_until};

use crate::clients::{self, Door, Terminal, order_form};
use crate::figures::{medians, percentile};
use crate::report::{Report, Target};
use crate::servers::{Gateway, Process, echo, ssh_echo};

const TELNET_SESSIONS: usize = 10_000;
const SSH_SESSIONS: usize = 2_000;
const TARGET: Target = Target::AtMost(2.0);
const ROUNDS: usize = 5;
const KEYS: usize = 20;
const BETWEEN_KEYS: Duration = Duration::from_millis(500);
const NEWS: &str = "Closing-at-six";

pub fn over_telnet(report: &mut Report) {
    let [echo, broadcast, bare_echo, bare_write] = medians(ROUNDS, || {
        let ours = on_new_gateway(Gateway::with_telnet(), TELNET_SESSIONS);
        let bare = on_peer(echo::start(), TELNET_SESSIONS);
        [ours.echo, ours.broadcast, bare.echo, bare.broadcast]
    });
    report.heading("10,000 telnet sessions, in milliseconds", "bare echo");
    report.row("key to echo, 99th percentile", echo, bare_echo, TARGET);
    report.row("a broadcast to all", broadcast, bare_write, TARGET);
}

pub fn over_ssh(report: &mut Report) {
    let figures: [f64; 8] = medians(ROUNDS, || {
        let times = [
            on_new_gateway(Gateway::with_ssh(SSH_SESSIONS), SSH_SESSIONS),
            on_peer(echo::start(), TELNET_SESSIONS),
            on_peer(ssh_echo::start(), SSH_SESSIONS),
            on_peer(echo::start(), SSH_SESSIONS),
        ];
        std::array::from_fn(|at| [times[at / 2].echo, times[at / 2].broadcast][at % 2])
    });
    let peers = [
        ("10,000 on telnet", TARGET),
        ("2,000 on SSH", TARGET),
        // Here neither the peer nor its clients have any cipher or packets to deal with.
        ("2,000 on telnet", Target::None),
    ];
    report.heading("2,000 SSH sessions, in milliseconds", "bare echo");
    for ((load, target), bare) in peers.into_iter().zip(figures[2..].chunks(2)) {
        report.row(&format!("99th percentile; peer has {load}"), figures[0], bare[0], target);
        report.row(&format!("a broadcast; peer has {load}"), figures[1], bare[1], target);
    }
}

fn on_new_gateway((gateway, door): (Gateway, Door), sessions: usize) -> Times {
    clients::run(on_goldkey(&gateway, door, sessions)).0
}

fn on_peer((mut server, door): (Process, Door), sessions: usize) -> Times {
    clients::run(load(door, sessions, || server.tell(NEWS))).0
}

/// In milliseconds.
pub struct Times {
    echo: f64,
    broadcast: f64,
}

/// Also gives the terminals, still connected.
pub async fn on_goldkey(gateway: &Gateway, door: Door, sessions: usize) -> (Times, Vec<Terminal>) {
    let mut command = gateway.command();
    command.args(["broadcast", NEWS]).stdout(Stdio::null());
    let mut operator = None;
    let loaded = load(door, sessions, || operator = command.spawn().ok()).await;
    assert!(operator.and_then(|mut it| it.wait().ok()).is_some_and(|it| it.success()));
    loaded
}

async fn load(door: Door, sessions: usize, broadcast: impl FnOnce()) -> (Times, Vec<Terminal>) {
    let terminals = Terminal::open_many(door, 0..sessions).await;
    let start = Instant::now() + Duration::from_secs(2);
    let typists = terminals.into_iter().map(|terminal| type_from(start, terminal));
    let typists = JoinSet::from_iter(typists).join_all().await;
    let echoes = typists.iter().flat_map(|typist| &typist.echoes);
    let echo = percentile(echoes.copied().map(milliseconds), 99);

    let listeners = JoinSet::from_iter(typists.into_iter().map(|mut typist| async {
        typist.terminal.wait_for(NEWS.as_bytes()).await;
        (typist, Instant::now())
    }));
    sleep(Duration::from_secs(1)).await;
    let start = Instant::now();
    broadcast();
    let (typists, heard): (Vec<_>, Vec<_>) = listeners.join_all().await.into_iter().unzip();
    let broadcast = milliseconds(heard.into_iter().max().expect("there are sessions") - start);

    typists.iter().for_each(|typist| typist.check(door));
    (Times { echo, broadcast }, typists.into_iter().map(|typist| typist.terminal).collect())
}

struct Typist {
    terminal: Terminal,
    typed: String,
    echoes: Vec<Duration>,
}

async fn type_from(start: Instant, mut terminal: Terminal) -> Typist {
    let (typed, mut echoes) = (order_form::letters(KEYS), Vec::with_capacity(KEYS));
    let mut due = start + BETWEEN_KEYS.mul_f64(fastrand::f64());
    for letter in typed.bytes() {
        // A key that had to wait for the last one's echo counts that wait too.
        let late = due.elapsed();
        sleep_until(due).await;
        echoes.push(late + terminal.echo(letter).await);
        due += BETWEEN_KEYS;
    }
    Typist { terminal, typed, echoes }
}

impl Typist {
    /// No key is lost, and the broadcast is whole.
    fn check(&self, door: Door) {
        if door.only_echoes() {
            return assert_eq!(self.terminal.received, format!("{}{NEWS}", self.typed).as_bytes());
        }
        let (found, mut wanted) = (self.terminal.picture(), order_form::picture(&self.typed));
        let bottom_line = String::from_iter(found.rows[23].iter().map(|(c, _)| c));
        assert_eq!(bottom_line.trim_end(), NEWS);
        wanted.rows[23].clone_from(&found.rows[23]);
        found.assert_is(&wanted, "a typist's terminal");
    }
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}
