//! Turns other systems' descriptions of a terminal into definitions.

mod nosve;
mod terminfo;
mod terminfo_source;

use std::collections::BTreeMap;

use crate::definition::is_valid_name;
use crate::{Catalog, Definition};

/// The reason for most of what is left out.
const NO_USE: &str = "Goldkey does not use it";
const UNCLEAR: &str = "it cannot be told from text, editing or flow control";

/// A definition that was made from terminfo, or from a NOS/VE terminal definition's source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    pub definition: Definition,
    /// The names of what could not be carried over, by the reason.
    pub left_out: BTreeMap<&'static str, Vec<String>>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ImportError {
    #[error("line {line}: {problem}")]
    At { line: usize, problem: String },
    #[error("{0}")]
    Unusable(String),
}

impl Import {
    /// The entry `entry` of the system's terminfo, if there is one. `name` renames it.
    pub fn from_system(entry: &str, name: Option<&str>) -> Option<Result<Import, ImportError>> {
        let bytes = crate::terminfo::read(Some(entry).filter(|entry| is_valid_name(entry))?)?;
        Import::from_compiled(&bytes, name.or(Some(entry)))
    }

    /// `None` if it is not a file that `tic` has written.
    pub fn from_compiled(bytes: &[u8], name: Option<&str>) -> Option<Result<Import, ImportError>> {
        let is_compiled = matches!(bytes, [0x1A, 0x01, ..] | [0x1E, 0x02, ..]);
        is_compiled.then(|| terminfo::from_compiled(bytes)?.finish(name))
    }

    /// Source text in either language. `name` also chooses among a file's terminfo entries.
    pub fn from_source(text: &str, name: Option<&str>) -> Result<Import, ImportError> {
        let lines = || text.lines().map(str::trim).filter(|line| !line.is_empty());
        let is_terminfo = lines().find(|line| !line.starts_with('#')).is_some_and(|first| {
            // Only a description, which follows a bar, may hold blanks.
            let names = first.split([',', '|']).next().unwrap_or_default();
            names.len() < first.len() && !names.contains(['"', ' ', '\t', '='])
        });
        match is_terminfo {
            true => terminfo_source::import(text, name),
            false => nosve::import(text),
        }?
        .finish(name)
    }

    fn new(definition: Definition) -> Import {
        Import { definition, left_out: BTreeMap::new() }
    }

    fn leave_out(&mut self, name: &str, reason: &'static str) {
        self.left_out.entry(reason).or_default().push(name.escape_debug().to_string());
    }

    /// Whatever is handed on has been read back, so it will load.
    fn finish(mut self, name: Option<&str>) -> Result<Import, ImportError> {
        let identity = &mut self.definition.identity;
        let name = name.unwrap_or(&identity.name).to_ascii_lowercase();
        if !is_valid_name(&name) {
            let rule = "give it one of up to 64 letters, digits and - _ . +";
            return Err(ImportError::Unusable(format!("{name:?} will not do as a name; {rule}")));
        }
        if name != identity.name {
            identity.aliases.clear();
        }
        identity.description.retain(|c| !c.is_control());
        identity.name = name;
        match Catalog::with_site(&[(String::new(), self.definition.to_source())]) {
            Ok(_) => Ok(self),
            Err(faults) => Err(ImportError::Unusable(faults[0].problem.clone())),
        }
    }
}

fn at(line: usize, problem: impl Into<String>) -> ImportError {
    ImportError::At { line, problem: problem.into() }
}
