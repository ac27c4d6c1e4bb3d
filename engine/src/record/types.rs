//! The data types of VMS, and the values that pass in and out of them.

use std::fmt;

use bigdecimal::BigDecimal;
use jiff::civil::DateTime;

use crate::message::Message;
use crate::message::system::tss;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataType {
    Text,
    /// A count word, then the characters.
    VaryingText,
    Integer {
        bytes: u8,
        signed: bool,
    },
    Float(FloatFormat),
    Complex(FloatFormat),
    /// A character for each digit.
    Numeric {
        sign: Sign,
        digits: u8,
    },
    Packed {
        digits: u8,
    },
    Date,
    Bit,
    Pointer,
    Unspecified,
    /// Computed by another product; it takes no space.
    Virtual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatFormat {
    F,
    D,
    G,
    H,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Unsigned,
    LeftSeparate,
    LeftOverpunched,
    RightSeparate,
    RightOverpunched,
    Zoned,
}

/// One element of one field. A group is moved as a slot of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    pub offset: usize,
    /// All of its bytes, a varying string's count word included.
    pub size: usize,
    pub data_type: DataType,
    /// The value is what is stored, times ten to this power.
    pub scale: i32,
}

impl Slot {
    pub(crate) fn span(&self) -> std::ops::Range<usize> {
        self.offset..self.offset + self.size
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Text(String),
    Number(BigDecimal),
    /// `None` is the date whose bytes are all zero.
    Date(Option<DateTime>),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.message().text())]
pub enum ConversionError {
    Overflow,
    Underflow,
    Negative,
    TooLong,
    Inexact,
    NotANumber,
    NotADate,
    Unrepresentable(char),
    Corrupt,
    Unsupported,
}

impl ConversionError {
    pub fn message(&self) -> Message {
        match self {
            ConversionError::Overflow => tss::TOO_LARGE.into(),
            ConversionError::Underflow => tss::TOO_SMALL.into(),
            ConversionError::Negative => tss::NEGATIVE.into(),
            ConversionError::TooLong => tss::TOO_LONG.into(),
            ConversionError::Inexact => tss::INEXACT.into(),
            ConversionError::NotANumber => tss::NOT_A_NUMBER.into(),
            ConversionError::NotADate => tss::NOT_A_DATE.into(),
            ConversionError::Unrepresentable(c) => tss::BAD_CHARACTER.with(format!("{c:?}")),
            ConversionError::Corrupt => tss::CORRUPT.into(),
            ConversionError::Unsupported => tss::BAD_TYPE.into(),
        }
    }
}

impl DataType {
    /// The bytes that it takes, if the type alone decides that.
    pub(super) fn size(self) -> Option<usize> {
        Some(match self {
            DataType::Integer { bytes, .. } => bytes.into(),
            DataType::Float(format) => format.size(),
            DataType::Complex(format) => 2 * format.size(),
            DataType::Numeric { sign: Sign::LeftSeparate | Sign::RightSeparate, digits } => {
                usize::from(digits) + 1
            }
            DataType::Numeric { digits, .. } => digits.into(),
            DataType::Packed { digits } => usize::from(digits) / 2 + 1,
            DataType::Date => 8,
            DataType::Pointer => 4,
            DataType::Virtual => 0,
            DataType::Text | DataType::VaryingText | DataType::Bit | DataType::Unspecified => {
                return None;
            }
        })
    }
}

impl fmt::Display for DataType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match *self {
            DataType::Integer { bytes, signed } => {
                f.write_str(if signed { "SIGNED " } else { "UNSIGNED " })?;
                match bytes {
                    1 => "BYTE",
                    2 => "WORD",
                    4 => "LONGWORD",
                    8 => "QUADWORD",
                    _ => "OCTAWORD",
                }
            }
            DataType::Float(format) => return write!(f, "{format:?}_FLOATING"),
            DataType::Complex(format) => return write!(f, "{format:?}_FLOATING COMPLEX"),
            DataType::Numeric { sign, .. } => match sign {
                Sign::Unsigned => "UNSIGNED NUMERIC",
                Sign::LeftSeparate => "LEFT SEPARATE NUMERIC",
                Sign::LeftOverpunched => "LEFT OVERPUNCHED NUMERIC",
                Sign::RightSeparate => "RIGHT SEPARATE NUMERIC",
                Sign::RightOverpunched => "RIGHT OVERPUNCHED NUMERIC",
                Sign::Zoned => "ZONED NUMERIC",
            },
            DataType::Text => "TEXT",
            DataType::VaryingText => "VARYING STRING",
            DataType::Packed { .. } => "PACKED DECIMAL",
            DataType::Date => "DATE",
            DataType::Bit => "BIT",
            DataType::Pointer => "POINTER",
            DataType::Unspecified => "UNSPECIFIED",
            DataType::Virtual => "VIRTUAL FIELD",
        };
        f.write_str(name)
    }
}
