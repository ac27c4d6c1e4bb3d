//! Requests and libraries as they were written, before any name is looked up.

use std::fmt;

use goldkey_termdb::{Key, Video};

use crate::channel::Chord;
use crate::dictionary::PathName;
use crate::source::{Name, Span};

pub struct DefinitionSource {
    pub name: PathName,
    /// Its CREATE or REPLACE command, if it has one.
    pub heading: Option<Span>,
    /// Its last token.
    pub last: Span,
    pub forms: Vec<Declared>,
    pub records: Vec<Declared>,
    pub requests: Vec<Declared>,
    pub file: Option<String>,
    pub body: Vec<Statement>,
    /// Whether an instruction could not be read, so that the rest may not add up.
    pub damaged: bool,
}

/// One item of FORM IS, RECORD IS or REQUEST IS.
pub struct Declared {
    pub path: PathName,
    /// From WITH NAME, else the given name.
    pub name: Name,
}

/// An instruction that concerns the whole request and names nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Setting {
    ClearScreen(bool),
    ApplicationKeypad(bool),
    /// Lights are counted from 0.
    Lights(Vec<usize>, bool),
    Bells(u8),
    SignalByReverse(bool),
    SignalOperator(bool),
    Wait(bool),
}

/// Each is turned on, or off by NO.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FieldChange {
    Video(Video, bool),
    Default(bool),
    Reset(bool),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum KeyName {
    /// In upper case.
    Gold(char),
    Keypad(char),
    /// Only control text can be on one of these.
    Other(Chord),
}

impl From<Chord> for KeyName {
    fn from(chord: Chord) -> KeyName {
        match chord {
            Chord { gold: true, key: Key::Char(c) } => KeyName::Gold(c),
            Chord { gold: false, key: Key::Keypad(c) } => KeyName::Keypad(c),
            other => KeyName::Other(other),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Output,
    Input,
    Return,
}

pub struct Statement {
    pub span: Span,
    pub kind: StatementKind,
}

pub enum StatementKind {
    Setting(Setting),
    Show {
        form: Name,
        offset: u16,
        keep: bool,
    },
    Message(Operand),
    /// `None` is %ALL.
    Change(FieldChange, Option<Vec<Reference>>),
    Map {
        direction: Direction,
        pairs: Option<Vec<(Operand, Reference)>>,
        video: Vec<(Video, bool)>,
    },
    Key {
        name: KeyName,
        check: bool,
        actions: Vec<Statement>,
    },
    Control {
        field: Reference,
        cases: Vec<(Label, Vec<Statement>)>,
    },
}

pub enum Label {
    Value(String, Span),
    AnyMatch,
    NoMatch,
}

#[derive(Clone)]
pub enum Operand {
    Text(String, Span),
    Field(Reference),
}

/// `GROUP.FIELD[1 TO 5, 2]`
#[derive(Clone)]
pub struct Reference {
    pub qualifiers: Vec<String>,
    pub name: String,
    pub subscripts: Vec<Subscript>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dependent {
    Line,
    Entry,
}

#[derive(Clone, Copy)]
pub enum Subscript {
    /// From 1. A single subscript is a range of one.
    Range { low: usize, high: usize, names: Option<Dependent>, is_range: bool },
    /// `%LINE + 1`
    Dependent(Dependent, isize),
}

impl fmt::Display for Dependent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Dependent::Line { "%LINE" } else { "%ENTRY" })
    }
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.qualifiers.iter().try_for_each(|group| write!(f, "{group}."))?;
        f.write_str(&self.name)
    }
}
