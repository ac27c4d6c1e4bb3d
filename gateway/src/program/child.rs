//! Starts a program's process, and sees that it ends.

use std::io;
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};
use std::process::{ExitStatus, Stdio};
use std::time::Duration;

use rustix::fs::{Access, access, fstat};
use rustix::process::{Pid, Signal, kill_process_group};
use tokio::process::{Child, ChildStdin, ChildStdout, Command};
use tokio::sync::watch;
use tokio::time::timeout;

/// Once its input is closed: how long until SIGTERM, and then how long until SIGKILL.
const GRACE: Duration = Duration::from_secs(3);
const LAST_WORDS: Duration = Duration::from_secs(1);
/// Where the libraries look for `goldkey`, to open further terminals.
const BINARY: &str = "GOLDKEY_BINARY";

#[derive(Debug, thiserror::Error)]
pub enum NotRunnable {
    #[error(
        "the program {0:?} is not on the PATH; for one in the application's folder write \
         \"./NAME\", and give each argument as a string of its own"
    )]
    NotOnPath(String),
    #[error("cannot run the program {}: {cause}", path.display())]
    File { path: PathBuf, cause: io::Error },
}

pub struct Launcher {
    command: PathBuf,
    arguments: Vec<String>,
    folder: PathBuf,
    /// Each process holds a receiver until it has been reaped.
    alive: watch::Sender<()>,
}

impl Launcher {
    pub fn new(words: &[String], folder: &Path) -> Result<Launcher, NotRunnable> {
        let (name, arguments) =
            words.split_first().map_or(("", words), |(name, rest)| (name, rest));
        let command = find_program(name, folder)?;
        let alive = watch::Sender::new(());
        Ok(Launcher { command, arguments: arguments.into(), folder: folder.into(), alive })
    }

    pub fn path(&self) -> &Path {
        &self.command
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Its standard error is ours, unless it is to be `merged` with its output.
    pub fn launch(
        &self,
        merged: bool,
        prepare: impl FnOnce(&mut Command),
    ) -> io::Result<(Running, ChildStdin, ChildStdout)> {
        let (output, writer) = io::pipe()?;
        // Naming the pipe tells the libraries that it is theirs, and not some ancestor's.
        let mark = fstat(&writer)?.st_ino.to_string();
        let output = ChildStdout::from_std(OwnedFd::from(output).into())?;
        let mut command = Command::new(&self.command);
        command
            .args(&self.arguments)
            .current_dir(&self.folder)
            .env("GOLDKEY_PIPE", mark)
            .env("GOLDKEY_APP", std::path::absolute(&self.folder)?)
            .envs(own_path().ok().filter(|it| it.exists()).map(|it| (BINARY, it)))
            .stdin(Stdio::piped())
            .stderr(if merged { writer.try_clone()?.into() } else { Stdio::inherit() })
            .stdout(writer)
            // Its own group: Ctrl-C at the gateway spares it, and our signals reach its children.
            .process_group(0)
            .kill_on_drop(true);
        prepare(&mut command);
        let mut child = command.spawn()?;
        let input = child.stdin.take().expect("it is piped");
        Ok((Running(Some((child, self.alive.subscribe()))), input, output))
    }

    pub async fn all_ended(&self) {
        self.alive.closed().await;
    }
}

/// A name with a `/` is taken from `folder`, `goldkey` is this program, and any other is looked for
/// on the PATH.
pub fn find_program(name: &str, folder: &Path) -> Result<PathBuf, NotRunnable> {
    let own = (name == "goldkey").then(|| runnable(&own_path().ok()?).ok());
    if let Some(own) = own.flatten() {
        return Ok(own);
    }
    if name.contains('/') {
        let path = PathBuf::from_iter(folder.join(name).components());
        return runnable(&path).map_err(|cause| NotRunnable::File { path, cause });
    }
    let search = std::env::var_os("PATH").unwrap_or_default();
    let found = std::env::split_paths(&search).find_map(|at| runnable(&at.join(name)).ok());
    found.ok_or_else(|| NotRunnable::NotOnPath(name.into()))
}

/// Where this program is, or was until an upgrade put another there.
pub fn own_path() -> io::Result<PathBuf> {
    let path = std::env::current_exe()?;
    let replaced = path.to_str().and_then(|it| it.strip_suffix(" (deleted)")).map(PathBuf::from);
    Ok(replaced.unwrap_or(path))
}

fn runnable(path: &Path) -> io::Result<PathBuf> {
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    access(path, Access::EXEC_OK)?;
    std::path::absolute(path)
}

/// Dropping it, as a hang-up or a panic does, ends the process in the background.
pub struct Running(Option<(Child, watch::Receiver<()>)>);

impl Running {
    pub async fn wait(&mut self) -> io::Result<ExitStatus> {
        self.child().wait().await
    }

    /// Waits for the process, and ends it if it lingers. Its input should be closed first.
    pub async fn finish(&mut self) -> io::Result<ExitStatus> {
        finish(self.child()).await
    }

    pub fn id(&mut self) -> u32 {
        self.child().id().unwrap_or_default()
    }

    /// `None` while it runs.
    pub fn exit_status(&mut self) -> Option<ExitStatus> {
        self.child().try_wait().ok().flatten()
    }

    pub fn kill(&mut self) {
        signal_group(self.child(), Signal::KILL);
    }

    /// Tells it to end now, without the usual time to notice that its input has closed.
    pub fn interrupt(&mut self) {
        signal_group(self.child(), Signal::TERM);
    }

    /// Ends a while after the process does, since something that it started may keep its output.
    pub async fn gone(&mut self) {
        let _ = self.wait().await;
        tokio::time::sleep(LAST_WORDS).await;
    }

    fn child(&mut self) -> &mut Child {
        &mut self.0.as_mut().expect("only drop takes it").0
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some((mut child, alive)) = self.0.take().filter(|(child, _)| child.id().is_some()) {
            tokio::spawn(async move {
                let group = group_of(&child);
                let _ = finish(&mut child).await;
                // As a terminal's hang-up would, for what it left running.
                group.into_iter().for_each(|group| _ = kill_process_group(group, Signal::HUP));
                drop(alive);
            });
        }
    }
}

async fn finish(child: &mut Child) -> io::Result<ExitStatus> {
    for signal in [Signal::TERM, Signal::KILL] {
        if let Ok(status) = timeout(GRACE, child.wait()).await {
            return status;
        }
        signal_group(child, signal);
    }
    child.wait().await
}

fn signal_group(child: &Child, signal: Signal) {
    if let Some(group) = group_of(child) {
        let _ = kill_process_group(group, signal);
    }
}

fn group_of(child: &Child) -> Option<Pid> {
    Pid::from_raw(child.id()?.cast_signed())
}
