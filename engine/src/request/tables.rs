//! Which form fields may be mapped to which record fields (TDMS Reference Manual, chapter 8).
//! "Key" numbers are those of the keys to Tables 8-1 and 8-2.

use crate::form::{Field, FieldType, IntegerSize};
use crate::record::{DataType, FloatFormat, Sign, Slot};

/// What is wrong with a mapping: the identifier, the reason and the mend.
#[derive(Debug, PartialEq, Eq)]
pub struct Objection {
    pub id: &'static str,
    /// Whether the mapping is made all the same.
    pub permitted: bool,
    pub reason: String,
    pub mend: String,
}

type Verdict = Result<(), Objection>;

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
fn classify(
    slot: &Slot,
    is_group: bool,
    unsupported: &'static str,
) -> Result<(Column, i64), Objection> {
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
            let id = if other == DataType::Bit { "BITFLDUNS" } else { unsupported };
            return Err(refusal(
                id,
                format!("TDMS does not support {other}"),
                "use another data type",
            ));
        }
    })
}

/// Whether TDMS can store a quoted string in this record field at all.
pub fn supported(slot: &Slot, is_group: bool) -> Verdict {
    classify(slot, is_group, "ILLDSTDAT").map(drop)
}

/// Table 8-1, for INPUT and RETURN.
pub fn input(field: &Field, slot: &Slot, is_group: bool) -> Verdict {
    let (column, length) = classify(slot, is_group, "ILLDSTDAT")?;
    let characters = field.picture.length() as i64;
    let scale = i64::from(field.scale);
    let at_least = |needed: i64| {
        let reason =
            format!("the record field's length is {length}, and must be at least {needed}");
        require(length >= needed, || {
            refusal("DSTLENGEQ", reason, "lengthen it, or shorten the form field")
        })
    };
    let at_most = |most: i64| {
        let most = most + i64::from(slot.scale) - scale;
        let reason = format!("the form field's length is {characters}, and must be at most {most}");
        require(characters <= most, || {
            refusal("SRCLLENLEQ", reason, "shorten it, or use a larger type")
        })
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
        ) if signed_source => Err(refusal(
            "CNDNEGSRC",
            "the record field cannot be negative".into(),
            "make it signed",
        )),
        (FieldType::Integer(from), Column::Integer(to)) => require(holds(to, from), || {
            refusal("CONDOVFLW", "the record field is too small".into(), "use a larger type")
        }),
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
        (_, Column::Group) => at_least(characters).and(Err(group_move())),
    }
}

/// Table 8-2, for OUTPUT.
pub fn output(field: &Field, slot: &Slot, is_group: bool) -> Verdict {
    let (column, length) = classify(slot, is_group, "ILLSRCDAT")?;
    let characters = field.picture.length() as i64;
    let kind = field.field_type();
    let room_for = |needed: i64, scale: i64| {
        let needed = needed - scale;
        let reason =
            format!("the form field's length is {characters}, and a value may need {needed}");
        require(characters >= needed, || {
            warning("DSTLENGEQ", reason, "lengthen it, or keep values small")
        })
    };
    let scale = i64::from(field.scale);
    // A text field shows the point and the fraction, which a scale factor hides from the length.
    let fraction = i64::from(slot.scale).min(0);
    let number_scale = if kind == FieldType::Text && fraction < 0 { fraction - 1 } else { scale };
    let unsigned =
        matches!(kind, FieldType::Unsigned | FieldType::Integer(IntegerSize { signed: false, .. }));
    let sign = |signed: bool| {
        let reason = "a negative value would be a run-time error".into();
        require(!(signed && unsigned), || {
            warning("CNDNEGSRC", reason, "use an N picture, or an unsigned type")
        })
    };
    let rounding = || {
        let reason = "the form field has fewer decimal places, so values are rounded".into();
        let exact = kind == FieldType::Text || kind == FieldType::Signed && field.point().is_none();
        require(exact || field.scale <= slot.scale, || {
            warning("CONDOVFLW", reason, "give both one scale")
        })
    };
    let overflow = |fits: bool| {
        require(fits, || {
            warning("CONDOVFLW", "a value may not fit the form field".into(), "use a larger SIZE")
        })
    };
    match (kind, column) {
        (FieldType::DateOrTime, Column::Date) => Ok(()),
        // Keys 13 and 14.
        (FieldType::Text | FieldType::DateOrTime, Column::Text) | (_, Column::Group) => {
            room_for(length, 0)
        }
        // Key 17.
        (FieldType::Text, Column::Float(_)) => require(characters >= 8, || {
            refusal("ILLDSTLEN", "a float needs a form field of at least 8".into(), "lengthen it")
        }),
        (FieldType::DateOrTime, _)
        | (_, Column::Date | Column::Float(_))
        | (FieldType::Integer(_), Column::Text) => Err(incompatible(field, slot)),
        // Key 29.
        (_, Column::Text) => Err(warning(
            "POSINVDAT",
            "text may not suit a numeric picture".into(),
            "keep it to digits",
        )),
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

fn require(condition: bool, otherwise: impl FnOnce() -> Objection) -> Verdict {
    if condition { Ok(()) } else { Err(otherwise()) }
}

fn refusal(id: &'static str, reason: String, mend: &str) -> Objection {
    Objection { id, permitted: false, reason, mend: mend.into() }
}

fn warning(id: &'static str, reason: String, mend: &str) -> Objection {
    Objection { permitted: true, ..refusal(id, reason, mend) }
}

fn group_move() -> Objection {
    warning("CONDCONVN", "a group is moved as text".into(), "map its fields one by one")
}

fn incompatible(field: &Field, slot: &Slot) -> Objection {
    let (form, record) = (field.field_type().name(), slot.data_type);
    let reason = format!("the form field is {form} and the record field is {record}");
    refusal("ILLDSTDAT", reason, "change the picture or the data type")
}
