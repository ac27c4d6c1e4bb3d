//! A program on a pseudo-terminal of its own, as a host.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::pin::Pin;
use std::process::ExitStatus;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use pty_process::Command;
use rustix::process::{Pid, Signal, kill_process_group};
use rustix::termios::{InputModes, OptionalActions, Winsize, tcgetattr, tcsetattr, tcsetwinsize};
use tokio::process::Child;
use tokio::sync::oneshot;
use tokio::task::JoinHandle;
use tokio::time::timeout;

use super::{DialError, HostLine, Offer};
use crate::tty::Tty;
use crate::{Line, Received};

/// How long a program has to end after the hang-up, before it is killed.
const GRACE: Duration = Duration::from_secs(2);
/// More than a pty holds. Output beyond it is from something that the program left running.
const MOST_AFTER_EXIT: usize = 256 * 1024;

struct CommandLine {
    master: Tty,
    /// Dropped to tell the supervisor of the hang-up.
    _held: oneshot::Sender<()>,
    exit: Exit,
    read_after_exit: usize,
}

enum Exit {
    Awaited(JoinHandle<Option<ExitStatus>>),
    Known(Option<ExitStatus>),
}

pub(super) fn start(
    words: &[OsString],
    folder: Option<&Path>,
    env: &[(String, String)],
    offer: &Offer,
) -> Result<Box<dyn HostLine>, DialError> {
    let (program, arguments) = words.split_first().ok_or(DialError::NoCommand)?;
    let mut command = Command::new(program)
        .args(arguments)
        .env("TERM", &offer.terminal)
        // These would override the size of the pty.
        .env_remove("LINES")
        .env_remove("COLUMNS")
        .envs(env.iter().map(|(name, value)| (name, value)))
        .kill_on_drop(true);
    if let Some(folder) = folder {
        // The system's error would seem to be about the program.
        if !folder.is_dir() {
            return Err(DialError::Folder(folder.to_owned()));
        }
        command = command.current_dir(folder);
    }
    let (master, child) = spawn(command, offer)
        .map_err(|cause| DialError::Run { program: program.display().to_string(), cause })?;
    let (held, hung_up) = oneshot::channel();
    let exit = Exit::Awaited(tokio::spawn(supervise(child, hung_up)));
    Ok(Box::new(CommandLine { master, _held: held, exit, read_after_exit: 0 }))
}

fn spawn(command: Command, offer: &Offer) -> io::Result<(Tty, Child)> {
    let as_io = |error| match error {
        pty_process::Error::Io(error) => error,
        other => io::Error::other(other),
    };
    let (master, far_end) = pty_process::open().map_err(as_io)?;
    let master = Tty::new(master.into())?;
    let mut modes = tcgetattr(&far_end)?;
    modes.input_modes.set(InputModes::IUTF8, offer.utf8);
    tcsetattr(&far_end, OptionalActions::Now, &modes)?;
    set_size(&master, offer.rows, offer.columns)?;
    Ok((master, command.spawn(far_end).map_err(as_io)?))
}

fn set_size(master: &Tty, rows: u16, columns: u16) -> io::Result<()> {
    Ok(tcsetwinsize(master, Winsize { ws_row: rows, ws_col: columns, ws_xpixel: 0, ws_ypixel: 0 })?)
}

/// Reaps the program, and ends it first if the line is hung up.
async fn supervise(mut child: Child, hung_up: oneshot::Receiver<()>) -> Option<ExitStatus> {
    tokio::select! {
        status = child.wait() => return status.ok(),
        _ = hung_up => {}
    }
    // Until the leader is reaped, its number cannot pass to another group.
    let group = Pid::from_raw(child.id()?.try_into().ok()?)?;
    let _ = kill_process_group(group, Signal::HUP);
    let _ = kill_process_group(group, Signal::CONT);
    if timeout(GRACE, child.wait()).await.is_err() {
        let _ = kill_process_group(group, Signal::KILL);
    }
    child.wait().await.ok()
}

impl Line for CommandLine {
    fn poll_receive(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<Received>> {
        if buffer.is_empty() || self.poll_exit(cx).is_pending() {
            return self.master.poll_receive(cx, buffer);
        }
        // All that the program wrote is in the pty by now. Something that it left running may hold
        // the pty open, so the end is not waited for.
        Poll::Ready(Ok(match rustix::io::read(&self.master, buffer) {
            Ok(count @ 1..) if self.read_after_exit < MOST_AFTER_EXIT => {
                self.read_after_exit += count;
                Received::Bytes(count)
            }
            _ => Received::HungUp,
        }))
    }

    fn poll_send(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        // Typing at a program that has gone is no fault: its last output is still to be read.
        Poll::Ready(ready!(self.master.poll_send(cx, bytes)).or(Ok(bytes.len())))
    }

    fn poll_flush(&mut self, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn close(self: Box<Self>, _: bool) -> Pin<Box<dyn Future<Output = ()> + Send>> {
        let CommandLine { exit, .. } = *self;
        Box::pin(async move {
            if let Exit::Awaited(supervisor) = exit {
                let _ = timeout(GRACE * 2, supervisor).await;
            }
        })
    }
}

impl HostLine for CommandLine {
    fn resize(&mut self, rows: u16, columns: u16) {
        let _ = set_size(&self.master, rows, columns);
    }

    fn poll_exit(&mut self, cx: &mut Context<'_>) -> Poll<Option<ExitStatus>> {
        let status = match &mut self.exit {
            Exit::Awaited(supervisor) => ready!(Pin::new(supervisor).poll(cx)).ok().flatten(),
            Exit::Known(status) => *status,
        };
        self.exit = Exit::Known(status);
        Poll::Ready(status)
    }
}
