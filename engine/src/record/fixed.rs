//! Binary integers, and decimal strings both numeric and packed.

use bigdecimal::num_bigint::{BigInt, BigUint};
use bigdecimal::{BigDecimal, Signed, ToPrimitive, Zero};

use super::ConversionError::{self, Corrupt, Inexact, Negative, Overflow};
use super::Sign;

/// The digits of the largest octaword.
const MOST_DIGITS: i128 = 39;
const PUNCHED_PLUS: &[u8; 10] = b"{ABCDEFGHI";
const PUNCHED_MINUS: &[u8; 10] = b"}JKLMNOPQR";
const ZONED_MINUS: u8 = 0x70;

/// What a field holds, before its scale is applied.
#[derive(Clone, Copy)]
pub(super) struct Whole {
    negative: bool,
    magnitude: u128,
}

impl Whole {
    pub fn unscale(number: &BigDecimal, scale: i32) -> Result<Whole, ConversionError> {
        let (digits, places) = number.as_bigint_and_scale();
        let shift = -i128::from(places) - i128::from(scale);
        let power = || BigUint::from(10u8).pow(shift.unsigned_abs() as u32);
        let magnitude = match shift {
            _ if digits.is_zero() => BigUint::zero(),
            MOST_DIGITS.. => return Err(Overflow),
            0.. => digits.magnitude() * power(),
            _ if -shift >= i128::from(number.digits()) => return Err(Inexact),
            _ if !(digits.magnitude() % power()).is_zero() => return Err(Inexact),
            _ => digits.magnitude() / power(),
        };
        Ok(Whole {
            negative: digits.is_negative(),
            magnitude: magnitude.to_u128().ok_or(Overflow)?,
        })
    }

    pub fn scale(self, scale: i32) -> BigDecimal {
        let digits = BigInt::from(self.magnitude);
        BigDecimal::new(if self.negative { -digits } else { digits }, -i64::from(scale))
    }

    /// Two's complement, least significant byte first.
    pub fn from_integer(bytes: &[u8], signed: bool) -> Whole {
        let negative = signed && bytes.last().is_some_and(|top| *top >= 0x80);
        let mut extended = [if negative { 0xFF } else { 0 }; 16];
        extended.iter_mut().zip(bytes).for_each(|(to, from)| *to = *from);
        let bits = u128::from_le_bytes(extended);
        Whole { negative, magnitude: if negative { bits.wrapping_neg() } else { bits } }
    }

    pub fn to_integer(self, bits: usize, signed: bool) -> Result<Vec<u8>, ConversionError> {
        if self.negative && !signed {
            return Err(Negative);
        }
        let needed = 128 - (self.magnitude - u128::from(self.negative)).leading_zeros() as usize;
        if needed + usize::from(signed) > bits {
            return Err(Overflow);
        }
        let stored = if self.negative { self.magnitude.wrapping_neg() } else { self.magnitude };
        Ok(stored.to_le_bytes().into_iter().take(bits.div_ceil(8)).collect())
    }

    /// Leading blanks count as zeros, since a group move of blanks leaves them.
    pub fn from_numeric(bytes: &[u8], sign: Sign) -> Result<Whole, ConversionError> {
        if bytes.iter().all(|byte| *byte == b' ') {
            return Ok(Whole { negative: false, magnitude: 0 });
        }
        let mut digits = bytes.to_vec();
        let at = sign_place(sign, digits.len());
        let negative = match (sign, digits[at]) {
            (Sign::LeftSeparate | Sign::RightSeparate, b'+' | b'-' | b' ') => {
                digits.remove(at) == b'-'
            }
            (Sign::LeftSeparate | Sign::RightSeparate, _) => return Err(Corrupt),
            (Sign::Zoned, byte) if byte & 0xF0 == ZONED_MINUS => {
                digits[at] = b'0' | byte & 0x0F;
                true
            }
            (Sign::LeftOverpunched | Sign::RightOverpunched, byte) => {
                let negative;
                (negative, digits[at]) = unpunch(byte);
                negative
            }
            _ => false,
        };
        let digits = digits.iter().skip_while(|byte| **byte == b' ');
        Whole::from_digits(negative, digits.map(|byte| byte.wrapping_sub(b'0')))
    }

    pub fn to_numeric(self, sign: Sign, count: u8) -> Result<Vec<u8>, ConversionError> {
        if self.negative && sign == Sign::Unsigned {
            return Err(Negative);
        }
        let mut bytes = self.digits(count)?;
        let at = sign_place(sign, bytes.len());
        let digit = bytes[at] - b'0';
        let mark = if self.negative { b'-' } else { b'+' };
        let punched = if self.negative { PUNCHED_MINUS } else { PUNCHED_PLUS };
        match sign {
            Sign::LeftSeparate => bytes.insert(0, mark),
            Sign::RightSeparate => bytes.push(mark),
            Sign::LeftOverpunched | Sign::RightOverpunched => {
                bytes[at] = punched[usize::from(digit)];
            }
            Sign::Zoned if self.negative => bytes[at] = ZONED_MINUS | digit,
            Sign::Zoned | Sign::Unsigned => {}
        }
        Ok(bytes)
    }

    /// Two digits a byte, most significant first, and then the sign.
    pub fn from_packed(bytes: &[u8], count: u8) -> Result<Whole, ConversionError> {
        let mut nibbles: Vec<u8> = bytes.iter().flat_map(|byte| [byte >> 4, byte & 0x0F]).collect();
        let sign = nibbles.pop().filter(|sign| *sign > 9).ok_or(Corrupt)?;
        if count.is_multiple_of(2) && nibbles[0] != 0 {
            return Err(Corrupt);
        }
        Whole::from_digits(matches!(sign, 0xB | 0xD), nibbles.into_iter())
    }

    pub fn to_packed(self, count: u8) -> Result<Vec<u8>, ConversionError> {
        let mut nibbles = if count.is_multiple_of(2) { vec![0] } else { Vec::new() };
        nibbles.extend(self.digits(count)?.iter().map(|digit| digit - b'0'));
        nibbles.push(if self.negative { 0xD } else { 0xC });
        Ok(nibbles.chunks(2).map(|pair| pair[0] << 4 | pair[1]).collect())
    }

    fn from_digits(
        negative: bool,
        mut digits: impl Iterator<Item = u8>,
    ) -> Result<Whole, ConversionError> {
        let magnitude = digits.try_fold(0u128, |sum, digit| {
            sum.checked_mul(10)?.checked_add((digit < 10).then_some(digit.into())?)
        });
        Ok(Whole { negative, magnitude: magnitude.ok_or(Corrupt)? })
    }

    /// Exactly `count` characters, of which there is at least one.
    fn digits(self, count: u8) -> Result<Vec<u8>, ConversionError> {
        let count = usize::from(count);
        let digits = format!("{:0count$}", self.magnitude);
        if digits.len() > count { Err(Overflow) } else { Ok(digits.into_bytes()) }
    }
}

fn sign_place(sign: Sign, length: usize) -> usize {
    if matches!(sign, Sign::LeftSeparate | Sign::LeftOverpunched) { 0 } else { length - 1 }
}

/// Whether an overpunched character is negative, and its digit. Card codes differed on zero.
fn unpunch(byte: u8) -> (bool, u8) {
    match byte {
        b'{' | b'[' | b'?' => (false, b'0'),
        b'}' | b']' | b':' | b'!' => (true, b'0'),
        b'A'..=b'I' => (false, byte - b'A' + b'1'),
        b'J'..=b'R' => (true, byte - b'J' + b'1'),
        _ => (false, byte),
    }
}
