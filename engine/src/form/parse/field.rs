//! The FIELD statement.

use std::mem::discriminant;

use super::at_statement_end;
use super::formatted::FIELD_ITEMS;
use super::values::{
    VIDEO_WORDS, character, character_set, ignored, literal, name, place, string, with_video_word,
};
use crate::form::calendar::Calendar;
use crate::form::field::Attributes;
use crate::form::picture::{Picture, PictureError};
use crate::form::syntax::{
    Abbreviation, DefaultSource, FieldOptions, FieldSource, ValidatorSource,
};
use crate::form::{FORM_ROWS, IntegerSize};
use crate::formatting::{DataType, Response};
use crate::source::{Kind, Parsed, Parser};

const ITEMS: &[&str] = &[
    "NAME",
    "PICTURE",
    "HELP",
    "DEFAULT",
    "DATE_FIELD",
    "TIME_FIELD",
    "INDEX",
    "OCCURS",
    "SCALE",
    "RANGE",
    "CHOICE",
    "ABBREVIATE",
    "EXACT_CASE",
    "SIZE",
    "CHECK_DIGIT",
    "ACTION_ROUTINE",
];

const ATTRIBUTES: &[&str] = &[
    "AUTOTAB",
    "NOAUTOTAB",
    "DISPLAY_ONLY",
    "NODISPLAY_ONLY",
    "ECHO",
    "NOECHO",
    "FIXED_DECIMAL",
    "NOFIXED_DECIMAL",
    "MUST_FILL",
    "NOMUST_FILL",
    "RESPONSE_REQUIRED",
    "NORESPONSE_REQUIRED",
    "SUPPRESS",
    "NOSUPPRESS",
    "UPPERCASE",
    "NOUPPERCASE",
    "SUPERVISOR_ONLY",
    "NOSUPERVISOR_ONLY",
    "LEFT_JUSTIFIED",
    "RIGHT_JUSTIFIED",
    "BLANK_FILL",
    "ZERO_FILL",
    "CLEAR_CHARACTER",
    "CHARACTER_SET",
];

pub fn field(parser: &mut Parser, attributes: Attributes) -> Parsed<FieldSource> {
    let start = parser.previous_span();
    let mut options = FieldOptions { attributes, ..FieldOptions::default() };
    let keywords = [ITEMS, ATTRIBUTES, VIDEO_WORDS, FIELD_ITEMS].concat();
    while !at_statement_end(parser) {
        if parser.at('(') {
            options.places.push(place(parser)?);
            continue;
        }
        match parser.keyword(&keywords)? {
            "EXACT_CASE" => options.exact_case = true,
            keyword if FIELD_ITEMS.contains(&keyword) => options.formatted_item(parser, keyword)?,
            keyword if ITEMS.contains(&keyword) => options.item(parser, keyword)?,
            keyword => set_attribute(parser, keyword, &mut options.attributes)?,
        }
    }
    let data_type = options.variable.as_ref().and_then(|variable| variable.data_type);
    if data_type.is_some_and(DataType::is_numeric) {
        options.number_range =
            options.validator.take_if(|(it, _)| matches!(it, ValidatorSource::Range(_)));
    }
    match options.name.take() {
        Some(name) => Ok(FieldSource { name, options }),
        None => {
            Err(parser.error("NO_FIELD_NAME", start, "the field has no name", "add NAME='...'"))
        }
    }
}

impl FieldOptions {
    fn item(&mut self, parser: &mut Parser, keyword: &str) -> Parsed<()> {
        let start = parser.previous_span();
        parser.expect('=')?;
        match keyword {
            "NAME" => self.name = Some(name(parser)?),
            "PICTURE" => self.picture = Some(picture(parser)?),
            "HELP" if parser.eat_words("SYSTEM") => {
                self.variable.get_or_insert_default().help = Some(Response::System)
            }
            "HELP" => self.help = Some(string(parser)?),
            "DEFAULT" if parser.eat_words("CURRENT") => {
                self.default = Some(DefaultSource::Current(start))
            }
            "DEFAULT" => self.default = Some(DefaultSource::Literal(literal(parser)?)),
            "DATE_FIELD" | "TIME_FIELD" => {
                let format = literal(parser)?;
                let mend = "write it like 'DD-MMM-YYYY' or 'HH:MM:SS'";
                let calendar =
                    Calendar::new(keyword == "DATE_FIELD", &format.text).ok_or_else(|| {
                        parser.error("ILLFORMAT", format.span, "unknown format", mend)
                    })?;
                self.picture = Picture::parse(&calendar.picture).ok();
                self.calendar = Some(calendar);
            }
            "INDEX" if parser.at('(') => self.more_places.extend(parser.list(':', place)?),
            "INDEX" => self.index = Some(parser.integer("an index", 1..=4096, "ILLINDEX")?),
            "OCCURS" => self.occurs = Some(parser.integer("a count", 1..=FORM_ROWS, "ILLINDEX")?),
            "SCALE" => {
                self.scale = Some(parser.integer("a scale factor", -128..=127, "ILLSCALE")?)
            }
            "ABBREVIATE" => {
                let new = match parser.at_text() {
                    true => Abbreviation::Mark(character(parser)?),
                    false => {
                        Abbreviation::Length(parser.integer("a length", 1..=132, "ILLABBREV")?)
                    }
                };
                let old = self.abbreviation.replace(new);
                if old.is_some_and(|old| discriminant(&old) != discriminant(&new)) {
                    let text = "an abbreviation has a length or a character, and not both";
                    parser.error("ILLABBREV", start, text, "keep one");
                }
            }
            "ACTION_ROUTINE" => {
                parser.list(':', string)?;
                ignored(parser, "FMS_FIELD_UAR", start, "a user action routine");
            }
            _ => {
                if self.validator.replace((validator(parser, keyword)?, start)).is_some() {
                    parser.error(
                        "TWOVALID",
                        start,
                        "the field already has a validator",
                        "keep one",
                    );
                }
            }
        }
        Ok(())
    }
}

fn picture(parser: &mut Parser) -> Parsed<Picture> {
    if let Kind::Number(digits) = parser.peek()
        && digits.chars().all(|c| matches!(c, '9' | '.'))
        && !matches!(parser.token(1).kind, Kind::Text(_))
    {
        let mend = format!("write '{digits}'");
        return Err(parser.error("ILLPICTURE", parser.span(), "a picture needs quotes", mend));
    }
    let (text, span) = string(parser)?;
    Picture::parse(&text).map_err(|why| {
        let mend = match why {
            // As COBOL writes it: X(6).
            PictureError::Unknown('0'..='8') if text.contains('(') => {
                "to repeat a character, write a count first, as in 6'X'"
            }
            _ => "use A, C, X, 9 and N, with B or punctuation as markers",
        };
        parser.error("ILLPICTURE", span, why.to_string(), mend)
    })
}

fn validator(parser: &mut Parser, keyword: &str) -> Parsed<ValidatorSource> {
    Ok(match keyword {
        "RANGE" => ValidatorSource::Range(parser.list(',', |parser| {
            let low = literal(parser)?;
            parser.expect(':')?;
            let open = parser.at(',') || parser.word(0).is_some() || at_statement_end(parser);
            Ok((low, if open { None } else { Some(literal(parser)?) }))
        })?),
        "CHOICE" => {
            let groups = parser.list(',', |parser| parser.list(':', literal))?;
            ValidatorSource::Choice(groups.concat())
        }
        "SIZE" => {
            let size = parser.keyword(&[
                "UNSIGNED_BYTE",
                "UNSIGNED_WORD",
                "UNSIGNED_LONGWORD",
                "SIGNED_BYTE",
                "SIGNED_WORD",
                "SIGNED_LONGWORD",
                "SIGNED_QUADWORD",
            ])?;
            let bytes = match size.rsplit('_').next() {
                Some("BYTE") => 1,
                Some("WORD") => 2,
                Some("LONGWORD") => 4,
                _ => 8,
            };
            ValidatorSource::Size(IntegerSize { bytes, signed: size.starts_with("SIGNED") })
        }
        _ => ValidatorSource::CheckDigit(parser.integer("a modulus", 0..=u16::MAX, "ILLCHECK")?),
    })
}

pub fn attribute(parser: &mut Parser, attributes: &mut Attributes) -> Parsed<()> {
    let keyword = parser.keyword(&[ATTRIBUTES, VIDEO_WORDS].concat())?;
    set_attribute(parser, keyword, attributes)
}

fn set_attribute(parser: &mut Parser, keyword: &str, attributes: &mut Attributes) -> Parsed<()> {
    let on = !keyword.starts_with("NO");
    match keyword.trim_start_matches("NO") {
        "AUTOTAB" => attributes.autotab = on,
        "DISPLAY_ONLY" => attributes.display_only = on,
        "ECHO" => attributes.hidden = !on,
        "FIXED_DECIMAL" => attributes.fixed_decimal = on,
        "MUST_FILL" => attributes.must_fill = on,
        "RESPONSE_REQUIRED" => attributes.required = on,
        "SUPPRESS" => attributes.suppress_zeros = on,
        "UPPERCASE" => attributes.uppercase = on,
        "SUPERVISOR_ONLY" if on => {
            ignored(parser, "FMS_SUP_ONLY", parser.previous_span(), "SUPERVISOR_ONLY");
        }
        "SUPERVISOR_ONLY" => {}
        "LEFT_JUSTIFIED" | "RIGHT_JUSTIFIED" => {
            attributes.right_justified = keyword.starts_with('R')
        }
        "BLANK_FILL" | "ZERO_FILL" => attributes.zero_fill = keyword == "ZERO_FILL",
        "CLEAR_CHARACTER" => {
            parser.expect('=')?;
            attributes.clear_character = Some(character(parser)?).filter(|c| *c != ' ');
        }
        "CHARACTER_SET" => {
            parser.expect('=')?;
            attributes.character_set = Some(character_set(parser)?);
        }
        _ => attributes.video = with_video_word(attributes.video, keyword),
    }
    Ok(())
}
