//! What differs between two readings of the files and the settings. No value is ever given, since
//! one may be a password.

use std::collections::BTreeSet;

use goldkey_engine::source::Digests;
use toml::{Table, Value};

/// The settings that are read only at the start.
const NEED_RESTART: [&str; 2] = ["log-format", "sessions"];
/// Past this many, names are only counted.
const MOST_NAMED: usize = 20;

/// The settings that differ, as in `limits.sessions`.
pub fn settings(old: &Table, new: &Table) -> Vec<String> {
    let mut names = Vec::new();
    for key in BTreeSet::from_iter(old.keys().chain(new.keys())) {
        let none = Value::Table(Table::new());
        match [old, new].map(|table| table.get(key).unwrap_or(&none)) {
            [Value::Table(old), Value::Table(new)] => {
                names.extend(settings(old, new).iter().map(|name| format!("{key}.{name}")));
            }
            [old, new] => names.extend((old != new).then(|| key.clone())),
        }
    }
    names
}

pub fn is_among(setting: &str, tables: &[&str]) -> bool {
    tables.contains(&setting.split('.').next().unwrap_or_default())
}

pub fn needs_restart(setting: &str) -> bool {
    is_among(setting, &NEED_RESTART)
}

/// A line each for the files that were added, changed and removed.
pub fn files(Digests(old): &Digests, Digests(new): &Digests) -> Vec<String> {
    let [mut added, mut changed, mut removed] = [const { Vec::new() }; 3];
    for path in BTreeSet::from_iter(old.keys().chain(new.keys())) {
        let list = match (old.get(path), new.get(path)) {
            (None, _) => &mut added,
            (_, None) => &mut removed,
            (old, new) if old != new => &mut changed,
            _ => continue,
        };
        list.push(path.display().to_string());
    }
    let lists = [("New files", added), ("Changed files", changed), ("Removed files", removed)];
    lists.into_iter().filter_map(|(heading, names)| listed(heading, &names)).collect()
}

pub fn listed(heading: &str, names: &[String]) -> Option<String> {
    let (named, rest) = names.split_at(names.len().min(MOST_NAMED));
    let rest = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
    (!names.is_empty()).then(|| format!("{heading}: {}{rest}", named.join(", ")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_are_compared_by_meaning_and_named_in_full() {
        let old = "ssh = ['22']\nmenu = 'a'\n[limits]\nsessions = 5\n[hosts.vax]\nlog = true";
        let new = "# Moved.\nmenu=\"a\"\nlimits.sessions = 6\nsessions.save = false\n[dcl]";
        let names = settings(&old.parse().unwrap(), &new.parse().unwrap());
        assert_eq!(names, ["hosts.vax.log", "limits.sessions", "sessions.save", "ssh"]);
        assert_eq!(Vec::from_iter(names.iter().filter(|it| needs_restart(it))), ["sessions.save"]);
    }
}
