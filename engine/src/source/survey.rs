//! The disk, with a note of all that a compilation reads from it.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hasher};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::{Files, Store};
use crate::library::MAX_LIBRARY_BYTES;

/// Tells whether files have changed. It is not to be stored: another build may hash differently.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Digests(pub BTreeMap<PathBuf, u64>);

impl Digests {
    pub fn add(&mut self, path: &Path, bytes: &[u8]) {
        let mut hasher = DefaultHasher::new();
        hasher.write(bytes);
        self.0.insert(path.into(), hasher.finish());
    }
}

#[derive(Debug, Default)]
pub struct Survey(Mutex<Digests>);

impl Survey {
    pub fn digests(self) -> Digests {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Store for Survey {
    fn bytes(&self, path: &Path) -> io::Result<Vec<u8>> {
        // More than any reader takes, so that each still refuses a file that is too large.
        let bytes = Files::Disk.bytes(path, MAX_LIBRARY_BYTES + 1)?;
        self.0.lock().unwrap_or_else(PoisonError::into_inner).add(path, &bytes);
        Ok(bytes)
    }

    fn names(&self, folder: &Path) -> Vec<PathBuf> {
        Files::Disk.entries(folder)
    }

    fn below(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        Files::Disk.list(folder).map_err(|(path, why)| match path == folder {
            true => why,
            false => io::Error::new(why.kind(), format!("{}: {why}", path.display())),
        })
    }
}
