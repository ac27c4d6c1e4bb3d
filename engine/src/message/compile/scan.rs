//! Splits a message source into statements. Unlike DEC's other languages it goes by lines.

use crate::source::{Diagnostic, FileId, Kind, Span, Token};

use super::FACILITY;

pub struct Scanner<'a> {
    file: FileId,
    text: &'a str,
    at: usize,
}

type Scanned<T> = Result<T, Box<Diagnostic>>;

fn in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '$'
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() && c != '\n'
}

/// The tokens of each statement, ending with [`Kind::End`], or the first fault in it.
impl Iterator for Scanner<'_> {
    type Item = Scanned<Vec<Token>>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.at < self.text.len() {
            let statement = self.statement();
            self.next_line();
            if !statement.as_ref().is_ok_and(|tokens| tokens.is_empty()) {
                return Some(statement);
            }
        }
        None
    }
}

impl<'a> Scanner<'a> {
    pub fn new(file: FileId, text: &'a str) -> Scanner<'a> {
        Scanner { file, text, at: 0 }
    }

    fn statement(&mut self) -> Scanned<Vec<Token>> {
        let mut tokens: Vec<Token> = Vec::new();
        loop {
            let directive = match &tokens[..] {
                [
                    Token { kind: Kind::Punctuation('.'), .. },
                    Token { kind: Kind::Word(word), .. },
                ] => word.as_str(),
                _ => "",
            };
            let is = |name: &str| !directive.is_empty() && name.starts_with(directive);
            if is("TITLE") {
                self.title(&mut tokens)?;
                break;
            }
            let is_ident = is("IDENT");
            let Some(c) = self.next_in_statement() else { break };
            let start = self.at;
            let kind = if is_ident { self.ident(c)? } else { self.token(c)? };
            tokens.push(self.since(start, kind));
        }
        if let Some(Token { span, .. }) = tokens.last() {
            let span = Span { start: span.end, ..*span };
            tokens.push(Token { kind: Kind::End, span, starts_line: false });
        }
        Ok(tokens)
    }

    /// Passes blanks, and the hyphens that continue a statement.
    fn next_in_statement(&mut self) -> Option<char> {
        let ends = |rest: &str| rest.is_empty() || rest.starts_with(['!', '\n']);
        loop {
            self.take_while(is_blank);
            match self.rest().strip_prefix('-') {
                Some(after) if ends(after.trim_start_matches(is_blank)) => self.next_line(),
                _ if ends(self.rest()) => return None,
                _ => return self.rest().chars().next(),
            }
        }
    }

    fn token(&mut self, c: char) -> Scanned<Kind> {
        let start = self.at;
        if in_word(c) {
            return Ok(Kind::Word(self.take_while(in_word).to_ascii_uppercase()));
        }
        self.at += c.len_utf8();
        match c {
            '<' => self.delimited('>'),
            '"' => self.delimited('"'),
            _ if ".,/=+-*@()^".contains(c) => Ok(Kind::Punctuation(c)),
            _ => {
                let mend = match c {
                    '\'' | '“' | '‘' => "put a message's text in <...> or \"...\"",
                    '>' => "put a text that holds > in \"...\"",
                    _ if c.is_alphabetic() => "a name has only A to Z, digits, $ and _",
                    _ => "remove it, or start a comment with !",
                };
                let text = format!("the character {c:?} has no meaning here");
                Err(self.fault("ILLCHAR", start, text, mend))
            }
        }
    }

    /// The module's name, then the rest of the line, in which `!` starts no comment.
    fn title(&mut self, tokens: &mut Vec<Token>) -> Scanned<()> {
        for keep in [|c: char| !c.is_whitespace(), |c: char| c != '\n'] {
            self.take_while(is_blank);
            let start = self.at;
            let text = self.take_while(keep).trim_end();
            if !text.is_empty() {
                tokens.push(self.since(start, self.printable(start, text)?));
            }
        }
        Ok(())
    }

    /// Bare, or between two of any mark, as in `/V1.1/`.
    fn ident(&mut self, c: char) -> Scanned<Kind> {
        let start = self.at;
        if in_word(c) {
            let text = self.take_while(|c| !c.is_whitespace() && c != '!');
            return self.printable(start, text);
        }
        self.at += c.len_utf8();
        self.delimited(if c == '<' { '>' } else { c })
    }

    fn delimited(&mut self, close: char) -> Scanned<Kind> {
        let start = self.at;
        let text = self.take_while(|c| c != close && c != '\n');
        if !self.rest().starts_with(close) {
            let mend = format!("close it with {close} on the same line");
            return Err(self.fault("UNTERMTEXT", start, "unterminated text".into(), &mend));
        }
        self.at += close.len_utf8();
        self.printable(start, text)
    }

    fn printable(&self, start: usize, text: &str) -> Scanned<Kind> {
        match text.chars().find(|c| c.is_control() && *c != '\t') {
            Some(control) => {
                let text = format!("a text cannot hold the control {control:?}");
                Err(self.fault("ILLSTRGCHR", start, text, "remove it; !/ starts a new line"))
            }
            None => Ok(Kind::Text(text.into())),
        }
    }

    fn next_line(&mut self) {
        self.at = self.rest().find('\n').map_or(self.text.len(), |end| self.at + end + 1);
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let taken = self.rest().split(|c| !keep(c)).next().unwrap_or_default();
        self.at += taken.len();
        taken
    }

    fn since(&self, start: usize, kind: Kind) -> Token {
        Token { kind, span: Span::new(self.file, start, self.at), starts_line: false }
    }

    fn fault(&self, id: &'static str, start: usize, text: String, mend: &str) -> Box<Diagnostic> {
        let span = Span::new(self.file, start, self.at);
        Box::new(Diagnostic::error(FACILITY, id, span, text).mend(mend))
    }
}
