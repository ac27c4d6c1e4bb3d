//! GET_RECORD and REPLACE_RECORD, with the record as JSON or as a compiler lays it out.

use goldkey_termdb::text;
use serde_json::{Map, Value as Json, json};

use super::{Layout, Place};
use crate::formatting::instance::{Instance, SlotId};
use crate::formatting::{DataType, Outcome, Reply, Status, Value, VariableStatus};

impl Instance {
    fn layout(&self) -> Outcome<Layout> {
        let has_variables = !self.definition.variables.is_empty();
        Status::FormHasNoVariables.unless(has_variables, || "the form has no variables".into())?;
        Ok(self.definition.layout())
    }

    /// Each occurrence, and its first byte.
    fn slots_of(&self, place: &Place) -> impl Iterator<Item = (SlotId, usize)> + use<> {
        let Place { variable, offset, stride, .. } = *place;
        let count = self.definition.plan.shapes[variable].occurrences;
        (0..count).map(move |index| (SlotId { variable, index }, offset + index * stride))
    }

    fn record_value(&self, place: &Place, id: SlotId) -> Value {
        let (variable, value) = (self.variable(id), self.value(id));
        if place.data_type.is_numeric() || !variable.data_type.is_numeric() {
            return value;
        }
        Value::Text(variable.output_format.write(&value, Some(place.size)).unwrap_or_default())
    }

    /// The variable status is the first that is not clear.
    pub(in crate::formatting) fn get_record(&self, as_bytes: bool) -> Outcome<Reply> {
        let layout = self.layout()?;
        let (mut record, mut bytes) = (json!({}), vec![b' '; layout.length]);
        let mut first = VariableStatus::NoError;
        for part in &layout.parts {
            let table = part.table.map(|table| &self.definition.tables[table]);
            if let Some(table) = table {
                record[&table.name] = vec![json!({}); table.stored.into()].into();
            }
            for place in &part.places {
                for (id, offset) in self.slots_of(place) {
                    let (value, name) = (self.record_value(place, id), &self.variable(id).name);
                    note(&mut first, self.slot(id).status);
                    match table {
                        _ if as_bytes => {
                            note(&mut first, encode(&value, &mut bytes[offset..][..place.size]))
                        }
                        Some(table) => record[&table.name][id.index][name] = json!(value),
                        None => record[name] = json!(value),
                    }
                }
            }
        }
        let hex = || String::from_iter(bytes.iter().map(|byte| format!("{byte:02x}")));
        let details = if as_bytes { json!({"bytes": hex()}) } else { json!({"record": record}) };
        Ok(Reply::of_value(None, first).with(details))
    }

    /// Stores the good values, and reports the first of the others.
    pub(in crate::formatting) fn replace_record(
        &mut self,
        record: Option<Json>,
        bytes: Option<String>,
    ) -> Outcome<Reply> {
        let layout = self.layout()?;
        let values = match (record, bytes) {
            (Some(Json::Object(record)), None) => self.values_in_json(&record)?,
            (None, Some(hex)) => self.values_in_bytes(&layout, &hex)?,
            _ => {
                Err(Status::WorkInvalid.because("give either a record, as an object, or its bytes"))?
            }
        };
        let mut first = VariableStatus::NoError;
        for (id, value) in values {
            let variable = self.variable(id);
            let status = match (value, variable.data_type) {
                (Value::Text(text), DataType::Integer | DataType::Real) => {
                    let stored = variable
                        .initial(&text, self.length(id))
                        .map(|it| *self.slot_mut(id) = it.into());
                    stored.err().unwrap_or(VariableStatus::NoError)
                }
                (value, DataType::Real) => self.replace(id, value.widened()),
                (value, wanted) if Value::blank(wanted).is_like(&value) => self.replace(id, value),
                _ => VariableStatus::InvalidBdpData,
            };
            note(&mut first, status);
        }
        Ok(Reply::of_value(None, first))
    }

    /// What is left out keeps its value.
    fn values_in_json(&self, record: &Map<String, Json>) -> Outcome<Vec<(SlotId, Value)>> {
        let mut values = Vec::new();
        let mut add = |name: &str, table: Option<usize>, index: usize, json: &Json| {
            let id = self.find_slot(name, Some(u16::try_from(index + 1).unwrap_or(0)))?;
            let is_in_place = self.definition.plan.shapes[id.variable].table == table;
            let why =
                || format!("{name} must be a string or a number, within its table if it has one");
            let value = Value::from_json(json).filter(|_| is_in_place);
            values.push((id, value.ok_or_else(|| Status::WorkInvalid.because(why()))?));
            Outcome::Ok(())
        };
        for (name, json) in record {
            let Json::Array(rows) = json else {
                add(name, None, 0, json)?;
                continue;
            };
            let table = Some(self.definition.find_table(name)?);
            for (index, row) in rows.iter().enumerate() {
                let why = || {
                    Status::WorkInvalid
                        .because(format!("each occurrence of {name} must be an object"))
                };
                row.as_object()
                    .ok_or_else(why)?
                    .iter()
                    .try_for_each(|(name, it)| add(name, table, index, it))?;
            }
        }
        Ok(values)
    }

    fn values_in_bytes(&self, layout: &Layout, hex: &str) -> Outcome<Vec<(SlotId, Value)>> {
        let digit = |byte: u8| char::from(byte).to_digit(16);
        let byte = |pair: &[u8]| Some((digit(pair[0])? << 4 | digit(*pair.get(1)?)?) as u8);
        let bytes: Option<Vec<u8>> = hex.as_bytes().chunks(2).map(byte).collect();
        let why = || format!("the record has {} bytes, each two hexadecimal digits", layout.length);
        let bytes = bytes.filter(|bytes| bytes.len() >= layout.length);
        let bytes = bytes.ok_or_else(|| Status::WorkInvalid.because(why()))?;
        let slots =
            layout.places().flat_map(|place| self.slots_of(place).map(move |it| (place, it)));
        Ok(slots
            .map(|(place, (id, at))| (id, decode(place.data_type, &bytes[at..][..place.size])))
            .collect())
    }
}

fn note(first: &mut VariableStatus, status: VariableStatus) {
    if *first == VariableStatus::NoError {
        *first = status;
    }
}

/// Text is in DEC Multinational, as in every record.
fn encode(value: &Value, bytes: &mut [u8]) -> VariableStatus {
    match value {
        Value::Integer(integer) => bytes.copy_from_slice(&integer.to_ne_bytes()),
        Value::Real(real) => bytes.copy_from_slice(&real.to_ne_bytes()),
        Value::Text(text) => {
            let codes = || text.chars().map(text::to_multinational);
            bytes.iter_mut().zip(codes()).for_each(|(byte, code)| *byte = code.unwrap_or(b'?'));
            if codes().any(|code| code.is_none()) {
                return VariableStatus::InvalidBdpData;
            }
        }
    }
    VariableStatus::NoError
}

/// C ends its text with a NUL.
fn decode(data_type: DataType, bytes: &[u8]) -> Value {
    let word = || bytes.try_into().unwrap_or_default();
    match data_type {
        DataType::Integer => Value::Integer(i64::from_ne_bytes(word())),
        DataType::Real => Value::Real(f64::from_ne_bytes(word())),
        _ => {
            let text = bytes.iter().take_while(|byte| **byte != 0);
            Value::Text(text.map(|byte| text::from_multinational(*byte).unwrap_or('?')).collect())
        }
    }
}
