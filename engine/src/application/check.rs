//! One file or folder, compiled for `goldkey check`, `inspect` and `export`.

use std::collections::HashSet;
use std::path::Path;

use serde_json::{Map, Value};

use super::build::{Built, Compiled, build};
use super::load::Sources;
use super::{Application, Depth, Report};
use crate::library;
use crate::record::{ExportFault, Format, Language, Record};
use crate::source::{FileId, Files, Reader};

pub struct Checked {
    pub report: Report,
    /// A built file is not compiled, but read from end to end.
    built: Option<Built>,
    /// What a built file holds.
    description: Map<String, Value>,
    /// The files that were asked for.
    chosen: HashSet<FileId>,
    is_whole_application: bool,
}

/// Compiles one file, or a folder. What a file refers to is looked for in `top`, which is its own
/// folder or one above; only faults in the file and in what it uses are reported.
pub fn check(path: &Path, top: &Path, depth: Depth) -> Checked {
    if library::is_built_file(path) {
        return Checked::of_library(path);
    }
    let compile = |alone: bool| {
        let mut reader = Reader::new(Files::Disk);
        let mut sources = Sources::default();
        let chosen = sources.add_path(&mut reader, Files::Disk, top, path);
        if !alone {
            sources.add_neighbours(&mut reader, Files::Disk, top);
        }
        let built = build(&mut reader, sources, depth);
        let mut report = Report::new(&reader, reader.with_used(chosen.clone()).into_iter(), &built);
        report.files = chosen.len();
        (report, built, chosen)
    };
    let (report, built, chosen) = match compile(true) {
        (_, built, _) if built.missed && depth == Depth::Whole && path != top => compile(false),
        alone => alone,
    };
    Checked {
        report,
        built: Some(built),
        description: Map::new(),
        chosen: HashSet::from_iter(chosen),
        is_whole_application: depth == Depth::Whole && path == top,
    }
}

impl Checked {
    fn of_library(path: &Path) -> Checked {
        let mut report = Report::of_library();
        let description = library::describe_file(path).unwrap_or_else(|why| {
            report.unreadable(path, &why.to_string());
            Map::new()
        });
        let chosen = HashSet::new();
        Checked { report, built: None, description, chosen, is_whole_application: false }
    }

    /// As [`Application::load`] gives it, if all of its folder was checked in full.
    pub fn into_application(self) -> Option<Application> {
        let is_sound = self.is_whole_application && self.report.errors() == 0;
        self.built.filter(|_| is_sound).map(|built| built.application)
    }

    /// What the files define, by kind, as `goldkey inspect` shows it.
    pub fn describe(&self) -> Map<String, Value> {
        let (mut all, mut messages) = (self.description.clone(), Map::new());
        let mut add = |kind: &str, description: Option<Value>| {
            if let Value::Array(list) = all.entry(kind).or_insert(Value::Array(Vec::new())) {
                list.extend(description);
            }
        };
        let parsed = self.built.iter().flat_map(|built| &built.parsed);
        for (_, kind) in parsed.filter(|(file, _)| self.chosen.contains(file)) {
            match kind.as_str() {
                "FLG" => add("forms", None),
                "RDF" => add("requests", None),
                "LDF" => add("libraries", None),
                "CLD" => add("tables", None),
                "HLP" => add("modules", None),
                "TDF" => add("tasks", None),
                "GDF" => add("groups", None),
                "ADF" => add("applications", None),
                "MDF" => add("menus", None),
                "MSG" => {}
                _ => add("records", None),
            }
        }
        for definition in self.definitions() {
            match definition {
                Compiled::Form(form) => add("forms", Some(form.describe())),
                Compiled::Record(record) => add("records", Some(record.describe())),
                Compiled::Request(request) => add("requests", Some(request.describe())),
                Compiled::Library(library) => add("libraries", Some(library.describe())),
                Compiled::Messages(table) => messages.extend(table.describe()),
                Compiled::Commands(table) => add("tables", Some(table.describe())),
                Compiled::Acms(linked) => add(linked.plural(), Some(linked.describe())),
                Compiled::Help(help) => {
                    help.modules().for_each(|name| add("modules", Some(name.into())));
                    help.describe().for_each(|topic| add("topics", Some(topic)));
                }
            }
        }
        all.extend(messages);
        all
    }

    /// Declares the records for a compiler, or if there are none, those of Screen Formatting's forms.
    pub fn export(&self, language: Language, format: Format) -> Result<String, ExportFault> {
        let (mut records, mut forms) = (Vec::new(), Vec::new());
        for definition in self.definitions() {
            match definition {
                Compiled::Record(record) => records.push(Record::clone(record)),
                Compiled::Form(form) if form.is_formatted => {
                    forms.extend(form.formatted.as_ref().filter(|it| it.record().size > 0))
                }
                _ => {}
            }
        }
        if !records.is_empty() || forms.is_empty() {
            return language.export(&records, format);
        } else if format.ieee == Some(false) || format.big_endian == Some(true) {
            return Err(ExportFault::OnlyNative);
        }
        let decks = Option::<String>::from_iter(forms.iter().map(|it| it.fortran_deck()));
        if let (Language::Fortran, Some(decks)) = (language, decks) {
            return Ok(decks);
        }
        let records = Vec::from_iter(forms.iter().map(|it| it.record()));
        language.export(&records, Format { ieee: Some(true), ..format })
    }

    fn definitions(&self) -> impl Iterator<Item = &Compiled> {
        let all = self.built.iter().flat_map(|built| &built.definitions);
        all.filter(|(file, _)| self.chosen.contains(file)).map(|(_, definition)| definition)
    }
}
