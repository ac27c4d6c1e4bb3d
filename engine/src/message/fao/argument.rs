//! What a directive is given to show.

use jiff::civil::DateTime;

use super::LONGEST;
use crate::message::{Catalog, Message, Symbol};
use crate::record::date;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Argument {
    Text(String),
    Number(i128),
    Time(DateTime),
    /// Another message's text, so that a phrase is translated along with its sentence.
    Phrase(Message),
}

impl Argument {
    /// Only the message's own text may break a line or move the cursor.
    pub(super) fn text(&self, catalog: &Catalog) -> String {
        let printable = |c: char| if c.is_control() { '.' } else { c };
        match self {
            Argument::Text(text) => text.chars().take(LONGEST).map(printable).collect(),
            Argument::Number(number) => number.to_string(),
            Argument::Time(time) => absolute(*time, true),
            Argument::Phrase(message) => catalog.text(message),
        }
    }

    pub(super) fn number(&self) -> Option<i128> {
        match self {
            Argument::Number(number) => Some(*number),
            Argument::Text(text) => text.trim().parse().ok(),
            _ => None,
        }
    }

    /// A number is a VMS time: 0 for now, and below 0 for a length of time.
    pub(super) fn time(&self, now: Option<DateTime>, with_day: bool) -> Option<String> {
        let time = match (self.number(), self) {
            (Some(ticks @ ..0), _) => return Some(delta(ticks.unsigned_abs(), with_day)),
            (Some(ticks), _) => {
                date::decode(&i64::try_from(ticks).ok()?.to_le_bytes()).ok()?.or(now)?
            }
            (None, Argument::Time(time)) => *time,
            (None, Argument::Text(text)) => date::parse(text).ok()??,
            (None, _) => return None,
        };
        Some(absolute(time, with_day))
    }
}

fn absolute(time: DateTime, with_day: bool) -> String {
    let day = if with_day { time.strftime("%e-%^b-%Y ").to_string() } else { String::new() };
    day + &date::time_text(time.time())
}

fn delta(ticks: u128, with_days: bool) -> String {
    let (seconds, hundredths) = (ticks / 10_000_000, ticks / 100_000 % 100);
    let days = if with_days { format!("{:4} ", seconds / 86_400) } else { String::new() };
    let (hours, minutes) = (seconds / 3600 % 24, seconds / 60 % 60);
    format!("{days}{hours:02}:{minutes:02}:{:02}.{hundredths:02}", seconds % 60)
}

macro_rules! arguments {
    ($($($from:ty),+ => |$value:ident| $argument:expr;)+) => {$($(
        impl From<$from> for Argument {
            fn from($value: $from) -> Argument {
                $argument
            }
        }
    )+)+};
}

arguments! {
    &str, &String, char => |text| Argument::Text(text.to_string());
    String => |text| Argument::Text(text);
    u8, u16, u32, u64, i32, i64 => |number| Argument::Number(number.into());
    i128 => |number| Argument::Number(number);
    usize, isize => |number| Argument::Number(number as i128);
    DateTime => |time| Argument::Time(time);
    Message => |message| Argument::Phrase(message);
    Symbol => |symbol| Argument::Phrase(symbol.into());
}
