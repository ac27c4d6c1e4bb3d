//! Screen Formatting's OBJECT statements, which are shown and moved but not typed in.

use std::sync::Arc;

use goldkey_termdb::{Cell, Position};

use super::fields::unquoted;
use super::{Area, Changed, Design, insert, slot};
use crate::form::FORM_ROWS;
use crate::form_editor::source::{PLACE, spell};
use crate::formatting::definition::Object;
use crate::message::system::fed;

const OBJECT: &[&str] = &["OBJECT"];

pub fn area_of(object: &Object) -> Area {
    let area = object.area();
    let last = Position::new(area.bottom() - 1, area.right() - 1);
    Area { first: Position::new(area.y - 1, area.x - 1), last }
}

impl Design {
    /// Each with the number of its statement. The compiler makes them after all other objects.
    pub fn objects(&self) -> Vec<(usize, &Object)> {
        let numbers = (0..self.statements.len()).rev().filter(|at| self.statements[*at].is(OBJECT));
        let made = self.form.formatted.iter().flat_map(|it| it.objects.iter().rev());
        let mut objects = Vec::from_iter(numbers.zip(made));
        objects.reverse();
        objects
    }

    /// Text lies over lines. A box is only its outline.
    pub fn object_at(&self, at: Position) -> Option<&Object> {
        let cell = crate::formatting::Area { x: at.column + 1, y: at.row + 1, width: 1, height: 1 };
        let there = self.objects().into_iter().map(|(_, it)| it).filter(|it| it.touches(cell));
        there.max_by_key(|it| !it.kind.is_graphic())
    }

    /// Those that are wholly in `area`.
    pub(super) fn objects_in(&self, area: Area) -> Vec<(usize, &Object)> {
        let is_inside = |Area { first, last }| area.contains(first) && area.contains(last);
        Vec::from_iter(self.objects().into_iter().filter(|(_, it)| is_inside(area_of(it))))
    }

    pub(super) fn ensure_no_object(&self, at: Position) -> Changed {
        let text = self.object_at(at).filter(|it| !it.kind.is_graphic());
        text.map_or(Ok(()), |it| Err(fed::ONOBJECT.with(spell::place(area_of(it).first))))
    }

    /// Its columns and lines, if it has an AREA.
    pub(super) fn own_size(&self) -> Option<(u16, u16)> {
        let definition = self.form.formatted.as_ref().filter(|_| self.form.is_formatted)?;
        definition.heading.area.map(|area| (area.width, area.height))
    }

    pub fn ensure_within_area(&self) -> Changed {
        let Some((width, height)) = self.own_size() else { return Ok(()) };
        let is_outside = |row| {
            let inside = if row < height { width.into() } else { 0 };
            self.background.cells(row).iter().skip(inside).any(|cell| *cell != Cell::BLANK)
        };
        if (0..FORM_ROWS).any(is_outside) { Err(fed::OUTSIDE.into()) } else { Ok(()) }
    }

    /// Puts each where `to` answers for its area, or deletes it. [`Design::settle`] must follow.
    pub(super) fn relocate_objects(&mut self, to: impl Fn(usize, Position) -> Option<Position>) {
        let places = self.objects().into_iter().map(|(number, it)| (number, area_of(it).first));
        for (number, old) in Vec::from_iter(places) {
            let statement = &mut self.statements[number];
            match to(number, old) {
                Some(new) if new == old => {}
                Some(new) => Arc::make_mut(statement).set(PLACE, Some(&spell::place(new))),
                None => *statement = Arc::new(statement.remains()),
            }
        }
    }

    /// A constant's copy has no name, so that it cannot clash with its original's.
    pub(super) fn copy_object(
        &mut self,
        other: &Design,
        (number, it): (usize, &Object),
        to: Position,
    ) {
        let mut copy = other.statements[number].copy();
        copy.set(PLACE, Some(&spell::place(to)));
        if !it.kind.is_variable() {
            copy.remove(&["NAME", "OCCURRENCE"]);
        }
        let at = slot(&self.statements, OBJECT, &[]);
        insert(&mut self.statements, at, copy, OBJECT);
    }

    /// Wherever a TABLE or a STORED statement names the field.
    pub(super) fn rename_in_tables(&mut self, old: &str, new: &str) {
        let renamed = |list: &str| {
            let is_old = |name: &str| unquoted(name) == old;
            let each = |name| if is_old(name) { spell::name(new) } else { String::from(name) };
            let names = list.split(':').map(str::trim);
            names.clone().any(is_old).then(|| Vec::from_iter(names.map(each)).join(":"))
        };
        for (keyword, key) in [("TABLE", "VARIABLES"), ("STORED", "NAME")] {
            for statement in self.statements.iter_mut().filter(|it| it.is(&[keyword])) {
                Arc::make_mut(statement).change(key, renamed);
            }
        }
    }
}
