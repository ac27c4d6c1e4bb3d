//! Definitions for people to read, and as JSON.

use serde_json::{Map, Value, json};

use super::definition::{Definitions, Grammar, Item, Placement, ValueType};
use super::{Command, Entity, Presence, Table};
use crate::message::Message;

impl Table {
    /// The file that it was compiled from, as `goldkey inspect` shows it.
    pub fn describe(&self) -> Value {
        let Some(file) = &self.file else { return Value::Null };
        let grammars = |all: &std::collections::BTreeMap<String, Grammar>| {
            Map::from_iter(all.iter().map(|(name, grammar)| (name.clone(), grammar.describe())))
        };
        let types = file.types.iter().map(|(name, keywords)| (name.clone(), described(keywords)));
        json!({
            "module": file.module,
            "ident": file.ident,
            "verbs": grammars(&file.verbs),
            "syntaxes": grammars(&file.syntaxes),
            "types": Map::from_iter(types),
        })
    }

    /// How a verb is typed. Each of `words` after the verb is a qualifier or keyword that changes
    /// its syntax, as in `SET COMMAND` or `REPLICATE /SOURCE`.
    pub(crate) fn usage(&self, words: &[&str]) -> Result<Vec<String>, Message> {
        let verb = self.verb(words.first().unwrap_or(&""))?;
        let definitions = &*verb.definitions;
        let mut heading = verb.name.clone();
        let mut parameters = verb.grammar().parameters.as_deref().unwrap_or_default();
        let mut qualifiers = verb.grammar().qualifiers.as_deref().unwrap_or_default();
        let mut given = 0;
        for word in &words[1..] {
            let (mark, name, items) = match word.strip_prefix('/') {
                Some(name) => ("/", name, qualifiers),
                None => (
                    " ",
                    *word,
                    parameters.get(given).map_or(&[][..], |it| definitions.keywords(it)),
                ),
            };
            let item = super::line::named(items, name, mark.trim())?;
            given += usize::from(mark == " ");
            heading.extend([mark, &item.name]);
            if let Some(syntax) = item.syntax.as_ref().map(|it| &definitions.syntaxes[&it.text]) {
                parameters = syntax.parameters.as_deref().unwrap_or(parameters);
                qualifiers = syntax.qualifiers.as_deref().unwrap_or(qualifiers);
            }
        }
        let mut details = Vec::new();
        for item in parameters.iter().skip(given) {
            let name = item.prompt.as_ref().unwrap_or(&item.label).trim().to_lowercase();
            let name = name.trim_end_matches([':', '?', '>']).replace(' ', "-");
            let shown = format!("{name}{}", if item.is_list() { ",..." } else { "" });
            heading +=
                &if item.is_required() { format!(" {shown}") } else { format!(" [{shown}]") };
            if item.kind() == ValueType::Keyword {
                details.push(format!("  {name}: {}", value_form(definitions, item)));
            }
        }
        details.extend(qualifiers.iter().map(|item| qualifier_form(definitions, item)));
        Ok([heading].into_iter().chain(details).collect())
    }
}

fn qualifier_form(definitions: &Definitions, item: &Item) -> String {
    let mut form = format!("  /{}{}", if item.negatable { "[NO]" } else { "" }, item.name);
    if let Some(rule) = &item.value {
        let value = value_form(definitions, item);
        let value = if rule.list { format!("=({value}, ...)") } else { format!("={value}") };
        form += &if rule.required { value } else { format!("[{value}]") };
    }
    let default = item.value.as_ref().and_then(|rule| rule.default.as_ref());
    let notes = [
        item.default.then(|| "on by default".into()),
        default.filter(|text| !text.is_empty()).map(|text| format!("default {text}")),
        (item.placement == Placement::Local).then(|| "after a value".into()),
        item.syntax.as_ref().map(|_| "changes the syntax".into()),
    ];
    let notes: Vec<String> = notes.into_iter().flatten().collect();
    if notes.is_empty() { form } else { format!("{form:<38}  {}", notes.join("; ")) }
}

fn value_form(definitions: &Definitions, item: &Item) -> String {
    let keyword = |keyword: &Item| {
        let no = if keyword.negatable { "[NO]" } else { "" };
        format!("{no}{}{}", keyword.name, if keyword.is_required() { "=value" } else { "" })
    };
    let word = match item.kind() {
        ValueType::Keyword => {
            return Vec::from_iter(definitions.keywords(item).iter().map(keyword)).join(" | ");
        }
        ValueType::DateTime => "time",
        ValueType::DeltaTime => "delta-time",
        ValueType::Expression => "expression",
        ValueType::File => "file",
        ValueType::Number => "number",
        ValueType::QuotedString => "\"text\"",
        ValueType::Uic => "uic",
        ValueType::Acl | ValueType::Parenthesized => "(text)",
        ValueType::Text | ValueType::RestOfLine => "value",
    };
    word.into()
}

impl Command {
    /// A line for each parameter and qualifier, with its values.
    pub fn summary(&self) -> Vec<String> {
        let line = |mark: &str, entity: &Entity| {
            let (name, values) = (name(mark, entity), values(entity));
            let note = if entity.presence == Presence::Defaulted { "(default)" } else { "" };
            format!("  {name:<24} {}", format!("{values} {note}").trim()).trim_end().into()
        };
        let parameters = self.parameters.iter().map(|entity| line("", entity));
        parameters.chain(self.qualifiers.iter().map(|entity| line("/", entity))).collect()
    }
}

fn name(mark: &str, entity: &Entity) -> String {
    format!("{mark}{}{}", if entity.presence.is_true() { "" } else { "NO" }, entity.label)
}

fn values(entity: &Entity) -> String {
    let mut text = String::new();
    for (number, value) in entity.values.iter().enumerate() {
        text += &value.text;
        for local in &value.qualifiers {
            text += &name("/", local);
            if !local.values.is_empty() {
                text += &format!("={}", values(local));
            }
        }
        if number + 1 < entity.values.len() {
            text += if value.concatenated { " + " } else { ", " };
        }
    }
    text
}

impl Grammar {
    fn describe(&self) -> Value {
        let rules = self.disallows.as_ref();
        without_nulls(json!({
            "synonyms": Some(Vec::from_iter(self.synonyms.iter().map(|name| &name.text)))
                .filter(|names| !names.is_empty()),
            "image": self.image.as_ref().map(|image| &image.text),
            "routine": self.routine,
            "parameters": self.parameters.as_deref().map(described),
            "qualifiers": self.qualifiers.as_deref().map(described),
            "disallows": rules.map(|rules| Vec::from_iter(rules.iter().map(ToString::to_string))),
        }))
    }
}

fn described(items: &[Item]) -> Value {
    let item = |item: &Item| {
        let value = item.value.as_ref().map(|rule| {
            without_nulls(json!({
                "required": rule.required,
                "list": rule.list,
                "concatenate": rule.concatenate,
                "default": rule.default,
                "type": rule.type_name.as_ref().map(|name| &name.text),
            }))
        });
        without_nulls(json!({
            "name": item.name,
            "label": item.label,
            "prompt": item.prompt,
            "default": item.default.then_some(true),
            "batch": item.batch.then_some(true),
            "negatable": item.negatable,
            "placement": match item.placement {
                Placement::Global => None,
                Placement::Local => Some("LOCAL"),
                Placement::Positional => Some("POSITIONAL"),
            },
            "syntax": item.syntax.as_ref().map(|name| &name.text),
            "value": value,
        }))
    };
    items.iter().map(item).collect()
}

fn without_nulls(mut object: Value) -> Value {
    if let Value::Object(fields) = &mut object {
        fields.retain(|_, value| !value.is_null());
    }
    object
}
