//! Gives each entry of a definition file its meaning.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use toml::de::{DeTable, DeValue};

use super::sequence::{parse_bytes, spell_bytes};
use super::{
    Action, Definition, Emulation, Feature, GRAPHICS_CODES, LONGEST_KEY, Sequence, Utf8, Wrap,
    conventions, is_valid_name, seven_bit_form,
};
use crate::colour::Palette;
use crate::{Key, Size, text};

const TABLES: [&str; 10] = [
    "properties",
    "sequences",
    "fill",
    "charsets",
    "graphics",
    "keys",
    "labels",
    "triggers",
    "attributes",
    "emulation",
];

type Outcome<T = ()> = Result<T, String>;

pub(super) fn apply(
    file: &DeTable,
    definition: &mut Definition,
    report: &mut impl FnMut(Range<usize>, String),
) {
    let mut reader = Reader { definition, claimed: BTreeMap::new() };
    for (outer, value) in file {
        let name: &str = outer.get_ref();
        let Some(table) = value.get_ref().as_table().filter(|_| TABLES.contains(&name)) else {
            if let Err(problem) = reader.heading(name, value.get_ref()) {
                report(outer.span(), format!("{}: {problem}", name.escape_debug()));
            }
            continue;
        };
        for (key, value) in table {
            if let Err(problem) = reader.entry(name, key.get_ref(), value.get_ref()) {
                report(key.span(), format!("{name}.{}: {problem}", key.get_ref().escape_debug()));
            }
        }
    }
}

struct Reader<'a> {
    definition: &'a mut Definition,
    /// The key sequences given in this file, which take over from inherited ones.
    claimed: BTreeMap<Vec<u8>, Key>,
}

impl Reader<'_> {
    fn heading(&mut self, key: &str, value: &DeValue) -> Outcome {
        let identity = &mut self.definition.identity;
        match key {
            "format" | "name" | "inherits" => {}
            "description" => identity.description = printable(value)?,
            "aliases" => identity.aliases = list(value, alias)?,
            "replies" => identity.replies = list(value, bytes)?,
            "fallback" => identity.fallback = flag(value)?,
            "fill" if value.as_bool() == Some(false) => {
                (self.definition.fill, self.definition.other_fill) = ([None; Action::COUNT], 0);
            }
            "emulation" if value.as_bool() == Some(false) => {
                self.definition.emulation = Emulation::default();
            }
            _ if TABLES.contains(&key) => return Err(format!("it must be a table, [{key}]")),
            _ => {
                return Err(format!(
                    "unknown key; a file has format, name, inherits, description, aliases, \
                     replies, fallback and the tables {}",
                    TABLES.join(", ")
                ));
            }
        }
        Ok(())
    }

    fn entry(&mut self, table: &str, key: &str, value: &DeValue) -> Outcome {
        let definition = &mut *self.definition;
        match (table, key) {
            ("properties", _) => self.property(key, value)?,
            ("emulation", _) => self.emulation(key, value)?,
            ("sequences", _) => {
                let action = action(key)?;
                definition.sequences[action as usize] = optional(value, |v| sequence(v, action))?;
            }
            ("fill", "other") => definition.other_fill = milliseconds(value)?.unwrap_or(0),
            ("fill", _) => definition.fill[action(key)? as usize] = milliseconds(value)?,
            ("charsets", _) => set(&mut definition.charsets, parsed(key)?, optional(value, bytes)?),
            ("graphics", _) => set(&mut definition.graphics, glyph(key)?, optional(value, code)?),
            ("triggers", _) => {
                let given = optional(value, |value| parsed(string(value)?))?;
                if matches!(given, Some(Key::Char(_) | Key::Modified(_))) {
                    return Err("use a key of its own, such as F6, KP1 or CTRL-B".into());
                }
                set(Arc::make_mut(&mut definition.triggers), conventions::trigger(key)?, given);
            }
            ("attributes", _) => {
                let look = optional(value, |value| string(value)?.parse())?;
                set(Arc::make_mut(&mut definition.looks), conventions::attribute(key)?, look);
            }
            ("keys", _) => self.key(parsed(key)?, value)?,
            _ => {
                let labels = Arc::make_mut(&mut definition.labels);
                set(labels, parsed(key)?, optional(value, printable)?);
            }
        }
        Ok(())
    }

    fn property(&mut self, key: &str, value: &DeValue) -> Outcome {
        let properties = &mut self.definition.properties;
        let rows = |value: &DeValue| number(value, 1..=Size::LARGEST.rows);
        match key {
            "rows" => properties.size.rows = rows(value)?,
            "columns" => properties.size.columns = number(value, 1..=Size::LARGEST.columns)?,
            "wide_rows" => properties.wide_rows = optional(value, rows)?,
            "follows_window" => properties.follows_window = flag(value)?,
            "wrap" => properties.wrap = choice(value, Wrap::NAMES)?,
            "input_buffer" => {
                properties.input_buffer = optional(value, |value| number(value, 1..=u16::MAX))?;
            }
            "eight_bit_controls" => properties.eight_bit_controls = flag(value)?,
            "charset" => properties.charset = parsed(string(value)?)?,
            "utf8" => properties.utf8 = choice(value, Utf8::NAMES)?,
            "backspace_erases" => properties.backspace_erases = flag(value)?,
            "joins_video" => properties.joins_video = flag(value)?,
            "moves_in_video" => properties.moves_in_video = flag(value)?,
            "colours" => properties.colours = choice(value, Palette::NAMES)?,
            _ => {
                let known = properties.entries().map(|(name, _)| name);
                return Err(format!("unknown property; use one of {}", known.join(", ")));
            }
        }
        Ok(())
    }

    fn emulation(&mut self, key: &str, value: &DeValue) -> Outcome {
        let emulation = &mut self.definition.emulation;
        match key {
            "identity" => emulation.identity = optional(value, bytes)?,
            "version" => emulation.version = optional(value, bytes)?,
            "vt52_identity" => emulation.vt52_identity = optional(value, bytes)?,
            "vt52_graphics" => emulation.vt52_graphics = optional(value, graphics_set)?,
            "error_character" => {
                emulation.error_character = optional(value, |value| glyph(string(value)?))?;
            }
            "lights" => emulation.lights = number(value, 0..=4)?,
            _ => {
                let Some((_, feature)) = Feature::NAMES.iter().find(|(name, _)| *name == key)
                else {
                    let known: Vec<_> = emulation.entries().map(|(name, _)| name).collect();
                    return Err(format!("unknown key; use one of {}", known.join(", ")));
                };
                emulation.set(*feature, flag(value)?);
            }
        }
        Ok(())
    }

    fn key(&mut self, key: Key, value: &DeValue) -> Outcome {
        let sequences = optional(value, |value| list(value, key_sequence))?.unwrap_or_default();
        let keys = &mut self.definition.keys;
        keys.retain(|_, known| *known != key);
        for sequence in sequences {
            if let Some(other) = self.claimed.insert(sequence.clone(), key).filter(|k| *k != key) {
                return Err(format!("{} is also given to {other}", spell_bytes(&sequence)));
            }
            keys.insert(sequence, key);
        }
        Ok(())
    }
}

fn set<K: Ord, V>(map: &mut BTreeMap<K, V>, key: K, value: Option<V>) {
    match value {
        Some(value) => map.insert(key, value),
        None => map.remove(&key),
    };
}

/// `false` takes away what was inherited.
fn optional<T>(value: &DeValue, read: impl Fn(&DeValue) -> Outcome<T>) -> Outcome<Option<T>> {
    if value.as_bool() == Some(false) { Ok(None) } else { read(value).map(Some) }
}

/// One value stands for a list of one.
fn list<T>(value: &DeValue, read: impl Fn(&DeValue) -> Outcome<T>) -> Outcome<Vec<T>> {
    match value.as_array() {
        Some(items) => items.iter().map(|item| read(item.get_ref())).collect(),
        None => Ok(vec![read(value)?]),
    }
}

fn flag(value: &DeValue) -> Outcome<bool> {
    value.as_bool().ok_or_else(|| "it must be true or false".into())
}

pub(super) fn number(value: &DeValue, range: RangeInclusive<u16>) -> Outcome<u16> {
    (value.as_integer())
        .and_then(|integer| u16::from_str_radix(integer.as_str(), integer.radix()).ok())
        .filter(|number| range.contains(number))
        .ok_or_else(|| format!("it must be a whole number, {} to {}", range.start(), range.end()))
}

fn milliseconds(value: &DeValue) -> Outcome<Option<u16>> {
    optional(value, |value| number(value, 0..=super::LONGEST_FILL))
}

fn string<'a>(value: &'a DeValue) -> Outcome<&'a str> {
    value.as_str().ok_or_else(|| "it must be text in quotes".into())
}

fn printable(value: &DeValue) -> Outcome<String> {
    match string(value)? {
        text if text.contains(char::is_control) => Err("it may not hold control characters".into()),
        text => Ok(text.into()),
    }
}

fn parsed<T: std::str::FromStr<Err: ToString>>(text: &str) -> Outcome<T> {
    text.parse().map_err(|error: T::Err| error.to_string())
}

fn choice<T: Copy>(value: &DeValue, choices: &[(&str, T)]) -> Outcome<T> {
    let found = choices.iter().find(|(name, _)| value.as_str() == Some(name));
    found.map(|(_, choice)| *choice).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|(name, _)| format!("{name:?}")).collect();
        format!("it must be one of {}", names.join(", "))
    })
}

fn alias(value: &DeValue) -> Outcome<String> {
    match string(value)? {
        text if is_valid_name(&text.replace('*', "x")) => Ok(text.to_ascii_lowercase()),
        text => Err(format!("{text:?} is not a name; use up to 64 letters, digits and - _ . + *")),
    }
}

fn action(key: &str) -> Outcome<Action> {
    Action::named(key).ok_or_else(|| {
        let names: Vec<_> = Action::ALL.iter().map(|action| action.name()).collect();
        format!("unknown sequence; use one of {}", names.join(", "))
    })
}

fn bytes(value: &DeValue) -> Outcome<Vec<u8>> {
    parse_bytes(string(value)?)
}

fn sequence(value: &DeValue, action: Action) -> Outcome<Sequence> {
    match (value.as_table(), value.get("terminfo")) {
        (Some(table), Some(program)) if table.len() == 1 => {
            Ok(Sequence::Terminfo(bytes(program.get_ref())?))
        }
        _ if string(value)?.is_empty() => Err("it is empty; write false to take it away".into()),
        _ => Sequence::parse(string(value)?, action.parameters()),
    }
}

fn key_sequence(value: &DeValue) -> Outcome<Vec<u8>> {
    let sequence = seven_bit_form(&bytes(value)?);
    if sequence.len() > LONGEST_KEY {
        Err(format!("a key may send at most {LONGEST_KEY} bytes"))
    } else if !super::can_be_key(&sequence) {
        Err("it must begin with a control character, and hold no NUL, XON or XOFF".into())
    } else {
        Ok(sequence)
    }
}

fn glyph(key: &str) -> Outcome<char> {
    let glyph = key.parse().ok().filter(is_narrow);
    glyph.ok_or_else(|| format!("{key:?} must be one character, one column wide"))
}

fn is_narrow(c: &char) -> bool {
    !c.is_control() && text::char_width(*c) == 1
}

fn graphics_set(value: &DeValue) -> Outcome<[char; GRAPHICS_CODES]> {
    let set: Option<[char; _]> = Vec::from_iter(string(value)?.chars()).try_into().ok();
    set.filter(|set| set.iter().all(is_narrow))
        .ok_or_else(|| format!("it must be {GRAPHICS_CODES} characters, each one column wide"))
}

fn code(value: &DeValue) -> Outcome<u8> {
    match bytes(value)?[..] {
        [code] if !char::from(code).is_control() => Ok(code),
        _ => Err("it must be one printable byte".into()),
    }
}
