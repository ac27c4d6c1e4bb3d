//! Access control lists.

use super::Cursor;
use crate::acms::model::{AccessEntry, Identifier};
use crate::message::system::adu;
use crate::source::{Kind, Parsed};

/// What follows `ACCESS CONTROL IS`: entries, each in parentheses or not, and the whole likewise.
pub fn list(cursor: &mut Cursor) -> Parsed<Vec<AccessEntry>> {
    let is_enclosed = cursor.at('(') && cursor.is_mark(1, '(') && cursor.eat('(');
    let entries = cursor.commas(entry)?;
    if is_enclosed {
        cursor.expect(')')?;
    }
    Ok(entries)
}

fn entry(cursor: &mut Cursor) -> Parsed<AccessEntry> {
    let is_enclosed = cursor.eat('(');
    cursor.require("ID|IDENTIFIER [IS]")?;
    cursor.eat('=');
    let mut identifiers = vec![identifier(cursor)?];
    while cursor.eat('+') {
        identifiers.push(identifier(cursor)?);
    }
    cursor.eat(',');
    cursor.require("ACCESS [IS]")?;
    cursor.eat('=');
    let execute = cursor.keyword(&["EXECUTE", "NONE"])? == "EXECUTE";
    if is_enclosed {
        cursor.expect(')')?;
    }
    Ok(AccessEntry { identifiers, execute })
}

fn identifier(cursor: &mut Cursor) -> Parsed<Identifier> {
    let start = cursor.span();
    if cursor.eat('*') {
        return Ok(Identifier::Code { group: None, member: None });
    }
    let Some((_, closing)) = [('[', ']'), ('<', '>')].into_iter().find(|(it, _)| cursor.eat(*it))
    else {
        return Ok(Identifier::Name(cursor.identifier("an identifier or [group,member]")?.text));
    };
    let first = part(cursor)?;
    let (group, member) = if cursor.eat(',') { (first, part(cursor)?) } else { (None, first) };
    cursor.expect(closing)?;
    let is_number = |part: &String| part.starts_with(|c: char| c.is_ascii_digit());
    if group.iter().chain(&member).any(is_number) {
        cursor.warn_once(adu::NUMERICUIC.into(), start);
    }
    Ok(Identifier::Code { group, member })
}

fn part(cursor: &mut Cursor) -> Parsed<Option<String>> {
    if cursor.eat('*') {
        return Ok(None);
    }
    if !matches!(cursor.peek(), Kind::Number(_)) {
        return cursor.identifier("a name, a number or *").map(|name| Some(name.text));
    }
    // Leading zeros do not count.
    Ok(Some(cursor.count("a part of a UIC", 0..=177_777_u32)?.value.to_string()))
}
