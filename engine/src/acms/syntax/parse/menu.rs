//! A menu's clauses.

use super::group::entry_name;
use super::{Cursor, Wordings, clauses, control};
use crate::acms::syntax::menu::{ApplicationName, Choice, Entry, Menu};
use crate::acms::syntax::{At, Language, Pause};
use crate::message::system::adu;
use crate::source::{Parsed, Span};

#[derive(Clone, Copy)]
enum Clause {
    Header,
    Application,
    File,
    Request,
    ControlText,
    Entries,
}

const CLAUSES: &Wordings<Clause> = &[
    ("HEADER [IS]", Clause::Header),
    ("[DEFAULT] APPLICATION|APPL [IS]", Clause::Application),
    ("[DEFAULT] MENU FILE [IS]", Clause::File),
    ("REQUEST [IS]", Clause::Request),
    ("[SEND] CONTROL TEXT [IS]", Clause::ControlText),
    ("ENTRY|ENTRIES [IS|ARE]", Clause::Entries),
];

pub fn menu(cursor: &mut Cursor) -> Menu {
    let mut menu = Menu::default();
    clauses(cursor, CLAUSES, Language::Menu, |cursor| clause(cursor, &mut menu));
    menu
}

fn clause(cursor: &mut Cursor, menu: &mut Menu) -> Parsed<()> {
    let start = cursor.span();
    match cursor.choose(CLAUSES, "a menu clause, such as HEADER or ENTRIES")? {
        Clause::Header => {
            let lines = cursor.commas(|cursor| cursor.string("a line of the title, in quotes"))?;
            if let Some(third) = lines.get(2) {
                cursor.fault(adu::THIRD_HEADER, third.span);
            }
            lines
                .iter()
                .for_each(|it| cursor.limit(&it.value, it.span, "a line of the title", 132));
            let lines = lines.into_iter().map(|line| line.value).collect();
            cursor.once(&mut menu.header, lines, "HEADER", start);
        }
        Clause::Application => {
            let name = application(cursor)?;
            cursor.once(&mut menu.default_application, name, "DEFAULT APPLICATION", start);
        }
        Clause::File => {
            let file = cursor.file()?;
            cursor.once(&mut menu.file, file, "DEFAULT MENU FILE", start);
        }
        Clause::Request => {
            let name = cursor.identifier("a request's name")?;
            cursor.once(&mut menu.request, name, "REQUEST", start);
            layout(cursor, menu, start)?;
        }
        Clause::ControlText => {
            let text = cursor.name_or_string("control text")?;
            let length = text.value.chars().count();
            if length % 5 != 0 || !(5..=25).contains(&length) {
                cursor.fault(adu::BAD_CONTROL_TEXT, text.span);
            }
            cursor.vms_only("the menu's CONTROL TEXT", text.span);
            cursor.once(&mut menu.control_text, text, "CONTROL TEXT", start);
            layout(cursor, menu, start)?;
        }
        Clause::Entries => {
            cursor.entries("an entry's name", |cursor, name| {
                menu.entries.extend(entry(cursor, name))
            });
            cursor.close("END ENTRY|ENTRIES", "END ENTRIES", start);
            return Ok(());
        }
    }
    cursor.terminator(';')
}

/// What ends both REQUEST and CONTROL TEXT.
fn layout(cursor: &mut Cursor, menu: &mut Menu, start: Span) -> Parsed<()> {
    if menu.request.is_some() && menu.control_text.is_some() {
        cursor.fault(adu::CONFLICT.with("REQUEST").with("CONTROL TEXT"), cursor.since(start));
    }
    if cursor.says("WITH") {
        menu.entries_per_screen = Some(cursor.count("the number of entries", 1..=255)?.value);
        cursor.require("ENTRY|ENTRIES [PER] [SCREEN]")?;
    }
    Ok(())
}

/// `NAME` or `NODE::NAME`, in quotes or not.
fn application(cursor: &mut Cursor) -> Parsed<ApplicationName> {
    let first = cursor.name_or_string("an application's name")?;
    let mut text = first.value.trim().to_uppercase();
    if cursor.at(':') && cursor.is_mark(1, ':') {
        cursor.advance();
        cursor.advance();
        text = format!("{text}::{}", cursor.name_or_string("an application's name")?.value);
    }
    let span = cursor.since(first.span);
    if text.contains("::") {
        cursor.vms_only("a node's name", span);
    }
    let name = text.rsplit("::").next().unwrap_or_default();
    let is_legal = |c: char| c.is_alphanumeric() || "-_$".contains(c);
    if name.is_empty() || !name.chars().all(is_legal) {
        cursor.fault(adu::BAD_APPLICATION, span);
    }
    cursor.limit(&text, span, "an application's name", 255);
    Ok(At { value: name.to_uppercase(), span })
}

fn entry(cursor: &mut Cursor, name: At<String>) -> Option<Entry> {
    #[derive(Clone, Copy)]
    enum Subclause {
        Task,
        Menu,
        Host,
        Program,
        Text,
        /// Read elsewhere, and listed so that a misspelling of it is recognised.
        Other,
    }
    const SUBCLAUSES: &Wordings<Subclause> = &[
        ("TASK [IS]", Subclause::Task),
        ("MENU [IS]", Subclause::Menu),
        ("HOST [IS]", Subclause::Host),
        ("PROGRAM [IS]", Subclause::Program),
        ("TEXT [IS]", Subclause::Text),
        ("[NO] WAIT|DELAY", Subclause::Other),
    ];
    cursor.limit(&name.value, name.span, "an entry's name", 10);
    if !name.value.starts_with(char::is_alphabetic) || name.value.contains([' ', '.']) {
        cursor.fault(adu::BAD_ENTRY_NAME, name.span);
    }
    let (mut choice, mut text, mut pause, mut paused_at) = (None, None, Pause::default(), None);
    cursor.subclauses(|cursor| {
        let start = cursor.span();
        if control::pause(cursor, &mut pause) {
            paused_at = Some(cursor.since(start));
            return Ok(());
        }
        let chosen = match cursor.choose(SUBCLAUSES, "TASK, MENU, TEXT, WAIT or DELAY")? {
            Subclause::Task => {
                let name = cursor.identifier("a task's name")?;
                let is_placed = cursor.says("IN");
                cursor.noise("APPLICATION");
                Choice::Task {
                    name,
                    application: is_placed.then(|| application(cursor)).transpose()?,
                }
            }
            Subclause::Menu => Choice::Menu(cursor.path("a menu's path name")?),
            Subclause::Host => Choice::Host(entry_name(cursor.name_or_string("a host's name")?)),
            Subclause::Program => {
                Choice::Program(entry_name(cursor.name_or_string("a program's name")?))
            }
            Subclause::Text => {
                let given = cursor.string("a description in quotes")?;
                cursor.limit(&given.value, given.span, "an entry's text", 50);
                cursor.once(&mut text, given.value, "TEXT", start);
                return Ok(());
            }
            Subclause::Other => return Ok(()),
        };
        cursor.once(&mut choice, chosen, "TASK or MENU", start);
        Ok(())
    });
    match (&choice, paused_at) {
        (None, _) if !cursor.skipped => {
            _ = cursor.fault(adu::NO_CHOICE.with(&name.value), name.span)
        }
        (Some(Choice::Menu(_)), Some(span)) => _ = cursor.fault(adu::PAUSE_ON_MENU, span),
        _ => {}
    }
    cursor.skipped |= choice.is_none();
    Some(Entry { name, choice: choice?, text, pause })
}
