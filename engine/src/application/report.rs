//! What a compilation found, ready to print.

use std::path::Path;

use super::build::Built;
use crate::source::{FileId, Reader, Severity};

#[derive(Debug, Default)]
pub struct Report {
    diagnostics: Vec<(Severity, String)>,
    /// How many files were compiled.
    pub files: usize,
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

    /// Of a built file, which is not compiled.
    pub(super) fn of_library() -> Report {
        Report { files: 1, ..Report::default() }
    }

    pub(super) fn unreadable(&mut self, path: &Path, why: &str) {
        let path = path.display().to_string().replace(char::is_control, "?");
        let text = format!("%GOLDKEY-E-OPENIN, cannot read {path}: {why}\n");
        self.diagnostics.push((Severity::Error, text));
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
