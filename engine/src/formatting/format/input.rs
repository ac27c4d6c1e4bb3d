//! Input formats: what the operator may type, and the value that it stands for.

use std::fmt;
use std::str::FromStr;

use bigdecimal::{BigDecimal, ToPrimitive, Zero};
use jiff::civil::Date;

use super::{Currency, DateFormat};
use crate::formatting::text_box::{is_printable, upper_case};
use crate::formatting::{DataType, Value, VariableStatus};

type Converted<T> = Result<T, VariableStatus>;

const MALFORMED: VariableStatus = VariableStatus::InvalidBdpData;
/// No number needs more, and the cost of a longer one would grow faster than its length.
const LONGEST_NUMBER: usize = 1024;
/// Past the range of a real, whatever the digits.
const LARGEST_POWER: i64 = 2000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum InputFormat {
    #[default]
    Character,
    Alphabetic,
    Digits,
    Signed,
    Real,
    Currency(Currency),
    Date(DateFormat),
}

impl InputFormat {
    /// Blank text is empty, or zero. Blanks around a number do not count.
    pub(crate) fn read(self, text: &str, data_type: DataType) -> Converted<Value> {
        let (text, bare) = (text.trim_end_matches(' '), text.trim_matches(' '));
        if bare.is_empty() {
            return Ok(Value::blank(data_type));
        }
        let is_numeric = data_type.is_numeric();
        let number = match self {
            _ if !is_printable(text) => return Err(MALFORMED),
            InputFormat::Character if !is_numeric => None,
            InputFormat::Alphabetic if !is_numeric && text.chars().all(char::is_alphabetic) => None,
            InputFormat::Alphabetic => return Err(MALFORMED),
            _ if bare.len() > LONGEST_NUMBER => return Err(VariableStatus::LossOfSignificance),
            InputFormat::Digits if bare.starts_with(['+', '-']) => return Err(MALFORMED),
            InputFormat::Character if data_type == DataType::Real => Some(real(bare)?),
            InputFormat::Real => Some(real(bare)?),
            InputFormat::Character | InputFormat::Digits | InputFormat::Signed => {
                Some(decimal(bare, false)?)
            }
            InputFormat::Currency(marks) => {
                Some(money(bare, marks)? * if data_type == DataType::Integer { 100 } else { 1 })
            }
            InputFormat::Date(format) => Some(date(bare, format)?),
        };
        match (data_type, number) {
            (DataType::Integer, Some(number)) => {
                let whole = number.is_integer().then(|| number.to_i64()).flatten();
                whole.map(Value::Integer).ok_or(VariableStatus::LossOfSignificance)
            }
            // By way of text, which rounds correctly.
            (DataType::Real, Some(number)) => {
                match number.to_scientific_notation().parse::<f64>() {
                    Ok(real) if real.is_infinite() => Err(VariableStatus::Overflow),
                    Ok(real) if real == 0.0 && !number.is_zero() => Err(VariableStatus::Underflow),
                    real => real.map(Value::Real).map_err(|_| MALFORMED),
                }
            }
            (DataType::UpperCase, _) => Ok(Value::Text(upper_case(text))),
            _ => Ok(Value::Text(text.into())),
        }
    }
}

fn decimal(text: &str, has_point: bool) -> Converted<BigDecimal> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (whole, fraction) =
        unsigned.split_once('.').filter(|_| has_point).unwrap_or((unsigned, ""));
    let digits = format!("{whole}{fraction}");
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(MALFORMED);
    }
    let units = digits.parse().map_err(|_| VariableStatus::NoDigits)?;
    let number = BigDecimal::new(units, fraction.len() as i64);
    Ok(if text.starts_with('-') { -number } else { number })
}

/// FORTRAN's exponent is `E5`, `D-5` or just `+5`.
fn real(text: &str) -> Converted<BigDecimal> {
    let mark = text.char_indices().skip(1).find(|(_, c)| "EeDd+-".contains(*c));
    let Some((at, _)) = mark else { return decimal(text, true) };
    let (units, scale) = decimal(&text[..at], true)?.into_bigint_and_scale();
    let power = text[at..].strip_prefix(['E', 'e', 'D', 'd']).unwrap_or(&text[at..]);
    let power = decimal(power, false).map_err(|_| MALFORMED)?;
    let power = power.clamp((-LARGEST_POWER).into(), LARGEST_POWER.into());
    Ok(BigDecimal::new(units, scale - power.to_i64().unwrap_or(0)))
}

/// A separator must set off three digits, so that `1,5` is not taken for fifteen.
fn money(text: &str, marks: Currency) -> Converted<BigDecimal> {
    let (sign, rest) = text.split_at(usize::from(text.starts_with(['+', '-'])));
    let rest = rest.strip_prefix(marks.sign).unwrap_or(rest).trim_start_matches(' ');
    let (whole, fraction) = rest.split_once(marks.point).unwrap_or((rest, ""));
    if whole.split(marks.thousands).skip(1).any(|group| group.len() != 3) {
        return Err(MALFORMED);
    }
    decimal(&format!("{sign}{}.{fraction}", whole.replace(marks.thousands, "")), true)
}

fn date(text: &str, format: DateFormat) -> Converted<BigDecimal> {
    let date = Date::strptime(format.pattern(), text).ok().filter(|date| date.year() >= 1000);
    let date = date.ok_or(MALFORMED)?;
    let number = i32::from(date.year()) * 10_000 + i32::from(date.month()) * 100;
    Ok((number + i32::from(date.day())).into())
}

const SIMPLE: [(&str, InputFormat); 5] = [
    ("character", InputFormat::Character),
    ("alphabetic", InputFormat::Alphabetic),
    ("digits", InputFormat::Digits),
    ("signed", InputFormat::Signed),
    ("real", InputFormat::Real),
];

impl FromStr for InputFormat {
    type Err = String;

    fn from_str(text: &str) -> Result<InputFormat, String> {
        let text = text.trim();
        let simple = SIMPLE.iter().find(|(word, _)| word.eq_ignore_ascii_case(text));
        match (simple, Currency::parse(text), text.parse()) {
            (Some((_, format)), ..) => Ok(*format),
            (_, Some(("", marks)), _) => Ok(InputFormat::Currency(marks)),
            (.., Ok(date)) => Ok(InputFormat::Date(date)),
            _ => Err(format!(
                "{text:?} is not one of character, alphabetic, digits, signed, real, currency, \
                 dmy, mdy, ydm, iso, month"
            )),
        }
    }
}

impl fmt::Display for InputFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            InputFormat::Currency(marks) => write!(f, "currency{marks}"),
            InputFormat::Date(date) => date.fmt(f),
            _ => f.write_str(SIMPLE.iter().find(|(_, it)| it == self).map_or("", |it| it.0)),
        }
    }
}

serde_as_text!(InputFormat);
