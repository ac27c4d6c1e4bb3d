//! /LIST.

use jiff::Timestamp;
use jiff::civil::DateTime;

use super::files::{stem, unreadable};
use super::{Job, Opened};
use crate::library::container::VERSION;
use crate::library::results::write_text;
use crate::library::{Action, Module, ObjectModule};
use crate::message::Message;
use crate::source::spec::{is_terminal, shown};

/// Of a line printer, and so of a listing file.
pub(super) const WIDEST: u16 = 132;
/// Where the header's second column starts.
const HALF: usize = 42;

impl Job<'_> {
    pub(super) fn list(&mut self, opened: &Opened) -> Result<(), Message> {
        let spec = self.command.value("LIST").unwrap_or("SYS$OUTPUT");
        let device = if is_terminal(spec) { self.context.columns.min(WIDEST) } else { WIDEST };
        let width = self.number("WIDTH", 1..=WIDEST)?.unwrap_or(device).into();

        let (since, before) = (self.command.time("SINCE"), self.command.time("BEFORE"));
        let mut modules = self.chosen("ONLY", opened);
        modules.retain(|module| {
            let inserted = self.local(module.inserted);
            since.is_none_or(|since| inserted >= since)
                && before.is_none_or(|before| inserted < before)
        });

        let mut lines = self.header(opened);
        lines.extend(modules.first().map(|_| String::new()));
        let longest = modules.iter().map(|module| module.name.chars().count()).max().unwrap_or(0);
        for module in modules {
            lines.push(self.entry(opened, module, longest)?);
            if self.command.has("NAMES") {
                lines.extend(in_columns(module.globals.iter(), width));
            }
        }
        if self.command.has("HISTORY") {
            lines.extend(self.history(opened, width));
        }
        self.print(spec, opened, &lines)
    }

    pub(super) fn print(
        &mut self,
        spec: &str,
        opened: &Opened,
        lines: &[String],
    ) -> Result<(), Message> {
        self.context.page();
        write_text(self.context, spec, &stem(&opened.path), &(lines.join("\n") + "\n"))
    }

    /// As in `Directory of HELP library app.hlb on 1-MAY-1993 12:00:00`.
    pub(super) fn title(&self, what: &str, Opened { path, library }: &Opened) -> String {
        let kind = library.kind().name();
        let now = self.date(self.context.now.timestamp());
        format!("{what} of {kind} library {} on {}", shown(path), now.trim_start())
    }

    fn header(&self, opened: &Opened) -> Vec<String> {
        let library = &opened.library;
        let settings = library.settings();
        let count = |label: &str, count: usize| format!("{label:<30}{count:>6}");
        let date = |label: &str, time| format!("{label:<16}{}", self.date(time));
        // The library is written whole, so has no spare or dead blocks to count.
        let rows = [
            (date("Creation date:", library.created), format!("Creator: {:>27}", library.creator)),
            (date("Revision date:", library.revised), count("Library format:", VERSION.into())),
            (
                count("Number of modules:", library.modules().len()),
                count("Max. key length:", settings.key_size.into()),
            ),
            (
                count("Other entries:", library.globals.len()),
                count("Preallocated index blocks:", 0),
            ),
            (count("Recoverable deleted blocks:", 0), count("Total index blocks used:", 0)),
            (
                count("Max. update history records:", settings.history.into()),
                count("Update history records:", library.history().len()),
            ),
        ];
        let mut lines = vec![self.title("Directory", opened)];
        lines.extend(rows.map(|(left, right)| format!("{left:<HALF$}{right}")));
        lines.extend(settings.reduced.then(|| "Library is in data-reduced format".into()));
        let chose_case = settings.case_sensitive && !library.kind().holds_objects();
        lines.extend(chose_case.then(|| "Module names are case sensitive".into()));
        lines
    }

    fn entry(&self, opened: &Opened, module: &Module, longest: usize) -> Result<String, Message> {
        let name = &module.name;
        let is_object = opened.library.kind().holds_objects();
        if !self.command.has("FULL") {
            let label = if is_object && self.command.has("NAMES") { "Module " } else { "" };
            return Ok(format!("{label}{name}"));
        }
        let inserted = format!("Inserted {}", self.date(module.inserted));
        if !is_object {
            return Ok(format!("{name:<longest$}  {inserted}"));
        }
        let ident = object(opened, module)?.ident;
        let ident = if ident.is_empty() { ident } else { format!("Ident {ident}") };
        let symbols = counted(module.globals.len(), "symbol");
        let selective = if module.selective { "\n    Selectively searched" } else { "" };
        Ok(format!("{name:<longest$}  {ident:<14} {inserted} {symbols}{selective}"))
    }

    fn history(&self, opened: &Opened, width: usize) -> Vec<String> {
        let mut lines = Vec::from_iter(opened.library.history().next().map(|_| String::new()));
        for update in opened.library.history() {
            let action = match update.action {
                Action::Inserted => "inserted",
                Action::Replaced => "replaced",
                Action::Deleted => "deleted",
            };
            let (modules, date) = (counted(update.modules.len(), "module"), self.date(update.time));
            let user = if update.user.is_empty() { "(not signed in)" } else { &update.user };
            lines.push(format!("{user} {action} {modules} on {}", date.trim_start()));
            if self.command.has("FULL") {
                lines.extend(in_columns(update.modules.iter(), width));
            }
        }
        lines
    }

    fn local(&self, time: Timestamp) -> DateTime {
        self.context.now.time_zone().to_datetime(time)
    }

    fn date(&self, time: Timestamp) -> String {
        self.local(time).strftime("%e-%^b-%Y %H:%M:%S").to_string()
    }
}

pub(super) fn object(opened: &Opened, module: &Module) -> Result<ObjectModule, Message> {
    ObjectModule::decode(&module.data).map_err(|error| unreadable(shown(&opened.path), error))
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Indented, and as many to a line as fit.
fn in_columns<'a>(names: impl Iterator<Item = &'a String>, width: usize) -> Vec<String> {
    const INDENT: &str = "    ";
    const GAP: usize = 2;
    let names = Vec::from_iter(names);
    let column = names.iter().map(|name| name.chars().count()).max().unwrap_or(0) + GAP;
    let across = ((width + GAP).saturating_sub(INDENT.len()) / column).max(1);
    let row = |names: &[&String]| {
        let cells = String::from_iter(names.iter().map(|name| format!("{name:<column$}")));
        format!("{INDENT}{}", cells.trim_end())
    };
    names.chunks(across).map(row).collect()
}
