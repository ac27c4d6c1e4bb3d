//! Adding, moving, changing and deleting fields.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use goldkey_termdb::{Position, Video};

use super::order::Entry;
use super::{Area, Changed, Design, attributes, defaults, insert, slot};
use crate::form::{Attributes, Field, Form};
use crate::form_editor::source::{MORE_PLACES, PLACE, Statement, Statements, spell};
use crate::message::system::fed;

/// A FIELD statement, and the entries of a field that it declares.
pub struct Declaration {
    pub statement: usize,
    pub field: usize,
    pub entries: Range<usize>,
}

/// A name as it is compiled.
pub fn unquoted(name: &str) -> String {
    name.replace(['\'', '"', ' '], "").to_uppercase()
}

fn declarations(statements: &Statements, form: &Form) -> Vec<Declaration> {
    let mut declared = vec![0; form.fields.len()];
    let declaration = |(statement, it): (usize, &Arc<Statement>)| {
        let name = it.value("NAME").filter(|_| it.is(&["FIELD"]))?;
        let field = *form.field_by_name.get(&unquoted(&name))?;
        let occurs = it.value("OCCURS").and_then(|count| count.replace(' ', "").parse().ok());
        let more: usize = it.values(MORE_PLACES).map(|list| list.matches('(').count()).sum();
        let first = declared[field];
        declared[field] += occurs.unwrap_or(1) + more;
        Some(Declaration { statement, field, entries: first..declared[field] })
    };
    statements.iter().enumerate().filter_map(declaration).collect()
}

/// Gives each field that takes a LAYOUT's blank the position and picture that the blank implies.
pub fn note_shapes(
    statements: &mut Statements,
    form: &Form,
) -> HashMap<usize, (Vec<Position>, String)> {
    let mut shapes = HashMap::new();
    for Declaration { statement, field, entries } in declarations(statements, form) {
        let (statement, field) = (Arc::make_mut(&mut statements[statement]), &form.fields[field]);
        let (places, picture) = (field.places[entries].to_vec(), field.picture.text.clone());
        if !["PICTURE", "DATE_FIELD", "TIME_FIELD"].iter().any(|key| statement.has(key)) {
            statement.imply("PICTURE", format!("PICTURE={}", spell::string(&picture)));
        }
        if !statement.has(PLACE) {
            statement.imply(PLACE, spell::place(places[0]));
        }
        shapes.extend(statement.origin.map(|origin| (origin, (places, picture))));
    }
    shapes
}

fn set_places(field: &mut Statement, places: &[Position]) {
    let [first, more @ ..] = places else { return };
    let under = |(n, at): (u16, &Position)| *at == Position::new(first.row + n, first.column);
    let is_column = !field.has(MORE_PLACES) && (1..).zip(more).all(under);
    let list = more.iter().map(|at| spell::place(*at)).collect::<Vec<_>>().join(":");
    field.set(PLACE, Some(&spell::place(*first)));
    field.set("OCCURS", (is_column && !more.is_empty()).then_some(&places.len().to_string()));
    field.set(MORE_PLACES, (!is_column && !more.is_empty()).then_some(&list));
}

impl Design {
    pub fn declarations(&self) -> Vec<Declaration> {
        declarations(&self.statements, &self.form)
    }

    pub fn field(&self, (field, _): Entry) -> &Field {
        &self.form.fields[field]
    }

    pub fn area_of(&self, (field, entry): Entry) -> Area {
        let field = &self.form.fields[field];
        Area::along(field.places[entry], field.picture.width())
    }

    pub fn entry_at(&self, at: Position) -> Option<Entry> {
        self.form.order.iter().copied().find(|entry| self.area_of(*entry).contains(at))
    }

    /// The first statement of a field, which is the one whose items count.
    pub fn statement_of(&self, field: usize) -> &Statement {
        let first = self.declarations().into_iter().find(|it| it.field == field);
        &self.statements[first.map_or(0, |it| it.statement)]
    }

    /// Sets or removes an item in each statement of a field.
    pub fn set_item(&mut self, field: usize, key: &str, value: Option<&str>) {
        for declaration in self.declarations().iter().filter(|it| it.field == field) {
            Arc::make_mut(&mut self.statements[declaration.statement]).set(key, value);
        }
    }

    pub fn set_word(&mut self, field: usize, word: &str, on: bool) {
        for declaration in self.declarations().iter().filter(|it| it.field == field) {
            let statement = Arc::make_mut(&mut self.statements[declaration.statement]);
            statement.remove(&[word]);
            if on {
                statement.push(word.into());
            }
        }
    }

    pub fn set_attributes(&mut self, field: usize, wanted: Attributes) {
        let had = self.form.fields[field].attributes;
        for declaration in self.declarations().iter().filter(|it| it.field == field) {
            let usual = defaults(&self.statements[..declaration.statement]).0;
            let statement = Arc::make_mut(&mut self.statements[declaration.statement]);
            attributes::write(statement, wanted, had, usual);
        }
    }

    /// The last change before [`Design::settle`], since the statements no longer match the form.
    pub fn rename(&mut self, field: usize, name: &str) -> Changed {
        if self.form.field_by_name.get(name).is_some_and(|other| *other != field) {
            return Err(fed::NAMEUSED.with(name));
        }
        self.set_item(field, "NAME", Some(&spell::name(name)));
        let old = self.form.fields[field].name.clone();
        self.rename_in_order(&old, name);
        self.rename_in_tables(&old, name);
        Ok(())
    }

    fn free_name(&self, stem: &str) -> String {
        let taken: Vec<_> = self.statements.iter().filter_map(|it| it.value("NAME")).collect();
        let taken: Vec<_> = taken.iter().map(|name| unquoted(name)).collect();
        let short: String =
            stem.trim_end_matches(|c: char| c.is_ascii_digit()).chars().take(27).collect();
        let numbered = (1..).map(|number| format!("{short}{number}"));
        [stem.to_owned()]
            .into_iter()
            .chain(numbered)
            .find(|it| !taken.contains(it))
            .unwrap_or_default()
    }

    fn add_statement(&mut self, field: Statement) -> usize {
        let at = slot(&self.statements, &["FIELD"], &["ORDER"]);
        insert(&mut self.statements, at, field, &["FIELD"]);
        at
    }

    pub fn add_field(&mut self, at: Position, picture: &str) {
        let mut field = Statement::new("FIELD");
        field.set("NAME", Some(&self.free_name("FIELD1")));
        field.set(PLACE, Some(&spell::place(at)));
        field.set("PICTURE", Some(&spell::string(picture)));
        self.add_statement(field);
    }

    /// Adds a field like one of `other`'s, under its name if that is free.
    pub fn copy_field(&mut self, other: &Design, field: usize, places: &[Position]) {
        let mut copy = other.statement_of(field).copy();
        copy.set("NAME", Some(&self.free_name(&other.form.fields[field].name)));
        copy.set("INDEX", None);
        set_places(&mut copy, places);
        let at = self.add_statement(copy);
        let first = other.declarations().into_iter().find(|it| it.field == field);
        let there = defaults(&other.statements[..first.map_or(0, |it| it.statement)]).0;
        let here = defaults(&self.statements[..at]).0;
        // Only where the defaults differ can the same words mean something else.
        let wanted = other.form.fields[field].attributes;
        let mut had = wanted;
        for flag in attributes::FLAGS.iter().filter(|it| it.is_set(here) != it.is_set(there)) {
            *(flag.of)(&mut had) ^= true;
        }
        for (video, _) in spell::VIDEO {
            let differs = here.video.contains(video) != there.video.contains(video);
            had.video = had.video.with(video, wanted.video.contains(video) != differs);
        }
        if here.clear_character != there.clear_character {
            had.clear_character = Some(char::MIN);
        }
        if here.character_set != there.character_set {
            had.character_set = None;
        }
        attributes::write(Arc::make_mut(&mut self.statements[at]), wanted, had, here);
    }

    /// Gives each entry the places that `to` answers: none deletes it, and any after the first are
    /// new entries. The last change before [`Design::settle`].
    pub fn relocate(&mut self, to: impl Fn(Entry, Position) -> Vec<Position>) {
        let form = self.form.clone();
        let mut counts = vec![0; form.fields.len()];
        let mut numbers = HashMap::new();
        for Declaration { statement, field, entries } in self.declarations() {
            let (old, mut places) = (&form.fields[field].places, Vec::new());
            for entry in entries.clone() {
                let new = to((field, entry), old[entry]);
                if !new.is_empty() {
                    numbers.insert((field, entry), counts[field] + places.len());
                }
                places.extend(new);
            }
            let statement = &mut self.statements[statement];
            if places.is_empty() {
                *statement = Arc::new(statement.remains());
            } else if places != old[entries.clone()] {
                set_places(Arc::make_mut(statement), &places);
            }
            if statement.has("INDEX") && counts[field] != entries.start {
                Arc::make_mut(statement).set("INDEX", Some(&(counts[field] + 1).to_string()));
            }
            counts[field] += places.len();
        }
        if form.order.iter().any(|entry| numbers.get(entry) != Some(&entry.1)) {
            self.renumber_order(&numbers, &counts);
        }
    }

    /// Takes from the background what a field hides, such as markers drawn in a LAYOUT.
    pub fn clear_under(&mut self, entry: Entry) {
        for at in self.area_of(entry).cells() {
            let video = self.cell(at).map_or(Video::PLAIN, |cell| cell.video());
            self.background.put(at, ' ', video);
        }
        self.repeat_rows();
    }

    pub fn entries_of(&self, field: usize) -> impl Iterator<Item = Entry> + use<> {
        (0..self.form.fields[field].places.len()).map(move |entry| (field, entry))
    }

    pub fn ensure_hides_nothing(&self, field: usize) -> Changed {
        let mut cells = self.entries_of(field).flat_map(|entry| self.area_of(entry).cells());
        match cells.find(|at| self.cell(*at).is_some_and(|cell| cell.character() != Some(' '))) {
            Some(at) => Err(fed::COVERS.with(spell::place(at))),
            None => Ok(()),
        }
    }
}
