//! The statements and items that Screen Formatting adds.

use std::str::FromStr;

use super::values::{name, string, string_within};
use super::{at_statement_end, field};
use crate::form::field::Attributes;
use crate::form::syntax::{Clause, FieldOptions, FormSource};
use crate::formatting::definition::{LAST_POSITION, LONGEST_TEXT, MOST_OCCURRENCES};
use crate::formatting::{
    Area, DataType, Display, EventAction, EventDefinition, FormAttributes, IoMode, NamedDisplay,
    ObjectAttributes, ObjectKind, Processor, RecordAttributes, RecordType, Response,
    TableAttributes, Wrap,
};
use crate::source::{Parsed, Parser, Span};

pub const FORM_ITEMS: &[&str] = &[
    "AREA",
    "DISPLAY",
    "EVENT_FORM",
    "HELP",
    "MESSAGE_FORM",
    "PROCESSOR",
    "DECK_NAME",
    "RECORD_NAME",
    "RECORD_TYPE",
    "DESIGN_DISPLAY",
    "DESIGN_VARIABLE",
];

pub const FIELD_ITEMS: &[&str] = &[
    "TYPE",
    "INPUT_FORMAT",
    "OUTPUT_FORMAT",
    "LENGTH",
    "DISPLAY",
    "ERROR",
    "ERROR_FORM",
    "ERROR_DISPLAY",
    "HELP_FORM",
    "UNKNOWN",
    "PROGRAM_ONLY",
];

impl FormSource {
    /// One of [`FORM_ITEMS`], after its `=`.
    pub(super) fn formatted_item(
        &mut self,
        parser: &mut Parser,
        item: &str,
        span: Span,
    ) -> Parsed<()> {
        let (mut form, mut record) = (FormAttributes::default(), RecordAttributes::default());
        match item {
            "AREA" => form.area = Some(Some(area(parser)?)),
            "DISPLAY" => form.display = Some(display(parser)?),
            "EVENT_FORM" if parser.eat_words("SYSTEM") => form.event_form = Some(Response::System),
            "EVENT_FORM" if parser.eat_words("NONE") => form.event_form = Some(Response::None),
            "EVENT_FORM" => form.event_form = Some(Response::Form(name(parser)?.text)),
            "HELP" => form.help = Some(message(parser)?),
            "MESSAGE_FORM" => form.message_form = Some(name(parser)?.text),
            "PROCESSOR" => form.processor = Some(word(parser, Processor::WORDS)?),
            "DECK_NAME" => record.deck_name = Some(name(parser)?.text),
            "RECORD_NAME" => record.record_name = Some(name(parser)?.text),
            "RECORD_TYPE" => record.record_type = Some(word(parser, RecordType::WORDS)?),
            "DESIGN_DISPLAY" => form.design_display = Some(display(parser)?),
            _ => form.design_variable = Some(name(parser)?.text),
        }
        let span = parser.since(span);
        self.clauses.extend([(span, Clause::Form(form.into())), (span, Clause::Record(record))]);
        Ok(())
    }

    pub(super) fn formatted_statement(&mut self, parser: &mut Parser, keyword: &str) -> Parsed<()> {
        let start = parser.previous_span();
        let clause = match keyword {
            "EVENT" => event(parser, start)?,
            "DISPLAY" => named_display(parser, start)?,
            "VARIABLE" => Clause::Variable(field::field(parser, Attributes::default())?.into()),
            "TABLE" => table(parser, start)?,
            _ => object(parser, start, keyword == "STORED")?,
        };
        self.clauses.push((parser.since(start), clause));
        Ok(())
    }
}

impl FieldOptions {
    /// One of [`FIELD_ITEMS`].
    pub(super) fn formatted_item(&mut self, parser: &mut Parser, item: &str) -> Parsed<()> {
        let variable = self.variable.get_or_insert_default();
        if item == "PROGRAM_ONLY" {
            variable.io_mode = Some(IoMode::Program);
            return Ok(());
        }
        parser.expect('=')?;
        match item {
            "TYPE" => variable.data_type = Some(word(parser, DataType::WORDS)?),
            "INPUT_FORMAT" => variable.input_format = Some(parsed(parser)?),
            "OUTPUT_FORMAT" => variable.output_format = Some(parsed(parser)?),
            "LENGTH" => {
                variable.length = Some(parser.integer("a length", 1..=u16::MAX, "ILLVALUE")?)
            }
            "DISPLAY" => self.display = display(parser)?,
            "ERROR" => variable.error = Some(message(parser)?),
            "ERROR_FORM" => variable.error = Some(Response::Form(name(parser)?.text)),
            "ERROR_DISPLAY" => variable.error_display = Some(display(parser)?),
            "HELP_FORM" => variable.help = Some(Response::Form(name(parser)?.text)),
            _ => variable.unknown_entry = Some(string(parser)?.0),
        }
        Ok(())
    }
}

/// Reads `KEY=value` to the end of the statement.
fn items(
    parser: &mut Parser,
    keys: &[&'static str],
    mut value: impl FnMut(&mut Parser, &str) -> Parsed<()>,
) -> Parsed<()> {
    while !at_statement_end(parser) {
        let key = parser.keyword(keys)?;
        parser.expect('=')?;
        value(parser, key)?;
    }
    Ok(())
}

fn needed<T>(parser: &mut Parser, start: Span, key: &str, given: Option<T>) -> Parsed<T> {
    given.ok_or_else(|| {
        parser.error("SYNTAXERR", start, format!("this has no {key}"), format!("add {key}="))
    })
}

fn event(parser: &mut Parser, start: Span) -> Parsed<Clause> {
    let (mut given, mut label, mut trigger, mut action) =
        (None, None, None, EventAction::ReturnNormal);
    items(parser, &["NAME", "LABEL", "TRIGGER", "ACTION"], |parser, key| {
        match key {
            "NAME" => given = Some(name(parser)?.text),
            "LABEL" => label = Some(string(parser)?.0),
            "TRIGGER" => trigger = Some(parsed(parser)?),
            _ => action = word(parser, EventAction::WORDS)?,
        }
        Ok(())
    })?;
    let (name, trigger) =
        (needed(parser, start, "NAME", given)?, needed(parser, start, "TRIGGER", trigger)?);
    let add_events = vec![EventDefinition { name, label, trigger, action }];
    Ok(Clause::Form(FormAttributes { add_events, ..FormAttributes::default() }.into()))
}

fn named_display(parser: &mut Parser, start: Span) -> Parsed<Clause> {
    let (mut given, mut attributes) = (None, Display::NONE);
    items(parser, &["NAME", "ATTRIBUTES"], |parser, key| {
        match key {
            "NAME" => given = Some(name(parser)?.text),
            _ => attributes = display(parser)?,
        }
        Ok(())
    })?;
    let add_displays =
        vec![NamedDisplay { name: needed(parser, start, "NAME", given)?, display: attributes }];
    Ok(Clause::Form(FormAttributes { add_displays, ..FormAttributes::default() }.into()))
}

fn table(parser: &mut Parser, start: Span) -> Parsed<Clause> {
    let (mut given, mut table) = (None, TableAttributes::default());
    items(parser, &["NAME", "VARIABLES", "STORED", "VISIBLE"], |parser, key| {
        match key {
            "NAME" => given = Some(name(parser)?.text),
            "VARIABLES" => {
                table.add_variables.extend(parser.list(':', name)?.into_iter().map(|it| it.text))
            }
            "STORED" => table.stored = Some(occurrence(parser)?),
            _ => table.visible = Some(occurrence(parser)?),
        }
        Ok(())
    })?;
    Ok(Clause::Table(needed(parser, start, "NAME", given)?, table))
}

fn object(parser: &mut Parser, start: Span, is_stored: bool) -> Parsed<Clause> {
    const KEYS: &[&str] = &[
        "NAME",
        "OCCURRENCE",
        "TEXT",
        "DISPLAY",
        "KIND",
        "WIDTH",
        "HEIGHT",
        "WRAP",
        "X_INCREMENT",
        "Y_INCREMENT",
    ];
    let at = if is_stored { None } else { Some(place(parser)?) };
    let (mut kind, mut object) = (ObjectKind::ConstantText, ObjectAttributes::default());
    items(parser, if is_stored { &KEYS[..4] } else { KEYS }, |parser, key| {
        let mut size =
            |least| parser.integer("a size", least..=LAST_POSITION, "ILLWINDOW").map(Some);
        match key {
            "WIDTH" => object.width = size(1)?,
            "HEIGHT" => object.height = size(1)?,
            "X_INCREMENT" => object.x_increment = size(0)?,
            "Y_INCREMENT" => object.y_increment = size(0)?,
            "NAME" => object.name = Some(name(parser)?.text),
            "OCCURRENCE" => object.occurrence = Some(occurrence(parser)?),
            "DISPLAY" => object.display = Some(display(parser)?),
            "KIND" => kind = word(parser, ObjectKind::WORDS)?,
            "WRAP" => object.wrap = Some(word(parser, Wrap::WORDS)?),
            _ => {
                let lines =
                    parser.list(':', |parser| Ok(string_within(parser, LONGEST_TEXT)?.0))?;
                object.text = Some(lines.join("\n"));
            }
        }
        Ok(())
    })?;
    if let Some(at) = at {
        return Ok(Clause::Object(at, kind, object));
    }
    let name = needed(parser, start, "NAME", object.name.take())?;
    Ok(Clause::Stored(name, needed(parser, start, "OCCURRENCE", object.occurrence)?, object))
}

/// `(line,column)`, as (x, y).
fn place(parser: &mut Parser) -> Parsed<(u16, u16)> {
    parser.expect('(')?;
    let y = parser.integer("a line", 1..=LAST_POSITION, "ILLWINDOW")?;
    parser.expect(',')?;
    let x = parser.integer("a column", 1..=LAST_POSITION, "ILLWINDOW")?;
    parser.expect(')').map(|()| (x, y))
}

/// Two opposite corners.
fn area(parser: &mut Parser) -> Parsed<Area> {
    let from = place(parser)?;
    parser.expect(':')?;
    let to = place(parser)?;
    let (width, height) = (from.0.abs_diff(to.0) + 1, from.1.abs_diff(to.1) + 1);
    Ok(Area { x: from.0.min(to.0), y: from.1.min(to.1), width, height })
}

fn occurrence(parser: &mut Parser) -> Parsed<u16> {
    parser.integer("an occurrence", 1..=MOST_OCCURRENCES, "ILLINDEX")
}

fn display(parser: &mut Parser) -> Parsed<Display> {
    let words = Vec::from_iter(Display::all_words().chain(["NONE"]));
    let each = parser.list(':', |parser| parser.keyword(&words))?;
    Ok(each.into_iter().filter_map(Display::named).fold(Display::NONE, |all, one| all | one))
}

fn message(parser: &mut Parser) -> Parsed<Response> {
    Ok(if parser.eat_words("SYSTEM") {
        Response::System
    } else {
        Response::Message(string(parser)?.0)
    })
}

fn word<T: FromStr>(parser: &mut Parser, words: &[&'static str]) -> Parsed<T> {
    parser.keyword(words)?.parse().map_err(|_| parser.unexpected("a keyword"))
}

/// A word or a string, which the type itself reads.
fn parsed<T: FromStr<Err = String>>(parser: &mut Parser) -> Parsed<T> {
    let given = name(parser)?;
    given
        .text
        .parse()
        .map_err(|why| parser.error("ILLVALUE", given.span, why, "write one of those"))
}
