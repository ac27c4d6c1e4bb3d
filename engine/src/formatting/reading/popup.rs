//! Help and error forms, of which one at a time lies over the others.

use std::sync::{Arc, LazyLock};

use super::Hand;
use crate::formatting::definition::Definition;
use crate::formatting::formatter::{Form, Formatter, POPUP};
use crate::formatting::instance::{Instance, SlotId};
use crate::formatting::{Area, FormId, Response, Value, library};
use crate::message::system::operator;
use crate::message::{Catalog, Symbol};

const SITE_MESSAGE_FORM: &str = "FDM$MESSAGE_FORM";

static MESSAGE_FORM: LazyLock<Option<Arc<Definition>>> =
    LazyLock::new(|| library::compile_one(include_str!("message.flg")).ok());

pub struct Popup {
    /// The form that it is about.
    pub owner: FormId,
    /// The cursor when it came up.
    cursor: (u16, u16),
    hand: Option<Hand>,
}

impl Formatter {
    pub(super) fn is_in_popup(&self) -> bool {
        self.hand.map(|hand| hand.form).or_else(|| self.form_at(self.cursor)) == Some(POPUP)
    }

    /// The start of the text that help or an error shows.
    pub(super) fn message_hand(&self) -> Option<Hand> {
        let form = self.instance(POPUP)?;
        let is_text =
            |at: &usize| form.slot_at(*at).is_some() || form.object(*at).kind.is_text_box();
        Some(Hand { form: POPUP, object: (0..form.definition.objects.len()).find(is_text)?, at: 0 })
    }

    pub(super) fn erase_popup(&mut self) {
        let was_inside = self.is_in_popup();
        self.forms.remove(&POPUP);
        match self.popup.take().filter(|_| was_inside) {
            Some(Popup { hand: Some(hand), .. }) => self.hold(hand),
            Some(Popup { cursor, .. }) => self.move_to(cursor),
            None => {}
        }
    }

    /// Shows the help of the cursor's variable, or else of its form, and says whether there is any.
    /// From within help, this goes back.
    pub(crate) fn help(&mut self, messages: &Catalog) -> bool {
        if self.is_in_popup() {
            self.erase_popup();
            return true;
        }
        let Some(id) = self.form_in_use().or_else(|| self.handler()) else { return false };
        let variable =
            self.held().and_then(|(hand, form)| Some(form.variable(form.slot_at(hand.object)?)));
        let forms = [Some(id), self.handler()].into_iter().filter_map(|id| self.instance(id?));
        let of_forms = forms.map(|form| &form.definition.heading.help);
        let help = variable
            .map(|it| &it.help)
            .into_iter()
            .chain(of_forms)
            .find(|it| **it != Response::None);
        let Some(help) = help.cloned() else { return false };
        self.pop_up(id, &help, operator::PLEASEENTER, messages);
        true
    }

    /// A form that is missing, or too large, gives way to the `usual` message.
    pub(super) fn pop_up(
        &mut self,
        owner: FormId,
        what: &Response,
        usual: Symbol,
        messages: &Catalog,
    ) {
        self.erase_popup();
        let (own, text) = match what {
            Response::Form(name) => (self.fitting(name), None),
            Response::Message(text) => (None, Some(text.clone())),
            _ => (None, None),
        };
        let is_help_form = own.is_some() && usual == operator::PLEASEENTER;
        let text = || text.unwrap_or_else(|| messages.text(&usual.into()));
        let Some(mut form) = own.or_else(|| self.message_form(owner, text())) else { return };
        let (x, y) = self.cursor;
        let in_use = self.held().map(|(hand, form)| form.on_screen(hand.object));
        let in_use = in_use.unwrap_or(Area { x, y, width: 1, height: 1 });
        // It must not hide what it asks the operator to mend.
        let below = Area { y: in_use.bottom() + 1, ..form.extent() };
        if !is_help_form && form.covers().meets(in_use) && self.fits(below) {
            form.origin.1 = below.y;
        }
        let covers_cursor = form.covers().contains(x, y);
        self.popup = Some(Popup { owner, cursor: self.cursor, hand: self.hand });
        self.forms.insert(POPUP, Form::Open(form.into()));
        if covers_cursor {
            self.move_to(self.cursor);
        }
    }

    fn fits(&self, extent: Area) -> bool {
        let scheduled = self.stack.iter().filter_map(|entry| self.instance(entry.form));
        self.size_for(scheduled.map(Instance::extent).chain([extent])).is_ok()
    }

    fn fitting(&self, name: &str) -> Option<Instance> {
        self.auxiliary(name).ok().filter(|form| self.fits(form.extent()))
    }

    /// The text goes in the form's first variable.
    fn message_form(&self, owner: FormId, text: String) -> Option<Instance> {
        let named = [&self.instance(owner)?.definition.heading.message_form, SITE_MESSAGE_FORM];
        let takes_text = |form: &Instance| {
            form.definition.variables.first().is_some_and(|first| !first.data_type.is_numeric())
        };
        let named = named.into_iter().filter(|name| !name.is_empty());
        let own = named.filter_map(|name| self.fitting(name)).find(takes_text);
        let mut form = own.or_else(|| self.instantiate(MESSAGE_FORM.clone()?).ok())?;
        form.replace(SlotId { variable: 0, index: 0 }, Value::Text(text));
        Some(form)
    }
}
