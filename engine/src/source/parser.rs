//! A cursor over tokens, from which each language builds its recursive-descent parser.

use std::fmt::Display;
use std::ops::RangeInclusive;

use super::{
    Diagnostic, FileId, Kind, MAX_DEPTH, Reader, Span, Syntax, Token, closest, either, include,
    lexer,
};
use crate::message::Message;
use crate::message::system::rdu;

/// The error is already with the [`Reader`]; all that is left is to recover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reported;

pub type Parsed<T> = Result<T, Reported>;

/// A name in upper case, and where it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

pub struct Parser<'r, 'f> {
    pub reader: &'r mut Reader<'f>,
    facility: &'static str,
    tokens: Vec<Token>,
    at: usize,
    depth: usize,
    abandoned: bool,
}

impl<'r, 'f> Parser<'r, 'f> {
    pub fn new(reader: &'r mut Reader<'f>, file: FileId, syntax: &Syntax) -> Parser<'r, 'f> {
        let lex = if syntax.includes { include::expand } else { lexer::lex };
        let tokens = lex(reader, file, syntax);
        Parser::from_tokens(reader, syntax.facility, tokens)
    }

    /// For a language that finds its own tokens. The last must be [`Kind::End`], which stands for
    /// the end of a line unless it starts one.
    pub(crate) fn from_tokens(
        reader: &'r mut Reader<'f>,
        facility: &'static str,
        tokens: Vec<Token>,
    ) -> Parser<'r, 'f> {
        Parser { reader, facility, tokens, at: 0, depth: 0, abandoned: false }
    }

    /// The token `ahead` places past the next one, or the end.
    pub fn token(&self, ahead: usize) -> &Token {
        &self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self) -> &Kind {
        &self.token(0).kind
    }

    pub fn span(&self) -> Span {
        self.token(0).span
    }

    pub fn previous_span(&self) -> Span {
        self.tokens[self.at.saturating_sub(1)].span
    }

    /// From `start` to the last token that was taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.previous_span())
    }

    /// Whether the token `ahead` follows the one before it with no blank between.
    pub fn touches(&self, ahead: usize) -> bool {
        let before = if ahead == 0 { self.previous_span() } else { self.token(ahead - 1).span };
        let token = self.token(ahead);
        token.kind != Kind::End && before.end == token.span.start
    }

    pub fn at_end(&self) -> bool {
        *self.peek() == Kind::End
    }

    pub fn advance(&mut self) -> Span {
        let span = self.span();
        self.at += usize::from(!self.at_end());
        span
    }

    pub fn word(&self, ahead: usize) -> Option<&str> {
        match &self.token(ahead).kind {
            Kind::Word(word) => Some(word),
            _ => None,
        }
    }

    /// Whether the next words are those of `phrase`, as in `"END CONTROL"`.
    pub fn at_words(&self, phrase: &str) -> bool {
        phrase.split(' ').enumerate().all(|(ahead, word)| self.word(ahead) == Some(word))
    }

    pub fn eat_words(&mut self, phrase: &str) -> bool {
        let found = self.at_words(phrase);
        self.at += if found { phrase.split(' ').count() } else { 0 };
        found
    }

    pub fn expect_words(&mut self, phrase: &'static str) -> Parsed<()> {
        phrase.split(' ').try_for_each(|word| self.keyword(&[word]).map(drop))
    }

    /// Takes one of `keywords`. A near miss is reported, and then taken as what it misses.
    pub fn keyword(&mut self, keywords: &[&'static str]) -> Parsed<&'static str> {
        let found = self.word(0).unwrap_or_default();
        if let Some(keyword) = keywords.iter().find(|keyword| **keyword == found) {
            self.advance();
            return Ok(keyword);
        }
        let Some(likely) = closest(found, keywords.iter().copied()) else {
            return Err(match keywords {
                [only] => self.missing(only),
                _ if keywords.len() <= 8 => self.unexpected(&either(keywords)),
                _ => self.unexpected(&format!("a keyword such as {}", keywords[..3].join(", "))),
            });
        };
        let text = format!("misspelled keyword {found}; should be {likely}");
        let span = self.advance();
        self.error("MISPELKWD", span, text, format!("write {likely}"));
        Ok(likely)
    }

    pub fn is_mark(&self, ahead: usize, mark: char) -> bool {
        self.token(ahead).kind == Kind::Punctuation(mark)
    }

    pub fn at(&self, mark: char) -> bool {
        self.is_mark(0, mark)
    }

    pub fn eat(&mut self, mark: char) -> bool {
        let found = self.at(mark);
        self.at += usize::from(found);
        found
    }

    pub fn expect(&mut self, mark: char) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.missing(&format!("\"{mark}\""))) }
    }

    /// Takes the mark that ends a statement. If it was only forgotten at the end of a line, that
    /// is reported and the next statement is still read.
    pub fn terminator(&mut self, mark: char) -> Parsed<()> {
        if self.eat(mark) {
            return Ok(());
        }
        if !self.token(0).starts_line {
            return Err(self.unexpected(&format!("\"{mark}\"")));
        }
        let last = self.previous_span();
        let id = if mark == ';' { "NOSEMICLN" } else { "NOKEYPUNC" };
        let text = format!("missing \"{mark}\" at the end of the statement");
        self.error(id, Span { start: last.end, ..last }, text, format!("add \"{mark}\" here"));
        Ok(())
    }

    /// `what` completes "when expecting ...".
    pub fn name(&mut self, what: &str) -> Parsed<Name> {
        match self.word(0).filter(|word| !word.starts_with('%')) {
            Some(word) => Ok(Name { text: word.into(), span: self.advance() }),
            None => Err(self.unexpected(what)),
        }
    }

    pub fn at_text(&self) -> bool {
        matches!(self.peek(), Kind::Text(_))
    }

    pub fn text(&mut self, what: &str) -> Parsed<(String, Span)> {
        match self.peek() {
            Kind::Text(text) => Ok((text.clone(), self.advance())),
            _ => Err(self.unexpected(what)),
        }
    }

    /// A number as it was written, with its sign if that is `-`.
    pub fn number(&mut self, what: &str) -> Parsed<(String, Span)> {
        let start = self.span();
        let sign = if !self.eat('+') && self.eat('-') { "-" } else { "" };
        match self.peek() {
            Kind::Number(digits) => Ok((format!("{sign}{digits}"), start.to(self.advance()))),
            _ => Err(self.unexpected(what)),
        }
    }

    /// A whole number; one outside `range` is reported under `id`.
    pub fn integer<T>(
        &mut self,
        what: &str,
        range: RangeInclusive<T>,
        id: &'static str,
    ) -> Parsed<T>
    where
        T: TryFrom<i64> + PartialOrd + Display,
    {
        let facility = self.facility;
        self.integer_or(what, range, |span, range| {
            let mend = format!("use a whole number from {} to {}", range.start(), range.end());
            Diagnostic::error(facility, id, span, format!("{what} is out of range")).mend(mend)
        })
    }

    /// A whole number; for one outside `range`, `fault` is reported.
    pub(crate) fn integer_or<T: TryFrom<i64> + PartialOrd>(
        &mut self,
        what: &str,
        range: RangeInclusive<T>,
        fault: impl FnOnce(Span, RangeInclusive<T>) -> Diagnostic,
    ) -> Parsed<T> {
        let (digits, span) = self.number(what)?;
        let value = digits.parse::<i64>().ok().and_then(|value| T::try_from(value).ok());
        value.filter(|value| range.contains(value)).ok_or_else(|| self.report(fault(span, range)))
    }

    /// Items with `separator` between them.
    pub fn list<T>(
        &mut self,
        separator: char,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Parses something that may hold more of its own kind. Too deep, the file is given up.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= MAX_DEPTH {
            let text = format!("nested more than {MAX_DEPTH} deep");
            self.error("TOODEEP", self.span(), text, "flatten the definition");
            self.abandoned = true;
            self.at = self.tokens.len() - 1;
            return Err(Reported);
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    /// Recovers from an error by going on after the next `mark`.
    pub fn skip_past(&mut self, mark: char) {
        while !self.at_end() && !self.eat(mark) {
            self.advance();
        }
    }

    pub fn error(
        &mut self,
        id: &'static str,
        span: Span,
        text: impl Into<String>,
        mend: impl Into<String>,
    ) -> Reported {
        self.report(Diagnostic::error(self.facility, id, span, text).mend(mend))
    }

    pub fn fault(&mut self, message: impl Into<Message>, span: Span) -> Reported {
        self.report(message.into().diagnostic(span))
    }

    pub fn report(&mut self, diagnostic: Diagnostic) -> Reported {
        if !self.abandoned {
            self.reader.report(diagnostic);
        }
        Reported
    }

    pub fn unexpected(&mut self, expected: &str) -> Reported {
        if self.facility == "RDU" && self.at('/') {
            return self.fault(rdu::ILLSLSHCHR, self.span());
        }
        let text = format!("found {} when expecting {expected}", self.found());
        self.error("SYNTAXERR", self.span(), text, format!("put {expected} here"))
    }

    fn missing(&mut self, wanted: &str) -> Reported {
        let text = format!("missing {wanted} before {}", self.found());
        self.error("NOKEYPUNC", self.span(), text, format!("add {wanted}"))
    }

    fn found(&self) -> String {
        match self.peek() {
            Kind::Word(text) | Kind::Number(text) => goldkey_termdb::text::cut(text, 40).into(),
            Kind::Text(_) => "a quoted string".into(),
            Kind::Description(_) => "a description".into(),
            Kind::Drawn(_) => "a drawn line".into(),
            Kind::Punctuation(mark) => format!("\"{mark}\""),
            Kind::End if self.token(0).starts_line => "the end of the file".into(),
            Kind::End => "the end of the line".into(),
        }
    }
}
