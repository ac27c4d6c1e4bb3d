//! Divides a `.HLP` file into modules, and says what is wrong with it.

use std::collections::HashMap;

use super::line::{Line, tidy};
use crate::library::{LONGEST_KEY, SourceModule, placed_lines};
use crate::source::{Diagnostic, FileId, Reader, Severity, Span};

/// One module for each level-1 key. Of two keys that differ only in case, the later is kept.
pub(crate) fn modules(reader: &mut Reader, file: FileId) -> Vec<SourceModule> {
    let mut splitter = Splitter::default();
    for (line, span) in placed_lines(reader.text(file), file) {
        splitter.take(line, span);
    }
    let Splitter { mut modules, mut faults, .. } = splitter;
    if modules.is_empty() {
        let none = error("NOMODULES", Span::new(file, 0, 0), "the file has no level-1 key");
        faults = vec![none.mend("start each topic with a line such as `1 PAYROLL`, in column 1")];
    }
    let mut latest = HashMap::new();
    for module in &modules {
        if let Some(first) = latest.insert(module.name.to_uppercase(), module.span) {
            let text = format!("{} replaces the topic on line {}", module.name, reader.line(first));
            faults.push(warning("DUPKEY", module.span, text).mend("rename or remove one of them"));
        }
    }
    modules.retain(|module| latest[&module.name.to_uppercase()] == module.span);
    faults.into_iter().for_each(|fault| reader.report(fault));
    modules
}

#[derive(Default)]
struct Splitter {
    modules: Vec<SourceModule>,
    faults: Vec<Diagnostic>,
    /// Of the latest key.
    level: usize,
    warned_of_preamble: bool,
}

impl Splitter {
    fn take(&mut self, line: &str, span: Span) {
        let kind = Line::of(line);
        if let Line::Key { level, name } = kind {
            self.key(level, tidy(name), span);
        }
        let fault = match self.modules.last_mut() {
            Some(module) => module
                .push(line, span)
                .or_else(|| (kind == Line::Text).then(|| stray_number(line, span))?),
            None if kind == Line::Comment || line.trim().is_empty() || self.warned_of_preamble => {
                None
            }
            None => {
                self.warned_of_preamble = true;
                let ignored =
                    warning("NOKEY", span, "what comes before the first topic is ignored");
                Some(ignored.mend("put a level-1 key above it, or make it a comment with `!`"))
            }
        };
        self.faults.extend(fault);
    }

    fn key(&mut self, level: usize, name: String, span: Span) {
        if name.is_empty() {
            let nameless = error("NOKEYNAME", span, "the key has no name");
            self.faults.push(nameless.mend("name it, or indent the line if it is text"));
        } else if name.chars().count() > LONGEST_KEY.into() {
            let long = format!("a key may have at most {LONGEST_KEY} characters");
            self.faults.push(error("KEYNAMLNG", span, long).mend("if the line is text, indent it"));
        } else if name.contains(char::is_control) {
            self.faults.push(error("BADKEY", span, "the key holds a control character"));
        } else if level > self.level + 1 && !self.modules.is_empty() {
            let text = format!("a level-{level} key follows one of level {}", self.level);
            let mend = format!("number it {}, or indent the line if it is text", self.level + 1);
            self.faults.push(warning("ILLKEYLVL", span, text).mend(mend));
        }
        self.level = level;
        if level == 1 {
            self.modules.push(SourceModule::new(name, span));
        }
    }
}

/// As in `2Parameters`, or a sentence that starts with a year.
fn stray_number(line: &str, span: Span) -> Option<Diagnostic> {
    line.starts_with(|c| matches!(c, '1'..='9')).then(|| {
        warning("NOTKEY", span, "the line starts with a number but is taken as text")
            .mend("a key is one digit, a blank and a name; indent the line if it is text")
    })
}

fn error(id: &'static str, span: Span, text: impl Into<String>) -> Diagnostic {
    Diagnostic::error("LIBRAR", id, span, text)
}

fn warning(id: &'static str, span: Span, text: impl Into<String>) -> Diagnostic {
    error(id, span, text).severity(Severity::Warning)
}
