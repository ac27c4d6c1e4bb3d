//! A module of a help, macro or text source, on its way into a library.

use crate::source::{Diagnostic, FileId, Span};

/// The longest line, in bytes: ELBR$C_MAXRECSIZ (Librarian, /INSERT).
pub(super) const LONGEST_RECORD: usize = 8192;

pub(crate) struct SourceModule {
    pub name: String,
    /// The line that names it.
    pub span: Span,
    pub text: String,
}

impl SourceModule {
    pub fn new(name: String, span: Span) -> SourceModule {
        SourceModule { name, span, text: String::new() }
    }

    /// Adds a line, and gives the fault in it if it has one.
    #[must_use]
    pub fn push(&mut self, line: &str, span: Span) -> Option<Diagnostic> {
        self.text.extend([line, "\n"]);
        (line.len() > LONGEST_RECORD).then(|| {
            let text = format!("the line has {} bytes; the limit is {LONGEST_RECORD}", line.len());
            Diagnostic::error("LIBRAR", "RECLNG", span, text).mend("break it into shorter lines")
        })
    }
}

/// Each line of `file`'s text, with its place.
pub(crate) fn placed_lines(text: &str, file: FileId) -> impl Iterator<Item = (&str, Span)> {
    text.split_terminator('\n').scan(0, move |at, line| {
        let span = Span::new(file, *at, *at + line.len());
        *at += line.len() + 1;
        Some((line, span))
    })
}
