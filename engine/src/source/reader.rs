//! The files of one compilation, and what was found wrong in them.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt::Write;
use std::path::{Path, PathBuf};

use goldkey_termdb::text;

use super::decode::Decoded;
use super::files::read_decoded;
use super::{Diagnostic, Files, Locator, ReadError, Severity};

/// Past this many in one file, diagnostics are only counted.
const MOST_PER_FILE: usize = 1000;
/// How much of a long line is shown on each side of the fault.
const CONTEXT: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(u32);

/// A stretch of a file's decoded text, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: FileId, start: usize, end: usize) -> Span {
        Span { file, start: start as u32, end: end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Span) -> Span {
        if last.file == self.file { Span { end: last.end.max(self.end), ..self } } else { self }
    }
}

struct File {
    path: PathBuf,
    text: String,
    line_starts: Vec<u32>,
    /// The name that diagnostics give it, and what they add to the numbers of its lines.
    label: Option<(String, isize)>,
    diagnostics: HashSet<Diagnostic>,
    uses: HashSet<FileId>,
    unlisted: usize,
    errors: usize,
}

pub struct Reader<'a> {
    origin: Files<'a>,
    pub(super) locator: Locator<'a>,
    files: Vec<File>,
    opened: HashMap<PathBuf, FileId>,
    reports_of_error: usize,
}

impl<'a> Reader<'a> {
    pub fn new(origin: Files<'a>) -> Reader<'a> {
        let locator = Locator::new(origin);
        Reader { origin, locator, files: Vec::new(), opened: HashMap::new(), reports_of_error: 0 }
    }

    pub(crate) fn origin(&self) -> Files<'a> {
        self.origin
    }

    pub fn open(&mut self, path: &Path) -> Result<FileId, ReadError> {
        if let Some(file) = self.opened.get(path) {
            return Ok(*file);
        }
        let decoded = self.origin.read(path)?;
        let file = self.add_decoded(path, decoded);
        self.opened.insert(path.to_owned(), file);
        Ok(file)
    }

    /// Adds a file that was read elsewhere.
    pub(crate) fn add_bytes(&mut self, path: &Path, bytes: &[u8]) -> Result<FileId, ReadError> {
        Ok(self.add_decoded(path, read_decoded(bytes)?))
    }

    fn add_decoded(&mut self, path: &Path, decoded: Decoded) -> FileId {
        let doubt = decoded.doubtful.and_then(|c| Some((c, decoded.text.find(c)?)));
        let file = self.add(path, decoded.text);
        if let Some((c, at)) = doubt {
            let text = format!("{c} was read as DEC Multinational; in Latin-1 its byte differs");
            let doubt = Diagnostic::error("GOLDKEY", "CHARSET", Span::new(file, at, at), text);
            self.report(doubt.severity(Severity::Warning).mend("save the file as UTF-8"));
        }
        file
    }

    /// Adds text that came from elsewhere.
    pub fn add(&mut self, path: &Path, text: String) -> FileId {
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        self.files.push(File {
            path: path.to_owned(),
            line_starts: [0].into_iter().chain(breaks).collect(),
            text,
            label: None,
            diagnostics: HashSet::new(),
            uses: HashSet::new(),
            unlisted: 0,
            errors: 0,
        });
        FileId(self.files.len() as u32 - 1)
    }

    /// For text that is compiled where it would be kept, but was written somewhere else.
    pub(crate) fn relabel(&mut self, file: FileId, name: &str, shift: isize) {
        self.files[file.0 as usize].label = Some((name.into(), shift));
    }

    pub fn path(&self, file: FileId) -> &Path {
        &self.file(file).path
    }

    pub fn text(&self, file: FileId) -> &str {
        &self.file(file).text
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        self.text(span.file).get(span.start as usize..span.end as usize).unwrap_or_default()
    }

    /// The line that `span` starts on, from 1.
    pub fn line(&self, span: Span) -> usize {
        self.file(span.file).line_starts.partition_point(|start| *start <= span.start)
    }

    /// As in `part.flg:12`, to point from one diagnostic to another place.
    pub fn place(&self, span: Span) -> String {
        format!("{}:{}", self.path(span.file).display(), self.line(span))
    }

    /// A fault that is met twice, as in a file that is included twice, is kept once.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let is_error = usize::from(diagnostic.severity == Severity::Error);
        self.reports_of_error += is_error;
        let file = &mut self.files[diagnostic.span.file.0 as usize];
        if file.diagnostics.contains(&diagnostic) {
            return;
        }
        // Warnings must not crowd out the errors.
        if file.diagnostics.len() < MOST_PER_FILE || (is_error == 1 && file.errors < MOST_PER_FILE)
        {
            file.diagnostics.insert(diagnostic);
        } else {
            file.unlisted += 1;
        }
        file.errors += is_error;
    }

    /// Grows with every error reported, repeats too: compare before and after a piece of work.
    pub(crate) fn error_mark(&self) -> usize {
        self.reports_of_error
    }

    pub fn files(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len() as u32).map(FileId)
    }

    /// Notes that `user` includes `used`, or refers to a definition in it.
    pub(crate) fn note_use(&mut self, user: FileId, used: FileId) {
        self.files[user.0 as usize].uses.insert(used);
    }

    /// `files`, and all that they use.
    pub(crate) fn with_used(&self, mut files: Vec<FileId>) -> BTreeSet<FileId> {
        let mut all = BTreeSet::new();
        while let Some(file) = files.pop() {
            if all.insert(file) {
                files.extend(&self.file(file).uses);
            }
        }
        all
    }

    /// Of the text of `file` and of all that it uses, wherever they are kept.
    pub(crate) fn digest(&self, file: FileId) -> u32 {
        let digest = |file| crc32fast::hash(self.text(file).as_bytes());
        self.with_used(vec![file]).into_iter().map(digest).fold(0, u32::wrapping_add)
    }

    /// In the order of the text.
    pub fn diagnostics(&self, file: FileId) -> Vec<&Diagnostic> {
        let mut diagnostics: Vec<_> = self.file(file).diagnostics.iter().collect();
        diagnostics.sort_by_key(|d| (d.span, d.id, &d.text));
        diagnostics
    }

    /// How many more diagnostics `file` has than are listed.
    pub(crate) fn unlisted(&self, file: FileId) -> usize {
        self.file(file).unlisted
    }

    /// Each of `file`'s diagnostics as it is shown, and then a count of any that are not.
    pub(crate) fn listed(&self, file: FileId) -> impl Iterator<Item = (Severity, String)> {
        let more = Some(self.unlisted(file)).filter(|more| *more > 0).map(|more| {
            let text = format!("{more} more in {:?} are not listed", self.path(file));
            (Severity::Warning, format!("%GOLDKEY-W-MORE, {text}\n"))
        });
        self.diagnostics(file).into_iter().map(|d| (d.severity, self.render(d))).chain(more)
    }

    /// The identifier and text, the place, the source line with a caret, and the mend.
    pub fn render(&self, diagnostic: &Diagnostic) -> String {
        let span = diagnostic.span;
        let file = self.file(span.file);
        let line = self.line(span);
        let at = span.start as usize;
        let before = &file.text[file.line_starts[line - 1] as usize..at];
        let column = before.chars().count() + 1;
        let lead = visible(&before[before.char_indices().nth_back(CONTEXT).map_or(0, |c| c.0)..]);
        let rest: String =
            file.text[at..].chars().take_while(|c| *c != '\n').take(CONTEXT).collect();
        let marked = visible(rest.get(..(span.end - span.start) as usize).unwrap_or(&rest));

        let own_name = || (file.path.to_string_lossy().into(), 0);
        let (path, shift) = file.label.clone().unwrap_or_else(own_name);
        let (path, line) = (visible(&path), line.saturating_add_signed(shift));
        let gutter = " ".repeat(line.to_string().len());
        let mut out = format!("{}, {}\n", diagnostic.identifier(), visible(&diagnostic.text));
        let carets = " ".repeat(text::width(&lead)) + &"^".repeat(text::width(&marked).max(1));
        let _ = writeln!(out, " {gutter}--> {path}:{line}:{column}");
        let _ = writeln!(out, " {line} | {lead}{}", visible(rest.trim_end()));
        let _ = writeln!(out, " {gutter} | {carets}");
        if let Some(mend) = &diagnostic.mend {
            let _ = writeln!(out, " {gutter} = {}", visible(mend));
        }
        out
    }

    fn file(&self, file: FileId) -> &File {
        &self.files[file.0 as usize]
    }
}

/// A source's controls must not reach the terminal that shows its diagnostics.
fn visible(text: &str) -> String {
    let shown = |c: char| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c };
    text.replace('\t', "    ").chars().map(shown).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_diagnostic_shows_its_line_with_a_caret_and_a_mend() {
        let mut reader = Reader::new(Files::Disk);
        let file = reader.add(Path::new("a.rdf"), "WAIT;\n\tINPUT NMAE; !\x1b[2J".into());
        let fault = Diagnostic::error("RDU", "NOSUCHFLD", Span::new(file, 13, 17), "no such field");
        let expected = "%RDU-E-NOSUCHFLD, no such field
  --> a.rdf:2:8
 2 |     INPUT NMAE; !\u{FFFD}[2J
   |           ^^^^
   = did you mean NAME?
";
        assert_eq!(reader.render(&fault.suggest("NMAE", ["NAME", "BADGE"])), expected);
    }
}
