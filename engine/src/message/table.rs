//! What message sources compile to.

use std::collections::{BTreeMap, HashMap};

use serde_json::{Map, Value, json};

use super::Condition;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub condition: Condition,
    pub facility: String,
    /// The symbol, less its prefix.
    pub name: String,
    /// What is shown for the name.
    pub ident: String,
    /// With its FAO directives.
    pub text: String,
    pub fao_count: u8,
    pub user_value: u8,
}

impl Definition {
    pub(super) const LONGEST_TEXT: usize = 255;

    pub fn describe(&self) -> Map<String, Value> {
        object([
            ("value", json!(self.condition.value())),
            ("facility", json!(self.facility)),
            ("severity", json!(self.condition.letter())),
            ("ident", json!(self.ident)),
            ("source", json!(self.text)),
            ("fao_count", json!(self.fao_count)),
            ("user_value", json!(self.user_value)),
        ])
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MessageTable {
    pub module: String,
    pub title: String,
    pub ident: String,
    symbols: Vec<(String, i32)>,
    values: HashMap<String, i32>,
    definitions: Vec<Definition>,
    by_code: BTreeMap<u32, usize>,
    by_name: HashMap<String, HashMap<String, usize>>,
}

impl MessageTable {
    /// Facilities, messages and literals, in the order of the source.
    pub fn symbols(&self) -> &[(String, i32)] {
        &self.symbols
    }

    /// `name` is in upper case.
    pub fn symbol(&self, name: &str) -> Option<i32> {
        self.values.get(name).copied()
    }

    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    /// Whatever its severity. Of two messages with one number, the first.
    pub fn find(&self, condition: Condition) -> Option<&Definition> {
        self.by_code.get(&condition.code()).map(|at| &self.definitions[*at])
    }

    pub(crate) fn named(&self, facility: &str, name: &str) -> Option<&Definition> {
        self.by_name.get(facility)?.get(name).map(|at| &self.definitions[*at])
    }

    /// As `goldkey inspect` shows it.
    pub(crate) fn describe(&self) -> Map<String, Value> {
        let symbols = self.symbols.iter().map(|(name, value)| (name.clone(), json!(value)));
        object([
            ("module", json!(self.module)),
            ("title", json!(self.title)),
            ("ident", json!(self.ident)),
            ("symbols", Map::from_iter(symbols).into()),
            ("messages", self.definitions.iter().map(Definition::describe).collect()),
        ])
    }

    pub(super) fn has_facility(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    pub(super) fn facility_name(&self, condition: Condition) -> Option<&str> {
        let first = u32::from(condition.facility()) << 16;
        let (_, at) = self.by_code.range(first..=first | 0xFFFF).next()?;
        Some(&self.definitions[*at].facility)
    }

    pub(super) fn add_symbol(&mut self, name: String, value: i32) {
        if !self.values.contains_key(&name) {
            self.values.insert(name.clone(), value);
            self.symbols.push((name, value));
        }
    }

    /// Where the two disagree, this table wins.
    pub(super) fn merge(&mut self, other: MessageTable) {
        other.symbols.into_iter().for_each(|(name, value)| self.add_symbol(name, value));
        other.definitions.into_iter().for_each(|definition| self.add(definition));
    }

    pub(super) fn add(&mut self, definition: Definition) {
        let at = self.definitions.len();
        self.by_code.entry(definition.condition.code()).or_insert(at);
        let names = self.by_name.entry(definition.facility.clone()).or_default();
        names.entry(definition.name.clone()).or_insert(at);
        self.definitions.push(definition);
    }
}

fn object<const N: usize>(parts: [(&str, Value); N]) -> Map<String, Value> {
    parts.into_iter().map(|(name, part)| (name.into(), part)).collect()
}
