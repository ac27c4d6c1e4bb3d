//! Moving one value between a form field and a record field.

use jiff::civil::Date;

use crate::form::{Contents, Field, FieldType};
use crate::message::system::tss;
use crate::record::{ConversionError, DataType, RecordData, Slot, Value};
use crate::status::Failure;

/// One element of one of the call's records.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub record: usize,
    pub slot: Slot,
}

pub fn to_form(record: &RecordData, slot: &Slot, field: &Field) -> Result<Contents, Failure> {
    let contents = match record.read(slot) {
        Ok(Value::Text(text)) if text.contains(char::is_control) => {
            return Err(Failure::NotPrintable(tss::THE_VALUE.with(&field.name)));
        }
        Ok(Value::Number(number)) if matches!(slot.data_type, DataType::Float(_)) => {
            Contents::scientific(field, &number)
        }
        value => value.and_then(|value| Contents::from_value(field, &value)),
    };
    contents.map_err(|error| failure(field, error))
}

/// No character of a hidden field may be named.
pub fn failure(field: &Field, error: ConversionError) -> Failure {
    let error = match error {
        ConversionError::Unrepresentable(_) if field.attributes.hidden => {
            ConversionError::Unrepresentable(char::REPLACEMENT_CHARACTER)
        }
        error => error,
    };
    Failure::Conversion { field: field.name.clone(), error }
}

pub fn to_record(
    field: &Field,
    contents: &Contents,
    record: &mut RecordData,
    slot: &Slot,
    today: Date,
) -> Result<(), ConversionError> {
    let value = match slot.data_type {
        // Only its value is sure to fit: a size validator lets the field be longer.
        DataType::Text | DataType::VaryingText
            if matches!(field.field_type(), FieldType::Integer(_)) =>
        {
            let text = contents.text(field);
            let excess = text.len().saturating_sub(slot.size);
            Value::Text(if excess > 0 { contents.number(field)?.to_plain_string() } else { text })
        }
        DataType::Text | DataType::VaryingText => {
            Value::Text(contents.text(field).trim_end().into())
        }
        DataType::Date => {
            let old = if let Ok(Value::Date(old)) = record.read(slot) { old } else { None };
            Value::Date(contents.moment(field, old, today)?)
        }
        _ => Value::Number(contents.number(field)?),
    };
    record.write(slot, &value)
}
