//! Reading and writing a terminal device without blocking.

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::task::{Context, Poll, ready};

use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;
use tokio::io::unix::AsyncFd;

use crate::Received;

/// Opens a device without waiting for carrier, and without making it our controlling terminal.
pub(crate) fn open(path: impl rustix::path::Arg) -> io::Result<OwnedFd> {
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    Ok(rustix::fs::open(path, flags, Mode::empty())?)
}

pub(crate) struct Tty(AsyncFd<OwnedFd>);

impl Tty {
    /// `device` must not block.
    #[expect(deprecated, reason = "sound with an owned descriptor; its successor is unsafe")]
    pub(crate) fn new(device: OwnedFd) -> io::Result<Tty> {
        AsyncFd::new(device).map(Tty)
    }

    pub(crate) fn into_device(self) -> OwnedFd {
        self.0.into_inner()
    }

    pub(crate) fn poll_receive(
        &self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<Received>> {
        // A read into no room gives 0, which would pass for a hang-up.
        if buffer.is_empty() {
            return Poll::Pending;
        }
        loop {
            let mut guard = ready!(self.0.poll_read_ready(cx))?;
            return Poll::Ready(match rustix::io::read(self, &mut *buffer) {
                // An unplugged adapter reads as 0 for ever, and a pty with no other end as EIO.
                Ok(0) | Err(Errno::IO | Errno::NXIO | Errno::NODEV) => Ok(Received::HungUp),
                Ok(count) => Ok(Received::Bytes(count)),
                // Tokio never forgets a hang-up, so waiting again would spin.
                Err(Errno::AGAIN) if guard.ready().is_read_closed() => Ok(Received::HungUp),
                Err(Errno::AGAIN) => {
                    guard.clear_ready();
                    continue;
                }
                Err(Errno::INTR) => continue,
                Err(error) => Err(error.into()),
            });
        }
    }

    pub(crate) fn poll_send(&self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        loop {
            let mut guard = ready!(self.0.poll_write_ready(cx))?;
            match rustix::io::write(self, bytes) {
                Err(Errno::AGAIN) if guard.ready().is_write_closed() => {
                    return Poll::Ready(Err(io::ErrorKind::BrokenPipe.into()));
                }
                Err(Errno::AGAIN) => guard.clear_ready(),
                Err(Errno::INTR) => {}
                result => return Poll::Ready(Ok(result?)),
            }
        }
    }
}

impl AsFd for Tty {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}
