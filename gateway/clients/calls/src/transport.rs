//! The pipes that calls go over: the gateway's own, or those of a `goldkey attach`.

use std::env;
use std::fs::File;
use std::io::{self, PipeReader};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use rustix::fs::{FileType, fstat};
use rustix::io::{FdFlags, fcntl_setfd};
use rustix::stdio::{dup2_stdin, dup2_stdout};

pub struct Pipes {
    pub calls: File,
    pub replies: File,
    /// With the far end of `calls`. While that is open, the helper's death raises no SIGPIPE.
    pub helper: Option<(Child, PipeReader)>,
}

/// Standard input and output, if they are the gateway's. They are moved aside, so that whatever
/// else the program prints goes to standard error. Only the first call finds them.
pub fn inherited() -> io::Result<Option<Pipes>> {
    let is_marked = fstat(io::stdout()).is_ok_and(|pipe| {
        FileType::from_raw_mode(pipe.st_mode) == FileType::Fifo
            && env::var("GOLDKEY_PIPE").is_ok_and(|mark| mark == pipe.st_ino.to_string())
    });
    if !is_marked {
        return Ok(None);
    }
    let replies = io::stdin().as_fd().try_clone_to_owned()?.into();
    let calls = io::stdout().as_fd().try_clone_to_owned()?.into();
    dup2_stdin(File::open("/dev/null")?)?;
    dup2_stdout(io::stderr())?;
    Ok(Some(Pipes { calls, replies, helper: None }))
}

/// Starts a helper for `device`, or for standard input.
pub fn attach(device: Option<&Path>) -> io::Result<Pipes> {
    let setting = |name| env::var_os(name).filter(|value| !value.is_empty());
    let ((their_calls, calls), (replies, their_replies)) = (io::pipe()?, io::pipe()?);
    let passed = [their_calls.as_raw_fd(), their_replies.as_raw_fd()];
    let mut command = Command::new(setting("GOLDKEY_BINARY").unwrap_or("goldkey".into()));
    command.arg("attach");
    command.arg(format!("--calls=/dev/fd/{}", passed[0]));
    command.arg(format!("--replies=/dev/fd/{}", passed[1]));
    if let Some(app) = setting("GOLDKEY_APP") {
        command.arg("--app").arg(app);
    }
    if let Some(device) = device {
        // In a group of its own, it outlives a Ctrl-C for long enough to restore its terminal.
        command.arg("--device").arg(device).process_group(0);
        command.stdin(Stdio::null()).stdout(Stdio::null());
    }
    // SAFETY: fcntl may be called after fork, and both descriptors are open until spawn returns.
    #[allow(unsafe_code)]
    unsafe {
        command.pre_exec(move || {
            let keep = |fd| fcntl_setfd(BorrowedFd::borrow_raw(fd), FdFlags::empty());
            Ok(passed.into_iter().try_for_each(keep)?)
        });
    }
    let helper = Some((command.spawn()?, their_calls));
    Ok(Pipes { calls: OwnedFd::from(calls).into(), replies: OwnedFd::from(replies).into(), helper })
}
