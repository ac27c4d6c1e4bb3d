//! Audit text. It is kept beside the definitions, in JSON lines, so that their files stay as their
//! authors wrote them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::{Folder, Found};
use crate::dcl::FileError;

const FILE: &str = "cdd.audit";
const VERSION: u64 = 1;
/// For each definition. Older entries are dropped.
const MOST_ENTRIES: usize = 32;

pub struct Entry {
    pub time: String,
    pub user: String,
    pub utility: String,
    pub action: String,
    pub text: Vec<String>,
}

fn file(folder: &Path) -> PathBuf {
    folder.join(FILE)
}

/// A line of another version, or of none, is kept and not understood.
fn understood(line: &str) -> Option<Value> {
    serde_json::from_str(line).ok().filter(|value: &Value| value["version"] == VERSION)
}

fn entry_for(found: &Found, line: &str) -> Option<Value> {
    let (kind, name) = (found.outline().object.noun(), found.outline().path.given_name());
    let value = understood(Some(line).filter(|it| it.contains(name))?)?;
    (value["kind"] == kind && value["name"] == name).then_some(value)
}

fn without_old_entries(text: &str) -> String {
    let mut counts = HashMap::<String, usize>::new();
    let is_kept = |line: &&str| {
        let Some(value) = understood(line) else { return true };
        let count = counts.entry(format!("{} {}", value["kind"], value["name"])).or_default();
        *count += 1;
        *count <= MOST_ENTRIES
    };
    let kept = Vec::from_iter(text.lines().rev().filter(is_kept));
    kept.into_iter().rev().flat_map(|line| [line, "\n"]).collect()
}

impl Folder {
    /// Only a command file's first entry costs a pass over the others.
    pub fn audit(&mut self, found: &Found, entry: Entry) -> Result<(), FileError> {
        let path = file(found.source.folder());
        let _lock = self.files.lock(&path)?;
        let new = json!({
            "version": VERSION,
            "kind": found.outline().object.noun(),
            "name": found.outline().path.given_name(),
            "time": entry.time,
            "user": entry.user,
            "utility": entry.utility,
            "action": entry.action,
            "text": entry.text,
        });
        if self.pruned.contains(&path) {
            return self.files.append(&path, format!("{new}\n").as_bytes());
        }
        let old = match self.files.read_text(&path) {
            Err(FileError::NotFound) => String::new(),
            read => read?,
        };
        let lines = String::from_iter(old.lines().flat_map(|line| [line, "\n"]));
        self.files.write(&path, without_old_entries(&format!("{lines}{new}")).as_bytes())?;
        self.pruned.insert(path);
        Ok(())
    }

    /// The oldest first.
    pub fn history(&self, found: &Found) -> Vec<Entry> {
        let lines = self.files.read_text(&file(found.source.folder())).unwrap_or_default();
        let text =
            |value: &Value| value.as_str().unwrap_or_default().replace(char::is_control, " ");
        let entry = |value: Value| Entry {
            time: text(&value["time"]),
            user: text(&value["user"]),
            utility: text(&value["utility"]),
            action: text(&value["action"]),
            text: value["text"].as_array().into_iter().flatten().map(text).collect(),
        };
        let newest = lines.lines().rev().filter_map(|line| entry_for(found, line));
        Vec::from_iter(newest.take(MOST_ENTRIES)).into_iter().rev().map(entry).collect()
    }
}
