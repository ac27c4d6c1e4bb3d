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
        let text = "this key works only if an earlier request left the keypad in application mode";
        let unset = fault("KPMNOTSET", span, text, "add KEYPAD MODE IS APPLICATION;");
        reader.report(unset.severity(Severity::Warning));
    }
    let whole = records.len() == source.records.len() && forms.values().all(Option::is_some);
    let sound = whole && !source.damaged && reader.error_mark() == mark;
    let forms = source.forms.iter().map(|form| form.name.text.clone()).collect();
    sound.then(|| Request { name: source.name.given_name().into(), records, body, forms })
}

pub fn check_unique<'a>(reader: &mut Reader, declared: impl Iterator<Item = &'a Declared>) {
    let mut seen = HashSet::new();
    for Declared { name, .. } in declared.filter(|declared| !seen.insert(&declared.name.text)) {
        let text = format!("the name {} is already in use here", name.text);
        reader.report(fault("ILLUNQNAM", name.span, text, "add WITH NAME and another name"));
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
                let text = "a form is already active at this level";
                self.reader.report(fault(
                    "TOOMANACT",
                    *span,
                    text,
                    "keep one DISPLAY FORM or USE FORM",
                ));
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
            let text = "there is already a message line at this level";
            self.reader.report(fault("ILLMSGLIN", again.span, text, "keep one MESSAGE LINE IS"));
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
                let text = format!("{} is not in the FORM IS list", name.text);
                let unknown =
                    fault("ACTFRMILL", name.span, text, format!("add FORM IS {};", name.text));
                self.reader.report(unknown.suggest(&name.text, self.forms.keys().copied()));
            }
            return None;
        };
        let extent = &linked.as_ref()?.form.extent;
        if extent.end + offset > FORM_ROWS {
            let text = format!(
                "the form would take lines {} to {}",
                extent.start + offset + 1,
                extent.end + offset
            );
            let mend = format!("use an offset of at most {}", FORM_ROWS - extent.end);
            self.reader.report(fault("INVFRMOFF", span, text, mend));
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
            let text = format!("the request could move more than {MOST_WORK} elements in one call");
            self.reader.report(fault("TOOMANMAP", span, text, "map a part of the array at a time"));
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
            // Nothing needs mending: passing over such fields is what %ALL is for.
            true => {
                let text = format!("%ALL passes over a field: {}", error.text);
                Diagnostic { text, mend: None, ..error }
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
                let text = format!("the message is longer than the line's {width} columns");
                return Err(fault("OUTSTRTRU", *span, text, "shorten it"));
            }
            Ok(Source::Text(text.clone()))
        }
        Operand::Field(reference) => match mapper.text_field(reference, "ILLSRCDAT")? {
            field if field.elements.count() == 1 => Ok(Source::Record(field)),
            _ => Err(fault(
                "SRCMORDIM",
                reference.span,
                "a message is one element",
                "add a subscript",
            )),
        },
    }
}
