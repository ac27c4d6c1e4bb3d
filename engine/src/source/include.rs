//! `%INCLUDE "file"` (TDMS Reference Manual, 3.11).

use std::path::Path;

use super::lexer::lex;
use super::{Diagnostic, FileId, Kind, MAX_DEPTH, MAX_FILE_BYTES, Reader, Span, Syntax, Token};

/// Opening costs something even when the file is empty.
pub const LEAST_COST: usize = 1024;

/// The tokens of `file`, with those of the files it includes in their places.
pub(super) fn expand(reader: &mut Reader, file: FileId, syntax: &Syntax) -> Vec<Token> {
    let mut includer = Includer {
        reader,
        syntax,
        open: Vec::new(),
        tokens: Vec::new(),
        allowance: MAX_FILE_BYTES,
    };
    let end = includer.splice(file);
    includer.tokens.extend(end);
    includer.tokens
}

struct Includer<'a, 'f> {
    reader: &'a mut Reader<'f>,
    syntax: &'a Syntax,
    open: Vec<FileId>,
    tokens: Vec<Token>,
    /// Files that each include the next twice would otherwise grow without bound.
    allowance: usize,
}

impl Includer<'_, '_> {
    /// Adds the tokens of `file`, and gives back the one that ends it.
    fn splice(&mut self, file: FileId) -> Option<Token> {
        let mut tokens = lex(self.reader, file, self.syntax);
        let end = tokens.pop();
        self.open.push(file);
        let mut tokens = tokens.into_iter().peekable();
        while let Some(token) = tokens.next() {
            if !matches!(&token.kind, Kind::Word(word) if word == "%INCLUDE") {
                self.tokens.push(token);
                continue;
            }
            let named = tokens.next_if(|next| matches!(next.kind, Kind::Text(_)));
            let Some(Token { kind: Kind::Text(spec), span, .. }) = named else {
                let fault = self.error("NOINCLFIL", token.span, "no include file specified".into());
                self.reader.report(fault.mend("put the file's name in quotes"));
                continue;
            };
            match self.find(&spec, span) {
                Ok(included) => _ = self.splice(included),
                Err(fault) => self.reader.report(fault),
            }
        }
        self.open.pop();
        end
    }

    fn find(&mut self, spec: &str, span: Span) -> Result<FileId, Diagnostic> {
        let facility = self.syntax.facility;
        let refused = |why: &str| {
            Diagnostic::error(facility, "ERROPNINCL", span, format!("cannot include {spec}: {why}"))
        };
        let too_much = || refused(&format!("includes come to over {} MiB", MAX_FILE_BYTES >> 20));
        self.allowance = self.allowance.checked_sub(LEAST_COST).ok_or_else(too_much)?;
        if self.open.len() > MAX_DEPTH {
            return Err(refused(&format!("includes nest more than {MAX_DEPTH} deep")));
        }
        let folder = self.reader.path(span.file).parent().unwrap_or(Path::new("")).to_owned();
        let path = self.reader.locator.locate(&folder, spec, "COM").ok_or_else(|| {
            refused("no such file").mend("put it beside this file; the default type is .COM")
        })?;
        let file = self.reader.open(&path).map_err(|error| refused(&error.to_string()))?;
        if self.open.contains(&file) {
            return Err(refused("it includes itself"));
        }
        let size = self.reader.text(file).len();
        self.allowance = self.allowance.checked_sub(size).ok_or_else(too_much)?;
        self.reader.note_use(span.file, file);
        Ok(file)
    }

    fn error(&self, id: &'static str, span: Span, text: String) -> Diagnostic {
        Diagnostic::error(self.syntax.facility, id, span, text)
    }
}
