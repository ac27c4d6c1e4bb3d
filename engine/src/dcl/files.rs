//! File specifications, in VMS's form or Linux's, found in any letter case.

use std::collections::BTreeMap;
use std::fmt;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Entry, Lock, Volume};
use crate::source::{FileId, FileName, ReadError, Reader, Store, read_text};

/// Where [`FileSystem::target`] sends what is to be thrown away. No file's name has a device.
const NOWHERE: &str = "NL:";
const NULL_DEVICES: [&str; 4] = [NOWHERE, "NLA0:", "_NLA0:", "/dev/null"];

#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("file not found")]
    NotFound,
    #[error("folder not found")]
    NoFolder,
    #[error("a wildcard is not allowed here")]
    Wildcard,
    #[error("the file has no name")]
    NoName,
    #[error(transparent)]
    Io(io::Error),
    #[error(transparent)]
    Text(#[from] ReadError),
}

impl From<io::Error> for FileError {
    fn from(error: io::Error) -> FileError {
        match error.kind() {
            io::ErrorKind::NotFound => FileError::NotFound,
            _ => FileError::Io(error),
        }
    }
}

#[derive(Clone)]
pub struct FileSystem {
    volume: Arc<dyn Volume>,
    logicals: Arc<BTreeMap<String, String>>,
}

/// A specification taken apart. Its file is as typed, and may lack a name or a type.
struct Spec {
    folder: PathBuf,
    file: String,
    version: Option<String>,
}

impl FileSystem {
    pub fn new(volume: Arc<dyn Volume>) -> FileSystem {
        FileSystem { volume, logicals: Arc::default() }
    }

    /// Logical names, in upper case, and the paths of the files or folders that they stand for.
    /// A folder's ends with a slash.
    pub fn with_logicals(self, logicals: Arc<BTreeMap<String, String>>) -> FileSystem {
        FileSystem { logicals, ..self }
    }

    pub(crate) fn logical(&self, name: &str) -> Option<&str> {
        self.logicals.get(&name.to_uppercase()).map(String::as_str)
    }

    /// The files that `spec` names, in order; there is at least one. `*` and `%` are wildcards.
    pub fn find(&self, spec: &str, default_type: &str) -> Result<Vec<PathBuf>, FileError> {
        let spec = self.take_apart(spec)?;
        let typed = with_defaults(&spec.file, "", default_type);
        let wanted = FileName::of(Path::new(&typed));
        let version = spec.version.as_deref().and_then(|digits| digits.parse().ok());
        let version = version.filter(|version| *version > 0);
        let mut newest = BTreeMap::new();
        for Entry { name, .. } in self.entries(&spec.folder, false)? {
            let found = FileName::of(Path::new(&name));
            if matches_wildcard(&wanted.stem, &found.stem)
                && matches_wildcard(&wanted.kind, &found.kind)
                && (version.is_none() || found.version == version)
                && (!name.starts_with('.') || typed.starts_with('.'))
            {
                let rank = (name == typed, found.age(), name);
                let best = newest.entry((found.stem, found.kind)).or_insert(rank.clone());
                *best = rank.max(best.clone());
            }
        }
        let paths = Vec::from_iter(newest.into_values().map(|(.., name)| spec.folder.join(name)));
        if paths.is_empty() { Err(FileError::NotFound) } else { Ok(paths) }
    }

    pub(crate) fn find_one(&self, spec: &str, default_type: &str) -> Result<PathBuf, FileError> {
        refuse_wildcards(spec)?;
        self.find(spec, default_type)?.pop().ok_or(FileError::NotFound)
    }

    /// Where to write: over the file that `spec` names, or else to a new one. DCL raises an
    /// unquoted name to upper case, so a new name with no small letter is lowered.
    pub fn target(
        &self,
        spec: &str,
        default_stem: &str,
        default_type: &str,
    ) -> Result<PathBuf, FileError> {
        refuse_wildcards(spec)?;
        if NULL_DEVICES.iter().any(|device| device.eq_ignore_ascii_case(spec)) {
            return Ok(NOWHERE.into());
        }
        let Spec { folder, file, .. } = self.take_apart(spec)?;
        let lowered = |name: &str| match name.contains(char::is_lowercase) {
            true => name.to_owned(),
            false => name.to_lowercase(),
        };
        let name = with_defaults(&lowered(&file), &lowered(default_stem), default_type);
        if name.is_empty() || name.starts_with('.') {
            return Err(FileError::NoName);
        }
        Ok(folder.join(known_as(&name, self.entries(&folder, false)?).unwrap_or(name)))
    }

    /// Whether a target is the null device, which takes anything and keeps nothing.
    pub fn is_null(path: &Path) -> bool {
        path == Path::new(NOWHERE)
    }

    pub fn read(&self, path: &Path) -> Result<Vec<u8>, FileError> {
        if FileSystem::is_null(path) {
            return Err(FileError::NotFound);
        }
        Ok(self.volume.read(path)?)
    }

    /// In any of the encodings that a source may have.
    pub fn read_text(&self, path: &Path) -> Result<String, FileError> {
        Ok(read_text(self.read(path)?.as_slice())?)
    }

    /// Reads a source into `reader`.
    pub(crate) fn open(&self, reader: &mut Reader, path: &Path) -> Result<FileId, FileError> {
        Ok(reader.add_bytes(path, &self.read(path)?)?)
    }

    /// Replaces the file whole, or not at all.
    pub fn write(&self, path: &Path, bytes: &[u8]) -> Result<(), FileError> {
        if FileSystem::is_null(path) { Ok(()) } else { Ok(self.volume.write(path, bytes)?) }
    }

    pub(crate) fn append(&self, path: &Path, bytes: &[u8]) -> Result<(), FileError> {
        Ok(self.volume.append(path, bytes)?)
    }

    /// To be held from reading a file to writing it back.
    pub fn lock(&self, path: &Path) -> Result<Lock, FileError> {
        if FileSystem::is_null(path) { Ok(Box::new(())) } else { Ok(self.volume.lock(path)?) }
    }

    pub(crate) fn make_folder(&self, folder: &Path) -> Result<(), FileError> {
        Ok(self.volume.make_folder(folder)?)
    }

    pub(crate) fn rename(&self, from: &Path, to: &Path) -> Result<(), FileError> {
        Ok(self.volume.rename(from, to)?)
    }

    pub(crate) fn remove(&self, path: &Path) -> Result<(), FileError> {
        Ok(self.volume.remove(path)?)
    }

    fn entries(&self, folder: &Path, folders: bool) -> Result<Vec<Entry>, FileError> {
        let mut entries = self.volume.entries(folder).map_err(|error| match error.into() {
            FileError::NotFound => FileError::NoFolder,
            other => other,
        })?;
        entries.retain(|entry| entry.is_folder == folders);
        Ok(entries)
    }

    /// A device that is not a logical name means nothing here, and is the default folder.
    fn take_apart(&self, spec: &str) -> Result<Spec, FileError> {
        let spec = self
            .logical(spec.strip_suffix(':').unwrap_or(spec))
            .filter(|path| !path.ends_with('/'))
            .unwrap_or(spec);
        let (mut folder, rest) = match spec.rsplit_once(':').filter(|(d, _)| !d.contains('/')) {
            Some((device, rest)) => (PathBuf::from(self.logical(device).unwrap_or("")), rest),
            None => (PathBuf::from(if spec.starts_with('/') { "/" } else { "" }), spec),
        };
        let bracketed = rest.strip_prefix(['[', '<']).and_then(|rest| rest.split_once([']', '>']));
        let (steps, file) = match (bracketed, rest.rsplit_once('/')) {
            (Some((directory, file)), None) => (directory.split('.'), file),
            (_, Some((directory, file))) => (directory.split('/'), file),
            (None, None) => ("".split('/'), rest),
        };
        for step in steps.filter(|step| !matches!(*step, "" | "." | "000000")) {
            refuse_wildcards(step)?;
            if bracketed.is_some() && step.bytes().all(|byte| byte == b'-') {
                step.bytes().for_each(|_| folder.push(".."));
            } else {
                // A folder that may be passed through need not be one that may be listed.
                let known = self.entries(&folder, true).ok().and_then(|all| known_as(step, all));
                folder.push(known.as_deref().unwrap_or(step));
            }
        }
        let (file, version) = file.split_once(';').map_or((file, None), |(f, v)| (f, Some(v)));
        Ok(Spec { folder, file: file.into(), version: version.map(String::from) })
    }
}

impl fmt::Debug for FileSystem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FileSystem").field("logicals", &self.logicals).finish_non_exhaustive()
    }
}

impl Store for FileSystem {
    fn bytes(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.volume.read(path)
    }

    fn names(&self, folder: &Path) -> Vec<PathBuf> {
        let entries = self.volume.entries(folder).unwrap_or_default();
        entries.into_iter().map(|entry| folder.join(entry.name)).collect()
    }

    fn below(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        self.volume.below(folder)
    }
}

/// `NAME.` has no type, and asks for none.
fn with_defaults(file: &str, stem: &str, kind: &str) -> String {
    let kind = kind.trim_start_matches('.').to_lowercase();
    let (given, kind) = file.rsplit_once('.').unwrap_or((file, &kind));
    let stem = if given.is_empty() { stem } else { given };
    if kind.is_empty() { stem.into() } else { format!("{stem}.{kind}") }
}

fn known_as(name: &str, entries: Vec<Entry>) -> Option<String> {
    let upper = name.to_uppercase();
    let names = entries.into_iter().map(|entry| entry.name);
    names.filter(|known| known.to_uppercase() == upper).max_by_key(|known| known == name)
}

fn refuse_wildcards(spec: &str) -> Result<(), FileError> {
    if spec.contains(['*', '%']) { Err(FileError::Wildcard) } else { Ok(()) }
}

/// `*` stands for any run of characters and `%` for one. Letter case counts.
pub fn matches_wildcard(pattern: &str, name: &str) -> bool {
    let (mut pattern, mut name) = (pattern.chars(), name.chars());
    let mut after_star = None;
    loop {
        let from = name.clone();
        match pattern.next() {
            Some('*') => after_star = Some((pattern.clone(), from)),
            wanted => match (wanted, name.next()) {
                (None, None) => return true,
                (Some(wanted), Some(found)) if wanted == found || wanted == '%' => {}
                _ => {
                    let Some((resume, taken)) = &mut after_star else { return false };
                    if taken.next().is_none() {
                        return false;
                    }
                    (pattern, name) = (resume.clone(), taken.clone());
                }
            },
        }
    }
}
