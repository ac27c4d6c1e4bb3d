//! Pictures: what each position of a field takes, and the markers between them.

use crate::message::Symbol;
use crate::message::system::operator;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// `A`
    Letter,
    /// `C`
    LetterOrDigit,
    /// `X`
    Any,
    /// `9`
    Digit,
    /// `N`
    Signed,
}

impl Class {
    pub fn accepts(self, c: char) -> bool {
        match self {
            Class::Letter => c.is_alphabetic() || c == ' ',
            Class::LetterOrDigit => c.is_alphabetic() || c.is_ascii_digit() || c == ' ',
            Class::Any => !c.is_control(),
            Class::Digit => c.is_ascii_digit(),
            Class::Signed => c.is_ascii_digit() || "+-.".contains(c),
        }
    }

    pub fn requirement(self) -> Symbol {
        match self {
            Class::Letter => operator::LETTER,
            Class::LetterOrDigit => operator::LETTERDIGIT,
            Class::Any => operator::PRINTABLE,
            Class::Digit => operator::DIGIT,
            Class::Signed => operator::SIGNED,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub text: String,
    /// Each data position's column within the field, and its class.
    positions: Vec<(u16, Class)>,
    /// Each marker's column and character.
    pub markers: Vec<(u16, char)>,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum PictureError {
    #[error("{0:?} is neither a picture character nor a marker")]
    Unknown(char),
    #[error("the picture has no place to type in")]
    Empty,
}

impl Picture {
    pub fn parse(text: &str) -> Result<Picture, PictureError> {
        let text = text.to_ascii_uppercase();
        let (mut positions, mut markers) = (Vec::new(), Vec::new());
        for (column, c) in (0..u16::MAX).zip(text.chars()) {
            match c {
                'A' => positions.push((column, Class::Letter)),
                'C' => positions.push((column, Class::LetterOrDigit)),
                'X' => positions.push((column, Class::Any)),
                '9' => positions.push((column, Class::Digit)),
                'N' => positions.push((column, Class::Signed)),
                'B' => markers.push((column, ' ')),
                _ if c.is_alphanumeric() || goldkey_termdb::text::char_width(c) != 1 => {
                    return Err(PictureError::Unknown(c));
                }
                _ => markers.push((column, c)),
            }
        }
        if positions.is_empty() {
            return Err(PictureError::Empty);
        }
        Ok(Picture { text, positions, markers })
    }

    /// `length` positions, at least one, that take anything.
    pub fn any(length: u16) -> Picture {
        let positions: Vec<_> = (0..length.max(1)).map(|column| (column, Class::Any)).collect();
        Picture { text: "X".repeat(positions.len()), positions, markers: Vec::new() }
    }

    /// The number of data positions: markers are not data (TDMS Reference Manual, 8.2).
    pub fn length(&self) -> usize {
        self.positions.len()
    }

    pub fn width(&self) -> u16 {
        (self.positions.len() + self.markers.len()) as u16
    }

    pub fn class(&self, position: usize) -> Class {
        self.positions[position].1
    }

    pub fn classes(&self) -> impl Iterator<Item = Class> {
        self.positions.iter().map(|(_, class)| *class)
    }

    pub fn column(&self, position: usize) -> u16 {
        self.positions[position].0
    }

    /// How many data positions lie left of `column`.
    pub fn positions_before(&self, column: u16) -> usize {
        self.positions.partition_point(|(at, _)| *at < column)
    }

    pub fn is_mixed(&self) -> bool {
        self.classes().any(|class| class != self.class(0))
    }

    pub fn is_numeric(&self) -> bool {
        self.classes().all(|class| matches!(class, Class::Digit | Class::Signed))
    }

    /// In a numeric picture with one `.`, how many positions come before it.
    pub fn point(&self) -> Option<usize> {
        let mut points = self.markers.iter().filter(|(_, marker)| *marker == '.');
        let (column, _) = points.next().filter(|_| self.is_numeric())?;
        points.next().is_none().then(|| self.positions_before(*column))
    }
}
