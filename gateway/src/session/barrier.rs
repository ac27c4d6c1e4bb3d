//! The answer to a scraper's barrier. `docs/scraping.md` gives its form.

use goldkey_engine::channel::{Survey, SurveyedField};
use goldkey_termdb::Link;
use serde::Serialize;

use crate::json_lines::in_ascii;

#[derive(Serialize)]
struct Answer {
    ready: u32,
    form: Option<String>,
    message_line: Option<u16>,
    current: Option<usize>,
    fields: Option<Vec<Field>>,
    bridged: bool,
}

/// Its name, subscripts, row, column, width, text and data.
type Field = (String, Vec<usize>, u16, u16, u16, String, String);

/// The link sends it once the screen that it describes has gone.
pub fn answer(link: &mut Link, number: u32, survey: Survey, bridged: bool) {
    let field = |SurveyedField { name, subscripts, at, width, text, data }| {
        (name, subscripts, at.row + 1, at.column + 1, width, text, data)
    };
    let answer = Answer {
        ready: number,
        form: survey.form,
        message_line: survey.message_row.map(|row| row + 1),
        current: survey.current,
        fields: Some(survey.fields.into_iter().map(field).collect()),
        bridged,
    };
    if !link.annotate(&in_ascii(&answer)) {
        link.annotate(&in_ascii(&Answer { fields: None, current: None, ..answer }));
    }
}
