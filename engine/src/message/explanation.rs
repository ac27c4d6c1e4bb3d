//! What each of Goldkey's own messages means, from `system/*_messages.hlp`.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::{Definition, system};

const INTRODUCTION: &str = include_str!("../../system/messages.hlp");

/// The help on one identifier.
pub struct Explanation {
    pub facility: &'static str,
    pub ident: &'static str,
    /// The messages that are shown under it. The source reader's diagnostics have none here.
    pub messages: Vec<&'static Definition>,
    text: &'static str,
}

impl Explanation {
    /// Lines of help, each with its leading blank.
    pub fn lines(&self) -> String {
        let Explanation { facility, ident, .. } = self;
        let heading = |message: &&Definition| {
            // A diagnostic's second line is its mend, and the remedy says more.
            let text = message.text.split("!/").next().unwrap_or_default().trim();
            format!(" %{facility}-{}-{ident}, {text}\n", message.condition.letter())
        };
        let mut headings: Vec<_> = self.messages.iter().map(heading).collect();
        headings.dedup();
        let out = if headings.is_empty() {
            format!(" %{facility}-E-{ident}\n")
        } else {
            headings.concat()
        };
        format!("{out}\n{}\n", self.text.trim_end())
    }
}

/// By facility, and then by identifier.
pub fn explanations() -> Vec<Explanation> {
    let mut all = BTreeMap::new();
    for file in system::files() {
        for entry in file.help.split("\n2 ").skip(1) {
            let (ident, text) = entry.split_once('\n').unwrap_or((entry, ""));
            let (facility, definitions) = (file.facility(), file.table().definitions().iter());
            let messages = definitions.filter(|message| message.ident == ident).collect();
            all.insert((facility, ident), Explanation { facility, ident, messages, text });
        }
    }
    all.into_values().collect()
}

/// The source of the topic `Messages`, with a subtopic for each facility.
pub(crate) fn help() -> String {
    let (mut out, all) = (String::from(INTRODUCTION), explanations());
    for facility in all.chunk_by(|a, b| a.facility == b.facility) {
        let name = facility[0].facility;
        let file = system::files().iter().find(|file| file.facility() == name);
        let heading = file.and_then(|file| file.help.split("\n2 ").next()).unwrap_or_default();
        let _ = writeln!(out, "2 {name}");
        heading
            .lines()
            .filter(|line| line.starts_with(' '))
            .for_each(|line| out.extend([line, "\n"]));
        for explanation in facility {
            let _ = write!(out, "3 {}\n{}", explanation.ident, explanation.lines());
        }
    }
    out
}
