//! Writes a definition back as a file.

use std::collections::BTreeMap;

use super::sequence::{spell_bytes, spell_parts};
use super::{Action, Definition, Emulation, FORMAT, Feature, Properties, Sequence, Utf8, Wrap};
use crate::colour::Palette;

impl Definition {
    /// The definition as a valid file that inherits nothing.
    pub fn to_source(&self) -> String {
        let identity = &self.identity;
        let mut text = entries([
            ("format", FORMAT.to_string()),
            ("name", quote(&identity.name)),
            ("description", quote(&identity.description)),
            ("aliases", list(identity.aliases.iter().map(|alias| quote(alias)))),
            ("replies", list(identity.replies.iter().map(|reply| bytes(reply)))),
        ]);
        if identity.fallback {
            text += "fallback = true\n";
        }
        let sequences = (Action::ALL.iter())
            .filter_map(|action| Some((action.name(), sequence(self.sequence(*action)?, *action))));
        let fill = (Action::ALL.iter())
            .filter_map(|action| Some((action.name(), self.fill[*action as usize]?.to_string())))
            .chain((self.other_fill > 0).then(|| ("other", self.other_fill.to_string())));
        let mut keys = BTreeMap::<_, Vec<_>>::new();
        for (sent, key) in &self.keys {
            keys.entry(key).or_default().push(bytes(sent));
        }
        let emulation = self.emulation.entries().filter(|_| self.emulation.exists());
        for (table, body) in [
            ("properties", entries(self.properties.entries())),
            ("sequences", entries(sequences)),
            ("fill", entries(fill)),
            ("charsets", entries(self.charsets.iter().map(|(set, sent)| (set, bytes(sent))))),
            ("graphics", entries(self.graphics.iter().map(|(c, code)| (c, bytes(&[*code]))))),
            ("keys", entries(keys.into_iter().map(|(key, sent)| (key, list(sent))))),
            ("labels", entries(self.labels.iter().map(|(key, label)| (key, quote(label))))),
            (
                "triggers",
                entries(self.triggers.iter().map(|(name, key)| (name, quote(&key.to_string())))),
            ),
            (
                "attributes",
                entries(self.looks.iter().map(|(name, look)| (name, quote(&look.to_string())))),
            ),
            ("emulation", entries(emulation)),
        ] {
            if !body.is_empty() {
                text += &format!("\n[{table}]\n{body}");
            }
        }
        text
    }
}

impl Properties {
    pub(super) fn entries(&self) -> [(&'static str, String); 13] {
        let optional = |number: Option<u16>| number.map_or("false".into(), |n| n.to_string());
        [
            ("rows", self.size.rows.to_string()),
            ("columns", self.size.columns.to_string()),
            ("wide_rows", optional(self.wide_rows)),
            ("follows_window", self.follows_window.to_string()),
            ("wrap", choice(self.wrap, Wrap::NAMES)),
            ("input_buffer", optional(self.input_buffer)),
            ("eight_bit_controls", self.eight_bit_controls.to_string()),
            ("charset", quote(&self.charset.to_string())),
            ("utf8", choice(self.utf8, Utf8::NAMES)),
            ("backspace_erases", self.backspace_erases.to_string()),
            ("joins_video", self.joins_video.to_string()),
            ("moves_in_video", self.moves_in_video.to_string()),
            ("colours", choice(self.colours, Palette::NAMES)),
        ]
    }
}

impl Emulation {
    pub(super) fn entries(&self) -> impl Iterator<Item = (&'static str, String)> {
        let values = [
            ("identity", self.identity.as_deref().map(bytes)),
            ("version", self.version.as_deref().map(bytes)),
            ("vt52_identity", self.vt52_identity.as_deref().map(bytes)),
            ("vt52_graphics", self.vt52_graphics.map(|set| quote(&String::from_iter(set)))),
            ("error_character", self.error_character.map(|c| quote(&c.to_string()))),
            ("lights", Some(self.lights.to_string())),
        ];
        let features = Feature::NAMES.iter().map(|(name, one)| (*name, self.has(*one).to_string()));
        let values = values.map(|(name, value)| (name, value.unwrap_or("false".into())));
        values.into_iter().chain(features)
    }
}

fn entries(entries: impl IntoIterator<Item = (impl ToString, String)>) -> String {
    let line = |key: String, value| {
        let is_bare = key.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
        format!("{} = {value}\n", if is_bare { key } else { quote(&key) })
    };
    entries.into_iter().map(|(key, value)| line(key.to_string(), value)).collect()
}

fn sequence(sequence: &Sequence, action: Action) -> String {
    match sequence {
        Sequence::Parts(parts) => quote(&spell_parts(parts, action.parameters())),
        Sequence::Terminfo(program) => {
            format!("{{ terminfo = {} }}", bytes(program).replace("<7B>", "{"))
        }
    }
}

fn choice<T: PartialEq>(value: T, choices: &[(&str, T)]) -> String {
    quote(choices.iter().find(|(_, choice)| *choice == value).map_or("", |(name, _)| name))
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(", "))
}

fn bytes(bytes: &[u8]) -> String {
    quote(&spell_bytes(bytes))
}

fn quote(text: &str) -> String {
    toml::Value::from(text).to_string()
}
