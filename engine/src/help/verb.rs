//! The HELP command.

use super::{Browser, Help, Reply};
use crate::command::{Command, Presence};
use crate::dcl::{Context, Dialogue, FileError, Step};
use crate::library::{Library, write_text};
use crate::message::system::help;
use crate::message::{Condition, Level, Message};
use crate::source::{FileName, Files, Reader};

/// Help that goes to a file is laid out as for a terminal.
const FILE_COLUMNS: u16 = 80;

pub(crate) fn help(command: &Command, context: &mut Context) -> Step {
    begin(command, context).unwrap_or_else(|message| Step::Done(context.signal(message)))
}

fn begin(command: &Command, context: &mut Context) -> Result<Step, Message> {
    let mut browser = Browser::new(libraries(command, context)?);
    let keys = command.value("KEYS").unwrap_or_default();
    if let Some(spec) = command.value("OUTPUT").filter(|_| command.has("OUTPUT")) {
        let reply = browser.open(keys, false, FILE_COLUMNS);
        let text = reply.lines.join("\n");
        write_text(context, spec, "HELP", text.trim_start_matches('\n'))
            .map_err(|no| no.facility("HELP"))?;
        return Ok(Step::Done(status(&reply)));
    }
    let prompts = context.interactive && command.has("PROMPT");
    let reply = browser.open(keys, prompts && command.has("INSTRUCTIONS"), context.columns);
    let reader = Reading { browser, paged: command.has("PAGE") };
    reader.show(&reply, context);
    Ok(if prompts { Box::new(reader).ask(context) } else { Step::Done(status(&reply)) })
}

fn status(reply: &Reply) -> Condition {
    if reply.found { Condition::NORMAL } else { help::NOTOPIC.condition().silenced() }
}

struct Reading {
    browser: Browser,
    paged: bool,
}

impl Reading {
    fn show(&self, reply: &Reply, context: &mut Context) {
        if self.paged {
            context.page();
        }
        reply.lines.iter().for_each(|line| context.write(line));
    }

    fn ask(self: Box<Self>, context: &Context) -> Step {
        Step::Ask(self.browser.prompt(context.columns), self)
    }
}

impl Dialogue for Reading {
    fn answer(mut self: Box<Self>, line: Option<&str>, context: &mut Context) -> Step {
        let Some(reply) = line.and_then(|line| self.browser.answer(line, context.columns)) else {
            return Step::Done(Condition::NORMAL);
        };
        self.show(&reply, context);
        self.ask(context)
    }
}

/// In the order in which they are searched (Librarian, 2.5.4).
fn libraries(command: &Command, context: &mut Context) -> Result<Help, Message> {
    let chosen = command.value("LIBRARY").filter(|_| command.has("LIBRARY"));
    let mut libraries = match chosen {
        Some(spec) => vec![load(spec, context)?],
        None if command.presence("LIBRARY") == Presence::Negated => Vec::new(),
        None => vec![Help::system().clone()],
    };
    let users = command.presence("USERLIBRARY");
    if users == Presence::Present || (users == Presence::Absent && chosen.is_none()) {
        libraries.push(context.help.clone());
        for number in 0.. {
            let name =
                if number == 0 { "HLP$LIBRARY".into() } else { format!("HLP$LIBRARY_{number}") };
            if context.files.logical(&name).is_none() {
                break;
            }
            match load(&name, context) {
                Ok(help) => libraries.push(help),
                // The other libraries may have what is wanted.
                Err(message) => _ = context.signal(message.level(Level::Warning)),
            }
        }
    }
    Some(Help::merged(&libraries)).filter(|all| !all.is_empty()).ok_or(help::NOHELP.into())
}

/// A help library, or a source.
fn load(spec: &str, context: &mut Context) -> Result<Help, Message> {
    let unreadable = |why: &dyn ToString| help::OPENIN.with(spec).with(why.to_string());
    let path = match context.files.find_one(spec, "HLB") {
        Err(FileError::NotFound) => context.files.find_one(spec, "HLP"),
        found => found,
    };
    let path = path.map_err(|error| unreadable(&error))?;
    let bytes = context.files.read(&path).map_err(|error| unreadable(&error))?;
    if Library::is_container(&bytes) || FileName::of(&path).kind == "HLB" {
        let help = Library::from_bytes(&bytes).and_then(|library| Help::from_library(&library));
        return help.map_err(|error| unreadable(&error));
    }
    let mut reader = Reader::new(Files::Memory(&[]));
    let file = context.files.open(&mut reader, &path).map_err(|error| unreadable(&error))?;
    let help = Help::compile(&mut reader, file);
    // Warnings are for the author, who has `goldkey check`.
    if reader.error_mark() > 0 {
        context.report(&reader);
        return Err(help::BADSOURCE.with(path.display().to_string()));
    }
    Ok(help)
}
