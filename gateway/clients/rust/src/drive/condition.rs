//! What may be true of a screen.

use std::ops::Not;

use goldkey_termdb::text::char_width;
use regex::{Regex, RegexBuilder};

use super::{Attribute, Error, Field, Region, Screen};

/// Something to [wait](super::Session::wait) for or to [expect](super::Session::expect).
///
/// `!condition` is its opposite. Where texts must be equal, blanks at their ends do not count.
#[derive(Clone, Debug)]
pub struct Condition {
    test: Test,
    region: Region,
    ignored: Vec<Region>,
    negated: bool,
}

#[derive(Clone, Debug)]
enum Test {
    Text(String),
    Pattern(Regex),
    Snapshot(String),
    Line(u16, String),
    Message(String),
    Cursor,
    Attribute(Attribute),
    Light(u8),
    Bell,
    Form(String),
    Field(String, String),
    Focus(String),
    Any(Vec<Condition>),
}

impl Condition {
    fn of(test: Test) -> Condition {
        Condition { test, region: Region::ALL, ignored: Vec::new(), negated: false }
    }

    /// Some row holds `text`.
    pub fn text(text: &str) -> Condition {
        Condition::of(Test::Text(text.into()))
    }

    /// A regular expression, in the `regex` crate's syntax, matches [`Screen::text_in`]. `^` and
    /// `$` match at each row's ends.
    pub fn pattern(pattern: &str) -> Result<Condition, Error> {
        let built = RegexBuilder::new(pattern).multi_line(true).build();
        built.map(|regex| Condition::of(Test::Pattern(regex))).map_err(|error| {
            let error = error.to_string();
            let why = error.lines().last().unwrap_or_default().trim_start_matches("error: ");
            Error::invalid(format!("the pattern is wrong: {why}"))
        })
    }

    /// The screen's text is `text`, but for blanks at the ends of rows and blank rows at the end.
    pub fn snapshot(text: &str) -> Condition {
        Condition::of(Test::Snapshot(text.into()))
    }

    /// A whole row is `text`.
    pub fn line(row: u16, text: &str) -> Condition {
        Condition::of(Test::Line(row, text.into()))
    }

    /// The [message line](Screen::message) is `text`.
    pub fn message(text: &str) -> Condition {
        Condition::of(Test::Message(text.into()))
    }

    /// The cursor is in `region`.
    pub fn cursor(region: Region) -> Condition {
        Condition::of(Test::Cursor).within(region)
    }

    /// Every cell of `region` has `attribute`. The opposite is that none has.
    pub fn attribute(attribute: Attribute, region: Region) -> Condition {
        Condition::of(Test::Attribute(attribute)).within(region)
    }

    /// The keyboard's light, 1 to 4, is on.
    pub fn light(number: u8) -> Condition {
        Condition::of(Test::Light(number))
    }

    /// The bell has rung since this last held.
    pub fn bell() -> Condition {
        Condition::of(Test::Bell)
    }

    /// Goldkey shows this form.
    pub fn form(name: &str) -> Condition {
        Condition::of(Test::Form(name.into()))
    }

    /// The field's text or its value is `text`. If there is no such field, the opposite does not
    /// hold either.
    pub fn field(name: &str, text: &str) -> Condition {
        Condition::of(Test::Field(name.into(), text.into()))
    }

    /// The operator is in this field.
    pub fn focus(name: &str) -> Condition {
        Condition::of(Test::Focus(name.into()))
    }

    /// Makes a text, a pattern or a snapshot look only at `region`.
    #[must_use]
    pub fn within(self, region: Region) -> Condition {
        Condition { region, ..self }
    }

    /// Takes `region` to be blank, on the screen and in a snapshot, as for a date.
    #[must_use]
    pub fn ignoring(mut self, region: Region) -> Condition {
        self.ignored.push(region);
        self
    }

    /// Either this or `other`.
    #[must_use]
    pub fn or(mut self, other: Condition) -> Condition {
        match &mut self.test {
            Test::Any(choices) if !self.negated && self.ignored.is_empty() => {
                choices.push(other);
                self
            }
            _ => Condition::of(Test::Any(vec![self, other])),
        }
    }

    /// Whether only Goldkey's answer to a barrier can settle it.
    pub(super) fn needs_answer(&self) -> bool {
        match &self.test {
            Test::Any(choices) => choices.iter().any(Condition::needs_answer),
            test => matches!(test, Test::Form(_) | Test::Field(..) | Test::Focus(_)),
        }
    }

    pub(super) fn hears_bell(&self) -> bool {
        match &self.test {
            Test::Any(choices) => choices.iter().any(Condition::hears_bell),
            test => matches!(test, Test::Bell),
        }
    }

    /// If it does not hold, says what is so instead.
    pub(super) fn check(&self, screen: &Screen) -> Result<(), String> {
        self.check_as(screen, true)
    }

    fn check_as(&self, screen: &Screen, wanted: bool) -> Result<(), String> {
        let blanked = (!self.ignored.is_empty()).then(|| screen.without(&self.ignored));
        let (screen, region) = (blanked.as_ref().unwrap_or(screen), self.region);
        let wanted = wanted != self.negated;
        let is = |holds| if holds { "is" } else { "is not" };
        let equal = |what: &str, found: &str, text: &str| match found.trim() == text.trim() {
            true => (true, format!("{what} is {:?}", found.trim())),
            false => (false, format!("{what} is {:?}, not {text:?}", found.trim())),
        };
        let (holds, fact) = match &self.test {
            Test::Text(text) => {
                let holds = screen.shows(text, region);
                (holds, format!("{text:?} {} {region}", is(holds)))
            }
            Test::Pattern(regex) => match regex.find(&screen.text_in(region)) {
                Some(found) => (true, format!("{:?} is {region}", found.as_str())),
                None => (false, format!("nothing {region} matches /{regex}/")),
            },
            Test::Snapshot(text) => match &differences(text, screen, region, &self.ignored)[..] {
                "" => (true, "the screen is as in the snapshot".into()),
                rows => (false, format!("the screen (+) differs from the snapshot (-):{rows}")),
            },
            Test::Line(row, _) if !(1..=screen.size().0).contains(row) => {
                return Err(format!("the screen has no row {row}"));
            }
            Test::Line(row, text) => {
                equal(&format!("row {row}"), &screen.text_in(Region::rows(*row, *row)), text)
            }
            Test::Message(text) => equal("the message line", &screen.message(), text),
            Test::Cursor => match screen.cursor() {
                at if region.contains(at) => (true, format!("the cursor is {region}")),
                (row, column) => (false, format!("the cursor is at {row},{column}, not {region}")),
            },
            Test::Attribute(attribute) => {
                let name = format!("{attribute:?}").to_lowercase();
                match screen.count(*attribute, region) {
                    (_, 0) => return Err(format!("the screen has no cells {region}")),
                    (with, all) => (
                        if wanted { with == all } else { with > 0 },
                        format!("{name} is on in {with} of {all} cells {region}"),
                    ),
                }
            }
            Test::Light(number) => {
                let light = usize::from(*number).checked_sub(1);
                let light = light.and_then(|index| screen.lights().get(index).copied());
                let holds = light.ok_or(format!("there is no light {number}; they are 1 to 4"))?;
                (holds, format!("light {number} {} on", is(holds)))
            }
            Test::Bell if screen.bells() > 0 => (true, "the bell has rung".into()),
            Test::Bell => (false, "the bell has not rung".into()),
            Test::Form(name) => match screen.form() {
                Some(form) => equal("the form", &form.to_uppercase(), &name.to_uppercase()),
                None => (false, format!("no form is showing, so {name} is not")),
            },
            Test::Field(name, text) => {
                let field = screen.find_field(name)?;
                let is_value = field.value.trim() == text.trim();
                let found = if is_value { &field.value } else { &field.text };
                equal(&format!("field {}", field.full_name()), found, text)
            }
            Test::Focus(name) => {
                let field = screen.find_field(name)?;
                let now = screen.focus().map_or("no field".into(), Field::full_name);
                match screen.focus() == Some(field) {
                    true => (true, format!("the focus is in {now}")),
                    false => (false, format!("the focus is in {now}, not {}", field.full_name())),
                }
            }
            Test::Any(choices) => {
                let facts = choices.iter().filter_map(|one| one.check_as(screen, wanted).err());
                let mut facts: Vec<_> = facts.collect();
                let holds = if wanted { facts.len() < choices.len() } else { !facts.is_empty() };
                facts.dedup();
                (holds, facts.join(", and "))
            }
        };
        if holds == wanted { Ok(()) } else { Err(fact) }
    }
}

impl Not for Condition {
    type Output = Condition;

    fn not(self) -> Condition {
        Condition { negated: !self.negated, ..self }
    }
}

/// Each row that differs, as it should be and as it is, under its number on the screen.
fn differences(snapshot: &str, screen: &Screen, region: Region, ignored: &[Region]) -> String {
    let text = screen.text_in(region);
    let (mut wanted, mut found) = (snapshot.trim_end().lines(), text.lines());
    let mut report = String::new();
    for row in usize::from(region.row_indices(screen.size().0).start) + 1.. {
        let (wanted, found) = match (wanted.next(), found.next()) {
            (None, None) => break,
            (wanted, found) => (wanted.unwrap_or_default(), found.unwrap_or_default()),
        };
        let wanted = blanked(wanted, row, region.first_column(), ignored);
        if wanted != found {
            report += &format!("\n{row:3} -{wanted}\n{row:3} +{found}");
        }
        if row > usize::from(screen.size().0) && !report.is_empty() {
            break;
        }
    }
    report
}

/// A snapshot's `line`, which starts at `row` and `column`, with blanks where it is `ignored`.
fn blanked(line: &str, row: usize, mut column: u16, ignored: &[Region]) -> String {
    let row = u16::try_from(row).unwrap_or(u16::MAX);
    let mut kept = String::new();
    for c in line.chars() {
        let columns = column..column.saturating_add(char_width(c) as u16);
        column = columns.end;
        if columns.clone().any(|at| ignored.iter().any(|region| region.contains((row, at)))) {
            kept.extend(columns.map(|_| ' '));
        } else {
            kept.push(c);
        }
    }
    kept.trim_end().into()
}
