//! Fortran sequence types, to be included in a free-form source.

use super::{BANNER, Names, Part, note, parts, title, top, words};
use crate::record::{DataType, FieldKind, Format, Record};

/// Fortran allows 63 characters, and a repeat needs room for its number.
const LONGEST_TYPE_NAME: usize = 54;

struct Types {
    out: String,
    names: Names,
    format: Format,
}

pub fn write(records: &[Record], format: Format) -> String {
    let mut out = format!("! {BANNER} Record format: {}\n", words(format));
    out += "! Compile with -fpack-derived, unless every field is aligned.\n";
    let mut types = Types { out, names: Names::default(), format };
    for record in records {
        types.define(title(record), top(record));
    }
    types.out
}

impl Types {
    /// Writes the type, after those that it needs, and gives its name.
    fn define(&mut self, name: &str, all: Vec<Part>) -> String {
        let stem = &name[..name.floor_char_boundary(LONGEST_TYPE_NAME)];
        let own = self.names.lower(&format!("{stem}_t"), "");
        let (mut body, mut names) = (String::new(), Names::default());
        for part in all {
            let (kind, member, comment) = match part {
                Part::Gap(size) => (bytes(size), names.lower("filler", ""), None),
                Part::Variants(field, variants) => {
                    let each = variants.iter().map(|variant| {
                        let inside = parts(variant, field.offset, field.size);
                        self.define(&format!("{name}_variant"), inside)
                    });
                    let comment = format!("TRANSFER with {}", Vec::from_iter(each).join(", "));
                    (bytes(field.size), names.lower("variants", ""), Some(comment))
                }
                Part::Field(field, shape) => {
                    let given = field.name.as_deref().unwrap_or("filler");
                    let kind = match &field.kind {
                        FieldKind::Structure(fields) => {
                            let inside = parts(fields, field.offset, shape.size);
                            format!("type({})", self.define(&format!("{name}_{given}"), inside))
                        }
                        FieldKind::Elementary { data_type, .. } if shape.size == field.size => {
                            self.kind(*data_type, field.size)
                        }
                        _ => bytes(shape.size),
                    };
                    let bounds = shape.bounds.iter().rev().map(|&(lower, count)| {
                        format!("{lower}:{}", i64::from(lower) + count as i64 - 1)
                    });
                    let mut member = names.lower(given, "");
                    if !shape.bounds.is_empty() {
                        member += &format!("({})", Vec::from_iter(bounds).join(", "));
                    }
                    (kind, member, note(field))
                }
            };
            let comment = comment.map(|text| format!(" ! {text}")).unwrap_or_default();
            body += &format!("        {kind} :: {member}{comment}\n");
        }
        self.out += &format!("\n      type {own}\n        sequence\n{body}      end type\n");
        own
    }

    fn kind(&self, data_type: DataType, size: usize) -> String {
        let is_ieee = self.format.ieee == Some(true);
        match data_type {
            DataType::Integer { .. } | DataType::Date | DataType::Pointer => {
                format!("integer({size})")
            }
            DataType::Float(_) if is_ieee => format!("real({size})"),
            DataType::Complex(_) if is_ieee => format!("complex({})", size / 2),
            _ => bytes(size),
        }
    }
}

fn bytes(size: usize) -> String {
    format!("character({size})")
}
