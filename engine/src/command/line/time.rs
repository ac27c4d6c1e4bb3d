//! VMS's absolute, delta and combination times.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};

use crate::record::date::{EPOCH, time_text};

const MONTHS: [&str; 12] =
    ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];
const DAYS: [(&str, i64); 3] = [("TODAY", 0), ("TOMORROW", 1), ("YESTERDAY", -1)];

/// From `[dd-mmm-yyyy][:hh:mm:ss.cc][+delta]`, in upper case, to the full absolute form.
pub fn absolute(text: &str, now: DateTime) -> Option<String> {
    let text = text.trim();
    let (date, rest) = named_day(text, now.date()).or_else(|| date(text, now.date())).unzip();
    let rest = rest.unwrap_or(text);
    let (time, offset) = rest.split_at(rest.find(['+', '-']).unwrap_or(rest.len()));
    let start = match (date, time.trim()) {
        (None, "") if offset.is_empty() => return None,
        (None, "") => now,
        (Some(_), _) if !(time.is_empty() || time.starts_with([':', ' '])) => return None,
        (date, time) => {
            date.unwrap_or(now.date()).to_datetime(clock(time.strip_prefix(':').unwrap_or(time))?)
        }
    };
    let at = match offset.split_at_checked(1) {
        Some(("+", delta)) => start.checked_add(duration(delta)?).ok()?,
        Some((_, delta)) => start.checked_sub(duration(delta)?).ok()?,
        None => start,
    };
    let month = MONTHS[at.month() as usize - 1];
    (at.date() >= EPOCH.date())
        .then(|| format!("{:02}-{month}-{} {}", at.day(), at.year(), time_text(at.time())))
}

/// From `[dddd-][hh:mm:ss.cc]` to the same with every field.
pub fn delta(text: &str) -> Option<String> {
    let (days, time) = days_and_time(text)?;
    Some(format!("{days}-{}", time_text(time)))
}

fn duration(text: &str) -> Option<SignedDuration> {
    let (days, time) = days_and_time(text)?;
    Some(SignedDuration::from_hours(i64::from(days) * 24) + time.duration_since(Time::midnight()))
}

fn days_and_time(text: &str) -> Option<(i16, Time)> {
    let text = Some(text.trim()).filter(|text| !text.is_empty())?;
    let (days, time) = text.split_once(['-', ' ']).unwrap_or(("", text));
    Some((field(days, 4)?, clock(time.trim())?))
}

fn named_day(text: &str, today: Date) -> Option<(Date, &str)> {
    let (word, rest) = text.split_at(text.find(|c: char| !c.is_alphabetic()).unwrap_or(text.len()));
    let (_, days) = DAYS.iter().find(|(name, _)| word.len() > 2 && name.starts_with(word))?;
    Some((today.checked_add(SignedDuration::from_hours(days * 24)).ok()?, rest))
}

/// A field that is left out is today's.
fn date(text: &str, today: Date) -> Option<(Date, &str)> {
    let (day, rest) = text.split_once('-')?;
    let (month, rest) = match MONTHS.iter().position(|month| rest.starts_with(month)) {
        Some(month) => (month as i8 + 1, &rest[3..]),
        None if rest.starts_with('-') => (today.month(), rest),
        None => return None,
    };
    let (year, rest) = match rest.strip_prefix('-') {
        Some(rest) => rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len())),
        None => ("", rest),
    };
    let day = if day.is_empty() { today.day() } else { field(day, 2)? as i8 };
    let year = if year.is_empty() { today.year() } else { field(year, 4)? };
    Some((Date::new(year, month, day).ok()?, rest))
}

/// A field that is left out is zero.
fn clock(text: &str) -> Option<Time> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let mut fields = whole.splitn(3, ':').chain(std::iter::repeat(""));
    let mut next = || Some(field(fields.next()?, 2)? as i8);
    let hundredths = i32::from(field(&format!("{fraction:0<2}"), 2)?);
    Time::new(next()?, next()?, next()?, hundredths * 10_000_000).ok()
}

fn field(digits: &str, most: usize) -> Option<i16> {
    let is_valid = digits.len() <= most && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_valid.then(|| digits.parse().unwrap_or(0))
}
