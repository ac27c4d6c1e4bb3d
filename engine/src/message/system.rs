//! Goldkey's own messages: a module for each `system/*.msg`, with a constant for each message.

use std::path::Path;
use std::sync::OnceLock;

use super::{Argument, Condition, Definition, Message, MessageTable, compile};
use crate::source::{Files, Reader};

include!(concat!(env!("OUT_DIR"), "/messages.rs"));

/// One of Goldkey's own messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    file: usize,
    name: &'static str,
}

impl Symbol {
    pub fn definition(self) -> &'static Definition {
        let file = &FILES[self.file];
        file.table()
            .named(file.facility(), self.name)
            .expect("a test compiles every built-in message file")
    }

    pub fn condition(self) -> Condition {
        self.definition().condition
    }

    /// The message with its first argument.
    pub fn with(self, argument: impl Into<Argument>) -> Message {
        Message::from(self).with(argument)
    }
}

pub struct File {
    /// Without `.msg`.
    name: &'static str,
    pub source: &'static str,
    pub(super) help: &'static str,
    table: OnceLock<MessageTable>,
}

impl File {
    const fn new(name: &'static str, source: &'static str, help: &'static str) -> File {
        File { name, source, help, table: OnceLock::new() }
    }

    pub fn facility(&self) -> &str {
        self.table().definitions().first().map_or("", |first| &first.facility)
    }

    pub fn table(&self) -> &MessageTable {
        self.table.get_or_init(|| {
            let mut reader = Reader::new(Files::Memory(&[]));
            let file = reader.add(Path::new(self.name), self.source.into());
            compile(&mut reader, &[file]).table
        })
    }
}

pub fn files() -> &'static [File] {
    &FILES
}

pub(super) fn tables<'a>() -> impl Iterator<Item = &'a MessageTable> + Clone {
    FILES.iter().map(|file| -> &'a MessageTable { file.table() })
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::source::Severity;

    #[test]
    fn each_file_compiles_cleanly_to_one_facility_of_its_own() {
        let mut facilities = HashSet::new();
        for built_in in files() {
            let mut reader = Reader::new(Files::Memory(&[]));
            let file = reader.add(Path::new(built_in.name), built_in.source.into());
            let table = compile(&mut reader, &[file]).table;
            let faults = reader.diagnostics(file).into_iter();
            let faults = faults.filter(|fault| fault.severity > Severity::Information);
            assert_eq!(faults.map(|fault| reader.render(fault)).collect::<String>(), "");

            let own: HashSet<_> =
                table.definitions().iter().map(|message| message.condition.facility()).collect();
            assert_eq!(own.len(), 1, "{}", built_in.name);
            assert!(own.into_iter().all(|number| facilities.insert(number)), "{}", built_in.name);

            // The build takes each line that starts with a letter for a message.
            let starts = |line: &&str| line.starts_with(|c: char| c.is_ascii_alphabetic());
            assert_eq!(built_in.source.lines().filter(starts).count(), table.definitions().len());
        }
    }
}
