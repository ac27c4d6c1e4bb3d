//! The request that nobody wrote: it moves each field of a form to or from its namesake, and
//! exchanges the form's control text.

use std::sync::Arc;

use goldkey_termdb::Key;

use super::names::RecordNames;
use super::syntax::{
    Declared, DefinitionSource, Direction, FieldChange, KeyName, Label, Operand, Reference,
    Setting, Statement, StatementKind,
};
use super::{LinkedForm, Linker, Request, compile};
use crate::dictionary::PathName;
use crate::form::{ControlKey, Form, Response, Shown};
use crate::record::Record;
use crate::source::{Name, Reader, Span};

/// The characters in an item of control text, and how many items may be sent at once.
pub const CONTROL_ITEM: usize = 5;
pub const SENT_ITEMS: usize = 5;
/// The fields of the last record, which holds the control text.
const RECEIVED: &str = "ACMS$T_RECEIVED";
const SENT: &str = "ACMS$AT_SENT";

pub struct Bound {
    pub name: String,
    pub record: Arc<Record>,
    pub sent: bool,
    pub received: bool,
}

/// The form keeps what it held, and a field that cannot be typed in is received as it stands.
/// Faults are reported at `span`.
pub fn by_name(
    reader: &mut Reader,
    span: Span,
    linked: &Arc<LinkedForm>,
    records: Vec<Bound>,
    waits: bool,
) -> Option<Request> {
    let form = &*linked.form;
    let names = records.iter().map(|bound| {
        let mut names = RecordNames::default();
        names.add(0, &bound.name, &bound.record);
        (bound, names)
    });
    let writer = Writer { span, form, records: names.collect() };
    let named = |text: &str| Name { text: text.into(), span };
    let declared = |text: &str| Declared { path: PathName::single(text, span), name: named(text) };

    let mut body = vec![
        StatementKind::Show { form: named(&form.name), offset: 0, keep: true },
        StatementKind::Setting(Setting::Wait(waits)),
    ];
    body.extend(writer.mappings());
    body.extend(form.control_text.keys.iter().flat_map(|key| writer.key(key)));
    let cases = form.control_text.responses.iter().map(|response| {
        (Label::Value(response.text.clone(), span), writer.statements(writer.respond(response)))
    });
    body.push(StatementKind::Control { field: writer.field(None, SENT), cases: cases.collect() });
    let source = DefinitionSource {
        name: PathName::single(&form.name, span),
        heading: None,
        last: span,
        forms: vec![declared(&form.name)],
        records: records.iter().map(|bound| declared(&bound.name)).collect(),
        requests: Vec::new(),
        file: None,
        body: writer.statements(body),
        damaged: false,
    };
    compile::link(reader, &source, &Given { form: linked, records: &records })
}

struct Writer<'a> {
    span: Span,
    form: &'a Form,
    records: Vec<(&'a Bound, RecordNames<'a>)>,
}

impl Writer<'_> {
    fn statements(&self, kinds: Vec<StatementKind>) -> Vec<Statement> {
        kinds.into_iter().map(|kind| Statement { span: self.span, kind }).collect()
    }

    fn field(&self, record: Option<&Bound>, name: &str) -> Reference {
        let qualifiers = Vec::from_iter(record.map(|bound| bound.name.clone()));
        Reference { qualifiers, name: name.into(), subscripts: Vec::new(), span: self.span }
    }

    fn holders(&self, name: &str) -> impl Iterator<Item = &Bound> {
        self.records.iter().filter(move |(_, names)| names.has(name)).map(|(bound, _)| *bound)
    }

    fn mappings(&self) -> Vec<StatementKind> {
        let mut mappings = Vec::new();
        for field in &self.form.fields {
            let on_form = || self.field(None, &field.name);
            for bound in self.holders(&field.name) {
                let in_record = || self.field(Some(bound), &field.name);
                if bound.sent {
                    mappings.push(map(Direction::Output, Operand::Field(in_record()), on_form()));
                }
                let direction = match field.attributes.display_only {
                    false if bound.received => Direction::Input,
                    true if bound.received && !bound.sent => Direction::Return,
                    _ => continue,
                };
                mappings.push(map(direction, Operand::Field(on_form()), in_record()));
            }
        }
        mappings
    }

    fn key(&self, ControlKey { text, key, check }: &ControlKey) -> Vec<StatementKind> {
        let text = Operand::Text(text.clone(), self.span);
        let returns = map(Direction::Return, text, self.field(None, RECEIVED));
        let (name, actions) = (KeyName::from(*key), self.statements(vec![returns]));
        let mut statements = vec![StatementKind::Key { name, check: *check, actions }];
        if matches!(key.key, Key::Keypad(_)) {
            statements.push(StatementKind::Setting(Setting::ApplicationKeypad(true)));
        }
        statements
    }

    fn respond(&self, response: &Response) -> Vec<StatementKind> {
        let sender = |name| self.holders(name).find(|bound| bound.sent);
        let message = response.message.as_ref().and_then(|message| match message {
            Shown::Text(text) => Some(Operand::Text(text.clone(), self.span)),
            Shown::Field(name) => Some(Operand::Field(self.field(Some(sender(name)?), name))),
        });
        let unsent = self.form.fields.iter().filter(|field| sender(&field.name).is_none());
        let unsent = unsent.map(|field| self.field(None, &field.name));
        let reset = || StatementKind::Change(FieldChange::Default(true), Some(unsent.collect()));
        let all = [
            message.map(StatementKind::Message),
            response.bell.then_some(StatementKind::Setting(Setting::Bells(1))),
            response.clear.then_some(StatementKind::Setting(Setting::ClearScreen(true))),
            response.reset.then(reset),
        ];
        all.into_iter().flatten().collect()
    }
}

fn map(direction: Direction, from: Operand, to: Reference) -> StatementKind {
    StatementKind::Map { direction, pairs: Some(vec![(from, to)]), video: Vec::new() }
}

struct Given<'a> {
    form: &'a Arc<LinkedForm>,
    records: &'a [Bound],
}

impl Linker for Given<'_> {
    fn form(&self, _: &mut Reader, _: &PathName) -> Option<Arc<LinkedForm>> {
        Some(self.form.clone())
    }

    fn record(&self, _: &mut Reader, path: &PathName) -> Option<Arc<Record>> {
        let bound = self.records.iter().find(|bound| bound.name == path.given_name());
        bound.map(|bound| bound.record.clone())
    }
}
