//! The contents of a record, read and written a slot at a time.

use std::collections::BTreeMap;
use std::ops::Range;

use goldkey_termdb::text::{from_multinational, to_multinational};
use unicode_normalization::UnicodeNormalization;

use super::ConversionError::{
    self, Corrupt, NotADate, NotANumber, TooLong, Unrepresentable, Unsupported,
};
use super::fixed::Whole;
use super::{DataType, MAX_RECORD_BYTES, Record, Slot, Value, date, number};

/// Stands in the bytes for a character that DEC Multinational lacks.
const SUB: u8 = 0x1A;
/// A byte that DEC Multinational leaves unassigned reads as this private-use code plus the byte.
const UNASSIGNED: u32 = 0xF700;
const COUNT_WORD: usize = 2;

#[derive(Clone, Debug, PartialEq)]
pub struct RecordData {
    bytes: Vec<u8>,
    /// The characters for which the bytes hold SUB, by offset.
    pub(super) foreign: BTreeMap<usize, char>,
    bytes_only: bool,
    /// What belongs to hidden fields. Pieces carry these marks with them.
    pub(super) secrets: Vec<Range<usize>>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the record takes {expected} bytes, but {found} were given")]
pub struct WrongSize {
    pub expected: usize,
    pub found: usize,
}

/// A value in its stored form, and the place for it.
#[derive(Default)]
pub(super) struct Patch {
    pub offset: usize,
    pub bytes: Vec<u8>,
    /// By place in `bytes`.
    pub foreign: BTreeMap<usize, char>,
    /// The bits of each byte that are the value's. Empty if they all are.
    pub masks: Vec<u8>,
}

impl Patch {
    pub fn new(offset: usize, bytes: Vec<u8>) -> Patch {
        Patch { offset, bytes, ..Patch::default() }
    }

    pub fn of(slot: &Slot, value: &Value) -> Result<Patch, ConversionError> {
        span(slot)?;
        let whole = || Whole::unscale(&as_number(value)?, slot.scale);
        let bytes = match slot.data_type {
            DataType::Text => return Patch::of_text(slot, 0, value),
            DataType::VaryingText => return Patch::of_text(slot, COUNT_WORD, value),
            DataType::Integer { signed, .. } => whole()?.to_integer(8 * slot.size, signed)?,
            DataType::Pointer => whole()?.to_integer(8 * slot.size, false)?,
            DataType::Numeric { sign, digits } => whole()?.to_numeric(sign, digits)?,
            DataType::Packed { digits } => whole()?.to_packed(digits)?,
            DataType::Float(format) => format.encode(&as_number(value)?, slot.scale)?,
            DataType::Date => date::encode(match value {
                Value::Date(date) => *date,
                Value::Text(text) => date::parse(text)?,
                Value::Number(_) => return Err(NotADate),
            })?,
            DataType::Complex(_) | DataType::Bit | DataType::Unspecified | DataType::Virtual => {
                return Err(Unsupported);
            }
        };
        Ok(Patch::new(slot.offset, bytes))
    }

    /// The characters start `first` bytes in, after the count if there is one.
    fn of_text(slot: &Slot, first: usize, value: &Value) -> Result<Patch, ConversionError> {
        let room = slot.size - first;
        let text = match value {
            Value::Text(text) => text,
            Value::Number(number) => &number::plain(number, room).ok_or(TooLong)?,
            Value::Date(date) => &date::text(*date, room),
        };
        let mut patch = Patch::new(slot.offset, vec![b' '; slot.size]);
        let mut at = first;
        let text = text.trim_end_matches(' ');
        if text.is_ascii() {
            at += text.len();
            patch.bytes.get_mut(first..at).ok_or(TooLong)?.copy_from_slice(text.as_bytes());
        } else {
            for c in text.nfc() {
                *patch.bytes.get_mut(at).ok_or(TooLong)? = to_byte(c).unwrap_or_else(|| {
                    patch.foreign.insert(at, c);
                    SUB
                });
                at += 1;
            }
        }
        if first == COUNT_WORD {
            let count = u16::try_from(at - first).map_err(|_| TooLong)?;
            patch.bytes[..first].copy_from_slice(&count.to_le_bytes());
        }
        Ok(patch)
    }

    pub fn mask(&self, at: usize) -> u8 {
        self.masks.get(at).copied().unwrap_or(0xFF)
    }
}

impl RecordData {
    pub(super) fn zeros(size: usize) -> RecordData {
        let (foreign, secrets) = Default::default();
        RecordData { bytes: vec![0; size], foreign, bytes_only: false, secrets }
    }

    pub fn from_bytes(record: &Record, bytes: Vec<u8>) -> Result<RecordData, WrongSize> {
        if bytes.len() != record.size {
            return Err(WrongSize { expected: record.size, found: bytes.len() });
        }
        Ok(RecordData { bytes, foreign: BTreeMap::new(), bytes_only: true, secrets: Vec::new() })
    }

    /// With other bytes, as many. A character beyond DEC Multinational stays while its SUB does.
    pub fn with_bytes(&self, bytes: &[u8]) -> RecordData {
        let mut data = self.clone();
        data.bytes.iter_mut().zip(bytes).for_each(|(old, new)| *old = *new);
        data.foreign.retain(|at, _| data.bytes[*at] == SUB);
        data
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Whether it came from bytes, and so can hold only DEC Multinational.
    pub fn is_bytes_only(&self) -> bool {
        self.bytes_only
    }

    /// Text comes back whole, trailing blanks and controls included. A float comes back as the
    /// shortest decimal that stores the same bits.
    pub fn read(&self, slot: &Slot) -> Result<Value, ConversionError> {
        let span = span(slot)?;
        let bytes = self.bytes.get(span.clone()).ok_or(Corrupt)?;
        let number = |whole: Whole| Value::Number(whole.scale(slot.scale));
        Ok(match slot.data_type {
            DataType::Text => self.text(span),
            DataType::VaryingText => {
                let first = span.start + COUNT_WORD;
                let end = first + usize::from(u16::from_le_bytes([bytes[0], bytes[1]]));
                if end > span.end {
                    return Err(Corrupt);
                }
                self.text(first..end)
            }
            DataType::Integer { signed, .. } => number(Whole::from_integer(bytes, signed)),
            DataType::Pointer => number(Whole::from_integer(bytes, false)),
            DataType::Numeric { sign, .. } => number(Whole::from_numeric(bytes, sign)?),
            DataType::Packed { digits } => number(Whole::from_packed(bytes, digits)?),
            DataType::Float(format) => Value::Number(format.decode(bytes, slot.scale)?),
            DataType::Date => Value::Date(date::decode(bytes)?),
            DataType::Complex(_) | DataType::Bit | DataType::Unspecified | DataType::Virtual => {
                return Err(Unsupported);
            }
        })
    }

    /// Converts `value` to the slot's type. Nothing is cut off or rounded, except that a float
    /// takes the nearest value it can. A write that fails changes nothing.
    pub fn write(&mut self, slot: &Slot, value: &Value) -> Result<(), ConversionError> {
        self.bytes.get(span(slot)?).ok_or(Corrupt)?;
        let patch = Patch::of(slot, value)?;
        if let Some(c) = patch.foreign.values().next().filter(|_| self.bytes_only) {
            return Err(Unrepresentable(*c));
        }
        self.apply(&patch, |_| 0xFF);
        Ok(())
    }

    /// As much of `span` as it has.
    pub(crate) fn piece(&self, span: Range<usize>) -> RecordData {
        let end = span.end.min(self.bytes.len());
        let span = span.start.min(end)..end;
        let foreign = self.foreign.range(span.clone()).map(|(at, c)| (at - span.start, *c));
        let (foreign, secrets) = (foreign.collect(), self.secrets_in(span.clone()));
        RecordData { foreign, secrets, bytes: self.bytes[span].into(), ..*self }
    }

    /// Copies in as many of `bytes` as fit from `at`.
    pub(crate) fn overlay(&mut self, at: usize, bytes: &[u8]) {
        let room = self.bytes.get_mut(at..).unwrap_or_default();
        let size = bytes.len().min(room.len());
        room[..size].copy_from_slice(&bytes[..size]);
        self.foreign.retain(|offset, _| !(at..at + size).contains(offset));
    }

    /// As [`RecordData::overlay`], with the characters that bytes cannot hold.
    pub(crate) fn splice(&mut self, at: usize, piece: &RecordData) {
        // What went through bytes and came back untouched still stands for what it did.
        let is_untouched = |(offset, _): &(usize, char)| {
            let place = offset.checked_sub(at).filter(|_| piece.bytes_only);
            place.and_then(|place| piece.bytes.get(place)) == Some(&SUB)
        };
        let kept = Vec::from_iter(self.foreign.clone().into_iter().filter(is_untouched));
        self.overlay(at, &piece.bytes);
        self.foreign.extend(kept);
        let moved = piece.foreign.iter().map(|(offset, c)| (at + offset, *c));
        self.foreign.extend(moved.filter(|(offset, _)| *offset < self.bytes.len()));
        piece.secrets.iter().for_each(|it| self.set_secret(at + it.start..at + it.end, true));
    }

    /// A copy that went through bytes, and so lost its foreign characters, is the same too.
    pub(crate) fn holds_same(&self, copy: &RecordData) -> bool {
        self.bytes == copy.bytes && (copy.bytes_only || self.foreign == copy.foreign)
    }

    /// Stores the bits of `patch` that `open`, given an offset in the record, allows.
    pub(super) fn apply(&mut self, patch: &Patch, open: impl Fn(usize) -> u8) {
        let has_foreign = !(self.foreign.is_empty() && patch.foreign.is_empty());
        for (at, byte) in patch.bytes.iter().enumerate() {
            let offset = patch.offset + at;
            let mask = patch.mask(at) & open(offset);
            self.bytes[offset] = self.bytes[offset] & !mask | byte & mask;
            if mask != 0 && has_foreign {
                match patch.foreign.get(&at) {
                    Some(c) => self.foreign.insert(offset, *c),
                    None => self.foreign.remove(&offset),
                };
            }
        }
    }

    /// Whether applying `patch` would change any of the bits that `watched` gives for an offset.
    pub(super) fn differs(&self, patch: &Patch, watched: impl Fn(usize) -> u8) -> bool {
        patch.bytes.iter().enumerate().any(|(at, byte)| {
            let offset = patch.offset + at;
            let mask = patch.mask(at) & watched(offset);
            (self.bytes[offset] ^ byte) & mask != 0
                || (mask != 0 && self.foreign.get(&offset) != patch.foreign.get(&at))
        })
    }

    fn text(&self, span: Range<usize>) -> Value {
        if let Ok(text) = str::from_utf8(&self.bytes[span.clone()])
            && text.is_ascii()
            && self.foreign.is_empty()
        {
            return Value::Text(text.into());
        }
        let character = |at| self.foreign.get(&at).copied().unwrap_or(to_char(self.bytes[at]));
        Value::Text(span.map(character).collect())
    }
}

/// The bytes of a slot, if its size suits its type.
fn span(slot: &Slot) -> Result<Range<usize>, ConversionError> {
    let sound = match slot.data_type {
        DataType::VaryingText => slot.size >= COUNT_WORD,
        DataType::Integer { bytes: 0 | 17.., .. } => false,
        other => other.size().is_none_or(|size| size == slot.size),
    };
    if !sound || slot.offset.saturating_add(slot.size) > MAX_RECORD_BYTES {
        return Err(Corrupt);
    }
    Ok(slot.offset..slot.offset + slot.size)
}

fn as_number(value: &Value) -> Result<bigdecimal::BigDecimal, ConversionError> {
    match value {
        Value::Number(number) => Ok(number.clone()),
        Value::Text(text) => number::parse(text),
        Value::Date(_) => Err(NotANumber),
    }
}

pub(super) fn to_char(byte: u8) -> char {
    from_multinational(byte).or(char::from_u32(UNASSIGNED + u32::from(byte))).unwrap_or_default()
}

fn to_byte(c: char) -> Option<u8> {
    to_multinational(c).or_else(|| {
        let byte = u8::try_from(u32::from(c).checked_sub(UNASSIGNED)?).ok()?;
        from_multinational(byte).is_none().then_some(byte)
    })
}
