//! Output formats, written as FORTRAN writes them: `SP,F8.2`.

use std::fmt;
use std::str::FromStr;

use goldkey_termdb::text;
use jiff::civil::Date;

use super::{Currency, DateFormat, fortran};
use crate::formatting::text_box::is_printable;
use crate::formatting::{Value, VariableStatus};

const WIDEST: usize = 19;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct OutputFormat {
    edit: Edit,
    always_signed: bool,
    blank_when_zero: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Edit {
    /// Text as it is, and a number in as many digits as it has and there is room for.
    #[default]
    Plain,
    Text(usize),
    Integer(usize, usize),
    Fixed(usize, usize),
    Exponent(usize, usize, Option<usize>),
    General(usize, usize, Option<usize>),
    Currency(usize, Currency),
    Date(DateFormat),
}

impl OutputFormat {
    pub(crate) fn is_plain(self) -> bool {
        self == OutputFormat::default()
    }

    /// Whether it can show values like `value`.
    pub(crate) fn suits(self, value: &Value) -> bool {
        matches!(
            (self.edit, value),
            (Edit::Plain, _)
                | (Edit::Text(_), Value::Text(_))
                | (Edit::Integer(..) | Edit::Currency(..) | Edit::Date(_), Value::Integer(_))
                | (Edit::Fixed(..) | Edit::Exponent(..) | Edit::General(..), Value::Real(_))
                | (Edit::Currency(..), Value::Real(_))
        )
    }

    /// With `room`, a number is never wider than that, and a plain one stands at its right.
    pub(crate) fn write(
        self,
        value: &Value,
        room: Option<usize>,
    ) -> Result<String, VariableStatus> {
        let is_zero = match value {
            Value::Real(real) if real.is_nan() => return Err(VariableStatus::Indefinite),
            Value::Real(real) if real.is_infinite() => return Err(VariableStatus::Infinite),
            _ if !self.suits(value) => return Err(VariableStatus::OutputFormatBad),
            Value::Text(text) => return self.write_text(text),
            Value::Integer(integer) => *integer == 0,
            Value::Real(real) => *real == 0.0,
        };
        let plus = self.always_signed;
        let written = match (self.edit, value) {
            (Edit::Date(_), _) if is_zero => Some(String::new()),
            (Edit::Date(format), Value::Integer(date)) => Some(write_date(*date, format)?),
            (Edit::Integer(w, m), Value::Integer(it)) => fortran::integer(*it, w, m, plus),
            (Edit::Fixed(w, d), Value::Real(it)) => fortran::fixed(*it, w, d, plus),
            (Edit::Exponent(w, d, e), Value::Real(it)) => fortran::exponent(*it, w, d, e, plus),
            (Edit::General(w, d, e), Value::Real(it)) => fortran::general(*it, w, d, e, plus),
            (Edit::Currency(width, marks), _) => money(value, width, marks, plus),
            _ => plain(value, room, plus),
        };
        let written = written.ok_or(VariableStatus::LossOfSignificance)?;
        if is_zero && self.blank_when_zero {
            return Ok(" ".repeat(text::width(&written).min(room.unwrap_or(usize::MAX))));
        }
        match room {
            Some(room) if text::width(&written) > room => {
                fortran::fit("", written.trim(), room).ok_or(VariableStatus::LossOfSignificance)
            }
            _ => Ok(written),
        }
    }

    fn write_text(self, value: &str) -> Result<String, VariableStatus> {
        match self.edit {
            _ if !is_printable(value) => Err(VariableStatus::InvalidBdpData),
            Edit::Text(width) => {
                let cut = text::cut(value, width);
                Ok(format!("{cut}{}", " ".repeat(width - text::width(cut))))
            }
            _ => Ok(value.into()),
        }
    }
}

/// A real loses decimal places before it takes an exponent.
fn plain(value: &Value, room: Option<usize>, plus: bool) -> Option<String> {
    let fit = |is_negative, digits: String| {
        let sign = fortran::sign(is_negative, plus);
        fortran::fit(sign, &digits, room.unwrap_or(sign.len() + digits.len()))
    };
    let (is_negative, size) = match value {
        Value::Integer(integer) => return fit(*integer < 0, integer.unsigned_abs().to_string()),
        Value::Real(real) => (*real < 0.0, real.abs()),
        Value::Text(_) => return None,
    };
    let is_usual = size == 0.0 || (1e-4..1e16).contains(&size);
    let exact = if is_usual { size.to_string() } else { format!("{size:E}") };
    let fixed = (0..=16).rev().map(|places| format!("{size:.places$}")).filter(|digits| {
        is_usual && digits.len() < exact.len() && digits.contains(|c| ('1'..='9').contains(&c))
    });
    let scientific = (0..=16).rev().map(|places| format!("{size:.places$E}"));
    [exact.clone()].into_iter().chain(fixed).chain(scientific).find_map(|it| fit(is_negative, it))
}

fn money(value: &Value, width: usize, marks: Currency, plus: bool) -> Option<String> {
    let (is_negative, digits) = match value {
        Value::Integer(cents) => (*cents < 0, format!("{:03}", cents.unsigned_abs())),
        Value::Real(real) => (*real < 0.0, format!("{:.2}", real.abs()).replace('.', "")),
        Value::Text(_) => return None,
    };
    let (whole, cents) = digits.split_at(digits.len() - 2);
    let mut written = String::from(marks.sign);
    for (at, digit) in whole.chars().enumerate() {
        written.extend((at > 0 && (whole.len() - at) % 3 == 0).then_some(marks.thousands));
        written.push(digit);
    }
    let is_negative = is_negative && digits.contains(|c| c != '0');
    fortran::fit(
        fortran::sign(is_negative, plus),
        &format!("{written}{}{cents}", marks.point),
        width,
    )
}

fn write_date(value: i64, format: DateFormat) -> Result<String, VariableStatus> {
    let year = i16::try_from(value / 10_000).ok().filter(|year| *year > 0);
    let date =
        year.and_then(|year| Date::new(year, (value / 100 % 100) as i8, (value % 100) as i8).ok());
    let date = date.ok_or(VariableStatus::InvalidBdpData)?;
    // Two digits must read back as the same year.
    if format.pattern().contains("%y") && !(1969..=2068).contains(&date.year()) {
        return Err(VariableStatus::LossOfSignificance);
    }
    jiff::fmt::strtime::format(format.pattern(), date).map_err(|_| VariableStatus::InvalidBdpData)
}

impl FromStr for OutputFormat {
    type Err = String;

    fn from_str(text: &str) -> Result<OutputFormat, String> {
        let (mut format, mut rest) = (OutputFormat::default(), text.trim());
        while let Some((flag, after)) = rest.split_once(',') {
            match flag.trim().to_ascii_uppercase().as_str() {
                "SP" => format.always_signed = true,
                "BWZ" => format.blank_when_zero = true,
                _ => break,
            }
            rest = after.trim_start();
        }
        format.edit = Edit::parse(rest).ok_or_else(|| {
            format!(
                "{text:?} is not an output format, such as A, I6, F8.2 or SP,E12.4E2, with a width \
                 of up to {WIDEST}"
            )
        })?;
        Ok(format)
    }
}

impl Edit {
    fn parse(text: &str) -> Option<Edit> {
        let number = |digits: &str, least: usize, most: usize| {
            let number = digits.parse().ok().filter(|number| (least..=most).contains(number));
            number.filter(|_| !digits.starts_with('+'))
        };
        if let Some((width, marks)) = Currency::parse(text) {
            return Some(Edit::Currency(number(width, 1, 256)?, marks));
        }
        if let Ok(date) = text.parse() {
            return Some(Edit::Date(date));
        }
        let text = text.to_ascii_uppercase();
        let (letter, rest) = text.split_at_checked(1)?;
        let split = |text, mark| match str::split_once(text, mark) {
            Some((before, after)) => (before, Some(after)),
            None => (text, None),
        };
        let (rest, e) = split(rest, 'E');
        let (w, d) = split(rest, '.');
        let e = match e {
            Some(e) => Some(number(e, 1, WIDEST)?),
            None => None,
        };
        let width = || number(w, 1, WIDEST);
        Some(match (letter, d, e) {
            ("A", None, None) if w.is_empty() => Edit::Plain,
            ("A", None, None) => Edit::Text(number(w, 1, u16::MAX.into())?),
            ("I", m, None) => Edit::Integer(width()?, number(m.unwrap_or("1"), 0, width()?)?),
            ("F", Some(d), None) => Edit::Fixed(width()?, number(d, 0, WIDEST)?),
            ("E", Some(d), e) => Edit::Exponent(width()?, number(d, 1, WIDEST)?, e),
            ("G", Some(d), e) => Edit::General(width()?, number(d, 1, WIDEST)?, e),
            _ => return None,
        })
    }
}

impl fmt::Display for OutputFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flags = [(self.always_signed, "SP,"), (self.blank_when_zero, "BWZ,")];
        flags.iter().filter(|(on, _)| *on).try_for_each(|(_, flag)| f.write_str(flag))?;
        let exponent = |e: Option<usize>| e.map(|e| format!("E{e}")).unwrap_or_default();
        match self.edit {
            Edit::Plain => f.write_str("A"),
            Edit::Text(w) => write!(f, "A{w}"),
            Edit::Integer(w, 1) => write!(f, "I{w}"),
            Edit::Integer(w, m) => write!(f, "I{w}.{m}"),
            Edit::Fixed(w, d) => write!(f, "F{w}.{d}"),
            Edit::Exponent(w, d, e) => write!(f, "E{w}.{d}{}", exponent(e)),
            Edit::General(w, d, e) => write!(f, "G{w}.{d}{}", exponent(e)),
            Edit::Currency(w, marks) => write!(f, "CURRENCY{w}{marks}"),
            Edit::Date(date) => f.write_str(date.word()),
        }
    }
}

serde_as_text!(OutputFormat);
