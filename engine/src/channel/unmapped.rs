//! A form that is filled in with no request and no records, as the form editor's are.

use std::sync::Arc;

use jiff::civil::DateTime;

use super::call::Call;
use super::filling::Filling;
use super::route::Route;
use super::setup::Mappings;
use super::view::{EntryId, View};
use super::{Activity, Channel};
use crate::form::{Contents, Field};
use crate::request::LinkedForm;
use crate::status::Failure;

/// How many times its own height a scrolled region's list is.
const PAGES: usize = 3;

impl Channel {
    /// Shows `form` with every field open for input, holding what `initial` gives each entry.
    pub(crate) fn open_unmapped(
        &mut self,
        form: Arc<LinkedForm>,
        initial: impl Fn(&Field, usize) -> Option<Contents>,
        now: DateTime,
    ) -> Result<(), Failure> {
        let mut view = View::new(form.form.clone(), now);
        self.screen.clear_to(view.screen_size(&self.terminal, self.screen.size())?);
        for (scroll, rows) in view.regions.iter_mut().zip(&form.form.regions) {
            scroll.lines = PAGES * rows.len();
        }
        view.grow();
        let mut inputs = std::collections::HashMap::new();
        for (number, field) in form.form.fields.iter().enumerate() {
            for id in (0..view.entry_count(number)).map(|entry| EntryId { field: number, entry }) {
                if let Some(contents) = initial(field, id.entry) {
                    view.entry_mut(id).1.contents = contents;
                }
                inputs.extend((!field.attributes.display_only).then_some((id, Vec::new())));
            }
        }
        view.draw(&mut self.screen);
        let filling = Filling::along(Route::through(&view, inputs), &mut view, &mut self.screen);
        self.view = Some(view);
        self.begin(Activity::Request(Box::new(Call {
            records: Vec::new(),
            trial: Vec::new(),
            form: Some(form),
            mappings: Mappings::default(),
            filling,
            helped: None,
        })));
        Ok(())
    }

    /// Makes the checks that finishing would, and stays on the form. It says why if one fails.
    pub(crate) fn passes_checks(&mut self) -> bool {
        let has_input = matches!(&self.activity, Activity::Request(call) if call.filling.is_some());
        let Some(Err(why)) = has_input.then(|| self.fill(Filling::check_all)) else { return true };
        self.line.set(&self.words(why));
        false
    }

    pub(crate) fn shows_help(&self) -> bool {
        self.help.is_some()
    }

    /// Each field's name, and the text of its entries end to end.
    pub(crate) fn field_texts(&self) -> Vec<(String, String)> {
        let Some(view) = &self.view else { return Vec::new() };
        let text = |(field, it): (usize, &Field)| {
            let entries =
                (0..view.entry_count(field)).map(|entry| view.entry(EntryId { field, entry }));
            let text: String = entries.map(|entry| entry.contents.text(it)).collect();
            (it.name.clone(), text.trim_end().into())
        };
        view.form.fields.iter().enumerate().map(text).collect()
    }
}
