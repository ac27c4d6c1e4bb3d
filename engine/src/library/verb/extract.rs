//! /EXTRACT.

use super::files::unreadable;
use super::{Job, Opened, wrong_kind};
use crate::library::ObjectModule;
use crate::library::results::write_over_no_library;
use crate::message::Message;
use crate::message::system::librar;
use crate::source::spec::{is_terminal, shown};

impl Job<'_> {
    pub(super) fn extract(&mut self, opened: &Opened) -> Result<(), Message> {
        let kind = opened.library.kind();
        let modules = self.chosen("EXTRACT", opened);
        if modules.is_empty() {
            return Ok(());
        }
        let mut bytes = Vec::new();
        for module in &modules {
            if kind.holds_objects() {
                let file = ObjectModule::decode(&module.data).and_then(|object| object.to_file());
                bytes.extend(file.map_err(|error| unreadable(shown(&opened.path), error))?);
            } else {
                bytes.extend(&module.data);
            }
        }
        if self.command.value("OUTPUT").is_some_and(is_terminal) {
            if kind.holds_objects() {
                return Err(wrong_kind("/OUTPUT=SYS$OUTPUT", kind));
            }
            self.context.page();
            self.context.write(String::from_utf8_lossy(&bytes));
            return Ok(());
        }
        let path = self.output(&opened.path, kind.file_types().1)?;
        write_over_no_library(self.context, &path, &bytes)?;
        for module in modules {
            self.log(librar::EXTRACTED.with(&module.name).with(shown(&path)));
        }
        Ok(())
    }
}
