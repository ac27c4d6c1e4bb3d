//! A copybook that GnuCOBOL reads in fixed or free format.

use super::{BANNER, ExportFault, Names, Part, note, parts, title, top, words};
use crate::record::{DataType, Field, FieldKind, FloatFormat, Format, Record, Sign};

const RESERVED: &str = include_str!("cobol_words.txt");
const LAST_COLUMN: usize = 72;
const LAST_LEVEL: usize = 49;
const MOST_DIGITS: usize = 38;

struct Copybook {
    out: String,
    format: Format,
    deepest: usize,
    variants: usize,
}

pub fn write(records: &[Record], format: Format) -> Result<String, ExportFault> {
    let out = format!("      *> {BANNER}\n      *> Record format: {}\n", words(format));
    let (mut book, mut names) =
        (Copybook { out, format, deepest: 1, variants: 0 }, Names::default());
    for record in records {
        book.entry(1, &name(title(record), "REC", &mut names));
        book.members(top(record), 2, &mut Names::default());
        if book.deepest > LAST_LEVEL {
            return Err(ExportFault::TooDeep(record.name.clone()));
        }
    }
    Ok(book.out)
}

fn name(name: &str, suffix: &str, names: &mut Names) -> String {
    let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
    let is_reserved = RESERVED.split_whitespace().any(|word| word == name);
    names.unique(if is_reserved { format!("{name}-{suffix}") } else { name }, "-")
}

impl Copybook {
    fn entry(&mut self, level: usize, text: &str) {
        self.deepest = self.deepest.max(level);
        let margin = " ".repeat(if level == 1 { 7 } else { 7 + 2 * level.min(10) });
        let mut line = format!("{margin}{level:02}");
        for word in text.split_whitespace() {
            if line.len() + word.len() + 2 > LAST_COLUMN {
                self.out += &format!("{line}\n");
                line = format!("{margin}    ");
            }
            line.extend([" ", word]);
        }
        self.out += &format!("{line}.\n");
    }

    fn members(&mut self, all: Vec<Part>, level: usize, names: &mut Names) {
        for part in all {
            match part {
                Part::Gap(size) => self.entry(level, &format!("FILLER PIC X({size})")),
                Part::Variants(field, variants) => {
                    self.variants += 1;
                    let first = format!("VARIANTS-{}", self.variants);
                    for (n, variant) in variants.iter().enumerate() {
                        let redefines = if n == 0 { "" } else { "FILLER REDEFINES " };
                        self.entry(level, &format!("{redefines}{first}"));
                        self.members(parts(variant, field.offset, field.size), level + 1, names);
                    }
                }
                Part::Field(field, shape) => {
                    let mut level = level;
                    let mut occurs =
                        shape.bounds.iter().map(|(_, count)| format!("OCCURS {count}"));
                    let innermost = occurs.next_back().unwrap_or_default();
                    for outer in occurs {
                        self.entry(level, &format!("FILLER {outer}"));
                        level += 1;
                    }
                    let own = field.name.as_deref().map(|own| name(own, "FLD", names));
                    self.field(
                        field,
                        shape.size,
                        level,
                        own.as_deref().unwrap_or("FILLER"),
                        &innermost,
                    );
                }
            }
        }
    }

    fn field(&mut self, field: &Field, size: usize, level: usize, name: &str, occurs: &str) {
        let (data_type, scale) = match &field.kind {
            FieldKind::Elementary { data_type, scale } => (*data_type, *scale),
            FieldKind::Structure(fields) => {
                self.entry(level, &format!("{name} {occurs}"));
                return self.members(
                    parts(fields, field.offset, size),
                    level + 1,
                    &mut Names::default(),
                );
            }
            FieldKind::Variants(_) => return,
        };
        if data_type == DataType::VaryingText && size == field.size {
            self.entry(level, &format!("{name} {occurs}"));
            self.entry(level + 1, &format!("{name}-LENGTH PIC 9(4) {}", self.binary()));
            return self.entry(level + 1, &format!("{name}-TEXT PIC X({})", size - 2));
        }
        let usage = self.usage(data_type, scale).filter(|_| size == field.size);
        let is_said = usage.as_ref().is_some_and(|usage| usage.starts_with("PIC") || scale == 0);
        if let Some(note) = note(field).filter(|_| !is_said || data_type == DataType::Date) {
            self.out += &format!("      *> {note}\n");
        }
        let usage = usage.unwrap_or_else(|| format!("PIC X({size})"));
        self.entry(level, &format!("{name} {usage} {occurs}"));
    }

    fn binary(&self) -> &'static str {
        if self.format.big_endian == Some(true) { "COMP" } else { "COMP-5" }
    }

    /// `None` where COBOL has no such type.
    fn usage(&self, data_type: DataType, scale: i32) -> Option<String> {
        let (signed, digits, usage) = match data_type {
            // With a picture, its size would depend on the compiler's options.
            DataType::Integer { bytes: 1, signed } => {
                return Some(format!("BINARY-CHAR {}", if signed { "SIGNED" } else { "UNSIGNED" }));
            }
            DataType::Integer { bytes: 2, signed } => (signed, 4, self.binary()),
            DataType::Integer { bytes: 4, signed } => (signed, 9, self.binary()),
            DataType::Integer { bytes: 8, signed } => (signed, 18, self.binary()),
            DataType::Pointer => (false, 9, self.binary()),
            DataType::Date => (true, 18, self.binary()),
            DataType::Packed { digits } => (true, digits, "COMP-3"),
            DataType::Numeric { sign, digits } => {
                let is_ascii = self.format.ascii_signs == Some(true);
                let usage = match sign {
                    Sign::Unsigned | Sign::RightOverpunched => "",
                    Sign::Zoned if is_ascii => "",
                    Sign::Zoned => return None,
                    Sign::LeftOverpunched => "SIGN LEADING",
                    Sign::LeftSeparate => "SIGN LEADING SEPARATE",
                    Sign::RightSeparate => "SIGN TRAILING SEPARATE",
                };
                (sign != Sign::Unsigned, digits, usage)
            }
            DataType::Float(float) if self.format.ieee == Some(true) && float != FloatFormat::H => {
                return Some(if float == FloatFormat::F { "COMP-1" } else { "COMP-2" }.into());
            }
            _ => return None,
        };
        let (digits, places) = (usize::from(digits), scale.unsigned_abs() as usize);
        let picture = match scale {
            0 => format!("9({digits})"),
            ..0 if places < digits => format!("9({})V9({places})", digits - places),
            ..0 if places == digits => format!("V9({digits})"),
            // GnuCOBOL counts a P when it sizes a binary or packed field.
            _ if usage.starts_with("COMP") || digits + places > MOST_DIGITS => return None,
            ..0 => format!("P({})9({digits})", places - digits),
            _ => format!("9({digits})P({places})"),
        };
        Some(format!("PIC {}{picture} {usage}", if signed { "S" } else { "" }))
    }
}
