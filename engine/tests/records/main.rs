//! Records, through the engine's public interface.

mod diagnostics;
mod json;
mod layout;
mod native;
mod properties;
mod values;

use std::path::Path;
use std::sync::Arc;

use goldkey_engine::record::{
    Declarations, Dialect, Field, FieldKind, Record, Slot, Value, compile_all, parse,
};
use goldkey_engine::source::{Files, Reader};

struct Compiled {
    records: Vec<Option<Arc<Record>>>,
    /// As in `3 %CDDL-E-NOEND`, with the line first.
    faults: Vec<String>,
    listing: String,
}

fn compile(dialect: Dialect, text: &str) -> Compiled {
    let mut reader = Reader::new(Files::Memory(&[]));
    let file = reader.add(Path::new("test"), text.into());
    let mut all = Declarations::default();
    for declaration in parse(&mut reader, file, dialect) {
        let dictionary = if declaration.is_record() { &mut all.records } else { &mut all.fields };
        dictionary.insert(&[], declaration.path().clone(), declaration);
    }
    let records = compile_all(&mut reader, &all);
    let found = reader.diagnostics(file);
    Compiled {
        records,
        faults: found
            .iter()
            .map(|d| format!("{} {}", reader.line(d.span), d.identifier()))
            .collect(),
        listing: found.iter().map(|d| reader.render(d)).collect(),
    }
}

/// The last record in `text`, which must have no faults.
fn last_record(dialect: Dialect, text: &str) -> Arc<Record> {
    let mut compiled = compile(dialect, text);
    assert_eq!(compiled.listing, "");
    compiled.records.pop().flatten().unwrap()
}

/// A CDDL record R with these members.
fn record(members: &str) -> Arc<Record> {
    last_record(Dialect::Cddl, &format!("DEFINE RECORD R.\n{members}\nEND R RECORD."))
}

/// Every named field at any depth, in order.
fn named(fields: &[Field]) -> Vec<&Field> {
    let mut all = Vec::new();
    for field in fields {
        all.extend(field.name.is_some().then_some(field));
        match &field.kind {
            FieldKind::Elementary { .. } => {}
            FieldKind::Structure(members) => all.extend(named(members)),
            FieldKind::Variants(variants) => all.extend(variants.iter().flat_map(|v| named(v))),
        }
    }
    all
}

fn field<'a>(record: &'a Record, name: &str) -> &'a Field {
    named(&record.fields).into_iter().find(|field| field.name.as_deref() == Some(name)).unwrap()
}

/// The first element of a field.
fn slot(record: &Record, name: &str) -> Slot {
    let field = field(record, name);
    let (data_type, scale) = match field.kind {
        FieldKind::Elementary { data_type, scale } => (data_type, scale),
        _ => (goldkey_engine::record::DataType::Text, 0),
    };
    Slot { offset: field.offset, size: field.size, data_type, scale }
}

fn number(text: &str) -> Value {
    Value::Number(text.parse().unwrap())
}

fn text(text: &str) -> Value {
    Value::Text(text.into())
}

fn hex(text: &str) -> Vec<u8> {
    text.split(' ').map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}
