//! What the commands on a definition share: its name, and /AUDIT, /LIST, /LOG, /PRINT and the rest.

use std::fmt::Write;

use super::listing::{mappings, numbered};
use crate::acms::Language;
use crate::application::Depth;
use crate::command::Command;
use crate::dcl::Context;
use crate::message::system::{fdu, rdu};
use crate::message::{Message, Symbol};
use crate::source::spec::stem;
use crate::utility::dictionary::{AuditEntry, Compilation, Found, Object};
use crate::utility::work::{Work, full_name};

const MOST_AUDIT_LINES: usize = 64;

pub struct Order {
    pub command: Command,
    pub object: Object,
    /// The definition that the command leaves, or acts on.
    pub path: Vec<String>,
    audit: Vec<String>,
}

pub fn object_of(command: &Command) -> Object {
    match command.value("KIND") {
        Some("FORM") => Object::Form,
        Some("LIBRARY") => Object::Library,
        kind => {
            let language = Language::ALL.into_iter().find(|it| Some(it.keyword()) == kind);
            language.map_or(Object::Request, Object::Acms)
        }
    }
}

/// What is said when the command succeeds, and when it fails.
fn verdicts(command: &Command) -> (Symbol, Symbol) {
    match (command.verb.as_str(), object_of(command)) {
        (verb, Object::Acms(language)) => acms_verdicts(verb)[language as usize],
        ("COPY", Object::Form) => (fdu::FRMCOPIED, fdu::NOFRMCOP),
        ("CREATE", Object::Form) => (fdu::FRMCREATE, fdu::NOFRMCRE),
        ("DELETE", Object::Form) => (fdu::FRMDELETE, fdu::NOFRMDEL),
        ("MODIFY", Object::Form) => (fdu::FRMMODIFY, fdu::NOFRMMOD),
        (_, Object::Form) => (fdu::FRMREPLAC, fdu::NOFRMREP),
        ("BUILD", _) => (rdu::RLBBUILT, rdu::NORLBBLD),
        ("COPY", Object::Library) => (rdu::RLBCOPIED, rdu::NORLBCOP),
        ("CREATE", Object::Library) => (rdu::RLBCREATE, rdu::NORLBCRE),
        ("DELETE", Object::Library) => (rdu::RLBDELETE, rdu::NORLBDEL),
        ("MODIFY", Object::Library) => (rdu::RLBMODIFY, rdu::NORLBMOD),
        ("REPLACE", Object::Library) => (rdu::RLBREPLAC, rdu::NORLBREP),
        (_, Object::Library) => (rdu::RLBVALID, rdu::NORLBVAL),
        ("COPY", _) => (rdu::REQCOPIED, rdu::NOREQCOP),
        ("CREATE", _) => (rdu::REQCREATE, rdu::NOREQCRE),
        ("DELETE", _) => (rdu::REQDELETE, rdu::NOREQDEL),
        ("MODIFY", _) => (rdu::REQMODIFY, rdu::NOREQMOD),
        ("REPLACE", _) => (rdu::REQREPLAC, rdu::NOREQREP),
        _ => (rdu::REQVALID, rdu::NOREQVAL),
    }
}

/// For a task, a task group, an application and a menu.
fn acms_verdicts(verb: &str) -> [(Symbol, Symbol); 4] {
    use crate::message::system::adu::*;
    match verb {
        "CREATE" => [
            (TSKCREATE, NOTSKCRE),
            (TGPCREATE, NOTGPCRE),
            (APPCREATE, NOAPPCRE),
            (MENCREATE, NOMENCRE),
        ],
        "REPLACE" => [
            (TSKREPLAC, NOTSKREP),
            (TGPREPLAC, NOTGPREP),
            (APPREPLAC, NOAPPREP),
            (MENREPLAC, NOMENREP),
        ],
        "MODIFY" => [
            (TSKMODIFY, NOTSKMOD),
            (TGPMODIFY, NOTGPMOD),
            (APPMODIFY, NOAPPMOD),
            (MENMODIFY, NOMENMOD),
        ],
        "COPY" => [
            (TSKCOPIED, NOTSKCOP),
            (TGPCOPIED, NOTGPCOP),
            (APPCOPIED, NOAPPCOP),
            (MENCOPIED, NOMENCOP),
        ],
        "DELETE" => [
            (TSKDELETE, NOTSKDEL),
            (TGPDELETE, NOTGPDEL),
            (APPDELETE, NOAPPDEL),
            (MENDELETE, NOMENDEL),
        ],
        "COMPILE" => [
            (TSKCOMPIL, NOTSKCOM),
            (TGPCOMPIL, NOTGPCOM),
            (APPCOMPIL, NOAPPCOM),
            (MENCOMPIL, NOMENCOM),
        ],
        _ => {
            [(TGPBUILT, NOTGPBLD), (TGPBUILT, NOTGPBLD), (APPBUILT, NOAPPBLD), (MENBUILT, NOMENBLD)]
        }
    }
}

impl Order {
    /// For a command that names a file, and leaves the dictionary alone.
    pub fn of_file(command: &Command, spec: &str) -> Order {
        let (object, path) = (object_of(command), vec![stem(spec)]);
        Order { command: command.clone(), object, path, audit: Vec::new() }
    }

    /// `label` is the parameter that names the definition.
    pub fn new(command: &Command, label: &str, work: &mut Work) -> Result<Order, Message> {
        let typed = command.value(label).unwrap_or_default();
        let mut order = || {
            let path = work.path(typed)?;
            if command.typed("STORE") && !work.state.settings.validates {
                return Err(rdu::NOSTORE.into());
            }
            if command.typed("ACL") {
                work.signal(rdu::NOACL);
            }
            let audit = audit_text(command, work)?;
            Ok(Order { command: command.clone(), object: object_of(command), path, audit })
        };
        order().map_err(|why: Message| {
            work.signal(why);
            verdicts(command).1.with(typed)
        })
    }

    pub fn name(&self) -> &str {
        self.path.last().map_or("", String::as_str)
    }

    pub fn is(&self, verb: &str) -> bool {
        self.command.verb == verb
    }

    pub fn success(&self) -> Message {
        verdicts(&self.command).0.with(full_name(&self.path))
    }

    /// For COPY.
    pub fn success_from(&self, original: &[String]) -> Message {
        verdicts(&self.command).0.with(full_name(original)).with(full_name(&self.path))
    }

    pub fn failure(&self) -> Message {
        verdicts(&self.command).1.with(full_name(&self.path))
    }

    /// Does the command's work. If that fails, the cause is shown and then what was not done.
    pub fn attempt<T>(
        &self,
        work: &mut Work,
        task: impl FnOnce(&mut Work) -> Result<T, Message>,
    ) -> Result<T, Message> {
        task(work).map_err(|why| {
            if why != self.failure() {
                work.signal(why);
            }
            self.failure()
        })
    }

    /// Compiles the definition, and shows and lists what was found.
    pub fn check(
        &self,
        found: &Found,
        depth: Depth,
        work: &mut Work,
    ) -> Result<Compilation, Message> {
        let compilation = work.folder()?.0.compile(found, depth);
        self.show(&compilation, &numbered(found), work)?;
        match compilation.is_sound && (depth == Depth::Syntax || compilation.compiled.is_some()) {
            true => Ok(compilation),
            false
                if compilation.is_garbled
                    && matches!(self.object, Object::Request | Object::Library) =>
            {
                Err(rdu::ERRDPAR.into())
            }
            false => Err(self.failure()),
        }
    }

    /// Shows what was found, and lists it after the definition's `text`.
    pub fn show(
        &self,
        compilation: &Compilation,
        text: &str,
        work: &mut Work,
    ) -> Result<(), Message> {
        let logs = self.command.has("LOG");
        let mut listing = format!("{} {}\n\n", self.object.noun(), full_name(&self.path));
        listing += text;
        for (text, is_detail) in compilation.diagnostics.iter().filter(|it| logs || !it.1) {
            work.context.complain(text);
            let _ = write!(listing, "\n{}{text}", if *is_detail { "A " } else { "" });
        }
        for note in compilation.compiled.iter().filter(|_| logs).flat_map(mappings) {
            let _ = writeln!(listing, "{} {note}", if note.is(rdu::ALLMAP) { 'A' } else { ' ' });
            work.signal(note);
        }
        if self.command.has("LIST") {
            let spec = self.command.value("LIST").unwrap_or_default();
            work.write_listing(spec, self.name(), &listing)?;
        }
        if self.command.has("PRINT") {
            work.print(&listing);
        }
        if self.command.has("DIAGNOSTICS") {
            let spec = self.command.value("DIAGNOSTICS").unwrap_or_default();
            let path = work.text_target(spec, self.name(), "DIA")?;
            work.write(
                &path,
                String::from_iter(compilation.diagnostics.iter().map(|it| one_line(&it.0))),
            )?;
        }
        Ok(())
    }

    /// With /LOG, says what was done.
    pub fn log(&self, done: Message, work: &mut Work) {
        if self.command.has("LOG") {
            work.signal(done);
        }
    }

    /// Records what was done, and with /LOG says so.
    pub fn finish(&self, found: &Found, done: Message, work: &mut Work) -> Result<(), Message> {
        if self.command.has("AUDIT") {
            let entry = self.audit_entry(work.tool(), work.context);
            if let Err(why) = work.folder()?.0.audit(found, entry) {
                work.signal(rdu::NOAUDIT.with(why.to_string()));
            }
        }
        self.log(done, work);
        Ok(())
    }

    pub fn audit_entry(&self, utility: &str, context: &Context) -> AuditEntry {
        AuditEntry {
            time: context.now.strftime("%Y-%m-%dT%H:%M:%S%:z").to_string(),
            user: context.user.clone(),
            utility: utility.into(),
            action: self.command.verb.clone(),
            text: self.audit.clone(),
        }
    }
}

/// `file:line:column: message`, as editors read it.
fn one_line(diagnostic: &str) -> String {
    let mut lines = diagnostic.lines();
    let (message, place) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default());
    format!("{}: {message}\n", place.trim_start().trim_start_matches("--> "))
}

/// A line for each word or string, and each line of each `@file` (TDMS Reference Manual, 2.1).
fn audit_text(command: &Command, work: &mut Work) -> Result<Vec<String>, Message> {
    let mut lines = Vec::new();
    for item in command.values("AUDIT").iter().map(|value| value.text.as_str()) {
        let quoted = item.strip_prefix('"').map(|rest| rest.strip_suffix('"').unwrap_or(rest));
        // ADU has the @ within the quotes, and RDU outside them.
        match (quoted, quoted.unwrap_or(item).strip_prefix('@')) {
            (Some(text), _) if !(text.starts_with('@') && work.tool() == "ADU") => {
                lines.push(text.replace("\"\"", "\""))
            }
            (_, Some(spec)) => {
                let (_, text) = work.read(spec.trim_matches('"'), "DAT")?;
                let cut = |line| goldkey_termdb::text::cut(line, 255).to_owned();
                lines.extend(text.lines().take(MOST_AUDIT_LINES + 1).map(cut));
            }
            _ => lines.push(item.into()),
        }
    }
    if lines.len() > MOST_AUDIT_LINES {
        lines.truncate(MOST_AUDIT_LINES);
        work.signal(rdu::AUDITCUT.with(MOST_AUDIT_LINES));
    }
    Ok(lines)
}
