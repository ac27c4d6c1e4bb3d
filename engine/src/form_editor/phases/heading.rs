//! The Form phase: what the FORM statement says.

use super::given;
use crate::form::NARROW;
use crate::form_editor::design::{Changed, Design};
use crate::form_editor::panel::Answers;
use crate::form_editor::source::spell;

pub fn values(design: &Design) -> Vec<(&'static str, String)> {
    let written = |key| design.heading().and_then(|it| it.value(key)).unwrap_or_default();
    let or = |text: String, usual: &str| given(&text).unwrap_or(usual).to_uppercase();
    let area = written("AREA_TO_CLEAR");
    let (first, last) = area.split_once(':').unwrap_or_default();
    vec![
        ("NAME", design.form.name.clone()),
        ("HELP_FORM", written("HELP_FORM").replace(['\'', '"'], "")),
        ("WIDTH", or(written("WIDTH"), &NARROW.to_string())),
        ("BACKGROUND", or(written("BACKGROUND"), "CURRENT")),
        ("FIRST", first.trim().into()),
        ("LAST", last.trim().into()),
        ("HIGHLIGHT", written("HIGHLIGHT").replace(':', " ").to_uppercase()),
    ]
}

pub fn apply(design: &mut Design, answers: &Answers) -> Changed {
    if let Some(name) = answers.changed("HELP_FORM") {
        design.set_heading("HELP_FORM", given(name).map(spell::name).as_deref());
    }
    for key in ["WIDTH", "BACKGROUND"] {
        if let Some(word) = answers.changed(key) {
            design.set_heading(key, given(word));
        }
    }
    if answers.changed("FIRST").or(answers.changed("LAST")).is_some() {
        let area = match ["FIRST", "LAST"].map(|name| given(answers.get(name))) {
            [None, None] => None,
            [first, last] => Some(format!("{}:{}", first.unwrap_or("1"), last.unwrap_or("23"))),
        };
        design.set_heading("AREA_TO_CLEAR", area.as_deref());
    }
    if let Some(words) = answers.changed("HIGHLIGHT") {
        let list = words.split_whitespace().collect::<Vec<_>>().join(":");
        design.set_heading("HIGHLIGHT", given(&list));
    }
    design.settle()
}
