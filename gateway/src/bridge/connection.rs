//! The task that holds a line to a host, and is the terminal that the host wants.

use std::future::poll_fn;
use std::process::ExitStatus;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use goldkey_lines::Received;
use goldkey_lines::dial::{self, HostLine, Offer};
use goldkey_termdb::{Charset, Emulator, Key, Screen, Size};
use tokio::sync::{mpsc, watch};
use tokio::time::{Instant, sleep, sleep_until, timeout};
use tracing::Instrument;

use super::far::Far;
use super::floor::Floor;
use super::gathering::Gathering;

/// Keys on their way to the host. Past this the user's line is slowed.
const KEYS: usize = 1024;
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(10);
/// How long a program that has closed its terminal has to exit.
const EXIT_TIME: Duration = Duration::from_secs(2);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum State {
    Connecting,
    Up,
    /// It is being dialled again.
    Lost(String),
    Unreachable(String),
    /// With a program's status.
    Ended(Option<ExitStatus>),
}

/// What every seat is shown. Only the newest is kept, so a slow one holds nobody up.
pub struct View {
    pub screen: Screen,
    pub state: State,
    pub bells: usize,
    /// How many keys the emulated keyboard has refused, and the last of them.
    pub refused: (u64, Key),
    /// How many breaks the line could not send.
    pub failed_breaks: u64,
}

/// The task ends, and hangs up, when the last clone is dropped.
#[derive(Clone)]
pub struct Connection {
    pub far: Arc<Far>,
    pub keys: mpsc::Sender<Key>,
    pub view: watch::Receiver<View>,
    pub floor: watch::Sender<Floor>,
}

impl Connection {
    pub fn open(far: Far, window: Option<Size>, redials: bool) -> Connection {
        let far = Arc::new(far);
        let emulator =
            far.emulator(window).expect("a Far is made only of a model that can be emulated");
        let (screen, refused) = (emulator.screen(), (0, Key::ESCAPE));
        let first = View { screen, state: State::Connecting, bells: 0, refused, failed_breaks: 0 };
        let ((shown, view), (floor, heard)) =
            (watch::channel(first), watch::channel(Floor::default()));
        let (keys, typed) = mpsc::channel(KEYS);
        let task = Task {
            far: far.clone(),
            emulator,
            gathering: Gathering::default(),
            keys: typed,
            view: shown,
            floor: heard,
            known: Floor::default(),
        };
        tokio::spawn(
            task.run(redials)
                .instrument(tracing::info_span!(parent: None, "host", name = far.name)),
        );
        Connection { far, keys, view, floor }
    }

    pub fn is_over(&self) -> bool {
        self.keys.is_closed()
            || matches!(self.view.borrow().state, State::Ended(_) | State::Unreachable(_))
    }
}

struct Task {
    far: Arc<Far>,
    emulator: Emulator,
    gathering: Gathering,
    keys: mpsc::Receiver<Key>,
    view: watch::Sender<View>,
    floor: watch::Receiver<Floor>,
    /// The floor as it was last acted on.
    known: Floor,
}

/// Everyone has gone.
struct Deserted;

enum Step {
    Output(usize),
    Gathered,
    Key(Key),
    HungUp(String),
}

impl Task {
    async fn run(mut self, redials: bool) -> Result<(), Deserted> {
        let mut pause = FIRST_PAUSE;
        loop {
            let (far, size, started) = (self.far.clone(), self.emulator.size(), Instant::now());
            let utf8 = far.charset == Charset::Utf8;
            let offer = Offer {
                terminal: far.terminal.clone(),
                rows: size.rows,
                columns: size.columns,
                utf8,
            };
            let why = match self.without_host(dial::connect(&far.target, &offer)).await? {
                Ok(mut line) => {
                    let ended = self.converse(&mut *line, size).await;
                    if ended.is_ok() && !redials {
                        let status = timeout(EXIT_TIME, poll_fn(|cx| line.poll_exit(cx))).await;
                        self.enter(State::Ended(status.ok().flatten())).await;
                    }
                    line.close(true).await;
                    ended?
                }
                Err(error) if redials => error.to_string(),
                Err(error) => {
                    self.enter(State::Unreachable(error.to_string())).await;
                    return Ok(());
                }
            };
            if !redials {
                return Ok(());
            }
            self.enter(State::Lost(why)).await;
            // A connection that lasted was no failure.
            pause = if started.elapsed() > 2 * LONGEST_PAUSE { FIRST_PAUSE } else { pause };
            self.without_host(sleep(pause)).await?;
            pause = LONGEST_PAUSE.min(pause * 2);
        }
    }

    async fn without_host<T>(&mut self, work: impl Future<Output = T>) -> Result<T, Deserted> {
        let mut work = std::pin::pin!(work);
        loop {
            tokio::select! {
                done = &mut work => return Ok(done),
                changed = self.floor.changed() => changed.map_err(|_| Deserted)?,
            }
            self.follow_floor().await;
        }
    }

    /// Until the host hangs up, with the reason. It was told of a screen of size `told`.
    async fn converse(
        &mut self,
        line: &mut dyn HostLine,
        mut told: Size,
    ) -> Result<String, Deserted> {
        // Neither the last connection's screen nor the keys meant for it belong to this one.
        if matches!(self.view.borrow().state, State::Lost(_)) {
            self.emulator.reset();
            while self.keys.try_recv().is_ok() {}
        }
        self.enter(State::Up).await;
        let (mut buffer, mut unsent) = (vec![0; 16 << 10], Vec::new());
        loop {
            if told != self.emulator.size() {
                told = self.emulator.size();
                line.resize(told.rows, told.columns);
            }
            let show_at = self.gathering.deadline();
            let Task { emulator, keys, floor, known, .. } = self;
            let step = poll_fn(|cx| {
                poll_step(cx, line, emulator, keys, known.held, &mut buffer, &mut unsent)
            });
            let step = tokio::select! {
                biased;
                changed = floor.changed() => changed.map(|()| None).map_err(|_| Deserted)?,
                step = step => Some(step),
                () = sleep_until(show_at.unwrap_or_else(Instant::now)), if show_at.is_some() => {
                    Some(Step::Gathered)
                }
            };
            match step {
                None if self.follow_floor().await && !line.send_break() => {
                    self.view.send_modify(|view| view.failed_breaks += 1);
                }
                None => {}
                Some(Step::Key(key)) if !self.emulator.press(key) => {
                    self.view.send_modify(|view| view.refused = (view.refused.0 + 1, key));
                }
                Some(Step::Key(_)) if show_at.is_some() => {}
                // A terminal in local echo shows the key itself.
                Some(Step::Key(_) | Step::Gathered) => self.show(),
                Some(Step::Output(length)) => {
                    self.emulator.feed(&buffer[..length]);
                    if self.gathering.add(Instant::now(), &buffer[..length]) {
                        self.show();
                    }
                    if let Some(log) = &self.far.log {
                        log.output(&buffer[..length]).await;
                    }
                }
                Some(Step::HungUp(why)) => {
                    self.show();
                    return Ok(why);
                }
            }
            tokio::task::consume_budget().await;
        }
    }

    fn show(&mut self) {
        self.gathering = Gathering::default();
        let (screen, bells) = (self.emulator.screen(), self.emulator.take_bells());
        drop(self.emulator.take_printed());
        self.view.send_if_modified(|view| {
            view.bells += bells;
            std::mem::replace(&mut view.screen, screen) != view.screen || bells > 0
        });
    }

    /// Says whether a break has been asked for.
    async fn follow_floor(&mut self) -> bool {
        let floor = self.floor.borrow_and_update().clone();
        let before = std::mem::replace(&mut self.known, floor);
        let window = self.known.window.filter(|_| self.far.definition.is_window());
        if let Some(size) = window.filter(|_| self.known.window != before.window) {
            self.emulator.resize(size);
            self.show();
        }
        for news in self.known.news_since(&before) {
            self.note(&news).await;
        }
        self.known.breaks != before.breaks
    }

    async fn enter(&mut self, state: State) {
        if self.view.borrow().state == state {
            return;
        }
        let news = match &state {
            State::Connecting | State::Up => "connected".into(),
            State::Lost(why) => format!("down, and being dialled again: {why}"),
            State::Unreachable(why) => format!("not reached: {why}"),
            State::Ended(status) => {
                status.map_or("hung up".into(), |status| format!("ended ({status})"))
            }
        };
        self.show();
        self.view.send_modify(|view| view.state = state);
        self.note(&news).await;
    }

    async fn note(&self, news: &str) {
        tracing::info!(?news);
        if let Some(log) = &self.far.log {
            log.event(news).await;
        }
    }
}

/// Sends what it can, and then gives a key or the host's output.
fn poll_step(
    cx: &mut Context<'_>,
    line: &mut dyn HostLine,
    emulator: &mut Emulator,
    keys: &mut mpsc::Receiver<Key>,
    held: bool,
    buffer: &mut [u8],
    unsent: &mut Vec<u8>,
) -> Poll<Step> {
    loop {
        // Taken only when the last has gone, so that the emulator's own limit bounds it.
        if unsent.is_empty() {
            *unsent = emulator.take_output();
        }
        if unsent.is_empty() {
            let _ = line.poll_flush(cx);
            break;
        }
        match line.poll_send(cx, unsent) {
            Poll::Ready(Ok(sent @ 1..)) => drop(unsent.drain(..sent)),
            // What the host said before it went is still to be read, and then the hang-up.
            Poll::Ready(_) => unsent.clear(),
            Poll::Pending => break,
        }
    }
    // Keys first: Ctrl-C must get through a flood of output.
    if unsent.is_empty()
        && let Poll::Ready(Some(key)) = keys.poll_recv(cx)
    {
        return Poll::Ready(Step::Key(key));
    }
    if held {
        return Poll::Pending;
    }
    line.poll_receive(cx, buffer).map(|received| match received {
        Ok(Received::Bytes(length)) => Step::Output(length),
        Ok(Received::HungUp) => Step::HungUp("the host hung up".into()),
        Ok(_) => Step::Output(0),
        Err(error) => Step::HungUp(error.to_string()),
    })
}
