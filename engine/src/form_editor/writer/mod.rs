//! Turns a design's background back into statements, changing as few as it can.
//!
//! Statements that the edits have spoilt are dropped, and LAYOUT lines are touched up. What is
//! left is compiled, and whatever then differs from the design is drawn by new statements.

mod layout;
mod strokes;

use std::sync::Arc;

use goldkey_termdb::{LineSize, Position, Screen, Video, text};

pub use strokes::arms;
use strokes::{Kind, Stroke};

use super::design::{Area, DRAWINGS, Design, compile_draft, defaults, insert, slot};
use super::source::{PLACE, Statement, Statements, spell};
use crate::form::{Drawing, Form};
use crate::message::Message;
use crate::message::system::fed;

struct Writer<'a> {
    design: &'a Design,
    statements: Statements,
    /// Dropped statements, whose places and comments their successors take.
    vacancies: Vec<(usize, &'a Drawing)>,
    /// Where other new statements go: after every drawing, so that nothing draws over them.
    end: usize,
}

/// Statements that have been seen to compile to `design`.
pub fn write(design: &Design) -> Result<Statements, Message> {
    let statements = design.statements.clone();
    let end = slot(&statements, DRAWINGS, &["ATTRIBUTE_DEFAULTS", "FIELD", "ORDER"]);
    let mut writer = Writer { design, statements, vacancies: Vec::new(), end };
    let numbers = (0..design.statements.len()).filter(|at| design.statements[*at].is(DRAWINGS));
    let drawings: Vec<_> = numbers.zip(&design.original.source.drawings).collect();
    for &(at, drawing) in drawings.iter().filter(|(_, drawing)| !is_sound(design, drawing)) {
        writer.statements[at] = Arc::new(design.statements[at].remains());
        writer.vacancies.push((at, drawing));
    }
    layout::touch_up(design, &drawings, &mut writer.statements);

    type Pass = fn(&Design, &Screen) -> Vec<Stroke>;
    let mut form = writer.compile()?;
    for (pass, is_last) in
        [(strokes::lines as Pass, false), (strokes::runs, false), (strokes::runs, true)]
    {
        if is_last {
            writer.vacancies.clear();
        }
        let strokes = pass(design, &form.background);
        if !strokes.is_empty() {
            strokes.into_iter().for_each(|stroke| writer.add(stroke));
            form = writer.compile()?;
        }
    }
    let shape = |form: &Form| {
        Vec::from_iter(form.fields.iter().map(|it| (it.places.clone(), it.picture.text.clone())))
    };
    if form.background != design.background || shape(&form) != shape(&design.form) {
        return Err(fed::UNFAITHFUL.into());
    }
    Ok(writer.statements)
}

fn is_changed(design: &Design, at: Position) -> bool {
    let old = design.original.background.cells(at.row).get(usize::from(at.column));
    !design.is_repeated(at.row) && design.cell(at) != old.copied()
}

/// Whether a statement may name this cell.
fn is_addressable(design: &Design, at: Position) -> bool {
    design.cell(at).is_some() && design.background.line_size(at.row) != LineSize::DoubleBottom
}

/// The cells that a TEXT, DRAW or VIDEO statement lies within.
fn extent(drawing: &Drawing) -> Option<Area> {
    match drawing {
        Drawing::Text { from, text, .. } => Some(Area::along(from.at, text::width(text) as u16)),
        Drawing::Lines { from, to, .. } | Drawing::Video { from, to, .. } => {
            Some(Area::between(from.at, to.at))
        }
        Drawing::Layout { .. } => None,
    }
}

fn is_sound(design: &Design, drawing: &Drawing) -> bool {
    let Some(area) = extent(drawing) else { return true };
    let named = match drawing {
        Drawing::Lines { from, to, .. } | Drawing::Video { from, to, .. } => [from.at, to.at],
        _ => [area.first, area.last],
    };
    named.iter().all(|at| is_addressable(design, *at))
        && match drawing {
            // Another line may cross it, and a title may lie on it.
            Drawing::Lines { .. } => {
                let is_spoilt = |at: &Position| {
                    let joint = design.cell(*at).map_or(0, arms);
                    is_changed(design, *at) && joint.count_ones() < 3
                };
                let spoilt = area.outline().filter(is_spoilt).count();
                !named.iter().any(is_spoilt) && spoilt * 3 < area.outline().count()
            }
            // Nothing can take away the video that it adds.
            Drawing::Video { video, .. } => {
                let own = area.cells().filter(|at| !design.is_repeated(at.row));
                let mut cells = own.filter_map(|at| design.cell(at));
                cells.all(|cell| cell.character().is_none() || cell.video().contains(*video))
            }
            _ => !area.cells().any(|at| is_changed(design, at)),
        }
}

impl Writer<'_> {
    fn compile(&self) -> Result<Form, Message> {
        Ok(compile_draft(&self.statements, &self.design.original.stem)?.1)
    }

    fn add(&mut self, stroke: Stroke) {
        let succeeds = |old: &Drawing| match (old, &stroke.kind) {
            (Drawing::Text { text, .. }, Kind::Text(new)) if text == new => true,
            (Drawing::Text { .. }, Kind::Text(_))
            | (Drawing::Lines { .. }, Kind::Lines)
            | (Drawing::Video { .. }, Kind::Video) => {
                extent(old).is_some_and(|old| old.meets(stroke.area))
            }
            _ => false,
        };
        match self.vacancies.iter().position(|(_, old)| succeeds(old)) {
            Some(vacancy) => {
                let (at, _) = self.vacancies.remove(vacancy);
                let new = self.statement(&stroke, at).in_place_of(&self.design.statements[at]);
                self.statements[at] = Arc::new(new);
            }
            None => {
                let new = self.statement(&stroke, self.end);
                insert(&mut self.statements, self.end, new, DRAWINGS);
                self.end += 1;
            }
        }
    }

    /// `stroke` as it must be written at statement number `at`.
    fn statement(&self, stroke: &Stroke, at: usize) -> Statement {
        let Area { first, last } = stroke.area;
        let Kind::Text(text) = &stroke.kind else {
            let is_video = matches!(stroke.kind, Kind::Video);
            let mut statement = Statement::new(if is_video { "VIDEO" } else { "DRAW" });
            statement.add(PLACE, format!("{}:{}", spell::place(first), spell::place(last)));
            spell::video(stroke.video, Video::PLAIN).for_each(|word| statement.push(word));
            return statement;
        };
        let usual = defaults(&self.statements[..at]).1;
        let mut statement = Statement::new("TEXT");
        statement.add(PLACE, format!("{} {}", spell::place(first), spell::string(text)));
        spell::video(stroke.video, usual.video).for_each(|word| statement.push(word));
        let set = usual.character_set.unwrap_or(self.design.original.source.character_set);
        if text.chars().any(|c| set.glyph(c) != c) {
            statement.set("CHARACTER_SET", Some("US"));
        }
        statement
    }
}
