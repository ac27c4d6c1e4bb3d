//! The statements of FMS Form Language, and ours.

use goldkey_termdb::{Position, Video};

use super::field::{Attributes, CharacterSet};
use super::parse_field::{self, FieldSource};
use super::{FORM_ROWS, NARROW, WIDE, fault};
use crate::dictionary::PathName;
use crate::source::{FileId, Kind, Name, Parsed, Parser, Reader, Severity, Span, Syntax};

const SYNTAX: Syntax = Syntax {
    facility: "FDU",
    punctuation: ";=(),:&+-",
    descriptions: false,
    includes: false,
    drawn_lines: true,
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
    "FORM",
    "END_OF_FORM",
];

pub const VIDEO_WORDS: &[&str] = &[
    "BOLD",
    "NOBOLD",
    "REVERSE",
    "NOREVERSE",
    "UNDERLINE",
    "NOUNDERLINE",
    "BLINKING",
    "NOBLINKING",
    "BLINK",
    "NOBLINK",
];

#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub at: Position,
    pub span: Span,
}

pub enum Drawing {
    Text { from: Place, text: String, video: Video, set: Option<CharacterSet> },
    Lines { from: Place, to: Place, video: Video },
    Video { from: Place, to: Place, video: Video },
    Layout { from: Position, lines: Vec<(String, Span)> },
}

pub struct OrderSource {
    /// The place in the order of the first field named, from 1.
    pub begin_with: Option<usize>,
    pub fields: Vec<(Name, Option<usize>)>,
}

pub struct FormSource {
    pub name: PathName,
    pub help_form: Option<PathName>,
    /// Whether a statement could not be read, so that the rest may not add up.
    pub damaged: bool,
    pub(super) width: Option<u16>,
    pub(super) area: Option<(u16, u16)>,
    pub(super) light_background: Option<bool>,
    pub(super) highlight: Option<Video>,
    pub(super) character_set: CharacterSet,
    /// A row, and whether it is double height as well as double width.
    pub(super) doubled: Vec<(u16, bool, Span)>,
    pub(super) drawings: Vec<Drawing>,
    pub(super) regions: Vec<(u16, u16, Span)>,
    pub(super) fields: Vec<FieldSource>,
    pub(super) orders: Vec<OrderSource>,
    field_defaults: Attributes,
    text_defaults: Attributes,
}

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
        if read.and_then(|()| parser.terminator(';')).is_err() {
            form.damaged = true;
            while !at_statement_end(parser) {
                parser.advance();
            }
            parser.eat(';');
        }
    }
    if forms.is_empty() {
        parser.error("CDD_FORM_EMPTY", parser.span(), "the file holds no form", "start with FORM");
    }
    forms
}

/// At `;`, or where one was forgotten.
pub fn at_statement_end(parser: &Parser) -> bool {
    let next_statement = parser.word(0).is_some_and(|word| STATEMENTS.contains(&word));
    parser.at(';') || parser.at_end() || (parser.token(0).starts_line && next_statement)
}

impl FormSource {
    fn new(name: PathName) -> FormSource {
        FormSource {
            name,
            help_form: None,
            damaged: false,
            width: Some(NARROW),
            area: None,
            light_background: None,
            highlight: None,
            character_set: CharacterSet::Us,
            doubled: Vec::new(),
            drawings: Vec::new(),
            regions: Vec::new(),
            fields: Vec::new(),
            orders: Vec::new(),
            field_defaults: Attributes::default(),
            text_defaults: Attributes::default(),
        }
    }

    fn statement(&mut self, parser: &mut Parser, keyword: &str) -> Parsed<()> {
        let start = parser.previous_span();
        match keyword {
            "FORM" => {
                while !at_statement_end(parser) {
                    self.form_item(parser)?;
                }
            }
            "FIELD" => self.fields.push(parse_field::field(parser, self.field_defaults)?),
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
                self.regions.push((first, last, start.to(parser.previous_span())));
            }
            "ORDER" => self.orders.push(order(parser)?),
            "ATTRIBUTE_DEFAULTS" => {
                let defaults = match parser.keyword(&["FIELD", "TEXT"])? {
                    "FIELD" => &mut self.field_defaults,
                    _ => &mut self.text_defaults,
                };
                while !at_statement_end(parser) {
                    parse_field::attribute(parser, defaults)?;
                }
            }
            "NAMED_DATA" => {
                ignored(parser, "FMS_NAMEDATA", start, "named data");
                while !at_statement_end(parser) {
                    parser.advance();
                }
            }
            _ => self.end_of_form(parser)?,
        }
        Ok(())
    }

    fn end_of_form(&self, parser: &mut Parser) -> Parsed<()> {
        if parser.eat_words("NAME") {
            parser.expect('=')?;
            let name = name(parser)?;
            if PathName::from_text(&name.text, name.span).steps != self.name.steps {
                let text = format!("this ends {}, not {}", self.name, name.text);
                parser.error("ENDNAME", name.span, text, "make the two names the same");
            }
        }
        Ok(())
    }

    fn form_item(&mut self, parser: &mut Parser) -> Parsed<()> {
        let span = parser.span();
        let item = parser.keyword(&[
            "NAME",
            "HELP_FORM",
            "WIDTH",
            "AREA_TO_CLEAR",
            "BACKGROUND",
            "CHARACTER_SET",
            "HIGHLIGHT",
            "DBLSIZ",
            "DBLWID",
            "FUNCTION_KEY_ACTION_ROUTINE",
            "PRE_HELP_ACTION_ROUTINE",
            "POST_HELP_ACTION_ROUTINE",
        ])?;
        parser.expect('=')?;
        let path = |name: Name| PathName::from_text(&name.text, name.span);
        match item {
            "NAME" => self.name = path(name(parser)?),
            "HELP_FORM" => {
                self.help_form = Some(name(parser)?).filter(|n| !n.text.is_empty()).map(path)
            }
            "WIDTH" if parser.eat_words("CURRENT") => self.width = None,
            "WIDTH" => match parser.number("80, 132 or CURRENT")? {
                (digits, _) if digits == "80" => self.width = Some(NARROW),
                (digits, _) if digits == "132" => self.width = Some(WIDE),
                (_, span) => _ = parser.error("ILLWINDOW", span, "illegal width", "use 80 or 132"),
            },
            "AREA_TO_CLEAR" => {
                let mut line = |colon| {
                    if colon {
                        parser.expect(':')?;
                    }
                    parser.integer("a line", 0..=FORM_ROWS, "ILLWINDOW")
                };
                let (first, last) = (line(false)?, line(true)?);
                if first > last {
                    parser.error(
                        "ILLWINDOW",
                        span,
                        "the area ends before it begins",
                        "swap the lines",
                    );
                }
                self.area = Some((first.saturating_sub(1), last));
            }
            "BACKGROUND" => {
                let background = parser.keyword(&["BLACK", "WHITE", "CURRENT"])?;
                self.light_background = (background != "CURRENT").then_some(background == "WHITE");
            }
            "CHARACTER_SET" => self.character_set = character_set(parser)?,
            "HIGHLIGHT" if parser.eat_words("CLEAR") => self.highlight = Some(Video::PLAIN),
            "HIGHLIGHT" => {
                let words = parser.list(':', |parser| parser.keyword(VIDEO_WORDS))?;
                self.highlight = Some(words.into_iter().fold(Video::PLAIN, with_video_word));
            }
            "DBLSIZ" | "DBLWID" => {
                let rows = parser.list(':', |parser| Ok((row(parser)?, parser.previous_span())))?;
                self.doubled
                    .extend(rows.into_iter().map(|(row, span)| (row, item == "DBLSIZ", span)));
            }
            _ => {
                parser.list(':', string)?;
                let id = if item.contains("HELP") { "FMS_HELPUAR" } else { "FMS_KEYUAR" };
                ignored(parser, id, span, "a user action routine");
            }
        }
        Ok(())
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

fn row(parser: &mut Parser) -> Parsed<u16> {
    Ok(parser.integer("a line", 1..=FORM_ROWS, "ILLWINDOW")? - 1)
}

/// `(line,column)`
pub fn place(parser: &mut Parser) -> Parsed<Place> {
    let start = parser.span();
    parser.expect('(')?;
    let row = row(parser)?;
    parser.expect(',')?;
    let column = parser.integer("a column", 1..=WIDE, "ILLWINDOW")? - 1;
    parser.expect(')')?;
    Ok(Place { at: Position::new(row, column), span: start.to(parser.previous_span()) })
}

/// Quoted pieces, each perhaps with a count before it, joined by `&` or by standing together.
pub fn string(parser: &mut Parser) -> Parsed<(String, Span)> {
    const LONGEST: usize = 4 * WIDE as usize;
    let start = parser.span();
    let counted = |parser: &Parser| matches!(parser.peek(), Kind::Number(_));
    let mut whole = String::new();
    loop {
        let count =
            if counted(parser) { parser.integer("a count", 1..=WIDE, "ILLCOUNT")? } else { 1 };
        let (piece, span) = parser.text("a quoted string")?;
        if whole.len() + piece.len() * usize::from(count) > LONGEST {
            return Err(parser.error(
                "TOOLONG",
                span,
                "this is longer than any line",
                "shorten it",
            ));
        }
        whole += &piece.repeat(count.into());
        if !(parser.eat('&') || parser.at_text() || counted(parser)) {
            return Ok((whole, start.to(span)));
        }
    }
}

/// A name, with or without quotes.
pub fn name(parser: &mut Parser) -> Parsed<Name> {
    if !parser.at_text() {
        return parser.name("a name");
    }
    let (text, span) = parser.text("a name")?;
    Ok(Name { text: text.trim().to_uppercase(), span })
}

pub fn character_set(parser: &mut Parser) -> Parsed<CharacterSet> {
    Ok(match parser.keyword(&["US", "UK", "RULE", "CURRENT", "SET1", "SET2"])? {
        "UK" => CharacterSet::Uk,
        "RULE" => CharacterSet::Rule,
        "US" | "CURRENT" => CharacterSet::Us,
        _ => {
            ignored(parser, "ALTCHARSET", parser.previous_span(), "the alternate character ROM");
            CharacterSet::Us
        }
    })
}

/// Applies one of [`VIDEO_WORDS`].
pub fn with_video_word(video: Video, word: &str) -> Video {
    let attribute = match word.trim_start_matches("NO") {
        "BOLD" => Video::BOLD,
        "REVERSE" => Video::REVERSE,
        "UNDERLINE" => Video::UNDERLINE,
        _ => Video::BLINK,
    };
    video.with(attribute, !word.starts_with("NO"))
}

/// Notes something of FMS's that TDMS lacks (TDMS Reference Manual, A.1).
pub fn ignored(parser: &mut Parser, id: &'static str, span: Span, what: &str) {
    let note =
        fault(id, span, format!("{what} is ignored"), "do its work in the request or program");
    parser.report(note.severity(Severity::Information));
}
