//! Finds the library's file, and keeps a slip from destroying it or another.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::{Job, KINDS, Opened};
use crate::dcl::FileError;
use crate::library::container::is_library;
use crate::library::results::{target, unwritable};
use crate::library::{FormatError, Kind, Library};
use crate::message::Message;
use crate::message::system::librar;
use crate::source::FileName;
use crate::source::spec::shown;

impl Job<'_> {
    fn spec(&self) -> &str {
        self.command.value("LIBRARY").unwrap_or_default()
    }

    fn named_kind(&self) -> Option<Kind> {
        KINDS.into_iter().find(|(name, _)| self.command.has(name)).map(|(_, kind)| kind)
    }

    pub(super) fn find(&self) -> Result<Opened, Message> {
        let find = |kind: Kind| self.context.files.find_one(self.spec(), kind.file_types().0);
        let found = match (self.named_kind(), find(self.named_kind().unwrap_or(Kind::Object))) {
            (None, Err(FileError::NotFound)) => {
                KINDS.iter().find_map(|(_, kind)| find(*kind).ok()).ok_or(FileError::NotFound)
            }
            (_, found) => found,
        };
        let path = found.map_err(|error| unreadable(self.spec(), error))?;
        Ok(Opened { library: self.read(&path, self.named_kind())?, path })
    }

    pub(super) fn read(&self, path: &Path, wanted: Option<Kind>) -> Result<Library, Message> {
        let bytes =
            self.context.files.read(path).map_err(|error| unreadable(shown(path), error))?;
        let checked =
            Library::from_bytes(&bytes).and_then(|library| match (library.kind(), wanted) {
                (found, Some(wanted)) if found != wanted => {
                    Err(FormatError::WrongKind { found, wanted })
                }
                (found @ (Kind::ObjectFile | Kind::Request), _) => {
                    Err(FormatError::WrongKind { found, wanted: Kind::Object })
                }
                _ => Ok(library),
            });
        checked.map_err(|error| unreadable(shown(path), error))
    }

    pub(super) fn create(&self) -> Result<Opened, Message> {
        let file_type = FileName::of(Path::new(self.spec())).kind;
        let by_type =
            KINDS.iter().map(|(_, kind)| *kind).find(|kind| kind.file_types().0 == file_type);
        let kind = self.named_kind().or(by_type).unwrap_or(Kind::Object);
        let path = target(self.context, self.spec(), "", kind.file_types().0)?;
        self.ensure_library_may_replace(&path)?;
        Ok(Opened { library: self.new_library(kind, &path)?, path })
    }

    /// The file that /OUTPUT names, or else one with the library's name. That one may be the
    /// library itself, but nothing else that exists, even in a folder that /OUTPUT names.
    pub(super) fn output(&self, library: &Path, file_type: &str) -> Result<PathBuf, Message> {
        let spec = self.command.value("OUTPUT").unwrap_or_default();
        let path = target(self.context, spec, &stem(library), file_type)?;
        let is_named = self.context.files.target(spec, "", file_type).is_ok();
        let exists = || !matches!(self.context.files.read(&path), Err(FileError::NotFound));
        if !is_named && path != library && exists() {
            return Err(librar::EXISTS.with(shown(&path)));
        }
        Ok(path)
    }

    /// On VMS, /CREATE leaves the library that was there as an earlier version.
    pub(super) fn keep_old(&self, path: &Path) -> Result<(), Message> {
        let Some(old) = self.context.files.read(path).ok().filter(|old| is_library(old)) else {
            return Ok(());
        };
        let kept = path.with_added_extension("old");
        self.ensure_library_may_replace(&kept)?;
        self.context.files.write(&kept, &old).map_err(|error| unwritable(shown(&kept), error))
    }

    pub(super) fn ensure_library_may_replace(&self, path: &Path) -> Result<(), Message> {
        match self.context.files.read(path) {
            Ok(old) if old.is_empty() || is_library(&old) => Ok(()),
            Ok(_) => Err(librar::NOTLIB.with(shown(path))),
            Err(FileError::NotFound) => Ok(()),
            Err(error) => Err(unwritable(shown(path), error)),
        }
    }
}

/// A file's name, in its own case, without its type.
pub(super) fn stem(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = name.split(';').next().unwrap_or_default();
    name.rsplit_once('.').map_or(name, |(stem, _)| stem).into()
}

pub(super) fn unreadable(file: impl Into<String>, why: impl Display) -> Message {
    librar::OPENIN.with(file.into()).with(why.to_string())
}
