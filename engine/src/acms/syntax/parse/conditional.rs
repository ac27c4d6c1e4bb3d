//! CONTROL FIELD, IF, SELECT FIRST and WHILE, and the expressions that they test.

use super::{Cursor, Wordings};
use crate::acms::model::Comparison;
use crate::acms::syntax::At;
use crate::acms::syntax::task::{Conditional, Expression, Operand, Reference};
use crate::message::system::adu;
use crate::source::{Kind, Parsed, Reported};

#[derive(Clone, Copy)]
enum Opening {
    Control,
    If,
    Select,
    While,
}

const OPENINGS: &Wordings<Opening> = &[
    ("CONTROL FIELD [IS]", Opening::Control),
    ("IF", Opening::If),
    ("SELECT FIRST [TRUE] [OF]", Opening::Select),
    ("WHILE", Opening::While),
];

/// Reads a branch. It gives `None` once it has reported an error and recovered.
type Body<T> = fn(&mut Cursor) -> Option<T>;

pub fn is_next(cursor: &Cursor) -> bool {
    cursor.could_begin(OPENINGS)
}

pub fn at_next_branch(cursor: &Cursor) -> bool {
    cursor.at_text()
        || cursor.at('(')
        || at_no_match(cursor)
        || (cursor.at_words("ELSE") && !cursor.at_label())
}

fn at_no_match(cursor: &Cursor) -> bool {
    cursor.at_words("NOMATCH") || cursor.at_words("NO MATCH")
}

/// One of the four, or `body` alone. After an error it has already recovered.
pub fn conditional<T>(cursor: &mut Cursor, body: Body<T>) -> Parsed<Conditional<T>> {
    if !is_next(cursor) || cursor.at_label() {
        return body(cursor).map(Conditional::Always).ok_or(Reported);
    }
    let span = cursor.span();
    let opening = cursor.choose(OPENINGS, "a conditional").inspect_err(|_| cursor.recover(span))?;
    match opening {
        Opening::Control => {
            let field = reference(cursor, "a control field");
            while field.is_err() && !at_next_branch(cursor) && !cursor.at_closing() {
                cursor.advance();
            }
            let value = |cursor: &mut Cursor| cursor.string("a value in quotes, or NOMATCH");
            let (cases, otherwise) = cases(cursor, value, body);
            cursor.close("END CONTROL [FIELD]", "END CONTROL FIELD", span);
            Ok(Conditional::Control { field: field?, cases, otherwise })
        }
        Opening::Select => {
            let (cases, otherwise) = cases(cursor, test, body);
            cursor.close("END SELECT [FIRST]", "END SELECT", span);
            Ok(Conditional::First { cases, otherwise })
        }
        Opening::If => {
            let test = test_before(cursor, "THEN");
            let then = body(cursor);
            let otherwise = if cursor.says("ELSE") { body(cursor) } else { None };
            cursor.close("END IF", "END IF", span);
            Ok(Conditional::First { cases: vec![(test?, then.ok_or(Reported)?)], otherwise })
        }
        Opening::While => {
            let test = test_before(cursor, "DO");
            let body = body(cursor);
            cursor.close("END WHILE", "END WHILE", span);
            Ok(Conditional::While { span, test: test?, body: body.ok_or(Reported)? })
        }
    }
}

fn test_before(cursor: &mut Cursor, keyword: &'static str) -> Parsed<Expression> {
    let test = test(cursor);
    if test.is_err() {
        while !cursor.at_closing() && !cursor.says(keyword) && !cursor.eat(';') {
            cursor.advance();
        }
    } else {
        let _ = cursor.keyword(&[keyword]);
    }
    test
}

fn cases<C, T>(
    cursor: &mut Cursor,
    case: impl Fn(&mut Cursor) -> Parsed<C>,
    body: Body<T>,
) -> (Vec<(C, T)>, Option<T>) {
    let (mut cases, mut otherwise, mut no_match) = (Vec::new(), None, None);
    if cursor.at_closing() && !cursor.at_end() {
        cursor.unexpected("a case");
    }
    while !cursor.at_closing() {
        let start = cursor.span();
        if let Some(span) = no_match.take() {
            cursor.fault(adu::NOMATCH_NOT_LAST, span);
        }
        if cursor.says("NOMATCH") || cursor.says("NO MATCH") {
            no_match = Some(cursor.since(start));
            let _ = cursor.expect(':');
            otherwise = body(cursor);
            continue;
        }
        let Ok(case) = case(cursor) else {
            cursor.skipped = true;
            while !cursor.at_closing() && !cursor.at(':') && !cursor.at(';') {
                cursor.advance();
            }
            if !cursor.eat(';') && cursor.eat(':') {
                body(cursor);
            }
            continue;
        };
        let _ = cursor.expect(':');
        cases.extend(body(cursor).map(|body| (case, body)));
    }
    (cases, otherwise)
}

fn test(cursor: &mut Cursor) -> Parsed<Expression> {
    let start = cursor.span();
    let is_enclosed = cursor.at('(') || cursor.at_words("NOT");
    let test = any(cursor)?;
    if !is_enclosed {
        cursor.fault(adu::NO_PARENTHESES, cursor.since(start));
    }
    Ok(test)
}

fn any(cursor: &mut Cursor) -> Parsed<Expression> {
    joined(cursor, "OR", Expression::Any, |cursor| joined(cursor, "AND", Expression::All, single))
}

fn joined(
    cursor: &mut Cursor,
    operator: &'static str,
    join: fn(Vec<Expression>) -> Expression,
    part: fn(&mut Cursor) -> Parsed<Expression>,
) -> Parsed<Expression> {
    let mut parts = vec![part(cursor)?];
    while cursor.eat_words(operator) {
        parts.push(part(cursor)?);
    }
    Ok(if parts.len() == 1 { parts.remove(0) } else { join(parts) })
}

fn single(cursor: &mut Cursor) -> Parsed<Expression> {
    if cursor.eat_words("NOT") {
        return cursor.deeper(single).map(|inner| Expression::Not(Box::new(inner)));
    }
    if cursor.eat('(') {
        let inner = cursor.deeper(any)?;
        return cursor.expect(')').map(|()| inner);
    }
    let left = operand(cursor)?;
    let (relation, exact) = relation(cursor)?;
    Ok(Expression::Compare { left, relation, exact, right: operand(cursor)? })
}

/// With whether it heeds the case of letters, as the doubled symbols do.
fn relation(cursor: &mut Cursor) -> Parsed<(Comparison, bool)> {
    const RELATIONS: [(Comparison, [&str; 2], [&str; 2]); 6] = [
        (Comparison::Equal, ["=", "EQ"], ["==", "=="]),
        (Comparison::NotEqual, ["<>", "NE"], ["<<>>", "<<>>"]),
        (Comparison::Greater, [">", "GT"], [">>", ">>"]),
        (Comparison::GreaterOrEqual, [">=", "GE"], [">>=", ">>=="]),
        (Comparison::Less, ["<", "LT"], ["<<", "<<"]),
        (Comparison::LessOrEqual, ["<=", "LE"], ["<<=", "<<=="]),
    ];
    let start = cursor.span();
    let mut written = String::new();
    while let Kind::Punctuation(mark @ ('<' | '>' | '=')) = *cursor.peek() {
        written.push(mark);
        cursor.advance();
    }
    let is_word = written.is_empty();
    let written = if is_word { cursor.word(0).unwrap_or_default() } else { &written };
    let found = RELATIONS.iter().find_map(|(relation, blind, exact)| {
        let is_exact = exact.contains(&written);
        (is_exact || blind.contains(&written)).then_some((*relation, is_exact))
    });
    let span = if is_word { start } else { cursor.since(start) };
    let found = found.ok_or_else(|| cursor.fault(adu::NO_RELATION, span))?;
    if is_word {
        cursor.advance();
    }
    Ok(found)
}

pub fn operand(cursor: &mut Cursor) -> Parsed<Operand> {
    let what = "a field, a number or a quoted string";
    match cursor.peek() {
        Kind::Text(_) => cursor.string(what).map(Operand::Text),
        Kind::Number(_) | Kind::Punctuation('+' | '-') => {
            // A status may be written as the unsigned longword that it is.
            let number = cursor.count("a number", i64::from(i32::MIN)..=i64::from(u32::MAX))?;
            Ok(Operand::Number(At { value: number.value as i32, span: number.span }))
        }
        _ => reference(cursor, what).map(Operand::Named),
    }
}

pub fn reference(cursor: &mut Cursor, what: &str) -> Parsed<Reference> {
    let start = cursor.span();
    let (mut qualifiers, mut name) = (Vec::new(), cursor.name(what)?.text);
    while cursor.eat('.') {
        qualifiers.push(std::mem::replace(&mut name, cursor.name("a field's name")?.text));
    }
    Ok(Reference { qualifiers, name, span: cursor.since(start) })
}
