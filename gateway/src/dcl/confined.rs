//! The files of a served user: a home to write in, and logical names to read through.
//!
//! The user sees none of the machine's own paths. The default folder is the home, and `/NAME` is
//! what that logical name stands for.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs::{self, DirBuilder};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex};

use goldkey_engine::dcl::{Entry, Lock, Volume};

use super::disk::Disk;
use crate::locking::lock;

/// What a file costs however small it is, so that the quota limits their number too.
const BLOCK: u64 = 4096;

/// What the site allows all its served users. Its paths have no links in them.
pub struct Bounds {
    pub logicals: BTreeMap<String, PathBuf>,
    pub quota: u64,
    /// Held from adding up a home to writing in it.
    pub writing: Mutex<()>,
}

pub struct Confined {
    bounds: Arc<Bounds>,
    home: Option<PathBuf>,
    disk: Disk,
}

fn denied(why: &str) -> io::Error {
    io::Error::new(ErrorKind::PermissionDenied, why)
}

fn outside() -> io::Error {
    denied("the site does not allow it")
}

/// By every version of every file but `except`. A link takes no room, and a draft is hidden.
fn space_used(folder: &Path, except: &Path) -> io::Result<u64> {
    let mut used = 0;
    for entry in fs::read_dir(folder)?.flatten() {
        let path = entry.path();
        used += match entry.metadata() {
            _ if is_hidden(&entry.file_name()) || path == except => 0,
            Ok(found) if found.is_file() => BLOCK.max(found.len()),
            Ok(found) if found.is_dir() => space_used(&path, except).unwrap_or(0),
            _ => 0,
        };
    }
    Ok(used)
}

fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

impl Bounds {
    /// What each logical name stands for, as its user sees it.
    pub fn translations(&self) -> BTreeMap<String, String> {
        let seen = |name, path: &Path| match path.file_name().filter(|_| !path.is_dir()) {
            Some(file) => format!("/{name}/{}", file.display()),
            None => format!("/{name}/"),
        };
        self.logicals.iter().map(|(name, path)| (name.clone(), seen(name, path))).collect()
    }
}

impl Confined {
    pub fn new(bounds: Arc<Bounds>, home: Option<PathBuf>) -> Confined {
        Confined { bounds, home, disk: Disk::default() }
    }

    /// It is made when it is first needed.
    fn home(&self) -> io::Result<PathBuf> {
        let home = self.home.as_ref().ok_or_else(|| denied("the site gives you no folder"))?;
        DirBuilder::new().recursive(true).mode(0o700).create(home)?;
        home.canonicalize()
    }

    /// The folder or the one file that `path` must stay within, and where it leads.
    fn resolve(&self, path: &Path) -> io::Result<(PathBuf, PathBuf)> {
        let mut steps = Vec::new();
        for step in path.components() {
            match step {
                Component::RootDir | Component::CurDir => {}
                Component::Normal(name) if !is_hidden(name) => steps.push(name),
                _ => return Err(outside()),
            }
        }
        let (top, steps) = match steps.split_first() {
            _ if !path.has_root() => (self.home()?, &steps[..]),
            Some((name, rest)) => {
                let known = name.to_str().and_then(|name| self.bounds.logicals.get(name));
                (known.ok_or_else(outside)?.clone(), rest)
            }
            None => return Err(outside()),
        };
        if !top.is_dir() {
            let is_it = steps.is_empty() || steps == Vec::from_iter(top.file_name());
            return if is_it { Ok((top.clone(), top)) } else { Err(outside()) };
        }
        // A step at a time, so that nothing is learnt of what lies behind a link that leads out.
        let mut real = top.clone();
        for step in steps {
            real.push(step);
            if real.is_symlink() {
                let target = real.canonicalize().ok().filter(|target| target.starts_with(&top));
                real = target.ok_or_else(outside)?;
            }
        }
        Ok((top, real))
    }

    fn writable(&self, path: &Path) -> io::Result<(PathBuf, PathBuf)> {
        if path.has_root() {
            return Err(denied("the site lets you write only in your own folder"));
        }
        let (home, real) = self.resolve(path)?;
        // A file keeps its mode when it is replaced.
        if real.metadata().is_ok_and(|old| old.permissions().mode() & 0o111 != 0) {
            return Err(denied("it is a program or a folder"));
        }
        Ok((home, real))
    }
}

impl Volume for Confined {
    fn entries(&self, folder: &Path) -> io::Result<Vec<Entry>> {
        let (top, real) = self.resolve(folder)?;
        if let Some(only) = top.file_name().filter(|_| !top.is_dir()) {
            let name = only.to_string_lossy().into();
            return Ok(Vec::from_iter(top.exists().then_some(Entry { name, is_folder: false })));
        }
        let mut entries = self.disk.entries(&real)?;
        entries.retain(|entry| !entry.name.starts_with('.'));
        Ok(entries)
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let (_, real) = self.resolve(path)?;
        if !fs::metadata(&real)?.is_file() {
            return Err(denied("it is not a regular file"));
        }
        self.disk.read(&real)
    }

    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        let (home, real) = self.writable(path)?;
        // Before the turn, so that nobody waits for a file while everyone else waits for them.
        let _file = self.disk.lock(&real)?;
        let _turn = lock(&self.bounds.writing);
        let used = space_used(&home, &real)? + BLOCK.max(bytes.len() as u64);
        if used > self.bounds.quota {
            let why = format!("your folder may hold {} MiB", self.bounds.quota >> 20);
            return Err(io::Error::new(ErrorKind::QuotaExceeded, why));
        }
        self.disk.write(&real, bytes)
    }

    fn lock(&self, path: &Path) -> io::Result<Lock> {
        self.disk.lock(&self.writable(path)?.1)
    }

    fn below(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let (_, real) = self.resolve(folder)?;
        let seen = |path: PathBuf| Some(folder.join(path.strip_prefix(&real).ok()?));
        let found = self.disk.below(&real)?.into_iter().filter_map(seen);
        // The search follows links, and some may lead out.
        Ok(found.filter(|path| self.resolve(path).is_ok()).collect())
    }

    /// Folders would not count towards the quota.
    fn make_folder(&self, folder: &Path) -> io::Result<()> {
        let is_there = self.resolve(folder)?.1.is_dir();
        if is_there { Ok(()) } else { Err(denied("the site does not let you make folders")) }
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        self.disk.rename(&self.writable(from)?.1, &self.writable(to)?.1)
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        self.disk.remove(&self.writable(path)?.1)
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn what_is_behind_a_link_is_neither_listed_nor_counted_and_old_versions_are_counted() {
        let top = tempfile::tempdir().unwrap();
        let [home, outside] = ["home", "outside"].map(|name| top.path().join(name));
        [&home, &outside].into_iter().try_for_each(fs::create_dir).unwrap();
        fs::write(outside.join("secret.flg"), [0; 8 * BLOCK as usize]).unwrap();
        symlink(&outside, home.join("out")).unwrap();
        ["a.flg;1", "a.flg;2"].iter().try_for_each(|name| fs::write(home.join(name), "")).unwrap();

        let bounds =
            Bounds { logicals: BTreeMap::new(), quota: 3 * BLOCK, writing: Mutex::new(()) };
        let volume = Confined::new(Arc::new(bounds), Some(home));
        assert_eq!(volume.below(Path::new("")).unwrap(), [Path::new("a.flg;2")]);
        volume.write(Path::new("third"), b"").unwrap();
        let refusal = volume.write(Path::new("fourth"), b"").unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::QuotaExceeded);
    }
}
