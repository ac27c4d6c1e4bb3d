//! Replaces a file so that a reader, a kill or a full disk finds all of the old one or all of
//! the new.

use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::{Path, PathBuf};

pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    Draft::begin(path)?.commit(bytes)
}

/// A file's next contents, in a hidden file beside it. The draft is also the lock: while it
/// lives no other process can begin one, so what is read from the file stays true.
#[derive(Debug)]
pub struct Draft {
    target: PathBuf,
    path: PathBuf,
    file: File,
}

impl Draft {
    /// Fails with [`ErrorKind::ResourceBusy`] while another writer has the file.
    pub fn begin(target: &Path) -> io::Result<Draft> {
        // A link stays a link, to the new contents.
        let target = fs::canonicalize(target).or_else(|_| std::path::absolute(target))?;
        match fs::metadata(&target) {
            Ok(old) if !old.is_file() => return Err(io::Error::other("it is not a regular file")),
            Ok(old) if old.permissions().readonly() => {
                return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
            }
            _ => {}
        }
        let mut name = OsString::from(".");
        name.extend([target.file_name().ok_or(ErrorKind::InvalidFilename)?, ".new".as_ref()]);
        let path = target.with_file_name(name);
        let file = match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                remove_abandoned(&path)?;
                File::create_new(&path).map_err(lost_race)?
            }
            created => created?,
        };
        lock(&file, &path)?;
        Ok(Draft { target, path, file })
    }

    pub fn commit(mut self, bytes: &[u8]) -> io::Result<()> {
        if let Ok(old) = fs::metadata(&self.target) {
            // Only root may give a file away; others can still keep its group.
            let _ = fchown(&self.file, Some(old.uid()), Some(old.gid()))
                .or_else(|_| fchown(&self.file, None, Some(old.gid())));
            self.file.set_permissions(old.permissions())?;
        }
        self.file.write_all(bytes)?;
        self.file.sync_all()?;
        fs::rename(&self.path, &self.target)?;
        // The file is replaced by now, even where a folder cannot be synchronised.
        let _ = self.target.parent().map(|folder| File::open(folder)?.sync_all());
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if is_at(&self.file, &self.path) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// A draft that nobody has locked was left by a writer that was killed.
fn remove_abandoned(path: &Path) -> io::Result<()> {
    if !fs::symlink_metadata(path).map_err(lost_race)?.is_file() {
        return Err(io::Error::other(format!("{} is in the way", path.display())));
    }
    let file = File::open(path).map_err(lost_race)?;
    lock(&file, path)?;
    fs::remove_file(path)
}

/// Only the holder of a draft's lock may move or remove it, so once locked it stays at `path`.
fn lock(file: &File, path: &Path) -> io::Result<()> {
    match file.try_lock() {
        Ok(()) if is_at(file, path) => Ok(()),
        Ok(()) | Err(TryLockError::WouldBlock) => Err(busy()),
        Err(TryLockError::Error(error)) => Err(error),
    }
}

fn is_at(file: &File, path: &Path) -> bool {
    let identity = |found: fs::Metadata| (found.dev(), found.ino());
    let named = fs::symlink_metadata(path).map(identity).ok();
    file.metadata().is_ok_and(|open| Some(identity(open)) == named)
}

fn lost_race(error: io::Error) -> io::Error {
    if matches!(error.kind(), ErrorKind::AlreadyExists | ErrorKind::NotFound) {
        busy()
    } else {
        error
    }
}

fn busy() -> io::Error {
    io::Error::new(ErrorKind::ResourceBusy, "someone else is writing it; try again")
}
