//! What a utility's command is given, and what it gives back.

use std::collections::HashMap;

use super::Tool;
use super::command_file::Stream;
use super::dictionary::Folder;
use super::log::Log;
use crate::dcl::{Context, Step, Subprocess};
use crate::dictionary::{PathName, is_legal_name};
use crate::message::Message;
use crate::message::system::rdu;

/// What one run of a utility starts afresh.
#[derive(Clone)]
pub struct Settings {
    pub tool: Tool,
    /// The default directory, below CDD$TOP.
    pub default: Vec<String>,
    pub validates: bool,
    pub verifies: bool,
}

impl Settings {
    pub fn new(tool: Tool) -> Settings {
        Settings { tool, default: Vec::new(), validates: true, verifies: false }
    }
}

/// What lasts from command to command.
pub struct State {
    pub settings: Settings,
    /// Read when it is first needed.
    pub folder: Option<Folder>,
    /// The user's own input, and then each open command file.
    pub streams: Vec<Stream>,
    /// From the DEFINE and ASSIGN lines of command files.
    pub logicals: HashMap<String, String>,
    /// The symbols that command files have defined to run a utility.
    pub symbols: HashMap<String, Tool>,
    pub log: Option<Log>,
    /// The latest command that the user gave, with its text, for EDIT and SAVE.
    pub last: String,
    pub failed: bool,
}

pub struct Work<'a> {
    pub state: &'a mut State,
    pub context: &'a mut Context,
}

/// The rest of a command, once it has the text that it asked for.
pub type Sequel = Box<dyn FnOnce(Option<&str>, &mut Work) -> Outcome + Send>;

pub type Outcome = Result<Then, Message>;

pub enum Then {
    Done,
    Exit,
    /// Lines up to END DEFINITION.
    Read(Sequel),
    Ask(String, Sequel),
    /// A file's name, and its text for the user's editor.
    Edit(String, String, Sequel),
    /// The sequel is told why it failed, if it did.
    Spawn(Subprocess, Sequel),
    /// The form editor, or its refusal.
    Form(Step),
}

impl Work<'_> {
    pub fn tool(&self) -> &'static str {
        self.state.settings.tool.name()
    }

    /// Shows a message under this utility's name.
    pub fn signal(&mut self, message: impl Into<Message>) {
        let tool = self.tool();
        self.context.signal(message.into().renamed("CLI", tool).renamed("RDU", tool));
    }

    pub fn fail(&mut self, message: impl Into<Message>) {
        self.state.failed = true;
        self.signal(message);
    }

    pub fn logical(&self, name: &str) -> Option<&str> {
        let defined = self.state.logicals.get(&name.to_uppercase()).map(String::as_str);
        defined.or_else(|| self.context.files.logical(name))
    }

    /// The steps from CDD$TOP of a given, relative or full path name.
    pub fn directory(&self, typed: &str) -> Result<Vec<String>, Message> {
        let typed = typed.trim().to_uppercase();
        let (first, rest) = typed.split_at(typed.find('.').unwrap_or(typed.len()));
        let text = match self.state.logicals.get(first).filter(|_| first != "CDD$DEFAULT") {
            Some(translation) => format!("{translation}{rest}"),
            None => typed.clone(),
        };
        let has_anchor = text.contains([']', ':']);
        let (steps, from_top) = PathName::steps_of(&text);
        let mut path = self.state.settings.default.clone();
        if from_top || has_anchor {
            path.clear();
        }
        for (place, step) in steps.into_iter().enumerate() {
            match step.as_str() {
                "CDD$TOP" | "_CDD$TOP" if place == 0 => path.clear(),
                "CDD$DEFAULT" if place == 0 => {}
                "" if place == 0 && has_anchor => {}
                "-" if !path.is_empty() => _ = path.pop(),
                name if is_legal_name(name) => path.push(step),
                _ => return Err(rdu::ILLPTHNAM.with(typed)),
            }
        }
        Ok(path)
    }

    /// As [`Work::directory`], for a definition; so it is never empty.
    pub fn path(&self, typed: &str) -> Result<Vec<String>, Message> {
        Some(self.directory(typed)?).filter(|it| !it.is_empty()).ok_or(rdu::ILLPTHNAM.with(typed))
    }

    /// The folder, and the context beside it.
    pub fn folder(&mut self) -> Result<(&mut Folder, &mut Context), Message> {
        let folder = match self.state.folder.take() {
            Some(folder) => folder,
            None => Folder::read(self.context.files.clone(), self.context.dictionary.clone())?,
        };
        Ok((self.state.folder.insert(folder), self.context))
    }
}

pub fn full_name(path: &[String]) -> String {
    path.iter().fold("CDD$TOP".into(), |name, step| format!("{name}.{step}"))
}
