//! One element of an elementary field, to and from JSON. Each function takes the element that
//! lies `shift` bits past the field's first.

use serde_json::Value as Json;

use super::JsonFault::{self, Expected};
use crate::record::data::Patch;
use crate::record::fixed::Whole;
use crate::record::layout::Bits;
use crate::record::{ConversionError, DataType, Field, RecordData, Slot, Value, number};

/// A longer BIT field is written in hex.
const MOST_BITS_IN_A_NUMBER: usize = 64;
/// A float that would be longer is written with an exponent.
const LONGEST_PLAIN_FLOAT: usize = 40;
const LONGEST_PLAIN_FIXED: usize = 200;

pub fn read(data: &RecordData, field: &Field, shift: usize) -> Result<Json, ConversionError> {
    if let Some(bits) = &field.bits {
        return Ok(read_bits(data, 8 * field.offset + bits.first + shift, bits.length));
    }
    let slot = field.slot(shift);
    match slot.data_type {
        DataType::Unspecified => Ok(to_hex(&data.bytes()[slot.offset..][..slot.size]).into()),
        DataType::Complex(_) => parts(slot).iter().map(|part| read_slot(data, part)).collect(),
        _ => read_slot(data, &slot),
    }
}

pub fn patch(field: &Field, shift: usize, json: &Json) -> Result<Patch, JsonFault> {
    if let Some(bits) = &field.bits {
        return Ok(place_bits(field, bits, shift, &bit_string(json, bits.length)?));
    }
    let slot = field.slot(shift);
    let bytes = match slot.data_type {
        DataType::Unspecified => sized_hex(json, slot.size)?,
        DataType::Complex(_) => {
            let Some([real, imaginary]) = json.as_array().map(Vec::as_slice) else {
                return Err(Expected("an array of the real and imaginary parts"));
            };
            let [first, second] = parts(slot);
            [patch_slot(&first, real)?.bytes, patch_slot(&second, imaginary)?.bytes].concat()
        }
        _ => return patch_slot(&slot, json),
    };
    Ok(Patch::new(slot.offset, bytes))
}

/// Its INITIAL_VALUE, or else blanks or the zero of its type.
pub fn initial(field: &Field, shift: usize) -> Patch {
    // An initial value was checked when the record was compiled.
    if let Some(Ok(patch)) = field.initial.as_ref().map(|json| patch(field, shift, json)) {
        return patch;
    }
    if let Some(bits) = &field.bits {
        return place_bits(field, bits, shift, &vec![0; bits.length.div_ceil(8)]);
    }
    let slot = field.slot(shift);
    Patch::of(&slot, &Value::Text(String::new()))
        .unwrap_or_else(|_| Patch::new(slot.offset, vec![0; slot.size]))
}

fn parts(slot: Slot) -> [Slot; 2] {
    let DataType::Complex(format) = slot.data_type else { return [slot; 2] };
    let real = Slot { size: format.size(), data_type: DataType::Float(format), ..slot };
    [real, Slot { offset: real.offset + real.size, ..real }]
}

fn read_slot(data: &RecordData, slot: &Slot) -> Result<Json, ConversionError> {
    Ok(match data.read(slot)? {
        Value::Text(text) => text.trim_end_matches(' ').into(),
        Value::Date(date) => date.map(|date| date.to_string()).into(),
        Value::Number(value) => {
            let is_float = matches!(slot.data_type, DataType::Float(_));
            let room = if is_float { LONGEST_PLAIN_FLOAT } else { LONGEST_PLAIN_FIXED };
            let text =
                number::plain(&value, room).unwrap_or_else(|| value.to_scientific_notation());
            Json::Number(text.parse().map_err(|_| ConversionError::Corrupt)?)
        }
    })
}

fn patch_slot(slot: &Slot, json: &Json) -> Result<Patch, JsonFault> {
    let value = match (json, slot.data_type) {
        (Json::String(text), _) => Value::Text(text.clone()),
        (Json::Number(value), _) => Value::Number(number::parse(value.as_str())?),
        (Json::Null, DataType::Date) => Value::Date(None),
        (_, DataType::Date) => return Err(Expected("a date in a string, or null")),
        (_, DataType::Text | DataType::VaryingText) => return Err(Expected("a string")),
        _ => return Err(Expected("a number")),
    };
    Ok(Patch::of(slot, &value)?)
}

fn read_bits(data: &RecordData, first: usize, length: usize) -> Json {
    let mut bytes = vec![0; length.div_ceil(8)];
    copy_bits(data.bytes(), first, &mut bytes, 0, length);
    if length > MOST_BITS_IN_A_NUMBER {
        return to_hex(&bytes).into();
    }
    bytes.iter().rev().fold(0u64, |sum, byte| sum << 8 | u64::from(*byte)).into()
}

/// The value of a BIT field, least significant byte first.
fn bit_string(json: &Json, length: usize) -> Result<Vec<u8>, JsonFault> {
    if length > MOST_BITS_IN_A_NUMBER {
        let bytes = sized_hex(json, length.div_ceil(8))?;
        let spare = (8 * bytes.len() - length) as u32;
        let fits = bytes.last().is_some_and(|top| top.leading_zeros() >= spare);
        return if fits { Ok(bytes) } else { Err(ConversionError::Overflow.into()) };
    }
    let text = match json {
        Json::Number(value) => value.as_str(),
        Json::String(text) => text,
        Json::Bool(set) => ["0", "1"][usize::from(*set)],
        _ => return Err(Expected("a number")),
    };
    Ok(Whole::unscale(&number::parse(text)?, 0)?.to_integer(length, false)?)
}

fn place_bits(field: &Field, bits: &Bits, shift: usize, value: &[u8]) -> Patch {
    let first = 8 * field.offset + bits.first + shift;
    let mut patch = Patch::new(first / 8, vec![0; (first % 8 + bits.length).div_ceil(8)]);
    patch.masks = patch.bytes.clone();
    copy_bits(value, 0, &mut patch.bytes, first % 8, bits.length);
    copy_bits(&vec![0xFF; value.len()], 0, &mut patch.masks, first % 8, bits.length);
    patch
}

/// The bits of `to` must be clear.
fn copy_bits(from: &[u8], from_bit: usize, to: &mut [u8], to_bit: usize, length: usize) {
    for (source, target) in (from_bit..).zip(to_bit..).take(length) {
        to[target / 8] |= (from[source / 8] >> (source % 8) & 1) << (target % 8);
    }
}

pub fn to_hex(bytes: &[u8]) -> String {
    let nibbles = bytes.iter().flat_map(|byte| [byte >> 4, byte & 0x0F]);
    nibbles.map(|nibble| char::from(b"0123456789ABCDEF"[usize::from(nibble)])).collect()
}

pub fn from_hex(text: &str) -> Option<Vec<u8>> {
    let nibble = |digit: u8| char::from(digit).to_digit(16).map(|value| value as u8);
    let (pairs, []) = text.as_bytes().as_chunks() else { return None };
    pairs.iter().map(|[high, low]| Some(nibble(*high)? << 4 | nibble(*low)?)).collect()
}

fn sized_hex(json: &Json, size: usize) -> Result<Vec<u8>, JsonFault> {
    (json.as_str().and_then(from_hex).filter(|bytes| bytes.len() == size))
        .ok_or(Expected("a string of two hex digits for each byte of the field"))
}
