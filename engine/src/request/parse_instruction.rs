//! The instructions in the body of a request (TDMS Reference Manual, chapter 3).

use std::ops::RangeInclusive;

use goldkey_termdb::Video;

use super::fault;
use super::parse::at_heading;
use super::syntax::{
    Dependent, Direction, FieldChange, KeyName, Label, Operand, Reference, Setting, Statement,
    StatementKind, Subscript,
};
use crate::message::system::rdu;
use crate::message::{Argument, Symbol};
use crate::source::{Kind, Parsed, Parser, Span};

/// The words that start an instruction of a request.
pub const KEYWORDS: &[&str] = &[
    "INPUT",
    "OUTPUT",
    "DISPLAY",
    "USE",
    "RETURN",
    "MESSAGE",
    "PROGRAM",
    "CONTROL",
    "KEYPAD",
    "SIGNAL",
    "DESCRIPTION",
    "NO",
    "BLINK",
    "BOLD",
    "REVERSE",
    "UNDERLINE",
    "DEFAULT",
    "RESET",
    "CLEAR",
    "LIGHT",
    "RING",
    "WAIT",
    "FORM",
    "FORMS",
    "RECORD",
    "RECORDS",
    "END",
];
const NEGATABLE: &[&str] = &[
    "BLINK",
    "BOLD",
    "REVERSE",
    "UNDERLINE",
    "DEFAULT",
    "RESET",
    "CLEAR",
    "LIGHT",
    "RING",
    "SIGNAL",
    "WAIT",
];
const VIDEO_WORDS: &[&str] = &["BLINK", "BOLD", "REVERSE", "UNDERLINE"];

/// The rest of the instruction that `keyword` began. A DESCRIPTION gives nothing.
pub fn statement(parser: &mut Parser, keyword: &str) -> Parsed<Option<Statement>> {
    let start = parser.previous_span();
    let kind = match keyword {
        "DESCRIPTION" => {
            parser.eat_words("IS");
            let Kind::Description(text) = parser.peek() else {
                return Err(parser.unexpected("/* text */"));
            };
            if text.contains(|c: char| c.is_control() && !c.is_whitespace()) {
                parser.fault(rdu::ILLDESCCHR, parser.span());
            }
            parser.advance();
            None
        }
        "FORM" | "FORMS" | "RECORD" | "RECORDS" => {
            return Err(parser.fault(rdu::FNDSYNTER.with(keyword), start));
        }
        "CONTROL" => parser.nested(control)?,
        "PROGRAM" => parser.nested(program_key)?,
        "NO" => {
            let keyword = parser.keyword(NEGATABLE)?;
            Some(switch(parser, keyword, false)?)
        }
        "DISPLAY" | "USE" => Some(show(parser, keyword == "USE")?),
        "INPUT" => Some(mapping(parser, Direction::Input)?),
        "OUTPUT" => Some(mapping(parser, Direction::Output)?),
        "RETURN" => Some(mapping(parser, Direction::Return)?),
        "MESSAGE" => {
            parser.expect_words("LINE IS")?;
            Some(StatementKind::Message(operand(parser)?))
        }
        "KEYPAD" => {
            let application = mode(parser, &["NUMERIC", "APPLICATION"])? == "APPLICATION";
            Some(StatementKind::Setting(Setting::ApplicationKeypad(application)))
        }
        "SIGNAL" if parser.at_words("MODE") || parser.at_words("IS") => {
            let reverse = mode(parser, &["BELL", "REVERSE"])? == "REVERSE";
            Some(StatementKind::Setting(Setting::SignalByReverse(reverse)))
        }
        _ => Some(switch(parser, keyword, true)?),
    };
    let span = parser.since(start);
    parser.terminator(';')?;
    Ok(kind.map(|kind| Statement { span, kind }))
}

/// Goes on at the instruction after the one that began at `start`.
pub fn recover(parser: &mut Parser, start: Span) {
    let at_instruction = |parser: &Parser| {
        let known = parser.word(0).is_some_and(|word| KEYWORDS.contains(&word)) || at_label(parser);
        known && parser.token(0).starts_line && parser.span() != start
    };
    while !parser.at_end() && !at_instruction(parser) && !parser.eat(';') {
        parser.advance();
    }
}

/// `outside` is given the ends of the range.
fn integer<T: TryFrom<i64> + PartialOrd + Into<Argument>>(
    parser: &mut Parser,
    what: &str,
    range: RangeInclusive<T>,
    outside: Symbol,
) -> Parsed<T> {
    parser.integer_or(what, range, |span, range| {
        let (least, most) = range.into_inner();
        fault(outside.with(least).with(most), span)
    })
}

fn mode(parser: &mut Parser, modes: &[&'static str]) -> Parsed<&'static str> {
    parser.eat_words("MODE");
    parser.expect_words("IS")?;
    parser.keyword(modes)
}

/// An instruction that NO may stand before.
fn switch(parser: &mut Parser, keyword: &str, on: bool) -> Parsed<StatementKind> {
    Ok(StatementKind::Setting(match keyword {
        "CLEAR" => parser.expect_words("SCREEN").map(|()| Setting::ClearScreen(on))?,
        "SIGNAL" => parser.expect_words("OPERATOR").map(|()| Setting::SignalOperator(on))?,
        "WAIT" => Setting::Wait(on),
        "LIGHT" => {
            parser.expect_words("LIST")?;
            let light =
                |parser: &mut Parser| Ok(integer(parser, "a light", 1..=4, rdu::ILLEDNO)? - 1);
            Setting::Lights(parser.list(',', light)?, on)
        }
        "RING" => {
            parser.expect_words("BELL")?;
            Setting::Bells(match parser.peek() {
                Kind::Number(_) if on => {
                    integer(parser, "the number of bells", 0..=255, rdu::TOOMNYBEL)?
                }
                Kind::Number(_) => {
                    return Err(parser.fault(rdu::NOBELLNUM, parser.span()));
                }
                _ => on.into(),
            })
        }
        _ => {
            let change = match keyword {
                "DEFAULT" => FieldChange::Default(on),
                "RESET" => FieldChange::Reset(on),
                video => FieldChange::Video(video_of(video), on),
            };
            parser.expect_words("FIELD")?;
            let fields =
                if parser.eat_words("%ALL") { None } else { Some(parser.list(',', reference)?) };
            return Ok(StatementKind::Change(change, fields));
        }
    }))
}

fn video_of(word: &str) -> Video {
    match word {
        "BLINK" => Video::BLINK,
        "BOLD" => Video::BOLD,
        "REVERSE" => Video::REVERSE,
        _ => Video::UNDERLINE,
    }
}

fn show(parser: &mut Parser, keep: bool) -> Parsed<StatementKind> {
    parser.expect_words("FORM")?;
    let form = parser.name("a form's name")?;
    let mut offset = 0;
    if parser.eat_words("WITH") {
        parser.expect_words("OFFSET")?;
        offset = integer(parser, "the offset", 0..=22, rdu::ILLOFFSET)?;
    }
    Ok(StatementKind::Show { form, offset, keep })
}

fn mapping(parser: &mut Parser, direction: Direction) -> Parsed<StatementKind> {
    let pair = |parser: &mut Parser| {
        let from = match direction {
            Direction::Input => Operand::Field(reference(parser)?),
            _ => operand(parser)?,
        };
        parser.expect_words("TO")?;
        let targets = if parser.eat('(') {
            parser.list(',', reference).and_then(|targets| parser.expect(')').map(|()| targets))?
        } else {
            vec![reference(parser)?]
        };
        Ok(targets.into_iter().map(|to| (from.clone(), to)).collect::<Vec<_>>())
    };
    let pairs =
        if parser.eat_words("%ALL") { None } else { Some(parser.list(',', pair)?.concat()) };
    let mut video = Vec::new();
    if direction == Direction::Output && parser.eat_words("WITH") {
        video = parser.list(',', |parser| {
            let on = !parser.eat_words("NO");
            Ok((video_of(parser.keyword(VIDEO_WORDS)?), on))
        })?;
    }
    Ok(StatementKind::Map { direction, pairs, video })
}

fn operand(parser: &mut Parser) -> Parsed<Operand> {
    if parser.at_text() {
        parser.text("a quoted string").map(|(text, span)| Operand::Text(text, span))
    } else {
        reference(parser).map(Operand::Field)
    }
}

fn reference(parser: &mut Parser) -> Parsed<Reference> {
    let start = parser.span();
    if let Some(word) = parser.word(0).filter(|word| word.starts_with('%')) {
        return Err(parser.fault(rdu::ILLPERCENT.with(word), start));
    }
    let (mut qualifiers, mut subscripts) = (Vec::new(), Vec::new());
    loop {
        let name = parser.name("a field's name")?.text;
        if parser.eat('[') {
            subscripts.extend(parser.list(',', subscript)?);
            parser.expect(']')?;
        }
        let span = parser.since(start);
        if subscripts.len() > 255 {
            return Err(parser.fault(rdu::REFMAXDIM, span));
        }
        if !parser.eat('.') {
            return Ok(Reference { qualifiers, name, subscripts, span });
        }
        qualifiers.push(name);
    }
}

fn subscript(parser: &mut Parser) -> Parsed<Subscript> {
    const MOST: usize = 1 << 20;
    let names = match parser.word(0).is_some() {
        true if parser.keyword(&["%LINE", "%ENTRY"])? == "%LINE" => Some(Dependent::Line),
        true => Some(Dependent::Entry),
        false => None,
    };
    if let Some(name) = names.filter(|_| !parser.eat('=')) {
        let most = MOST as isize;
        let shifted = parser.at('+') || parser.at('-');
        let offset =
            if shifted { integer(parser, "the offset", -most..=most, rdu::BAD_SHIFT)? } else { 0 };
        return Ok(Subscript::Dependent(name, offset));
    }
    let start = parser.span();
    let low = integer(parser, "the subscript", 1..=MOST, rdu::ILLSUBVAL)?;
    let is_range = parser.eat_words("TO") || parser.eat(':');
    let high =
        if is_range { integer(parser, "the subscript", 1..=MOST, rdu::ILLSUBVAL)? } else { low };
    if low > high {
        let span = parser.since(start);
        return Err(parser.fault(rdu::REFLOWLRG.with(low).with(high), span));
    }
    Ok(Subscript::Range { low, high, names, is_range: is_range || names.is_some() })
}

fn at_label(parser: &Parser) -> bool {
    parser.is_mark(1, ':') && (parser.at_text() || parser.word(0).is_some())
}

/// A case value, even one that has lost its colon.
fn at_case(parser: &Parser) -> bool {
    let is_value = parser.at_text() || matches!(parser.word(0), Some("ANYMATCH" | "NOMATCH"));
    at_label(parser) || is_value && parser.word(1).is_some_and(|word| KEYWORDS.contains(&word))
}

fn at_block_end(parser: &Parser) -> bool {
    parser.at_end() || parser.at_words("END") || at_heading(parser)
}

/// Instructions, up to an END or a case value.
fn block(parser: &mut Parser) -> Vec<Statement> {
    let mut statements = Vec::new();
    while !at_block_end(parser) && !at_case(parser) {
        let start = parser.span();
        if parser.eat(';') {
            continue;
        }
        let keywords = &KEYWORDS[..KEYWORDS.len() - 1];
        match parser.keyword(keywords).and_then(|keyword| statement(parser, keyword)) {
            Ok(statement) => statements.extend(statement),
            Err(_) => recover(parser, start),
        }
    }
    statements
}

/// An END that belongs to something further out is left for it.
fn end_block(parser: &mut Parser, start: Span, phrase: &'static str) -> Parsed<()> {
    let others = ["END DEFINITION", "END CONTROL FIELD"];
    if parser.at_words("END")
        && !others.iter().any(|other| *other != phrase && parser.at_words(other))
    {
        return parser.expect_words(phrase);
    }
    Err(parser.fault(rdu::NO_BLOCK_END.with(phrase), start))
}

fn control(parser: &mut Parser) -> Parsed<Option<StatementKind>> {
    let start = parser.previous_span();
    let field = parser.expect_words("FIELD IS").and_then(|()| reference(parser));
    if field.is_ok() && !at_case(parser) {
        parser.unexpected("a case value and a colon, as in \"Y\":");
    }
    while !at_case(parser) && !at_block_end(parser) {
        parser.advance();
    }
    let mut cases = Vec::new();
    while at_case(parser) {
        let label = match parser.peek() {
            Kind::Text(value) => Ok(Label::Value(value.clone(), parser.advance())),
            _ => parser.keyword(&["ANYMATCH", "NOMATCH"]).map(|keyword| match keyword {
                "ANYMATCH" => Label::AnyMatch,
                _ => Label::NoMatch,
            }),
        };
        match label {
            Ok(_) => _ = parser.expect(':'),
            Err(_) => parser.skip_past(':'),
        }
        let body = block(parser);
        cases.extend(label.map(|label| (label, body)));
    }
    end_block(parser, start, "END CONTROL FIELD")?;
    Ok(field.ok().map(|field| StatementKind::Control { field, cases }))
}

fn program_key(parser: &mut Parser) -> Parsed<Option<StatementKind>> {
    let start = parser.previous_span();
    let name = key_name(parser);
    let at_check = |parser: &Parser| {
        parser.at_words("CHECK") || parser.at_words("NO CHECK") || parser.at_words("NOCHECK")
    };
    while name.is_err() && !parser.token(0).starts_line && !at_check(parser) {
        parser.advance();
    }
    let check = !parser.eat_words("NO CHECK") && !parser.eat_words("NOCHECK");
    if !check || parser.eat_words("CHECK") {
        let _ = parser.terminator(';');
    }
    let mark = parser.reader.error_mark();
    let actions = block(parser);
    if actions.is_empty() && parser.reader.error_mark() == mark {
        parser.fault(rdu::PRKNOACTS, start);
    }
    end_block(parser, start, "END PROGRAM KEY")?;
    Ok(name.ok().map(|name| StatementKind::Key { name, check, actions }))
}

fn key_name(parser: &mut Parser) -> Parsed<KeyName> {
    parser.expect_words("KEY IS")?;
    if !parser.at_words("GOLD") && !parser.at_words("KEYPAD") {
        return Err(parser.fault(rdu::ILLPRKNAM, parser.span()));
    }
    let gold = parser.keyword(&["GOLD", "KEYPAD"])? == "GOLD";
    let (text, span) = parser.text("the key in quotes")?;
    let refusal = match text.parse::<char>() {
        Ok(key @ ' '..='~') if gold => return Ok(KeyName::Gold(key.to_ascii_uppercase())),
        Ok(key @ ('0'..='9' | ',' | '.' | '-')) => return Ok(KeyName::Keypad(key)),
        Ok(_) if gold => rdu::ILLKBDKEY,
        Ok(_) => rdu::ILLKPDKEY,
        Err(_) => rdu::ILLKEYLEN,
    };
    Err(parser.fault(refusal, span))
}
