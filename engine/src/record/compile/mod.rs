//! From declarations to records. Each is compiled once, however often it is referred to.

mod elementary;
mod members;
mod walks;

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use super::syntax::Clauses;
use super::{Declaration, Record};
use crate::dictionary::{Dictionary, Entry, PathName};
use crate::source::{Diagnostic, MAX_DEPTH, Reader, Span};
use members::{Builder, Cost};

/// How many fields COPY may make in one application.
const MOST_COPIED: usize = 1 << 20;

/// The caller puts each declaration in one of these by [`Declaration::is_record`].
#[derive(Default)]
pub struct Declarations {
    pub records: Dictionary<Declaration>,
    pub fields: Dictionary<Declaration>,
}

/// Checks every field and lays out every record. The result is indexed by the record's
/// [`Entry::id`], and is `None` where errors were reported.
pub fn compile_all(reader: &mut Reader, declarations: &Declarations) -> Vec<Option<Arc<Record>>> {
    let mut compiler = Compiler {
        reader,
        declarations,
        records: HashMap::new(),
        fields: HashMap::new(),
        depth: 0,
        copy_allowance: MOST_COPIED,
    };
    for entry in declarations.fields.entries() {
        compiler.field(entry);
    }
    let records = declarations.records.entries().iter();
    records.map(|entry| Some(compiler.record(entry)?.record)).collect()
}

/// A compiled record, with what another needs to know to copy it.
#[derive(Clone)]
struct Template {
    record: Arc<Record>,
    cost: Cost,
}

enum State<T> {
    Compiling,
    /// `None` if errors were reported.
    Done(Option<T>),
}

struct Compiler<'a, 'f> {
    reader: &'a mut Reader<'f>,
    declarations: &'a Declarations,
    records: HashMap<usize, State<Template>>,
    fields: HashMap<usize, State<Rc<Clauses>>>,
    /// The blocks and references that are being followed.
    depth: usize,
    copy_allowance: usize,
}

/// The definition whose text is being compiled.
type Site<'a> = &'a Entry<Declaration>;

impl<'a> Compiler<'a, '_> {
    fn record(&mut self, entry: Site<'a>) -> Option<Template> {
        if let Some(State::Done(template)) = self.records.get(&entry.id) {
            return template.clone();
        }
        self.records.insert(entry.id, State::Compiling);
        let template = Builder::build(self, entry).filter(|_| !entry.definition.faulty);
        self.records.insert(entry.id, State::Done(template.clone()));
        template
    }

    /// The clauses of a DEFINE FIELD, with those that it inherits.
    fn field(&mut self, entry: Site<'a>) -> Option<Rc<Clauses>> {
        if let Some(State::Done(clauses)) = self.fields.get(&entry.id) {
            return clauses.clone();
        }
        self.fields.insert(entry.id, State::Compiling);
        let clauses = Some(&entry.definition).filter(|field| !field.faulty).and_then(|field| {
            let clauses = self.inherit(entry, &field.clauses)?;
            self.elementary(entry, &clauses, field.path.span)?;
            Some(Rc::new(clauses))
        });
        self.fields.insert(entry.id, State::Done(clauses.clone()));
        clauses
    }

    /// `own`, with what it lacks taken from the field that it is BASED ON.
    fn inherit(&mut self, site: Site<'a>, own: &Clauses) -> Option<Clauses> {
        let Some(path) = &own.based_on else { return Some(own.clone()) };
        let codes = (site.definition.dialect.facility(), "NOSUCHFLD");
        let fields = &self.declarations.fields;
        let entry = fields.resolve(self.reader, path, &site.folder, codes, "field")?;
        if matches!(self.fields.get(&entry.id), Some(State::Compiling)) {
            return self.cycle(site, path);
        }
        let base = self.deeper(site, path.span, |compiler| compiler.field(entry))?;
        Some(Clauses {
            storage: own.storage.or(base.storage),
            array: own.array.clone().or_else(|| base.array.clone()),
            alignment: own.alignment.or(base.alignment),
            initial: own.initial.clone().or_else(|| base.initial.clone()),
            filler: own.filler || base.filler,
            computed: own.computed || base.computed,
            ..own.clone()
        })
    }

    fn template(&mut self, site: Site<'a>, path: &PathName) -> Option<(Site<'a>, Template)> {
        let codes = (site.definition.dialect.facility(), "NOSUCHREC");
        let records = &self.declarations.records;
        let entry = records.resolve(self.reader, path, &site.folder, codes, "record")?;
        if matches!(self.records.get(&entry.id), Some(State::Compiling)) {
            return self.cycle(site, path);
        }
        let template = self.deeper(site, path.span, |compiler| compiler.record(entry))?;
        let Some(left) = self.copy_allowance.checked_sub(template.cost.fields) else {
            let text = format!("the application's records copy more than {MOST_COPIED} fields");
            return self.error(
                site,
                "TOOCOMPLEX",
                path.span,
                text,
                "use arrays in place of copies",
            );
        };
        self.copy_allowance = left;
        Some((entry, template))
    }

    fn deeper<T>(
        &mut self,
        site: Site,
        span: Span,
        compile: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        if self.depth >= MAX_DEPTH {
            return self.too_deep(site, span);
        }
        self.depth += 1;
        let compiled = compile(self);
        self.depth -= 1;
        compiled
    }

    fn too_deep<T>(&mut self, site: Site, span: Span) -> Option<T> {
        let text = format!("structures and references nest more than {MAX_DEPTH} deep");
        self.error(site, "TOODEEP", span, text, "flatten the definition")
    }

    fn cycle<T>(&mut self, site: Site, path: &PathName) -> Option<T> {
        let text = format!("{path} is defined in terms of itself");
        self.error(site, "CIRCULAR", path.span, text, "remove this reference")
    }

    fn error<T>(
        &mut self,
        site: Site,
        id: &'static str,
        span: Span,
        text: impl Into<String>,
        mend: &str,
    ) -> Option<T> {
        self.reader.report(diagnostic(site, id, span, text).mend(mend));
        None
    }
}

fn diagnostic(site: Site, id: &'static str, span: Span, text: impl Into<String>) -> Diagnostic {
    Diagnostic::error(site.definition.dialect.facility(), id, span, text)
}
