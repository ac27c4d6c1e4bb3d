//! Expressions, in 32 bits. The manual gives no precedence: here it is `@`, then `*` and `/`,
//! then `+` and `-`.

use super::FACILITY;
use crate::message::MessageTable;
use crate::source::{Diagnostic, Parsed, Parser, Span};

const LOOSEST_FIRST: [&[char]; 3] = [&['+', '-'], &['*', '/'], &['@']];

pub fn evaluate(parser: &mut Parser, table: &MessageTable) -> Parsed<(i32, Span)> {
    Evaluator { table, qualified: false }.whole(parser)
}

/// Here a slash before a name, outside parentheses, starts a qualifier: `X,1/PREFIX=Y`.
pub fn before_qualifiers(parser: &mut Parser, table: &MessageTable) -> Parsed<(i32, Span)> {
    Evaluator { table, qualified: true }.whole(parser)
}

struct Evaluator<'a> {
    table: &'a MessageTable,
    qualified: bool,
}

fn is_number(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit())
}

impl Evaluator<'_> {
    fn whole(&self, parser: &mut Parser) -> Parsed<(i32, Span)> {
        let start = parser.span();
        let value = self.binary(parser, 0)?;
        Ok((value, parser.since(start)))
    }

    fn binary(&self, parser: &mut Parser, rank: usize) -> Parsed<i32> {
        let Some(operators) = LOOSEST_FIRST.get(rank) else { return self.operand(parser) };
        let mut value = self.binary(parser, rank + 1)?;
        while let Some(&operator) = operators.iter().find(|operator| parser.at(**operator)) {
            if self.qualified && operator == '/' && parser.word(1).is_some_and(|w| !is_number(w)) {
                break;
            }
            let span = parser.advance();
            let (left, right) = (i64::from(value), i64::from(self.binary(parser, rank + 1)?));
            let exact = match operator {
                '+' => left + right,
                '-' => left - right,
                '*' => left * right,
                '/' => left.checked_div(right).ok_or_else(|| {
                    parser.error("DIVZERO", span, "division by zero", "change the divisor")
                })?,
                _ if right < 0 => left >> right.abs().min(32),
                _ => left.saturating_mul(1 << right.min(33)),
            };
            value = longword(parser, Some(exact), span)?;
        }
        Ok(value)
    }

    fn operand(&self, parser: &mut Parser) -> Parsed<i32> {
        if parser.eat('(') {
            let (value, _) = parser.nested(|parser| evaluate(parser, self.table))?;
            return parser.expect(')').map(|()| value);
        }
        if parser.at('-') || parser.at('+') {
            let sign = if parser.at('-') { -1 } else { 1 };
            parser.advance();
            return Ok(parser.nested(|parser| self.operand(parser))?.wrapping_mul(sign));
        }
        let has_radix = parser.eat('^');
        let word = parser.name("a number or a symbol")?;
        let (radix, digits) = match word.text.split_at(1) {
            ("X", digits) if has_radix => (16, digits),
            ("O", digits) if has_radix => (8, digits),
            ("D", digits) if has_radix => (10, digits),
            _ if has_radix => {
                return Err(parser.error(
                    "BADRADIX",
                    word.span,
                    "unknown radix",
                    "use ^X, ^O or ^D",
                ));
            }
            _ if is_number(&word.text) => (10, &*word.text),
            _ => return self.symbol(parser, &word.text, word.span),
        };
        let apart = if digits.is_empty() { Some(parser.name("digits")?) } else { None };
        let (digits, span) = apart.as_ref().map_or((digits, word.span), |d| (&d.text, d.span));
        if !digits.chars().all(|digit| digit.is_digit(radix)) {
            let text = format!("this is not a number in base {radix}");
            return Err(parser.error("BADNUMBER", span, text, "write hexadecimal as in ^X1F"));
        }
        longword(parser, i64::from_str_radix(digits, radix).ok(), span)
    }

    fn symbol(&self, parser: &mut Parser, name: &str, span: Span) -> Parsed<i32> {
        self.table.symbol(name).ok_or_else(|| {
            // A file that is mostly errors is not worth a search for each.
            let most = if parser.reader.error_mark() < 100 { usize::MAX } else { 0 };
            let known = self.table.symbols().iter().rev().take(most).map(|(name, _)| name.as_str());
            let fault = Diagnostic::error(FACILITY, "UNDEFSYM", span, "undefined symbol");
            parser.report(fault.mend("define it on an earlier line").suggest(name, known))
        })
    }
}

/// Signed or unsigned, so long as it fits.
fn longword(parser: &mut Parser, exact: Option<i64>, span: Span) -> Parsed<i32> {
    let fits = |exact: &i64| (i64::from(i32::MIN)..=i64::from(u32::MAX)).contains(exact);
    exact.filter(fits).map(|exact| exact as i32).ok_or_else(|| {
        parser.error("OVERFLOW", span, "the value does not fit in 32 bits", "use a smaller one")
    })
}
