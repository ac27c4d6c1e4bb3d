//! The checks that a field's contents must pass.

use std::cmp::Ordering;

use bigdecimal::BigDecimal;
use jiff::civil::{Date, DateTime};

use super::{Contents, Field};
use crate::message::Message;
use crate::message::system::operator;
use crate::record::Value;

/// The integer that a size validator makes a field fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IntegerSize {
    pub bytes: u8,
    pub signed: bool,
}

impl IntegerSize {
    pub fn limits(self) -> (i128, i128) {
        let count = 1i128 << (8 * self.bytes);
        if self.signed { (-count / 2, count / 2 - 1) } else { (0, count - 1) }
    }
}

/// A field's contents in the form in which they are compared.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub enum Comparable {
    Number(BigDecimal),
    Moment(Option<DateTime>),
    Text(String),
}

#[derive(Clone, Debug)]
pub struct Bound {
    pub contents: Contents,
    pub written: String,
}

#[derive(Clone, Debug)]
pub struct Choice {
    pub bound: Bound,
    /// How many of its first characters are enough, if it may be abbreviated.
    pub shortest: Option<usize>,
}

#[derive(Clone, Debug)]
pub enum Validator {
    /// Low and high ends; one range must hold the value.
    Range(Vec<(Bound, Option<Bound>)>),
    Choice {
        choices: Vec<Choice>,
        exact_case: bool,
    },
    Size(IntegerSize),
    CheckDigit10,
    CheckDigit11,
}

impl Field {
    /// Why `contents` will not do, for the operator. An abbreviated choice is completed.
    /// A blank field passes: that is Response Required's business.
    pub fn validate(&self, contents: &mut Contents, today: Date) -> Result<(), Message> {
        if contents.is_blank() {
            return Ok(());
        }
        if self.attributes.must_fill && !contents.is_full() {
            return Err(operator::MUSTFILL.into());
        }
        let value = self.comparable(contents, today)?;
        // Written in full, 9/5/87 reaches a text field as 090587, with no blanks in it.
        if let Comparable::Moment(when) = value
            && let Ok(full) = Contents::from_value(self, &Value::Date(when))
        {
            *contents = full;
        }
        let of = |bound: &Bound| self.comparable(&bound.contents, today).ok();
        let order = |bound: &Bound| of(bound).and_then(|bound| value.partial_cmp(&bound));
        let Some(validator) = &self.validator else { return Ok(()) };
        let passes = match validator {
            Validator::Range(ranges) => ranges.iter().any(|(low, high)| {
                order(low).is_some_and(Ordering::is_ge)
                    && high.as_ref().is_none_or(|high| order(high).is_some_and(Ordering::is_le))
            }),
            Validator::Choice { choices, exact_case } => {
                let fold = |text: &str| if *exact_case { text.into() } else { text.to_uppercase() };
                let typed = fold(contents.text(self).trim());
                let whole = |choice: &Choice| fold(choice.bound.contents.text(self).trim());
                let same = |choice: &&Choice| of(&choice.bound).as_ref() == Some(&value);
                let mut begun = choices.iter().filter(|choice| {
                    let enough =
                        choice.shortest.is_some_and(|least| typed.chars().count() >= least);
                    enough && whole(choice).starts_with(&typed)
                });
                let chosen = (choices.iter().find(same))
                    .or(choices.iter().find(|choice| whole(choice) == typed))
                    .or(begun.next().filter(|_| begun.next().is_none()));
                chosen.map(|choice| *contents = choice.bound.contents.clone()).is_some()
            }
            Validator::Size(size) => {
                let (low, high) = size.limits();
                let units = contents.number(self).unwrap_or_default()
                    * BigDecimal::new(1.into(), self.scale.into());
                units.is_integer() && (BigDecimal::from(low)..=high.into()).contains(&units)
            }
            Validator::CheckDigit10 => {
                let doubled = |(place, digit): (u32, u32)| digit << (place % 2);
                digits(contents).map(doubled).map(|n| n / 10 + n % 10).sum::<u32>() % 10 == 0
            }
            Validator::CheckDigit11 => {
                let weight = |place| if place == 0 { 1 } else { 2 + (place - 1) % 6 };
                digits(contents).map(|(place, digit)| digit * weight(place)).sum::<u32>() % 11 == 0
            }
        };
        match validator {
            _ if passes => Ok(()),
            // The list of choices would give away what belongs in a hidden field.
            _ if self.attributes.hidden => Err(operator::INVALID.into()),
            Validator::Size(size) if self.scale != 0 => {
                let (low, high) = size.limits();
                let scaled =
                    |n: i128| BigDecimal::new(n.into(), (-self.scale).into()).to_plain_string();
                Err(operator::OUTOFRANGE
                    .with(operator::RANGE_BETWEEN.with(scaled(low)).with(scaled(high))))
            }
            _ => Err(validator.requirement()),
        }
    }

    pub(super) fn comparable(
        &self,
        contents: &Contents,
        today: Date,
    ) -> Result<Comparable, Message> {
        match &self.calendar {
            Some(format) => {
                contents.moment(self, None, today).map(Comparable::Moment).map_err(|_| {
                    let what = if format.is_date { operator::BADDATE } else { operator::BADTIME };
                    what.with(format.pattern.to_string())
                })
            }
            None if self.is_numeric() => contents
                .number(self)
                .map(Comparable::Number)
                .map_err(|_| operator::BADNUMBER.into()),
            None => Ok(Comparable::Text(contents.text(self))),
        }
    }
}

/// Each digit with its place, counted from 0 at the right.
fn digits(contents: &Contents) -> impl Iterator<Item = (u32, u32)> {
    (0..).zip(contents.0.iter().rev().filter_map(|c| c.to_digit(10)))
}

impl Validator {
    /// What the operator is told when the check fails.
    fn requirement(&self) -> Message {
        /// More than any message line has room for.
        const MOST_RANGES: usize = 16;
        match self {
            Validator::Range(ranges) => {
                let range = |(low, high): &(Bound, Option<Bound>)| match high {
                    Some(high) => operator::RANGE_BETWEEN.with(&low.written).with(&high.written),
                    None => operator::RANGE_OPEN.with(&low.written),
                };
                let either = |these, that| operator::RANGE_EITHER.with(these).with(that);
                let ranges = ranges.iter().take(MOST_RANGES).map(range).reduce(either);
                ranges.map_or(operator::INVALID.into(), |ranges| operator::OUTOFRANGE.with(ranges))
            }
            Validator::Choice { choices, .. } => {
                let names: Vec<_> = choices.iter().map(|c| c.bound.written.as_str()).collect();
                operator::BADCHOICE.with(names.join(", "))
            }
            Validator::Size(size) => operator::BADSIZE.with(size.limits().0).with(size.limits().1),
            Validator::CheckDigit10 | Validator::CheckDigit11 => operator::CHECKDIGIT.into(),
        }
    }
}
