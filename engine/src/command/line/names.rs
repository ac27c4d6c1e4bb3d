//! Abbreviation: any start of a name will do, while it is the start of no other.

use super::fault::{Fault, fault};
use crate::command::Table;
use crate::command::definition::Item;
use crate::command::table::Verb;
use crate::message::system::cli;

pub fn verb<'t>(table: &'t Table, typed: &str) -> Result<&'t Verb, Fault> {
    if let Some(verb) = table.verbs.get(typed) {
        return Ok(verb);
    }
    if let Some((beneath, name)) = table.beneath.as_ref().zip(typed.strip_prefix('_')) {
        return verb(beneath, name);
    }
    let after = table.verbs.range(typed.to_owned()..);
    let (names, verbs): (Vec<_>, Vec<_>) =
        after.take_while(|(name, _)| !typed.is_empty() && name.starts_with(typed)).unzip();
    match verbs.first() {
        None => Err(Fault::unknown(cli::IVVERB, typed, "", table.verbs.keys().cloned().collect())),
        Some(first) if verbs.iter().all(|verb| std::ptr::eq(verb.grammar(), first.grammar())) => {
            Ok(first)
        }
        Some(_) => Err(fault(cli::ABVERB, typed).listing("", &names)),
    }
}

/// A qualifier, if `mark` is a slash, or else a keyword; and whether it is negated. A whole name
/// wins over an abbreviation, and then a name that starts with NO wins over a negation.
pub fn item<'t>(items: &'t [Item], typed: &str, mark: &str) -> Result<(&'t Item, bool), Fault> {
    let bare = typed.strip_prefix("NO").unwrap_or_default();
    for (name, whole, negated) in
        [(typed, true, false), (bare, true, true), (typed, false, false), (bare, false, true)]
    {
        let matches =
            |item: &&Item| if whole { item.name == name } else { item.name.starts_with(name) };
        let mut found: Vec<_> = items.iter().filter(|_| !name.is_empty()).filter(matches).collect();
        if negated && found.iter().any(|item| item.negatable) {
            found.retain(|item| item.negatable);
        }
        match found[..] {
            [] => {}
            [item, ..] if negated && !item.negatable => return Err(fault(cli::NOTNEG, typed)),
            [item] => return Ok((item, negated)),
            _ => {
                let names: Vec<_> = found.iter().map(|item| spelled(item, negated)).collect();
                return Err(fault(cli::ABKEYW, typed).listing(mark, &names));
            }
        }
    }
    let negations = items.iter().filter(|item| item.negatable && typed.starts_with("NO"));
    let known = (items.iter().map(|item| spelled(item, false)))
        .chain(negations.map(|item| spelled(item, true)));
    let symbol = if mark == "/" { cli::IVQUAL } else { cli::IVKEYW };
    Err(Fault::unknown(symbol, typed, mark, known.collect()))
}

pub fn spelled(item: &Item, negated: bool) -> String {
    format!("{}{}", if negated { "NO" } else { "" }, item.name)
}
