//! The FORM and END_OF_FORM statements.

use goldkey_termdb::Video;

use super::formatted::FORM_ITEMS;
use super::values::{VIDEO_WORDS, character_set, ignored, name, row, string, with_video_word};
use crate::dictionary::PathName;
use crate::form::{FORM_ROWS, FormSource, NARROW, WIDE};
use crate::source::{Name, Parsed, Parser};

impl FormSource {
    pub(super) fn end_of_form(&mut self, parser: &mut Parser) -> Parsed<()> {
        if parser.eat_words("NAME") {
            parser.expect('=')?;
            let name = name(parser)?;
            self.names.push(name.span);
            if PathName::from_text(&name.text, name.span).steps != self.name.steps {
                let text = format!("this ends {}, not {}", self.name, name.text);
                parser.error("ENDNAME", name.span, text, "make the two names the same");
            }
        }
        Ok(())
    }

    pub(super) fn form_item(&mut self, parser: &mut Parser) -> Parsed<()> {
        let span = parser.span();
        let own = [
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
        ];
        let item = parser.keyword(&[&own, FORM_ITEMS].concat())?;
        parser.expect('=')?;
        let path = |name: Name| PathName::from_text(&name.text, name.span);
        match item {
            _ if FORM_ITEMS.contains(&item) => self.formatted_item(parser, item, span)?,
            "NAME" => {
                self.name = path(name(parser)?);
                self.names.push(self.name.span);
            }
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
}
