//! What a compilation found, ready to print.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use serde_json::{Map, Value};

use super::build::{Built, Compiled};
use crate::formatting::definition::Definition;
use crate::library;
use crate::record::{ExportFault, Format, Language, Record};
use crate::source::{FileId, Reader, Severity};

#[derive(Debug, Default)]
pub struct Report {
    diagnostics: Vec<(Severity, String)>,
    /// How many files were compiled.
    pub files: usize,
    /// What those files define, by kind, as `goldkey inspect` shows it.
    pub definitions: Map<String, Value>,
    records: Vec<Record>,
    /// Those of Screen Formatting, each of which has a record of its own.
    forms: Vec<Arc<Definition>>,
}

impl Report {
    pub(super) fn new(
        reader: &Reader,
        files: impl Iterator<Item = FileId>,
        built: &Built,
    ) -> Report {
        let mut report = Report { files: built.parsed.len(), ..Report::default() };
        built.unread.iter().for_each(|(path, why)| report.unreadable(path, why));
        report.diagnostics.extend(files.flat_map(|file| reader.listed(file)));
        report
    }

    /// Of a built file, which is not compiled but read from end to end.
    pub(super) fn of_library(path: &Path) -> Report {
        let mut report = Report { files: 1, ..Report::default() };
        match library::describe_file(path) {
            Ok(description) => report.definitions = description,
            Err(why) => report.unreadable(path, &why.to_string()),
        }
        report
    }

    fn unreadable(&mut self, path: &Path, why: &str) {
        let path = path.display().to_string().replace(char::is_control, "?");
        let text = format!("%GOLDKEY-E-OPENIN, cannot read {path}: {why}\n");
        self.diagnostics.push((Severity::Error, text));
    }

    pub(super) fn describing(mut self, files: &[FileId], built: &Built) -> Report {
        self.files = files.len();
        let files: HashSet<_> = files.iter().collect();
        let mut messages = Map::new();
        let mut add = |kind: &str, description: Option<Value>| {
            if let Value::Array(list) =
                self.definitions.entry(kind).or_insert(Value::Array(Vec::new()))
            {
                list.extend(description);
            }
        };
        for (_, kind) in built.parsed.iter().filter(|(file, _)| files.contains(file)) {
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
        for (_, definition) in built.definitions.iter().filter(|(file, _)| files.contains(file)) {
            match definition {
                Compiled::Form(form) => {
                    add("forms", Some(form.describe()));
                    let formatted = form.formatted.clone().filter(|_| form.is_formatted);
                    self.forms.extend(formatted.filter(|it| it.record().size > 0));
                }
                Compiled::Record(record) => {
                    add("records", Some(record.describe()));
                    self.records.push(Record::clone(record));
                }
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
        self.definitions.extend(messages);
        self
    }

    /// Declares the records for a compiler, or if there are none, the forms' own.
    pub fn export(&self, language: Language, format: Format) -> Result<String, ExportFault> {
        if !self.records.is_empty() || self.forms.is_empty() {
            return language.export(&self.records, format);
        } else if format.ieee == Some(false) || format.big_endian == Some(true) {
            return Err(ExportFault::OnlyNative);
        }
        let decks = Option::<String>::from_iter(self.forms.iter().map(|it| it.fortran_deck()));
        if let (Language::Fortran, Some(decks)) = (language, decks) {
            return Ok(decks);
        }
        let records = Vec::from_iter(self.forms.iter().map(|it| it.record()));
        language.export(&records, Format { ieee: Some(true), ..format })
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.diagnostics.iter().filter(|(found, _)| *found == severity).count()
    }

    pub fn errors(&self) -> usize {
        self.count(Severity::Error)
    }

    /// Each diagnostic that is at least this severe, in several lines.
    pub fn diagnostics(&self, least: Severity) -> impl Iterator<Item = &str> {
        self.diagnostics
            .iter()
            .filter(move |(severity, _)| *severity >= least)
            .map(|(_, text)| text.as_str())
    }
}
