//! Filling a record: with its initial values, and then from JSON.

use std::collections::BTreeMap;

use serde_json::Value as Json;

use super::JsonFault::{Conflict, Expected, Repeated, TooMany, Unknown};
use super::{JsonError, Path, element, keyed, outermost};
use crate::record::data::Patch;
use crate::record::{DataType, Field, FieldKind, Record, RecordData};
use crate::source::closest;

impl RecordData {
    /// Each field has its INITIAL_VALUE, or else blanks or the zero of its type. Where variants
    /// overlap, the first has its way.
    pub fn initial(record: &Record) -> RecordData {
        Filler::new(record).data
    }

    /// Takes what [`Self::to_json`] gives. A field that is left out has its initial value.
    pub fn from_json(record: &Record, json: &Json) -> Result<RecordData, JsonError> {
        let path = Path::Record(&record.name);
        if !json.is_object() {
            let bytes = (json.as_str().and_then(element::from_hex))
                .ok_or_else(|| path.error(Expected("an object, or a string of hex digit pairs")))?;
            return RecordData::from_bytes(record, bytes).map_err(|fault| path.error(fault));
        }
        let (fields, structure) = outermost(record);
        let json = structure.and_then(|name| inside(json, name, fields)).unwrap_or(json);
        let mut filler = Filler::new(record);
        filler.object(fields, 0, json, &path)?;
        for patch in std::mem::take(&mut filler.null_dates) {
            filler.offer(&patch);
        }
        Ok(filler.data)
    }
}

/// The members, if `json` wraps them in the name of the record's sole structure. An inner
/// structure of the same name has the better claim.
fn inside<'a>(json: &'a Json, structure: &str, fields: &[Field]) -> Option<&'a Json> {
    let (name, inner) = json.as_object().filter(|object| object.len() == 1)?.iter().next()?;
    let is_namesake = |(key, field): (&str, &Field)| {
        key == structure && matches!(field.kind, FieldKind::Structure(_))
    };
    (inner.is_object() && name.to_uppercase() == structure && !keyed(fields).any(is_namesake))
        .then_some(inner)
}

/// The members of an object that no field has taken yet, by name in upper case.
type Members<'a> = BTreeMap<String, &'a Json>;

struct Filler {
    data: RecordData,
    /// For each byte, the bits that the JSON has given.
    given: Vec<u8>,
    /// Null also marks an element that another variant covers, so these yield to all else.
    null_dates: Vec<Patch>,
}

impl Filler {
    fn new(record: &Record) -> Filler {
        let (data, given) = (RecordData::zeros(record.size), vec![0; record.size]);
        let mut filler = Filler { data, given, null_dates: Vec::new() };
        filler.initialize(&record.fields, 0);
        filler
    }

    /// Stores `patch` wherever the JSON has given nothing.
    fn offer(&mut self, patch: &Patch) {
        self.data.apply(patch, |offset| !self.given[offset]);
    }

    fn initialize(&mut self, fields: &[Field], shift: usize) {
        fields.iter().for_each(|field| self.initialize_field(field, 0, shift));
    }

    fn initialize_field(&mut self, field: &Field, dimension: usize, shift: usize) {
        match (field.dimensions.get(dimension), &field.kind) {
            (Some(bounds), _) => (0..bounds.count).for_each(|at| {
                self.initialize_field(field, dimension + 1, shift + at * field.step(dimension));
            }),
            (None, FieldKind::Elementary { .. }) => self.offer(&element::initial(field, shift)),
            (None, FieldKind::Structure(members)) => self.initialize(members, shift),
            (None, FieldKind::Variants(variants)) => {
                variants.iter().rev().for_each(|members| self.initialize(members, shift));
            }
        }
    }

    fn object(
        &mut self,
        fields: &[Field],
        shift: usize,
        json: &Json,
        path: &Path,
    ) -> Result<(), JsonError> {
        let mut members = Members::new();
        for (name, value) in json.as_object().ok_or_else(|| path.error(Expected("an object")))? {
            if members.insert(name.to_uppercase(), value).is_some() {
                return Err(Path::Member(path, name).error(Repeated));
            }
        }
        self.take(fields, shift, &mut members, path)?;
        let Some(name) = members.keys().next() else { return Ok(()) };
        let likely = closest(name, keyed(fields).map(|(key, _)| key)).map(String::from);
        Err(Path::Member(path, name).error(Unknown { likely }))
    }

    fn take(
        &mut self,
        fields: &[Field],
        shift: usize,
        members: &mut Members,
        path: &Path,
    ) -> Result<(), JsonError> {
        for field in fields {
            if let FieldKind::Variants(variants) = &field.kind {
                // What is left out of the variant in use must be valid for that variant.
                let is_named = |v: &&Vec<Field>| keyed(v).any(|(key, _)| members.contains_key(key));
                if let Some(variant) = variants.iter().find(is_named) {
                    self.initialize(variant, shift);
                }
                variants.iter().try_for_each(|variant| self.take(variant, shift, members, path))?;
            } else if let Some(key) = &field.key
                && let Some(json) = members.remove(key)
            {
                self.value(field, 0, shift, json, &Path::Member(path, key))?;
            }
        }
        Ok(())
    }

    fn value(
        &mut self,
        field: &Field,
        dimension: usize,
        shift: usize,
        json: &Json,
        path: &Path,
    ) -> Result<(), JsonError> {
        let bounds = field.dimensions.get(dimension);
        if json.is_null() {
            let slot = field.slot(shift);
            if bounds.is_none() && slot.data_type == DataType::Date {
                self.null_dates.push(Patch::new(slot.offset, vec![0; slot.size]));
            }
            return Ok(());
        }
        if let Some(bounds) = bounds {
            let elements = json.as_array().ok_or_else(|| path.error(Expected("an array")))?;
            if elements.len() > bounds.count {
                return Err(path.error(TooMany { most: bounds.count, found: elements.len() }));
            }
            return elements.iter().enumerate().try_for_each(|(at, json)| {
                let shift = shift + at * field.step(dimension);
                self.value(field, dimension + 1, shift, json, &path.element(field, dimension, at))
            });
        }
        if let FieldKind::Structure(members) = &field.kind {
            return self.object(members, shift, json, path);
        }
        let patch = element::patch(field, shift, json).map_err(|fault| path.error(fault))?;
        if self.data.differs(&patch, |offset| self.given[offset]) {
            return Err(path.error(Conflict));
        }
        self.offer(&patch);
        (0..patch.bytes.len()).for_each(|at| self.given[patch.offset + at] |= patch.mask(at));
        Ok(())
    }
}
