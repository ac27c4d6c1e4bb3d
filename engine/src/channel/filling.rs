//! The operator filling in a form: editing, moving, and the checks on leaving a field.

use std::collections::HashSet;

use goldkey_termdb::{Position, Screen};

use super::keymap::Action;
use super::route::Route;
use super::transfer::{self, Target};
use super::view::{EntryId, View};
use crate::form::{Contents, Editor, Field, Refusal};
use crate::message::Message;
use crate::message::system::operator;
use crate::record::RecordData;

/// What the form is drawn on and checked against.
pub struct Surroundings<'a> {
    pub view: &'a mut View,
    pub screen: &'a mut Screen,
    /// A copy of the call's records, on which conversions are tried.
    pub trial: &'a mut [RecordData],
}

pub struct Filling {
    route: Route,
    at: usize,
    editor: Option<Editor>,
}

impl Filling {
    /// `None` if the form gives the cursor nowhere to go.
    pub fn begin(
        view: &mut View,
        screen: &mut Screen,
        inputs: &[(EntryId, Target)],
    ) -> Option<Filling> {
        Filling::along(Route::new(view, inputs), view, screen)
    }

    pub fn along(route: Route, view: &mut View, screen: &mut Screen) -> Option<Filling> {
        let mut filling = Filling { at: route.first(), route, editor: None };
        let stop = filling.route.stops.get(filling.at)?;
        let at = match stop.line {
            // A list that was scrolled and is used again stays where it was.
            Some((region, _)) if stop.entry.is_none() => filling.at + view.regions[region].top,
            _ => filling.at,
        };
        filling.enter(view, screen, at);
        Some(filling)
    }

    pub fn entry(&self) -> Option<EntryId> {
        self.route.stops[self.at].entry
    }

    pub fn position(&self) -> usize {
        self.at
    }

    pub fn editor(&self) -> Option<Editor> {
        self.editor
    }

    /// The stops that have been typed in, and their entries.
    pub fn modified(&self) -> impl Iterator<Item = (usize, EntryId)> {
        let stops = self.route.stops.iter().enumerate().filter(|(_, stop)| stop.modified);
        stops.filter_map(|(number, stop)| Some((number, stop.entry?)))
    }

    /// Puts back what was typed, by stop, and the cursor.
    pub fn take_up(
        &mut self,
        view: &mut View,
        screen: &mut Screen,
        typed: Vec<(usize, String)>,
        at: usize,
        editor: Option<Editor>,
    ) {
        for (stop, text) in typed {
            let Some(stop) = self.route.stops.get_mut(stop) else { continue };
            let Some(id) = stop.entry else { continue };
            let (field, entry) = view.entry_mut(id);
            if let Some(contents) = Contents::restored(field, &text) {
                (entry.contents, stop.modified) = (contents, true);
                view.draw_entry(screen, id, false);
            }
        }
        if at < self.route.stops.len() {
            self.enter(view, screen, at);
            let suits = |it: &Editor| self.entry().is_some_and(|id| it.suits(view.field(id)));
            self.editor = editor.filter(suits).or(self.editor);
        }
    }

    /// Says whether any hidden field held something.
    pub fn forget_secrets(&mut self, view: &mut View) -> bool {
        let mut held = false;
        for (number, stop) in self.route.stops.iter_mut().enumerate() {
            let Some((field, entry)) = stop.entry.map(|id| view.entry_mut(id)) else { continue };
            if field.attributes.hidden && !entry.contents.is_blank() {
                (entry.contents, stop.modified, held) = (Contents::empty(field), true, true);
            }
            if field.attributes.hidden && number == self.at {
                self.editor = Some(Editor::enter(field));
            }
        }
        held
    }

    pub fn cursor(&self, view: &View) -> Position {
        let stop = &self.route.stops[self.at];
        if let (Some(id), Some(editor)) = (stop.entry, self.editor) {
            let start = view.position(id).unwrap_or_default();
            return Position::new(start.row, start.column + editor.column(view.field(id)));
        }
        let (region, line) = stop.line.unwrap_or_default();
        let down = line.saturating_sub(view.regions[region].top) as u16;
        let fields = view.form.fields.iter().filter(|field| field.region == Some(region));
        let left = fields.map(|field| field.places[0].column).min().unwrap_or(0);
        Position::new(view.form.regions[region].start + view.offset + down, left)
    }

    pub fn type_char(
        &mut self,
        on: &mut Surroundings,
        c: char,
        insert: Option<bool>,
    ) -> Result<(), Message> {
        self.edit(on, |editor, field, contents| editor.type_char(field, contents, c, insert))?;
        let (Some(id), Some(editor)) = (self.entry(), self.editor) else { return Ok(()) };
        let field = on.view.field(id);
        let moves_on =
            field.attributes.autotab && editor.has_filled(field, &on.view.entry(id).contents);
        if moves_on && self.route.step(on.view, self.at, Action::NextField).is_ok() {
            return self.act(on, Action::NextField);
        }
        Ok(())
    }

    /// Does an editing or moving action; an error is for the message line.
    pub fn act(&mut self, on: &mut Surroundings, action: Action) -> Result<(), Message> {
        if is_editing(action) {
            return Ok(
                self.edit(on, |editor, field, contents| edit(editor, field, contents, action))?
            );
        }
        let from = self.route.stops[self.at].line;
        let to = self.route.step(on.view, self.at, action);
        // Going back is always allowed, so that a mistake further up can be mended first.
        let forward = matches!(
            action,
            Action::NextField | Action::Down | Action::NextPage | Action::LeaveDown
        );
        if forward && self.route.stops[self.at].modified {
            self.check(on, self.at)?;
        }
        let mut to = to?;
        if let (Some((region, line)), Some((_, new_line))) = (from, self.route.stops[to].line)
            && matches!(action, Action::PreviousPage | Action::NextPage)
        {
            let (rows, scroll) = (on.view.form.regions[region].len(), &mut on.view.regions[region]);
            let top =
                if new_line > line { scroll.top + rows } else { scroll.top.saturating_sub(rows) };
            scroll.top = top.min(scroll.lines.saturating_sub(rows));
            on.view.draw_region(on.screen, region);
        } else if let Some((region, line)) = self.route.stops[to].line
            && self.route.stops[to].entry.is_none()
            && from.is_none_or(|(from, _)| from != region)
        {
            // Coming to a list that is only read must not scroll it.
            to = to - line + on.view.regions[region].top;
        }
        self.enter(on.view, on.screen, to);
        Ok(())
    }

    fn edit(
        &mut self,
        on: &mut Surroundings,
        change: impl FnOnce(&mut Editor, &Field, &mut Contents) -> Result<(), Refusal>,
    ) -> Result<(), Refusal> {
        let (Some(id), Some(editor)) = (self.entry(), &mut self.editor) else {
            return Err(operator::NOINPUT);
        };
        let (field, entry) = on.view.entry_mut(id);
        let modified = &mut self.route.stops[self.at].modified;
        let before = (!*modified).then(|| entry.contents.clone());
        change(editor, field, &mut entry.contents)?;
        *modified = before.is_none_or(|before| entry.contents != before);
        on.view.draw_entry(on.screen, id, true);
        Ok(())
    }

    fn enter(&mut self, view: &mut View, screen: &mut Screen, to: usize) {
        self.leave(view, screen);
        self.at = to;
        if let Some((region, line)) = self.route.stops[to].line
            && view.reveal(region, line)
        {
            view.draw_region(screen, region);
        }
        self.editor = self.entry().map(|id| {
            view.draw_entry(screen, id, true);
            Editor::enter(view.field(id))
        });
    }

    pub fn leave(&self, view: &View, screen: &mut Screen) {
        if let Some(id) = self.entry() {
            view.draw_entry(screen, id, false);
        }
    }

    /// Must Fill, the validator, and whether the record can hold it.
    fn check(&mut self, on: &mut Surroundings, stop: usize) -> Result<(), Message> {
        let Some(id) = self.route.stops[stop].entry else { return Ok(()) };
        let today = on.view.now.date();
        let (field, entry) = on.view.entry_mut(id);
        let typed = entry.contents.clone();
        field.validate(&mut entry.contents, today)?;
        if stop == self.at && entry.contents != typed {
            self.editor = Some(Editor::enter(field));
        }
        on.view.draw_entry(on.screen, id, stop == self.at);
        self.check_conversion(on, stop)
    }

    fn check_conversion(&self, on: &mut Surroundings, stop: usize) -> Result<(), Message> {
        let Some(id) = self.route.stops[stop].entry else { return Ok(()) };
        let (field, contents) = (on.view.field(id), &on.view.entry(id).contents);
        self.route.stops[stop].targets.iter().try_for_each(|Target { record, slot }| {
            transfer::to_record(field, contents, &mut on.trial[*record], slot, on.view.now.date())
                .map_err(|why| match field.attributes.hidden {
                    true => operator::NOSTORE_HIDDEN.into(),
                    false => operator::NOSTORE.with(why.message()),
                })
        })
    }

    /// The checks before RETURN or a CHECK key is obeyed. The cursor goes to the field at fault.
    pub fn check_all(&mut self, on: &mut Surroundings) -> Result<(), Message> {
        if self.route.stops[self.at].modified {
            self.check(on, self.at)?;
        }
        let modified = self.route.stops.iter().filter(|stop| stop.modified);
        let touched: HashSet<_> = modified.filter_map(|stop| stop.line).collect();
        let fault = (0..self.route.stops.len()).find_map(|number| {
            let stop = &self.route.stops[number];
            let id = stop.entry?;
            // A region has more lines than are used; one that nobody touched asks for nothing.
            let in_use = stop.line.is_none_or(|line| touched.contains(&line));
            let verdict =
                if in_use && lacks_response(on.view.field(id), &on.view.entry(id).contents) {
                    Err(operator::REQUIRED.into())
                } else if stop.modified || (in_use && number == self.at) {
                    self.check(on, number)
                } else {
                    self.check_conversion(on, number)
                };
            verdict.err().map(|why| (number, why))
        });
        let Some((number, why)) = fault else { return Ok(()) };
        if number != self.at {
            self.enter(on.view, on.screen, number);
        }
        Err(why)
    }
}

/// As in FMS, a field that holds only its fill character is empty.
fn lacks_response(field: &Field, contents: &Contents) -> bool {
    let only_zeros = || field.attributes.zero_fill && contents.typed().chars().all(|c| c == '0');
    field.attributes.required && (contents.is_blank() || only_zeros())
}

pub fn is_editing(action: Action) -> bool {
    use Action::*;
    matches!(
        action,
        EraseCharacter | EraseForward | EraseField | Left | Right | FieldStart | FieldEnd
    )
}

/// Does an action for which [`is_editing`] holds.
pub fn edit(
    editor: &mut Editor,
    field: &Field,
    contents: &mut Contents,
    action: Action,
) -> Result<(), Refusal> {
    match action {
        Action::EraseCharacter => return editor.erase_backward(field, contents),
        Action::EraseForward => return editor.erase_forward(field, contents),
        Action::Left => return editor.left(field, contents),
        Action::Right => return editor.right(field, contents),
        Action::EraseField => editor.erase_all(field, contents),
        Action::FieldStart => editor.home(field, contents),
        _ => editor.end(field, contents),
    }
    Ok(())
}
