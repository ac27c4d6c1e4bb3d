//! A command table: the verbs that one user or one program knows.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::compile::compile;
use super::definition::{Definitions, Grammar};
use crate::source::{FileId, Files, Reader, Severity, Span};

/// Who defined a verb, which decides what it may run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Goldkey. Only these reach its built-in routines.
    System,
    Site,
    User,
}

/// Cheap to clone, and a clone that is changed leaves the original alone.
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// By verb or synonym.
    pub(super) verbs: Arc<BTreeMap<String, Verb>>,
    /// The file that it was compiled from, until it is changed.
    pub(super) file: Option<Arc<Definitions>>,
    /// What a verb is looked up in when an underscore is typed before it.
    pub(super) beneath: Option<Arc<Table>>,
}

#[derive(Clone, Debug)]
pub(super) struct Verb {
    pub name: String,
    pub definitions: Arc<Definitions>,
    pub origin: Origin,
}

impl Verb {
    pub fn grammar(&self) -> &Grammar {
        &self.definitions.verbs[&self.name]
    }
}

impl Table {
    /// The limit on [`Table::user_bytes`], since each session may have a table of its own.
    pub const MOST_USER_BYTES: usize = 1 << 20;

    /// There is no table if the file has errors, which are left with `reader`.
    pub fn compile(reader: &mut Reader, file: FileId, origin: Origin) -> Option<Table> {
        let definitions = Arc::new(compile(reader, file)?);
        let mut verbs = BTreeMap::new();
        for (name, grammar) in &definitions.verbs {
            let verb = Verb { name: name.clone(), definitions: definitions.clone(), origin };
            let names = grammar.synonyms.iter().map(|synonym| &synonym.text).chain([name]);
            verbs.extend(names.map(|name| (name.clone(), verb.clone())));
        }
        Some(Table { verbs: Arc::new(verbs), file: Some(definitions), beneath: None })
    }

    /// The error is every diagnostic, ready to show.
    pub fn from_source(name: &str, source: &str, origin: Origin) -> Result<Table, String> {
        let mut reader = Reader::new(Files::Memory(&[]));
        let file = reader.add(Path::new(name), source.into());
        Table::compile(&mut reader, file, origin).ok_or_else(|| {
            let errors = reader.diagnostics(file).into_iter();
            let errors = errors.filter(|fault| fault.severity == Severity::Error);
            errors.map(|fault| reader.render(fault)).collect()
        })
    }

    /// What its MODULE statement says.
    pub fn module(&self) -> Option<&str> {
        self.file.as_ref()?.module.as_deref()
    }

    /// Verbs and synonyms, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.verbs.keys().map(String::as_str)
    }

    pub fn origin(&self, name: &str) -> Option<Origin> {
        self.verbs.get(name).map(|verb| verb.origin)
    }

    /// Adds the verbs of `other`, in place of any with the same names.
    pub fn add(&mut self, other: &Table) {
        self.change().extend(other.verbs.iter().map(|(name, verb)| (name.clone(), verb.clone())));
    }

    /// Removes one name, and says whether it was there. Its synonyms go on working.
    pub fn remove(&mut self, name: &str) -> bool {
        self.change().remove(name).is_some()
    }

    /// With `system` kept within reach, as `_VERB`, whatever is later replaced or removed.
    pub(crate) fn over(self, system: &Table) -> Table {
        Table { beneath: Some(Arc::new(Table { beneath: None, ..system.clone() })), ..self }
    }

    /// A user's table when `old` gives way to `new`. What the user defined or deleted stays so.
    pub(crate) fn rebased(&self, old: &Table, new: &Table) -> Table {
        let mut table = new.clone();
        let verbs = table.change();
        verbs.retain(|name, _| self.verbs.contains_key(name) || !old.verbs.contains_key(name));
        let own = self.verbs.iter().filter(|(_, verb)| verb.origin == Origin::User);
        verbs.extend(own.map(|(name, verb)| (name.clone(), verb.clone())));
        table.over(new)
    }

    /// Whether its file has a ROUTINE clause, as a program's own table does.
    pub fn has_routines(&self) -> bool {
        let mut grammars = self.file.iter().flat_map(|file| file.grammars());
        grammars.any(|(_, grammar)| grammar.routine.is_some())
    }

    /// The places of its IMAGE clauses.
    pub(crate) fn images(&self) -> Vec<Span> {
        let grammars = self.file.iter().flat_map(|file| file.grammars());
        grammars.filter_map(|(_, grammar)| Some(grammar.image.as_ref()?.span)).collect()
    }

    /// The bytes of source behind the verbs that a user defined, as a measure of their memory.
    pub(crate) fn user_bytes(&self) -> usize {
        let own = self.verbs.values().filter(|verb| verb.origin == Origin::User);
        let files = own.map(|verb| (Arc::as_ptr(&verb.definitions), verb.definitions.source.len()));
        BTreeMap::from_iter(files).values().sum()
    }

    fn change(&mut self) -> &mut BTreeMap<String, Verb> {
        self.file = None;
        Arc::make_mut(&mut self.verbs)
    }
}
