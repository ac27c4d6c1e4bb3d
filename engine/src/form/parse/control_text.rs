//! RECEIVE_CONTROL and SEND_CONTROL: what a form says to a task, and does when told.

use super::at_statement_end;
use super::values::string;
use crate::channel::Chord;
use crate::form::{ControlKey, FormSource, Response, Shown};
use crate::request::CONTROL_ITEM;
use crate::source::{Parsed, Parser};

impl FormSource {
    pub(super) fn receive_control(&mut self, parser: &mut Parser) -> Parsed<()> {
        let text = item(parser)?;
        parser.expect_words("KEY")?;
        parser.expect('=')?;
        let (name, span) = parser.text("a key's name in quotes, such as 'GOLD E' or 'PF3'")?;
        let mend = "give a name that `goldkey keys` shows";
        let key = Chord::parse(&name)
            .map_err(|error| parser.error("ILLKEY", span, error.to_string(), mend))?;
        if self.control_text.keys.iter().any(|known| known.key == key) {
            parser.error("ILLKEY", span, format!("{key} already has control text"), "remove one");
        }
        let check = at_statement_end(parser) || parser.keyword(&["CHECK", "NOCHECK"])? == "CHECK";
        self.control_text.keys.push(ControlKey { text, key, check });
        Ok(())
    }

    pub(super) fn send_control(&mut self, parser: &mut Parser) -> Parsed<()> {
        let mut response = Response { text: item(parser)?, ..Response::default() };
        while !at_statement_end(parser) {
            match parser.keyword(&["MESSAGE", "BELL", "CLEAR", "RESET"])? {
                "BELL" => response.bell = true,
                "CLEAR" => response.clear = true,
                "RESET" => response.reset = true,
                _ => {
                    parser.expect('=')?;
                    response.message = Some(match parser.at_text() {
                        true => Shown::Text(string(parser)?.0),
                        false => Shown::Field(parser.name("a string or a field's name")?.text),
                    });
                }
            }
        }
        self.control_text.responses.push(response);
        Ok(())
    }
}

fn item(parser: &mut Parser) -> Parsed<String> {
    let (text, span) = parser.text("control text in quotes, such as ' FEXT'")?;
    if text.chars().count() > CONTROL_ITEM || text.trim().is_empty() {
        let mend = "give 1 to 5, not all of them blanks";
        parser.error("ILLCONTROL", span, "control text has the wrong number of characters", mend);
    }
    Ok(text)
}
