//! What becomes of each capability of a terminfo entry.

use std::collections::HashSet;

use terminfo_lean::parse::{Terminfo, parse};

use super::{Import, ImportError, NO_USE, UNCLEAR};
use crate::Catalog;
use crate::definition::{is_valid_name, seven_bit_form};
use crate::terminfo::{CAPABILITIES, convert, key_capabilities, string};

/// These decide properties, or become part of `start`, `finish` or `[graphics]`.
const ALWAYS_USED: &[&str] =
    &["am", "xenl", "msgr", "lines", "cols", "kbs", "enacs", "smkx", "rmkx", "acsc"];
const COLOUR: &[&str] = &["colors", "setaf", "setab"];
/// Where a compiled entry's names start.
const HEADER: usize = 12;

pub fn from_compiled(bytes: &[u8]) -> Result<Import, ImportError> {
    let entry = parse(bytes)
        .map_err(|why| ImportError::Unusable(format!("the compiled entry is damaged: {why}")))?;
    let names = bytes.get(HEADER..).unwrap_or_default().split(|byte| *byte == 0).next();
    import(&String::from_utf8_lossy(names.unwrap_or_default()), &entry)
}

/// `names` are between bars, and the last of several is a description.
pub fn import(names: &str, entry: &Terminfo) -> Result<Import, ImportError> {
    let mut names = Vec::from_iter(names.split('|'));
    let description = if names.len() > 1 { names.pop() } else { None };
    let mut definition = convert(names[0], entry, &Catalog::built_in().fallback())
        .map_err(|why| ImportError::Unusable(why.into()))?;
    // Terminfo's names may differ only in case.
    let mut seen = HashSet::from([definition.identity.name.clone()]);
    let aliases = names[1..].iter().map(|alias| alias.to_ascii_lowercase());
    definition.identity.aliases =
        aliases.filter(|alias| is_valid_name(alias) && seen.insert(alias.clone())).collect();
    definition.identity.description = description.unwrap_or("From terminfo").into();

    let mut import = Import::new(definition);
    let all = entry.booleans.iter().chain(entry.numbers.keys()).chain(entry.strings.keys());
    for &name in all {
        let definition = &import.definition;
        let action = CAPABILITIES.iter().find(|(known, _)| *known == name).map(|it| it.1);
        let key = key_capabilities().find(|(known, ..)| known == name).map(|it| it.1);
        let reason = match (action, key) {
            _ if ALWAYS_USED.contains(&name) => continue,
            _ if COLOUR.contains(&name) && definition.has_colour() => continue,
            _ if COLOUR.contains(&name) => "colour must be ECMA-48's, and needs sgr0",
            _ if name == "smso" && entry.strings.contains_key("rev") => NO_USE,
            (Some(action), _) if definition.can(action) => continue,
            (Some(_), _) => "nothing undoes it, or it is unsafe with xmc, xhp, da or db",
            (_, Some(key)) => match definition.keys.get(&seven_bit_form(&string(entry, name))) {
                Some(found) if *found == key => continue,
                Some(_) => "another key sends the same",
                None => UNCLEAR,
            },
            _ => NO_USE,
        };
        import.leave_out(name, reason);
    }
    Ok(import)
}
