//! Terminfo as text, as `infocmp` prints it and `tic` reads it: see terminfo(5).

use std::collections::{BTreeMap, HashMap, HashSet};

use terminfo_lean::parse::parse;

use super::{Import, ImportError, at};
use crate::definition::is_valid_name;

/// The header of a compiled entry with nothing in it.
const EMPTY: &[u8] = b"\x1a\x01\0\0\0\0\0\0\0\0\0\0";

struct Entry {
    names: String,
    /// Each with its line.
    fields: Vec<(usize, String)>,
}

enum Capability {
    Flag,
    Number(i32),
    String(Vec<u8>),
    Cancelled,
}

pub fn import(text: &str, name: Option<&str>) -> Result<Import, ImportError> {
    let entries = entries(text)?;
    let mut by_name = HashMap::new();
    for entry in &entries {
        by_name.extend(entry.names.split('|').map(|name| (name, entry)));
    }
    let chosen = match (name.and_then(|name| by_name.get(name)), &entries[..]) {
        (Some(&named), _) => named,
        (None, [only]) => only,
        (None, _) => {
            let some = entries.iter().take(8).filter_map(|entry| entry.names.split('|').next());
            let (count, some) = (entries.len(), Vec::from_iter(some));
            return Err(ImportError::Unusable(format!(
                "it has {count} entries; give the name of one, such as {some:?}"
            )));
        }
    };
    let capabilities = resolve(chosen, &by_name)?;
    let mut entry = parse(EMPTY).map_err(|why| ImportError::Unusable(why.to_string()))?;
    for (name, capability) in &capabilities {
        match capability {
            Capability::Flag => _ = entry.booleans.insert(name),
            Capability::Number(number) => _ = entry.numbers.insert(name, *number),
            Capability::String(bytes) => _ = entry.strings.insert(name, bytes),
            Capability::Cancelled => {}
        }
    }
    super::terminfo::import(&chosen.names, &entry)
}

/// An entry starts at the margin. One that has been indented as a whole is still the first.
fn entries(text: &str) -> Result<Vec<Entry>, ImportError> {
    let (mut entries, mut field) = (Vec::<Entry>::new(), String::new());
    let (mut starts_entry, mut last) = (false, 0);
    for (number, line) in (1..).zip(text.lines()) {
        if line.trim().is_empty() || (field.is_empty() && line.trim_start().starts_with('#')) {
            continue;
        }
        // Some editors and pages take the indentation away, but only names have a bar before
        // any sign.
        let has_names = line.split(['=', '#', ',']).next().is_some_and(|it| it.contains('|'));
        let is_lone_name = !line.contains(['=', '#']) && line.matches(',').count() == 1;
        let is_at_margin = !line.starts_with(char::is_whitespace) && (has_names || is_lone_name);
        starts_entry |= field.is_empty() && (entries.is_empty() || is_at_margin);
        last = number;
        let mut rest = line.trim().chars();
        while let Some(c) = rest.next() {
            match c {
                ',' => {
                    let whole = std::mem::take(&mut field).trim_start().to_owned();
                    match entries.last_mut().filter(|_| !starts_entry) {
                        Some(entry) => entry.fields.push((number, whole)),
                        None => entries.push(Entry { names: whole, fields: Vec::new() }),
                    }
                    starts_entry = false;
                }
                '\\' => field.extend([c].into_iter().chain(rest.next())),
                '^' if !field.ends_with('%') => field.extend([c].into_iter().chain(rest.next())),
                _ => field.push(c),
            }
        }
    }
    match field.trim() {
        "" => Ok(entries),
        _ => Err(at(last, "the last capability has no comma after it, so it may be cut short")),
    }
}

/// An entry's own capabilities come first, and then those of each `use`, from the left.
fn resolve(
    chosen: &Entry,
    by_name: &HashMap<&str, &Entry>,
) -> Result<BTreeMap<String, Capability>, ImportError> {
    let (mut all, mut seen) = (BTreeMap::new(), HashSet::new());
    let (mut next, mut waiting) = (Some(chosen), Vec::new());
    loop {
        if let Some(entry) = next.take() {
            let (mut own, mut uses) = (BTreeMap::new(), Vec::new());
            for (line, field) in &entry.fields {
                match field.strip_prefix("use=") {
                    Some(name) => uses.push((*line, name.trim())),
                    // A full stop comments one out.
                    None if field.is_empty() || field.starts_with('.') => {}
                    None => own.extend([capability(field).map_err(|why| at(*line, why))?]),
                }
            }
            own.into_iter().for_each(|(name, it)| _ = all.entry(name).or_insert(it));
            waiting.extend(uses.into_iter().rev());
        }
        let Some((line, name)) = waiting.pop() else { return Ok(all) };
        if !seen.insert(name) {
            continue;
        }
        next = by_name.get(name).copied();
        if next.is_none() {
            let missing =
                || at(line, format!("{name:?} is neither here nor in the system's terminfo"));
            let bytes = Some(name).filter(|it| is_valid_name(it)).and_then(crate::terminfo::read);
            let bytes = bytes.ok_or_else(missing)?;
            let entry = parse(&bytes).map_err(|_| missing())?;
            let flags = entry.booleans.iter().map(|name| (name, Capability::Flag));
            let numbers = entry.numbers.iter().map(|(name, it)| (name, Capability::Number(*it)));
            let strings =
                entry.strings.iter().map(|(name, it)| (name, Capability::String(it.to_vec())));
            for (name, it) in flags.chain(numbers).chain(strings) {
                all.entry(name.to_string()).or_insert(it);
            }
        }
    }
}

fn capability(field: &str) -> Result<(String, Capability), String> {
    let (name, rest) = field.split_at(field.find(['=', '#', '@']).unwrap_or(field.len()));
    let name = name.trim_end();
    if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        let name = crate::text::cut(name, 40);
        return Err(format!("{name:?} is not a capability's name; is a comma missing?"));
    }
    let value = match rest.split_at_checked(1) {
        None => Capability::Flag,
        Some(("@", _)) => Capability::Cancelled,
        Some(("#", digits)) => Capability::Number(
            number(digits.trim()).ok_or_else(|| format!("{name} must be a whole number"))?,
        ),
        Some((_, text)) if text.is_ascii() => Capability::String(unescape(text.as_bytes())),
        Some(_) => {
            return Err(format!("{name} is not ASCII; write such a byte in octal, as \\233"));
        }
    };
    Ok((name.into(), value))
}

fn number(digits: &str) -> Option<i32> {
    let number = match digits.to_ascii_lowercase().strip_prefix("0x") {
        Some(hex) => i32::from_str_radix(hex, 16),
        None => i32::from_str_radix(digits, if digits.starts_with('0') { 8 } else { 10 }),
    };
    number.ok().filter(|number| *number >= 0)
}

fn unescape(mut text: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    loop {
        let (byte, length) = match *text {
            [] => return bytes,
            [b'%', b'^', ..] => {
                bytes.push(b'%');
                (b'^', 2)
            }
            [b'^', b'?', ..] => (0x7F, 2),
            [b'^', letter, ..] => (letter & 0x1F, 2),
            [b'\\', b'0'..=b'7', ..] => {
                let digits = text[1..].iter().take(3).take_while(|it| matches!(it, b'0'..=b'7'));
                digits.fold((0u8, 1), |(byte, length), digit| {
                    (byte << 3 | (digit - b'0'), length + 1)
                })
            }
            [b'\\', letter, ..] => {
                let known = b"Eeabflnrst".iter().zip(b"\x1b\x1b\x07\x08\x0c\n\n\r \t");
                (known.into_iter().find(|it| *it.0 == letter).map_or(letter, |it| *it.1), 2)
            }
            [byte, ..] => (byte, 1),
        };
        // As `tic` does, since NUL ends a compiled string.
        bytes.push(if byte == 0 { 0x80 } else { byte });
        text = &text[length..];
    }
}
