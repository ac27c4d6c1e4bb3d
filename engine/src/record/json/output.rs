//! From a record's contents to JSON.

use serde_json::{Map, Value as Json};

use super::{JsonError, Path, element, outermost};
use crate::record::{Field, FieldKind, Record, RecordData, WrongSize};

impl RecordData {
    /// An object of the fields or, if it came from bytes, a string of hex digits.
    pub fn to_json(&self, record: &Record) -> Result<Json, JsonError> {
        match self.is_bytes_only() && self.bytes().len() == record.size {
            true => Ok(element::to_hex(self.bytes()).into()),
            false => self.to_values(record),
        }
    }

    /// An object of the fields, wherever it came from.
    pub fn to_values(&self, record: &Record) -> Result<Json, JsonError> {
        let path = Path::Record(&record.name);
        if self.bytes().len() != record.size {
            return Err(path.error(WrongSize { expected: record.size, found: self.bytes().len() }));
        }
        let mut object = Map::new();
        View { data: self, shared: false }.members(outermost(record).0, 0, &path, &mut object)?;
        Ok(object.into())
    }
}

#[derive(Clone, Copy)]
struct View<'a> {
    data: &'a RecordData,
    /// Whether these bytes belong to other variants too.
    shared: bool,
}

impl View<'_> {
    fn members(
        self,
        fields: &[Field],
        shift: usize,
        path: &Path,
        object: &mut Map<String, Json>,
    ) -> Result<(), JsonError> {
        for field in fields {
            if let FieldKind::Variants(variants) = &field.kind {
                for members in variants {
                    View { shared: true, ..self }.members(members, shift, path, object)?;
                }
            } else if let Some(key) = &field.key
                && let Some(value) = self.value(field, 0, shift, &Path::Member(path, key))?
            {
                object.insert(key.clone(), value);
            }
        }
        Ok(())
    }

    /// `None` if its bytes hold some other variant's value.
    fn value(
        self,
        field: &Field,
        dimension: usize,
        shift: usize,
        path: &Path,
    ) -> Result<Option<Json>, JsonError> {
        if let Some(bounds) = field.dimensions.get(dimension) {
            let element = |at| {
                let shift = shift + at * field.step(dimension);
                self.value(field, dimension + 1, shift, &path.element(field, dimension, at))
            };
            let elements = (0..bounds.count).map(element).collect::<Result<Vec<_>, _>>()?;
            return Ok(elements.iter().any(Option::is_some).then(|| elements.into()));
        }
        if let FieldKind::Structure(members) = &field.kind {
            let mut object = Map::new();
            self.members(members, shift, path, &mut object)?;
            return Ok((!self.shared || !object.is_empty()).then(|| object.into()));
        }
        let value = element::read(self.data, field, shift);
        if !self.shared {
            return value.map(Some).map_err(|fault| path.error(fault));
        }
        // Views that each store exactly these bytes cannot disagree when they come back.
        let is_exact = |json: &Json| {
            element::patch(field, shift, json).is_ok_and(|p| !self.data.differs(&p, |_| 0xFF))
        };
        Ok(value.ok().filter(is_exact))
    }
}
