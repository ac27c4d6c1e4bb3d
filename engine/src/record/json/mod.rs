//! A record's contents as JSON. `docs/records.md` gives the rules.

pub(super) mod element;
mod input;
mod output;
mod update;

use std::fmt;

use super::{ConversionError, Field, FieldKind, Record, WrongSize};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{path}: {fault}")]
pub struct JsonError {
    /// From the record's name down, with the subscripts as declared: `ORDER.LINE[2].PRICE`.
    pub path: String,
    pub fault: JsonFault,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum JsonFault {
    #[error(transparent)]
    Conversion(#[from] ConversionError),
    #[error(transparent)]
    WrongSize(#[from] WrongSize),
    #[error("there is no such field{}", .likely.as_ref().map_or(String::new(), |name| format!("; did you mean {name}?")))]
    Unknown { likely: Option<String> },
    #[error("it is given twice")]
    Repeated,
    #[error("expected {0}")]
    Expected(&'static str),
    #[error("the array holds {most} elements, but {found} were given")]
    TooMany { most: usize, found: usize },
    #[error("another variant gives the same bytes a different value; leave one of them out")]
    Conflict,
}

/// The way down to a value. It becomes text only for an error.
#[derive(Clone, Copy)]
enum Path<'a> {
    Record(&'a str),
    Member(&'a Path<'a>, &'a str),
    Element(&'a Path<'a>, i64),
}

impl Path<'_> {
    fn element<'a>(&'a self, field: &Field, dimension: usize, at: usize) -> Path<'a> {
        Path::Element(self, i64::from(field.dimensions[dimension].lower) + at as i64)
    }

    fn error(&self, fault: impl Into<JsonFault>) -> JsonError {
        JsonError { path: self.to_string(), fault: fault.into() }
    }
}

impl fmt::Display for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Path::Record(name) => f.write_str(name),
            // An unknown name is a peer's text, of any length and with any controls.
            Path::Member(above, name) => {
                write!(f, "{above}.{}", name.chars().take(64).collect::<String>().escape_debug())
            }
            Path::Element(above, subscript) => write!(f, "{above}[{subscript}]"),
        }
    }
}

/// The fields of the outermost object, and the name of the sole structure that holds them, if
/// there is one.
pub(super) fn outermost(record: &Record) -> (&[Field], Option<&str>) {
    match &record.fields[..] {
        [Field { kind: FieldKind::Structure(members), dimensions, name, .. }]
            if dimensions.is_empty() =>
        {
            (members, name.as_deref())
        }
        fields => (fields, None),
    }
}

/// Those of `fields` that are members of their object, the fields of variants included.
pub(super) fn keyed<'a>(
    fields: &'a [Field],
) -> Box<dyn Iterator<Item = (&'a str, &'a Field)> + 'a> {
    Box::new(fields.iter().flat_map(|field| -> Box<dyn Iterator<Item = _>> {
        match &field.kind {
            FieldKind::Variants(variants) => Box::new(variants.iter().flat_map(|v| keyed(v))),
            _ => Box::new(field.key.as_deref().map(|key| (key, field)).into_iter()),
        }
    }))
}
