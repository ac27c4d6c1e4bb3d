//! Gathers a definition's text, a line at a time, and sees where it ends.

use std::path::Path;

use crate::request::SYNTAX;
use crate::source::{Files, Parser, Reader};

#[derive(Default)]
pub struct Body {
    pub text: String,
    /// The text of the files that the latest line included.
    pub included: String,
    in_description: bool,
    after_end: bool,
}

impl Body {
    /// Whether `line` is the next command, so that END DEFINITION was left out.
    pub fn is_over_at(&self, line: &str) -> bool {
        let line = line.trim_start().to_uppercase();
        let mut words = line.split([' ', '\t', '/']).filter(|word| !word.is_empty());
        let is_acms = |word| matches!(word, "TASK" | "GROUP" | "APPLICATION" | "APPL" | "MENU");
        let is_heading = matches!(words.next(), Some("CREATE" | "REPLACE"))
            && (words.clone().next().is_some_and(is_acms)
                || words.any(|word| matches!(word, "REQUEST" | "LIBRARY")));
        let is_dcl = line.strip_prefix('$').is_some_and(|it| !it.trim_start().starts_with('!'));
        !self.in_description && (is_heading || is_dcl)
    }

    /// Adds a line, and says whether it is the last. What it includes is read from `folder`.
    pub fn add(&mut self, line: &str, files: Files, folder: &Path) -> bool {
        self.text.extend([line, "\n"]);
        self.included.clear();
        let rest = match line.split_once("*/") {
            _ if !self.in_description => line,
            Some((_, rest)) => rest,
            None => return false,
        };
        let mut reader = Reader::new(files);
        let file = reader.add(&folder.join("input"), rest.into());
        let mut parser = Parser::new(&mut reader, file, &SYNTAX);
        let mut is_last = false;
        while !parser.at_end() {
            is_last |= self.after_end && parser.at_words("DEFINITION");
            self.after_end = parser.at_words("END");
            parser.advance();
        }
        self.in_description = reader.diagnostics(file).iter().any(|it| it.id == "UNTERMDESC");
        let included = reader.files().skip(1).flat_map(|file| reader.text(file).lines());
        self.included.extend(included.flat_map(|line| [line, "\n"]));
        is_last
    }
}
