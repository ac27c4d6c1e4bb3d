//! Date and time formats.

use jiff::civil::{Date, DateTime, Time};

use crate::record::date::EPOCH;

/// TDMS's formats in its own numbering, each with the picture that FMS writes for it.
const DATES: [(&str, &str); 5] = [
    ("MONTH DD, YYYY", "AAAAAAAAAB99,B9999"),
    ("DD-MMM-YY", "99-AAA-99"),
    ("MM/DD/YY", "99/99/99"),
    ("DD-MM-YY", "99-99-99"),
    ("DD-MMM-YYYY", "99-AAA-9999"),
];
const TIMES: [(&str, &str); 2] = [("HH:MM:SS", "99:99:99"), ("HH:MM AM", "99:99BAA")];

const MONTHS: [&str; 12] = [
    "JANUARY",
    "FEBRUARY",
    "MARCH",
    "APRIL",
    "MAY",
    "JUNE",
    "JULY",
    "AUGUST",
    "SEPTEMBER",
    "OCTOBER",
    "NOVEMBER",
    "DECEMBER",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Part {
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
    Noon,
}

/// Each word of a pattern, and its picture. Longer words come first.
const DATE_WORDS: &[(&str, Part, &str)] = &[
    ("MONTH", Part::Month, "AAAAAAAAA"),
    ("MMM", Part::Month, "AAA"),
    ("MM", Part::Month, "99"),
    ("DD", Part::Day, "99"),
    ("YYYY", Part::Year, "9999"),
    ("YY", Part::Year, "99"),
];
const TIME_WORDS: &[(&str, Part, &str)] = &[
    ("HH", Part::Hour, "99"),
    ("MM", Part::Minute, "99"),
    ("SS", Part::Second, "99"),
    ("AM", Part::Noon, "AA"),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Calendar {
    pub is_date: bool,
    pub pattern: String,
    pub picture: String,
    /// Each part, and how many positions it has.
    parts: Vec<(Part, usize)>,
}

impl Calendar {
    /// From a format's number, its FMS picture, or a pattern such as `YYYY-MM-DD`.
    pub fn new(is_date: bool, format: &str) -> Option<Calendar> {
        let format = format.to_ascii_uppercase();
        let (known, words): (&[_], _) =
            if is_date { (&DATES, DATE_WORDS) } else { (&TIMES, TIME_WORDS) };
        let named = (1..).zip(known).find(|(number, (_, picture))| {
            format == format!("{number}") || format.replace(' ', "B") == *picture
        });
        let pattern = named.map_or(format.as_str(), |(_, (pattern, _))| pattern);

        let (mut rest, mut picture, mut parts) = (pattern, String::new(), Vec::new());
        while let Some(c) = rest.chars().next() {
            if let Some((word, part, shape)) = words.iter().find(|word| rest.starts_with(word.0)) {
                parts.push((*part, shape.len()));
                picture += shape;
                rest = &rest[word.len()..];
            } else {
                picture.push(Some(c).filter(|c| *c == ' ' || c.is_ascii_punctuation())?);
                rest = &rest[1..];
            }
        }
        let count = |wanted: &Part| parts.iter().filter(|(part, _)| part == wanted).count();
        let needed: &[_] = if is_date {
            &[Part::Year, Part::Month, Part::Day]
        } else {
            &[Part::Hour, Part::Minute]
        };
        let whole = needed.iter().all(|part| count(part) == 1)
            && parts.iter().all(|(part, _)| count(part) == 1);
        whole.then(|| Calendar { is_date, pattern: pattern.into(), picture, parts })
    }

    /// One character for each data position.
    pub fn format(&self, when: DateTime) -> String {
        let month = MONTHS[when.month() as usize - 1];
        let part = |(part, width): &(Part, usize)| match (part, *width) {
            (Part::Year, 2) => format!("{:02}", when.year().rem_euclid(100)),
            (Part::Year, _) => format!("{:04}", when.year().max(0)),
            (Part::Month, 2) => format!("{:02}", when.month()),
            (Part::Month, width) => format!("{month:width$.width$}"),
            (Part::Day, _) => format!("{:02}", when.day()),
            (Part::Hour, _) if self.has_noon() => format!("{:02}", (when.hour() + 11) % 12 + 1),
            (Part::Hour, _) => format!("{:02}", when.hour()),
            (Part::Minute, _) => format!("{:02}", when.minute()),
            (Part::Second, _) => format!("{:02}", when.second()),
            (Part::Noon, _) => if when.hour() < 12 { "AM" } else { "PM" }.into(),
        };
        self.parts.iter().map(part).collect()
    }

    /// Reads the data positions. A date keeps the time of `old`, and a time its date, so that two
    /// fields can share a record field. A two-digit year is within 50 years of `today`.
    pub fn parse(&self, data: &str, old: Option<DateTime>, today: Date) -> Option<DateTime> {
        let mut chars = data.chars();
        let texts: Vec<(Part, usize, String)> = (self.parts.iter())
            .map(|(part, width)| (*part, *width, chars.by_ref().take(*width).collect()))
            .collect();
        let find = |wanted| texts.iter().find(|(part, ..)| *part == wanted);
        let text = |part| find(part).map_or("", |(.., text)| text.trim());
        let number = |part| text(part).parse::<i8>().ok();

        if !self.is_date {
            let hour = match text(Part::Noon).to_ascii_uppercase().as_str() {
                "" if !self.has_noon() => number(Part::Hour)?,
                _ if !(1..=12).contains(&number(Part::Hour)?) => return None,
                "A" | "AM" => number(Part::Hour)? % 12,
                "P" | "PM" => number(Part::Hour)? % 12 + 12,
                _ => return None,
            };
            let second = if text(Part::Second).is_empty() { 0 } else { number(Part::Second)? };
            let time = Time::new(hour, number(Part::Minute)?, second, 0).ok()?;
            return Some(old.map_or(today, |old| old.date()).to_datetime(time));
        }

        let name = text(Part::Month).to_ascii_uppercase();
        let named =
            (1..).zip(MONTHS).find(|(_, month)| name.len() >= 3 && month.starts_with(&name));
        let month = named.map(|(month, _)| month).or(number(Part::Month))?;
        let year: i16 = text(Part::Year).parse().ok()?;
        let year = match text(Part::Year).len() {
            2 => today.year() - 50 + (year - (today.year() - 50)).rem_euclid(100),
            4 => year,
            _ => return None,
        };
        let date =
            Date::new(year, month, number(Part::Day)?).ok().filter(|date| *date >= EPOCH.date())?;
        Some(date.to_datetime(old.map_or(Time::midnight(), |old| old.time())))
    }

    fn has_noon(&self) -> bool {
        self.parts.iter().any(|(part, _)| *part == Part::Noon)
    }
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;

    const TODAY: Date = date(2026, 12, 21);

    #[test]
    fn every_format_writes_and_reads_back() {
        let when = date(1987, 9, 5).at(0, 7, 0, 0);
        let cases = [
            (true, "1", "SEPTEMBER051987"),
            (true, "99-AAA-99", "05SEP87"),
            (true, "3", "090587"),
            (true, "4", "050987"),
            (true, "5", "05SEP1987"),
            (true, "yyyy-mm-dd", "19870905"),
            (false, "99:99:99", "000700"),
            (false, "2", "1207AM"),
        ];
        for (is_date, format, data) in cases {
            let calendar = Calendar::new(is_date, format).unwrap();
            assert_eq!(calendar.format(when), data);
            assert_eq!(calendar.parse(data, Some(when), TODAY), Some(when), "{format}");
        }
    }

    #[test]
    fn two_digit_years_slide_with_today() {
        let year =
            |data| Calendar::new(true, "2").unwrap().parse(data, None, TODAY).unwrap().year();
        assert_eq!((year("01JAN75"), year("01JAN76")), (2075, 1976));
    }

    #[test]
    fn impossible_dates_and_times_are_refused() {
        for (is_date, format, data) in [
            (true, "5", "29FEB2026"),
            (true, "5", "01JAN1858"),
            (true, "5", "01JAN202 "),
            (false, "1", "240000"),
            (false, "2", "1300PM"),
            (false, "2", "0100  "),
        ] {
            assert_eq!(Calendar::new(is_date, format).unwrap().parse(data, None, TODAY), None);
        }
        assert_eq!(Calendar::new(true, "DD-DD-YY"), None);
    }
}
