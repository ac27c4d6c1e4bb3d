//! The application's folder, as the dictionary that the utilities read and change.

mod audit;
mod change;
mod compile;
mod database;
mod includes;
mod index;
mod outline;

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use audit::Entry as AuditEntry;
pub use compile::Compilation;
pub use outline::{Object, Outline};

use self::index::{Index, Name};
use super::files::unreadable;
use super::work::full_name;
use crate::acms::Language;
use crate::dcl::{FileError, FileSystem};
use crate::message::Message;
use crate::message::system::rdu;
use crate::source::spec::shown;
use crate::source::{FileName, Files, closest};

fn is_source(path: &Path) -> bool {
    let kind = FileName::of(path).kind;
    matches!(&*kind, "FLG" | "DDL" | "CDO" | "RDF" | "LDF")
        || Language::of_source_type(&kind).is_some()
}

pub struct Folder {
    files: FileSystem,
    top: PathBuf,
    sources: Index,
    /// The audit files that have been cleared of old entries since it was read.
    pruned: HashSet<PathBuf>,
}

/// A file of definitions, as it is or as it is to be.
pub struct Source {
    pub path: PathBuf,
    pub text: String,
    pub definitions: Vec<Outline>,
    places: HashMap<Name, Vec<usize>>,
}

impl Source {
    /// `kind` is the type of file to read it as.
    pub fn new(files: &FileSystem, path: &Path, text: String, kind: &str) -> Arc<Source> {
        let definitions = outline::outline(Files::Store(files), path, &text, kind);
        let places = index::places_by_name(path, &definitions);
        Arc::new(Source { path: path.into(), text, definitions, places })
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    pub fn each(self: &Arc<Self>) -> impl Iterator<Item = Found> {
        (0..self.definitions.len()).map(|place| Found { source: self.clone(), place, origin: None })
    }

    fn named(self: &Arc<Self>, name: &Name) -> impl Iterator<Item = Found> {
        let places = self.places.get(name).into_iter().flatten();
        places.map(|place| Found { source: self.clone(), place: *place, origin: None })
    }
}

/// One definition in its file.
#[derive(Clone)]
pub struct Found {
    pub source: Arc<Source>,
    place: usize,
    /// Until it is stored, its faults are shown where its author can mend them.
    pub origin: Option<Origin>,
}

/// Where a definition's text was written.
#[derive(Clone)]
pub struct Origin {
    pub name: String,
    pub first_line: usize,
    /// Where its `%INCLUDE` looks first.
    pub folder: PathBuf,
}

impl Found {
    pub fn outline(&self) -> &Outline {
        &self.source.definitions[self.place]
    }

    fn is_alone(&self) -> bool {
        self.source.definitions.len() == 1
    }

    /// What REPLACE replaces. In a file of its own, the comments around it are its own too.
    fn body_range(&self) -> Range<usize> {
        let Outline { whole, body, .. } = self.outline();
        if self.is_alone() && whole.start == *body {
            0..self.source.text.len()
        } else {
            *body..whole.end
        }
    }

    pub fn body(&self) -> &str {
        &self.source.text[self.body_range()]
    }

    /// The number of the body's first line.
    pub fn first_line(&self) -> usize {
        1 + self.source.text[..self.body_range().start].matches('\n').count()
    }

    /// Its text, as that of a definition with another name. Only a form says its own.
    pub fn body_as(&self, name: &str) -> String {
        let (outline, offset) = (self.outline(), self.body_range().start);
        let mut text = self.body().to_owned();
        if outline.object != Object::Form {
            return text;
        }
        for at in outline.names.iter().rev() {
            text.replace_range(at.start - offset..at.end - offset, &format!("'{name}'"));
        }
        let first = text.len() - text[outline.body - offset..].trim_start().len();
        let is_form = text.get(first..first + 4).is_some_and(|it| it.eq_ignore_ascii_case("FORM"));
        let first_statement = self.source.text[outline.body..].find(';').unwrap_or_default();
        match outline.names.first().filter(|at| at.start < outline.body + first_statement) {
            Some(_) if is_form => {}
            _ if is_form => text.insert_str(first + 4, &format!(" NAME='{name}'")),
            _ => text.insert_str(first, &format!("FORM NAME='{name}';\n")),
        }
        text
    }

    /// Whether its file is this one, by whatever path that was reached.
    pub fn is_in(&self, path: &Path, text: &str) -> bool {
        self.source.path.file_name() == path.file_name() && self.source.text == text
    }
}

impl Folder {
    pub fn read(files: FileSystem, top: PathBuf) -> Result<Folder, Message> {
        let paths = Files::Store(&files).list(&top);
        let paths = paths.map_err(|(at, why)| unreadable(shown(&at.join(".")), why))?;
        let mut folder = Folder { files, top, sources: Index::default(), pruned: HashSet::new() };
        paths.iter().filter(|path| is_source(path)).for_each(|path| folder.reread(path));
        Ok(folder)
    }

    /// A file that cannot be read defines nothing, and is never written over.
    fn reread(&mut self, path: &Path) {
        match self.files.read_text(path) {
            Ok(text) if self.sources.get(path).is_some_and(|known| known.text == text) => {}
            Ok(text) => self.sources.insert(self.source(path, text)),
            Err(FileError::NotFound) => self.sources.remove(path),
            Err(_) => self.sources.reserve(path),
        }
    }

    fn source(&self, path: &Path, text: String) -> Arc<Source> {
        Source::new(&self.files, path, text, &FileName::of(path).kind)
    }

    /// From the top to the definition, by way of its file's folder.
    pub fn path_of(&self, found: &Found) -> Vec<String> {
        let inside = found.source.folder().strip_prefix(&self.top).unwrap_or(Path::new(""));
        let steps = inside.iter().map(|step| step.to_string_lossy().to_uppercase());
        steps.chain([found.outline().path.given_name().into()]).collect()
    }

    /// The definition that has this very path, by its place or because it declares it.
    pub fn exactly(&self, object: Object, path: &[String]) -> Option<Found> {
        let named = self.sources.named(&(object, path.last()?.clone())).into_iter();
        let rank = |found: &Found| {
            let declared = &found.outline().path;
            let declares =
                (declared.from_top || declared.steps.len() > 1) && declared.steps == path;
            u8::from(declares) * 2 + u8::from(self.path_of(found) == path)
        };
        named.filter(|found| rank(found) > 0).max_by_key(rank)
    }

    /// For a command that changes nothing, as for a request's references: failing the path, the one
    /// definition that has the given name, or that is alone in a file of that name.
    pub fn find(&self, object: Object, path: &[String]) -> Result<Found, Message> {
        let found = self.exactly(object, path).or_else(|| self.by_name(object, path));
        found.ok_or_else(|| self.not_found(object, path))
    }

    fn by_name(&self, object: Object, path: &[String]) -> Option<Found> {
        let name = path.last()?;
        let declares = |it: &Found| it.outline().path.given_name() == name;
        let mut all = self.sources.named(&(object, name.clone()));
        match all.iter().any(declares) {
            true => all.retain(declares),
            false => all.retain(Found::is_alone),
        }
        all.pop().filter(|_| all.is_empty())
    }

    pub fn not_found(&self, object: Object, path: &[String]) -> Message {
        let missing = rdu::ERRFNDNOD.with(object.noun()).with(full_name(path));
        let likely = self.by_name(object, path).or_else(|| self.likely(object, path.last()?));
        let hint = likely.map(|found| rdu::LIKELY.with(full_name(&self.path_of(&found))));
        hint.into_iter().fold(missing, Message::then)
    }

    fn likely(&self, object: Object, name: &str) -> Option<Found> {
        let all = Vec::from_iter(self.sources.all(object));
        let likely = closest(name, all.iter().map(|it| it.outline().path.given_name()))?;
        all.iter().find(|it| it.outline().path.given_name() == likely).cloned()
    }
}
