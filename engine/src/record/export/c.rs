//! Packed C structs.

use super::{BANNER, Names, Part, note, parts, title, top, words};
use crate::record::{DataType, FieldKind, FloatFormat, Format, Record};

const RESERVED: &str = "alignas alignof asm auto bool break case char complex const constexpr \
    continue default do double else enum errno extern false float for goto if inline int linux \
    long nullptr register restrict return short signed sizeof static static_assert stderr stdin \
    stdout struct switch thread_local true typedef typeof union unix unsigned void volatile while";

pub fn write(records: &[Record], format: Format) -> String {
    let mut out = format!("/* {BANNER} Record format: {} */\n", words(format));
    out += "#pragma once\n#include <stdint.h>\n#pragma pack(push, 1)\n";
    let mut names = Names::default();
    for record in records {
        let (name, size) = (names.lower(title(record), RESERVED), record.size);
        out += &format!("\nstruct {name} {{\n");
        members(&mut out, top(record), 1, &mut Names::default(), format);
        out += &format!("}};\n_Static_assert(sizeof(struct {name}) == {size}, \"{name}\");\n");
    }
    out + "\n#pragma pack(pop)\n"
}

fn members(out: &mut String, all: Vec<Part>, depth: usize, names: &mut Names, format: Format) {
    let margin = "    ".repeat(depth);
    for part in all {
        match part {
            Part::Gap(size) => {
                *out += &format!("{margin}char {}[{size}];\n", names.lower("filler", ""))
            }
            Part::Variants(field, variants) => {
                *out += &format!("{margin}union {{\n");
                for variant in variants {
                    *out += &format!("{margin}    struct {{\n");
                    let inside = parts(variant, field.offset, field.size);
                    members(out, inside, depth + 2, names, format);
                    *out += &format!("{margin}    }};\n");
                }
                *out += &format!("{margin}}};\n");
            }
            Part::Field(field, shape) => {
                let mut name = names.lower(field.name.as_deref().unwrap_or("filler"), RESERVED);
                name.extend(shape.bounds.iter().map(|(_, count)| format!("[{count}]")));
                let declared = match &field.kind {
                    FieldKind::Structure(fields) => {
                        let mut inner = String::new();
                        let inside = parts(fields, field.offset, shape.size);
                        members(&mut inner, inside, depth + 1, &mut Names::default(), format);
                        format!("struct {{\n{inner}{margin}}} {name}")
                    }
                    FieldKind::Elementary { data_type, .. } if shape.size == field.size => {
                        declare(&name, *data_type, field.size, format)
                    }
                    _ => format!("char {name}[{}]", shape.size),
                };
                let note = note(field).map(|note| format!(" /* {note} */")).unwrap_or_default();
                *out += &format!("{margin}{declared};{note}\n");
            }
        }
    }
}

fn declare(name: &str, data_type: DataType, size: usize, format: Format) -> String {
    let float = |float| match float {
        FloatFormat::F => "float",
        FloatFormat::D | FloatFormat::G => "double",
        FloatFormat::H => "__extension__ _Float128",
    };
    match data_type {
        DataType::Integer { bytes: ..=8, signed } => {
            format!("{}int{}_t {name}", if signed { "" } else { "u" }, 8 * size)
        }
        DataType::Date => format!("int64_t {name}"),
        DataType::Pointer => format!("uint32_t {name}"),
        DataType::Float(it) if format.ieee == Some(true) => format!("{} {name}", float(it)),
        DataType::Complex(it) if format.ieee == Some(true) => format!("{} {name}[2]", float(it)),
        DataType::VaryingText => {
            format!("struct {{ uint16_t length; char text[{}]; }} {name}", size - 2)
        }
        DataType::Text | DataType::Numeric { .. } => format!("char {name}[{size}]"),
        _ => format!("unsigned char {name}[{size}]"),
    }
}
