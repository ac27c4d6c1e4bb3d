//! A request library as a program opens it, and the `.RLB` file that carries one.
//!
//! The file holds the text of everything that its requests use, and is compiled when it is opened.
//! So it needs no application folder, and outlives any change to the compiled form.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};

use super::build::{Compiled, build};
use super::load::Sources;
use super::packed::{pack, unpack};
use super::{Application, Depth, RequestNotFound};
use crate::dictionary::PathName;
use crate::library::wire::MALFORMED;
use crate::library::{FormatError, Kind};
use crate::request::{self, Request};
use crate::source::spec::stem;
use crate::source::{Files, Reader, closest};

/// Of the module's layout, within the container's own version.
const VERSION: u16 = 1;

/// A clone shares its requests.
#[derive(Clone, Debug)]
pub struct RequestLibrary {
    name: String,
    file: Option<String>,
    requests: Arc<BTreeMap<String, Arc<Request>>>,
}

impl RequestLibrary {
    pub(super) fn of(library: &request::Library) -> RequestLibrary {
        let requests = Arc::new(library.requests.iter().cloned().collect());
        RequestLibrary { name: library.name.clone(), file: library.file.clone(), requests }
    }

    /// Opens what BUILD LIBRARY wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<RequestLibrary, FormatError> {
        let (home, name, files) = unpack(bytes, Kind::Request, VERSION, |data| {
            let (home, name) = (data.text()?, data.text()?);
            let files: Vec<(String, String)> =
                data.list(|data| Ok((data.text()?, data.text()?)))?;
            Ok((home, name, files))
        })?;

        let table = Vec::from_iter(files.iter().map(|(path, text)| (path.as_str(), text.as_str())));
        let mut reader = Reader::new(Files::Memory(&table));
        let sources = Sources::folder(&mut reader, Files::Memory(&table), Path::new(""));
        let mut entries = sources.libraries.entries().iter();
        let wanted = entries
            .find(|it| it.path.to_string() == name && reader.path(it.path.span.file) == &home)
            .ok_or(MALFORMED)?;
        let (place, count) = (wanted.id, wanted.definition.requests.len());
        let built = build(&mut reader, sources, Depth::Whole);
        let mut libraries = built.definitions.iter().filter_map(|(_, compiled)| match compiled {
            Compiled::Library(library) => Some(library),
            _ => None,
        });
        let whole = libraries.nth(place).filter(|library| library.requests.len() == count);
        let obsolete = FormatError::Damaged("one of its requests does not compile; build it again");
        whole.map(RequestLibrary::of).ok_or(obsolete)
    }

    /// The file for the library that `home`, one of `files`, defines as `name`.
    pub fn to_bytes(
        name: &PathName,
        home: &str,
        files: &[(String, String)],
    ) -> Result<Vec<u8>, FormatError> {
        pack(Kind::Request, name.given_name(), VERSION, |data| {
            data.text(home);
            data.text(&name.to_string());
            data.list(files.iter(), |data, (path, text)| {
                data.text(path);
                data.text(text);
            });
        })
    }

    /// By the name that the library gives it, in any letter case.
    pub fn request(&self, name: &str) -> Result<&Arc<Request>, RequestNotFound> {
        let wanted = name.trim().to_uppercase();
        self.requests.get(&wanted).ok_or_else(|| RequestNotFound::Unknown {
            name: goldkey_termdb::text::cut(name, 80).into(),
            likely: closest(&wanted, self.request_names()).map(String::from),
        })
    }

    pub fn request_names(&self) -> impl Iterator<Item = &str> {
        self.requests.keys().map(String::as_str)
    }

    pub(crate) fn describe(&self) -> Value {
        let requests = Vec::from_iter(self.request_names());
        json!({"name": self.name, "file": self.file, "requests": requests})
    }
}

/// An application's libraries. A name that two of them have leads to `None`.
#[derive(Default)]
pub(super) struct Shelf {
    by_file: BTreeMap<String, Option<RequestLibrary>>,
    by_name: BTreeMap<String, Option<RequestLibrary>>,
}

impl Shelf {
    pub fn add(&mut self, library: &RequestLibrary) {
        let enter = |index: &mut BTreeMap<String, Option<RequestLibrary>>, key| {
            index.entry(key).and_modify(|it| *it = None).or_insert_with(|| Some(library.clone()));
        };
        enter(&mut self.by_name, library.name.clone());
        if let Some(file) = &library.file {
            enter(&mut self.by_file, stem(file));
        }
    }
}

impl Application {
    /// The library that would be built as the file `spec`: the one whose FILE IS has that name, or
    /// else the one that has it itself. Device, directory, type and version do not count. There is
    /// none if two would.
    pub fn library(&self, spec: &str) -> Option<&RequestLibrary> {
        let wanted = stem(spec);
        let Shelf { by_file, by_name } = &self.libraries;
        by_file.get(&wanted).or_else(|| by_name.get(&wanted))?.as_ref()
    }
}
