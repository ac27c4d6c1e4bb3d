//! Records as declarations for a program's compiler, with every field at its VMS offset.

mod c;
mod cobol;
mod fortran;
mod python;

use std::collections::HashSet;
use std::str::FromStr;

use super::{Conversion, DataType, Field, FieldKind, Format, FormatFault, Record};

const BANNER: &str = "Made by goldkey export. Do not edit.";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    C,
    Cobol,
    Fortran,
    Python,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ExportFault {
    #[error("the languages are c, cobol, fortran and python")]
    UnknownLanguage,
    #[error("it defines no record")]
    NoRecords,
    #[error("only COBOL has big-endian numbers and ascii-signs")]
    OnlyCobol,
    #[error("a form's record has this machine's own numbers, so it takes neither vax nor big")]
    OnlyNative,
    #[error("record {0} nests deeper than COBOL's 49 levels")]
    TooDeep(String),
    #[error("record {0}: {1}")]
    Format(String, FormatFault),
}

impl FromStr for Language {
    type Err = ExportFault;

    fn from_str(name: &str) -> Result<Language, ExportFault> {
        match name.to_lowercase().as_str() {
            "c" => Ok(Language::C),
            "cobol" => Ok(Language::Cobol),
            "fortran" => Ok(Language::Fortran),
            "python" => Ok(Language::Python),
            _ => Err(ExportFault::UnknownLanguage),
        }
    }
}

impl Language {
    pub fn export(self, records: &[Record], mut format: Format) -> Result<String, ExportFault> {
        if records.is_empty() {
            return Err(ExportFault::NoRecords);
        }
        let is_cobol = self == Language::Cobol;
        let big_endian = *format.big_endian.get_or_insert(false);
        if (*format.ascii_signs.get_or_insert(is_cobol) || big_endian) && !is_cobol {
            return Err(ExportFault::OnlyCobol);
        }
        // Python's records travel as values, so no format concerns them.
        for record in records.iter().filter(|_| self != Language::Python) {
            Conversion::new(record, format)
                .map_err(|fault| ExportFault::Format(record.name.clone(), fault))?;
        }
        Ok(match self {
            Language::C => c::write(records, format),
            Language::Cobol => cobol::write(records, format)?,
            Language::Fortran => fortran::write(records, format),
            Language::Python => python::write(records),
        })
    }
}

/// What the program must pass to GOLDKEY$RECORD_FORMAT.
fn words(format: Format) -> String {
    let choices = [
        (format.ieee, "ieee", "vax"),
        (format.big_endian, "big", "little"),
        (format.ascii_signs, "ascii-signs", "vax-signs"),
    ];
    let chosen = choices.iter().filter_map(|&(said, yes, no)| Some(if said? { yes } else { no }));
    Vec::from_iter(chosen).join(",")
}

/// One declaration among those that cover a stretch of a record exactly.
enum Part<'a> {
    Gap(usize),
    Field(&'a Field, Shape),
    Variants(&'a Field, &'a [Vec<Field>]),
}

/// An array as a compiler wants it.
struct Shape {
    /// Each lower bound and count, the one that varies fastest last.
    bounds: Vec<(i32, usize)>,
    /// Of one element, with whatever aligns the next.
    size: usize,
}

/// Bit fields and fillers become gaps.
fn parts(fields: &[Field], start: usize, size: usize) -> Vec<Part<'_>> {
    let (mut parts, mut at) = (Vec::new(), start);
    for field in fields.iter().filter(|field| field.size > 0 && field.bits.is_none()) {
        let mut dimensions = field.dimensions.clone();
        dimensions.sort_by_key(|dimension| std::cmp::Reverse(dimension.stride));
        let shape = Shape {
            bounds: dimensions.iter().map(|it| (it.lower, it.count)).collect(),
            size: dimensions.last().map_or(field.size, |it| it.stride),
        };
        let length = shape.bounds.iter().fold(shape.size, |size, (_, count)| size * count);
        let part = match &field.kind {
            FieldKind::Elementary { .. } if field.name.is_none() => continue,
            FieldKind::Variants(variants) => Part::Variants(field, variants),
            _ => Part::Field(field, shape),
        };
        parts.extend((field.offset > at).then(|| Part::Gap(field.offset - at)));
        parts.push(part);
        at = field.offset + length;
    }
    parts.extend((start + size > at).then(|| Part::Gap(start + size - at)));
    parts
}

/// The parts of the record, which are those of its sole structure if it has one.
fn top(record: &Record) -> Vec<Part<'_>> {
    parts(super::json::outermost(record).0, 0, record.size)
}

/// Its outermost structure's, by which a compiler on VMS knew it.
fn title(record: &Record) -> &str {
    super::json::outermost(record).1.unwrap_or(&record.name)
}

/// What a declaration that is only bytes, or is scaled, does not itself say.
fn note(field: &Field) -> Option<String> {
    let FieldKind::Elementary { data_type, scale } = field.kind else { return None };
    let digits = match data_type {
        DataType::Numeric { digits, .. } | DataType::Packed { digits } => format!(" {digits}"),
        _ => String::new(),
    };
    let scale = if scale == 0 { String::new() } else { format!(" SCALE {scale}") };
    (data_type != DataType::Text).then(|| format!("{data_type}{digits}{scale}"))
}

/// The names that one scope has given out.
#[derive(Default)]
struct Names(HashSet<String>);

impl Names {
    /// In lower case, with an underscore after a reserved word and a number after a repeat.
    fn lower(&mut self, name: &str, reserved: &str) -> String {
        let mut name = name.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        if reserved.split_whitespace().any(|word| word == name) {
            name.push('_');
        }
        self.unique(name, "_")
    }

    fn unique(&mut self, name: String, joint: &str) -> String {
        // Counting from how many there are finds a free number at once, however many fillers.
        let numbered = (self.0.len() + 1..).map(|n| format!("{name}{joint}{n}"));
        let mut tries = std::iter::once(name.clone()).chain(numbered);
        tries.find(|name| self.0.insert(name.clone())).unwrap_or_default()
    }
}
