//! Numbers as text. No exponent, however large, is ever multiplied out unchecked.

use bigdecimal::num_bigint::BigInt;
use bigdecimal::{BigDecimal, Zero};

use super::ConversionError;

/// Room for any H_FLOATING number written out in full.
const MOST_DIGITS: usize = 5000;

/// Reads `-12.5` or `1.25E-3`. Blanks around it are ignored, and blanks alone are zero.
pub(super) fn parse(text: &str) -> Result<BigDecimal, ConversionError> {
    let text = text.trim_matches(' ');
    if text.is_empty() {
        return Ok(BigDecimal::zero());
    }
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (negative, mantissa) = without_sign(mantissa);
    let (shrinks, exponent) = without_sign(exponent);
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    if !is_digits(&digits) || !is_digits(exponent) {
        return Err(ConversionError::NotANumber);
    }
    if digits.len() > MOST_DIGITS {
        return Err(ConversionError::TooLong);
    }
    let digits: BigInt = digits.parse().map_err(|_| ConversionError::NotANumber)?;
    // An exponent past this is as far out of every field's range as this one.
    let exponent = i64::from(exponent.parse().unwrap_or(u32::MAX));
    let places = fraction.len() as i64 + if shrinks { exponent } else { -exponent };
    Ok(BigDecimal::new(if negative { -digits } else { digits }, places))
}

fn without_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['+', '-']).unwrap_or(text))
}

/// `number` without an exponent, if that takes no more than `room` characters.
pub(super) fn plain(number: &BigDecimal, room: usize) -> Option<String> {
    let places = number.fractional_digit_count();
    if number.is_zero() && places < 0 {
        return plain(&BigDecimal::zero(), room);
    }
    if places.unsigned_abs() > room as u64 {
        return None;
    }
    Some(number.to_plain_string()).filter(|text| text.len() <= room)
}
