//! DCL's rules for reading a command line against a table.

mod arithmetic;
mod conflict;
mod cursor;
mod fault;
mod names;
mod scanner;
mod time;
mod values;

use jiff::civil::DateTime;

use super::Table;
use super::definition::Item;
use super::routines::Parse;
use super::table::Verb;
use crate::message::Message;
use crate::message::system::cli;
use crate::source::uncommented;
use cursor::Cursor;
use fault::{Fault, fault};
use scanner::Scanner;

/// In characters, once its continuation lines are joined.
pub const LONGEST_COMMAND: usize = 8192;

/// What a command's meaning depends on, besides its table.
#[derive(Clone, Copy, Debug)]
pub struct Circumstances {
    /// Local time, for the fields that a `$DATETIME` leaves out.
    pub now: DateTime,
    /// Whether nobody is at a terminal: BATCH qualifiers are present, and nothing is prompted for.
    pub batch: bool,
}

/// Which of the parameters that a line lacks are asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Asking {
    None,
    Required,
    All,
    /// The line is still being typed, so is not judged as a whole.
    NotYet,
}

pub(super) enum Scanned {
    Whole(Box<Parse>),
    Lacking { prompt: String, required: bool },
}

impl Table {
    /// CLI$DCL_PARSE, for a line that must be whole. See [`super::Reading`] for prompting.
    pub fn parse(&self, line: &str, circumstances: Circumstances) -> Result<Parse, Message> {
        match self.scan(line, circumstances, Asking::None).map_err(|fault| fault.message)? {
            Scanned::Whole(parse) => Ok(*parse),
            Scanned::Lacking { prompt, .. } => Err(cli::INSFPRM.with(prompt)),
        }
    }

    pub(super) fn scan(
        &self,
        line: &str,
        circumstances: Circumstances,
        asking: Asking,
    ) -> Result<Scanned, Fault> {
        if line.chars().nth(LONGEST_COMMAND).is_some() {
            return Err(cli::BUFOVF.with(LONGEST_COMMAND).into());
        }
        let line = uncommented(line).trim_start();
        let line = line.strip_prefix('$').unwrap_or(line).trim_start();
        if line.is_empty() {
            return Err(Message::from(cli::NOCOMD).into());
        }
        let mut cursor = Cursor::new(line);
        let verb = match cursor.name() {
            name if name.is_empty() => return Err(fault(cli::IVVERB, line)),
            name => names::verb(self, &name)?,
        };
        let mut scanner = Scanner::new(verb, cursor, circumstances);
        scanner.scan()?;
        if asking == Asking::NotYet {
            return Err(fault(cli::INSFPRM, line));
        }
        if let Some(item) = scanner.next_parameter() {
            let prompt = item.prompt.as_ref().unwrap_or(&item.name).clone();
            match (item.is_required(), asking) {
                (true, Asking::None) => return Err(fault(cli::INSFPRM, &prompt)),
                (false, Asking::None | Asking::Required) => {}
                (required, _) => return Ok(Scanned::Lacking { prompt, required }),
            }
        }
        let command = scanner.command(line)?;
        scanner.check_disallows(&command)?;
        let items = scanner.parameters.iter().chain(scanner.qualifiers).chain(scanner.switchers());
        let items: Vec<&Item> = items.collect();
        Ok(Scanned::Whole(Box::new(Parse::new(command, verb, &items, &scanner.ignored))))
    }

    /// The verbs, qualifiers or keywords that the end of `line` could be the start of, and how
    /// many of their characters are already there.
    pub fn completions(&self, line: &str, circumstances: Circumstances) -> (Vec<String>, usize) {
        // No name holds this, so the parser stops there and says what it would have taken.
        const UNFINISHED: char = '\u{FFFF}';
        let scanned = self.scan(&format!("{line}{UNFINISHED}"), circumstances, Asking::NotYet);
        let Some(choices) = scanned.err().and_then(|fault| fault.choices) else {
            return (Vec::new(), 0);
        };
        let (typed, mut known) = *choices;
        let Some(start) = typed.strip_suffix(UNFINISHED) else { return (Vec::new(), 0) };
        known.retain(|name| name.starts_with(start));
        known.sort();
        (known, start.chars().count())
    }

    pub(super) fn verb(&self, typed: &str) -> Result<&Verb, Message> {
        names::verb(self, &typed.to_uppercase()).map_err(|fault| fault.message)
    }
}

/// The qualifier or keyword that `typed` is short for.
pub(super) fn named<'a>(items: &'a [Item], typed: &str, mark: &str) -> Result<&'a Item, Message> {
    let found = names::item(items, &typed.to_uppercase(), mark);
    found.map(|(item, _)| item).map_err(|fault| fault.message)
}
