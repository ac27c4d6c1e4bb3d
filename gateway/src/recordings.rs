//! Sessions' screens, kept as asciicast files in the state folder.

use std::collections::HashMap;
use std::fs::{DirBuilder, File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Instant, SystemTime};

use goldkey_termdb::Screen;
use goldkey_termdb::asciicast::Writer;
use tokio::sync::oneshot;
use tokio::task::spawn_blocking;

use crate::locking::lock;
use crate::onlookers::{Role, View};
use crate::registry::{Listing, Registry};

pub const EXTENSION: &str = "cast";
/// Past this size a recording goes on in a new file, so that each is quick to replay.
const LARGEST: usize = 4 << 20;

pub struct Recordings {
    pub folder: PathBuf,
    /// By session. Dropping a sender stops its recording.
    running: Mutex<HashMap<u64, oneshot::Sender<()>>>,
}

impl Recordings {
    pub fn at(state: &Path) -> Arc<Recordings> {
        Arc::new(Recordings { folder: state.join("recordings"), running: Mutex::default() })
    }

    /// False if the session has not signed in, or is being recorded already.
    pub fn start(self: &Arc<Self>, registry: &Arc<Registry>, listing: Listing) -> bool {
        let (mut running, session) = (self.running(), listing.session);
        if running.contains_key(&session) {
            return false;
        }
        let Some(view) = View::open(registry, session, Role::Recorder) else { return false };
        let (stop, stopped) = oneshot::channel();
        running.insert(session, stop);
        let recordings = self.clone();
        tokio::spawn(async move {
            let folder = &recordings.folder;
            if let Err(error) = record(view, stopped, folder, listing).await {
                tracing::error!(session, ?folder, %error, "cannot write a recording");
            }
            // The session may have a new recording by now.
            let mut running = recordings.running();
            if running.get(&session).is_some_and(oneshot::Sender::is_closed) {
                running.remove(&session);
            }
        });
        true
    }

    pub fn stop(&self, session: u64) -> bool {
        self.running().remove(&session).is_some()
    }

    fn running(&self) -> MutexGuard<'_, HashMap<u64, oneshot::Sender<()>>> {
        lock(&self.running)
    }
}

async fn record(
    mut view: View,
    mut stopped: oneshot::Receiver<()>,
    folder: &Path,
    listing: Listing,
) -> io::Result<()> {
    let mut recorder = Recorder { folder: folder.into(), listing, part: None };
    loop {
        let screen = tokio::select! {
            screen = view.next() => screen,
            _ = &mut stopped => None,
        };
        let Some(screen) = screen else { return Ok(()) };
        let now = Instant::now();
        recorder = spawn_blocking(move || recorder.add(now, screen).map(|()| recorder)).await??;
    }
}

struct Recorder {
    folder: PathBuf,
    listing: Listing,
    part: Option<Part>,
}

struct Part {
    file: File,
    length: usize,
    writer: Writer,
}

impl Recorder {
    fn add(&mut self, now: Instant, screen: Screen) -> io::Result<()> {
        let mut part = match self.part.take() {
            Some(part) if part.length < LARGEST => part,
            _ => self.begin(now, &screen)?,
        };
        let lines = part.writer.show(now, screen, 0);
        self.part.insert(part).append(&lines)
    }

    fn begin(&self, now: Instant, screen: &Screen) -> io::Result<Part> {
        let Listing { session, user, line, peer, .. } = &self.listing;
        let started = jiff::ZonedDateTime::now().strftime("%Y%m%d-%H%M%S%.3f");
        let name = format!("{started}-{}-{session}.{EXTENSION}", std::process::id());
        DirBuilder::new().recursive(true).mode(0o700).create(&self.folder)?;
        let file = OpenOptions::new()
            .write(true)
            .create_new(true)
            .mode(0o600)
            .open(self.folder.join(name))?;
        let who = match (user, self.listing.proven_user()) {
            (_, Some(name)) => format!("{name}, "),
            (Some(name), None) => format!("{name} (unchecked), "),
            (None, None) => String::new(),
        };
        let title = format!("Session {session}: {who}{line} {peer}");
        let (writer, header) = Writer::start(now, SystemTime::now(), screen.size(), Some(&title));
        let mut part = Part { file, length: 0, writer };
        part.append(&header).map(|()| part)
    }
}

impl Part {
    /// A full disk leaves no half line, so the file still plays.
    fn append(&mut self, lines: &str) -> io::Result<()> {
        let written = self.file.write_all(lines.as_bytes());
        written.inspect_err(|_| _ = self.file.set_len(self.length as u64))?;
        self.length += lines.len();
        Ok(())
    }
}
