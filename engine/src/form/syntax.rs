//! A form as it was written, before its statements are checked against each other.

use goldkey_termdb::{Position, Video};

use super::calendar::Calendar;
use super::field::{Attributes, CharacterSet};
use super::picture::Picture;
use super::{IntegerSize, NARROW};
use crate::dictionary::{PathName, is_legal_name};
use crate::formatting::definition::is_name;
use crate::formatting::{
    Display, FormAttributes, ObjectAttributes, ObjectKind, RecordAttributes, TableAttributes,
    VariableAttributes,
};
use crate::source::{Name, Span};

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

/// What only Screen Formatting heeds, as a program would ask for it.
pub enum Clause {
    Form(Box<FormAttributes>),
    Record(RecordAttributes),
    Variable(Box<FieldSource>),
    Table(String, TableAttributes),
    /// At (x, y).
    Object((u16, u16), ObjectKind, ObjectAttributes),
    Stored(String, u16, ObjectAttributes),
}

pub struct FormSource {
    pub name: PathName,
    /// From its first statement to its last.
    pub extent: Span,
    /// Where it says its own name.
    pub names: Vec<Span>,
    pub help_form: Option<PathName>,
    /// Whether a statement could not be read, so that the rest may not add up.
    pub damaged: bool,
    pub(super) width: Option<u16>,
    pub(super) area: Option<(u16, u16)>,
    pub(super) light_background: Option<bool>,
    pub(super) highlight: Option<Video>,
    pub character_set: CharacterSet,
    /// A row, and whether it is double height as well as double width.
    pub(super) doubled: Vec<(u16, bool, Span)>,
    pub drawings: Vec<Drawing>,
    pub(super) regions: Vec<(u16, u16, Span)>,
    pub(super) fields: Vec<FieldSource>,
    pub(super) orders: Vec<OrderSource>,
    pub(super) clauses: Vec<(Span, Clause)>,
    /// Whether it has any clause, or any such item in a field.
    pub(super) is_formatted: bool,
    /// Whether it is partway through an edit, so that its variables, objects and tables need not
    /// agree yet.
    pub is_draft: bool,
    pub field_defaults: Attributes,
    pub text_defaults: Attributes,
    pub control_text: super::ControlText,
}

impl FormSource {
    pub(super) fn allows_name(&self, name: &str) -> bool {
        is_legal_name(name) || (self.is_formatted && is_name(name))
    }

    pub(super) fn new(name: PathName) -> FormSource {
        FormSource {
            extent: name.span,
            names: Vec::new(),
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
            clauses: Vec::new(),
            is_formatted: false,
            is_draft: false,
            field_defaults: Attributes::default(),
            text_defaults: Attributes::default(),
            control_text: Default::default(),
        }
    }
}

/// A number or a string, as written.
#[derive(Clone)]
pub struct Literal {
    pub text: String,
    pub quoted: bool,
    pub span: Span,
}

pub enum DefaultSource {
    Literal(Literal),
    Current(Span),
}

pub enum ValidatorSource {
    Range(Vec<(Literal, Option<Literal>)>),
    Choice(Vec<Literal>),
    Size(IntegerSize),
    CheckDigit(u16),
}

#[derive(Clone, Copy)]
pub enum Abbreviation {
    Length(usize),
    /// Marks the shortest form within each choice.
    Mark(char),
}

#[derive(Default)]
pub struct FieldOptions {
    pub name: Option<Name>,
    pub places: Vec<Place>,
    /// Where the further entries of an indexed field are.
    pub more_places: Vec<Place>,
    /// Which entry this is, when each has a FIELD statement of its own.
    pub index: Option<usize>,
    /// How many entries there are, one under another.
    pub occurs: Option<u16>,
    pub picture: Option<Picture>,
    pub calendar: Option<Calendar>,
    pub scale: Option<i32>,
    pub attributes: Attributes,
    pub default: Option<DefaultSource>,
    pub help: Option<(String, Span)>,
    pub validator: Option<(ValidatorSource, Span)>,
    pub abbreviation: Option<Abbreviation>,
    pub exact_case: bool,
    /// These three are Screen Formatting's.
    pub variable: Option<VariableAttributes>,
    pub display: Display,
    /// A RANGE that is of the variable's type, not the picture's.
    pub number_range: Option<(ValidatorSource, Span)>,
}

pub struct FieldSource {
    pub name: Name,
    pub options: FieldOptions,
}
