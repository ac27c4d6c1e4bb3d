//! The language's keywords, and the checks that every statement shares.

use std::ops::RangeInclusive;

use super::FACILITY;
use crate::message::Level;
use crate::source::{Diagnostic, Name, Parsed, Parser, Span};

pub const LEVELS: [(&str, Level); 6] = [
    ("SUCCESS", Level::Success),
    ("INFORMATIONAL", Level::Information),
    ("WARNING", Level::Warning),
    ("ERROR", Level::Error),
    ("SEVERE", Level::Fatal),
    ("FATAL", Level::Fatal),
];

/// One of `choices`, cut as short as leaves no doubt.
pub fn keyword<T: Copy>(parser: &mut Parser, what: &str, choices: &[(&str, T)]) -> Parsed<T> {
    let word = parser.name(&format!("a {what}"))?;
    let names = || choices.iter().map(|(name, _)| *name);
    let fitting: Vec<_> = choices.iter().filter(|(name, _)| name.starts_with(&word.text)).collect();
    let fault = match fitting[..] {
        [(_, only)] => return Ok(*only),
        [] => Diagnostic::error(FACILITY, "UNKNOWN", word.span, format!("unknown {what}"))
            .mend(format!("use one of {}", names().collect::<Vec<_>>().join(", ")))
            .suggest(&word.text, names()),
        _ => {
            let fitting: Vec<_> = fitting.iter().map(|(name, _)| *name).collect();
            Diagnostic::error(FACILITY, "AMBIGUOUS", word.span, format!("ambiguous {what}"))
                .mend(format!("write {}", fitting.join(" or ")))
        }
    };
    Err(parser.report(fault))
}

/// A name of at most `most` characters. One that is longer is reported, and still used.
pub fn name(parser: &mut Parser, what: &str, most: usize) -> Parsed<Name> {
    let name = parser.name(what)?;
    check_length(parser, what, &name.text, name.span, most);
    Ok(name)
}

pub fn check_length(parser: &mut Parser, what: &str, text: &str, span: Span, most: usize) {
    let length = text.chars().count();
    if length > most {
        let text = format!("{what} has {length} characters");
        parser.error("TOOLONG", span, text, format!("shorten it to {most}"));
    }
}

pub fn in_range(
    parser: &mut Parser,
    what: &str,
    (value, span): (i32, Span),
    range: RangeInclusive<u16>,
) -> Parsed<u16> {
    u16::try_from(value).ok().filter(|value| range.contains(value)).ok_or_else(|| {
        let mend = format!("use {} to {}", range.start(), range.end());
        parser.error("RANGE", span, format!("{what} of {value} is out of range"), mend)
    })
}
