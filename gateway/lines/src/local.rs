//! The terminal that Goldkey itself was started on.

use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::path::Path;
use std::pin::Pin;
use std::task::{Context, Poll};

use rustix::fs::{FlockOperation, OFlags, fcntl_getfl, fcntl_setfl, flock};
use rustix::termios::{
    InputModes, LocalModes, OptionalActions, SpecialCodeIndex, Termios, isatty, tcgetattr,
    tcgetwinsize, tcsetattr, ttyname,
};
use tokio::signal::unix::{Signal, SignalKind, signal};

use crate::hints::{self, Encoding};
use crate::tty::{self, Tty};
use crate::{Arrival, Declared, Identity, Line, LineKind, Received};

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LocalError {
    #[error(
        "this command needs a terminal, but standard input is not one and /dev/tty cannot be \
         opened: {0}"
    )]
    NoTerminal(io::Error),
    #[error("cannot set up this terminal: {0}")]
    SetUp(io::Error),
    #[error("cannot open {0}: {1}")]
    Device(String, io::Error),
    #[error("{0} is not a terminal")]
    NotATerminal(String),
}

/// Takes standard input if it is a terminal, else `/dev/tty`, and puts it in raw mode until the
/// line is closed or dropped. Call it inside a Tokio runtime.
pub fn open() -> Result<Arrival, LocalError> {
    let (device, peer) = find().map_err(LocalError::NoTerminal)?;
    arrive(device, peer)
}

/// As [`open`], for the device at `path`, or for standard input and nothing else.
pub fn open_device(path: Option<&Path>) -> Result<Arrival, LocalError> {
    let Some(path) = path else {
        let refusal = LocalError::NotATerminal("standard input".into());
        return if isatty(io::stdin()) { open() } else { Err(refusal) };
    };
    let name = path.display().to_string();
    let device = tty::open(path).map_err(|error| LocalError::Device(name.clone(), error))?;
    if !isatty(&device) {
        return Err(LocalError::NotATerminal(name));
    }
    flock(&device, FlockOperation::NonBlockingLockExclusive)
        .map_err(|_| LocalError::Device(name.clone(), io::ErrorKind::ResourceBusy.into()))?;
    let mut arrival = arrive(device, name)?;
    // The environment describes some other terminal, so this one must be asked.
    (arrival.declared.terminal, arrival.declared.utf8) = (None, None);
    Ok(arrival)
}

fn arrive(device: OwnedFd, peer: String) -> Result<Arrival, LocalError> {
    let line = LocalLine::new(device).map_err(LocalError::SetUp)?;
    let declared = line.declared();
    Ok(Arrival {
        line: Box::new(line),
        kind: LineKind::Local,
        peer,
        declared,
        identity: identity(),
    })
}

/// Whoever started Goldkey, by the environment's word.
pub fn identity() -> Identity {
    Identity::Unchecked(variable("USER").or(variable("LOGNAME")).unwrap_or_default())
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok()
}

fn find() -> io::Result<(OwnedFd, String)> {
    let input = io::stdin();
    if !isatty(&input) {
        return Ok((tty::open("/dev/tty")?, "/dev/tty".to_owned()));
    }
    // Standard input shares its flags with the shell and often with standard output, so it is
    // better opened afresh. After `su` that is not allowed.
    let name = ttyname(&input, Vec::new()).unwrap_or_default();
    let device = tty::open(&name).or_else(|_| input.as_fd().try_clone_to_owned())?;
    Ok((device, name.to_string_lossy().into_owned()))
}

struct LocalLine {
    tty: Tty,
    resizes: Signal,
    modes_found: Termios,
    flags_found: OFlags,
}

impl LocalLine {
    fn new(device: OwnedFd) -> io::Result<LocalLine> {
        let line = LocalLine {
            resizes: signal(SignalKind::window_change())?,
            modes_found: tcgetattr(&device)?,
            flags_found: fcntl_getfl(&device)?,
            tty: Tty::new(device)?,
        };
        fcntl_setfl(&line.tty, line.flags_found | OFlags::NONBLOCK)?;
        tcsetattr(&line.tty, OptionalActions::Now, &raw(&line.modes_found))?;
        Ok(line)
    }

    fn size(&self) -> (u32, u32) {
        tcgetwinsize(&self.tty).map_or((0, 0), |size| (size.ws_row.into(), size.ws_col.into()))
    }

    fn declared(&self) -> Declared {
        let modes = &self.modes_found;
        let mut encoding = Encoding::default();
        encoding.iutf8 = modes.input_modes.contains(InputModes::IUTF8);
        for name in Encoding::VARIABLES {
            encoding.note(name, &variable(name).unwrap_or_default());
        }
        let (rows, columns) = self.size();
        Declared {
            terminal: variable("TERM").as_deref().and_then(hints::terminal),
            window: hints::window(rows, columns),
            utf8: encoding.utf8(),
            erase: hints::erase(modes.special_codes[SpecialCodeIndex::VERASE].into()),
            baud: hints::baud(modes.output_speed()),
        }
    }
}

/// Raw, but with the parity and flow control that were found: this may be a real terminal, which
/// the usual eight bits without XON/XOFF would garble and overrun.
fn raw(found: &Termios) -> Termios {
    let mut modes = found.clone();
    modes.make_raw();
    modes.control_modes = found.control_modes;
    modes.input_modes |= found.input_modes & (InputModes::IXON | InputModes::ISTRIP);
    modes.input_modes -= InputModes::IXANY;
    modes
}

impl Line for LocalLine {
    fn poll_receive(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<Received>> {
        if let Poll::Ready(Some(())) = self.resizes.poll_recv(cx) {
            let (rows, columns) = self.size();
            return Poll::Ready(Ok(Received::Resized { rows, columns }));
        }
        self.tty.poll_receive(cx, buffer)
    }

    fn poll_send(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.tty.poll_send(cx, bytes)
    }

    fn poll_flush(&mut self, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    /// The shell keeps the terminal open, so what was sent drains without us.
    fn close(self: Box<Self>, _: bool) -> Pin<Box<dyn Future<Output = ()> + Send>> {
        Box::pin(async {})
    }
}

impl Drop for LocalLine {
    fn drop(&mut self) {
        // If a program that we served was killed, its shell may have set its own modes already.
        if !tcgetattr(&self.tty).is_ok_and(|now| now.local_modes.contains(LocalModes::ISIG)) {
            // These fail only if the terminal is gone.
            let _ = tcsetattr(&self.tty, OptionalActions::Now, &self.modes_found);
        }
        let _ = fcntl_setfl(&self.tty, self.flags_found);
    }
}
