//! VMS dates: a quadword that counts hundreds of nanoseconds from 17 November 1858.

use jiff::SignedDuration;
use jiff::civil::{DateTime, Time, datetime};

use super::ConversionError::{self, Corrupt, Inexact, NotADate, Underflow};

pub(crate) const EPOCH: DateTime = datetime(1858, 11, 17, 0, 0, 0, 0);
const TICK_NANOSECONDS: i64 = 100;
const TICKS_A_SECOND: i64 = 10_000_000;

pub(crate) fn decode(bytes: &[u8]) -> Result<Option<DateTime>, ConversionError> {
    match i64::from_le_bytes(bytes.try_into().map_err(|_| Corrupt)?) {
        0 => Ok(None),
        // To VMS a negative count is a length of time, not a date.
        ..0 => Err(Corrupt),
        ticks => {
            let nanoseconds = ticks % TICKS_A_SECOND * TICK_NANOSECONDS;
            let since = SignedDuration::new(ticks / TICKS_A_SECOND, nanoseconds as i32);
            EPOCH.checked_add(since).map(Some).map_err(|_| Corrupt)
        }
    }
}

pub(super) fn encode(date: Option<DateTime>) -> Result<Vec<u8>, ConversionError> {
    let since = date.unwrap_or(EPOCH).duration_since(EPOCH);
    let nanoseconds = i64::from(since.subsec_nanos());
    if since.is_negative() {
        return Err(Underflow);
    }
    if nanoseconds % TICK_NANOSECONDS != 0 {
        return Err(Inexact);
    }
    Ok((since.as_secs() * TICKS_A_SECOND + nanoseconds / TICK_NANOSECONDS).to_le_bytes().into())
}

/// Reads ISO 8601 or VMS's `DD-MMM-YYYY HH:MM:SS.CC`; the time may be left off. Blanks are no date.
pub(crate) fn parse(text: &str) -> Result<Option<DateTime>, ConversionError> {
    let text = text.trim_matches(' ');
    if text.is_empty() {
        return Ok(None);
    }
    let (day, time) = text.split_once([' ', ':']).unwrap_or((text, "00:00"));
    let date = match day.split('-').collect::<Vec<_>>()[..] {
        // A year of two digits would be taken for one in the first century.
        [_, month, year] if month.len() == 3 && year.len() == 4 => {
            let date = jiff::civil::Date::strptime("%d-%b-%Y", day).map_err(|_| NotADate)?;
            format!("{date}T{time}")
        }
        _ => text.into(),
    };
    // A VMS date has no zone, and the library would drop one without a word.
    if date.contains(['+', '[']) || date.rfind('-').is_some_and(|at| at > "YYYY-MM".len()) {
        return Err(NotADate);
    }
    date.parse().map(Some).map_err(|_| NotADate)
}

/// As VMS writes it. Midnight is left off where there is no room for it.
pub(super) fn text(date: Option<DateTime>, room: usize) -> String {
    let Some(date) = date else { return String::new() };
    let day = date.strftime("%d-%b-%Y").to_string().to_uppercase();
    let whole = format!("{day} {}", time_text(date.time()));
    if whole.len() > room && date.time() == Time::midnight() { day } else { whole }
}

/// As VMS writes it, to the hundredth of a second.
pub(crate) fn time_text(time: Time) -> String {
    format!("{}.{:02}", time.strftime("%H:%M:%S"), time.millisecond() / 10)
}
