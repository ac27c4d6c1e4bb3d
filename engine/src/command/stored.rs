//! Command tables in `.OBJ` and `.EXE` files.
//!
//! A stored table is its sources and the names that it takes from each. Loading compiles them
//! again, so a file can hold nothing that the compiler would refuse.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde_json::{Map, Value, json};

use super::{Origin, Table};
use crate::library::{FormatError, ObjectModule, Symbol};

const LANGUAGE: &str = "commands";
const VERSION: u16 = 1;

#[derive(Debug, thiserror::Error)]
pub enum LoadError {
    #[error(transparent)]
    Format(#[from] FormatError),
    #[error("it holds no command table")]
    NoTable,
    #[error("its command table is of version {0}, and this Goldkey reads version {VERSION}")]
    Version(u16),
    #[error("its command table is damaged")]
    Damaged,
}

impl Table {
    /// The bytes of a file. Goldkey's and the site's verbs are stored by name alone.
    pub fn to_file(&self, name: &str) -> Result<Vec<u8>, FormatError> {
        let (mut inherited, mut references) = (Vec::new(), BTreeSet::new());
        let (mut sources, mut numbers, mut verbs) = (Vec::new(), BTreeMap::new(), Map::new());
        for (name, verb) in self.verbs.iter() {
            if verb.origin != Origin::User {
                inherited.push(name);
                continue;
            }
            let number = *numbers.entry(Arc::as_ptr(&verb.definitions)).or_insert_with(|| {
                let grammars = verb.definitions.grammars();
                references.extend(grammars.filter_map(|(_, grammar)| grammar.routine.clone()));
                sources.push(&verb.definitions.source);
                sources.len() - 1
            });
            verbs.insert(name.clone(), number.into());
        }
        let stored = json!({"sources": sources, "verbs": verbs, "inherited": inherited});
        let module = ObjectModule {
            name: name.into(),
            ident: self.file.as_ref().and_then(|file| file.ident.clone()).unwrap_or_default(),
            language: LANGUAGE.into(),
            version: VERSION,
            symbols: vec![Symbol { name: name.into(), value: 0 }],
            references: references.into_iter().collect(),
            bytes: stored.to_string().into_bytes(),
        };
        module.to_file()
    }

    /// Every table in a file, as one. What was stored by name comes from `system`, if it is there.
    pub fn from_file(bytes: &[u8], system: &Table) -> Result<Table, LoadError> {
        let mut modules = ObjectModule::from_file(bytes)?;
        modules.retain(|module| module.language == LANGUAGE);
        if modules.is_empty() {
            return Err(LoadError::NoTable);
        }
        if modules.iter().map(|module| module.bytes.len()).sum::<usize>()
            > 4 * Table::MOST_USER_BYTES
        {
            return Err(FormatError::TooLarge.into());
        }
        let mut table = Table::default();
        for module in modules {
            if module.version != VERSION {
                return Err(LoadError::Version(module.version));
            }
            table.add(&decode(&module.bytes, system).ok_or(LoadError::Damaged)?);
        }
        Ok(table)
    }
}

fn decode(bytes: &[u8], system: &Table) -> Option<Table> {
    let stored: Value = serde_json::from_slice(bytes).ok()?;
    let compile = |source: &Value| Table::from_source("", source.as_str()?, Origin::User).ok();
    let sources: Vec<_> =
        stored["sources"].as_array()?.iter().map(compile).collect::<Option<_>>()?;
    let mut verbs = BTreeMap::new();
    for (name, number) in stored["verbs"].as_object()? {
        let source = sources.get(usize::try_from(number.as_u64()?).ok()?)?;
        verbs.insert(name.clone(), source.verbs.get(name)?.clone());
    }
    for name in stored["inherited"].as_array()? {
        let known = system.verbs.get_key_value(name.as_str()?);
        verbs.extend(known.map(|(name, verb)| (name.clone(), verb.clone())));
    }
    Some(Table { verbs: Arc::new(verbs), ..Table::default() })
}
