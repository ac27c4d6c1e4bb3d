//! The answer to a scraper's barrier. `docs/scraping.md` gives its form.

use goldkey_engine::channel::{Survey, SurveyedField};
use goldkey_termdb::Link;
use serde_json::{Value, json};

use crate::json_lines::in_ascii;

/// The link sends it once the screen that it describes has gone.
pub fn answer(link: &mut Link, number: u32, survey: Survey, bridged: bool) {
    let field = |SurveyedField { name, subscripts, at, width, text, data }| {
        json!([name, subscripts, at.row + 1, at.column + 1, width, text, data])
    };
    let mut answer = json!({
        "ready": number,
        "form": survey.form,
        "message_line": survey.message_row.map(|row| row + 1),
        "current": survey.current,
        "fields": survey.fields.into_iter().map(field).collect::<Value>(),
        "bridged": bridged,
    });
    if !link.annotate(&in_ascii(&answer)) {
        (answer["fields"], answer["current"]) = (Value::Null, Value::Null);
        link.annotate(&in_ascii(&answer));
    }
}
