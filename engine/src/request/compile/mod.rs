//! Turns a request's statements into instructions that name nothing and cannot miss.

mod control;
mod moves;
mod program_key;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::elements::ActiveRanges;
use super::mapping::Mapper;
use super::names::RecordNames;
use super::syntax::{Declared, DefinitionSource, Operand, Setting, Statement, StatementKind};
use super::{Instruction, LinkedForm, MOST_WORK, Output, Request, ReturnText, Source, fault};
use crate::dictionary::PathName;
use crate::form::{FORM_ROWS, WIDE};
use crate::message::system::rdu;
use crate::record::{Record, RecordData};
use crate::source::{Diagnostic, Name, Reader, Severity, Span};

/// Finds what a definition refers to. `None` means that an error has been reported.
pub trait Linker {
    fn form(&self, reader: &mut Reader, path: &PathName) -> Option<Arc<LinkedForm>>;
    fn record(&self, reader: &mut Reader, path: &PathName) -> Option<Arc<Record>>;
}

pub fn compile(
    reader: &mut Reader,
    source: &DefinitionSource,
    linker: &dyn Linker,
) -> Option<Request> {
    let mark = reader.error_mark();
    check_unique(reader, source.forms.iter().chain(&source.records));
    link(reader, source, linker).filter(|_| reader.error_mark() == mark)
}

/// Without TDMS's rule that no form shares a name with a record.
pub fn link(
    reader: &mut Reader,
    source: &DefinitionSource,
    linker: &dyn Linker,
) -> Option<Request> {
    let mark = reader.error_mark();
    let forms: HashMap<_, _> = source
        .forms
        .iter()
        .map(|form| (form.name.text.as_str(), linker.form(reader, &form.path)))
        .collect();
    let records: Vec<_> = (source.records.iter())
        .filter_map(|record| Some((record.name.text.clone(), linker.record(reader, &record.path)?)))
        .collect();
    let mut names = RecordNames::default();
    for (number, (name, record)) in records.iter().enumerate() {
        names.add(number, name, record);
    }

    let mut compiler = Compiler {
        reader,
        forms: &forms,
        records: &records,
        names: &names,
        trials: HashMap::new(),
        records_in_doubt: records.len() < source.records.len()
            || source.damaged && records.is_empty(),
        damaged: source.damaged,
        work: 0,
        keypad_key: None,
        sets_keypad: false,
    };
    let body = compiler.block(&source.body, Scope { form: None, active: [None, None], repeats: 1 });
    if let Some(span) = compiler.keypad_key.filter(|_| !compiler.sets_keypad) {
        reader.report(fault(rdu::KPMNOTSET, span));
        reader.report(fault(rdu::KEYMAYNOT, span));
    }
    let whole = records.len() == source.records.len() && forms.values().all(Option::is_some);
    let sound = whole && !source.damaged && reader.error_mark() == mark;
    let forms = source.forms.iter().map(|form| form.name.text.clone()).collect();
    sound.then(|| Request { name: source.name.given_name().into(), records, body, forms })
}

pub fn check_unique<'a>(reader: &mut Reader, declared: impl Iterator<Item = &'a Declared>) {
    let mut seen = HashSet::new();
    for Declared { name, .. } in declared.filter(|declared| !seen.insert(&declared.name.text)) {
        reader.report(fault(rdu::NAME_IN_USE.with(&name.text), name.span));
    }
}

#[derive(Clone)]
struct Scope {
    /// `Some(None)` where the form that should be active is faulty or unknown.
    form: Option<Option<Arc<LinkedForm>>>,
    active: ActiveRanges,
    /// How many times the enclosing dependent ranges run an instruction.
    repeats: usize,
}

struct Compiler<'a, 'f> {
    reader: &'a mut Reader<'f>,
    forms: &'a HashMap<&'a str, Option<Arc<LinkedForm>>>,
    records: &'a [(String, Arc<Record>)],
    names: &'a RecordNames<'a>,
    /// Records on which quoted strings are tried.
    trials: HashMap<usize, RecordData>,
    /// With a record missing, a field that is not found may well be in it.
    records_in_doubt: bool,
    damaged: bool,
    work: usize,
    keypad_key: Option<Span>,
    sets_keypad: bool,
}

impl<'a> Compiler<'a, '_> {
    fn block(&mut self, statements: &[Statement], mut scope: Scope) -> Vec<Instruction> {
        let mut body = Vec::new();
        // The order of instructions has no effect, so the form comes first wherever it stands.
        let mut shown = false;
        for Statement { span, kind } in statements {
            let StatementKind::Show { form, offset, keep } = kind else { continue };
            if std::mem::replace(&mut shown, true) {
                self.reader.report(fault(rdu::TOOMANACT, *span));
                continue;
            }
            let linked = self.form(form, *offset, *span);
            body.extend(linked.clone().map(|form| Instruction::Show {
                form,
                offset: *offset,
                keep: *keep,
            }));
            scope.form = Some(linked);
        }
        let is_message =
            |statement: &&Statement| matches!(statement.kind, StatementKind::Message(_));
        for again in statements.iter().filter(is_message).skip(1) {
            self.reader.report(fault(rdu::ILLMSGLIN, again.span));
        }
        for statement in statements {
            let instructions = self.statement(statement, &scope);
            self.charge(&instructions, &scope, statement.span);
            body.extend(instructions);
        }
        body
    }

    fn form(&mut self, name: &Name, offset: u16, span: Span) -> Option<Arc<LinkedForm>> {
        let Some(linked) = self.forms.get(name.text.as_str()) else {
            if !(self.damaged && self.forms.is_empty()) {
                let unknown = fault(rdu::ACTFRMILL.with(&name.text), name.span);
                self.reader.report(unknown.suggest(&name.text, self.forms.keys().copied()));
            }
            return None;
        };
        let extent = &linked.as_ref()?.form.extent;
        if extent.end + offset > FORM_ROWS {
            let lines = rdu::INVFRMOFF.with(extent.start + offset + 1).with(extent.end + offset);
            self.reader.report(fault(lines.with(FORM_ROWS - extent.end), span));
        }
        linked.clone()
    }

    fn charge(&mut self, instructions: &[Instruction], scope: &Scope, span: Span) {
        let elements = instructions.iter().map(|instruction| match instruction {
            Instruction::Output(Output { to: entries, .. })
            | Instruction::Input { from: entries, .. }
            | Instruction::Return { from: entries, .. }
            | Instruction::Change { entries: Some(entries), .. } => entries.elements.count(),
            Instruction::ReturnText(ReturnText { to: field, .. }) => field.elements.count(),
            Instruction::Control(control) => {
                control.field.elements.count().saturating_mul(control.cases.len().max(1))
            }
            _ => 1,
        });
        let before = self.work;
        self.work = elements
            .fold(before, |work, count| work.saturating_add(count.saturating_mul(scope.repeats)));
        if before <= MOST_WORK && self.work > MOST_WORK {
            self.reader.report(fault(rdu::TOOMANMAP.with(MOST_WORK), span));
        }
    }

    /// Runs `resolve` with the names in force, and reports what it finds. %ALL only informs.
    fn map<T>(
        &mut self,
        scope: &Scope,
        by_all: bool,
        resolve: impl FnOnce(&mut Mapper, &mut HashMap<usize, RecordData>) -> Result<T, Diagnostic>,
    ) -> Option<T> {
        let form = scope.form.as_ref().and_then(|linked| Some(&*linked.as_ref()?.form));
        let mut mapper =
            Mapper { names: self.names, form, active: &scope.active, warnings: Vec::new() };
        let (resolved, error) = match resolve(&mut mapper, &mut self.trials) {
            Ok(resolved) => (Some(resolved), None),
            Err(error) => (None, Some(error)),
        };
        let follows_from_another = |error: &Diagnostic| match error.id {
            "NOACTFRM" => scope.form.is_some() || self.damaged,
            "NOSUCHFLD" => self.records_in_doubt && error.text.starts_with("no record"),
            _ => false,
        };
        let error = error.filter(|error| !follows_from_another(error)).map(|error| match by_all {
            // Passing over such fields is what %ALL is for, so only a likely misspelling has a mend.
            true => {
                let text = rdu::PASSED_OVER.with(&error.text).text();
                let mend = error.mend.filter(|mend| mend.starts_with("did you mean"));
                Diagnostic { text, mend, ..error }
            }
            false => error,
        });
        for diagnostic in mapper.warnings.into_iter().chain(error) {
            let severity = if by_all { Severity::Information } else { diagnostic.severity };
            self.reader.report(diagnostic.severity(severity));
        }
        resolved
    }

    fn statement(&mut self, statement: &Statement, scope: &Scope) -> Vec<Instruction> {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Show { .. } => Vec::new(),
            StatementKind::Setting(setting) => {
                self.sets_keypad |= *setting == Setting::ApplicationKeypad(true);
                vec![Instruction::Setting(setting.clone())]
            }
            StatementKind::Message(operand) => Vec::from_iter(
                self.map(scope, false, |mapper, _| message(mapper, operand))
                    .map(Instruction::Message),
            ),
            StatementKind::Change(change, None) => {
                let count = self.map(scope, false, |mapper, _| Ok(mapper.form(span)?.fields.len()));
                let whole = |field| Instruction::Change {
                    change: *change,
                    field,
                    entries: None,
                    by_all: true,
                };
                (0..count.unwrap_or(0)).map(whole).collect()
            }
            StatementKind::Change(change, Some(references)) => (references.iter())
                .filter_map(|reference| {
                    let found = self.map(scope, false, |mapper, _| mapper.form_field(reference))?;
                    let (field, entries) =
                        (found.field, Some(found).filter(|_| !reference.subscripts.is_empty()));
                    Some(Instruction::Change { change: *change, field, entries, by_all: false })
                })
                .collect(),
            StatementKind::Map { direction, pairs: Some(pairs), video } => pairs
                .iter()
                .filter_map(|(from, to)| self.mapping(scope, *direction, (from, to), video, false))
                .collect(),
            StatementKind::Map { direction, pairs: None, video } => {
                self.map_all(scope, *direction, video, span)
            }
            StatementKind::Key { name, check, actions } => {
                vec![Instruction::Key(Arc::new(self.program_key(
                    scope,
                    (*name, *check),
                    actions,
                    span,
                )))]
            }
            StatementKind::Control { field, cases } => {
                Vec::from_iter(self.control(scope, field, cases).map(Instruction::Control))
            }
        }
    }
}

fn message(mapper: &mut Mapper, operand: &Operand) -> Result<Source, Diagnostic> {
    match operand {
        Operand::Text(text, span) => {
            let width = mapper.form.and_then(|form| form.width).unwrap_or(WIDE);
            if goldkey_termdb::text::width(text.trim_end()) > width.into() {
                return Err(fault(rdu::LONG_MESSAGE.with(width), *span));
            }
            Ok(Source::Text(text.clone()))
        }
        Operand::Field(reference) => match mapper.text_field(reference, rdu::MESSAGE_TYPE)? {
            field if field.elements.count() == 1 => Ok(Source::Record(field)),
            _ => Err(fault(rdu::MESSAGE_ARRAY, reference.span)),
        },
    }
}
