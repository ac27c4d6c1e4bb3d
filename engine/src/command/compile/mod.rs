//! The Command Definition Utility's compiler: a `.cld` file to its [`Definitions`].

mod expression;
mod item;
mod link;
mod statements;
mod words;

use super::definition::Definitions;
use crate::source::{Diagnostic, FileId, Parser, Reader, Severity, Span, Syntax};

const FACILITY: &str = "CDU";

const SYNTAX: Syntax = Syntax {
    facility: FACILITY,
    // An unquoted string may hold any of these.
    punctuation: "#%&()*+,-./:;<=>?@[\\]^`{|}~",
    descriptions: false,
    includes: false,
    drawn_lines: false,
    command_marks: "",
};

/// There are no definitions if the file has errors.
pub fn compile(reader: &mut Reader, file: FileId) -> Option<Definitions> {
    let before = reader.error_mark();
    let mut definitions = statements::parse(&mut Parser::new(reader, file, &SYNTAX));
    if definitions.verbs.is_empty() && definitions.module.is_none() && reader.error_mark() == before
    {
        let empty =
            Diagnostic::error(FACILITY, "NOVERBS", Span::new(file, 0, 0), "no verb is defined");
        reader.report(empty.severity(Severity::Warning).mend("add DEFINE VERB"));
    }
    link::link(reader, &mut definitions);
    definitions.source = reader.text(file).into();
    (reader.error_mark() == before).then_some(definitions)
}
