//! CDDL and CDO. A record that compiles is exported, and its contents go to JSON and back.

use std::path::Path;

use goldkey_engine::record::{
    self, Conversion, Declarations, Dialect, Format, Language, Record, RecordData,
};
use goldkey_engine::source::{Files, Reader};

use super::folder::{Folder, assert_printable};

/// A larger one is only laid out, since filling it would take all the time.
const LARGEST_FILLED: usize = 2048;

/// What is typed is the records' contents, as bytes or as JSON.
pub fn run(input: &[u8]) -> bool {
    let folder = Folder::new("input", input);
    let records = [Dialect::Cddl, Dialect::Cdo].map(|dialect| compile(&folder, dialect)).concat();
    for language in [Language::C, Language::Cobol, Language::Fortran, Language::Python] {
        _ = language.export(&records, Format::default());
    }
    for record in &records {
        record.describe();
        if record.size <= LARGEST_FILLED {
            fill(record, folder.typed.as_deref().unwrap_or(b"0123"));
        }
    }
    !records.is_empty()
}

fn compile(folder: &Folder, dialect: Dialect) -> Vec<Record> {
    let mut reader = Reader::new(Files::Store(folder));
    let Ok(file) = reader.open(Path::new("input")) else { return Vec::new() };
    let mut all = Declarations::default();
    for declaration in record::parse(&mut reader, file, dialect) {
        let kind = if declaration.is_record() { &mut all.records } else { &mut all.fields };
        kind.insert(&[], declaration.path().clone(), declaration);
    }
    let records = record::compile_all(&mut reader, &all);
    reader.diagnostics(file).into_iter().for_each(|it| assert_printable(&reader.render(it)));
    records.into_iter().flatten().map(|record| Record::clone(&record)).collect()
}

fn fill(record: &Record, typed: &[u8]) {
    let bytes = Vec::from_iter(typed.iter().copied().chain([0]).cycle().take(record.size));
    let json = serde_json::from_slice(typed).unwrap_or_default();
    let initial = RecordData::initial(record);
    let all = [
        RecordData::from_bytes(record, bytes.clone()).ok(),
        RecordData::from_json(record, &json).ok(),
        initial.with_values(record, &json).ok(),
        Some(initial),
    ];
    for data in all.into_iter().flatten() {
        assert_eq!(data.bytes().len(), record.size);
        let Ok(values) = data.to_values(record) else { continue };
        // A program that sends back what it was given changes nothing.
        let returned = data.with_values(record, &values).expect("its own values");
        assert_eq!(returned.bytes(), data.bytes(), "{values}");
        _ = RecordData::from_json(record, &values);
    }
    let foreign = Format { ieee: Some(true), big_endian: Some(true), ascii_signs: Some(true) };
    if let Ok(conversion) = Conversion::new(record, foreign) {
        assert_eq!(conversion.to_native(&conversion.to_vms(&bytes), &bytes), bytes);
    }
}
