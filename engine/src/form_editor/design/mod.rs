//! The form that is being edited.
//!
//! Its heading, fields, regions and order are its statements, changed where they stand, and the
//! form compiler judges each change. Its background is a screen, which the writer turns back into
//! statements.

mod attributes;
mod blocks;
mod fields;
mod lines;
mod objects;
mod order;
mod typing;

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use goldkey_termdb::{Cell, LineSize, Position, Screen};

pub(crate) use crate::form::Area;
pub use attributes::FLAGS;
pub use blocks::Clip;
pub use objects::area_of as area_of_object;
pub use order::Entry;

use super::source::{Statement, Statements, render};
use super::writer;
use crate::form::{self, Attributes, FORM_ROWS, Form, FormSource};
use crate::message::Message;
use crate::message::system::fed;
use crate::source::{Files, Reader, Severity};

pub const DRAWINGS: &[&str] = &["TEXT", "DRAW", "VIDEO", "LAYOUT"];

/// A refused change may be left half done, so each is tried on a clone.
pub type Changed = Result<(), Message>;

/// The form as it was opened.
pub struct Original {
    pub stem: String,
    pub source: FormSource,
    pub background: Screen,
    /// The places and the picture of each FIELD statement, by its origin.
    pub shapes: HashMap<usize, (Vec<Position>, String)>,
}

#[derive(Clone)]
pub struct Design {
    pub original: Arc<Original>,
    pub statements: Statements,
    pub background: Screen,
    /// Compiled from the statements, but for its background.
    pub form: Arc<Form>,
}

/// The first error is the message.
fn compile(text: String, stem: &str, is_draft: bool) -> Result<(FormSource, Form), Message> {
    let mut reader = Reader::new(Files::Memory(&[]));
    let file = reader.add(Path::new(stem), text);
    let mut source = form::parse(&mut reader, file, stem).pop();
    source.iter_mut().for_each(|source| source.is_draft = is_draft);
    let form = source.as_ref().and_then(|source| form::compile(&mut reader, source));
    match reader.diagnostics(file).into_iter().find(|it| it.severity == Severity::Error) {
        Some(fault) => {
            Err(fed::REFUSED.with(&fault.text).with(fault.mend.clone().unwrap_or_default()))
        }
        None => source.zip(form).ok_or(fed::UNFAITHFUL.into()),
    }
}

/// As [`compile`], but the form may still be empty, or lack something that has been cut.
pub fn compile_draft(statements: &Statements, stem: &str) -> Result<(FormSource, Form), Message> {
    let text = render(statements.iter().filter(|it| !it.is(&["END_OF_FORM"])));
    compile(text + "\nVIDEO (1,1);", stem, true)
}

/// What ATTRIBUTE_DEFAULTS have set for fields, and for text, at the end of `statements`.
pub fn defaults(statements: &[Arc<Statement>]) -> (Attributes, Attributes) {
    let text = render(statements.iter().filter(|it| it.is(&["ATTRIBUTE_DEFAULTS"])));
    let mut reader = Reader::new(Files::Memory(&[]));
    let file = reader.add(Path::new(""), text);
    let source = form::parse(&mut reader, file, "").pop();
    source.map(|it| (it.field_defaults, it.text_defaults)).unwrap_or_default()
}

/// Where a new statement goes: after the last of its `kind`, or else before what `follows`.
pub fn slot(statements: &Statements, kind: &[&str], follows: &[&str]) -> usize {
    let last = statements.iter().rposition(|it| it.is(kind)).map(|at| at + 1);
    let next = || statements.iter().position(|it| it.is(follows) || it.is(&["END_OF_FORM"]));
    last.or_else(next).unwrap_or(statements.len())
}

/// A blank line sets it off from statements of another `kind`.
pub fn insert(statements: &mut Statements, at: usize, new: Statement, kind: &[&str]) {
    let previous = statements[..at].iter().rfind(|it| !it.keyword.is_empty());
    let is_first = previous.is_some_and(|it| !it.is(kind));
    statements.insert(at, Arc::new(if is_first { new.after_blank_line() } else { new }));
}

impl Design {
    pub fn new(mut statements: Statements, stem: &str) -> Result<Design, Message> {
        let (source, form) = compile_draft(&statements, stem)?;
        let (background, stem) = (form.background.clone(), stem.to_owned());
        let shapes = fields::note_shapes(&mut statements, &form);
        let original = Original { stem, source, background: background.clone(), shapes };
        Ok(Design { original: Arc::new(original), statements, background, form: Arc::new(form) })
    }

    pub fn is_same(&self, other: &Design) -> bool {
        self.statements == other.statements && self.background == other.background
    }

    /// The form's text, which has been seen to compile to what the editor shows. It may be empty.
    pub fn text(&self) -> Result<String, Message> {
        Ok(render(&writer::write(self)?))
    }

    /// As [`Design::text`], for a form that is fit to be stored.
    pub fn finished(&self) -> Result<String, Message> {
        let text = self.text()?;
        let read = crate::source::decode(text.as_bytes()).ok().filter(|read| read.text == text);
        compile(read.ok_or(fed::UNFAITHFUL)?.text, &self.original.stem, false)?;
        Ok(text)
    }

    pub fn heading(&self) -> Option<&Statement> {
        self.statements.first().map(|first| &**first).filter(|first| first.is(&["FORM"]))
    }

    /// Sets or removes an item of the FORM statement. [`Design::settle`] must follow.
    pub fn set_heading(&mut self, key: &str, value: Option<&str>) {
        if self.heading().is_none() {
            if value.is_none() {
                return;
            }
            let first = Arc::make_mut(&mut self.statements[0]);
            let heading = Statement::new("FORM").before(first);
            self.statements.insert(0, Arc::new(heading));
        }
        Arc::make_mut(&mut self.statements[0]).set(key, value);
    }

    /// Compiles the statements after a change, and fits the background to the lines they make.
    pub fn settle(&mut self) -> Changed {
        self.keeping_agreement(Design::settle_draft)
    }

    /// While something is cut and not yet pasted, only saving is refused.
    fn keeping_agreement(&mut self, change: impl FnOnce(&mut Design) -> Changed) -> Changed {
        let agreed = self.ensure_agreement().is_ok();
        change(self)?;
        if agreed { self.ensure_agreement() } else { Ok(()) }
    }

    /// Of Screen Formatting's variables, objects and tables.
    fn ensure_agreement(&self) -> Changed {
        let definition = self.form.formatted.as_ref().filter(|_| self.form.is_formatted);
        let fault = definition.and_then(|it| it.plan.faults.first());
        fault.map_or(Ok(()), |fault| Err(fed::REFUSED.with(&fault.text).with(form::MAKE_AGREE)))
    }

    fn settle_draft(&mut self) -> Changed {
        self.compile_statements()?;
        let old = std::mem::replace(&mut self.background, self.form.background.clone());
        for row in (0..FORM_ROWS).filter(|row| old.line_size(*row) != LineSize::DoubleBottom) {
            let model = self.model_row(row);
            for (column, cell) in (0..).zip(old.cells(row)).filter(|(_, it)| **it != Cell::BLANK) {
                if let Some(c) = cell.character().filter(|_| model == row) {
                    self.background.put(Position::new(row, column), c, cell.video());
                }
                if self.cell(Position::new(model, column)) != Some(*cell) {
                    return Err(fed::LOSES.with(row + 1));
                }
            }
        }
        self.repeat_rows();
        writer::write(self).map(drop)
    }

    fn compile_statements(&mut self) -> Changed {
        let mut bare: Statements =
            self.statements.iter().filter(|it| !it.is(DRAWINGS)).cloned().collect();
        for field in bare.iter_mut().filter(|it| it.is_implied(super::source::PLACE)) {
            Arc::make_mut(field).state_what_is_implied();
        }
        self.form = Arc::new(compile_draft(&bare, &self.original.stem)?.1);
        Ok(())
    }

    pub fn cell(&self, at: Position) -> Option<Cell> {
        self.background.cells(at.row).get(usize::from(at.column)).copied()
    }

    /// How many columns `row` has.
    pub fn room(&self, row: u16) -> u16 {
        self.background.cells(row).len() as u16
    }

    /// The row that `row` repeats, in a scrolled region or a double-size line; else itself.
    pub fn model_row(&self, row: u16) -> u16 {
        match self.form.regions.iter().find(|region| region.contains(&row)) {
            Some(region) => region.start,
            None if self.background.line_size(row) == LineSize::DoubleBottom => row - 1,
            None => row,
        }
    }

    pub fn is_repeated(&self, row: u16) -> bool {
        self.model_row(row) != row
    }

    fn ensure_own(&self, row: u16) -> Changed {
        if self.is_repeated(row) {
            Err(fed::REPEATED.with(self.model_row(row) + 1))
        } else {
            Ok(())
        }
    }

    /// Follows every change to the background.
    fn repeat_rows(&mut self) {
        let drawn = self.background.clone();
        for row in 0..FORM_ROWS {
            let model = self.model_row(row);
            self.background.copy_row(row, &drawn, model);
            if model != row && drawn.line_size(model) == LineSize::DoubleTop {
                self.background.set_line_size(row, LineSize::DoubleBottom);
            }
        }
    }
}
