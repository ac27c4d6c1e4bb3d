//! Keeps work that could not be saved, in a file beside the form's that no application reads.

use std::path::{Path, PathBuf};

use crate::dcl::{FileError, FileSystem};
use crate::message::Message;
use crate::message::system::fed;

/// A folder with so many for one form is not being looked after.
const MOST_FILES: usize = 99;

pub struct Rescue {
    form: PathBuf,
    files: FileSystem,
    /// What this session has written, and so may write again.
    own: Option<PathBuf>,
}

fn shown(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

impl Rescue {
    pub fn new(form: &Path, files: FileSystem) -> Rescue {
        Rescue { form: form.into(), files, own: None }
    }

    fn path(&self, number: usize) -> PathBuf {
        let number = if number == 1 { String::new() } else { number.to_string() };
        self.form.with_extension(format!("unsaved{number}"))
    }

    /// Tells of a file that another session left.
    pub fn earlier(&self) -> Option<Message> {
        let mut paths = (1..=MOST_FILES).map(|number| self.path(number));
        let latest = paths.rfind(|path| self.files.read(path).is_ok())?;
        Some(fed::EARLIER.with(shown(&latest)))
    }

    /// Says where `file` is kept, or why it is not.
    pub fn keep(&mut self, file: &[u8]) -> Result<Message, Message> {
        let path = self.write(file).map_err(|why| fed::NOTKEPT.with(why.to_string()))?;
        Ok(fed::KEPT.with(shown(self.own.insert(path))))
    }

    /// The form has been saved after all. A copy that cannot be removed does no harm.
    pub fn discard(&mut self) {
        if let Some(own) = self.own.take() {
            let _ = self.files.remove(&own);
        }
    }

    fn write(&self, file: &[u8]) -> Result<PathBuf, FileError> {
        self.form.parent().map_or(Ok(()), |folder| self.files.make_folder(folder))?;
        let _lock = self.files.lock(&self.path(1))?;
        let is_free = |path: &PathBuf| matches!(self.files.read(path), Err(FileError::NotFound));
        let free = || (1..=MOST_FILES).map(|number| self.path(number)).find(is_free);
        let path = self.own.clone().or_else(free);
        let path = path.ok_or(FileError::Io(std::io::ErrorKind::AlreadyExists.into()))?;
        self.files.write(&path, file)?;
        Ok(path)
    }
}
