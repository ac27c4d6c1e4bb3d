//! An application: a folder of definitions, compiled together.

mod build;
mod built;
mod check;
mod database;
mod load;
mod packed;
mod report;
mod request_library;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

pub(crate) use build::Compiled;
pub(crate) use built::BuiltFiles;
pub use check::{Checked, check};
pub(crate) use database::{Database, GroupFinder};
pub use report::Report;
pub use request_library::RequestLibrary;

use crate::acms::model::Definitions;
use crate::command::Table;
use crate::dictionary::{Dictionary, Miss, PathName};
use crate::formatting;
use crate::help::Help;
use crate::message::system::tss;
use crate::message::{Message, Messages};
use crate::request::Request;
use crate::source::{FileId, FileName, Files, Reader, closest};

pub struct Application {
    requests: Dictionary<Option<Arc<Request>>>,
    /// The names that libraries give requests; `None` where two disagree.
    library_names: BTreeMap<String, Option<Arc<Request>>>,
    libraries: request_library::Shelf,
    /// Each `.hlp` file, by its name in upper case.
    help: Vec<(String, Help)>,
    messages: Messages,
    /// Each `.cld` file, likewise.
    commands: Vec<(String, Table)>,
    acms: Definitions,
    forms: formatting::Library,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.message().text())]
pub enum RequestNotFound {
    Unknown { name: String, likely: Option<String> },
    Ambiguous(String),
}

impl RequestNotFound {
    fn message(&self) -> Message {
        match self {
            RequestNotFound::Unknown { name, likely: None } => {
                tss::REQNOTFOU.with(format!("{name:?}"))
            }
            RequestNotFound::Unknown { name, likely: Some(likely) } => {
                tss::NO_REQUEST_BUT.with(format!("{name:?}")).with(likely)
            }
            RequestNotFound::Ambiguous(name) => tss::TWO_REQUESTS.with(name),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// Do not look for what the definitions refer to.
    Syntax,
    Whole,
}

impl Application {
    /// Compiles all of `folder`. There is no application if the report has errors.
    pub fn load(files: Files, folder: &Path) -> (Option<Application>, Report) {
        let mut reader = Reader::new(files);
        let sources = load::Sources::folder(&mut reader, files, folder);
        let built = build::build(&mut reader, sources, Depth::Whole);
        let report = Report::new(&reader, reader.files(), &built);
        (Some(built.application).filter(|_| report.errors() == 0), report)
    }

    /// By its name or path, or by the name that a library gives it.
    pub fn request(&self, name: &str) -> Result<&Arc<Request>, RequestNotFound> {
        let steps = PathName::steps_of(name).0;
        let given = steps.last().cloned().unwrap_or_default();
        self.look_up(&steps)?.ok_or_else(|| RequestNotFound::Unknown {
            name: goldkey_termdb::text::cut(name, 80).into(),
            likely: closest(
                &given,
                self.request_names().chain(self.library_names.keys().map(String::as_str)),
            )
            .map(String::from),
        })
    }

    /// As [`Application::request`], without the costly search for a name that is like it.
    pub(crate) fn find_request(&self, name: &str) -> Option<&Arc<Request>> {
        self.look_up(&PathName::steps_of(name).0).ok()?
    }

    fn look_up(&self, steps: &[String]) -> Result<Option<&Arc<Request>>, RequestNotFound> {
        match (self.library_names.get(&steps.join(".")), self.requests.find(steps, &[])) {
            (Some(Some(request)), _) => Ok(Some(request)),
            (Some(None), _) | (_, Err(Miss::Ambiguous(..))) => {
                Err(RequestNotFound::Ambiguous(steps.last().cloned().unwrap_or_default()))
            }
            (None, found) => Ok(found.ok().and_then(|entry| entry.definition.as_ref())),
        }
    }

    /// The topics of all its `.hlp` files.
    pub fn help(&self) -> Help {
        Help::merged(self.help.iter().map(|(_, help)| help))
    }

    /// The topics of the `.hlp` file that has this name, with or without its type.
    pub fn help_file(&self, name: &str) -> Option<&Help> {
        let wanted = FileName::of(Path::new(name)).stem;
        self.help.iter().find(|(name, _)| *name == wanted).map(|(_, help)| help)
    }

    /// Its ACMS applications and menus.
    pub fn acms(&self) -> &Definitions {
        &self.acms
    }

    /// The forms that Screen Formatting can open by name.
    pub fn forms(&self) -> &formatting::Library {
        &self.forms
    }

    pub fn messages(&self) -> &Messages {
        &self.messages
    }

    pub fn command_tables(&self) -> impl Iterator<Item = &Table> {
        self.commands.iter().map(|(_, table)| table)
    }

    /// By its MODULE statement, or by its file's name, with or without its type.
    pub fn command_table(&self, name: &str) -> Option<&Table> {
        let wanted = FileName::of(Path::new(name)).stem;
        let by_file = || self.commands.iter().find(|(name, _)| *name == wanted).map(|it| &it.1);
        self.command_tables().find(|table| table.module() == Some(&wanted)).or_else(by_file)
    }

    pub fn request_names(&self) -> impl Iterator<Item = &str> {
        self.requests.entries().iter().map(|entry| entry.path.given_name())
    }
}

/// The sound definitions in `files`, which lie within `top`. Faults are left with `reader`.
pub(crate) fn compile_files(
    reader: &mut Reader,
    top: &Path,
    files: &[FileId],
    depth: Depth,
) -> Vec<(FileId, Compiled)> {
    let mut sources = load::Sources::default();
    files.iter().for_each(|file| sources.add_opened(reader, top, *file));
    build::build(reader, sources, depth).definitions
}
