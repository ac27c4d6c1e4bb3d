//! A file of requests or libraries: each one's heading, header instructions and end.

use super::parse_instruction::{self, recover};
use super::syntax::{Declared, DefinitionSource};
use crate::dictionary::{PathName, is_legal_name};
use crate::message::system::rdu;
use crate::source::{FileId, Kind, Name, Parsed, Parser, Reader, Span, Syntax};

pub const SYNTAX: Syntax = Syntax {
    facility: "RDU",
    punctuation: ";,.:[]()=+-/@*",
    descriptions: true,
    includes: true,
    drawn_lines: false,
    command_marks: "$",
};

/// RDU commands that stand around the definitions in a command file, and mean nothing to a folder.
const COMMANDS: &[&str] = &["SET", "EXIT", "BUILD", "VALIDATE", "DELETE", "LIST", "SHOW"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Definition {
    Request,
    Library,
}

/// Every definition in `file`. A body with no CREATE or REPLACE line is a `kind` named `file_name`.
pub fn parse(
    reader: &mut Reader,
    file: FileId,
    file_name: &str,
    kind: Definition,
) -> Vec<(Definition, DefinitionSource)> {
    let parser = &mut Parser::new(reader, file, &SYNTAX);
    let mut definitions = Vec::new();
    loop {
        while parser.word(0).is_some_and(|word| COMMANDS.contains(&word)) {
            parser.advance();
            parser.skip_command();
        }
        if parser.eat(';') {
            continue;
        }
        if parser.at_end() && !definitions.is_empty() {
            return definitions;
        }
        let unnamed = (kind, PathName::single(file_name, parser.span()));
        let mut command = None;
        let (kind, name) = if at_heading(parser) {
            let (start, heading) = (parser.span(), heading(parser));
            parser.skip_command();
            command = Some(parser.since(start));
            heading.unwrap_or(unnamed)
        } else if definitions.is_empty() {
            unnamed
        } else {
            parser.fault(rdu::AFTER_END, parser.span());
            while !parser.at_end() && !at_heading(parser) {
                parser.advance();
            }
            continue;
        };
        definitions.push((kind, definition(parser, kind, name, command)));
    }
}

pub fn at_heading(parser: &Parser) -> bool {
    parser.at_words("CREATE") || parser.at_words("REPLACE")
}

fn heading(parser: &mut Parser) -> Parsed<(Definition, PathName)> {
    parser.advance();
    parser.skip_qualifiers();
    let is_request = parser.keyword(&["REQUEST", "LIBRARY"])? == "REQUEST";
    parser.skip_qualifiers();
    Ok((if is_request { Definition::Request } else { Definition::Library }, path(parser)?))
}

fn definition(
    parser: &mut Parser,
    kind: Definition,
    name: PathName,
    heading: Option<Span>,
) -> DefinitionSource {
    let mark = parser.reader.error_mark();
    let mut source = DefinitionSource {
        name,
        heading,
        last: parser.span(),
        forms: Vec::new(),
        records: Vec::new(),
        requests: Vec::new(),
        file: None,
        body: Vec::new(),
        damaged: false,
    };
    loop {
        if parser.at_end() || at_heading(parser) {
            parser.fault(rdu::NO_END, parser.span());
            break;
        }
        let start = parser.span();
        match instruction(parser, kind, &mut source) {
            Ok(true) => {}
            Ok(false) => break,
            Err(_) => recover(parser, start),
        }
    }
    source.last = parser.previous_span();
    source.damaged = parser.reader.error_mark() != mark;
    source
}

/// Reads one instruction, and says whether more follow.
fn instruction(
    parser: &mut Parser,
    kind: Definition,
    source: &mut DefinitionSource,
) -> Parsed<bool> {
    if parser.eat(';') {
        return Ok(true);
    }
    let start = parser.span();
    let keywords: &[_] = match kind {
        Definition::Request => parse_instruction::KEYWORDS,
        Definition::Library => {
            &["REQUEST", "REQUESTS", "FORM", "FORMS", "FILE", "DESCRIPTION", "END"]
        }
    };
    match parser.keyword(keywords)? {
        "END" => {
            parser.expect_words("DEFINITION")?;
            let _ = parser.terminator(';');
            return Ok(false);
        }
        "FORM" | "FORMS" => source.forms.extend(declarations(parser)?),
        "RECORD" | "RECORDS" => source.records.extend(declarations(parser)?),
        "REQUEST" | "REQUESTS" => source.requests.extend(declarations(parser)?),
        "FILE" => {
            parser.expect_words("IS")?;
            let (spec, span) = parser.text("a file specification in quotes")?;
            if spec.contains(['*', '%']) {
                parser.fault(rdu::ILLWLDCRD, span);
            }
            if source.file.is_some() {
                parser.fault(rdu::MULTFILIS, start);
            }
            source.file.get_or_insert(spec);
        }
        keyword => {
            source.body.extend(parse_instruction::statement(parser, keyword)?);
            return Ok(true);
        }
    }
    parser.terminator(';').map(|()| true)
}

fn declarations(parser: &mut Parser) -> Parsed<Vec<Declared>> {
    parser.keyword(&["IS", "ARE"])?;
    parser.list(',', |parser| {
        let path = path(parser)?;
        let mut name = Name { text: path.given_name().into(), span: path.span };
        if parser.eat_words("WITH") {
            parser.expect_words("NAME")?;
            name = parser.name("a unique name")?;
            if !is_legal_name(&name.text) {
                parser.fault(rdu::ILLUNQNAM, name.span);
            }
        }
        Ok(Declared { path, name })
    })
}

fn path(parser: &mut Parser) -> Parsed<PathName> {
    if matches!(parser.peek(), Kind::Number(_)) {
        return Err(parser.fault(rdu::NUMBER_FOR_PATH, parser.span()));
    }
    let path = PathName::parse(parser, "a path name")?;
    if !path.steps.iter().all(|step| is_legal_name(step)) {
        parser.fault(rdu::ILLPTHNAM.with(path.to_string()), path.span);
    }
    Ok(path)
}
