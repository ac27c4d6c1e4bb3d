//! The subclauses of an application's servers and tasks, and the values that its own clauses share.

use std::sync::Arc;

use super::group::entry_name;
use super::{Cursor, Wordings, access, control};
use crate::acms::syntax::application::{
    Directory, Entry, Limit, ServerAttributes, TaskAttributes, Username,
};
use crate::message::system::adu;
use crate::source::{Kind, Name, Parsed, Span};

pub fn username(cursor: &mut Cursor) -> Parsed<Name> {
    let name = entry_name(cursor.name_or_string("a user name")?);
    cursor.limit(&name.text, name.span, "a user name", 12);
    Ok(name)
}

pub fn directory(cursor: &mut Cursor) -> Parsed<Directory> {
    if cursor.says("USERNAME [DEFAULT] DIRECTORY") {
        return Ok(None);
    }
    Ok(Some(cursor.file()?.value))
}

pub fn limit(cursor: &mut Cursor) -> Parsed<Limit> {
    if cursor.word(0).is_some() {
        return cursor.keyword(&["UNLIMITED"]).map(|_| None);
    }
    Ok(Some(cursor.count("the maximum", 0..=u16::MAX)?.value))
}

pub fn seconds(
    cursor: &mut Cursor,
    slot: &mut Option<u32>,
    what: &str,
    least: u32,
    start: Span,
) -> Parsed<()> {
    let seconds = cursor.count(what, least..=i32::MAX.cast_unsigned())?.value;
    cursor.says("SECOND|SECONDS");
    cursor.once(slot, seconds, what, start);
    Ok(())
}

pub fn logicals(cursor: &mut Cursor) -> Parsed<Vec<(String, String)>> {
    let mut logicals = Vec::new();
    loop {
        let name = cursor.name_or_string("a logical name")?;
        cursor.expect('=')?;
        let start = cursor.span();
        let value = match cursor.peek() {
            Kind::Number(_) => cursor.number("a number")?.0,
            _ => cursor.name_or_string("what the name stands for")?.value,
        };
        for (text, span) in [(&name.value, name.span), (&value, cursor.since(start))] {
            cursor.limit(text, span, "a logical name or its value", 255);
            if text.is_empty() {
                cursor.fault(adu::EMPTY.with("a logical name or its value"), span);
            }
        }
        if name.value.starts_with("ACMS$EXC_") || name.value == "ACMS$PROTECT_WORKSPACES" {
            let what = if name.value.starts_with("ACMS$EXC_") { "ACMS$EXC_*" } else { &name.value };
            cursor.vms_only(what, name.span);
        }
        logicals.push((name.value, value));
        if !cursor.eat(',') {
            if !cursor.is_mark(1, '=') {
                return Ok(logicals);
            }
            let last = cursor.previous_span();
            cursor.fault(adu::NO_COMMA, Span { start: last.end, ..last });
        }
    }
}

pub fn name_tables(cursor: &mut Cursor, start: Span) -> Parsed<()> {
    cursor.vms_only("NAME TABLES", start);
    cursor.commas(|cursor| cursor.name_or_string("a table's name")).map(drop)
}

/// `name: [SERVER original] [IN group]; subclause; ...`, and likewise for tasks.
pub fn entries<T: Clone + Default>(
    cursor: &mut Cursor,
    keyword: &'static str,
    last_group: Option<Name>,
    defaults: &T,
    subclause: fn(&mut Cursor, &mut T) -> Parsed<()>,
) -> Vec<Entry<T>> {
    let mut entries = Vec::new();
    cursor.entries("a name", |cursor, name| {
        let name = entry_name(name);
        let (mut attributes, mut original, mut group) = (T::default(), None, None);
        if cursor.at_closing() || cursor.at_label() {
            cursor.fault(adu::NO_SUBCLAUSE.with(&name.text), name.span);
        }
        cursor.subclauses(|cursor| {
            let start = cursor.span();
            let renames = !cursor.at_words("SERVER PROCESS DUMP") && cursor.says(keyword);
            if !renames && !cursor.at_words("IN") {
                return subclause(cursor, &mut attributes);
            }
            if renames {
                cursor.says("IS");
                let name = cursor.identifier("its name in the group")?;
                cursor.once(&mut original, name, keyword, start);
            }
            if cursor.says("IN") {
                cursor.noise("[TASK] GROUP");
                let name = cursor.identifier("a task group's name")?;
                cursor.once(&mut group, name, "IN", start);
            }
            Ok(())
        });
        entries.push(Entry {
            original: original.unwrap_or_else(|| name.clone()),
            name,
            group: group.or_else(|| last_group.clone()),
            attributes,
            defaults: defaults.clone(),
        });
    });
    entries
}

#[derive(Clone, Copy)]
enum ServerSubclause {
    Audit(bool),
    CreationDelay,
    CreationInterval,
    DeletionDelay,
    DeletionInterval,
    Directory,
    Dynamic(bool),
    Logicals,
    NameTables,
    Most,
    Least,
    Protected(bool),
    Dump(bool),
    Username,
}

pub fn server_subclause(cursor: &mut Cursor, server: &mut ServerAttributes) -> Parsed<()> {
    use ServerSubclause as S;
    const SUBCLAUSES: &Wordings<S> = &[
        ("AUDIT", S::Audit(true)),
        ("NO AUDIT", S::Audit(false)),
        ("CREATION DELAY [IS]", S::CreationDelay),
        ("CREATION INTERVAL [IS]", S::CreationInterval),
        ("DELETION DELAY [IS]", S::DeletionDelay),
        ("DELETION INTERVAL [IS]", S::DeletionInterval),
        ("[DEFAULT] DIRECTORY [IS]", S::Directory),
        ("DYNAMIC USERNAME", S::Dynamic(true)),
        ("FIXED USERNAME", S::Dynamic(false)),
        ("LOGICAL|LOGICALS [NAME|NAMES] [IS|ARE]", S::Logicals),
        ("[LOGICAL] NAME TABLE|TABLES [IS|ARE]", S::NameTables),
        ("MAXIMUM|MAX [SERVER] PROCESS|PROCESSES [IS|ARE]", S::Most),
        ("MINIMUM|MIN [SERVER] PROCESS|PROCESSES [IS|ARE]", S::Least),
        ("PROTECTED|PROTECT WORKSPACE|WORKSPACES", S::Protected(true)),
        ("NO PROTECTED|PROTECT WORKSPACE|WORKSPACES", S::Protected(false)),
        ("[SERVER] PROCESS DUMP", S::Dump(true)),
        ("NO [SERVER] PROCESS DUMP", S::Dump(false)),
        ("USERNAME [IS]", S::Username),
    ];
    let start = cursor.span();
    match cursor.choose(SUBCLAUSES, "a server subclause, such as MAXIMUM SERVER PROCESSES")? {
        S::Audit(is_on) => cursor.once(&mut server.audit, is_on, "AUDIT", start),
        S::CreationDelay => {
            seconds(cursor, &mut server.creation_delay, "CREATION DELAY", 0, start)?
        }
        S::CreationInterval => {
            seconds(cursor, &mut server.creation_interval, "CREATION INTERVAL", 0, start)?;
        }
        S::DeletionDelay => {
            seconds(cursor, &mut server.deletion_delay, "DELETION DELAY", 0, start)?
        }
        S::DeletionInterval => {
            seconds(cursor, &mut server.deletion_interval, "DELETION INTERVAL", 5, start)?;
        }
        S::Directory => {
            let directory = directory(cursor)?;
            cursor.once(&mut server.directory, directory, "DEFAULT DIRECTORY", start);
        }
        S::Dynamic(is) => {
            let dynamic = cursor.at_since(start, is);
            cursor.once(&mut server.dynamic, dynamic, "DYNAMIC or FIXED", start);
        }
        S::Logicals => Arc::make_mut(&mut server.logicals).extend(logicals(cursor)?),
        S::NameTables => name_tables(cursor, start)?,
        S::Most => {
            let most = limit(cursor)?;
            cursor.once(&mut server.most, most, "MAXIMUM SERVER PROCESSES", start);
        }
        S::Least => {
            let least = cursor.count("the minimum", 0..=u16::MAX)?;
            cursor.once(&mut server.least, least, "MINIMUM SERVER PROCESSES", start);
        }
        S::Protected(true) => {}
        S::Protected(false) => cursor.vms_only("NO PROTECTED WORKSPACES", start),
        S::Dump(is_on) => cursor.once(&mut server.dump, is_on, "SERVER PROCESS DUMP", start),
        S::Username => {
            let whose = [
                ("[USERNAME] OF APPLICATION", &Username::OfApplication),
                ("[USERNAME] OF [TERMINAL] USER", &Username::OfUser),
            ];
            let username = match cursor.take(&whose) {
                Some(whose) => whose.clone(),
                None => Username::Named(username(cursor)?.text),
            };
            let username = cursor.at_since(start, username);
            cursor.once(&mut server.username, username, "USERNAME", start);
        }
    }
    Ok(())
}

#[derive(Clone, Copy)]
enum TaskSubclause {
    Access,
    Audit(bool),
    Enabled(bool),
    Timeout(bool),
    /// Read elsewhere, and listed so that a misspelling of it is recognised.
    Other,
}

pub fn task_subclause(cursor: &mut Cursor, task: &mut TaskAttributes) -> Parsed<()> {
    use TaskSubclause as T;
    const SUBCLAUSES: &Wordings<T> = &[
        ("ACCESS [CONTROL] [LIST] [IS|ARE]", T::Access),
        ("AUDIT", T::Audit(true)),
        ("NO AUDIT", T::Audit(false)),
        ("ENABLE|ENABLED", T::Enabled(true)),
        ("DISABLE|DISABLED", T::Enabled(false)),
        ("TRANSACTION TIMEOUT [IS]", T::Timeout(true)),
        ("NO TRANSACTION TIMEOUT", T::Timeout(false)),
        ("[NO] WAIT|DELAY", T::Other),
        ("[NOT] CANCELABLE", T::Other),
        ("GLOBAL|LOCAL", T::Other),
    ];
    let start = cursor.span();
    if control::control(cursor, &mut task.control) {
        return Ok(());
    }
    match cursor.choose(SUBCLAUSES, "a task subclause, such as ACCESS or AUDIT")? {
        T::Access => Arc::make_mut(&mut task.access).extend(access::list(cursor)?),
        T::Audit(is_on) => cursor.once(&mut task.audit, is_on, "AUDIT", start),
        T::Enabled(is) => cursor.once(&mut task.enabled, is, "ENABLE or DISABLE", start),
        T::Timeout(is_on) => {
            let seconds = if is_on { cursor.count("the timeout", 0..=u16::MAX)?.value } else { 0 };
            cursor.says("SECOND|SECONDS");
            cursor.once(&mut task.transaction_timeout, seconds, "TRANSACTION TIMEOUT", start);
        }
        T::Other => {}
    }
    Ok(())
}
