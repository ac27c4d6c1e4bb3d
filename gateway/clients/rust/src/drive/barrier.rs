//! What Goldkey answers to a barrier.

use std::fmt;

use serde::de::value::SeqAccessDeserializer;
use serde::de::{IgnoredAny, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::Field;

/// A barrier's number has at most 9 digits.
const NUMBERS: u32 = 1_000_000_000;

#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default)]
pub(super) struct Answer {
    pub ready: Option<u32>,
    /// Another host is behind Goldkey, so this says only that the keys have been passed on.
    pub bridged: bool,
    pub form: Option<String>,
    pub message_line: Option<u16>,
    pub current: Option<usize>,
    /// `None` if they would not fit.
    #[serde(deserialize_with = "entries")]
    pub fields: Option<Vec<Field>>,
}

impl Answer {
    /// `None` for anything else, such as our own barrier echoed.
    pub fn parse(payload: &str) -> Option<Answer> {
        let mut answer: Answer = serde_json::from_str(payload).ok()?;
        // Whatever sent these, they may be printed on the scripter's own terminal.
        for text in answer.texts().filter(|text| text.contains(char::is_control)) {
            *text = text.replace(char::is_control, "\u{FFFD}");
        }
        Some(answer)
    }

    pub fn texts(&mut self) -> impl Iterator<Item = &mut String> {
        let fields = self.fields.iter_mut().flatten();
        (fields.flat_map(|field| [&mut field.name, &mut field.text, &mut field.value]))
            .chain(&mut self.form)
    }
}

fn entries<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Vec<Field>>, D::Error> {
    let entries: Option<Vec<Entry>> = Option::deserialize(from)?;
    Ok(entries.map(|entries| entries.into_iter().map(|entry| entry.0).collect()))
}

/// A field as an array, to whose end a later Goldkey may add.
struct Entry(Field);

impl<'de> Deserialize<'de> for Entry {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Entry, D::Error> {
        from.deserialize_seq(EntryVisitor)
    }
}

struct EntryVisitor;

impl<'de> Visitor<'de> for EntryVisitor {
    type Value = Entry;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a field")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Entry, A::Error> {
        let (name, subscripts, row, column, width, text, value) =
            Deserialize::deserialize(SeqAccessDeserializer::new(&mut items))?;
        while items.next_element::<IgnoredAny>()?.is_some() {}
        Ok(Entry(Field { name, subscripts, row, column, width, text, value }))
    }
}

/// Random, because a serial line may still hold answers that were meant for an earlier run.
pub(super) fn first_number() -> u32 {
    use std::hash::{BuildHasher, RandomState};
    (RandomState::new().hash_one(()) % u64::from(NUMBERS)) as u32
}

pub(super) fn next_number(number: u32) -> u32 {
    (number + 1) % NUMBERS
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_later_goldkey_adds_is_ignored() {
        let payload = r#"{"ready":7,"new":{},"fields":[["A",[2],3,4,5,"x-1","x1","new"]]}"#;
        let answer = Answer::parse(payload).unwrap();
        let field = &answer.fields.unwrap()[0];
        assert_eq!((answer.ready, &*field.full_name(), &*field.value), (Some(7), "A[2]", "x1"));
    }

    #[test]
    fn anything_else_is_no_answer() {
        for payload in ["sync;7", r#"{"ready":-1}"#, r#"{"ready":1,"fields":[["A"]]}"#] {
            assert_eq!(Answer::parse(payload), None);
        }
    }
}
