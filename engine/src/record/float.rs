//! VAX floating point. A number is 0.1f (binary) times two to its exponent less the bias, held as
//! sign, exponent and f in 16-bit words, the most significant word first. There are no infinities
//! and no subnormals. D and H are more precise than `f64`, so the arithmetic is on integers.

use std::f64::consts::LOG10_2;

use bigdecimal::num_bigint::{BigInt, BigUint};
use bigdecimal::{BigDecimal, Signed, ToPrimitive, Zero};

use super::ConversionError::{self, Corrupt, Overflow, Underflow};
use super::FloatFormat;

/// No format reaches ten to this power, or to its negative.
const DECIMAL_RANGE: i128 = 5000;

impl FloatFormat {
    pub(super) fn size(self) -> usize {
        match self {
            FloatFormat::F => 4,
            FloatFormat::D | FloatFormat::G => 8,
            FloatFormat::H => 16,
        }
    }

    fn exponent_bits(self) -> i64 {
        match self {
            FloatFormat::F | FloatFormat::D => 8,
            FloatFormat::G => 11,
            FloatFormat::H => 15,
        }
    }

    /// The bits of the significand, the hidden one included.
    fn precision(self) -> i64 {
        8 * self.size() as i64 - self.exponent_bits()
    }

    fn bias(self) -> i64 {
        1 << (self.exponent_bits() - 1)
    }

    /// The shortest decimal that [`Self::encode`] turns into the same number.
    pub(super) fn decode(self, bytes: &[u8], scale: i32) -> Result<BigDecimal, ConversionError> {
        let words = bytes.as_chunks().0.iter().map(|word| u16::from_le_bytes(*word));
        let bits = words.fold(0u128, |bits, word| bits << 16 | u128::from(word));
        let negative = bits >> (8 * self.size() - 1) == 1;
        let hidden = 1 << (self.precision() - 1);
        let exponent = (bits / hidden) as i64 % (2 * self.bias());
        if exponent == 0 {
            // With the sign set, this is the reserved operand, which faults on a VAX.
            return if negative { Err(Corrupt) } else { Ok(BigDecimal::zero()) };
        }
        let significand = hidden + bits % hidden;
        let twos = exponent - self.bias() - self.precision();
        let (digits, places) = shortest(significand, twos, significand == hidden).ok_or(Corrupt)?;
        let digits = BigInt::from(digits);
        Ok(BigDecimal::new(if negative { -digits } else { digits }, places - i64::from(scale)))
    }

    /// Rounds to nearest, and a tie away from zero, as a VAX does.
    pub(super) fn encode(
        self,
        number: &BigDecimal,
        scale: i32,
    ) -> Result<Vec<u8>, ConversionError> {
        if number.is_zero() {
            return Ok(vec![0; self.size()]);
        }
        let (digits, places) = number.as_bigint_and_scale();
        let tens = -i128::from(places) - i128::from(scale);
        let order = tens + i128::from(number.digits());
        if order.abs() > DECIMAL_RANGE {
            return Err(if order > 0 { Overflow } else { Underflow });
        }
        let (above, below) = ratio(0, tens as i64);
        let above = above * digits.magnitude();
        // Divide to at least one bit more than is kept, and round on that bit.
        let twos = self.precision() + 1 + below.bits() as i64 - above.bits() as i64;
        let (up, down) = ratio(twos, 0);
        let quotient = above * up / (below * down);
        let length = quotient.bits() as i64;
        let rounded = ((quotient >> (length - self.precision() - 1)) + 1u8) >> 1u8;
        let carry = rounded.bits() as i64 - self.precision();
        let exponent = length - twos + carry + self.bias();
        if !(1..2 * self.bias()).contains(&exponent) {
            return Err(if exponent > 0 { Overflow } else { Underflow });
        }
        let hidden = 1 << (self.precision() - 1);
        let sign = u128::from(digits.is_negative()) << (8 * self.size() - 1);
        let bits = sign + exponent as u128 * hidden + rounded.to_u128().ok_or(Overflow)? % hidden;
        let words = (0..self.size() / 2).rev().map(|word| (bits >> (16 * word)) as u16);
        Ok(words.flat_map(u16::to_le_bytes).collect())
    }
}

/// Two to the `twos` times ten to the `tens`, as a numerator and a denominator.
fn ratio(twos: i64, tens: i64) -> (BigUint, BigUint) {
    let part = |twos: i64, tens: i64| BigUint::from(10u8).pow(tens.max(0) as u32) << twos.max(0);
    (part(twos, tens), part(-twos, -tens))
}

/// The fewest digits, and their decimal places, that round to `significand` times two to the
/// `twos`. At a power of two, the gap below is half the gap above.
fn shortest(significand: u128, twos: i64, power_of_two: bool) -> Option<(u128, i64)> {
    // Count in quarters of the gap, at enough places that a quarter is from 10 to 100.
    let mut places = ((2 - twos) as f64 * LOG10_2).ceil() as i64 + 1;
    let (above, below) = ratio(twos - 2, places);
    let ceiling = |quarters: u128| ((&above * quarters + &below - 1u8) / &below).to_u128();
    let mut least = ceiling(4 * significand - if power_of_two { 1 } else { 2 })?;
    let mut most = ceiling(4 * significand + 2)? - 1;
    let exact = (&above * (4 * significand) / &below).to_u128()?;
    let mut unit = 1;
    while least.div_ceil(10) <= most / 10 {
        (least, most, unit, places) = (least.div_ceil(10), most / 10, unit * 10, places - 1);
    }
    Some((((exact + unit / 2) / unit).clamp(least, most), places))
}
