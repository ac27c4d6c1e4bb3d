//! Symbols and strings. No word is reserved, and a name may start with a digit, so both are made
//! of whichever tokens touch.

use crate::source::{Kind, Name, Parsed, Parser};

const LONGEST_SYMBOL: usize = 31;

/// What may start a statement or one of a definition's own clauses.
pub const LEADING_WORDS: &[&str] = &[
    "DEFINE",
    "IDENT",
    "MODULE",
    "KEYWORD",
    "PARAMETER",
    "QUALIFIER",
    "DISALLOW",
    "IMAGE",
    "ROUTINE",
    "SYNONYM",
    "NOPARAMETERS",
    "NOQUALIFIERS",
    "NODISALLOWS",
    "CLIROUTINE",
    "CLIFLAGS",
];

pub fn at_leading_word(parser: &Parser, ahead: usize) -> bool {
    parser.word(ahead).is_some_and(|word| LEADING_WORDS.contains(&word))
}

/// Tokens with nothing between them, in upper case, while `takes_mark` allows.
pub fn run(parser: &mut Parser, what: &str, takes_mark: fn(char) -> bool) -> Parsed<Name> {
    let is_part = |kind: &Kind| match kind {
        Kind::Word(_) | Kind::Number(_) => true,
        Kind::Punctuation(mark) => takes_mark(*mark),
        _ => false,
    };
    if !is_part(parser.peek()) {
        return Err(parser.unexpected(what));
    }
    let mut span = parser.advance();
    while is_part(parser.peek()) && parser.span().start == span.end {
        span = span.to(parser.advance());
    }
    Ok(Name { text: parser.reader.slice(span).to_uppercase(), span })
}

pub fn symbol(parser: &mut Parser, what: &str) -> Parsed<Name> {
    let name = run(parser, what, |_| false)?;
    if name.text.contains(['.', '%']) {
        let text = "a name has only letters, digits, $ and _";
        parser.error("INVSYM", name.span, text, "remove the other characters");
    }
    limit(parser, &name, "SYMTOOLONG", "a name", LONGEST_SYMBOL);
    Ok(name)
}

/// Quoted, or else up to a blank, a comma or a parenthesis.
pub fn string(parser: &mut Parser, what: &str, longest: usize) -> Parsed<Name> {
    let string = match parser.at_text() {
        true => parser.text(what).map(|(text, span)| Name { text, span })?,
        false => run(parser, what, |mark| !",()".contains(mark))?,
    };
    limit(parser, &string, "STRTOOLONG", what, longest);
    Ok(string)
}

fn limit(parser: &mut Parser, name: &Name, id: &'static str, what: &str, longest: usize) {
    let length = name.text.chars().count();
    if length > longest {
        let text = format!("{what} may have {longest} characters, and this has {length}");
        parser.error(id, name.span, text, "shorten it");
    }
}

/// Commas between clauses are optional.
pub fn skip_commas(parser: &mut Parser) {
    while parser.eat(',') {}
}
