//! The LIBRARY command.

mod change;
mod cross_reference;
mod extract;
mod files;
mod input;
mod listing;
mod settings;
mod typing;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::results::unwritable;
use super::{Kind, Library, Module, Refusal};
use crate::command::Command;
use crate::dcl::{Context, Step, matches_wildcard};
use crate::message::system::librar;
use crate::message::{Condition, Message};
use crate::source::spec::shown;
use typing::Typing;

/// The qualifier that names each kind of library.
const KINDS: [(&str, Kind); 6] = [
    ("OBJECT", Kind::Object),
    ("HELP", Kind::Help),
    ("TEXT", Kind::Text),
    ("MACRO", Kind::Macro),
    ("SHARE", Kind::Shareable),
    ("FORM", Kind::Form),
];

pub(crate) fn library(command: &Command, context: &mut Context) -> Step {
    let wanted = input::typed_inputs(command).count();
    if wanted == 0 {
        return Step::Done(run(command, &[], context));
    }
    // Nobody should type a module only to hear that there is no such library.
    match Job::new(command, context).open() {
        Ok(_) => Typing::begin(command.clone(), wanted, context),
        Err(message) => Step::Done(context.signal(message)),
    }
}

/// `typed` has the text for each SYS$INPUT among the input files.
fn run(command: &Command, typed: &[String], context: &mut Context) -> Condition {
    let mut job = Job::new(command, context);
    match job.run(typed) {
        Ok(()) => job.status,
        Err(message) => context.signal(message),
    }
}

/// An error ends it with nothing more written; after a warning it goes on.
struct Job<'a> {
    command: &'a Command,
    context: &'a mut Context,
    status: Condition,
}

/// A library and its file, which a new one does not have yet.
struct Opened {
    path: PathBuf,
    library: Library,
}

impl<'a> Job<'a> {
    fn new(command: &'a Command, context: &'a mut Context) -> Job<'a> {
        Job { command, context, status: Condition::NORMAL }
    }

    fn run(&mut self, typed: &[String]) -> Result<(), Message> {
        let mut opened = self.open()?;
        if self.command.has("EXTRACT") {
            return self.extract(&opened);
        }
        if self.has_any(&["CREATE", "COMPRESS", "DATA", "DELETE", "REMOVE", "INPUT"]) {
            let inputs = self.read_inputs(opened.library.kind(), typed)?;
            opened = self.change(opened, inputs)?;
        }
        if self.command.has("CROSS_REFERENCE") {
            self.cross_reference(&opened)?;
        }
        if self.command.has("LIST") {
            self.list(&opened)?;
        }
        Ok(())
    }

    /// Finds or makes the library, and refuses a command that makes no sense for it.
    fn open(&self) -> Result<Opened, Message> {
        self.check_qualifiers()?;
        let opened = if self.command.has("CREATE") { self.create()? } else { self.find()? };
        let kind = opened.library.kind();
        let for_objects = ["REMOVE", "CROSS_REFERENCE"];
        if let Some(name) = for_objects.iter().find(|name| self.command.has(name))
            && !kind.holds_objects()
        {
            return Err(wrong_kind(&format!("/{name}"), kind));
        }
        input::check(self.command, kind)?;
        Ok(opened)
    }

    fn check_qualifiers(&self) -> Result<(), Message> {
        const WRITERS: &[&str] = &["EXTRACT", "COMPRESS", "DATA", "CROSS_REFERENCE"];
        const LISTERS: &[&str] = &["LIST", "CROSS_REFERENCE"];
        for (name, needs) in [("ONLY", LISTERS), ("OUTPUT", WRITERS)] {
            if self.command.has(name) && !self.has_any(needs) {
                let needs = format!("/{}", needs.join(" or /"));
                return Err(librar::NEEDSQUAL.with(format!("/{name}")).with(needs));
            }
        }
        self.number("WIDTH", 1..=listing::WIDEST)?;
        let inserts = self.has_any(&["INSERT", "REPLACE"])
            || !(self.has_any(WRITERS) || self.has_any(&["LIST", "DELETE", "REMOVE"]));
        if inserts && !self.has_any(&["INPUT", "CREATE"]) {
            return Err(librar::NOINPUT.into());
        }
        Ok(())
    }

    fn has_any(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.command.has(name))
    }

    fn warn(&mut self, message: Message) {
        self.status = self.context.signal(message);
    }

    fn log(&mut self, message: Message) {
        if self.command.has("LOG") {
            self.context.signal(message);
        }
    }

    /// The keys of `index`, in order, that the values of `qualifier` match. Each should match one.
    fn matching<T>(
        &mut self,
        qualifier: &str,
        opened: &Opened,
        index: &BTreeMap<String, T>,
    ) -> Vec<String> {
        let mut matched = BTreeSet::new();
        for value in self.command.values(qualifier) {
            let pattern = opened.library.key(&value.text);
            let fixed = pattern.split(['*', '%']).next().unwrap_or_default();
            let candidates = index
                .range(fixed.to_owned()..)
                .map(|(key, _)| key)
                .take_while(|key| key.starts_with(fixed));
            let mut matches = candidates.filter(|key| matches_wildcard(&pattern, key)).peekable();
            if matches.peek().is_none() {
                self.warn(librar::NOMTCHFOU.with(shown(&opened.path)).with(&value.text));
            }
            matched.extend(matches);
        }
        matched.into_iter().cloned().collect()
    }

    /// The modules that `qualifier` names, or all if it is absent.
    fn chosen<'l>(&mut self, qualifier: &str, opened: &'l Opened) -> Vec<&'l Module> {
        let library = &opened.library;
        if !self.command.has(qualifier) {
            return library.modules().collect();
        }
        let keys = self.matching(qualifier, opened, &library.modules);
        keys.iter().filter_map(|key| library.modules.get(key)).collect()
    }
}

fn wrong_kind(what: &str, kind: Kind) -> Message {
    librar::WRONGKIND.with(what).with(kind.description())
}

/// `source` is where the name came from.
fn refused(refusal: Refusal, source: &Path) -> Message {
    match refusal {
        Refusal::KeyTooLong { name, key_size } => librar::KEYNAMLNG.with(name).with(key_size),
        Refusal::BadKey(_) => librar::BADKEY.with(shown(source)),
        other => unwritable(shown(source), other),
    }
}
