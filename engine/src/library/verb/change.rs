//! Makes all of a command's changes in memory, and then writes the library once.

use super::input::Input;
use super::{Job, Opened, refused};
use crate::library::results::unwritable;
use crate::library::{Action, Module, Update};
use crate::message::Message;
use crate::message::system::librar;
use crate::source::spec::shown;

/// What was done, for the history and /LOG.
#[derive(Default)]
struct Changes {
    modules: Vec<(Action, String)>,
    symbols: Vec<String>,
}

impl Job<'_> {
    /// Gives the library as it now is, and where.
    pub(super) fn change(
        &mut self,
        mut opened: Opened,
        inputs: Vec<Input>,
    ) -> Result<Opened, Message> {
        let kind = opened.library.kind();
        let creates = self.command.has("CREATE");
        let rebuilds = !creates && self.has_any(&["COMPRESS", "DATA"]);
        let source = opened.path.clone();
        let path =
            if rebuilds { self.output(&source, kind.file_types().0)? } else { source.clone() };
        if path != source {
            self.ensure_library_may_replace(&path)?;
        }

        let lock =
            self.context.files.lock(&path).map_err(|error| unwritable(shown(&path), error))?;
        if !creates {
            // Someone may have changed it since it was opened.
            opened.library = self.read(&source, Some(kind))?;
        }
        if rebuilds {
            opened = Opened { library: self.compressed(&opened)?, path };
        }
        let mut changes = Changes::default();
        self.take_out(&mut opened, &mut changes);
        for input in inputs {
            self.put_in(&mut opened, input, &mut changes)?;
        }
        if creates {
            self.keep_old(&opened.path)?;
        }
        if creates || rebuilds || !changes.modules.is_empty() || !changes.symbols.is_empty() {
            self.write(&mut opened, &changes)?;
        }
        drop(lock);

        self.log_changes(&opened, changes);
        if opened.path != source && !self.command.has("OUTPUT") {
            self.context.signal(librar::NEWLIB.with(shown(&opened.path)));
        }
        Ok(opened)
    }

    fn take_out(&mut self, opened: &mut Opened, changes: &mut Changes) {
        if self.command.has("REMOVE") {
            changes.symbols = self.matching("REMOVE", opened, &opened.library.globals);
            changes.symbols.retain(|symbol| opened.library.remove_symbol(symbol));
        }
        if self.command.has("DELETE") {
            let names =
                Vec::from_iter(self.chosen("DELETE", opened).iter().map(|m| m.name.clone()));
            let deleted = names.iter().filter_map(|name| opened.library.delete(name));
            changes.modules.extend(deleted.map(|module| (Action::Deleted, module.name)));
        }
    }

    fn put_in(
        &mut self,
        opened: &mut Opened,
        input: Input,
        changes: &mut Changes,
    ) -> Result<(), Message> {
        let replaces = !self.has_any(&["CREATE", "INSERT"]);
        for mut module in input.modules {
            if let Some(present) = opened.library.module(&module.name).filter(|_| !replaces) {
                let duplicate = librar::DUPMODULE.with(&present.name).with(shown(&input.path));
                self.warn(duplicate.with(shown(&opened.path)));
                continue;
            }
            self.drop_taken_symbols(opened, &mut module);
            let name = opened.library.stored_name(&module.name);
            let action = opened.library.replace(module).map_err(|no| refused(no, &input.path))?;
            changes.modules.push((action, name));
        }
        Ok(())
    }

    fn drop_taken_symbols(&mut self, opened: &Opened, module: &mut Module) {
        module.globals.retain(|symbol| {
            let other =
                opened.library.module_defining(symbol).filter(|other| other.name != module.name);
            let duplicate = |other: &Module| {
                librar::DUPGLOBAL.with(symbol).with(&module.name).with(&other.name)
            };
            other.map(|other| self.warn(duplicate(other))).is_none()
        });
    }

    fn write(
        &self,
        Opened { path, library }: &mut Opened,
        changes: &Changes,
    ) -> Result<(), Message> {
        let time = self.context.now.timestamp();
        library.revised = time;
        for action in [Action::Deleted, Action::Replaced, Action::Inserted] {
            let alike = changes.modules.iter().filter(|(done, _)| *done == action);
            let modules = Vec::from_iter(alike.map(|(_, name)| name.clone()));
            if !modules.is_empty() {
                library.record(Update { user: self.context.user.clone(), action, time, modules });
            }
        }
        let bytes = library.to_bytes().map_err(|error| unwritable(shown(path), error))?;
        self.context.files.write(path, &bytes).map_err(|error| unwritable(shown(path), error))
    }

    fn log_changes(&mut self, opened: &Opened, changes: Changes) {
        let symbols = changes.symbols.into_iter().map(|name| (librar::REMOVED, name));
        let modules = changes.modules.into_iter().map(|(action, name)| match action {
            Action::Inserted => (librar::INSERTED, name),
            Action::Replaced => (librar::REPLACED, name),
            Action::Deleted => (librar::DELETED, name),
        });
        for (message, name) in symbols.chain(modules) {
            self.log(message.with(name).with(shown(&opened.path)));
        }
    }
}
