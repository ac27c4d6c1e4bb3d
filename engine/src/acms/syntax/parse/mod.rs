//! A file of definitions: each one's heading, clauses and end.

mod access;
mod action;
mod application;
mod attributes;
mod conditional;
mod control;
mod cursor;
mod group;
mod menu;
mod step;
mod task;
mod wordings;
mod work;

use cursor::Cursor;
use wordings::Wordings;

use super::{Definition, Definitions, Language};
use crate::dictionary::PathName;
use crate::message::system::adu;
use crate::source::{FileId, Parsed, Parser, Reader, Span, Syntax};

const SYNTAX: Syntax = Syntax {
    facility: "ADU",
    punctuation: ";,.:[]()<>=+-/@*&",
    descriptions: false,
    includes: true,
    drawn_lines: false,
    command_marks: "$",
};

/// ADU commands that stand around the definitions in a command file, and mean nothing to a folder.
const COMMANDS: &[&str] =
    &["SET", "SHOW", "EXIT", "BUILD", "COMPILE", "LINK", "DUMP", "DELETE", "LIST"];

/// Every definition in `file`. A body with no CREATE or REPLACE line is named `file_name`.
pub fn parse(
    reader: &mut Reader,
    file: FileId,
    file_name: &str,
    language: Language,
) -> Definitions {
    let mut mark = reader.error_mark();
    let parser = &mut Parser::new(reader, file, &SYNTAX);
    // A token that was lost or misread spoils whichever definition it was in.
    let misread = parser.reader.error_mark() != mark;
    let mut all = Definitions::default();
    let mut is_first = true;
    loop {
        let cursor = &mut Cursor::new(parser);
        skip_commands(cursor);
        if cursor.at_end() && !is_first {
            return all;
        }
        mark = cursor.reader.error_mark();
        let unnamed = (language, PathName::single(file_name, cursor.span()));
        let start =
            Some(cursor.span()).filter(|_| at_heading(cursor) || (is_first && at_verb(cursor)));
        let (language, name) = if start.is_some() {
            heading(cursor).unwrap_or_else(|_| {
                cursor.skip_command();
                unnamed
            })
        } else if is_first {
            unnamed
        } else {
            cursor.fault(adu::AFTER_END, cursor.span());
            while !cursor.at_end() && !at_heading(cursor) {
                cursor.advance();
            }
            continue;
        };
        is_first = false;
        let frame = Frame { name, heading: start.map(|start| cursor.since(start)), mark, misread };
        match language {
            Language::Task => all.tasks.push(frame.around(cursor, task::task)),
            Language::Group => all.groups.push(frame.around(cursor, group::group)),
            Language::Menu => all.menus.push(frame.around(cursor, menu::menu)),
            Language::Application => {
                all.applications.push(frame.around(cursor, application::application));
            }
        }
    }
}

struct Frame {
    name: PathName,
    heading: Option<Span>,
    mark: usize,
    misread: bool,
}

impl Frame {
    fn around<T>(self, cursor: &mut Cursor, body: fn(&mut Cursor) -> T) -> Definition<T> {
        let body = body(cursor);
        if cursor.eat_words("END DEFINITION") {
            if cursor.terminator(';').is_err() {
                cursor.skip_command();
            }
        } else if let Some(comment) = cursor.comment_with_end() {
            cursor.fault(adu::END_IN_COMMENT, comment);
        } else {
            cursor.fault(adu::NO_END, cursor.span());
        }
        Definition {
            name: self.name,
            heading: self.heading,
            last: cursor.previous_span(),
            body,
            incomplete: cursor.skipped || self.misread,
            faulty: cursor.reader.error_mark() != self.mark || self.misread,
        }
    }
}

/// Reads the clauses of a definition, up to its end. `clause` takes its own semicolon.
fn clauses<T: Copy>(
    cursor: &mut Cursor,
    wordings: &Wordings<T>,
    language: Language,
    mut clause: impl FnMut(&mut Cursor) -> Parsed<()>,
) {
    if cursor.word(0).is_some()
        && !cursor.could_begin(wordings)
        && cursor.foresee(1, wordings).is_some()
        && cursor.word(0).is_some_and(|word| word.contains('_') || cursor.token(1).starts_line)
    {
        let name = cursor.word(0).unwrap_or_default().to_owned();
        let span = cursor.advance();
        cursor.fault(adu::BARE_NAME.with(language.keyword()).with(name), span);
    }
    while !cursor.at_last() {
        let start = cursor.span();
        if cursor.eat(';') {
            continue;
        }
        if cursor.eat_words("END") {
            if cursor.keyword(&["DEFINITION"]).is_err() {
                cursor.recover(start);
            } else if cursor.terminator(';').is_ok() {
                cursor.skipped = true;
            }
        } else if clause(cursor).is_err() {
            cursor.recover(start);
        }
    }
}

fn abbreviates(word: Option<&str>, keyword: &str, least: usize) -> bool {
    word.is_some_and(|word| word.len() >= least && keyword.starts_with(word))
}

fn at_verb(parser: &Parser) -> bool {
    abbreviates(parser.word(0), "CREATE", 3) || abbreviates(parser.word(0), "REPLACE", 4)
}

fn language_named(word: Option<&str>) -> Option<Language> {
    Language::ALL.into_iter().find(|language| abbreviates(word, language.keyword(), 1))
}

/// Keywords are not reserved, so CREATE may also be an entry's or a procedure's name.
fn at_heading(cursor: &Cursor) -> bool {
    at_verb(cursor)
        && cursor.token(0).starts_line
        && (language_named(cursor.word(1)).is_some() || cursor.is_mark(1, '/'))
}

/// The body may follow on the same line.
fn heading(cursor: &mut Cursor) -> Parsed<(Language, PathName)> {
    cursor.advance();
    cursor.skip_qualifiers();
    let language = match language_named(cursor.word(0)) {
        Some(language) => {
            cursor.advance();
            language
        }
        None => {
            let wordings = Language::ALL.map(|language| (language.keyword(), language));
            cursor.choose(&wordings, "TASK, GROUP, APPLICATION or MENU")?
        }
    };
    cursor.skip_qualifiers();
    let name = cursor.path("the definition's name")?;
    cursor.skip_qualifiers();
    Ok((language, name))
}

fn skip_commands(cursor: &mut Cursor) {
    loop {
        if cursor.word(0).is_some_and(|word| COMMANDS.contains(&word)) || cursor.at('@') {
            cursor.advance();
            cursor.skip_command();
        } else if !cursor.eat(';') {
            return;
        }
    }
}
