//! What the statements are made of: positions, strings, names and video words.

use goldkey_termdb::{Position, Video};

use crate::form::field::CharacterSet;
use crate::form::syntax::{Literal, Place};
use crate::form::{FORM_ROWS, WIDE, fault};
use crate::source::{Kind, Name, Parsed, Parser, Severity, Span};

pub const VIDEO_WORDS: &[&str] = &[
    "BOLD",
    "NOBOLD",
    "REVERSE",
    "NOREVERSE",
    "UNDERLINE",
    "NOUNDERLINE",
    "BLINKING",
    "NOBLINKING",
    "BLINK",
    "NOBLINK",
];

pub fn row(parser: &mut Parser) -> Parsed<u16> {
    Ok(parser.integer("a line", 1..=FORM_ROWS, "ILLWINDOW")? - 1)
}

/// `(line,column)`
pub fn place(parser: &mut Parser) -> Parsed<Place> {
    let start = parser.span();
    parser.expect('(')?;
    let row = row(parser)?;
    parser.expect(',')?;
    let column = parser.integer("a column", 1..=WIDE, "ILLWINDOW")? - 1;
    parser.expect(')')?;
    Ok(Place { at: Position::new(row, column), span: parser.since(start) })
}

/// Quoted pieces, each perhaps with a count before it, joined by `&` or by standing together.
pub fn string(parser: &mut Parser) -> Parsed<(String, Span)> {
    string_within(parser, 4 * WIDE as usize)
}

pub fn string_within(parser: &mut Parser, bytes: usize) -> Parsed<(String, Span)> {
    let start = parser.span();
    let counted = |parser: &Parser| matches!(parser.peek(), Kind::Number(_));
    let mut whole = String::new();
    loop {
        let count =
            if counted(parser) { parser.integer("a count", 1..=WIDE, "ILLCOUNT")? } else { 1 };
        let (piece, span) = parser.text("a quoted string")?;
        if whole.len() + piece.len() * usize::from(count) > bytes {
            return Err(parser.error(
                "TOOLONG",
                span,
                "this is longer than any line",
                "shorten it",
            ));
        }
        whole += &piece.repeat(count.into());
        if !(parser.eat('&') || parser.at_text() || counted(parser)) {
            return Ok((whole, start.to(span)));
        }
    }
}

/// A name, with or without quotes.
pub fn name(parser: &mut Parser) -> Parsed<Name> {
    if !parser.at_text() {
        return parser.name("a name");
    }
    let (text, span) = parser.text("a name")?;
    Ok(Name { text: text.trim().to_uppercase(), span })
}

pub fn character_set(parser: &mut Parser) -> Parsed<CharacterSet> {
    Ok(match parser.keyword(&["US", "UK", "RULE", "CURRENT", "SET1", "SET2"])? {
        "UK" => CharacterSet::Uk,
        "RULE" => CharacterSet::Rule,
        "US" | "CURRENT" => CharacterSet::Us,
        _ => {
            ignored(parser, "ALTCHARSET", parser.previous_span(), "the alternate character ROM");
            CharacterSet::Us
        }
    })
}

/// Applies one of [`VIDEO_WORDS`].
pub fn with_video_word(video: Video, word: &str) -> Video {
    let attribute = match word.trim_start_matches("NO") {
        "BOLD" => Video::BOLD,
        "REVERSE" => Video::REVERSE,
        "UNDERLINE" => Video::UNDERLINE,
        _ => Video::BLINK,
    };
    video.with(attribute, !word.starts_with("NO"))
}

/// Notes something of FMS's that TDMS lacks (TDMS Reference Manual, A.1).
pub fn ignored(parser: &mut Parser, id: &'static str, span: Span, what: &str) {
    let note =
        fault(id, span, format!("{what} is ignored"), "do its work in the request or program");
    parser.report(note.severity(Severity::Information));
}

pub fn literal(parser: &mut Parser) -> Parsed<Literal> {
    let counted =
        matches!((parser.peek(), &parser.token(1).kind), (Kind::Number(_), Kind::Text(_)));
    let quoted = parser.at_text() || counted;
    let (text, span) =
        if quoted { string(parser)? } else { parser.number("a number or a quoted string")? };
    if text.len() > 1000 {
        return Err(parser.error("TOOLONG", span, "this is longer than any field", "shorten it"));
    }
    Ok(Literal { text, quoted, span })
}

pub fn character(parser: &mut Parser) -> Parsed<char> {
    let (text, span) = parser.text("one character in quotes")?;
    let only = text.parse().ok().filter(|c| goldkey_termdb::text::char_width(*c) == 1);
    only.ok_or_else(|| parser.error("ONECHAR", span, "this must be one character", "give just one"))
}
