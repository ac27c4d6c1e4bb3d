//! A record's contents after someone else has changed a copy. What they left alone keeps its bytes.

use serde_json::Value as Json;

use super::JsonFault::{Expected, TooMany, Unknown};
use super::{JsonError, Path, element, keyed, outermost};
use crate::record::{Field, FieldKind, Record, RecordData};
use crate::source::closest;

impl RecordData {
    /// A field that `json` leaves out stays as it is, and one that is null gets its initial value.
    pub fn with_values(&self, record: &Record, json: &Json) -> Result<RecordData, JsonError> {
        let mut update = Update { old: self, new: self.clone() };
        let place = Place { shift: 0, is_shared: false };
        update.object(outermost(record).0, place, json, &Path::Record(&record.name))?;
        Ok(update.new)
    }
}

struct Update<'a> {
    old: &'a RecordData,
    new: RecordData,
}

#[derive(Clone, Copy)]
struct Place {
    shift: usize,
    /// Whether its bytes belong to other variants too.
    is_shared: bool,
}

impl Update<'_> {
    fn object(
        &mut self,
        fields: &[Field],
        place: Place,
        json: &Json,
        path: &Path,
    ) -> Result<(), JsonError> {
        if json.is_null() {
            return self.members(fields, place, &|_| Some(json), path);
        }
        let given = json.as_object().ok_or_else(|| path.error(Expected("an object")))?;
        let mut members: std::collections::BTreeMap<_, _> =
            given.iter().map(|(name, value)| (name.to_uppercase(), value)).collect();
        // A name that was added in another letter case is the one that was meant.
        let added = given.iter().filter(|(name, _)| name.chars().any(char::is_lowercase));
        members.extend(added.map(|(name, value)| (name.to_uppercase(), value)));
        self.members(fields, place, &|key| members.get(key).copied(), path)?;
        keyed(fields).for_each(|(key, _)| _ = members.remove(key));
        let Some(name) = members.keys().next() else { return Ok(()) };
        let likely = closest(name, keyed(fields).map(|(key, _)| key)).map(String::from);
        Err(Path::Member(path, name).error(Unknown { likely }))
    }

    fn members<'j>(
        &mut self,
        fields: &[Field],
        place: Place,
        given: &dyn Fn(&str) -> Option<&'j Json>,
        path: &Path,
    ) -> Result<(), JsonError> {
        for field in fields {
            if let FieldKind::Variants(variants) = &field.kind {
                let place = Place { is_shared: true, ..place };
                variants.iter().try_for_each(|it| self.members(it, place, given, path))?;
            } else if let Some(key) = &field.key
                && let Some(json) = given(key)
            {
                self.value(field, 0, place, json, &Path::Member(path, key))?;
            }
        }
        Ok(())
    }

    fn value(
        &mut self,
        field: &Field,
        dimension: usize,
        place: Place,
        json: &Json,
        path: &Path,
    ) -> Result<(), JsonError> {
        if let Some(bounds) = field.dimensions.get(dimension) {
            let elements = match json {
                Json::Null => vec![json; bounds.count],
                Json::Array(elements) => elements.iter().collect(),
                _ => return Err(path.error(Expected("an array"))),
            };
            if elements.len() > bounds.count {
                return Err(path.error(TooMany { most: bounds.count, found: elements.len() }));
            }
            return elements.into_iter().enumerate().try_for_each(|(at, json)| {
                let place = Place { shift: place.shift + at * field.step(dimension), ..place };
                self.value(field, dimension + 1, place, json, &path.element(field, dimension, at))
            });
        }
        let patch = match &field.kind {
            FieldKind::Structure(members) => return self.object(members, place, json, path),
            // There, null also marks what another variant covers.
            _ if json.is_null() && place.is_shared => return Ok(()),
            _ if element::read(self.old, field, place.shift).is_ok_and(|old| old == *json) => {
                return Ok(());
            }
            _ if json.is_null() => element::initial(field, place.shift),
            _ => element::patch(field, place.shift, json).map_err(|fault| path.error(fault))?,
        };
        if self.old.differs(&patch, |_| 0xFF) {
            self.new.apply(&patch, |_| 0xFF);
        }
        Ok(())
    }
}
