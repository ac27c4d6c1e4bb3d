//! The words and strings of one line of a script.

use std::iter::Peekable;
use std::str::{Chars, FromStr};

use goldkey_client::drive::Region;
use goldkey_engine::source::closest;

const CURLY_QUOTES: [char; 6] = ['“', '”', '„', '‘', '’', '«'];
const REGION: &str = "a region, as in 5 (a row), 5-9 (rows), 5,20 (a cell) or 5,20-9,40";

#[derive(Clone, Copy)]
enum Token<'a> {
    Word(&'a str),
    /// In double quotes, with its escapes as they were written.
    Escaped(&'a str),
    /// In single quotes.
    Literal(&'a str),
}

pub struct Words<'a>(Peekable<std::vec::IntoIter<Token<'a>>>);

impl<'a> Words<'a> {
    pub fn split(line: &'a str) -> Result<Words<'a>, String> {
        let (mut tokens, mut rest) = (Vec::new(), line.trim());
        // `!` starts a comment on VMS. Later in a line it may be a key.
        if rest.starts_with('!') {
            rest = "";
        }
        while let Some(first) = rest.chars().next().filter(|first| *first != '#') {
            let (token, after) = match first {
                '"' | '\'' => {
                    let length = closing(&rest[1..], first).ok_or("the quotes are not closed")?;
                    let token = if first == '"' { Token::Escaped } else { Token::Literal };
                    (token(&rest[1..=length]), &rest[length + 2..])
                }
                _ if CURLY_QUOTES.contains(&first) => {
                    return Err(format!("{first} is a curly quote; use \" instead"));
                }
                _ => {
                    let (word, after) = rest.split_at(word_length(rest));
                    (Token::Word(word), after)
                }
            };
            tokens.push(token);
            rest = after.trim_start();
        }
        Ok(Words(tokens.into_iter().peekable()))
    }

    pub fn is_empty(&mut self) -> bool {
        self.0.peek().is_none()
    }

    pub fn finish(&mut self) -> Result<(), String> {
        if self.is_empty() { Ok(()) } else { Err(self.wanted("the end of the line")) }
    }

    /// Takes the next word if it is `keyword`, in any letter case.
    pub fn take(&mut self, keyword: &str) -> bool {
        let is_it =
            |token: &Token| matches!(token, Token::Word(w) if w.eq_ignore_ascii_case(keyword));
        self.0.next_if(is_it).is_some()
    }

    /// One of `keywords`, which together are `what`.
    pub fn keyword(
        &mut self,
        what: &str,
        keywords: &[&'static str],
    ) -> Result<&'static str, String> {
        if let Some(keyword) = keywords.iter().find(|keyword| self.take(keyword)) {
            return Ok(keyword);
        }
        let likely = match self.0.peek() {
            Some(Token::Word(word)) => closest(&word.to_lowercase(), keywords.iter().copied()),
            _ => None,
        };
        Err(match likely {
            Some(likely) => format!("{}; did you mean {likely}?", self.wanted(what)),
            None => format!("{}; use {}", self.wanted(what), keywords.join(", ")),
        })
    }

    pub fn text(&mut self) -> Result<String, String> {
        match self.quoted()? {
            (text, true) => unescape(text),
            (text, false) => Ok(text.into()),
        }
    }

    /// A backslash in a pattern is the pattern's own.
    pub fn pattern(&mut self) -> Result<&'a str, String> {
        Ok(self.quoted()?.0)
    }

    /// A word, or a text in quotes.
    pub fn name(&mut self, what: &str) -> Result<String, String> {
        match self.0.peek() {
            Some(Token::Word(_)) | None => self.parse(what, |word| Some(word.into())),
            _ => self.text(),
        }
    }

    pub fn number<N: FromStr>(&mut self, what: &str) -> Result<N, String> {
        self.parse(what, |word| word.parse().ok())
    }

    pub fn pair(&mut self, what: &str) -> Result<(u16, u16), String> {
        self.parse(what, pair)
    }

    pub fn region(&mut self) -> Result<Region, String> {
        self.parse(REGION, |word| {
            let (from, to) = word.split_once('-').unwrap_or((word, word));
            let rows = || Some(Region::rows(count(from)?, count(to)?));
            pair(from).zip(pair(to)).map(|(from, to)| Region::new(from, to)).or_else(rows)
        })
    }

    fn parse<T>(&mut self, what: &str, read: impl Fn(&str) -> Option<T>) -> Result<T, String> {
        let found = if let Some(Token::Word(word)) = self.0.peek() { read(word) } else { None };
        let found = found.ok_or_else(|| self.wanted(what))?;
        self.0.next();
        Ok(found)
    }

    /// Also says whether it may have escapes.
    fn quoted(&mut self) -> Result<(&'a str, bool), String> {
        match self.0.next_if(|token| !matches!(token, Token::Word(_))) {
            Some(Token::Escaped(text)) => Ok((text, true)),
            Some(Token::Literal(text)) => Ok((text, false)),
            _ => Err(self.wanted("a text in quotes")),
        }
    }

    fn wanted(&mut self, what: &str) -> String {
        match self.0.peek() {
            Some(Token::Word(word)) => format!("expected {what}, not {word:.40}"),
            Some(_) => format!("expected {what}, not a text in quotes"),
            None => format!("expected {what}"),
        }
    }
}

/// A word ends at a blank or a double quote, but `5, 20` is one.
fn word_length(text: &str) -> usize {
    let mut is_open = false;
    for (at, c) in text.char_indices() {
        match c {
            ' ' if is_open && text[at + 1..].starts_with(|c: char| c.is_ascii_digit()) => {}
            _ if c.is_whitespace() || c == '"' => return at,
            _ => {}
        }
        is_open = c == ',' && text[..at].ends_with(|c: char| c.is_ascii_digit());
    }
    text.len()
}

fn closing(text: &str, quote: char) -> Option<usize> {
    let mut is_escaped = false;
    text.find(|c| {
        let closes = c == quote && !is_escaped;
        is_escaped = c == '\\' && quote == '"' && !is_escaped;
        closes
    })
}

fn count(text: &str) -> Option<u16> {
    text.trim().parse().ok().filter(|number| *number > 0)
}

fn pair(text: &str) -> Option<(u16, u16)> {
    let (first, second) = text.split_once(',')?;
    count(first).zip(count(second))
}

fn unescape(text: &str) -> Result<String, String> {
    let (mut chars, mut plain) = (text.chars(), String::new());
    while let Some(c) = chars.next() {
        plain.push(if c == '\\' { escape(&mut chars) } else { Some(c) }.ok_or(
            r#"the escapes are \\, \", \n, \r, \t, \e, \x1B and \u{20AC}; single quotes have none"#,
        )?);
    }
    Ok(plain)
}

fn escape(chars: &mut Chars) -> Option<char> {
    let (kind, rest) = (chars.next()?, chars.as_str());
    let (digits, rest) = match kind {
        '\\' | '"' => return Some(kind),
        'n' => return Some('\n'),
        'r' => return Some('\r'),
        't' => return Some('\t'),
        'e' => return Some('\x1B'),
        'x' => rest.split_at_checked(2)?,
        'u' => rest.strip_prefix('{')?.split_once('}')?,
        _ => return None,
    };
    *chars = rest.chars();
    char::from_u32(u32::from_str_radix(digits, 16).ok()?)
}
