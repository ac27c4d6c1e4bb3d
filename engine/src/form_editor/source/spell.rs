//! Values as the form language writes them.

use std::path::Path;

use goldkey_termdb::{Position, Video};

use crate::dictionary::is_legal_name;
use crate::form::SYNTAX;
use crate::source::{Files, Kind, Parser, Reader};

pub const VIDEO: [(Video, &str); 4] = [
    (Video::BOLD, "BOLD"),
    (Video::REVERSE, "REVERSE"),
    (Video::UNDERLINE, "UNDERLINE"),
    (Video::BLINK, "BLINKING"),
];

pub fn place(at: Position) -> String {
    format!("({},{})", at.row + 1, at.column + 1)
}

pub fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

/// Quoted, with a count for each long run of one character.
pub fn string(text: &str) -> String {
    const LONG: usize = 9;
    let characters: Vec<char> = text.chars().collect();
    let (mut pieces, mut plain) = (Vec::new(), String::new());
    for run in characters.chunk_by(|a, b| a == b) {
        if run.len() < LONG {
            plain.extend(run);
            continue;
        }
        pieces.extend((!plain.is_empty()).then(|| quoted(&std::mem::take(&mut plain))));
        pieces.push(format!("{}{}", run.len(), quoted(&run[0].to_string())));
    }
    pieces.extend((pieces.is_empty() || !plain.is_empty()).then(|| quoted(&plain)));
    pieces.join(" & ")
}

pub fn name(name: &str) -> String {
    if is_legal_name(name) { name.into() } else { quoted(name) }
}

/// The words that turn `usual` into `wanted`.
pub fn video(wanted: Video, usual: Video) -> impl Iterator<Item = String> {
    let differing =
        VIDEO.into_iter().filter(move |(one, _)| wanted.contains(*one) != usual.contains(*one));
    differing
        .map(move |(one, word)| format!("{}{word}", if wanted.contains(one) { "" } else { "NO" }))
}

/// What was typed, if it is a number or a string already; otherwise it is quoted. Either way it
/// cannot reach beyond its own item.
pub fn literal(typed: &str) -> String {
    let typed = typed.trim();
    let mut reader = Reader::new(Files::Memory(&[]));
    let file = reader.add(Path::new(""), typed.into());
    let mut parser = Parser::new(&mut reader, file, &SYNTAX);
    let (mut kinds, mut end) = (Vec::new(), 0);
    while !parser.at_end() {
        kinds.push(parser.peek().clone());
        end = parser.advance().end as usize;
    }
    let in_string =
        |kind: &Kind| matches!(kind, Kind::Text(_) | Kind::Number(_) | Kind::Punctuation('&'));
    let is_literal = match &kinds[..] {
        [Kind::Number(_)] | [Kind::Punctuation('+' | '-'), Kind::Number(_)] => true,
        [rest @ .., Kind::Text(_)] => rest.iter().all(in_string),
        _ => false,
    };
    if is_literal && end == typed.len() && reader.error_mark() == 0 {
        typed.into()
    } else {
        quoted(typed)
    }
}

/// Splits at each `mark` that is not in a string. A quote within a word opens none.
pub fn split(typed: &str, mark: char) -> Vec<&str> {
    let (mut quote, mut previous) = (None, ' ');
    let splits = |c: char| {
        match quote {
            Some(open) if c == open => quote = None,
            None if matches!(c, '\'' | '"') && !previous.is_alphabetic() => quote = Some(c),
            _ => {}
        }
        previous = c;
        c == mark && quote.is_none()
    };
    typed.split(splits).collect()
}
