//! What a scraper is told of the screen: the form, and where its fields are.

use std::borrow::Cow;

use goldkey_termdb::Position;

use super::view::{EntryId, View};
use super::{Activity, Channel};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Survey {
    pub form: Option<String>,
    /// The row of the message line, if the screen has one.
    pub message_row: Option<u16>,
    /// The entries that are on the screen.
    pub fields: Vec<SurveyedField>,
    /// Which of them has the cursor.
    pub current: Option<usize>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct SurveyedField {
    pub name: String,
    /// From 1: the line of a scrolled region, and then the entry of an indexed field.
    pub subscripts: Vec<usize>,
    pub at: Position,
    pub width: u16,
    /// As shown, without clear characters. A hidden field has none.
    pub text: String,
    /// The same without the picture's markers, but for a decimal point.
    pub data: String,
}

impl Channel {
    pub fn survey(&self) -> Survey {
        if self.cover.is_some() {
            return Survey::default();
        }
        let message_row = Some(self.screen().size().rows - 1);
        if let Some(formatter) =
            self.formatter.as_ref().filter(|_| self.shows_forms && self.help.is_none())
        {
            let is_covered = !self.line.is_empty() || !self.is_reading_forms();
            let message_row = message_row.filter(|row| is_covered || self.screen.is_blank(*row));
            return Survey { message_row, ..formatter.survey() };
        }
        let Some(view) = self.view.as_ref().filter(|_| self.help.is_none()) else {
            return Survey { message_row, ..Survey::default() };
        };
        let in_hand = match &self.activity {
            Activity::Request(call) => call.filling.as_ref().and_then(|filling| filling.entry()),
            _ => None,
        };
        let shown: Vec<_> =
            (0..view.form.fields.len()).flat_map(|field| view.shown(field)).collect();
        Survey {
            form: Some(view.form.name.clone()),
            message_row,
            current: shown.iter().position(|id| Some(*id) == in_hand),
            fields: shown.iter().map(|id| describe(view, *id, Some(*id) == in_hand)).collect(),
        }
    }
}

fn describe(view: &View, id: EntryId, has_cursor: bool) -> SurveyedField {
    let (field, contents) = (view.field(id), &view.entry(id).contents);
    let shown = contents.display_with(field, has_cursor, None);
    let is_point = |marker: char| marker == '.' && field.point().is_some();
    let is_marker =
        |column: &u16| field.picture.markers.iter().any(|(at, c)| at == column && !is_point(*c));
    let data: Cow<str> = match field.picture.markers[..] {
        [] => shown.as_str().into(),
        _ => (0..).zip(shown.chars()).filter(|(at, _)| !is_marker(at)).map(|(_, c)| c).collect(),
    };
    let data = data.trim();
    let line = view.line_of(id).map(|(_, line)| line + 1);
    let entry = field.is_indexed().then(|| id.entry % field.places.len() + 1);
    SurveyedField {
        subscripts: line.into_iter().chain(entry).collect(),
        at: view.position(id).unwrap_or_default(),
        width: field.picture.width(),
        text: if data.is_empty() { String::new() } else { shown.trim().into() },
        data: data.into(),
        name: field.name.clone(),
    }
}
