//! What CDDL and CDO add to the shared parser: noise words, periods, paths and recovery.

use std::ops::RangeInclusive;

use super::Dialect;
use super::members::Block;
use crate::dictionary::{PathName, is_legal_name};
use crate::source::{Diagnostic, Kind, Parsed, Parser, Severity, Span};

pub struct Cursor<'r, 'f> {
    pub parser: Parser<'r, 'f>,
    pub dialect: Dialect,
    /// The blocks that await an END, outermost first, with their names.
    pub open: Vec<(Block, Option<String>)>,
    /// Where the lexer found errors, last first.
    lexical_errors: Vec<u32>,
}

impl<'r, 'f> Cursor<'r, 'f> {
    pub fn new(parser: Parser<'r, 'f>, dialect: Dialect) -> Cursor<'r, 'f> {
        let reported = parser.reader.diagnostics(parser.span().file);
        let errors = reported.iter().rev().filter(|fault| fault.severity == Severity::Error);
        let lexical_errors = errors.map(|fault| fault.span.start).collect();
        Cursor { parser, dialect, open: Vec::new(), lexical_errors }
    }

    /// Whether the lexer found an error in what has been read since this was last asked.
    pub fn passed_lexical_error(&mut self) -> bool {
        let end = self.parser.previous_span().end;
        let ahead = self.lexical_errors.partition_point(|start| *start >= end);
        self.lexical_errors.drain(ahead..).count() > 0
    }

    /// The parser, past any descriptions and the hyphens that continue a line.
    pub fn next(&mut self) -> &mut Parser<'r, 'f> {
        while matches!(self.parser.peek(), Kind::Description(_)) || self.at_continuation() {
            self.parser.advance();
        }
        &mut self.parser
    }

    fn at_continuation(&self) -> bool {
        self.parser.at('-') && self.parser.token(1).starts_line
    }

    pub fn eat(&mut self, word: &str) -> bool {
        self.next().eat_words(word)
    }

    /// Takes one of `words`, which may be left out, unless it is the name of the next field.
    pub fn noise(&mut self, words: &[&str]) -> bool {
        self.next();
        !self.at_next_field() && words.iter().any(|word| self.parser.eat_words(word))
    }

    pub fn at_number(&mut self) -> bool {
        let parser = self.next();
        let signed = parser.at('-') || parser.at('+');
        matches!(parser.token(usize::from(signed)).kind, Kind::Number(_))
    }

    pub fn integer(&mut self, what: &str, range: RangeInclusive<i64>) -> Parsed<i64> {
        self.next().integer(what, range, "BADVALUE")
    }

    /// A path, less any anchor such as `DISK:[CDD.PAYROLL]`.
    pub fn path(&mut self, what: &str) -> Parsed<PathName> {
        while self.next().word(0).is_some() && self.parser.is_mark(1, ':') {
            self.parser.advance();
            while self.parser.eat(':') {}
        }
        if self.parser.eat('[') {
            while !self.parser.token(0).starts_line && !self.parser.at(']') {
                self.parser.advance();
            }
            self.parser.expect(']')?;
        }
        PathName::parse(&mut self.parser, what)
    }

    pub fn check_name(&mut self, name: &str, span: Span) {
        if !is_legal_name(name) {
            let mend = "use up to 31 letters, digits, _ and $, from a letter to a letter or digit";
            self.parser.error("ILLNAME", span, "this is not a legal name", mend);
        }
    }

    pub fn warn(&mut self, id: &'static str, span: Span, text: String, mend: &str) {
        let fault = Diagnostic::error(self.dialect.facility(), id, span, text);
        self.parser.report(fault.severity(Severity::Warning).mend(mend));
    }

    pub fn period(&mut self) -> Parsed<()> {
        self.next().terminator('.')
    }

    /// Whether the token `ahead` is a period that ends a statement, not one inside a path.
    pub fn is_period(&self, ahead: usize) -> bool {
        let before_description = matches!(self.parser.token(ahead + 1).kind, Kind::Description(_));
        self.parser.is_mark(ahead, '.') && (!self.parser.touches(ahead + 1) || before_description)
    }

    pub fn at_definition(&self) -> bool {
        self.parser.at_words("DEFINE RECORD") || self.parser.at_words("DEFINE FIELD")
    }

    /// Whether a line starts here that can only be a new statement.
    pub fn at_boundary(&self) -> bool {
        let parser = &self.parser;
        parser.at_end()
            || parser.token(0).starts_line && (parser.at_words("END") || self.at_definition())
    }

    /// Whether this line looks like a new field, so that the last one has lost its period.
    pub fn at_next_field(&self) -> bool {
        self.parser.token(0).starts_line
            && !self.parser.token(1).starts_line
            && !matches!(self.parser.word(0), Some("STRUCTURE" | "FILLER"))
            && matches!(self.parser.word(1), Some("DATATYPE" | "STRUCTURE" | "COPY"))
    }

    /// Recovers from an error by going on with the next statement. Says whether it passed the
    /// word STRUCTURE.
    pub fn skip_statement(&mut self) -> bool {
        let mut structure = false;
        while !self.at_boundary() {
            let last = self.is_period(0);
            structure |= self.parser.at_words("STRUCTURE");
            self.parser.advance();
            if last {
                break;
            }
        }
        structure
    }

    /// Skips this line and those that continue it.
    pub fn skip_line(&mut self) {
        loop {
            let continued = self.at_continuation();
            self.parser.advance();
            if self.parser.at_end() || (self.parser.token(0).starts_line && !continued) {
                return;
            }
        }
    }
}
