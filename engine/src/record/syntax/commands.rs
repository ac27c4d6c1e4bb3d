//! The top level of a file: definitions, among the commands of a DCL or CDO procedure.

use super::cursor::Cursor;
use super::members::Block;
use super::{Clauses, Declaration, Dialect};
use crate::source::{Parsed, Reported};

/// CDO commands that look after a repository and say nothing about any layout.
const HOUSEKEEPING: &[&str] = &[
    "ATTACH",
    "CLEAR",
    "COMMIT",
    "DEFINE DICTIONARY",
    "DEFINE DIRECTORY",
    "DEFINE REPOSITORY",
    "DELETE",
    "DIR",
    "DIRECTORY",
    "EXIT",
    "EXTRACT",
    "ON",
    "PURGE",
    "ROLLBACK",
    "SET",
    "SHOW",
    "SPAWN",
    "START_TRANSACTION",
    "VERIFY",
];

/// CDO definitions that may run to many lines, and that no request can refer to.
const OTHER_DEFINITIONS: &[&str] =
    &["DEFINE DATABASE", "DEFINE GENERIC", "DEFINE PROTECTION", "DEFINE RMS_DATABASE"];

impl Cursor<'_, '_> {
    pub fn file(mut self) -> Vec<Declaration> {
        if self.parser.at_end() {
            self.warn(
                "EMPTY",
                self.parser.span(),
                "the file defines nothing".into(),
                "add DEFINE RECORD",
            );
        }
        let mut declarations = Vec::new();
        while !self.next().at_end() {
            let start = self.parser.span();
            if self.at_housekeeping() {
                self.skip_line();
                continue;
            }
            match self.command() {
                Ok(declaration) => declarations.push(declaration),
                Err(Reported) => {
                    while !self.parser.at_end()
                        && (self.parser.span() == start || !self.at_definition())
                    {
                        self.parser.advance();
                    }
                }
            }
        }
        declarations
    }

    fn at_housekeeping(&self) -> bool {
        self.dialect == Dialect::Cdo && HOUSEKEEPING.iter().any(|words| self.parser.at_words(words))
    }

    fn command(&mut self) -> Parsed<Declaration> {
        self.passed_lexical_error();
        let start = self.parser.span();
        let errors = self.parser.reader.error_mark();
        if let Some(other) = OTHER_DEFINITIONS.iter().find(|other| self.parser.at_words(other)) {
            self.warn("IGNORED", start, format!("{other} has no effect here"), "remove it");
            return Err(Reported);
        }
        if self.parser.at_words("CHANGE") {
            let mend = "make the change in the DEFINE command";
            return Err(self.parser.error("NOTSUPPORT", start, "CHANGE is not supported", mend));
        }
        self.parser.expect_words("DEFINE")?;
        let is_record = self.next().keyword(&["RECORD", "FIELD"])? == "RECORD";
        if !is_record && self.dialect == Dialect::Cddl {
            let (text, mend) = ("DEFINE FIELD is CDO, not CDDL", "give the file the type .cdo");
            self.parser.error("WRONGLANG", start, text, mend);
        }
        let path = self.path(if is_record { "a record name" } else { "a field name" })?;
        self.check_name(path.given_name(), path.span);

        let mut clauses = Clauses::default();
        let (is_structure, sound) = self.clauses(&mut clauses);
        let names_a_source = clauses.copy_from.is_some() || clauses.based_on.is_some();
        if sound && (is_structure || is_record && (names_a_source || clauses.storage.is_some())) {
            let text = "a definition cannot have the clauses of a record's member";
            self.parser.error("BADCLAUSE", path.span, text, "end the DEFINE line with a period");
        }
        let name = Some(path.given_name().to_owned());
        let members = is_record.then(|| self.block(Block::Record, name, path.span));
        let faulty = self.passed_lexical_error() || self.parser.reader.error_mark() != errors;
        Ok(Declaration { path, dialect: self.dialect, clauses, members, faulty })
    }
}
