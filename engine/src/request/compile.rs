//! Turns a request's statements into instructions that name nothing and cannot miss.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use goldkey_termdb::Video;

use super::elements::ActiveRanges;
use super::mapping::Mapper;
use super::names::RecordNames;
use super::syntax::{
    Declared, DefinitionSource, Dependent, Direction, KeyName, Label, Operand, Reference, Setting,
    Statement, StatementKind, Subscript,
};
use super::{
    Control, Instruction, LinkedForm, Output, ProgramKey, Request, ReturnText, Source, fault,
};
use crate::dictionary::PathName;
use crate::form::{FORM_ROWS, WIDE};
use crate::record::{DataType, Record, RecordData};
use crate::source::{Diagnostic, Name, Reader, Severity, Span};

/// The most elements that one call may move, so that no request can stall the gateway.
const MOST_WORK: usize = 2_000_000;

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
        for diagnostic in
            mapper.warnings.into_iter().chain(error.filter(|e| !follows_from_another(e)))
        {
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

    fn mapping(
        &mut self,
        scope: &Scope,
        direction: Direction,
        (from, to): (&Operand, &Reference),
        video: &[(Video, bool)],
        by_all: bool,
    ) -> Option<Instruction> {
        let records = self.records;
        let output =
            |from, to| Instruction::Output(Output { from, to, video: video.to_vec(), by_all });
        self.map(scope, by_all, |mapper, trials| match (direction, from) {
            (Direction::Output, Operand::Text(text, span)) => mapper
                .text_to_form(text, *span, to)
                .map(|(text, to)| output(Source::Text(text), to)),
            (Direction::Output, Operand::Field(from)) => {
                mapper.pair(direction, to, from).map(|(to, from)| output(Source::Record(from), to))
            }
            (_, Operand::Text(text, span)) => {
                let trial = move |n: usize| {
                    let trials = trials;
                    trials.entry(n).or_insert_with(|| RecordData::initial(&records[n].1))
                };
                let to = mapper.text_to_record(text, *span, to, trial)?;
                Ok(Instruction::ReturnText(ReturnText { text: text.clone(), to }))
            }
            (_, Operand::Field(from)) => {
                mapper.pair(direction, from, to).map(|(from, to)| match direction {
                    Direction::Input => Instruction::Input { from, to },
                    _ => Instruction::Return { from, to },
                })
            }
        })
    }

    fn map_all(
        &mut self,
        scope: &Scope,
        direction: Direction,
        video: &[(Video, bool)],
        span: Span,
    ) -> Vec<Instruction> {
        let names = |mapper: &mut Mapper, _: &mut _| {
            Ok(mapper.form(span)?.fields.iter().map(|field| field.name.clone()).collect::<Vec<_>>())
        };
        let Some(names) = self.map(scope, false, names) else { return Vec::new() };
        let mappings: Vec<_> = (names.into_iter())
            .filter_map(|name| {
                let both = Reference { qualifiers: Vec::new(), name, subscripts: Vec::new(), span };
                self.mapping(scope, direction, (&Operand::Field(both.clone()), &both), video, true)
            })
            .collect();
        if mappings.is_empty() && !self.records_in_doubt {
            let mend = "give form and record fields the same names and compatible types";
            self.reader.report(fault("NOMAPCRE", span, "%ALL created no mappings", mend));
        }
        mappings
    }

    fn program_key(
        &mut self,
        scope: &Scope,
        (name, check): (KeyName, bool),
        actions: &[Statement],
        span: Span,
    ) -> ProgramKey {
        if matches!(name, KeyName::Keypad(_)) {
            self.keypad_key.get_or_insert(span);
        }
        let mut key = ProgramKey { name, check, output: None, message: None, returns: None };
        for action in actions {
            let instructions = self.statement(action, scope);
            self.charge(&instructions, scope, action.span);
            for instruction in instructions {
                let shows = key.output.is_some() || key.message.is_some();
                let (id, text) = match instruction {
                    Instruction::Output(_) | Instruction::Message(_) if shows => {
                        ("MULPRKOUT", "a program key can have one OUTPUT or MESSAGE LINE IS")
                    }
                    Instruction::ReturnText(_) if key.returns.is_some() => {
                        ("MULPRKINP", "a program key can have one RETURN")
                    }
                    Instruction::Output(output @ Output { from: Source::Text(_), .. }) => {
                        key.output = Some(output);
                        continue;
                    }
                    Instruction::Message(Source::Text(text)) => {
                        key.message = Some(text);
                        continue;
                    }
                    Instruction::ReturnText(returns) => {
                        key.returns = Some(returns);
                        continue;
                    }
                    _ => (
                        "FNDSYNTER",
                        "a program key can only output, show or return a quoted string",
                    ),
                };
                self.reader.report(fault(
                    id,
                    action.span,
                    text,
                    "remove this, or move it out of the key",
                ));
            }
            if matches!(action.kind, StatementKind::Show { .. }) {
                let text = "a program key cannot display a form";
                self.reader.report(fault(
                    "FNDSYNTER",
                    action.span,
                    text,
                    "move this out of the key",
                ));
            }
        }
        key
    }

    fn control(
        &mut self,
        scope: &Scope,
        reference: &Reference,
        cases: &[(Label, Vec<Statement>)],
    ) -> Option<Control> {
        let field = self.map(scope, false, |mapper, _| mapper.text_field(reference, "CTLNOTTEX"));
        let mut inner = scope.clone();
        // A whole array is a dependent range too.
        let whole: Vec<_> = (field.iter().filter(|_| reference.subscripts.is_empty()))
            .flat_map(|field| &field.elements.axes)
            .map(|axis| Subscript::Range { low: 1, high: axis.count, names: None, is_range: true })
            .collect();
        let subscripts = if whole.is_empty() { &reference.subscripts } else { &whole };
        let ranges =
            dependent_ranges(subscripts, reference.span, &mut inner).unwrap_or_else(|fault| {
                self.reader.report(fault);
                Vec::new()
            });

        let (mut values, mut any_match, mut no_match) = (Vec::new(), Vec::new(), Vec::new());
        for (label, statements) in cases {
            let body = self.block(statements, inner.clone());
            match label {
                Label::AnyMatch => any_match.extend(body),
                Label::NoMatch => no_match.extend(body),
                Label::Value(value, span) => {
                    let value = value.trim_end_matches(' ');
                    let count_word = |slot: crate::record::Slot| {
                        2 * usize::from(slot.data_type == DataType::VaryingText)
                    };
                    if field
                        .as_ref()
                        .is_some_and(|f| value.chars().count() + count_word(f.slot) > f.slot.size)
                    {
                        let text =
                            format!("this is longer than {reference}, so it can never match");
                        self.reader.report(fault("INVCONFLD", *span, text, "shorten it"));
                    }
                    values.push((value.to_uppercase(), body));
                }
            }
        }
        Some(Control { field: field?, ranges, cases: values, any_match, no_match })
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

/// Gives each range among `subscripts` a dependent name: the one it asks for, or else %LINE and
/// then %ENTRY.
fn dependent_ranges(
    subscripts: &[Subscript],
    span: Span,
    scope: &mut Scope,
) -> Result<Vec<(usize, Dependent)>, Diagnostic> {
    let mut wanted: Vec<_> = (subscripts.iter().enumerate())
        .filter_map(|(axis, subscript)| match *subscript {
            Subscript::Range { low, high, names, is_range: true } => {
                Some((axis, low..=high, names))
            }
            _ => None,
        })
        .collect();
    wanted.sort_by_key(|(.., names)| names.is_none());
    let assign =
        |(axis, range, names): (usize, std::ops::RangeInclusive<usize>, Option<Dependent>)| {
            let is_free = |name: &Dependent| scope.active[*name as usize].is_none();
            let name = match names {
                Some(name) if is_free(&name) => name,
                Some(name) => {
                    return Err(fault(
                        "DEPNAMACT",
                        span,
                        format!("{name} is already active"),
                        "use the other name",
                    ));
                }
                None => [Dependent::Line, Dependent::Entry].into_iter().find(is_free).ok_or_else(
                    || {
                        fault(
                            "ACTDEPRNG",
                            span,
                            "too many active dependent ranges",
                            "use two at most",
                        )
                    },
                )?,
            };
            scope.repeats = scope.repeats.saturating_mul(range.clone().count());
            scope.active[name as usize] = Some(range);
            Ok((axis, name))
        };
    wanted.into_iter().map(assign).collect()
}
