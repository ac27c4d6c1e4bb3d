//! The values of parameters, qualifiers and keywords, typed or by default.

use super::cursor::{Cursor, normalized};
use super::fault::{Fault, fault};
use super::{Circumstances, arithmetic, names, time};
use crate::command::definition::{Definitions, Item, LONGEST_PATH, ValueType};
use crate::command::{Entity, Presence, Value};
use crate::message::Message;
use crate::message::system::cli;

/// More than a line can hold, but types that name themselves could default without end.
const MOST_VALUES: usize = 10_000;

pub struct Values<'a> {
    definitions: &'a Definitions,
    circumstances: Circumstances,
    /// The syntax that a typed keyword asks for, until the scanner takes it.
    pub switch: Option<Switch<'a>>,
    count: usize,
}

pub struct Switch<'a> {
    pub syntax: &'a str,
    /// The list that the qualifier or keyword is one of.
    pub among: &'a [Item],
}

impl<'a> Values<'a> {
    pub fn new(definitions: &'a Definitions, circumstances: Circumstances) -> Values<'a> {
        Values { definitions, circumstances, switch: None, count: 0 }
    }

    /// A qualifier or keyword whose name has just been read, with whatever follows its `=`.
    pub fn entity(
        &mut self,
        cursor: &mut Cursor,
        (item, negated): (&Item, bool),
        depth: usize,
    ) -> Result<Entity, Fault> {
        let name = names::spelled(item, negated);
        let values = match cursor.eat_spaced('=') || cursor.eat(':') {
            true if negated || item.value.is_none() => return Err(fault(cli::NOVALU, &name)),
            true => self.list(cursor, item, depth)?,
            false if negated => Vec::new(),
            false if item.is_required() => return Err(self.required(item)),
            false => self.defaults(item, depth)?,
        };
        let presence = if negated { Presence::Negated } else { Presence::Present };
        Ok(Entity { label: item.label.clone(), presence, values })
    }

    fn required(&self, item: &Item) -> Fault {
        let keywords = self.definitions.keywords(item);
        let fault = fault(cli::VALREQ, &item.name);
        if keywords.is_empty() {
            return fault;
        }
        fault.listing("", &Vec::from_iter(keywords.iter().map(|keyword| &keyword.name)))
    }

    fn list(
        &mut self,
        cursor: &mut Cursor,
        item: &Item,
        depth: usize,
    ) -> Result<Vec<Value>, Fault> {
        let start = cursor.mark();
        let is_list = cursor.rest().strip_prefix('(').is_some_and(|inside| match item.kind() {
            ValueType::Acl | ValueType::Parenthesized => {
                item.is_list() && inside.trim_start().starts_with('(')
            }
            ValueType::Expression => item.is_list(),
            ValueType::RestOfLine => false,
            _ => true,
        });
        if !is_list {
            return Ok(vec![self.one(cursor, item, depth)?]);
        }
        cursor.eat_spaced('(');
        let mut values = vec![self.one(cursor, item, depth)?];
        while cursor.eat_spaced(',') {
            if !item.is_list() {
                return Err(fault(cli::ONEVAL, &item.name));
            }
            values.push(self.one(cursor, item, depth)?);
        }
        cursor.skip_blanks();
        match cursor.peek() {
            Some(')') => cursor.eat(')'),
            Some('+') => return Err(fault(cli::NOCCAT, &item.name)),
            Some(_) => return Err(fault(cli::PARMDEL, cursor.rest())),
            None => return Err(fault(cli::NOPAREN, cursor.since(start))),
        };
        Ok(values)
    }

    /// `depth` is how many keywords stand above it.
    pub fn one(&mut self, cursor: &mut Cursor, item: &Item, depth: usize) -> Result<Value, Fault> {
        self.count_one(depth)?;
        if cursor.peek().is_none_or(|c| ",/)".contains(c)) && item.kind() != ValueType::RestOfLine {
            let missing = self.required(item);
            let is_path = cursor.at('/') && item.kind() == ValueType::File;
            return Err(if is_path { missing.then(cli::QUOTEPATH) } else { missing });
        }
        if item.kind() != ValueType::Keyword {
            return Ok(Value { text: self.scalar(cursor, item.kind())?, ..Value::default() });
        }
        let keywords = self.definitions.keywords(item);
        let (keyword, negated) = names::item(keywords, &cursor.name(), "")?;
        if let Some(syntax) = &keyword.syntax {
            self.switch.get_or_insert(Switch { syntax: &syntax.text, among: keywords });
        }
        let start = cursor.mark();
        let entity = self.entity(cursor, (keyword, negated), depth + 1)?;
        let given = Vec::from_iter(entity.values.iter().map(|value| &*value.text));
        let text = match (names::spelled(keyword, negated), &given[..]) {
            (name, _) if cursor.mark() == start => name,
            (name, [one]) => format!("{name}={one}"),
            (name, all) => format!("{name}=({})", all.join(",")),
        };
        Ok(Value { text, keyword: Some(entity), ..Value::default() })
    }

    fn scalar(&self, cursor: &mut Cursor, kind: ValueType) -> Result<String, Fault> {
        let rest = cursor.rest();
        let raw = match kind {
            ValueType::RestOfLine => return Ok(cursor.take(rest.len()).into()),
            ValueType::Expression => {
                return arithmetic::expression(cursor).ok_or_else(|| fault(cli::EXPSYN, rest));
            }
            ValueType::Acl | ValueType::Parenthesized => {
                let raw = cursor.parenthesized().ok_or_else(|| fault(cli::NOPAREN, rest))?;
                return Ok(normalized(raw, true));
            }
            ValueType::DateTime | ValueType::Number => cursor.word("/,()"),
            _ => cursor.word("/,+()"),
        };
        if raw.is_empty() {
            return Err(fault(cli::PARMDEL, rest));
        }
        let text = normalized(raw, kind == ValueType::QuotedString);
        let upper = text.to_uppercase();
        let (converted, symbol) = match kind {
            ValueType::DateTime => (time::absolute(&upper, self.circumstances.now), cli::IVATIME),
            ValueType::DeltaTime => (time::delta(&upper), cli::IVDTIME),
            ValueType::Number => (arithmetic::number(&upper).map(|n| n.to_string()), cli::NUMBER),
            ValueType::Uic => (is_uic(&upper).then_some(upper), cli::INVUIC),
            ValueType::File if !(raw.contains('"') || is_file(raw)) => (None, cli::INVFILSPE),
            _ => return Ok(text),
        };
        converted.ok_or_else(|| fault(symbol, &text))
    }

    /// What `item` has when it is given no value: its default string, or its default keywords.
    pub fn defaults(&mut self, item: &Item, depth: usize) -> Result<Vec<Value>, Fault> {
        if let Some(text) = item.value.as_ref().and_then(|value| value.default.as_ref()) {
            return self.default_string(item, text, depth);
        }
        let keywords = self.definitions.keywords(item).iter().filter(|keyword| keyword.default);
        let value = |keyword: &Item| {
            self.count_one(depth)?;
            let entity = self.defaulted(keyword, depth + 1)?;
            Ok(Value { text: keyword.name.clone(), keyword: Some(entity), ..Value::default() })
        };
        keywords.map(value).collect()
    }

    pub fn defaulted(&mut self, item: &Item, depth: usize) -> Result<Entity, Fault> {
        let values = self.defaults(item, depth)?;
        Ok(Entity { label: item.label.clone(), presence: Presence::Defaulted, values })
    }

    /// It is converted as a typed value would be; real files also have some that could not be.
    fn default_string(
        &mut self,
        item: &Item,
        text: &str,
        depth: usize,
    ) -> Result<Vec<Value>, Fault> {
        let literal = || vec![Value { text: text.into(), ..Value::default() }];
        let typed = match item.kind() {
            ValueType::Keyword if text.starts_with('(') => text.into(),
            ValueType::Keyword => format!("({text})"),
            ValueType::DateTime | ValueType::Number => format!("\"{text}\""),
            _ => return Ok(literal()),
        };
        let (mut cursor, switch) = (Cursor::new(&typed), self.switch.take());
        let converted = self.list(&mut cursor, item, depth);
        self.switch = switch;
        match converted {
            Ok(mut values) if cursor.rest().is_empty() => {
                mark_defaulted(&mut values);
                Ok(values)
            }
            Err(fault) if fault.message.is(cli::COMPLX) => Err(fault),
            _ => Ok(literal()),
        }
    }

    fn count_one(&mut self, depth: usize) -> Result<(), Fault> {
        self.count += 1;
        if self.count > MOST_VALUES || depth >= LONGEST_PATH {
            return Err(Message::from(cli::COMPLX).into());
        }
        Ok(())
    }
}

fn mark_defaulted(values: &mut [Value]) {
    for keyword in values.iter_mut().filter_map(|value| value.keyword.as_mut()) {
        if keyword.presence == Presence::Present {
            keyword.presence = Presence::Defaulted;
        }
        mark_defaulted(&mut keyword.values);
    }
}

fn is_uic(text: &str) -> bool {
    let is_part = |part: &str| {
        !part.is_empty() && part.chars().all(|c| c.is_alphanumeric() || "$_*".contains(c))
    };
    match text.strip_prefix('[').and_then(|inside| inside.strip_suffix(']')) {
        Some(inside) => inside.splitn(2, ',').all(is_part),
        None => is_part(text),
    }
}

fn is_file(text: &str) -> bool {
    let count = |c| text.matches(c).count();
    !text.contains(['=', '|', '\\', '\'', '`'])
        && count('[') == count(']')
        && count('<') == count('>')
}
