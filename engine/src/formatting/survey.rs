//! What a scraper is told of the forms on the screen.

use std::collections::HashSet;

use goldkey_termdb::Position;

use super::formatter::{Formatter, POPUP};
use crate::channel::{Survey, SurveyedField};

impl Formatter {
    /// Where forms share a variable's name, it is the upper one's.
    pub(crate) fn survey(&self) -> Survey {
        let named = self.form_in_use().or(self.stack.last().map(|entry| entry.form));
        let named =
            named.and_then(|id| self.instance(id)).map(|form| &form.definition.heading.name);
        let mut survey = Survey { form: named.cloned(), ..Survey::default() };
        let mut above = HashSet::new();
        for id in [POPUP].into_iter().chain(self.stack.iter().rev().map(|entry| entry.form)) {
            let Some(form) = self.instance(id) else { continue };
            let first = survey.fields.len();
            for object in 0..form.definition.objects.len() {
                let (area, name) = (form.on_screen(object), &form.object(object).name);
                let is_seen =
                    || !above.contains(name) && self.form_at((area.x, area.y)) == Some(id);
                let Some(slot) = form.slot_at(object).filter(|_| is_seen()) else { continue };
                if self.hand.is_some_and(|hand| (hand.form, hand.object) == (id, object)) {
                    survey.current = Some(survey.fields.len());
                }
                let text = if form.is_hidden(object) { "" } else { form.slot(slot).shown.trim() };
                let text = text.replace(char::is_control, "\n");
                survey.fields.push(SurveyedField {
                    name: name.clone(),
                    subscripts: Vec::from_iter(form.table_of(object).map(|_| slot.index + 1)),
                    at: Position::new(area.y - 1, area.x - 1),
                    width: area.width,
                    data: text.clone(),
                    text,
                });
            }
            above.extend(survey.fields[first..].iter().map(|field| field.name.clone()));
        }
        survey
    }
}
