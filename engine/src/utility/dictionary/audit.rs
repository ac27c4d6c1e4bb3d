//! Audit text. It is kept beside the definitions, in JSON lines, so that their files stay as their
//! authors wrote them.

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
fn entry_for(found: &Found, line: &str) -> Option<Value> {
    let (kind, name) = (found.outline().object.noun(), found.outline().path.given_name());
    let value: Value = serde_json::from_str(Some(line).filter(|it| it.contains(name))?).ok()?;
    (value["version"] == VERSION && value["kind"] == kind && value["name"] == name).then_some(value)
}

impl Folder {
    pub fn audit(&self, found: &Found, entry: Entry) -> Result<(), FileError> {
        let path = file(found.source.folder());
        let _lock = self.files.lock(&path)?;
        let old = match self.files.read_text(&path) {
            Err(FileError::NotFound) => String::new(),
            read => read?,
        };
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
        let mut own = 0;
        let is_kept = |line: &&str| {
            let is_own = entry_for(found, line).is_some();
            own += usize::from(is_own);
            !is_own || own < MOST_ENTRIES
        };
        let kept = Vec::from_iter(old.lines().rev().filter(is_kept));
        let text = String::from_iter(kept.into_iter().rev().flat_map(|line| [line, "\n"]));
        self.files.write(&path, format!("{text}{new}\n").as_bytes())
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
        lines.lines().filter_map(|line| entry_for(found, line)).map(entry).collect()
    }
}
