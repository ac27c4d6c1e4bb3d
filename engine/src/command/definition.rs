//! What one `.cld` file defines.

use std::collections::BTreeMap;

use super::disallow::Rule;
use crate::source::Name;

pub const MOST_PARAMETERS: usize = 8;
/// In one verb or syntax, and keywords in one type.
pub const MOST_QUALIFIERS: usize = 255;
/// A parameter or qualifier, and the keywords below it.
pub const LONGEST_PATH: usize = 8;

/// Every syntax and type that it names, it also defines.
#[derive(Debug, Default)]
pub struct Definitions {
    pub module: Option<String>,
    pub ident: Option<String>,
    pub verbs: BTreeMap<String, Grammar>,
    pub syntaxes: BTreeMap<String, Grammar>,
    pub types: BTreeMap<String, Vec<Item>>,
    /// The text that it was compiled from, which is also its stored form.
    pub source: String,
}

/// A verb or a syntax. What a syntax leaves as `None`, it inherits.
#[derive(Debug, Default)]
pub struct Grammar {
    pub synonyms: Vec<Name>,
    pub image: Option<Name>,
    pub routine: Option<String>,
    pub parameters: Option<Vec<Item>>,
    pub qualifiers: Option<Vec<Item>>,
    pub disallows: Option<Vec<Rule>>,
}

/// A parameter, qualifier or keyword.
#[derive(Clone, Debug)]
pub struct Item {
    pub name: String,
    pub label: String,
    pub prompt: Option<String>,
    pub default: bool,
    pub batch: bool,
    pub negatable: bool,
    pub placement: Placement,
    pub syntax: Option<Name>,
    pub value: Option<ValueRule>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    Global,
    Local,
    Positional,
}

#[derive(Clone, Debug, Default)]
pub struct ValueRule {
    pub required: bool,
    pub list: bool,
    /// `None` goes with `list`.
    pub concatenate: Option<bool>,
    pub default: Option<String>,
    pub kind: ValueType,
    /// As it was written, if it was.
    pub type_name: Option<Name>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ValueType {
    #[default]
    Text,
    Keyword,
    Acl,
    DateTime,
    DeltaTime,
    Expression,
    File,
    Number,
    Parenthesized,
    QuotedString,
    RestOfLine,
    Uic,
}

/// The manual's (1.4.2.1), and then those that only real files show.
pub const BUILT_IN_TYPES: &[(&str, ValueType)] = &[
    ("$ACL", ValueType::Acl),
    ("$DATETIME", ValueType::DateTime),
    ("$DELTATIME", ValueType::DeltaTime),
    ("$EXPRESSION", ValueType::Expression),
    ("$FILE", ValueType::File),
    ("$NUMBER", ValueType::Number),
    ("$PARENTHESIZED_VALUE", ValueType::Parenthesized),
    ("$QUOTED_STRING", ValueType::QuotedString),
    ("$REST_OF_LINE", ValueType::RestOfLine),
    ("$INFILE", ValueType::File),
    ("$OUTFILE", ValueType::File),
    ("$UIC", ValueType::Uic),
];

impl Definitions {
    /// Those that `item`'s value may be; none unless it has a type of its own.
    pub fn keywords(&self, item: &Item) -> &[Item] {
        let name = item.value.as_ref().and_then(|value| value.type_name.as_ref());
        name.and_then(|name| self.types.get(&name.text)).map_or(&[], Vec::as_slice)
    }

    pub fn grammars(&self) -> impl Iterator<Item = (&String, &Grammar)> {
        self.verbs.iter().chain(&self.syntaxes)
    }

    pub fn items(&self) -> impl Iterator<Item = &Item> {
        let keywords = self.types.values().flatten();
        self.grammars().flat_map(|(_, grammar)| grammar.items()).chain(keywords)
    }
}

impl Grammar {
    pub fn items(&self) -> impl Iterator<Item = &Item> {
        self.parameters.iter().chain(&self.qualifiers).flatten()
    }
}

impl Item {
    pub fn kind(&self) -> ValueType {
        self.value.as_ref().map_or(ValueType::Text, |value| value.kind)
    }

    pub fn is_required(&self) -> bool {
        self.value.as_ref().is_some_and(|value| value.required)
    }

    pub fn is_list(&self) -> bool {
        self.value.as_ref().is_some_and(|value| value.list)
    }

    pub fn concatenates(&self) -> bool {
        self.value.as_ref().is_some_and(|value| value.concatenate.unwrap_or(value.list))
    }
}
