//! A form's definition, whether a source or a program made it.

mod describe;
mod geometry;
mod heading;
mod objects;
mod plan;
mod tables;
mod variables;
mod write;

use goldkey_termdb::text;

pub use heading::{Event, Heading};
pub use objects::{Object, Stored};
pub use plan::Plan;
pub use tables::Table;
pub use variables::Variable;

use super::{Outcome, Response, Status};

// Appendix E.
pub const LAST_POSITION: u16 = 256;
pub const MOST_OCCURRENCES: u16 = 1000;
/// Of objects, of variables, of tables, and of one variable's ranges or strings.
const MOST_ITEMS: usize = 10_000;
/// What the message form holds.
const LONGEST_MESSAGE: usize = 255;
pub const LONGEST_TEXT: usize = u16::MAX as usize;

#[derive(Clone, Debug, Default)]
pub struct Definition {
    pub heading: Heading,
    pub variables: Vec<Variable>,
    pub tables: Vec<Table>,
    pub objects: Vec<Object>,
    pub stored: Vec<Stored>,
    /// Then its only variable is the free text, with an object for each row.
    pub is_design: bool,
    /// As of the last [`Definition::end`].
    pub plan: Plan,
}

/// COBOL's hyphen is allowed as well as the manual's `#`, `@`, `$` and `_`.
pub fn is_name(name: &str) -> bool {
    (1..=31).contains(&name.chars().count())
        && !name.starts_with(|c: char| c.is_ascii_digit() || c == '-')
        && name.chars().all(|c| c.is_alphanumeric() || "#@$_-".contains(c))
}

/// In upper case, and without the blanks that COBOL and FORTRAN add.
pub fn name(given: &str, otherwise: Status) -> Outcome<String> {
    let name = given.trim_matches(' ').to_uppercase();
    otherwise.unless(is_name(&name), || {
        format!(
            "{:?} is not a name; use up to 31 letters, digits and # @ $ _ -",
            text::cut(&name, 40)
        )
    })?;
    Ok(name)
}

fn name_or_blank(given: &str, otherwise: Status) -> Outcome<String> {
    if given.trim_matches(' ').is_empty() { Ok(String::new()) } else { name(given, otherwise) }
}

fn room_for(count: usize, most: usize, what: &str) -> Outcome {
    Status::NoSpaceAvailable.unless(count <= most, || format!("there can be only {most} {what}"))
}

fn occurrence(number: u16) -> Outcome<u16> {
    Status::InvalidOccurrence.unless((1..=MOST_OCCURRENCES).contains(&number), || {
        format!("occurrence {number} is not from 1 to {MOST_OCCURRENCES}")
    })?;
    Ok(number)
}

fn one_line(text: &str, longest: usize, otherwise: Status) -> Outcome<String> {
    let text = super::text_box::composed(text);
    otherwise
        .unless(!text.contains(char::is_control) && text.chars().count() <= longest, || {
            format!("the text must have at most {longest} characters, and no controls")
        })?;
    Ok(text)
}

fn response(given: Response, bad_name: Status) -> Outcome<Response> {
    Ok(match given {
        Response::Form(form) => Response::Form(name(&form, bad_name)?),
        Response::Message(text) => {
            Response::Message(one_line(&text, LONGEST_MESSAGE, Status::BadDataValue)?)
        }
        other => other,
    })
}

/// Puts an attribute in its place, if it was given.
fn set<T>(place: &mut T, given: Option<T>) {
    if let Some(given) = given {
        *place = given;
    }
}
