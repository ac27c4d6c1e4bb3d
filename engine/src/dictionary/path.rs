//! CDD path names, as sources write them.

use std::fmt;

use crate::message::system::rdu;
use crate::source::{Diagnostic, Kind, Parsed, Parser, Severity, Span};

/// A CDD path name, in upper case.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PathName {
    /// Never empty; without `CDD$TOP`.
    pub steps: Vec<String>,
    pub from_top: bool,
    pub span: Span,
}

impl PathName {
    pub fn single(name: &str, span: Span) -> PathName {
        PathName { steps: vec![name.into()], from_top: false, span }
    }

    pub fn from_text(text: &str, span: Span) -> PathName {
        let (steps, from_top) = PathName::steps_of(text);
        PathName { steps, from_top, span }
    }

    /// Splits `CDD$TOP.A.B`, or a path with a CDD/Plus anchor, `DISK:[DIR]A.B`, and says whether
    /// it starts from the top.
    pub fn steps_of(text: &str) -> (Vec<String>, bool) {
        let text = text.rsplit([']', ':']).next().unwrap_or(text).trim().to_uppercase();
        let below_top = text.trim_start_matches('_').strip_prefix("CDD$TOP.");
        let steps = below_top.unwrap_or(&text).split('.').map(String::from).collect();
        (steps, below_top.is_some())
    }

    /// Reads a path. Its periods touch the names on both sides, so one that ends a statement is
    /// left. Passwords, `(SECRET)`, and a version, `;2`, are accepted and have no effect.
    pub fn parse(parser: &mut Parser, what: &str) -> Parsed<PathName> {
        if parser.at_text() {
            let (text, span) = parser.text(what)?;
            return Ok(PathName::from_text(&text, span));
        }
        let start = parser.span();
        let mut text = String::new();
        loop {
            text += &parser.name(what)?.text;
            if parser.at('(') && parser.touches(0) {
                skip_password(parser)?;
            }
            let goes_on = parser.touches(0) && parser.touches(1);
            if goes_on && parser.at(';') && matches!(parser.token(1).kind, Kind::Number(_)) {
                parser.advance();
                parser.advance();
                break;
            }
            if !(goes_on && parser.word(1).is_some() && parser.eat('.')) {
                break;
            }
            text.push('.');
        }
        Ok(PathName::from_text(&text, parser.since(start)))
    }

    /// The last step.
    pub fn given_name(&self) -> &str {
        self.steps.last().map_or("", String::as_str)
    }
}

fn skip_password(parser: &mut Parser) -> Parsed<()> {
    let open = parser.advance();
    while !parser.eat(')') {
        if parser.token(0).starts_line {
            return Err(parser.error(
                "UNTERMPASS",
                open,
                "unterminated password",
                "close it with )",
            ));
        }
        parser.advance();
    }
    let span = parser.since(open);
    let password = parser.reader.slice(span).strip_prefix('(').unwrap_or_default();
    let (is_long, is_illegal) = (password.chars().count() > 65, password.contains(['.', '(']));
    if is_long || is_illegal {
        let fault = if is_long { rdu::PSWDTLONG } else { rdu::ILLPASSCHR };
        return Err(parser.fault(fault, span));
    }
    let note =
        Diagnostic::error("GOLDKEY", "PASSWORD", span, "file permissions rule, not passwords");
    parser.report(note.severity(Severity::Information).mend("remove it"));
    Ok(())
}

impl fmt::Display for PathName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.from_top { "CDD$TOP." } else { "" }, self.steps.join("."))
    }
}

/// Whether CDD allows `name`: up to 31 letters, digits, `_` and `$`, from a letter to a letter or
/// a digit.
pub fn is_legal_name(name: &str) -> bool {
    name.chars().count() <= 31
        && name.starts_with(char::is_alphabetic)
        && name.ends_with(char::is_alphanumeric)
        && name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '$')
}
