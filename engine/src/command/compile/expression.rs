//! What follows DISALLOW. NOT, AND and OR may also be the names of entities.

use super::words::{self, at_leading_word};
use crate::command::definition::LONGEST_PATH;
use crate::command::disallow::{Reference, Rule};
use crate::source::{Kind, Name, Parsed, Parser};

pub fn parse(parser: &mut Parser) -> Parsed<Rule> {
    joined(parser, "OR", Rule::Any, |parser| joined(parser, "AND", Rule::All, operand))
}

fn joined(
    parser: &mut Parser,
    operator: &str,
    join: fn(Vec<Rule>) -> Rule,
    part: fn(&mut Parser) -> Parsed<Rule>,
) -> Parsed<Rule> {
    let mut parts = vec![part(parser)?];
    while parser.eat_words(operator) {
        parts.push(part(parser)?);
    }
    Ok(if parts.len() == 1 { parts.remove(0) } else { join(parts) })
}

fn operand(parser: &mut Parser) -> Parsed<Rule> {
    if parser.eat('(') {
        let rule = parser.nested(parse)?;
        return parser.expect(')').map(|()| rule);
    }
    if eat_operator(parser, "NOT") {
        return Ok(Rule::Not(Box::new(parser.nested(operand)?)));
    }
    if eat_operator(parser, "NEG") {
        let parenthesized = parser.eat('(');
        let negated = Rule::Negated(reference(parser)?);
        return if parenthesized { parser.expect(')').map(|()| negated) } else { Ok(negated) };
    }
    if parser.is_mark(1, '(') && parser.eat_words("ANY2") {
        parser.advance();
        let rules = parser.list(',', |parser| parser.nested(parse))?;
        return parser.expect(')').map(|()| Rule::AnyTwo(rules));
    }
    reference(parser).map(Rule::Present)
}

/// It is an entity's name if no operand follows, as in `NOT AND X`.
fn eat_operator(parser: &mut Parser, operator: &str) -> bool {
    let is_operand = |ahead| match parser.token(ahead).kind {
        Kind::Word(_) => !(parser.token(ahead).starts_line && at_leading_word(parser, ahead)),
        Kind::Number(_) | Kind::Punctuation('(' | '<') => true,
        _ => false,
    };
    let joins = |ahead| matches!(parser.word(ahead), Some("AND" | "OR")) && is_operand(ahead + 1);
    is_operand(1) && (!joins(1) || joins(2)) && parser.eat_words(operator)
}

fn reference(parser: &mut Parser) -> Parsed<Reference> {
    let mut definition = None;
    if parser.eat('<') {
        definition = Some(words::symbol(parser, "a definition's name")?);
        parser.expect('>')?;
    }
    let what = "a parameter, qualifier or keyword";
    let Name { text, span } = words::run(parser, what, |mark| mark == '.')?;
    let steps: Vec<String> = text.split('.').map(String::from).collect();
    if steps.len() > LONGEST_PATH {
        let text = format!("a keyword path may have {LONGEST_PATH} names");
        parser.error("PATHTOOLONG", span, text, "nest the types less deeply");
    }
    Ok(Reference { definition, steps, span, path: Vec::new() })
}
