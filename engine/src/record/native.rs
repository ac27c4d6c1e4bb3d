//! Records as a Linux compiler lays them out: the offsets of VMS, but perhaps other floats, another
//! byte order and other signs.

use std::str::FromStr;

use bigdecimal::BigDecimal;

use super::{DataType, Field, FieldKind, FloatFormat, Record, Sign};

const PLUS_LETTERS: &[u8; 10] = b"{ABCDEFGHI";
const MINUS_LETTERS: &[u8; 10] = b"}JKLMNOPQR";
/// The digit 0 with a minus in its zone.
const MINUS_ZONE: u8 = b'p';

/// What a program has said of its records. Whatever a record needs must have been said.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Format {
    pub ieee: Option<bool>,
    pub big_endian: Option<bool>,
    /// Whether an overpunched sign is held as a zoned one is, as GnuCOBOL does.
    pub ascii_signs: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FormatFault {
    #[error(
        "{0:?} is not a record format; the words are ieee or vax, little or big, and ascii-signs \
         or vax-signs"
    )]
    UnknownWord(String),
    #[error("field {field} is {data_type}, so the record format must say {choice}")]
    Unsaid { field: String, data_type: DataType, choice: &'static str },
    #[error(
        "field {0} shares its bytes with another variant, so it cannot be converted; use the \
         record format vax, little, vax-signs"
    )]
    InVariant(String),
}

impl FromStr for Format {
    type Err = FormatFault;

    /// Of two words that disagree, the later stands.
    fn from_str(words: &str) -> Result<Format, FormatFault> {
        let mut format = Format::default();
        for word in words.split([',', ' ']).filter(|word| !word.is_empty()) {
            match word.to_lowercase().replace('_', "-").as_str() {
                word @ ("ieee" | "vax") => format.ieee = Some(word == "ieee"),
                word @ ("big" | "little") => format.big_endian = Some(word == "big"),
                "ascii-signs" => format.ascii_signs = Some(true),
                "vax-signs" => format.ascii_signs = Some(false),
                _ => return Err(FormatFault::UnknownWord(word.chars().take(40).collect())),
            }
        }
        Ok(format)
    }
}

#[derive(Clone, Copy, Debug)]
enum Change {
    Reverse,
    Float(FloatFormat),
    Sign,
}

/// The places in one record at which a program's bytes differ from those of VMS.
#[derive(Debug, Default)]
pub struct Conversion(Vec<(usize, usize, Change)>);

impl Conversion {
    pub fn new(record: &Record, format: Format) -> Result<Conversion, FormatFault> {
        let mut conversion = Conversion::default();
        conversion.add(&record.fields, 0, false, format)?;
        Ok(conversion)
    }

    fn add(
        &mut self,
        fields: &[Field],
        shift: usize,
        shared: bool,
        format: Format,
    ) -> Result<(), FormatFault> {
        for field in fields.iter().filter(|field| field.size > 0) {
            let shifts = || {
                field.dimensions.iter().fold(vec![shift], |shifts, dimension| {
                    let along = |at| (0..dimension.count).map(move |n| at + n * dimension.stride);
                    shifts.into_iter().flat_map(along).collect()
                })
            };
            match (&field.kind, &field.name) {
                (FieldKind::Structure(members), _) => {
                    shifts().into_iter().try_for_each(|at| self.add(members, at, shared, format))?
                }
                (FieldKind::Variants(variants), _) => {
                    let shared = shared || variants.len() > 1;
                    variants.iter().try_for_each(|it| self.add(it, shift, shared, format))?
                }
                (FieldKind::Elementary { .. }, None) => {}
                (FieldKind::Elementary { data_type, .. }, Some(name)) => {
                    let changes = changes(name, *data_type, field.size, format)?;
                    if changes.is_empty() {
                        continue;
                    } else if shared {
                        return Err(FormatFault::InVariant(name.clone()));
                    }
                    for start in shifts().into_iter().map(|at| at + field.offset) {
                        self.0.extend(changes.iter().map(|&(at, size, it)| (start + at, size, it)));
                    }
                }
            }
        }
        Ok(())
    }

    /// A float that VMS cannot hold becomes the reserved operand, which is an error only if read.
    pub fn to_vms(&self, native: &[u8]) -> Vec<u8> {
        let mut bytes = native.to_vec();
        for &(at, size, change) in &self.0 {
            let Some(part) = bytes.get_mut(at..at + size) else { continue };
            match change {
                Change::Reverse => part.reverse(),
                Change::Sign => {
                    let letter = MINUS_LETTERS.get(usize::from(part[0].wrapping_sub(MINUS_ZONE)));
                    part[0] = letter.copied().unwrap_or(part[0]);
                }
                Change::Float(format) => match from_ieee(format, part) {
                    Some(vax) => part.copy_from_slice(&vax),
                    None => {
                        part.fill(0);
                        part[1] = 0x80;
                    }
                },
            }
        }
        bytes
    }

    /// Whatever is still as it was `sent` keeps the bytes that it had in `vms`.
    pub fn to_vms_over(&self, native: &[u8], sent: &[u8], vms: &[u8]) -> Vec<u8> {
        let mut bytes = self.to_vms(native);
        for span in self.0.iter().map(|&(at, size, _)| at..at + size) {
            if let (Some(part), Some(old)) = (bytes.get_mut(span.clone()), vms.get(span.clone()))
                && native.get(span.clone()) == sent.get(span)
            {
                part.copy_from_slice(old);
            }
        }
        bytes
    }

    /// Whatever has not changed since [`Conversion::to_vms`] keeps the bytes it had in `given`.
    pub fn to_native(&self, vms: &[u8], given: &[u8]) -> Vec<u8> {
        let (mut bytes, before) = (vms.to_vec(), self.to_vms(given));
        for &(at, size, change) in &self.0 {
            let span = at..at + size;
            let Some(part) = bytes.get_mut(span.clone()) else { continue };
            if before.get(span.clone()) == Some(part) {
                part.copy_from_slice(&given[span]);
                continue;
            }
            match change {
                Change::Reverse => part.reverse(),
                Change::Sign => {
                    let zoned = |letters: &[u8; 10], zero: u8| {
                        Some(zero + letters.iter().position(|it| *it == part[0])? as u8)
                    };
                    let digit = zoned(PLUS_LETTERS, b'0').or(zoned(MINUS_LETTERS, MINUS_ZONE));
                    part[0] = digit.unwrap_or(part[0]);
                }
                Change::Float(format) => {
                    // All ones is a NaN at every width.
                    let ieee = to_ieee(format, part).unwrap_or_else(|| vec![0xFF; size]);
                    part.copy_from_slice(&ieee);
                }
            }
        }
        bytes
    }
}

/// For one element, by offset and size.
fn changes(
    name: &str,
    data_type: DataType,
    size: usize,
    format: Format,
) -> Result<Vec<(usize, usize, Change)>, FormatFault> {
    const ORDER: &str = "little or big";
    const FLOATS: &str = "ieee or vax";
    const SIGNS: &str = "ascii-signs or vax-signs";
    let (said, choice, changes) = match data_type {
        DataType::Integer { bytes: 2.., .. } | DataType::Date | DataType::Pointer => {
            (format.big_endian, ORDER, vec![(0, size, Change::Reverse)])
        }
        DataType::VaryingText => (format.big_endian, ORDER, vec![(0, 2, Change::Reverse)]),
        DataType::Float(float) | DataType::Complex(float) => {
            let parts = (0..size).step_by(float.size());
            (
                format.ieee,
                FLOATS,
                parts.map(|at| (at, float.size(), Change::Float(float))).collect(),
            )
        }
        DataType::Numeric { sign: Sign::LeftOverpunched, .. } => {
            (format.ascii_signs, SIGNS, vec![(0, 1, Change::Sign)])
        }
        DataType::Numeric { sign: Sign::RightOverpunched, .. } => {
            (format.ascii_signs, SIGNS, vec![(size - 1, 1, Change::Sign)])
        }
        _ => return Ok(Vec::new()),
    };
    let differs = said.ok_or_else(|| FormatFault::Unsaid { field: name.into(), data_type, choice });
    Ok(if differs? { changes } else { Vec::new() })
}

/// H_FLOATING is binary128 with its words the other way round and an exponent greater by two.
const H_EXPONENT: u128 = 1 << 112;
const H_SIGN: u128 = 1 << 127;

fn swap_words(bits: u128) -> u128 {
    (0..8).fold(0, |swapped, word| swapped << 16 | bits >> (16 * word) & 0xFFFF)
}

/// By way of the shortest decimal, so that 0.1 stays 0.1 in the wider D_FLOATING.
fn from_ieee(format: FloatFormat, bytes: &[u8]) -> Option<Vec<u8>> {
    let text = match format {
        FloatFormat::F => format!("{:e}", f32::from_le_bytes(bytes.try_into().ok()?)),
        FloatFormat::D | FloatFormat::G => {
            format!("{:e}", f64::from_le_bytes(bytes.try_into().ok()?))
        }
        FloatFormat::H => {
            let bits = u128::from_le_bytes(bytes.try_into().ok()?);
            let vax = match (bits & !H_SIGN) / H_EXPONENT {
                0 if bits & !H_SIGN == 0 => 0,
                1..0x7FFE => swap_words(bits + 2 * H_EXPONENT),
                _ => return None,
            };
            return Some(vax.to_le_bytes().into());
        }
    };
    format.encode(&BigDecimal::from_str(&text).ok()?, 0).ok()
}

fn to_ieee(format: FloatFormat, bytes: &[u8]) -> Option<Vec<u8>> {
    let text = format.decode(bytes, 0).ok()?.to_scientific_notation();
    Some(match format {
        FloatFormat::F => text.parse::<f32>().ok()?.to_le_bytes().into(),
        FloatFormat::D | FloatFormat::G => text.parse::<f64>().ok()?.to_le_bytes().into(),
        FloatFormat::H => {
            let bits = swap_words(u128::from_le_bytes(bytes.try_into().ok()?));
            let ieee = match (bits & !H_SIGN) / H_EXPONENT {
                0 => 0,
                tiny @ (1 | 2) => bits & H_SIGN | (H_EXPONENT + bits % H_EXPONENT) >> (3 - tiny),
                _ => bits - 2 * H_EXPONENT,
            };
            ieee.to_le_bytes().into()
        }
    })
}
