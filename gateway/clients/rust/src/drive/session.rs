//! One scripted visit to a host.

use std::convert::Infallible;
use std::fmt;
use std::time::{Duration, Instant};

use goldkey_lines::dial::HostLine;
use goldkey_termdb::Key;

use super::host::{Host, Stop};
use super::options::checked_size;
use super::terminal::{End, Terminal};
use super::{Condition, Error, ErrorKind, Field, Screen};

/// A barrier is lost if nothing is listening yet, so it is repeated, ever more seldom.
const FIRST_REPEAT: Duration = Duration::from_millis(100);
const SLOWEST_REPEAT: Duration = Duration::from_secs(2);
const LONGEST_TIMEOUT: Duration = Duration::from_secs(365 * 24 * 60 * 60);

/// A terminal that is connected to a host. [`Options::connect`](super::Options::connect) makes one,
/// and dropping it hangs up.
///
/// A barrier is a control string that Goldkey answers once it has dealt with every earlier key and
/// drawn the result. Another host would take it for typing, so the first is sent only for
/// [`Session::wait_ready`] or a condition on a form or a field. Once Goldkey has answered,
/// [`Session::expect`] and [`Session::screen`] send one too.
pub struct Session {
    host: Host,
    timeout: Duration,
    is_goldkey: bool,
    /// Whether keys have been sent since a barrier was last answered.
    is_ahead: bool,
}

impl Session {
    pub(super) fn new(host: Host, timeout: Duration) -> Session {
        Session { host, timeout, is_goldkey: false, is_ahead: false }
    }

    /// How long each call may wait.
    pub fn timeout(&self) -> Duration {
        self.timeout
    }

    /// Changes that for the calls to come.
    pub fn set_timeout(&mut self, timeout: Duration) {
        self.timeout = timeout;
    }

    /// Types `text`. A line's end is RETURN, and any other control is its own key. If the terminal
    /// cannot type one of the characters, none is sent.
    pub fn type_text(&mut self, text: &str) -> Result<(), Error> {
        self.send(&typed(text), |key| format!("{:?}; xterm types anything", key.to_string()))
    }

    /// Types `password`, and masks any echo of it in recordings and errors from now on.
    pub fn type_password(&mut self, password: &str) -> Result<(), Error> {
        self.host.state().terminal.secrets.add(password);
        self.send(&typed(password), |_| "a character of the password".into())
    }

    /// Presses keys, named with blanks between them: `GOLD Q`, `TAB TAB RETURN`, `CTRL-U`, `KP7`.
    pub fn press(&mut self, names: &str) -> Result<(), Error> {
        let parse = |name: &str| match name.eq_ignore_ascii_case("GOLD") {
            true => Ok(Key::Pf(1)),
            false => name.parse().map_err(Error::invalid),
        };
        let keys = names.split_whitespace().map(parse).collect::<Result<Vec<_>, _>>()?;
        // What the keypad sends depends on a mode that an earlier key may be about to change, and
        // LINE FEED just after RETURN would be taken for a part of it.
        let must_wait = |key: &Key| matches!(*key, Key::Keypad(_) | Key::Enter | Key::LINE_FEED);
        for keys in keys.chunk_by(|_, next| !must_wait(next)) {
            if self.is_goldkey && self.is_ahead && must_wait(&keys[0]) {
                self.wait_ready()?;
            }
            self.send(keys, |key| format!("{key}, which is not on its keyboard"))?;
        }
        Ok(())
    }

    /// Waits until Goldkey has dealt with every key, has drawn the screen, and wants more.
    pub fn wait_ready(&mut self) -> Result<Screen, Error> {
        if self.host.is_replay() {
            return Err(Error::invalid("a recording answers no barrier; wait for text instead"));
        }
        self.barrier(self.deadline()).map_err(|stop| self.unanswered(stop))
    }

    /// Waits until `condition` holds, and gives that screen.
    pub fn wait(&mut self, condition: &Condition) -> Result<Screen, Error> {
        if condition.needs_answer() {
            return self.wait_asking(condition);
        }
        self.host.catch_up();
        let found = self.host.wait(self.deadline(), |terminal| {
            Some(terminal.screen()).filter(|screen| condition.check(screen).is_ok())
        });
        match found {
            Ok(screen) => Ok(self.accept(condition, screen)),
            Err(stop) => Err(self.unmet(condition, None, Some(stop))),
        }
    }

    /// Checks `condition` once, when Goldkey is ready or the session is over. No other host tells
    /// when it has finished, so there this is [`Session::wait`].
    pub fn expect(&mut self, condition: &Condition) -> Result<Screen, Error> {
        let screen = if condition.needs_answer() { self.wait_ready()? } else { self.screen()? };
        let is_final = screen.answer.as_ref().is_some_and(|answer| !answer.bridged);
        match condition.check(&screen) {
            _ if !is_final && !condition.needs_answer() => self.wait(condition),
            Ok(()) => Ok(self.accept(condition, screen)),
            Err(_) => Err(self.unmet(condition, Some(screen), None)),
        }
    }

    /// The screen when Goldkey is ready or the session is over. On another host, as it is now.
    pub fn screen(&mut self) -> Result<Screen, Error> {
        match self.is_goldkey.then(|| self.barrier(self.deadline())) {
            None | Some(Err(Stop::Ended(_))) => {
                self.host.catch_up();
                Ok(self.host.state().terminal.screen())
            }
            Some(answered) => answered.map_err(|stop| self.unanswered(stop)),
        }
    }

    /// The screen as an error would show it: as it is now, with any echo of a password masked.
    pub fn peek(&self) -> Screen {
        self.host.catch_up();
        self.masked(None)
    }

    /// The field `NAME` or `NAME[3]`, when Goldkey is ready.
    pub fn field(&mut self, name: &str) -> Result<Field, Error> {
        let screen = self.wait_ready()?;
        screen.field(name).cloned().map_err(|error| error.showing(self.masked(Some(screen))))
    }

    /// Waits for the session to end. Gives the exit status of a command or of an SSH session, in
    /// which a signal counts as 128 and its number.
    pub fn wait_end(&mut self) -> Result<Option<i32>, Error> {
        match self.host.wait(self.deadline(), |terminal| terminal.end.clone()) {
            Ok(End::Exited(status)) => Ok(Some(status)),
            Ok(End::HungUp | End::Replayed | End::Failed(_)) => Ok(None),
            Err(stop) => Err(self.stopped(stop, "the session has not ended", None)),
        }
    }

    /// Waits for the session to end, and checks its exit status.
    pub fn expect_exit(&mut self, status: i32) -> Result<(), Error> {
        let why = match self.wait_end()? {
            Some(found) if found == status => return Ok(()),
            Some(found) => format!("the exit status is {found}, not {status}"),
            None => "the session ended with no exit status".into(),
        };
        Err(Error::new(ErrorKind::Mismatch, why).showing(self.masked(None)))
    }

    /// Changes the screen's size, and tells the host if the line has a way to.
    pub fn resize(&mut self, rows: u16, columns: u16) -> Result<(), Error> {
        let size = checked_size((rows, columns))?;
        self.host.state().terminal.resize(size);
        self.order(|line| {
            line.resize(rows, columns);
            Ok(())
        })
    }

    /// Sends Break, on a serial, telnet or RFC 2217 line.
    pub fn send_break(&mut self) -> Result<(), Error> {
        self.order(|line| {
            line.send_break().then_some(()).ok_or(Error::invalid("this line has no Break"))
        })
    }

    /// Sends no more barriers unasked, as when `goldkey request` gives way to a shell.
    pub fn stop_barriers(&mut self) {
        self.is_goldkey = false;
    }

    /// Lets Goldkey deal with the last keys, and hangs up. Fails if it does not, or if the
    /// recording could not be written.
    pub fn close(mut self) -> Result<(), Error> {
        if self.is_ahead {
            self.screen()?;
        }
        self.host.close()
    }

    fn deadline(&self) -> Instant {
        Instant::now() + self.timeout.min(LONGEST_TIMEOUT)
    }

    /// `name` tells of a key that cannot be sent.
    fn send(&mut self, keys: &[Key], name: impl Fn(Key) -> String) -> Result<(), Error> {
        if self.host.is_replay() || keys.is_empty() {
            return Ok(());
        }
        let press = |terminal: &mut Terminal| {
            (terminal.end.is_none() && !terminal.emulator.is_locked()).then(|| {
                let pressed = terminal.press(keys).map_err(|key| {
                    let terminal = terminal.emulator.definition().name();
                    Error::invalid(format!("this {terminal} cannot type {}", name(key)))
                });
                pressed.map(|()| (terminal.sent, terminal.sent + terminal.unsent.len() as u64))
            })
        };
        let (mut sent, goal) = self.host.wait(self.deadline(), press).map_err(|stop| {
            let is_locked = matches!(stop, Stop::Timeout);
            let fact = if is_locked { "the keyboard is locked" } else { "no key can be sent" };
            self.stopped(stop, fact, None)
        })??;
        self.is_ahead = true;
        // The timeout is for progress, since a long text is slow on a slow line.
        while sent < goal {
            let more = self
                .host
                .wait(self.deadline(), |terminal| (terminal.sent > sent).then_some(terminal.sent));
            sent =
                more.map_err(|stop| self.stopped(stop, "the host has not taken the keys", None))?;
        }
        self.host.catch_up();
        Ok(())
    }

    /// Does what only the line can.
    fn order(
        &mut self,
        order: impl FnOnce(&mut dyn HostLine) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.host.is_replay() {
            return Ok(());
        }
        let done = self.host.state().wire.as_mut().and_then(|wire| wire.order(order));
        self.host.catch_up();
        done.unwrap_or_else(|| {
            // The host has hung up, and the error is to say how the session ended.
            let Err(stop) = self.host.wait(self.deadline(), |_| None::<Infallible>);
            Err(self.stopped(stop, "the host cannot be told", None))
        })
    }

    fn barrier(&mut self, deadline: Instant) -> Result<Screen, Stop> {
        self.host.state().terminal.open_barrier();
        let mut pause = FIRST_REPEAT;
        loop {
            self.host.state().terminal.send_barrier();
            let repeat = deadline.min(Instant::now() + pause);
            match self.host.wait(repeat, |terminal| terminal.answered.take()) {
                Err(Stop::Timeout) if repeat < deadline => pause = SLOWEST_REPEAT.min(pause * 2),
                Err(stop) => return Err(stop),
                Ok(screen) => {
                    (self.is_goldkey, self.is_ahead) = (true, false);
                    return Ok(screen);
                }
            }
        }
    }

    /// Asks Goldkey for its fields again whenever it may have changed them.
    fn wait_asking(&mut self, condition: &Condition) -> Result<Screen, Error> {
        let deadline = self.deadline();
        let mut screen = self.wait_ready()?;
        while condition.check(&screen).is_err() {
            // Not every change of focus or form shows.
            let anyway = deadline.min(Instant::now() + FIRST_REPEAT);
            let _ = self.host.wait(anyway, |terminal| {
                (terminal.emulator.screen() != screen.cells).then_some(())
            });
            let is_late = Instant::now() >= deadline;
            match if is_late { Err(Stop::Timeout) } else { self.barrier(deadline) } {
                Ok(next) => screen = next,
                Err(stop) => return Err(self.unmet(condition, Some(screen), Some(stop))),
            }
        }
        Ok(self.accept(condition, screen))
    }

    fn accept(&mut self, condition: &Condition, screen: Screen) -> Screen {
        if condition.hears_bell() {
            self.host.state().terminal.bells -= screen.bells;
        }
        screen
    }

    /// `screen`, or else the present one, as an error may show it.
    fn masked(&self, screen: Option<Screen>) -> Screen {
        let terminal = &self.host.state().terminal;
        terminal.secrets.mask(screen.unwrap_or_else(|| terminal.screen()))
    }

    fn unmet(&self, condition: &Condition, screen: Option<Screen>, stop: Option<Stop>) -> Error {
        let screen = self.masked(screen);
        let fact = condition.check(&screen).err().unwrap_or("the condition did not hold".into());
        match stop {
            Some(stop) => self.stopped(stop, &fact, Some(screen)),
            None => Error::new(ErrorKind::Mismatch, fact).showing(screen),
        }
    }

    fn unanswered(&self, stop: Stop) -> Error {
        let fact = match stop {
            Stop::Timeout if !self.is_goldkey => {
                "no barrier was answered; only Goldkey answers them, so on another host wait for text"
            }
            _ => "Goldkey did not become ready",
        };
        self.stopped(stop, fact, None)
    }

    fn stopped(&self, stop: Stop, fact: &str, screen: Option<Screen>) -> Error {
        let error = match stop {
            Stop::Timeout => {
                Error::new(ErrorKind::Timeout, format!("after {:?}, {fact}", self.timeout))
            }
            Stop::Ended(end) => Error::new(ErrorKind::Ended, format!("{end}, and {fact}")),
            Stop::Failed(error) => error,
        };
        error.showing(self.masked(screen))
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session").field("screen", &self.masked(None)).finish_non_exhaustive()
    }
}

fn typed(text: &str) -> Vec<Key> {
    let key = |c| match c {
        '\n' => Key::RETURN,
        '\x7F' => Key::Delete,
        ..' ' => Key::Control(c as u8),
        _ => Key::Char(c),
    };
    text.replace("\r\n", "\n").chars().map(key).collect()
}
