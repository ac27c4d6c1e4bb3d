//! CDDL and CDO, parsed. The two share most of their grammar, so one parser reads both.

mod clauses;
mod commands;
mod cursor;
mod data_type;
mod members;

use super::DataType;
use crate::dictionary::PathName;
use crate::source::{FileId, Name, Parser, Reader, Span, Syntax};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Cddl,
    Cdo,
}

impl Dialect {
    pub(super) fn facility(self) -> &'static str {
        match self {
            Dialect::Cddl => "CDDL",
            Dialect::Cdo => "CDO",
        }
    }
}

/// One DEFINE RECORD or DEFINE FIELD.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub(super) path: PathName,
    pub(super) dialect: Dialect,
    pub(super) clauses: Clauses,
    /// `None` for a field.
    pub(super) members: Option<Vec<Member>>,
    /// Whether the parser reported errors in it.
    pub(super) faulty: bool,
}

impl Declaration {
    pub fn path(&self) -> &PathName {
        &self.path
    }

    pub fn is_record(&self) -> bool {
        self.members.is_some()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Member {
    /// `None` for `*` and for VARIANTS.
    pub name: Option<String>,
    pub span: Span,
    pub clauses: Clauses,
    pub body: Body,
}

#[derive(Clone, Debug)]
pub(super) enum Body {
    /// Its clauses say what it is.
    Simple,
    Structure(Vec<Member>),
    Variants(Vec<Vec<Member>>),
    /// It could not be read, and that has been reported.
    Faulty,
}

/// The clauses that bear on layout or contents.
#[derive(Clone, Debug, Default)]
pub(super) struct Clauses {
    pub storage: Option<Storage>,
    pub array: Option<Array>,
    /// In bits.
    pub alignment: Option<usize>,
    pub initial: Option<(Literal, Span)>,
    pub copy_from: Option<PathName>,
    pub based_on: Option<PathName>,
    /// The field that DEPENDING ON or VARIANTS OF names.
    pub tag: Option<Name>,
    pub filler: bool,
    pub computed: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Storage {
    pub data_type: DataType,
    pub scale: i32,
    pub bits: usize,
    /// The boundary that it starts on unless ALIGNED says more, in bits.
    pub alignment: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Array {
    /// The lower bound and the count of each dimension.
    pub bounds: Vec<(i32, usize)>,
    pub column_major: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Literal {
    Text(String),
    Number(String),
    /// `%X'1F'` or `%O'37'`, most significant byte first.
    Bytes(Vec<u8>),
    Complex(String, String),
}

/// Every definition in `file`. One with errors is still returned if its name was read, so that
/// references to it raise no more.
pub fn parse(reader: &mut Reader, file: FileId, dialect: Dialect) -> Vec<Declaration> {
    let syntax = Syntax {
        facility: dialect.facility(),
        // Edit strings and other products' expressions may hold any mark.
        punctuation: "#%&()*+,-./:;<=>?@[\\]^`{|}~",
        descriptions: true,
        includes: false,
        drawn_lines: false,
        command_marks: if dialect == Dialect::Cdo { "$@" } else { "$" },
    };
    cursor::Cursor::new(Parser::new(reader, file, &syntax), dialect).file()
}
