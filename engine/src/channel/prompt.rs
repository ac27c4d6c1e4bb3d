//! A question on the message line, and the answer so far.

use goldkey_termdb::text;

use super::message_line::check;
use crate::form::{Contents, Editor, Field};
use crate::status::Failure;

/// Room for the longest password, in wide characters.
const SECRET_COLUMNS: u16 = 256;

pub struct Prompt {
    text: String,
    pub field: Field,
    pub contents: Contents,
    pub editor: Editor,
}

impl Prompt {
    pub fn new(prompt: &str, columns: u16) -> Result<Prompt, Failure> {
        check(prompt, columns - 1).map_err(|failure| match failure {
            Failure::TextTooLong { .. } => Failure::TextTooLong { columns },
            other => other,
        })?;
        let field = Field::line(columns - text::width(prompt) as u16);
        Ok(Prompt {
            text: prompt.into(),
            contents: Contents::empty(&field),
            editor: Editor::enter(&field),
            field,
        })
    }

    pub fn secret(self) -> Prompt {
        let mut field = Field::line(SECRET_COLUMNS);
        field.attributes.hidden = true;
        Prompt { contents: Contents::empty(&field), editor: Editor::enter(&field), field, ..self }
    }

    pub fn answer(&self) -> String {
        match self.field.attributes.hidden {
            true => self.contents.typed(),
            false => self.contents.text(&self.field).trim_end_matches(' ').into(),
        }
    }

    /// The line, and the cursor's column in it.
    pub fn display(&self) -> (String, u16) {
        let column = text::width(&self.text) as u16 + self.editor.column(&self.field);
        (self.text.clone() + &self.contents.display(&self.field, true), column)
    }
}
