//! Which form fields may be mapped to which record fields (TDMS Reference Manual, chapter 8).
//! "Key" numbers are those of the keys to Tables 8-1 and 8-2.

use crate::form::{Field, FieldType, IntegerSize};
use crate::message::system::rdu;
use crate::message::{Message, Symbol};
use crate::record::{DataType, FloatFormat, Sign, Slot};

/// What is wrong with a mapping. After a warning, it is made all the same.
type Verdict = Result<(), Message>;

/// The columns of the tables.
#[derive(Clone, Copy, PartialEq)]
enum Column {
    Integer(IntegerSize),
    Float(FloatFormat),
    Text,
    Group,
    Decimal { signed: bool, separate: bool },
    Date,
}

/// A record field's column, and its length (8.2).
fn classify(slot: &Slot, is_group: bool, unsupported: Symbol) -> Result<(Column, i64), Message> {
    let scaled = |length: usize| length as i64 + i64::from(slot.scale);
    Ok(match slot.data_type {
        _ if is_group => (Column::Group, slot.size as i64),
        DataType::Text => (Column::Text, slot.size as i64),
        DataType::VaryingText => (Column::Text, slot.size as i64 - 2),
        DataType::Integer { bytes, signed } if bytes < 8 || (bytes == 8 && signed) => {
            (Column::Integer(IntegerSize { bytes, signed }), 0)
        }
        DataType::Float(format) => (Column::Float(format), 0),
        DataType::Numeric { sign, .. } => {
            let separate = matches!(sign, Sign::LeftSeparate | Sign::RightSeparate);
            (Column::Decimal { signed: sign != Sign::Unsigned, separate }, scaled(slot.size))
        }
        DataType::Packed { digits } => {
            (Column::Decimal { signed: true, separate: false }, scaled(digits.into()))
        }
        DataType::Date => (Column::Date, 0),
        other => {
            let which = if other == DataType::Bit { rdu::BITFLDUNS } else { unsupported };
            return Err(which.with(other.to_string()));
        }
    })
}

/// Whether TDMS can store a quoted string in this record field at all.
pub fn supported(slot: &Slot, is_group: bool) -> Verdict {
    classify(slot, is_group, rdu::BAD_DESTINATION).map(drop)
}

/// Table 8-1, for INPUT and RETURN.
pub fn input(field: &Field, slot: &Slot, is_group: bool) -> Verdict {
    let (column, length) = classify(slot, is_group, rdu::BAD_DESTINATION)?;
    let characters = field.picture.length() as i64;
    let scale = i64::from(field.scale);
    let at_least =
        |needed: i64| require(length >= needed, rdu::DSTLENGEQ.with(length).with(needed));
    let at_most = |most: i64| {
        let most = most + i64::from(slot.scale) - scale;
        require(characters <= most, rdu::SRCLLENLEQ.with(characters).with(most))
    };
    let kind = field.field_type();
    let signed_source =
        matches!(kind, FieldType::Signed | FieldType::Integer(IntegerSize { signed: true, .. }));
    match (kind, column) {
        (FieldType::Text | FieldType::DateOrTime, Column::Text | Column::Group) => {
            at_least(characters)
        }
        (FieldType::DateOrTime, Column::Date) => Ok(()),
        (FieldType::Text | FieldType::DateOrTime, _) | (_, Column::Date) => {
            Err(incompatible(field, slot))
        }
        (
            _,
            Column::Integer(IntegerSize { signed: false, .. })
            | Column::Decimal { signed: false, .. },
        ) if signed_source => Err(rdu::CNDNEGSRC.into()),
        (FieldType::Integer(from), Column::Integer(to)) => require(holds(to, from), rdu::CONDOVFLW),
        (FieldType::Integer(_), Column::Float(_)) => Ok(()),
        // Keys 2 to 9.
        (FieldType::Integer(from), Column::Text) => {
            at_least(digits(from) + i64::from(from.signed) + scale.max(0))
        }
        (FieldType::Integer(from), Column::Decimal { separate, .. }) => {
            at_least(digits(from) + i64::from(from.signed && separate) + scale)
        }
        (FieldType::Integer(_), Column::Group) | (_, Column::Text) => at_least(characters),
        // Keys 10 to 14.
        (_, Column::Integer(to)) => at_most(digits(to) - 1),
        (FieldType::Unsigned, Column::Float(FloatFormat::D))
        | (_, Column::Float(FloatFormat::F)) => at_most(38),
        (_, Column::Float(_)) => Ok(()),
        (_, Column::Decimal { .. }) => at_least(characters + scale),
        // Key 15.
        (_, Column::Group) => at_least(characters).and(Err(rdu::CONDCONVN.into())),
    }
}

/// Table 8-2, for OUTPUT.
pub fn output(field: &Field, slot: &Slot, is_group: bool) -> Verdict {
    let (column, length) = classify(slot, is_group, rdu::ILLSRCDAT)?;
    let characters = field.picture.length() as i64;
    let kind = field.field_type();
    let room_for = |needed: i64, scale: i64| {
        let needed = needed - scale;
        require(characters >= needed, rdu::MAY_NOT_FIT.with(characters).with(needed))
    };
    let scale = i64::from(field.scale);
    // A text field shows the point and the fraction, which a scale factor hides from the length.
    let fraction = i64::from(slot.scale).min(0);
    let number_scale = if kind == FieldType::Text && fraction < 0 { fraction - 1 } else { scale };
    let unsigned =
        matches!(kind, FieldType::Unsigned | FieldType::Integer(IntegerSize { signed: false, .. }));
    let sign = |signed: bool| require(!(signed && unsigned), rdu::MAY_BE_NEGATIVE);
    let rounding = || {
        let exact = kind == FieldType::Text || kind == FieldType::Signed && field.point().is_none();
        require(exact || field.scale <= slot.scale, rdu::ROUNDED)
    };
    let overflow = |fits: bool| require(fits, rdu::MAY_OVERFLOW);
    match (kind, column) {
        (FieldType::DateOrTime, Column::Date) => Ok(()),
        // Keys 13 and 14.
        (FieldType::Text | FieldType::DateOrTime, Column::Text) | (_, Column::Group) => {
            room_for(length, 0)
        }
        // Key 17.
        (FieldType::Text, Column::Float(_)) => require(characters >= 8, rdu::ILLDSTLEN),
        (FieldType::DateOrTime, _)
        | (_, Column::Date | Column::Float(_))
        | (FieldType::Integer(_), Column::Text) => Err(incompatible(field, slot)),
        // Key 29.
        (_, Column::Text) => Err(rdu::MAY_NOT_SUIT.into()),
        // Keys 1, 15 and 16.
        (FieldType::Integer(to), Column::Integer(from)) => {
            sign(from.signed).and(overflow(holds(to, from))).and(rounding())
        }
        // Keys 18 to 21, and 25 to 27.
        (FieldType::Integer(to), Column::Decimal { signed, .. }) => {
            overflow(length - scale < digits(to)).and(sign(signed)).and(rounding())
        }
        // Keys 2 to 12.
        (_, Column::Integer(from)) => {
            let needed = digits(from) + i64::from(from.signed && !unsigned) + i64::from(slot.scale);
            room_for(needed, number_scale).and(sign(from.signed)).and(rounding())
        }
        // Keys 13, 23, 24 and 28.
        (_, Column::Decimal { signed, separate }) => {
            let needed = length - i64::from(separate) + i64::from(signed && !unsigned);
            room_for(needed, number_scale).and(sign(signed)).and(rounding())
        }
    }
}

/// The digits of the largest value.
fn digits(size: IntegerSize) -> i64 {
    i64::from(size.limits().1.ilog10()) + 1
}

fn holds(to: IntegerSize, from: IntegerSize) -> bool {
    to.limits().0 <= from.limits().0 && from.limits().1 <= to.limits().1
}

fn require(condition: bool, otherwise: impl Into<Message>) -> Verdict {
    if condition { Ok(()) } else { Err(otherwise.into()) }
}

fn incompatible(field: &Field, slot: &Slot) -> Message {
    rdu::ILLDSTDAT.with(field.field_type().name()).with(slot.data_type.to_string())
}
