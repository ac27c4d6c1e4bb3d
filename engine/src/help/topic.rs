//! A module of help as a tree of topics.

use std::sync::Arc;

use serde_json::{Value, json};

use super::line::{Line, tidy};

#[derive(Debug, Default)]
pub(super) struct Topic {
    /// As written. Qualifier lines in a row are names of one topic.
    pub names: Vec<String>,
    pub text: String,
    pub subtopics: Vec<Arc<Topic>>,
    /// Whether it came from qualifier lines rather than from a numbered key.
    pub is_qualifier: bool,
}

/// A qualifier's level: below every key, so that whatever follows closes it.
const QUALIFIER: usize = 10;

impl Topic {
    /// The level-1 topics of `source`. Any text will do: faults were reported when it was checked.
    pub fn parse(source: &str) -> Vec<Arc<Topic>> {
        let mut tree = Tree { top: Topic::default(), open: Vec::new() };
        let mut after_qualifier = false;
        for line in source.lines() {
            let kind = Line::of(line);
            match (kind, tree.open.last_mut()) {
                (Line::Comment, _) => continue,
                (Line::Key { level: 1, name }, _) => tree.begin(1, name),
                (_, None) => {}
                (Line::Key { level, name }, _) => tree.begin(level, name),
                (Line::Qualifier(name), Some((_, topic))) if after_qualifier => {
                    topic.names.push(tidy(name));
                }
                (Line::Qualifier(name), _) => tree.begin(QUALIFIER, name),
                (Line::Text, Some((_, topic))) => topic.text.extend([line, "\n"]),
            }
            after_qualifier = matches!(kind, Line::Qualifier(_));
        }
        tree.close_from(1);
        tree.top.subtopics
    }

    /// The names that it is listed and asked for by: `/SIZE=blocks` is `/SIZE`.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(|name| {
            let from = if name.starts_with("/[") { name.find(']').unwrap_or(0) } else { 0 };
            let end = name[from..].find(['=', ':', '(', '[', ',', ' ']).map(|end| from + end);
            end.filter(|_| name.starts_with('/')).map_or(name.as_str(), |end| &name[..end])
        })
    }

    pub fn key(&self) -> &str {
        self.keys().next().unwrap_or_default()
    }

    /// The qualifier lines under it, which the topic above it offers too (Librarian, 2.5.2).
    pub fn qualifiers(&self) -> impl Iterator<Item = &Arc<Topic>> {
        self.subtopics.iter().filter(|topic| topic.is_qualifier)
    }

    pub fn describe(&self) -> Value {
        let mut described = json!({"key": self.key()});
        if !self.subtopics.is_empty() {
            described["subtopics"] = self.subtopics.iter().map(|topic| topic.describe()).collect();
        }
        described
    }
}

struct Tree {
    top: Topic,
    /// The topics that the next line may belong to, with their levels, which rise.
    open: Vec<(usize, Topic)>,
}

impl Tree {
    fn begin(&mut self, level: usize, name: &str) {
        self.close_from(level);
        let is_qualifier = level == QUALIFIER;
        self.open
            .push((level, Topic { names: vec![tidy(name)], is_qualifier, ..Topic::default() }));
    }

    fn close_from(&mut self, level: usize) {
        while let Some((_, topic)) = self.open.pop_if(|(open, _)| *open >= level) {
            let above = self.open.last_mut().map_or(&mut self.top, |(_, above)| above);
            above.subtopics.push(Arc::new(topic));
        }
    }
}
