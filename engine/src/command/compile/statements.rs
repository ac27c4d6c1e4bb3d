//! The five statements, and the clauses of a verb or a syntax.

use std::collections::BTreeMap;

use super::item::{self, Role};
use super::words::{self, LEADING_WORDS, skip_commas};
use super::{FACILITY, expression};
use crate::command::definition::{Definitions, Grammar, Item, MOST_PARAMETERS, MOST_QUALIFIERS};
use crate::source::{Diagnostic, Name, Parsed, Parser, Reported, Severity, closest};

const LONGEST_IDENT: usize = 31;
const LONGEST_IMAGE: usize = 63;
const STATEMENTS: &[&str] = &["DEFINE", "IDENT", "MODULE"];

pub fn parse(parser: &mut Parser) -> Definitions {
    let mut definitions = Definitions::default();
    while more(parser) {
        recovering(parser, STATEMENTS, |parser| statement(parser, &mut definitions));
    }
    definitions
}

/// Passes what may stand between clauses, and says whether the file goes on.
fn more(parser: &mut Parser) -> bool {
    skip_commas(parser);
    while parser.at('#') && parser.token(0).starts_line {
        let text = "this line is for a C preprocessor, and is no part of the language";
        let mend = "resolve the # lines first, as with `cpp -P -traditional`";
        parser.error("PREPROC", parser.span(), text, mend);
        parser.advance();
        while !parser.token(0).starts_line {
            parser.advance();
        }
        skip_commas(parser);
    }
    !parser.at_end()
}

/// After an error, goes on at the next line that starts with one of `resume`.
fn recovering(parser: &mut Parser, resume: &[&str], parse: impl FnOnce(&mut Parser) -> Parsed<()>) {
    let start = parser.span();
    if parse(parser).is_ok() {
        return;
    }
    if parser.span() == start {
        parser.advance();
    }
    let resumes = |parser: &Parser| parser.word(0).is_some_and(|word| resume.contains(&word));
    while !(parser.at_end() || (parser.token(0).starts_line && resumes(parser))) {
        parser.advance();
    }
}

fn statement(parser: &mut Parser, definitions: &mut Definitions) -> Parsed<()> {
    match parser.keyword(STATEMENTS)? {
        "IDENT" => definitions.ident = Some(words::string(parser, "an ident", LONGEST_IDENT)?.text),
        "MODULE" => definitions.module = Some(words::symbol(parser, "a module's name")?.text),
        _ => {
            let kind = parser.keyword(&["VERB", "SYNTAX", "TYPE"])?;
            let name = words::symbol(parser, "a name")?;
            if kind == "TYPE" {
                let keywords = keywords(parser, &name);
                define(parser, &mut definitions.types, name, keywords);
            } else {
                let grammar = grammar(parser, kind == "VERB");
                let known =
                    if kind == "VERB" { &mut definitions.verbs } else { &mut definitions.syntaxes };
                define(parser, known, name, grammar);
            }
        }
    }
    Ok(())
}

fn define<T>(parser: &mut Parser, known: &mut BTreeMap<String, T>, name: Name, definition: T) {
    if known.insert(name.text.clone(), definition).is_some() {
        let text = format!("{} is defined twice", name.text);
        parser.error("DUPDEF", name.span, text, "rename or remove one of them");
    }
}

/// Has `clause` read each clause, up to the next statement.
fn clauses(parser: &mut Parser, mut clause: impl FnMut(&mut Parser) -> Parsed<()>) {
    while more(parser) && !at_statement(parser) {
        recovering(parser, LEADING_WORDS, &mut clause);
    }
}

/// A misspelt DEFINE ends a definition too.
fn at_statement(parser: &Parser) -> bool {
    let word = parser.word(0).unwrap_or_default();
    STATEMENTS.contains(&word) || closest(word, ["DEFINE"]).is_some()
}

fn keywords(parser: &mut Parser, name: &Name) -> Vec<Item> {
    let mut keywords = Vec::new();
    let before = parser.reader.error_mark();
    clauses(parser, |parser| {
        parser.keyword(&["KEYWORD"])?;
        add(parser, &mut keywords, Role::Keyword)
    });
    if keywords.is_empty() && parser.reader.error_mark() == before {
        parser.error("NOKEYWORD", name.span, "the type has no keywords", "add a KEYWORD clause");
    }
    keywords
}

fn grammar(parser: &mut Parser, is_verb: bool) -> Grammar {
    let mut grammar = Grammar::default();
    clauses(parser, |parser| clause(parser, &mut grammar, is_verb));
    grammar
}

fn clause(parser: &mut Parser, grammar: &mut Grammar, is_verb: bool) -> Parsed<()> {
    let at = parser.span();
    if parser.at_words("KEYWORD") {
        return Err(parser.error("SYNTAXERR", at, "KEYWORD is a type's clause", "add DEFINE TYPE"));
    }
    match parser.keyword(&LEADING_WORDS[STATEMENTS.len() + 1..])? {
        "PARAMETER" => add(parser, grammar.parameters.get_or_insert_default(), Role::Parameter)?,
        "QUALIFIER" => add(parser, grammar.qualifiers.get_or_insert_default(), Role::Qualifier)?,
        "DISALLOW" => grammar.disallows.get_or_insert_default().push(expression::parse(parser)?),
        "NOPARAMETERS" => none(parser, &mut grammar.parameters, "PARAMETER")?,
        "NOQUALIFIERS" => none(parser, &mut grammar.qualifiers, "QUALIFIER")?,
        "NODISALLOWS" => none(parser, &mut grammar.disallows, "DISALLOW")?,
        "IMAGE" => grammar.image = Some(words::string(parser, "an image's name", LONGEST_IMAGE)?),
        "SYNONYM" if !is_verb => {
            let text = "a syntax cannot have a synonym";
            return Err(parser.error("SYNSYNTAX", at, text, "move it to the DEFINE VERB"));
        }
        "SYNONYM" => grammar.synonyms.push(words::symbol(parser, "a verb's name")?),
        "CLIFLAGS" => {
            parser.expect('(')?;
            parser.list(',', |parser| words::symbol(parser, "a flag"))?;
            parser.expect(')')?;
        }
        _ => grammar.routine = Some(words::symbol(parser, "a routine's name")?.text),
    }
    if grammar.image.is_some() && grammar.routine.take().is_some() {
        let text = "a definition has an IMAGE or a ROUTINE, not both";
        parser.error("IMGANDRTN", at, text, "remove one of them");
    }
    Ok(())
}

fn none<T>(parser: &mut Parser, list: &mut Option<Vec<T>>, clause: &str) -> Parsed<()> {
    if list.get_or_insert_default().is_empty() {
        return Ok(());
    }
    let text = format!("NO{clause}S contradicts the {clause} above");
    Err(parser.error("CONFCLAUSE", parser.previous_span(), text, "remove one of them"))
}

fn add(parser: &mut Parser, items: &mut Vec<Item>, role: Role) -> Parsed<()> {
    // The manual's own example has `PARAMETER, P1`.
    skip_commas(parser);
    let name = words::symbol(parser, "a name")?;
    let mut item = Item::new(&name, role);
    // One with a faulty clause is kept, so that what refers to it is not an error too.
    let parsed = item::clauses(parser, &mut item, role);
    if admit(parser, items, &item, &name, role).is_ok() {
        items.push(item);
    }
    parsed
}

fn admit(parser: &mut Parser, items: &[Item], item: &Item, name: &Name, role: Role) -> Parsed<()> {
    let (most, plural) = match role {
        Role::Parameter => (MOST_PARAMETERS, "parameters"),
        Role::Qualifier => (MOST_QUALIFIERS, "qualifiers"),
        Role::Keyword => (MOST_QUALIFIERS, "keywords"),
    };
    if items.len() == most {
        let text = format!("a definition may have {most} {plural}");
        return Err(parser.error("TOOMANY", name.span, text, "split the definition"));
    }
    if role == Role::Parameter {
        let next = format!("P{}", items.len() + 1);
        if name.text != next {
            let text = "parameters are named P1 to P8, in order";
            parser.error("INVPARM", name.span, text, format!("write {next}; LABEL= gives a name"));
        }
        if item.is_required() && items.last().is_some_and(|last| !last.is_required()) {
            let text = "a required parameter follows an optional one";
            parser.error("INVREQPARM", name.span, text, "require both, or neither");
        }
    } else if items.iter().any(|known| known.name == name.text) {
        let text = format!("{} is defined twice, and only the first counts", name.text);
        let twice = Diagnostic::error(FACILITY, "DUPNAME", name.span, text);
        parser.report(twice.severity(Severity::Warning).mend("remove one of them"));
        return Err(Reported);
    }
    Ok(())
}
