//! A library in memory: its modules, its two indexes and its history (Librarian, 2.2 and 2.3).

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use jiff::Timestamp;

use super::Kind;

pub(crate) const LONGEST_KEY: u16 = 128;
pub(super) const MOST_HISTORY: u16 = 32_767;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Library {
    pub(super) kind: Kind,
    pub(super) settings: Settings,
    pub(super) creator: String,
    pub(super) created: Timestamp,
    pub(super) revised: Timestamp,
    /// By the name as it is matched.
    pub(super) modules: BTreeMap<String, Module>,
    /// The key of the module that defines each global symbol.
    pub(super) globals: BTreeMap<String, String>,
    /// The oldest first.
    pub(super) history: VecDeque<Update>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// The most characters in the name of a module or a symbol.
    pub key_size: u16,
    /// How many updates are remembered.
    pub history: u16,
    pub case_sensitive: bool,
    /// Whether the file is compressed.
    pub reduced: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Module {
    pub name: String,
    pub inserted: Timestamp,
    /// Inserted with /SELECTIVE_SEARCH.
    pub selective: bool,
    /// Those of its symbols that are in the library's global symbol table.
    pub globals: BTreeSet<String>,
    /// Lines of UTF-8, each with its LF, or an encoded object module.
    pub data: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Update {
    pub user: String,
    pub action: Action,
    pub time: Timestamp,
    pub modules: Vec<String>,
}

/// The numbers are stored in files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Inserted = 1,
    Replaced = 2,
    Deleted = 3,
}

/// Why a library stays as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    #[error("the name {name:?} is longer than the library's key size of {key_size}")]
    KeyTooLong { name: String, key_size: u16 },
    #[error("the name {0:?} is empty or holds a control character")]
    BadKey(String),
    #[error("module {0} is already in the library")]
    DuplicateModule(String),
    #[error("symbol {symbol} is already defined by module {module}")]
    DuplicateSymbol { symbol: String, module: String },
    #[error("{option} must be from {least} to {most}")]
    OutOfRange { option: &'static str, least: u16, most: u16 },
    #[error("only macro and text libraries have a choice of CASE_SENSITIVE")]
    CaseIsFixed,
}

impl Action {
    pub(super) fn from_code(code: u8) -> Option<Action> {
        [Action::Inserted, Action::Replaced, Action::Deleted].into_iter().find(|a| *a as u8 == code)
    }
}

impl Module {
    pub fn new(name: impl Into<String>, data: impl Into<Vec<u8>>, now: Timestamp) -> Module {
        let (name, data) = (name.into(), data.into());
        Module { name, inserted: now, selective: false, globals: BTreeSet::new(), data }
    }
}

impl Library {
    /// An empty library with the settings that LIBRARY/CREATE gives its kind.
    pub fn new(kind: Kind, now: Timestamp) -> Library {
        let key_size = match kind {
            Kind::Help => 15,
            Kind::Macro | Kind::Form => 31,
            Kind::Text => 39,
            _ => LONGEST_KEY,
        };
        let case_sensitive = kind.holds_objects();
        Library {
            kind,
            settings: Settings { key_size, history: 20, case_sensitive, reduced: false },
            creator: concat!("Goldkey ", env!("CARGO_PKG_VERSION")).into(),
            created: now,
            revised: now,
            modules: BTreeMap::new(),
            globals: BTreeMap::new(),
            history: VecDeque::new(),
        }
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// A new library with these modules and no history, under other settings.
    pub fn rebuilt(&self, settings: Settings, now: Timestamp) -> Result<Library, Refusal> {
        if !(1..=LONGEST_KEY).contains(&settings.key_size) {
            return Err(Refusal::OutOfRange { option: "KEYSIZE", least: 1, most: LONGEST_KEY });
        }
        if settings.history > MOST_HISTORY {
            return Err(Refusal::OutOfRange { option: "HISTORY", least: 0, most: MOST_HISTORY });
        }
        let may_choose = matches!(self.kind, Kind::Macro | Kind::Text);
        if settings.case_sensitive != self.settings.case_sensitive && !may_choose {
            return Err(Refusal::CaseIsFixed);
        }
        let mut library = Library { settings, ..Library::new(self.kind, now) };
        self.modules().try_for_each(|module| library.insert(module.clone()))?;
        Ok(library)
    }

    /// In the order of the index.
    pub fn modules(&self) -> impl ExactSizeIterator<Item = &Module> {
        self.modules.values()
    }

    pub fn module(&self, name: &str) -> Option<&Module> {
        self.modules.get(&self.key(name))
    }

    /// The module that the global symbol table gives for `symbol`.
    pub fn module_defining(&self, symbol: &str) -> Option<&Module> {
        self.modules.get(self.globals.get(symbol)?)
    }

    pub fn insert(&mut self, module: Module) -> Result<(), Refusal> {
        match self.module(&module.name) {
            Some(present) => Err(Refusal::DuplicateModule(present.name.clone())),
            None => self.replace(module).map(drop),
        }
    }

    /// Inserts `module`, in place of any that has its name.
    pub fn replace(&mut self, mut module: Module) -> Result<Action, Refusal> {
        let key = self.key(&module.name);
        module.name = self.stored_name(&module.name);
        self.check_key(&module.name)?;
        for symbol in &module.globals {
            self.check_key(symbol)?;
            if let Some(other) = self.globals.get(symbol).filter(|other| **other != key) {
                let (symbol, module) = (symbol.clone(), other.clone());
                return Err(Refusal::DuplicateSymbol { symbol, module });
            }
        }
        let action = self.delete(&key).map_or(Action::Inserted, |_| Action::Replaced);
        self.globals.extend(module.globals.iter().map(|symbol| (symbol.clone(), key.clone())));
        self.modules.insert(key, module);
        Ok(action)
    }

    pub fn delete(&mut self, name: &str) -> Option<Module> {
        let module = self.modules.remove(&self.key(name))?;
        module.globals.iter().for_each(|symbol| _ = self.globals.remove(symbol));
        Some(module)
    }

    /// Takes `symbol` out of the global symbol table, and says whether it was there.
    pub(crate) fn remove_symbol(&mut self, symbol: &str) -> bool {
        let module = self.globals.remove(symbol).and_then(|key| self.modules.get_mut(&key));
        module.is_some_and(|module| module.globals.remove(symbol))
    }

    /// The oldest first.
    pub fn history(&self) -> impl ExactSizeIterator<Item = &Update> {
        self.history.iter()
    }

    /// Adds to the history, which forgets its oldest update when it is full.
    pub fn record(&mut self, update: Update) {
        self.revised = self.revised.max(update.time);
        self.history.push_back(update);
        let excess = self.history.len().saturating_sub(self.settings.history.into());
        self.history.drain(..excess);
    }

    /// `name` as this library matches it.
    pub(super) fn key(&self, name: &str) -> String {
        if self.settings.case_sensitive { name.into() } else { name.to_uppercase() }
    }

    /// Help keeps the case that it does not match by.
    pub(super) fn stored_name(&self, name: &str) -> String {
        if self.kind == Kind::Help { name.into() } else { self.key(name) }
    }

    fn check_key(&self, name: &str) -> Result<(), Refusal> {
        let key_size = self.settings.key_size;
        if name.chars().count() > key_size.into() {
            let name = name.chars().take(usize::from(LONGEST_KEY) + 1).collect();
            return Err(Refusal::KeyTooLong { name, key_size });
        }
        if name.is_empty() || name.contains(char::is_control) {
            return Err(Refusal::BadKey(name.into()));
        }
        Ok(())
    }
}
