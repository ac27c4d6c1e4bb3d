//! The control socket, by which `goldkey sessions`, `goldkey reload` and the like reach a gateway.
//!
//! Each gateway has its own in the state folder's `control/`, so several can share the folder.

use std::fs::{self, DirBuilder, File, Permissions};
use std::io::{self, BufRead, BufReader, ErrorKind, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::json;
use tokio::io::AsyncWriteExt;
use tokio::net::UnixListener;
use tokio::sync::{mpsc, oneshot};
use tokio::time::timeout;

use crate::acms::operator::{Order, Report};
use crate::gateway;
use crate::json_lines::{self, Line, Lines};
use crate::registry::{Broadcast, Listing};
use crate::session::Shared;

const FOLDER: &str = "control";
const PATIENCE: Duration = Duration::from_secs(10);
/// A reload waits for the new servers to start.
const RELOAD_PATIENCE: Duration = Duration::from_secs(600);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Question {
    Sessions,
    Broadcast { broadcast: Broadcast, user: Option<String> },
    Disconnect { session: Option<u64>, user: Option<String> },
    Acms(Order),
    Reload,
}

impl Question {
    fn patience(&self) -> Duration {
        match self {
            Question::Acms(order) if order.waits_for_reload() => RELOAD_PATIENCE,
            Question::Reload => RELOAD_PATIENCE,
            _ => PATIENCE,
        }
    }
}

type Reloads = mpsc::Sender<gateway::Request>;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Answer {
    pub sessions: Vec<Listing>,
    pub reached: usize,
    /// From each gateway that serves a menu.
    pub acms: Vec<Report>,
    pub reloads: Vec<gateway::Report>,
}

#[derive(Debug, thiserror::Error)]
pub enum ControlError {
    #[error("no gateway is running with the state folder {}; give the --state that it has", .0.display())]
    NotRunning(PathBuf),
    #[error("cannot use the control socket in {}: {cause}", folder.display())]
    Io { folder: PathBuf, cause: io::Error },
}

/// A socket's path may have only 107 bytes, so it is reached through its open folder.
struct Folder(File);

impl Folder {
    fn socket(&self, name: impl AsRef<Path>) -> PathBuf {
        Path::new("/proc/self/fd").join(self.0.as_raw_fd().to_string()).join(name)
    }
}

/// Removes its socket on drop.
pub struct Server {
    listener: UnixListener,
    path: PathBuf,
}

impl Server {
    pub fn bind(state: &Path) -> Result<Server, ControlError> {
        let path = state.join(FOLDER);
        let bind = || {
            DirBuilder::new().recursive(true).mode(0o700).create(&path)?;
            fs::set_permissions(&path, Permissions::from_mode(0o700))?;
            let folder = Folder(File::open(&path)?);
            // Two gateways that start together must not both take one dead socket's name.
            folder.0.lock()?;
            let mut number = 0;
            loop {
                number += 1;
                let name = format!("{number}.sock");
                match UnixStream::connect(folder.socket(&name)) {
                    Ok(_) => continue,
                    Err(error) if error.kind() == ErrorKind::NotFound => {}
                    Err(_) => fs::remove_file(path.join(&name))?,
                }
                let listener = UnixListener::bind(folder.socket(&name))?;
                fs::set_permissions(path.join(&name), Permissions::from_mode(0o600))?;
                return Ok(Server { listener, path: path.join(name) });
            }
        };
        bind().map_err(|cause| ControlError::Io { folder: path.clone(), cause })
    }

    pub async fn serve(self, shared: Arc<Shared>, reloads: Reloads) {
        loop {
            match self.listener.accept().await {
                Ok((stream, _)) => {
                    tokio::spawn(answer(stream, shared.clone(), reloads.clone()));
                }
                // Out of descriptors, most likely, until some session ends.
                Err(_) => tokio::time::sleep(Duration::from_millis(100)).await,
            }
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

async fn answer(
    mut stream: tokio::net::UnixStream,
    shared: Arc<Shared>,
    reloads: Reloads,
) -> io::Result<()> {
    let Shared { registry, audit, .. } = &*shared;
    // The folder's mode keeps others out, unless someone has opened it since.
    let uid = stream.peer_cred()?.uid();
    if ![0, rustix::process::geteuid().as_raw()].contains(&uid) {
        audit.record("refused", json!({"uid": uid, "why": "The control socket is private."}));
        return Ok(());
    }
    let Line::Whole(line) = timeout(PATIENCE, Lines::new(&mut stream).next()).await?? else {
        return Ok(());
    };
    let (mut answer, by) = (Answer::default(), json!({"uid": uid}));
    match serde_json::from_slice(&line)? {
        Question::Sessions => answer.sessions = registry.list(),
        Question::Disconnect { session, user } => {
            answer.reached = shared.disconnect(session, user.as_deref(), &by);
        }
        Question::Acms(order) => {
            let _unchanging = match order.waits_for_reload() {
                true => Some(shared.editions.changing.lock().await),
                false => None,
            };
            if let Some(system) = shared.editions.current().work.acms() {
                answer.acms.push(system.obey(order, Some(uid)).await);
            }
        }
        Question::Reload => {
            let (done, report) = oneshot::channel();
            let _ = reloads.send((uid, done)).await;
            answer.reloads.push(report.await.unwrap_or_else(|_| gateway::Report::too_late()));
        }
        Question::Broadcast { broadcast, user } => {
            answer.reached = shared.broadcast(broadcast, user.as_deref(), &by);
        }
    }
    timeout(PATIENCE, stream.write_all(&json_lines::encode(&answer))).await?
}

/// Asks every gateway that runs with this state folder, and adds up what they say.
pub fn ask(state: &Path, question: &Question) -> Result<Answer, ControlError> {
    let path = state.join(FOLDER);
    let answers = match ask_each(&path, question) {
        Err(cause) if cause.kind() != ErrorKind::NotFound => {
            return Err(ControlError::Io { folder: path, cause });
        }
        answers => answers.unwrap_or_default(),
    };
    let sum = answers.into_iter().reduce(|mut sum, answer| {
        sum.sessions.extend(answer.sessions);
        sum.acms.extend(answer.acms);
        sum.reloads.extend(answer.reloads);
        Answer { reached: sum.reached + answer.reached, ..sum }
    });
    sum.ok_or_else(|| ControlError::NotRunning(state.into()))
}

fn ask_each(path: &Path, question: &Question) -> io::Result<Vec<Answer>> {
    let folder = Folder(File::open(path)?);
    let mut names: Vec<_> = fs::read_dir(path)?.flatten().map(|entry| entry.file_name()).collect();
    names.sort();
    let mut answers = Vec::new();
    for name in names {
        let mut stream = match UnixStream::connect(folder.socket(name)) {
            // Its gateway was killed, or has just stopped.
            Err(error)
                if matches!(error.kind(), ErrorKind::ConnectionRefused | ErrorKind::NotFound) =>
            {
                continue;
            }
            stream => stream?,
        };
        stream.set_read_timeout(Some(question.patience()))?;
        stream.set_write_timeout(Some(PATIENCE))?;
        stream.write_all(&json_lines::encode(question))?;
        let mut line = String::new();
        BufReader::new(stream).read_line(&mut line).map_err(|error| match error.kind() {
            ErrorKind::WouldBlock => {
                io::Error::new(ErrorKind::TimedOut, "the gateway does not answer")
            }
            _ => error,
        })?;
        if line.is_empty() {
            return Err(io::Error::other("the gateway hung up without answering; see its log"));
        }
        answers.push(serde_json::from_str(&line)?);
    }
    Ok(answers)
}
