//! The files of whoever runs `goldkey dcl`: all that Linux lets them reach.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use goldkey_engine::dcl::{Entry, Lock, Volume};
use goldkey_engine::library::{Draft, MAX_LIBRARY_BYTES};
use goldkey_engine::source::Files;

use crate::locking::lock;

/// How long a file that someone else is writing is waited for.
const TRIES: u32 = 500;
const PAUSE: Duration = Duration::from_millis(20);

/// A draft is a file's lock as well as its next contents, so one that was begun for the lock is
/// kept for the write.
#[derive(Clone, Default)]
pub struct Disk(Arc<Mutex<HashMap<PathBuf, Draft>>>);

struct Held(Disk, PathBuf);

impl Disk {
    fn drafts(&self) -> MutexGuard<'_, HashMap<PathBuf, Draft>> {
        lock(&self.0)
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        self.0.drafts().remove(&self.1);
    }
}

impl Volume for Disk {
    fn entries(&self, folder: &Path) -> io::Result<Vec<Entry>> {
        let entry = |entry: fs::DirEntry| {
            let name = entry.file_name().into_string().ok()?;
            let kind = entry.file_type().ok()?;
            let is_folder = kind.is_dir() || (kind.is_symlink() && entry.path().is_dir());
            Some(Entry { name, is_folder })
        };
        Ok(fs::read_dir(Path::new(".").join(folder))?.flatten().filter_map(entry).collect())
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // Opening a pipe would wait for its other end.
        if !fs::metadata(path)?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        let (file, mut bytes) = (File::open(path)?, Vec::new());
        let most = MAX_LIBRARY_BYTES as u64;
        if file.metadata()?.len() > most
            || file.take(most + 1).read_to_end(&mut bytes)? as u64 > most
        {
            let why = format!("it is larger than the limit of {} MiB", most >> 20);
            return Err(io::Error::new(ErrorKind::FileTooLarge, why));
        }
        Ok(bytes)
    }

    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        let held = self.drafts().remove(path);
        held.map_or_else(|| begin(path), Ok)?.commit(bytes)
    }

    fn append(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        File::options().append(true).open(path)?.write_all(bytes)
    }

    fn lock(&self, path: &Path) -> io::Result<Lock> {
        if self.drafts().contains_key(path) {
            return Ok(Box::new(()));
        }
        let draft = begin(path)?;
        self.drafts().insert(path.into(), draft);
        Ok(Box::new(Held(self.clone(), path.into())))
    }

    fn below(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        Files::Disk.list(folder).map_err(|(_, error)| error)
    }

    fn make_folder(&self, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(folder)
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        fs::rename(from, to)
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        fs::remove_file(path)
    }
}

fn begin(path: &Path) -> io::Result<Draft> {
    for _ in 0..TRIES {
        match Draft::begin(path) {
            Err(error) if error.kind() == ErrorKind::ResourceBusy => std::thread::sleep(PAUSE),
            begun => return begun,
        }
    }
    Draft::begin(path)
}
