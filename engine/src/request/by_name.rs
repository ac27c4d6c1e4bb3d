//! The request that nobody wrote: it moves each field of a form to or from its namesake.

use std::sync::Arc;

use super::names::RecordNames;
use super::syntax::{
    Declared, DefinitionSource, Direction, Operand, Reference, Setting, Statement, StatementKind,
};
use super::{LinkedForm, Linker, Request, compile};
use crate::dictionary::PathName;
use crate::record::Record;
use crate::source::{Name, Reader, Span};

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
    form: &Arc<LinkedForm>,
    records: Vec<Bound>,
    waits: bool,
) -> Option<Request> {
    let named = |text: &str| Name { text: text.into(), span };
    let declared = |text: &str| Declared { path: PathName::single(text, span), name: named(text) };
    let mut body = vec![
        StatementKind::Show { form: named(&form.form.name), offset: 0, keep: true },
        StatementKind::Setting(Setting::Wait(waits)),
    ];
    for Bound { name, record, sent, received } in &records {
        let mut names = RecordNames::default();
        names.add(0, name, record);
        for field in form.form.fields.iter().filter(|field| names.has(&field.name)) {
            let reference = |qualifiers| Reference {
                qualifiers,
                name: field.name.clone(),
                subscripts: Vec::new(),
                span,
            };
            let (on_form, in_record) = (reference(Vec::new()), reference(vec![name.clone()]));
            let mut map = |direction, from: &Reference, to: &Reference| {
                let pairs = Some(vec![(Operand::Field(from.clone()), to.clone())]);
                body.push(StatementKind::Map { direction, pairs, video: Vec::new() });
            };
            if *sent {
                map(Direction::Output, &in_record, &on_form);
            }
            match (received, field.attributes.display_only) {
                (true, false) => map(Direction::Input, &on_form, &in_record),
                (true, true) if !sent => map(Direction::Return, &on_form, &in_record),
                _ => {}
            }
        }
    }
    let source = DefinitionSource {
        name: PathName::single(&form.form.name, span),
        heading: None,
        last: span,
        forms: vec![declared(&form.form.name)],
        records: records.iter().map(|bound| declared(&bound.name)).collect(),
        requests: Vec::new(),
        file: None,
        body: body.into_iter().map(|kind| Statement { span, kind }).collect(),
        damaged: false,
    };
    compile(reader, &source, &Given { form, records: &records })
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
