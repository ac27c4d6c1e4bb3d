//! The files that a user may reach. The gateway supplies them, and decides which.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub name: String,
    pub is_folder: bool,
}

/// Held until it is dropped.
pub type Lock = Box<dyn Send>;

/// Paths come from the user as typed, so may be absolute or climb. The empty one is the default
/// folder.
pub trait Volume: Send + Sync {
    fn entries(&self, folder: &Path) -> io::Result<Vec<Entry>>;
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;
    /// Whatever happens, the file is afterwards wholly as it was or wholly `bytes`.
    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()>;
    /// Adds to a file that exists, and that the caller has locked.
    fn append(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        self.write(path, &[&self.read(path)?, bytes].concat())
    }
    /// Keeps out others who lock `path`, which need not exist.
    fn lock(&self, path: &Path) -> io::Result<Lock>;
    /// Each file at or below `folder` that is not hidden.
    fn below(&self, folder: &Path) -> io::Result<Vec<PathBuf>>;
    /// With any that are missing above it. It may be there already.
    fn make_folder(&self, folder: &Path) -> io::Result<()>;
    /// In place of any file that has the new name.
    fn rename(&self, from: &Path, to: &Path) -> io::Result<()>;
    fn remove(&self, path: &Path) -> io::Result<()>;
}

#[derive(Default)]
pub struct MemoryVolume(Mutex<BTreeMap<PathBuf, Vec<u8>>>);

impl MemoryVolume {
    pub fn new(files: &[(&str, &str)]) -> MemoryVolume {
        let files = files.iter().map(|(path, text)| (path.into(), text.as_bytes().into()));
        MemoryVolume(Mutex::new(files.collect()))
    }

    fn files(&self) -> MutexGuard<'_, BTreeMap<PathBuf, Vec<u8>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Volume for MemoryVolume {
    fn entries(&self, folder: &Path) -> io::Result<Vec<Entry>> {
        let entry = |path: &PathBuf| {
            let mut steps = path.strip_prefix(folder).ok()?.iter();
            let name = steps.next()?.to_string_lossy().into();
            Some(Entry { name, is_folder: steps.next().is_some() })
        };
        Ok(self.files().keys().filter_map(entry).collect::<BTreeSet<_>>().into_iter().collect())
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.files().get(path).cloned().ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        self.files().insert(path.into(), bytes.into());
        Ok(())
    }

    fn lock(&self, _: &Path) -> io::Result<Lock> {
        Ok(Box::new(()))
    }

    fn below(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        Ok(self.files().keys().filter(|path| path.starts_with(folder)).cloned().collect())
    }

    fn make_folder(&self, _: &Path) -> io::Result<()> {
        Ok(())
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        let bytes = self.files().remove(from).ok_or(io::ErrorKind::NotFound)?;
        self.write(to, &bytes)
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        self.files().remove(path).map(drop).ok_or(io::ErrorKind::NotFound.into())
    }
}
