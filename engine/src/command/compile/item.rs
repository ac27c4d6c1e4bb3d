//! The clauses of a parameter, a qualifier or a keyword.

use super::words::{self, at_leading_word, skip_commas};
use crate::command::definition::{BUILT_IN_TYPES, Item, Placement, ValueRule, ValueType};
use crate::source::{Name, Parsed, Parser, closest};

const LONGEST_PROMPT: usize = 31;
const LONGEST_DEFAULT: usize = 94;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Parameter,
    Qualifier,
    Keyword,
}

impl Role {
    fn clauses(self) -> &'static [&'static str] {
        match self {
            Role::Parameter => &["DEFAULT", "LABEL", "PROMPT", "VALUE"],
            Role::Keyword => &["DEFAULT", "LABEL", "NEGATABLE", "NONNEGATABLE", "SYNTAX", "VALUE"],
            Role::Qualifier => &[
                "VALUE",
                "DEFAULT",
                "LABEL",
                "BATCH",
                "NEGATABLE",
                "NONNEGATABLE",
                "PLACEMENT",
                "SYNTAX",
            ],
        }
    }
}

impl Item {
    pub(super) fn new(name: &Name, role: Role) -> Item {
        Item {
            name: name.text.clone(),
            label: name.text.clone(),
            prompt: None,
            default: false,
            batch: false,
            negatable: role == Role::Qualifier,
            placement: Placement::Global,
            syntax: None,
            value: None,
        }
    }
}

pub fn clauses(parser: &mut Parser, item: &mut Item, role: Role) -> Parsed<()> {
    loop {
        skip_commas(parser);
        if !at_clause(parser, role) {
            return Ok(());
        }
        match parser.keyword(role.clauses())? {
            "BATCH" => item.batch = true,
            "DEFAULT" if parser.at('=') => {
                let (text, mend) = ("DEFAULT takes no value here", "write VALUE(DEFAULT=...)");
                return Err(parser.error("SYNTAXERR", parser.span(), text, mend));
            }
            "DEFAULT" => item.default = true,
            "NEGATABLE" => item.negatable = true,
            "NONNEGATABLE" => item.negatable = false,
            "VALUE" => value(parser, item.value.get_or_insert_default())?,
            clause => {
                parser.expect('=')?;
                assigned(parser, item, clause)?;
            }
        }
    }
}

/// A word that is no clause at all is taken for one of the item's, unless it starts a line.
fn at_clause(parser: &Parser, role: Role) -> bool {
    let Some(word) = parser.word(0).filter(|_| !at_leading_word(parser, 0)) else { return false };
    let known = role.clauses();
    known.contains(&word)
        || !parser.token(0).starts_line
        || closest(word, known.iter().copied()).is_some()
}

fn assigned(parser: &mut Parser, item: &mut Item, clause: &str) -> Parsed<()> {
    match clause {
        "LABEL" => item.label = words::symbol(parser, "a label")?.text,
        "PROMPT" => item.prompt = Some(words::string(parser, "a prompt", LONGEST_PROMPT)?.text),
        "SYNTAX" => item.syntax = Some(words::symbol(parser, "a syntax's name")?),
        _ => {
            item.placement = match parser.keyword(&["GLOBAL", "LOCAL", "POSITIONAL"])? {
                "GLOBAL" => Placement::Global,
                "LOCAL" => Placement::Local,
                _ => Placement::Positional,
            }
        }
    }
    Ok(())
}

fn value(parser: &mut Parser, rule: &mut ValueRule) -> Parsed<()> {
    const CLAUSES: &[&str] =
        &["REQUIRED", "LIST", "DEFAULT", "TYPE", "CONCATENATE", "NOCONCATENATE", "IMPCAT"];
    let start = parser.previous_span();
    if !parser.eat('(') {
        return Ok(());
    }
    while !parser.eat(')') {
        if parser.at_end() || at_leading_word(parser, 0) {
            let text = "the list of VALUE's clauses is not closed";
            return Err(parser.error("NOKEYPUNC", parser.previous_span(), text, "add \")\""));
        }
        match parser.keyword(CLAUSES)? {
            "REQUIRED" => rule.required = true,
            "LIST" => rule.list = true,
            "CONCATENATE" => rule.concatenate = Some(true),
            "NOCONCATENATE" => rule.concatenate = Some(false),
            "DEFAULT" => {
                parser.expect('=')?;
                rule.default = Some(words::string(parser, "a default", LONGEST_DEFAULT)?.text);
            }
            "TYPE" => {
                parser.expect('=')?;
                let name = words::symbol(parser, "a type's name")?;
                let built_in = BUILT_IN_TYPES.iter().find(|(known, _)| *known == name.text);
                rule.kind = built_in.map_or(ValueType::Keyword, |(_, kind)| *kind);
                rule.type_name = Some(name);
            }
            _ => {}
        }
        skip_commas(parser);
    }
    if rule.required && rule.default.is_some() {
        let text = "a value cannot both be required and have a default";
        parser.error("CONFCLAUSE", start, text, "remove REQUIRED or DEFAULT");
    }
    Ok(())
}
