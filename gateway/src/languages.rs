//! The messages that a site's sessions see, in each language that it has.

use std::collections::BTreeMap;
use std::sync::Arc;

use goldkey_engine::message::{Catalog, MessageTable, Messages};

/// The language that needs no folder, for a line that is to do without the site's own.
const UNTRANSLATED: &str = "en";

#[derive(Debug, thiserror::Error)]
#[error(
    "there is no language {name:?}, only {}; each is a folder of .msg files, as in languages/fr/",
    known.join(", ")
)]
pub struct UnknownLanguage {
    name: String,
    known: Vec<String>,
}

pub struct Languages {
    usual: Catalog,
    /// By name, in lower case.
    named: BTreeMap<String, Catalog>,
}

impl Languages {
    /// A language's files are searched first, then `listed`, then the application's others.
    pub fn new(application: &Messages, listed: Vec<Arc<MessageTable>>) -> Languages {
        let usual = Catalog::default().with(application.own().iter().cloned()).with(listed);
        let translated = (application.languages().iter())
            .map(|(name, tables)| (name.clone(), usual.with(tables.iter().cloned())));
        let named = [(UNTRANSLATED.into(), usual.clone())].into_iter().chain(translated).collect();
        Languages { usual, named }
    }

    /// Sets the language of the lines that name none.
    pub fn prefer(&mut self, name: Option<&str>) -> Result<(), UnknownLanguage> {
        self.usual = self.find(name)?.clone();
        Ok(())
    }

    pub fn usual(&self) -> &Catalog {
        &self.usual
    }

    pub fn find(&self, name: Option<&str>) -> Result<&Catalog, UnknownLanguage> {
        let Some(name) = name else { return Ok(&self.usual) };
        self.named.get(&name.to_lowercase()).ok_or_else(|| UnknownLanguage {
            name: name.into(),
            known: self.named.keys().cloned().collect(),
        })
    }
}
