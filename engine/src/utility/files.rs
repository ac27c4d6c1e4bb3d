//! The files that commands name. A command file from VMS names disks and directories that are not
//! here, so those are looked for, and then done without.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::work::Work;
use crate::dcl::FileError;
use crate::library::Library;
use crate::message::Message;
use crate::message::system::rdu;
use crate::source::spec::{bare, is_terminal, is_written_by_hand, shown};

pub fn unreadable(file: impl Into<String>, why: impl Display) -> Message {
    rdu::OPENIN.with(file.into()).with(why.to_string())
}

pub fn unwritable(file: impl Into<String>, why: impl Display) -> Message {
    rdu::OPENOUT.with(file.into()).with(why.to_string())
}

impl Work<'_> {
    /// With the logical names that a command file has defined.
    fn translated(&self, spec: &str) -> String {
        let (name, rest) = spec.split_once(':').unwrap_or((spec, ""));
        let translation = self.state.logicals.get(&name.to_uppercase());
        translation.map_or_else(|| spec.into(), |translation| format!("{translation}{rest}"))
    }

    /// Where `spec` says, or else by its name alone: here, or beside the command file.
    pub fn find(&self, spec: &str, default_type: &str) -> Result<PathBuf, FileError> {
        let (files, spec) = (&self.context.files, self.translated(spec));
        let beside = (self.state.streams.iter().rev().filter_map(|stream| stream.path()?.parent()))
            .map(|folder| shown(&folder.join(bare(&spec))));
        files.find_one(&spec, default_type).or_else(|error| match error {
            FileError::NotFound | FileError::NoFolder => {
                let mut others = [bare(&spec).to_owned()].into_iter().chain(beside);
                others.find_map(|other| files.find_one(&other, default_type).ok()).ok_or(error)
            }
            _ => Err(error),
        })
    }

    pub fn read(&self, spec: &str, default_type: &str) -> Result<(PathBuf, String), Message> {
        let path = self.find(spec, default_type).map_err(|why| unreadable(spec, why))?;
        let text = self.context.files.read_text(&path);
        Ok((path.clone(), text.map_err(|why| unreadable(shown(&path), why))?))
    }

    pub fn target(&mut self, spec: &str, stem: &str, file_type: &str) -> Result<PathBuf, Message> {
        let (files, spec) = (self.context.files.clone(), self.translated(spec));
        let found = match files.target(&spec, stem, file_type) {
            Err(FileError::NoFolder) if bare(&spec) != spec => {
                let here = files.target(bare(&spec), stem, file_type);
                here.inspect(|path| self.signal(rdu::NODIR.with(&spec).with(shown(path))))
            }
            found => found,
        };
        found.map_err(|why| unwritable(spec, why))
    }

    /// Where a listing or a log may go. Files have no versions here, so a slip must not put it
    /// over a source or a library.
    pub fn text_target(&mut self, spec: &str, stem: &str, kind: &str) -> Result<PathBuf, Message> {
        let path = self.target(spec, stem, kind)?;
        let is_precious = |old: Vec<u8>| is_written_by_hand(&path) || Library::is_container(&old);
        if self.context.files.read(&path).is_ok_and(is_precious) {
            return Err(rdu::NOTOVER.with(shown(&path)));
        }
        Ok(path)
    }

    pub fn write(&self, path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Message> {
        self.context.files.write(path, bytes.as_ref()).map_err(|why| unwritable(shown(path), why))
    }

    pub fn write_listing(&mut self, spec: &str, stem: &str, text: &str) -> Result<(), Message> {
        if is_terminal(spec) {
            self.context.page();
            self.context.write(text);
            return Ok(());
        }
        let path = self.text_target(spec, stem, "LIS")?;
        self.write(&path, text)
    }

    /// A printer that is not there does not undo the command.
    pub fn print(&mut self, text: &str) {
        match self.context.printer.map(|print| print(text)) {
            Some(Ok(())) => {}
            Some(Err(why)) => self.signal(rdu::NOPRINT.with(why.to_string())),
            None => self.signal(rdu::NO_PRINTER),
        }
    }
}
