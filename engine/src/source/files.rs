//! Where sources come from: a disk, a user's share of one, or a table built into the program.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::decode::{DecodeError, Decoded, decode};
use super::{MAX_DEPTH, MAX_FILE_BYTES};

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("it is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)]
    TooLarge,
    #[error(transparent)]
    Decode(#[from] DecodeError),
}

/// A file's name as VMS sees it: `Part.rdf;3` is PART, RDF, version 3.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileName {
    pub stem: String,
    pub kind: String,
    pub version: Option<u32>,
}

impl FileName {
    pub fn of(path: &Path) -> FileName {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
        let (name, version) = match name.rsplit_once(';') {
            Some((name, version)) => (name, version.parse().ok()),
            None => (name.as_str(), None),
        };
        let (stem, kind) = name.rsplit_once('.').unwrap_or((name, ""));
        FileName { stem: stem.into(), kind: kind.into(), version }
    }

    /// A file with no version was saved here, so it is newer than any that came from VMS.
    pub(crate) fn age(&self) -> u32 {
        self.version.unwrap_or(u32::MAX)
    }
}

/// Files that are reached only as someone else allows.
pub trait Store: Debug + Sync {
    fn bytes(&self, path: &Path) -> io::Result<Vec<u8>>;
    /// The files and folders in `folder`; none if it cannot be read.
    fn names(&self, folder: &Path) -> Vec<PathBuf>;
    /// Each file at or below `folder` that is not hidden.
    fn below(&self, folder: &Path) -> io::Result<Vec<PathBuf>>;
}

#[derive(Clone, Copy, Debug)]
pub enum Files<'a> {
    Disk,
    /// Relative paths and their text.
    Memory(&'a [(&'a str, &'a str)]),
    Store(&'a dyn Store),
}

impl Files<'_> {
    /// At most `most` bytes of a file that is not text.
    pub(crate) fn bytes(&self, path: &Path, most: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        match self {
            Files::Disk => _ = fs::File::open(path)?.take(most as u64).read_to_end(&mut bytes)?,
            Files::Store(store) => bytes = store.bytes(path)?,
            Files::Memory(_) => {}
        }
        Ok(bytes)
    }

    pub(super) fn read(&self, path: &Path) -> Result<Decoded, ReadError> {
        let table = match self {
            Files::Disk => return read_decoded(fs::File::open(path)?),
            Files::Store(store) => return read_decoded(store.bytes(path)?.as_slice()),
            Files::Memory(table) => table,
        };
        let found = table.iter().find(|(name, _)| Path::new(name) == path);
        read_decoded(found.ok_or(io::Error::from(io::ErrorKind::NotFound))?.1.as_bytes())
    }

    /// The newest version of each file at or below `folder`, in order. Hidden ones are left out.
    pub fn list(&self, folder: &Path) -> Result<Vec<PathBuf>, (PathBuf, io::Error)> {
        let mut paths = Vec::new();
        match self {
            Files::Disk => walk(folder, &mut Vec::new(), &mut paths)?,
            Files::Store(store) => {
                paths = store.below(folder).map_err(|why| (folder.into(), why))?
            }
            Files::Memory(table) => paths.extend(table.iter().map(|(name, _)| PathBuf::from(name))),
        }
        paths.sort();
        let key =
            |path: &Path, name: FileName| (path.parent().map(Path::to_owned), name.stem, name.kind);
        let mut newest = BTreeMap::new();
        for path in &paths {
            let name = FileName::of(path);
            let age = name.age();
            let most = newest.entry(key(path, name)).or_insert(age);
            *most = age.max(*most);
        }
        paths.retain(|path| newest[&key(path, FileName::of(path))] == FileName::of(path).age());
        Ok(paths)
    }

    pub(super) fn entries(&self, folder: &Path) -> Vec<PathBuf> {
        match self {
            Files::Disk => read_folder(folder).unwrap_or_default(),
            Files::Store(store) => store.names(folder),
            Files::Memory(table) => (table.iter())
                .filter_map(|(name, _)| Path::new(name).strip_prefix(folder).ok()?.iter().next())
                .map(|entry| folder.join(entry))
                .collect(),
        }
    }
}

/// Reads any text file that a person may have saved, by the same rules as a definition.
pub fn read_text(from: impl Read) -> Result<String, ReadError> {
    Ok(read_decoded(from)?.text)
}

pub(super) fn read_decoded(from: impl Read) -> Result<Decoded, ReadError> {
    let mut bytes = Vec::new();
    from.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_FILE_BYTES {
        return Err(ReadError::TooLarge);
    }
    Ok(decode(&bytes)?)
}

/// `folder` may be empty, for the current one.
fn openable(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

fn read_folder(folder: &Path) -> io::Result<Vec<PathBuf>> {
    fs::read_dir(openable(folder))?.map(|entry| Ok(folder.join(entry?.file_name()))).collect()
}

fn walk(
    folder: &Path,
    above: &mut Vec<PathBuf>,
    found: &mut Vec<PathBuf>,
) -> Result<(), (PathBuf, io::Error)> {
    let failed = |error| (folder.to_owned(), error);
    let real = fs::canonicalize(openable(folder)).map_err(failed)?;
    // A link may lead back up.
    if above.len() >= MAX_DEPTH || above.iter().any(|ancestor| ancestor.starts_with(&real)) {
        return Ok(());
    }
    above.push(real);
    for path in read_folder(folder).map_err(failed)? {
        if path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")) {
            continue;
        }
        if path.is_file() {
            found.push(path);
        } else if path.is_dir() {
            // Someone else's private folder holds nothing of ours.
            match walk(&path, above, found) {
                Err((_, error)) if error.kind() == io::ErrorKind::PermissionDenied => {}
                walked => walked?,
            }
        }
    }
    above.pop();
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILES: Files =
        Files::Memory(&[("A.RDF;2", ""), ("A.RDF;10", ""), ("inc/Keys.com", ""), ("b.dat", "")]);

    #[test]
    fn only_the_newest_version_is_listed() {
        let listed = FILES.list(Path::new("")).unwrap();
        assert_eq!(listed, ["A.RDF;10", "b.dat", "inc/Keys.com"].map(PathBuf::from));
    }
}
