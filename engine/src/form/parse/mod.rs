//! The statements of FMS Form Language, and ours.

mod control_text;
mod field;
mod formatted;
mod heading;
mod values;

use goldkey_termdb::Position;

use super::field::Attributes;
use super::syntax::{Drawing, FormSource, OrderSource};
use crate::dictionary::PathName;
use crate::source::{FileId, Kind, Parsed, Parser, Reader, Syntax};
use values::{VIDEO_WORDS, character_set, ignored, name, place, row, string, with_video_word};

pub const SYNTAX: Syntax = Syntax {
    facility: "FDU",
    punctuation: ";=(),:&+-",
    descriptions: false,
    includes: false,
    drawn_lines: true,
    command_marks: "",
};

const STATEMENTS: &[&str] = &[
    "FIELD",
    "TEXT",
    "DRAW",
    "VIDEO",
    "LAYOUT",
    "SCROLL",
    "ORDER",
    "ATTRIBUTE_DEFAULTS",
    "NAMED_DATA",
    "RECEIVE_CONTROL",
    "SEND_CONTROL",
    "FORM",
    "END_OF_FORM",
    "EVENT",
    "DISPLAY",
    "VARIABLE",
    "TABLE",
    "OBJECT",
    "STORED",
];

/// Every form in `file`. One with no FORM statement is named `file_name`.
pub fn parse(reader: &mut Reader, file: FileId, file_name: &str) -> Vec<FormSource> {
    let parser = &mut Parser::new(reader, file, &SYNTAX);
    let mut forms: Vec<FormSource> = Vec::new();
    let mut open = false;
    while !parser.at_end() {
        let start = parser.span();
        let keyword = parser.keyword(STATEMENTS);
        if keyword == Ok("FORM") || forms.is_empty() {
            forms.push(FormSource::new(PathName::single(file_name, start)));
        } else if !open && keyword.is_ok() {
            parser.error("SYNTAXERR", start, "this follows END_OF_FORM", "move it into the form");
        }
        open = keyword != Ok("END_OF_FORM");
        let last = forms.len() - 1;
        let form = &mut forms[last];
        let read = keyword.and_then(|keyword| form.statement(parser, keyword));
        // A layout plainly ends with its last drawn line.
        let ended = keyword == Ok("LAYOUT") && !parser.at(';');
        if read.and_then(|()| if ended { Ok(()) } else { parser.terminator(';') }).is_err() {
            form.damaged = true;
            while !at_statement_end(parser) {
                parser.advance();
            }
            parser.eat(';');
        }
        form.extent = parser.since(form.extent);
    }
    for form in &mut forms {
        let has_items = form.fields.iter().any(|field| field.options.variable.is_some());
        form.is_formatted = has_items || !form.clauses.is_empty();
    }
    if forms.is_empty() {
        parser.error("CDD_FORM_EMPTY", parser.span(), "the file holds no form", "start with FORM");
    }
    forms
}

/// At `;`, or where one was forgotten.
fn at_statement_end(parser: &Parser) -> bool {
    let is_item = parser.is_mark(1, '=');
    let next_statement = !is_item && parser.word(0).is_some_and(|word| STATEMENTS.contains(&word));
    parser.at(';') || parser.at_end() || (parser.token(0).starts_line && next_statement)
}

impl FormSource {
    fn statement(&mut self, parser: &mut Parser, keyword: &str) -> Parsed<()> {
        let start = parser.previous_span();
        match keyword {
            "FORM" => {
                while !at_statement_end(parser) {
                    self.form_item(parser)?;
                }
            }
            "FIELD" => self.fields.push(field::field(parser, self.field_defaults)?),
            "TEXT" | "DRAW" | "VIDEO" => self.drawing(parser, keyword)?,
            "LAYOUT" => {
                let from = if parser.at('(') { place(parser)?.at } else { Position::default() };
                let mut lines = Vec::new();
                while let Kind::Drawn(line) = parser.peek() {
                    lines.push((line.clone(), parser.advance()));
                }
                if lines.is_empty() {
                    return Err(parser.unexpected("lines that start with |"));
                }
                self.drawings.push(Drawing::Layout { from, lines });
            }
            "SCROLL" => {
                let mut row = |keyword| {
                    parser.expect_words(keyword)?;
                    parser.expect('=')?;
                    row(parser)
                };
                let (first, last) = (row("BEGIN_WITH")?, row("END_WITH")?);
                self.regions.push((first, last, parser.since(start)));
            }
            "ORDER" => self.orders.push(order(parser)?),
            "ATTRIBUTE_DEFAULTS" => self.defaults(parser)?,
            "RECEIVE_CONTROL" => self.receive_control(parser)?,
            "SEND_CONTROL" => self.send_control(parser)?,
            "NAMED_DATA" => {
                ignored(parser, "FMS_NAMEDATA", start, "named data");
                while !at_statement_end(parser) {
                    parser.advance();
                }
            }
            "END_OF_FORM" => self.end_of_form(parser)?,
            _ => self.formatted_statement(parser, keyword)?,
        }
        Ok(())
    }

    fn defaults(&mut self, parser: &mut Parser) -> Parsed<()> {
        loop {
            let defaults = match parser.keyword(&["FIELD", "TEXT"])? {
                "FIELD" => &mut self.field_defaults,
                _ => &mut self.text_defaults,
            };
            while !at_statement_end(parser) && !matches!(parser.word(0), Some("FIELD" | "TEXT")) {
                field::attribute(parser, defaults)?;
            }
            if at_statement_end(parser) {
                return Ok(());
            }
        }
    }

    fn drawing(&mut self, parser: &mut Parser, keyword: &str) -> Parsed<()> {
        let from = place(parser)?;
        let text = if keyword == "TEXT" { Some(string(parser)?.0) } else { None };
        let to = if text.is_none() && (parser.eat(':') || parser.at('(')) {
            place(parser)?
        } else {
            from
        };
        let mut look = if text.is_some() { self.text_defaults } else { Attributes::default() };
        while !at_statement_end(parser) {
            match parser.keyword(&[VIDEO_WORDS, &["CHARACTER_SET"]].concat())? {
                "CHARACTER_SET" => {
                    parser.expect('=')?;
                    look.character_set = Some(character_set(parser)?);
                }
                word => look.video = with_video_word(look.video, word),
            }
        }
        let video = look.video;
        self.drawings.push(match text {
            Some(text) => Drawing::Text { from, text, video, set: look.character_set },
            None if keyword == "DRAW" => Drawing::Lines { from, to, video },
            None => Drawing::Video { from, to, video },
        });
        Ok(())
    }
}

fn order(parser: &mut Parser) -> Parsed<OrderSource> {
    let number =
        |parser: &mut Parser, what| parser.integer(what, 1..=usize::from(u16::MAX), "ILLORDER");
    let mut order = OrderSource { begin_with: None, fields: Vec::new() };
    while !at_statement_end(parser) {
        let item = parser.keyword(&["NAME", "BEGIN_WITH"])?;
        parser.expect('=')?;
        if item == "BEGIN_WITH" {
            order.begin_with = Some(number(parser, "a place in the order")?);
            continue;
        }
        let name = name(parser)?;
        let mut index = None;
        if parser.eat('(') {
            index = Some(number(parser, "an index")?);
            parser.expect(')')?;
        }
        order.fields.push((name, index));
    }
    Ok(order)
}
