//! `$NUMBER` and `$EXPRESSION` values: DCL's 32-bit integers and strings, without its symbols.

use std::cmp::Ordering;

use super::cursor::Cursor;
use crate::source::MAX_DEPTH;

/// Decimal, or after `%X`, `%O` or `%D`; in upper case. It wraps as a signed longword.
pub fn number(text: &str) -> Option<i32> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (radix, digits) = match unsigned.split_at_checked(2) {
        Some(("%X", digits)) => (16, digits),
        Some(("%O", digits)) => (8, digits),
        Some(("%D", digits)) => (10, digits),
        _ => (10, unsigned),
    };
    let value = u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))?;
    match text.starts_with('-') {
        true => 0_i32.checked_sub_unsigned(value),
        false => Some(value.cast_signed()),
    }
}

/// Takes as much as is an expression, and gives its value.
pub fn expression(cursor: &mut Cursor) -> Option<String> {
    Some(operations(cursor, 0, 0)?.text())
}

enum Operand {
    Integer(i32),
    Text(String),
}

impl Operand {
    /// A string that is no number is 1 if it starts as "true" or "yes" does.
    fn integer(&self) -> i32 {
        match self {
            Operand::Integer(value) => *value,
            Operand::Text(text) => number(&text.trim().to_uppercase())
                .unwrap_or(text.starts_with(['T', 't', 'Y', 'y']).into()),
        }
    }

    fn text(self) -> String {
        match self {
            Operand::Integer(value) => value.to_string(),
            Operand::Text(text) => text,
        }
    }
}

/// From the loosest binding to the tightest. `.NOT.` comes just before the comparisons.
const LEVELS: [&[&str]; 5] = [
    &[".OR."],
    &[".AND."],
    &[
        ".EQ.", ".NE.", ".LT.", ".LE.", ".GT.", ".GE.", ".EQS.", ".NES.", ".LTS.", ".LES.",
        ".GTS.", ".GES.",
    ],
    &["+", "-"],
    &["*", "/"],
];
const COMPARISONS: usize = 2;

fn operations(cursor: &mut Cursor, level: usize, depth: usize) -> Option<Operand> {
    let Some(operators) = LEVELS.get(level) else { return operand(cursor, depth) };
    if level == COMPARISONS && depth < MAX_DEPTH && operator(cursor, &[".NOT."]).is_some() {
        return Some(Operand::Integer(!operations(cursor, level, depth + 1)?.integer()));
    }
    let mut left = operations(cursor, level + 1, depth)?;
    while let Some(operator) = operator(cursor, operators) {
        left = apply(operator, left, operations(cursor, level + 1, depth)?)?;
    }
    Some(left)
}

fn operator(cursor: &mut Cursor, operators: &[&'static str]) -> Option<&'static str> {
    let rest = cursor.rest().trim_start();
    let found = operators.iter().find(|operator| {
        rest.get(..operator.len()).is_some_and(|start| start.eq_ignore_ascii_case(operator))
    })?;
    // A slash before a letter starts a qualifier.
    if *found == "/" && rest[1..].starts_with(char::is_alphabetic) {
        return None;
    }
    cursor.skip_blanks();
    cursor.take(found.len());
    Some(found)
}

fn operand(cursor: &mut Cursor, depth: usize) -> Option<Operand> {
    cursor.skip_blanks();
    if depth >= MAX_DEPTH {
        return None;
    }
    if let Some(sign) = operator(cursor, &["+", "-"]) {
        return apply(sign, Operand::Integer(0), operand(cursor, depth + 1)?);
    }
    if cursor.eat('(') {
        let value = operations(cursor, 0, depth + 1)?;
        return operator(cursor, &[")"]).map(|_| value);
    }
    if cursor.at('"') {
        return Some(Operand::Text(cursor.quoted()));
    }
    number(&cursor.take_while(|c| c.is_alphanumeric() || c == '%').to_uppercase())
        .map(Operand::Integer)
}

fn apply(operator: &str, left: Operand, right: Operand) -> Option<Operand> {
    let (a, b) = (left.integer(), right.integer());
    let value = match (operator, &left, &right) {
        ("+", Operand::Text(a), Operand::Text(b)) => return Some(Operand::Text(format!("{a}{b}"))),
        ("-", Operand::Text(a), Operand::Text(b)) => {
            return Some(Operand::Text(a.replacen(b, "", 1)));
        }
        ("+", ..) => a.wrapping_add(b),
        ("-", ..) => a.wrapping_sub(b),
        ("*", ..) => a.wrapping_mul(b),
        ("/", ..) => a.checked_div(b)?,
        (".AND.", ..) => a & b,
        (".OR.", ..) => a | b,
        _ if operator.ends_with("S.") => holds(operator, left.text().cmp(&right.text())).into(),
        _ => holds(operator, a.cmp(&b)).into(),
    };
    Some(Operand::Integer(value))
}

fn holds(comparison: &str, order: Ordering) -> bool {
    match &comparison[1..3] {
        "EQ" => order.is_eq(),
        "NE" => order.is_ne(),
        "LT" => order.is_lt(),
        "LE" => order.is_le(),
        "GT" => order.is_gt(),
        _ => order.is_ge(),
    }
}
