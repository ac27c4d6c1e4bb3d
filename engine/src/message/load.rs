//! Reads a message file for look-up: a source, an object, an object library or a pointer.

use std::path::{Path, PathBuf};

use super::system::message as say;
use super::{Message, MessageTable, compile, object, translation};
use crate::dcl::{FileError, FileSystem};
use crate::library::{FormatError, Library, ObjectModule};
use crate::source::{FileId, FileName, Files, Reader, Severity};

/// There is no linker, so an object or a source serves wherever VMS wants an image.
const TYPES: [&str; 3] = ["EXE", "OBJ", "MSG"];
const DEFAULT_FOLDER: &str = "SYS$MESSAGE";

pub struct Loader<'a> {
    files: &'a FileSystem,
    /// The warnings and errors of the sources that were read, ready to show.
    pub diagnostics: Vec<(Severity, String)>,
}

impl<'a> Loader<'a> {
    pub fn new(files: &'a FileSystem) -> Loader<'a> {
        Loader { files, diagnostics: Vec::new() }
    }

    /// A pointer is followed now, so its text is whatever its file holds today.
    pub fn load(&mut self, spec: &str) -> Result<MessageTable, Message> {
        let path = self.find(spec).or_else(|error| {
            self.in_default_folder(spec).and_then(|spec| self.find(&spec).ok()).ok_or(error)
        })?;
        self.load_path(&path)
    }

    pub fn load_path(&mut self, path: &Path) -> Result<MessageTable, Message> {
        self.read(path, true)
    }

    fn find(&self, spec: &str) -> Result<PathBuf, Message> {
        let mut tries = TYPES.iter().map(|kind| self.files.find_one(spec, kind));
        let found = tries.find(|found| !matches!(found, Err(FileError::NotFound)));
        found.unwrap_or(Err(FileError::NotFound)).map_err(|error| unreadable(spec, error))
    }

    fn in_default_folder(&self, spec: &str) -> Option<String> {
        let applies = is_bare(spec) && self.files.logical(DEFAULT_FOLDER).is_some();
        applies.then(|| format!("{DEFAULT_FOLDER}:{spec}"))
    }

    fn read(&mut self, path: &Path, may_point: bool) -> Result<MessageTable, Message> {
        let name = path.display().to_string();
        let bytes = self.files.read(path).map_err(|error| unreadable(&name, error))?;
        let is_built = matches!(&*FileName::of(path).kind, "EXE" | "OBJ" | "OLB");
        if !is_built && !Library::is_container(&bytes) {
            return self.compile(path, &bytes);
        }
        let damaged = |error: FormatError| unreadable(&name, error);
        let mut modules = ObjectModule::from_file(&bytes).map_err(damaged)?;
        modules.retain(|module| module.language == object::LANGUAGE);
        let mut whole = MessageTable::default();
        for module in &modules {
            if module.version != object::VERSION {
                return Err(say::BADVERSION.with(&name).with(module.version).with(object::VERSION));
            }
            let (table, pointer) = object::decode(module).map_err(damaged)?;
            whole.merge(table);
            match pointer {
                Some(_) if !may_point => return Err(say::TWOPOINTERS.with(&name)),
                Some(spec) => whole.merge(
                    (self.follow(path, &spec))
                        .map_err(|why| say::BADPOINTER.with(&name).then(why))?,
                ),
                None => {}
            }
        }
        if whole.definitions().is_empty() { Err(say::NOMESSAGES.with(name)) } else { Ok(whole) }
    }

    /// A bare name is in SYS$MESSAGE or, if the site has none, beside the pointer.
    fn follow(&mut self, pointer: &Path, spec: &str) -> Result<MessageTable, Message> {
        let beside = || pointer.with_file_name(spec).display().to_string();
        let spec = (self.in_default_folder(spec))
            .unwrap_or_else(|| if is_bare(spec) { beside() } else { spec.into() });
        self.read(&self.find(&spec)?, false)
    }

    fn compile(&mut self, path: &Path, bytes: &[u8]) -> Result<MessageTable, Message> {
        let name = path.display().to_string();
        let mut reader = Reader::new(Files::Memory(&[]));
        let file = reader.add_bytes(path, bytes).map_err(|error| unreadable(&name, error))?;
        let compiled = compile(&mut reader, &[file]);
        translation::check(&mut reader, &compiled, []);
        self.diagnostics.extend(faults(&reader, file));
        match reader.error_mark() {
            0 if compiled.table.definitions().is_empty() => Err(say::NOMESSAGES.with(name)),
            0 => Ok(compiled.table),
            errors => Err(say::ERRORS.with(errors).with(name)),
        }
    }
}

fn is_bare(spec: &str) -> bool {
    !spec.contains([':', '/', '[', '<'])
}

pub(super) fn unreadable(name: &str, why: impl ToString) -> Message {
    say::OPENIN.with(name).with(why.to_string())
}

/// Remarks are left to `goldkey check` and to listings.
pub(super) fn faults(reader: &Reader, file: FileId) -> Vec<(Severity, String)> {
    reader.listed(file).filter(|(severity, _)| *severity > Severity::Information).collect()
}
