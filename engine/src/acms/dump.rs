//! DUMP: a database's contents, as text (ADU Reference Manual, DUMP).

use std::collections::{BTreeSet, HashSet};
use std::fmt::{Display, Write};

use super::describe::{access, kind, sharing, word};
use super::link::{Group, Linked};
use super::model::{
    Account, Application, Menu, Server, ServerKind, Target, Task, TaskEntry, Workspace, system,
};
use super::syntax::task::{self as syntax, Exchange, Processing, Work};
use crate::record::RecordData;
use crate::source::{Name, Reader, Span};

/// `reader` has the text that `linked` was compiled from.
pub fn dump(linked: &Linked, reader: &Reader) -> String {
    let mut page = Page { text: String::new(), depth: 0, reader };
    match linked {
        Linked::Group(group) => page.group(group),
        Linked::Application(application) => page.application(application),
        Linked::Menu(menu) => page.menu(menu, &mut HashSet::new()),
        Linked::Task(_) => {}
    }
    page.text
}

struct Page<'a, 'f> {
    text: String,
    depth: usize,
    reader: &'a Reader<'f>,
}

fn yes(is: bool) -> &'static str {
    if is { "yes" } else { "no" }
}

fn or(value: Option<impl Display>, otherwise: &str) -> String {
    value.map_or(otherwise.into(), |value| value.to_string())
}

impl Page<'_, '_> {
    fn item(&mut self, label: &str, value: impl Display) {
        let label = format!("{}{label}", "  ".repeat(self.depth));
        let line = format!("{label:<31} {value}").replace(char::is_control, " ");
        let _ = writeln!(self.text, "{}", line.trim_end());
    }

    /// One to a line, or `none`.
    fn items(&mut self, label: &str, values: impl IntoIterator<Item = impl Display>) {
        let mut values = values.into_iter();
        self.item(label, or(values.next(), "none"));
        values.for_each(|value| self.item("", value));
    }

    fn section(&mut self, title: String, contents: impl FnOnce(&mut Self)) {
        self.text.push('\n');
        self.item(&title, "");
        self.depth += 1;
        contents(self);
        self.depth -= 1;
    }

    fn logicals(&mut self, logicals: &[(String, String)]) {
        let label = format!("Logical names ({})", logicals.len());
        self.items(&label, logicals.iter().map(|(name, value)| format!("{name} = {value:?}")));
    }

    fn application(&mut self, it: &Application) {
        self.item("Application", &it.name);
        self.item("User name", &it.username);
        self.item(
            "Default directory",
            or(it.default_directory.as_ref(), "the application's folder"),
        );
        self.logicals(&it.logicals);
        self.item("Audit", yes(it.audit));
        self.item("Maximum server processes", or(it.maximum_server_processes, "unlimited"));
        self.item("Maximum task instances", or(it.maximum_task_instances, "unlimited"));
        self.item("Monitoring interval", format!("{} s", it.monitoring_interval.as_secs()));
        self.items("Task groups", it.groups.iter().map(|group| &group.name));
        self.item("Servers", it.servers().all.len());
        self.item("Tasks", it.tasks().count());
        let servers =
            it.groups.iter().flat_map(|group| group.servers.iter().map(move |it| (group, it)));
        for (number, (group, server)) in (1..).zip(servers) {
            self.section(format!("Server {number}: {}", server.name), |page| {
                page.item("Task group", &group.name);
                page.pool(server);
            });
        }
        for (number, (at, entry)) in (1..).zip(it.tasks()) {
            self.section(format!("Task {number}: {}", entry.name), |page| {
                page.item("Task group", &it.groups[at.group].name);
                page.attributes(entry);
            });
        }
    }

    fn account(&mut self, server: &Server) {
        let name = match &server.account {
            Account::Named(name) if name.is_empty() => "the application's",
            Account::Named(name) => name,
            Account::TerminalUser => "the terminal user's",
        };
        let change = if server.dynamic_username { "dynamic" } else { "fixed" };
        self.item("User name", format!("{name}, {change}"));
    }

    fn pool(&mut self, server: &Server) {
        let pool = server.pool;
        self.account(server);
        self.item(
            "Default directory",
            or(server.default_directory.as_ref(), "the application's folder"),
        );
        self.logicals(&server.logicals);
        self.item("Minimum processes", pool.minimum);
        self.item("Maximum processes", or(pool.maximum, "unlimited"));
        self.item("Creation delay", format!("{} s", pool.creation_delay.as_secs()));
        self.item("Creation interval", format!("{} s", pool.creation_interval.as_secs()));
        self.item("Deletion delay", format!("{} s", pool.deletion_delay.as_secs()));
        self.item("Deletion interval", format!("{} s", pool.deletion_interval.as_secs()));
        self.item("Workspaces", "protected");
        self.item("Audit", yes(server.audit));
        self.item("Process dump", yes(server.process_dump));
    }

    fn attributes(&mut self, TaskEntry { attributes: it, task, .. }: &TaskEntry) {
        self.item("Name in the group", &task.name);
        self.item("Type", if it.local { "local" } else { "global" });
        self.item("Status", if it.enabled { "enabled" } else { "disabled" });
        self.item("Cancelable", yes(it.cancelable));
        self.item("Wait or delay", word(it.pause).to_lowercase());
        self.item("Audit", yes(it.audit));
        self.item(
            "Transaction timeout",
            or(it.transaction_timeout.map(|it| format!("{it} s")), "none"),
        );
        self.items("Access", it.access.0.iter().map(access));
    }

    fn group(&mut self, group: &Group) {
        let Group { model, source, .. } = group;
        let mut workspaces = Vec::from_iter(group.workspaces.iter().map(|it| (&model.name, it)));
        for (entry, source) in model.tasks.iter().zip(&group.tasks) {
            let own = entry.task.workspaces[system::COUNT..].iter().zip(&source.workspaces);
            workspaces.extend(own.filter(|it| it.1.record.is_some()).map(|it| (&entry.name, it.0)));
        }
        self.item("Task group", &model.name);
        for (label, kind) in [("Task", "TASK"), ("Group", "GROUP"), ("User", "USER")] {
            let count = workspaces.iter().filter(|(_, it)| sharing(it).0 == kind).count();
            self.item(&format!("{label} workspaces"), count);
        }
        self.item("Servers", model.servers.len());
        self.item("Tasks", model.tasks.len());
        self.items("Form files", source.forms.iter().map(|it| &it.file.value));
        self.items("Request libraries", source.libraries.iter().map(|it| &it.file.value));
        self.items("Message files", source.message_files.iter().map(|it| &it.value));
        for (number, (owner, it)) in (1..).zip(&workspaces) {
            self.section(format!("Workspace {number}: {}", it.name), |page| {
                page.workspace(owner, it)
            });
        }
        for (number, server) in (1..).zip(&model.servers) {
            self.section(format!("Server {number}: {}", server.name), |page| page.server(server));
        }
        for (place, entry) in model.tasks.iter().enumerate() {
            self.section(format!("Task {}: {}", place + 1, entry.name), |page| {
                let cancelable = group.controls[place].cancelable.map(yes);
                page.item("Cancelable", or(cancelable, "as the application says"));
                let number = |it: &Workspace| {
                    let of =
                        |owner| workspaces.iter().position(|w| w.0 == owner && w.1.name == it.name);
                    of(&entry.name).or_else(|| of(&model.name)).map_or(0, |place| place + 1)
                };
                let used = entry.task.workspaces[system::COUNT..].iter();
                page.items("Workspaces", used.map(|it| format!("{} ({})", it.name, number(it))));
                page.task(&entry.task, &group.tasks[place]);
            });
        }
    }

    fn workspace(&mut self, owner: &str, it: &Workspace) {
        self.item("Owner", owner);
        self.item("Record", &it.record.name);
        self.item("Size", it.record.size);
        self.item("Type", sharing(it).0);
        self.item("Access", sharing(it).1);
        let initial = RecordData::initial(&it.record);
        let rows = Vec::from_iter(initial.bytes().chunks(8).enumerate());
        for same in rows.chunk_by(|a, b| a.1 == b.1) {
            let (row, bytes) = same[0];
            let hex = String::from_iter(bytes.iter().map(|byte| format!("{byte:02X} ")));
            let shown = |byte: &u8| if (32..127).contains(byte) { char::from(*byte) } else { '.' };
            let text = String::from_iter(bytes.iter().map(shown));
            let repeats = if same.len() > 1 { format!(" x {}", same.len()) } else { String::new() };
            let label = if row == 0 { "Initial contents" } else { "" };
            self.item(label, format!("{:04X}  {hex:24}|{text}|{repeats}", row * 8));
        }
    }

    fn server(&mut self, server: &Server) {
        self.account(server);
        self.item("Reusable", yes(server.reusable));
        let ServerKind::Procedure(it) = &server.kind else { return self.item("Type", "DCL") };
        self.item("Type", "procedure");
        self.item("Image", &it.image);
        self.item(
            "Run down on cancel",
            ["always", "if interrupted", "never"][it.rundown_on_cancel as usize],
        );
        self.item("Initialization procedure", or(it.initialization.as_ref(), "none"));
        self.item("Termination procedure", or(it.termination.as_ref(), "none"));
        self.item("Cancel procedure", or(it.cancel.as_ref(), "none"));
        self.items("Procedures", &it.procedures);
    }

    fn written(&mut self, label: &str, span: Option<Span>, otherwise: &str) {
        let text = span.map_or(otherwise, |span| self.reader.slice(span));
        self.items(label, text.lines().map(str::trim).filter(|line| !line.is_empty()));
    }

    fn task(&mut self, task: &Task, source: &syntax::Task) {
        self.item("I/O method", word(task.io));
        self.items(
            "Arguments",
            task.arguments.iter().map(|it| &task.workspaces[it.workspace].name),
        );
        let written = source.root.iter().flat_map(syntax::Step::all);
        for (number, (step, written)) in task.steps.iter().zip(written).enumerate() {
            let name = if step.parent.is_some() { &step.label } else { "the root" };
            self.section(format!("Step {number}: {name}"), |page| {
                page.item("Kind", kind(step));
                page.item("Within step", or(step.parent, "none"));
                page.written("Attributes", written.text.phrases, "none");
                page.written("Work", written.text.work, "its steps");
                let names = workspaces_of(written);
                let used = task.workspaces.iter().filter(|it| names.contains(&*it.name));
                page.items("Workspaces", &names);
                page.item("Total workspace size", used.map(|it| it.record.size).sum::<usize>());
                page.item("Recovery", or(step.recovery.as_ref().map(|it| word(it.kind)), "none"));
                page.written("Action", written.text.actions, "the defaults");
                page.written("Exception handler", written.text.handler, "none");
            });
        }
    }

    fn menu(&mut self, menu: &Menu, shown: &mut HashSet<*const Menu>) {
        self.item("Menu", &menu.name);
        self.items("Header", menu.header.iter().map(|line| format!("\"{line}\"")));
        self.item("Request", or(menu.request_name.as_ref(), "the standard one"));
        self.item("Entries per screen", menu.per_screen);
        self.item("Entries", menu.entries.len());
        for (number, entry) in (1..).zip(&menu.entries) {
            self.section(format!("Entry {number}: {}", entry.name), |page| {
                match &entry.target {
                    Target::Task { application, task } => {
                        page.item("Task", task);
                        page.item("Application", or(application.as_ref(), "none"));
                    }
                    Target::Menu(menu) => page.item("Menu", &menu.name),
                    Target::Host(name) => page.item("Host", name),
                    Target::Program(name) => page.item("Program", name),
                }
                page.item("Text", &entry.text);
                let pause = entry.pause.map(|it| word(it).to_lowercase());
                page.item("Wait or delay", or(pause, "as the task says"));
            });
        }
        for entry in &menu.entries {
            if let Target::Menu(below) = &entry.target
                && shown.insert(&raw const **below)
            {
                self.text.push('\n');
                self.menu(below, shown);
            }
        }
    }
}

/// Those that its work is given.
fn workspaces_of(step: &syntax::Step) -> BTreeSet<&str> {
    let names: Vec<&Name> = match &step.work {
        Work::Block(..) => Vec::new(),
        Work::Exchange(work) => {
            work.branches().into_iter().flat_map(|it| Exchange::workspaces(&it.value)).collect()
        }
        Work::Processing(work) => {
            work.branches().into_iter().flat_map(|it| Processing::workspaces(&it.value)).collect()
        }
    };
    names.into_iter().map(|name| &*name.text).collect()
}
