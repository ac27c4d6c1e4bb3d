//! A field's definition.

use goldkey_termdb::{Position, Video, text};

use super::calendar::Calendar;
use super::picture::{Class, Picture};
use super::validator::{IntegerSize, Validator};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CharacterSet {
    #[default]
    Us,
    Uk,
    /// The VT100's line-drawing set.
    Rule,
}

impl CharacterSet {
    pub fn glyph(self, c: char) -> char {
        match self {
            CharacterSet::Uk if c == '#' => '£',
            CharacterSet::Rule => text::special_graphic(c),
            _ => c,
        }
    }
}

/// What ATTRIBUTE_DEFAULTS can set.
#[derive(Clone, Copy, Debug, Default)]
pub struct Attributes {
    pub video: Video,
    pub character_set: Option<CharacterSet>,
    pub clear_character: Option<char>,
    pub autotab: bool,
    pub display_only: bool,
    pub fixed_decimal: bool,
    pub hidden: bool,
    pub must_fill: bool,
    pub required: bool,
    pub right_justified: bool,
    pub suppress_zeros: bool,
    pub uppercase: bool,
    pub zero_fill: bool,
}

#[derive(Clone, Debug)]
pub enum DefaultValue {
    Fixed(super::Contents),
    /// The date or time at which the form is displayed.
    Current,
}

/// The rows of the mapping tables (TDMS Reference Manual, 8.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldType {
    Integer(IntegerSize),
    Text,
    Unsigned,
    Signed,
    DateOrTime,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    /// Where each entry starts: one place unless it is indexed. A scrolled field's places are on
    /// the first row of its region.
    pub places: Vec<Position>,
    pub region: Option<usize>,
    pub picture: Picture,
    pub calendar: Option<Calendar>,
    /// The value is what was typed, times ten to this power.
    pub scale: i32,
    pub attributes: Attributes,
    pub default: Option<DefaultValue>,
    pub help: Option<String>,
    pub validator: Option<Validator>,
}

impl Field {
    pub fn new(name: String, picture: Picture) -> Field {
        Field {
            name,
            places: Vec::new(),
            region: None,
            picture,
            calendar: None,
            scale: 0,
            attributes: Attributes::default(),
            default: None,
            help: None,
            validator: None,
        }
    }

    /// A field that takes `length` columns of any text.
    pub fn line(length: u16) -> Field {
        Field::new(String::new(), Picture::any(length))
    }

    pub fn field_type(&self) -> FieldType {
        match self.validator {
            _ if self.calendar.is_some() => FieldType::DateOrTime,
            Some(Validator::Size(size)) => FieldType::Integer(size),
            _ if self.picture.classes().all(|class| class == Class::Digit) => FieldType::Unsigned,
            _ if self.picture.is_numeric() => FieldType::Signed,
            _ => FieldType::Text,
        }
    }

    pub fn is_numeric(&self) -> bool {
        self.calendar.is_none() && self.picture.is_numeric()
    }

    pub fn is_indexed(&self) -> bool {
        self.places.len() > 1
    }

    /// Where the picture's `.` falls, if it is the true decimal point.
    pub fn point(&self) -> Option<usize> {
        let point = self.picture.point().filter(|_| self.is_numeric())?;
        (self.attributes.fixed_decimal || self.scale == point as i32 - self.picture.length() as i32)
            .then_some(point)
    }

    /// Positions before this one fill from the right; the rest, from the left.
    pub fn pivot(&self) -> usize {
        match self.point() {
            Some(point) if self.attributes.fixed_decimal => point,
            _ if self.attributes.right_justified => self.picture.length(),
            _ => 0,
        }
    }

    /// Whether an empty position `at` stands for a zero.
    pub fn fills_with_zero(&self, at: usize) -> bool {
        self.attributes.zero_fill && (at < self.pivot() || self.point().is_some_and(|p| at >= p))
    }
}
