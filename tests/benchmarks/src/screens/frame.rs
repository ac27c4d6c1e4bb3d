//! One screen of 24 rows by 80 columns, as a program would draw it.

use goldkey_termdb::{Position, Screen, Size, Video, text};

/// Each is the letter that `peers/play.c` knows it by.
#[derive(Clone, Copy, PartialEq)]
#[repr(u8)]
pub enum Look {
    Plain = b'p',
    Bold = b'b',
    Underline = b'u',
    Reverse = b'r',
    /// The text is in the line-drawing set.
    Lines = b'l',
}

#[derive(Clone, Default)]
pub struct Frame {
    texts: Vec<(Position, Look, String)>,
    pub cursor: Position,
}

impl Frame {
    pub fn write(&mut self, row: u16, column: u16, look: Look, text: &str) {
        self.texts.push((Position::new(row, column), look, text.into()));
    }

    pub fn screen(&self) -> Screen {
        let mut screen = Screen::new(Size::STANDARD);
        for (at, look, text) in &self.texts {
            let shown = |c| if *look == Look::Lines { text::special_graphic(c) } else { c };
            let video = match look {
                Look::Plain | Look::Lines => Video::PLAIN,
                Look::Bold => Video::BOLD,
                Look::Underline => Video::UNDERLINE,
                Look::Reverse => Video::REVERSE,
            };
            screen.write(*at, &String::from_iter(text.chars().map(shown)), video);
        }
        screen.cursor = self.cursor;
        screen
    }

    /// As `peers/play.c` reads it.
    pub fn script(&self) -> String {
        let texts = self.texts.iter().map(|(at, look, text)| {
            format!("text {} {} {} {text}\n", at.row, at.column, char::from(*look as u8))
        });
        texts.chain([format!("cursor {} {}\n", self.cursor.row, self.cursor.column)]).collect()
    }
}
