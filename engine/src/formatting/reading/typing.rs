//! Typing and erasing, which the one field editor does.

use super::{Done, Effect, Hand};
use crate::channel::{Action, edit};
use crate::form::{Contents, Editor, Field, Refusal};
use crate::formatting::formatter::Formatter;
use crate::formatting::{DataType, Display};
use crate::message::system::operator;

impl Formatter {
    pub(crate) fn is_in_secret(&self) -> bool {
        self.held().is_some_and(|(hand, form)| form.is_hidden(hand.object))
    }

    /// `insert` is the operator's choice, if one has been made.
    pub(crate) fn type_char(&mut self, c: char, insert: Option<bool>) -> Done {
        let (hand, form) = self.held().ok_or(operator::NOINPUT)?;
        let pushes = form.display_at(hand.object).has(Display::PUSH_INPUT);
        // A number stands at the right, so typing from the left would otherwise run into it.
        let replaces = form.slot_at(hand.object).is_some_and(|id| {
            hand.at == 0 && form.variable(id).data_type.is_numeric() && !form.slot(id).is_edited
        });
        self.with_editor(true, |editor, field, contents| {
            if replaces {
                editor.erase_all(field, contents);
            }
            editor.type_char(field, contents, c, insert.or(pushes.then_some(true)))
        })?;
        Ok(Effect::None)
    }

    pub(super) fn edit(&mut self, action: Action) -> Result<(), Refusal> {
        let changes = !matches!(action, Action::FieldStart | Action::FieldEnd);
        self.with_editor(changes, |editor, field, contents| edit(editor, field, contents, action))
    }

    fn with_editor(
        &mut self,
        changes: bool,
        work: impl FnOnce(&mut Editor, &Field, &mut Contents) -> Result<(), Refusal>,
    ) -> Result<(), Refusal> {
        let hand = self.hand.ok_or(operator::NOINPUT)?;
        let form = self.instance_mut(hand.form).ok_or(operator::NOINPUT)?;
        let id = form.slot_at(hand.object).filter(|_| !changes || form.takes_input(hand.object));
        let id = id.ok_or(operator::NOINPUT)?;
        let mut field = Field::line(form.length(id) as u16);
        field.attributes.uppercase = form.variable(id).data_type == DataType::UpperCase;
        let mut contents =
            Contents::from_text(&field, &form.slot(id).shown).map_err(|_| operator::NOTFIT)?;
        let mut editor = Editor::at(&field, hand.at);
        work(&mut editor, &field, &mut contents)?;
        if changes {
            let slot = form.slot_mut(id);
            (slot.shown, slot.is_edited) =
                (contents.text(&field).trim_end_matches(' ').into(), true);
        }
        self.hold(Hand { at: editor.position(), ..hand });
        self.settle();
        Ok(())
    }
}
