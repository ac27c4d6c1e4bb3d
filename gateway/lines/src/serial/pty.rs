//! A pseudo-terminal of our own making, which a program such as picocom opens like a serial port.

use std::ffi::OsString;
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::inotify::{self, CreateFlags, WatchFlags};
use rustix::fs::{OFlags, fcntl_setfl};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{OptionalActions, QueueSelector, tcflush, tcgetattr, tcsetattr};
use tokio::io::Interest;
use tokio::io::unix::AsyncFd;
use tokio::time::{Instant, sleep};

use super::arrival;
use crate::repeat::{BackOff, contain_panic};
use crate::tty::{self, Tty};
use crate::{Arrival, Line, Received};

/// A program that opens a port sets it up and then throws away what has come in so far.
const SET_UP_TIME: Duration = Duration::from_millis(250);
/// How often to look for an opener, when inotify has no watch to spare.
const LOOK_INTERVAL: Duration = Duration::from_millis(250);
const MOST_PASSED_OVER: usize = 64;

#[derive(Debug, thiserror::Error)]
#[error("cannot make a pseudo-terminal: {0}")]
pub struct PtyError(io::Error);

pub struct Pty {
    master: OwnedFd,
    path: PathBuf,
}

impl Pty {
    pub fn open() -> Result<Pty, PtyError> {
        let open = || {
            let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC)?;
            grantpt(&master)?;
            unlockpt(&master)?;
            let path = OsString::from_vec(ptsname(&master, Vec::new())?.into_bytes()).into();
            let pty = Pty { master, path };
            pty.reset()?;
            fcntl_setfl(&pty.master, OFlags::NONBLOCK)?;
            Ok(pty)
        };
        open().map_err(PtyError)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Runs one session after another while something has the path open, for ever. Closing the
    /// path hangs up.
    pub async fn serve<F: Future<Output = ()> + Send>(
        mut self,
        session: impl Fn(Arrival) -> F + Send,
    ) {
        let mut back_off = BackOff::default();
        loop {
            self.attached().await;
            sleep(SET_UP_TIME).await;
            let started = Instant::now();
            if self.is_attached() {
                // A new descriptor each time, because Tokio remembers that the last one hung up.
                match self.master.try_clone().and_then(Tty::new) {
                    Ok(tty) => {
                        let running = session(arrival(Box::new(PtyLine(tty)), &self.path, None));
                        contain_panic(running).await;
                    }
                    Err(error) => {
                        tracing::warn!(port = ?self.path, %error, "cannot start a session")
                    }
                }
            }
            if self.is_attached() {
                back_off.wait_after(started).await;
            } else if self.reset().is_err_and(|error| error.kind() == io::ErrorKind::ResourceBusy) {
                self = self.remake().await;
            }
        }
    }

    /// GNU screen leaves the far end marked for its sole use (TIOCEXCL), which shuts out everyone
    /// but root for as long as the pty exists. So this makes another, under the same name.
    async fn remake(self) -> Pty {
        let Pty { master, path } = self;
        drop(master);
        let mut back_off = BackOff::default();
        loop {
            // Each new pty takes the lowest free number, so lower ones are held until ours comes.
            let mut made = Vec::new();
            for pty in
                std::iter::repeat_with(Pty::open).take(MOST_PASSED_OVER).map_while(Result::ok)
            {
                if pty.path == path {
                    return pty;
                }
                made.push(pty);
            }
            if let Some(pty) = made.into_iter().next() {
                tracing::warn!(old = ?path, new = ?pty.path, "the serial line has a new path");
                return pty;
            }
            back_off.wait().await;
        }
    }

    /// Makes the far end raw, so that it does not echo our output back as typing, and clears what
    /// the last user left unread. Having been opened and closed, it reads as hung up from then on.
    fn reset(&self) -> io::Result<()> {
        let far_end = tty::open(&self.path)?;
        let mut modes = tcgetattr(&far_end)?;
        modes.make_raw();
        tcsetattr(&far_end, OptionalActions::Now, &modes)?;
        Ok(tcflush(&far_end, QueueSelector::IFlush)?)
    }

    fn is_attached(&self) -> bool {
        let mut master = [PollFd::new(&self.master, PollFlags::IN)];
        poll(&mut master, Some(&Timespec::default())).is_ok()
            && !master[0].revents().contains(PollFlags::HUP)
    }

    async fn attached(&self) {
        if self.watch_for_opener().await.is_ok() {
            return;
        }
        while !self.is_attached() {
            sleep(LOOK_INTERVAL).await;
        }
    }

    /// The master gets no event when the far end is opened, but the file system has one.
    async fn watch_for_opener(&self) -> io::Result<()> {
        let events = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)?;
        inotify::add_watch(&events, &self.path, WatchFlags::OPEN)?;
        #[expect(deprecated, reason = "sound with an owned descriptor; its successor is unsafe")]
        let events = AsyncFd::with_interest(events, Interest::READABLE)?;
        while !self.is_attached() {
            let read = |events: &OwnedFd| Ok(rustix::io::read(events, &mut [0; 512])?);
            events.async_io(Interest::READABLE, read).await?;
        }
        Ok(())
    }
}

struct PtyLine(Tty);

impl Line for PtyLine {
    fn poll_receive(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<Received>> {
        self.0.poll_receive(cx, buffer)
    }

    fn poll_send(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.0.poll_send(cx, bytes)
    }

    fn poll_flush(&mut self, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    /// What was sent is already waiting at the far end.
    fn close(self: Box<Self>, _: bool) -> Pin<Box<dyn Future<Output = ()> + Send>> {
        Box::pin(async {})
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_pty_that_was_left_locked_is_remade_under_its_own_name() {
        // Any process may take the name in the moment that it is free, but hardly five times.
        for _ in 0..5 {
            let (lower, pty) = (Pty::open().unwrap(), Pty::open().unwrap());
            let path = pty.path.clone();
            rustix::termios::ioctl_tiocexcl(tty::open(&path).unwrap()).unwrap();
            drop(lower);
            let pty = pty.remake().await;
            assert!(tty::open(&pty.path).is_ok());
            if pty.path == path {
                return;
            }
        }
        panic!("the name was never kept");
    }
}
