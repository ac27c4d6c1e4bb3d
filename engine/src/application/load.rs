//! Reads and parses an application's files, and enters each definition in its dictionary.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::BuiltFiles;
use crate::acms::{self, Language};
use crate::command::{Origin, Table};
use crate::dictionary::{Dictionary, PathName};
use crate::form::{self, FormSource};
use crate::help::Help;
use crate::library::{Kind, Library, MAX_LIBRARY_BYTES};
use crate::message;
use crate::record::{self, Declarations, Dialect};
use crate::request::{self, Definition, DefinitionSource};
use crate::source::{Diagnostic, FileId, FileName, Files, Reader, Span};

const KINDS: &[&str] =
    &["FLG", "DDL", "CDO", "RDF", "LDF", "TDF", "GDF", "ADF", "MDF", "HLP", "MSG", "CLD"];

#[derive(Default)]
pub struct Sources {
    pub forms: Dictionary<FormSource>,
    pub declarations: Declarations,
    pub requests: Dictionary<DefinitionSource>,
    pub libraries: Dictionary<DefinitionSource>,
    pub acms: acms::Sources,
    pub built: BuiltFiles,
    /// With the name of each file.
    pub help: Vec<(FileId, String, Help)>,
    /// With the folder of each file.
    pub messages: Vec<(FileId, Vec<String>, message::Compiled)>,
    /// With the name of each file.
    pub commands: Vec<(FileId, String, Table)>,
    /// Files that could not be read, and why.
    pub unread: Vec<(PathBuf, String)>,
    /// The files that were parsed, with their types.
    pub parsed: Vec<(FileId, String)>,
    seen: HashSet<PathBuf>,
}

impl Sources {
    pub fn folder(reader: &mut Reader, files: Files, folder: &Path) -> Sources {
        let mut sources = Sources::default();
        sources.add_folder(reader, files, folder, folder);
        sources
    }

    /// Adds a file or a folder that lies within `top`, and gives the files that were read.
    pub fn add_path(
        &mut self,
        reader: &mut Reader,
        files: Files,
        top: &Path,
        path: &Path,
    ) -> Vec<FileId> {
        if path.is_dir() {
            self.add_folder(reader, files, top, path);
        } else if is_definition(path) || !path.exists() {
            self.add_file(reader, top, path);
        } else {
            let why = format!("its type is not one of .{}", KINDS.join(", .").to_lowercase());
            self.unread.push((path.to_owned(), why));
        }
        self.parsed.iter().map(|(file, _)| *file).collect()
    }

    /// Adds the rest of `top`, for what it defines. That some of it cannot be read is no fault.
    pub fn add_neighbours(&mut self, reader: &mut Reader, files: Files, top: &Path) {
        let unread = self.unread.len();
        self.add_folder(reader, files, top, top);
        self.unread.truncate(unread);
    }

    fn add_folder(&mut self, reader: &mut Reader, files: Files, top: &Path, folder: &Path) {
        match files.list(folder) {
            Ok(paths) => {
                for path in paths.iter().filter(|path| is_definition(path)) {
                    self.add_file(reader, top, path);
                }
                for path in paths.iter().filter(|path| FileName::of(path).kind == "FLB") {
                    if let Err(why) = self.add_form_library(reader, files, top, path) {
                        self.unread.push((path.clone(), why));
                    }
                }
                let others = paths.iter().filter(|path| !is_definition(path));
                self.parsed.extend(others.filter_map(|path| self.built.add(reader, path)));
            }
            Err((path, error)) => self.unread.push((path, error.to_string())),
        }
    }

    /// A form that is already known, as from its source, is passed over. So is a library of FMS's.
    fn add_form_library(
        &mut self,
        reader: &mut Reader,
        files: Files,
        top: &Path,
        path: &Path,
    ) -> Result<(), String> {
        let bytes = files.bytes(path, MAX_LIBRARY_BYTES + 1).map_err(|why| why.to_string())?;
        if !Library::is_container(&bytes) {
            return Ok(());
        }
        let library = Library::from_bytes(&bytes).map_err(|why| why.to_string())?;
        for module in library.modules().filter(|_| library.kind() == Kind::Form) {
            if !self.forms.knows(&module.name) {
                let own = path.with_file_name(format!("{}.flg", module.name));
                let file = reader.add_bytes(&own, &module.data).map_err(|why| why.to_string())?;
                reader.relabel(file, &format!("{}({})", path.display(), module.name), 0);
                self.add_opened(reader, top, file);
            }
        }
        Ok(())
    }

    fn add_file(&mut self, reader: &mut Reader, top: &Path, path: &Path) {
        // Another version of a file that was named outright is not a second definition.
        let unversioned =
            path.to_string_lossy().split(';').next().map(PathBuf::from).unwrap_or_default();
        if !self.seen.insert(unversioned) {
            return;
        }
        match reader.open(path) {
            Ok(file) => self.add_opened(reader, top, file),
            Err(error) => self.unread.push((path.to_owned(), error.to_string())),
        }
    }

    pub fn add_opened(&mut self, reader: &mut Reader, top: &Path, file: FileId) {
        let path = &reader.path(file).to_owned();
        let FileName { stem, kind, .. } = FileName::of(path);
        let inside =
            path.parent().and_then(|parent| parent.strip_prefix(top).ok()).unwrap_or(Path::new(""));
        let folder: Vec<_> =
            inside.iter().map(|step| step.to_string_lossy().to_uppercase()).collect();
        let place = Place { folder: &folder, stem: &stem };
        match kind.as_str() {
            "FLG" => {
                let forms = form::parse(reader, file, &stem);
                place.enter(reader, &mut self.forms, forms, |form| &form.name);
            }
            "HLP" => self.help.push((file, stem.clone(), Help::compile(reader, file))),
            "MSG" => self.messages.push((file, folder.clone(), message::compile(reader, &[file]))),
            "CLD" => {
                let table = Table::compile(reader, file, Origin::Site);
                self.commands.extend(table.map(|table| (file, stem.clone(), table)));
            }
            "DDL" | "CDO" => {
                let dialect = if kind == "DDL" { Dialect::Cddl } else { Dialect::Cdo };
                let (records, fields) =
                    record::parse(reader, file, dialect).into_iter().partition(|d| d.is_record());
                place
                    .enter(reader, &mut self.declarations.records, records, |record| record.path());
                place.enter(reader, &mut self.declarations.fields, fields, |field| field.path());
            }
            other if Language::of_source_type(other).is_some() => {
                let (all, own) = (acms::read(reader, file), &mut self.acms);
                place.enter(reader, &mut own.tasks, all.tasks, |it| &it.name);
                place.enter(reader, &mut own.groups, all.groups, |it| &it.name);
                place.enter(reader, &mut own.applications, all.applications, |it| &it.name);
                place.enter(reader, &mut own.menus, all.menus, |it| &it.name);
            }
            _ => {
                let default = if kind == "RDF" { Definition::Request } else { Definition::Library };
                let (mut requests, mut libraries) = (Vec::new(), Vec::new());
                for (definition, source) in request::parse(reader, file, &stem, default) {
                    if definition == Definition::Request { &mut requests } else { &mut libraries }
                        .push(source);
                }
                place.enter(reader, &mut self.requests, requests, |request| &request.name);
                place.enter(reader, &mut self.libraries, libraries, |library| &library.name);
            }
        }
        self.parsed.push((file, kind));
    }
}

fn is_definition(path: &Path) -> bool {
    KINDS.contains(&FileName::of(path).kind.as_str())
}

struct Place<'a> {
    folder: &'a [String],
    stem: &'a str,
}

impl Place<'_> {
    /// A definition that has a file to itself answers to the file's name too.
    fn enter<T>(
        &self,
        reader: &mut Reader,
        dictionary: &mut Dictionary<T>,
        definitions: Vec<T>,
        path_of: fn(&T) -> &PathName,
    ) {
        let alone = definitions.len() == 1;
        for definition in definitions {
            let path = path_of(&definition).clone();
            if let Some(twin) = dictionary.twin(self.folder, &path) {
                reader.report(defined_twice(reader, &path, twin.path.span));
                continue;
            }
            let id = dictionary.insert(self.folder, path, definition);
            if alone {
                dictionary.alias(id, self.stem);
            }
        }
    }
}

fn defined_twice(reader: &Reader, path: &PathName, first: Span) -> Diagnostic {
    let text = format!("{path} is already defined at {}", reader.place(first));
    Diagnostic::error("GOLDKEY", "DUPLICATE", path.span, text).mend("rename or remove one of them")
}
