//! Input and output formats: between a value and its text.

mod fortran;
mod input;
mod output;

use std::fmt;

pub use input::InputFormat;
pub use output::OutputFormat;

words! {
    /// A date's value is the integer yyyymmdd.
    DateFormat {
        Dmy = "DMY",
        Mdy = "MDY",
        Ydm = "YDM",
        Iso = "ISO",
        Month = "MONTH",
    }
}

impl DateFormat {
    fn pattern(self) -> &'static str {
        match self {
            DateFormat::Dmy => "%d/%m/%y",
            DateFormat::Mdy => "%m/%d/%y",
            DateFormat::Ydm => "%y/%d/%m",
            DateFormat::Iso => "%Y-%m-%d",
            DateFormat::Month => "%B %d, %Y",
        }
    }
}

/// An integer counts hundredths, and a real whole units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Currency {
    sign: char,
    thousands: char,
    point: char,
}

impl Currency {
    const USUAL: Currency = Currency { sign: '$', thousands: ',', point: '.' };

    /// Reads `CURRENCY`, what follows it, and then perhaps three marks in brackets.
    fn parse(text: &str) -> Option<(&str, Currency)> {
        let (word, rest) = text.split_at_checked("CURRENCY".len())?;
        let rest = word.eq_ignore_ascii_case("CURRENCY").then_some(rest)?;
        let Some((between, marks)) = rest.split_once('(') else {
            return Some((rest, Currency::USUAL));
        };
        let [sign, thousands, point, ')'] = Vec::from_iter(marks.chars())[..] else { return None };
        let is_mark = |c: char| {
            !(c.is_control() || c.is_ascii_digit() || "+-".contains(c))
                && goldkey_termdb::text::char_width(c) == 1
        };
        let differ = sign != thousands && sign != point && thousands != point;
        ([sign, thousands, point].into_iter().all(is_mark) && differ && point != ' ')
            .then_some((between, Currency { sign, thousands, point }))
    }
}

/// The brackets, where they are needed.
impl fmt::Display for Currency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Currency::USUAL => Ok(()),
            Currency { sign, thousands, point } => write!(f, "({sign}{thousands}{point})"),
        }
    }
}
