//! Conditions, as a script writes them and as the protocol sends them.

use goldkey_client::drive::{Attribute, Condition, Region};
use goldkey_termdb::text::width;
use serde::Deserialize;

use super::words::Words;

const KINDS: &[&str] = &[
    "text",
    "pattern",
    "line",
    "message",
    "cursor",
    "field",
    "focus",
    "form",
    "bell",
    "light",
    "bold",
    "underline",
    "blink",
    "reverse",
];

/// `[no] CONDITION [or [no] CONDITION]…`. `others` may stand in its place, and have been tried.
pub fn read(words: &mut Words, others: &[&'static str]) -> Result<Condition, String> {
    let mut condition = read_one(words, others)?;
    while words.take("or") {
        condition = condition.or(read_one(words, &[])?);
    }
    Ok(condition)
}

fn read_one(words: &mut Words, others: &[&'static str]) -> Result<Condition, String> {
    let is_negated = words.take("no") || words.take("not");
    let kinds = [if is_negated { &[] } else { others }, KINDS].concat();
    let place = |words: &mut Words| words.keyword("a place", &["at", "in"]).and(words.region());
    let condition = match words.keyword("a condition", &kinds)? {
        "text" => {
            let text = words.text()?;
            if words.take("at") {
                let (row, column) = words.pair("a row and a column, as in 5,20")?;
                let more = u16::try_from(width(&text).saturating_sub(1)).unwrap_or(u16::MAX);
                shown(&text)?.within(Region::new((row, column), (row, column.saturating_add(more))))
            } else {
                Area::read(words)?.limit(shown(&text)?)
            }
        }
        "pattern" => {
            let pattern = pattern(words.pattern()?)?;
            Area::read(words)?.limit(pattern)
        }
        "line" => Condition::line(words.number("a row's number")?, &words.text()?),
        "message" => Condition::message(&words.text()?),
        "cursor" => Condition::cursor(place(words)?),
        "field" => Condition::field(&words.name("a field's name")?, &words.text()?),
        "focus" => Condition::focus(&words.name("a field's name")?),
        "form" => Condition::form(&words.name("a form's name")?),
        "bell" => Condition::bell(),
        "light" => light(words.number("a light's number")?)?,
        name => Condition::attribute(attribute(name)?, place(words)?),
    };
    Ok(if is_negated { !condition } else { condition })
}

/// The part of the screen that counts.
pub struct Area {
    pub within: Region,
    pub except: Vec<Region>,
}

impl Area {
    /// `[in REGION] [except REGION]…`
    pub fn read(words: &mut Words) -> Result<Area, String> {
        let within = if words.take("in") { words.region()? } else { Region::ALL };
        let mut except = Vec::new();
        while words.take("except") {
            except.push(words.region()?);
        }
        Ok(Area { within, except })
    }

    pub fn limit(&self, condition: Condition) -> Condition {
        self.except.iter().copied().fold(condition.within(self.within), Condition::ignoring)
    }
}

/// Refuses what would always hold, or never.
fn shown(text: &str) -> Result<Condition, String> {
    if text.is_empty() {
        return Err("the text is empty, so any screen has it".into());
    }
    if text.contains(char::is_control) {
        return Err("a row never holds a control; to match across rows, use a pattern".into());
    }
    Ok(Condition::text(text))
}

fn pattern(text: &str) -> Result<Condition, String> {
    Condition::pattern(text).map_err(|error| error.to_string())
}

fn light(number: u8) -> Result<Condition, String> {
    (1..=4).contains(&number).then(|| Condition::light(number)).ok_or("lights are 1 to 4".into())
}

fn attribute(name: &str) -> Result<Attribute, String> {
    match name {
        "bold" => Ok(Attribute::Bold),
        "underline" => Ok(Attribute::Underline),
        "blink" => Ok(Attribute::Blink),
        "reverse" => Ok(Attribute::Reverse),
        _ => Err("the attributes are bold, underline, blink and reverse".into()),
    }
}

/// Top, left, bottom and right.
#[derive(Clone, Copy, Deserialize)]
pub struct Edges(u16, u16, u16, u16);

impl From<Edges> for Region {
    fn from(Edges(top, left, bottom, right): Edges) -> Region {
        Region::new((top, left), (bottom, right))
    }
}

#[derive(Deserialize)]
#[serde(tag = "is", rename_all = "snake_case", deny_unknown_fields)]
pub enum Sent {
    Text { text: String, within: Option<Edges>, ignoring: Option<Vec<Edges>> },
    Pattern { pattern: String, within: Option<Edges>, ignoring: Option<Vec<Edges>> },
    Snapshot { text: String, within: Option<Edges>, ignoring: Option<Vec<Edges>> },
    Line { row: u16, text: String },
    Message { text: String },
    Cursor { within: Edges },
    Attribute { name: String, within: Edges },
    Light { number: u8 },
    Bell {},
    Form { name: String },
    Field { name: String, text: String },
    Focus { name: String },
    Not { condition: Box<Sent> },
    Any { conditions: Vec<Sent> },
}

impl Sent {
    pub fn build(self) -> Result<Condition, String> {
        let area = |within: Option<Edges>, ignoring: Option<Vec<Edges>>| Area {
            within: within.map_or(Region::ALL, Region::from),
            except: ignoring.into_iter().flatten().map(Region::from).collect(),
        };
        Ok(match self {
            Sent::Text { text, within, ignoring } => area(within, ignoring).limit(shown(&text)?),
            Sent::Pattern { pattern: text, within, ignoring } => {
                area(within, ignoring).limit(pattern(&text)?)
            }
            Sent::Snapshot { text, within, ignoring } => {
                area(within, ignoring).limit(Condition::snapshot(&text))
            }
            Sent::Line { row, text } => Condition::line(row, &text),
            Sent::Message { text } => Condition::message(&text),
            Sent::Cursor { within } => Condition::cursor(within.into()),
            Sent::Attribute { name, within } => {
                Condition::attribute(attribute(&name)?, within.into())
            }
            Sent::Light { number } => light(number)?,
            Sent::Bell {} => Condition::bell(),
            Sent::Form { name } => Condition::form(&name),
            Sent::Field { name, text } => Condition::field(&name, &text),
            Sent::Focus { name } => Condition::focus(&name),
            Sent::Not { condition } => !condition.build()?,
            Sent::Any { conditions } => {
                let mut conditions = conditions.into_iter().map(Sent::build);
                let first = conditions.next().ok_or("`any` needs a condition")?;
                conditions.try_fold(first?, |all, one| one.map(|one| all.or(one)))?
            }
        })
    }
}
