//! Text to tokens. DEC's definition languages differ here only as [`Syntax`] says.

use super::{Diagnostic, FileId, Reader, Span, uncommented};

#[derive(Clone, Copy, Debug)]
pub struct Syntax {
    /// Whose diagnostics these are, as in `RDU`.
    pub facility: &'static str,
    /// The marks that are tokens; any other is an error.
    pub punctuation: &'static str,
    /// Whether `/* ... */` is a token.
    pub descriptions: bool,
    /// Whether `%INCLUDE "file"` is replaced by that file.
    pub includes: bool,
    /// Whether a line that starts with `|` is one token, taken as it stands.
    pub drawn_lines: bool,
    /// The marks that start a line meant for another program, such as DCL's `$`. It is dropped.
    pub command_marks: &'static str,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// In upper case. It may start with `%`.
    Word(String),
    /// Digits, perhaps with a fraction. A sign is punctuation.
    Number(String),
    /// What stood between quotes, with doubled quotes undone.
    Text(String),
    Description(String),
    /// What followed the `|`.
    Drawn(String),
    Punctuation(char),
    End,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    pub starts_line: bool,
}

/// Every token of `file`, ending with [`Kind::End`].
pub(super) fn lex(reader: &mut Reader, file: FileId, syntax: &Syntax) -> Vec<Token> {
    let text = reader.text(file).to_owned();
    let mut lexer = Lexer { reader, syntax, file, text: &text, at: 0 };
    let mut tokens = Vec::new();
    let mut starts_line = true;
    while let Some(c) = lexer.rest().chars().next() {
        let start = lexer.at;
        if let Some(kind) = lexer.token(c, starts_line) {
            tokens.push(Token { kind, span: lexer.since(start), starts_line });
            starts_line = false;
        }
        starts_line |= c == '\n';
    }
    let end = text.trim_end().len();
    tokens.push(Token { kind: Kind::End, span: Span::new(file, end, end), starts_line: true });
    tokens
}

struct Lexer<'a, 'f> {
    reader: &'a mut Reader<'f>,
    syntax: &'a Syntax,
    file: FileId,
    text: &'a str,
    at: usize,
}

fn in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

impl<'a> Lexer<'a, '_> {
    fn token(&mut self, c: char, starts_line: bool) -> Option<Kind> {
        let start = self.at;
        self.at += c.len_utf8();
        match c {
            _ if c.is_whitespace() => return None,
            '!' => _ = self.take_while(|c| c != '\n'),
            // `$$9.99` is an edit string, which DCL would not take.
            _ if starts_line
                && self.syntax.command_marks.contains(c)
                && !self.rest().starts_with(['$', '9']) =>
            {
                let is_continued = |line| uncommented(line).ends_with('-');
                while is_continued(self.take_while(|c| c != '\n')) && self.eat('\n') {}
            }
            '\'' | '"' => return Some(self.quoted(c, c, start)),
            '“' | '‘' => {
                let kind = self.quoted(c, if c == '“' { '”' } else { '’' }, start);
                let text = "typographic quotation marks do not quote";
                self.error("ILLCHAR", start, text, "use ' or \"");
                return Some(kind);
            }
            '|' if starts_line && self.syntax.drawn_lines => {
                return Some(Kind::Drawn(self.take_while(|c| c != '\n').into()));
            }
            '/' if self.syntax.descriptions && self.rest().starts_with('*') => {
                return Some(self.description(start));
            }
            '0'..='9' => return Some(self.number(start)),
            _ if in_word(c) || (c == '%' && self.rest().starts_with(char::is_alphabetic)) => {
                self.take_while(in_word);
                return Some(Kind::Word(self.text[start..self.at].to_uppercase()));
            }
            _ if self.syntax.punctuation.contains(c) => return Some(Kind::Punctuation(c)),
            _ => {
                self.take_while(|next| next == c);
                let id = if c == '%' { "ILLPERCENT" } else { "ILLCHAR" };
                let text = format!("the character {c:?} has no meaning here");
                self.error(id, start, &text, "remove it, or start a comment with !");
            }
        }
        None
    }

    fn number(&mut self, start: usize) -> Kind {
        self.take_while(|c| c.is_ascii_digit());
        if matches!(self.rest().as_bytes(), [b'.', b'0'..=b'9', ..]) {
            self.at += 1;
            self.take_while(|c| c.is_ascii_digit());
        }
        Kind::Number(self.text[start..self.at].into())
    }

    fn quoted(&mut self, open: char, close: char, start: usize) -> Kind {
        let mut text = String::new();
        loop {
            text.push_str(self.take_while(|c| c != close && c != '\n'));
            if !self.eat(close) {
                let mend = format!("close it with {close} on the same line");
                self.error("UNTERMSTRG", start, "unterminated quoted string", &mend);
                break;
            }
            if open != close || !self.eat(close) {
                break;
            }
            text.push(close);
        }
        if let Some(control) = text.chars().find(|c| c.is_control()) {
            let message = format!("a quoted string cannot hold the control {control:?}");
            self.error("ILLSTRGCHR", start, &message, "remove it, or use blanks");
        }
        Kind::Text(text)
    }

    fn description(&mut self, start: usize) -> Kind {
        self.at += 1;
        let Some((text, _)) = self.rest().split_once("*/") else {
            self.error("UNTERMDESC", start, "unterminated description", "close it with */");
            return Kind::Description(self.take_while(|_| true).into());
        };
        self.at += text.len() + 2;
        Kind::Description(text.into())
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn eat(&mut self, c: char) -> bool {
        let found = self.rest().starts_with(c);
        self.at += if found { c.len_utf8() } else { 0 };
        found
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !keep(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn since(&self, start: usize) -> Span {
        Span::new(self.file, start, self.at)
    }

    fn error(&mut self, id: &'static str, start: usize, text: &str, mend: &str) {
        let fault = Diagnostic::error(self.syntax.facility, id, self.since(start), text);
        self.reader.report(fault.mend(mend));
    }
}
