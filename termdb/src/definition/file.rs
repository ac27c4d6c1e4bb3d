//! A definition file: its heading, and the faults found in it.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Action, Definition, FORMAT, Identity, is_valid_name, read};
use crate::colour::Palette;

const LARGEST: usize = 1 << 20;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
#[error("{file}:{line}: {problem}")]
pub struct DefinitionError {
    pub file: String,
    pub line: usize,
    pub problem: String,
}

pub(crate) struct File<'a> {
    path: &'a str,
    /// Where each line but the last ends, so that a fault at the end of the file is on that one.
    line_ends: Vec<usize>,
    table: DeTable<'a>,
    pub name: String,
    pub parent: Option<String>,
}

impl<'a> File<'a> {
    /// Reads as far as the name and the parent, which decide when the rest can be read.
    pub fn open(path: &'a str, text: &'a str, errors: &mut Vec<DefinitionError>) -> Option<Self> {
        let mut file = File {
            path,
            line_ends: Vec::new(),
            table: DeTable::new(),
            name: String::new(),
            parent: None,
        };
        if text.len() > LARGEST {
            errors.push(file.error(0..0, "a terminal definition may be at most 1 MiB".into()));
            return None;
        }
        let text = text.strip_prefix('\u{FEFF}').unwrap_or(text).trim_end_matches('\x1a');
        file.line_ends = text.trim_end().match_indices('\n').map(|(at, _)| at).collect();
        let (table, faults) = DeTable::parse_recoverable(text);
        file.table = table.into_inner();
        if !faults.is_empty() {
            let mut found: Vec<_> = (faults.iter())
                .map(|fault| file.error(fault.span().unwrap_or(0..0), fault.message().into()))
                .collect();
            found.sort_by_key(|error| error.line);
            found.dedup_by_key(|error| error.line);
            let lines: Vec<_> = text.lines().collect();
            for error in &mut found {
                error.problem += lines.get(error.line - 1).map_or("", |line| pasting_hint(line));
            }
            errors.extend(found);
            return None;
        }
        if let Err(problem) = file.check_format() {
            errors.push(file.error_at("format", problem));
            return None;
        }
        file.name = file.name_at("name", errors).unwrap_or_default();
        file.parent = file.name_at("inherits", errors);
        if file.value("name").is_none() {
            errors.push(file.error(0..0, "it has no name; add name = \"...\"".into()));
        }
        Some(file)
    }

    fn check_format(&self) -> Result<(), String> {
        let value = self.value("format").ok_or(format!("begin with format = {FORMAT}"))?;
        match read::number(value.get_ref(), 1..=u16::MAX) {
            Ok(FORMAT) => Ok(()),
            Ok(newer) => Err(format!(
                "it is in format {newer}, and this Goldkey reads format {FORMAT}; upgrade Goldkey"
            )),
            Err(_) => Err(format!("format must be the number {FORMAT}, without quotes")),
        }
    }

    fn name_at(&self, key: &str, errors: &mut Vec<DefinitionError>) -> Option<String> {
        let name = self.value(key)?.get_ref().as_str().filter(|name| is_valid_name(name));
        if name.is_none() {
            let problem = format!("{key}: use up to 64 letters, digits and - _ . + in quotes");
            errors.push(self.error_at(key, problem));
        }
        name.map(str::to_ascii_lowercase)
    }

    /// Lays the file over `parent`. `identity` is that of the definition it replaces, if any.
    pub fn resolve(
        &self,
        parent: &Definition,
        identity: Identity,
        errors: &mut Vec<DefinitionError>,
    ) -> Definition {
        let identity = Identity { name: self.name.clone(), fallback: false, ..identity };
        let mut definition = Definition { identity, ..parent.clone() };
        read::apply(&self.table, &mut definition, &mut |span, problem| {
            errors.push(self.error(span, problem));
        });
        definition
    }

    /// Reports the sequences that the resolved `definition` cannot do without.
    pub fn check(&self, definition: &Definition, errors: &mut Vec<DefinitionError>) {
        let mut require = |needed: Action, reason: &str| {
            // One that is there but wrong has been reported already.
            let written = self.value("sequences").and_then(|all| all.get_ref().get(needed.name()));
            if !definition.can(needed) && written.is_none_or(|value| value.get_ref().is_bool()) {
                let problem = format!("sequences.{} is missing; {reason}", needed.name());
                errors.push(self.error_at("sequences", problem));
            }
        };
        for needed in [Action::Move, Action::Clear] {
            require(needed, "add it, or inherit from a terminal that has it");
        }
        if definition.properties.colours != Palette::None {
            require(Action::Plain, "colours need it");
        }
        for action in Action::ALL.iter().filter(|action| definition.can(**action)) {
            if let Some(needed) = action.needs() {
                require(needed, &format!("{} needs it", action.name()));
            }
        }
    }

    pub fn path(&self) -> &str {
        self.path
    }

    pub fn error_at(&self, key: &str, problem: String) -> DefinitionError {
        self.error(self.value(key).map_or(0..0, Spanned::span), problem)
    }

    fn value(&self, key: &str) -> Option<&Spanned<DeValue<'a>>> {
        self.table.get(key)
    }

    fn error(&self, span: Range<usize>, problem: String) -> DefinitionError {
        let line = self.line_ends.partition_point(|end| *end < span.start) + 1;
        DefinitionError { file: self.path.into(), line, problem }
    }
}

/// What copying from a page or a document may have done to a line that does not parse.
fn pasting_hint(line: &str) -> &'static str {
    if line.contains(|c: char| c.is_whitespace() && !c.is_ascii()) {
        "; this line has a no-break or other special space, so retype its spaces"
    } else if line.contains(['“', '”', '‘', '’']) {
        "; this line has curly quotes, so retype them as straight ones"
    } else if line.trim_start().starts_with("```") {
        "; remove this Markdown fence"
    } else {
        ""
    }
}
