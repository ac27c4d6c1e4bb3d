//! Python data classes, which the `goldkey` package sends as JSON.

use serde_json::Value;

use super::{BANNER, Names};
use crate::record::json::{keyed, outermost};
use crate::record::{DataType, Field, FieldKind, Record, RecordData};

const RESERVED: &str = "and as assert async await break class continue def del elif else except \
    finally for from global if import in is lambda nonlocal not or pass raise return try while \
    with yield str int float complex list self";
const DATE: &str = "_datetime.datetime";
const IMPORTS: &str = "import dataclasses as _dataclasses\nimport datetime as _datetime\n\
    import decimal as _decimal\n\nfrom goldkey import tss as _tss\n";

pub fn write(records: &[Record]) -> String {
    let (mut out, mut classes) = (format!("# {BANNER}\n\n{IMPORTS}"), Names::default());
    classes.0.extend(["None", "True", "False"].map(String::from));
    for record in records {
        let initial = RecordData::initial(record).to_json(record).unwrap_or_default();
        class(&mut out, &record.name, (outermost(record).0, &initial), &mut classes);
    }
    out
}

/// Writes the class, after those that it needs, and gives its name.
fn class(
    out: &mut String,
    name: &str,
    (fields, initial): (&[Field], &Value),
    classes: &mut Names,
) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let own = words.map(|word| word[..1].to_uppercase() + &word[1..].to_lowercase()).collect();
    let own = classes.unique(own, "");
    let (mut body, mut names) = (String::new(), Names::default());
    let members = fields.iter().flat_map(|member| {
        let is_variant = matches!(member.kind, FieldKind::Variants(_));
        keyed(std::slice::from_ref(member)).map(move |(key, field)| (key, field, is_variant))
    });
    for (key, field, is_variant) in members {
        let given = if key.starts_with('*') { "filler" } else { key };
        let initial = field.dimensions.iter().fold(&initial[key], |array, _| &array[0]);
        let kind = match &field.kind {
            FieldKind::Structure(fields) => {
                class(out, &format!("{name}_{given}"), (fields, initial), classes)
            }
            FieldKind::Elementary { data_type, scale } => kind(*data_type, *scale, field).into(),
            FieldKind::Variants(_) => continue,
        };
        let mut hint = if kind == DATE { format!("{kind} | None") } else { kind.clone() };
        let mut arguments = format!("{key:?}, {kind}");
        for dimension in &field.dimensions {
            hint = format!("list[{hint}]");
            arguments += &format!(", {}", dimension.count);
        }
        if is_variant {
            hint += if hint.ends_with("None") { "" } else { " | None" };
            arguments += ", variant=True";
        } else if field.initial.is_some() {
            // A JSON string is a Python string too.
            arguments += &format!(", initial={}", Value::from(initial.to_string()));
        }
        body +=
            &format!("    {}: {hint} = _tss.field({arguments})\n", names.lower(given, RESERVED));
    }
    let body = if body.is_empty() { "    pass\n" } else { &body };
    *out += &format!("\n\n@_dataclasses.dataclass(slots=True)\nclass {own}:\n{body}");
    own
}

fn kind(data_type: DataType, scale: i32, field: &Field) -> &'static str {
    match data_type {
        DataType::Text | DataType::VaryingText | DataType::Unspecified | DataType::Virtual => "str",
        DataType::Bit if field.bits.as_ref().is_some_and(|bits| bits.length > 64) => "str",
        DataType::Date => DATE,
        DataType::Complex(_) => "complex",
        DataType::Float(_) => "float",
        _ if scale < 0 => "_decimal.Decimal",
        _ => "int",
    }
}
