//! What a compilation found, ready to print.

use std::collections::HashSet;

use serde_json::{Map, Value};

use super::build::{Built, Compiled};
use crate::source::{FileId, Reader, Severity};

#[derive(Debug, Default)]
pub struct Report {
    diagnostics: Vec<(Severity, String)>,
    /// How many files were compiled.
    pub files: usize,
    /// What those files define, by kind, as `goldkey inspect` shows it.
    pub definitions: Map<String, Value>,
}

impl Report {
    pub(super) fn new(
        reader: &Reader,
        files: impl Iterator<Item = FileId>,
        built: &Built,
    ) -> Report {
        let mut report = Report { files: built.parsed.len(), ..Report::default() };
        for (path, why) in &built.unread {
            let text = format!(
                "%GOLDKEY-E-OPENIN, cannot read {}: {why}\n",
                path.display().to_string().replace(char::is_control, "?")
            );
            report.diagnostics.push((Severity::Error, text));
        }
        for file in files {
            let rendered =
                reader.diagnostics(file).into_iter().map(|d| (d.severity, reader.render(d)));
            report.diagnostics.extend(rendered);
            if let more @ 1.. = reader.unlisted(file) {
                let text = format!(
                    "%GOLDKEY-W-MORE, {more} more in {:?} are not listed\n",
                    reader.path(file)
                );
                report.diagnostics.push((Severity::Warning, text));
            }
        }
        report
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
                "HLP" => add("modules", None),
                "MSG" => {}
                _ => add("records", None),
            }
        }
        for (_, definition) in built.definitions.iter().filter(|(file, _)| files.contains(file)) {
            match definition {
                Compiled::Form(form) => add("forms", Some(form.describe())),
                Compiled::Record(record) => add("records", Some(record.describe())),
                Compiled::Request(request) => add("requests", Some(request.describe())),
                Compiled::Library(library) => add("libraries", Some(library.describe())),
                Compiled::Messages(table) => messages.extend(table.describe()),
                Compiled::Help(help) => {
                    help.modules().for_each(|name| add("modules", Some(name.into())));
                    help.describe().for_each(|topic| add("topics", Some(topic)));
                }
            }
        }
        self.definitions.extend(messages);
        self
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
