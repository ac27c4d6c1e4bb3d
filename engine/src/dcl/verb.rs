//! What a built-in verb is given, and what it gives back.

use std::io;
use std::path::PathBuf;

use jiff::ZonedDateTime;

use super::{FileSystem, History, Question};
use crate::command::{Command, Table};
use crate::form_editor;
use crate::help::Help;
use crate::message::{Catalog, Condition, Message};
use crate::source::Reader;

pub type Routine = fn(&Command, &mut Context) -> Step;

pub enum Step {
    /// The verb has already shown whatever it had to say about this status.
    Done(Condition),
    /// A prompt, and what takes the answer.
    Ask(String, Box<dyn Dialogue>),
    /// The form editor takes the screen.
    EditForm(Box<form_editor::Session>),
    /// The user's text editor takes the terminal. The answer is all that was saved, if anything was.
    EditText(TextToEdit, Box<dyn Dialogue>),
    /// A shell takes the terminal. The answer is why it failed, if it did.
    Spawn(Subprocess, Box<dyn Dialogue>),
    /// The verb has more to do, once its output has been shown. The answer is `None`.
    Continue(Box<dyn Dialogue>),
}

pub struct TextToEdit {
    /// For the file that the editor is given; it has no folder.
    pub name: String,
    pub text: String,
    /// The variable that names an editor for this utility alone, as `ADU$EDIT` does.
    pub variable: String,
}

pub struct Subprocess {
    /// With none, the user's own shell prompts.
    pub script: Option<String>,
    /// With none, it writes to the terminal.
    pub output: Option<PathBuf>,
    pub waits: bool,
}

pub type Printer = fn(&str) -> io::Result<()>;

/// A verb that is waiting for a line.
pub trait Dialogue: Send {
    /// `None` is Ctrl-Z, or the end of the input.
    fn answer(self: Box<Self>, line: Option<&str>, context: &mut Context) -> Step;

    fn question(&self, prompt: &str, _: &Context) -> Question {
        Question::new(prompt)
    }

    /// Ctrl-C, which ends the verb unless this gives its next step.
    fn cancel(self: Box<Self>, _: &mut Context) -> Option<Step> {
        None
    }
}

/// One user's surroundings, which last from command to command.
pub struct Context {
    pub user: String,
    /// When the latest line was entered.
    pub now: ZonedDateTime,
    pub columns: u16,
    /// Whether a person answers the prompts, not a file or a pipe.
    pub interactive: bool,
    pub files: FileSystem,
    /// The folder, among those files, that is CDD$TOP.
    pub dictionary: PathBuf,
    pub printer: Option<Printer>,
    pub messages: Catalog,
    /// The application's, which HELP searches after Goldkey's own.
    pub help: Help,
    /// The user's verbs, and those that they started with.
    pub(super) commands: Table,
    pub(super) system: Table,
    pub(super) history: History,
    pub(super) wish: Option<Wish>,
    output: Vec<Line>,
    paged: bool,
}

/// What a verb asks of the interpreter.
pub(super) enum Wish {
    Exit,
    Logout,
    Recall(String),
}

pub struct Line {
    pub text: String,
    /// Whether it tells of a fault, and so belongs on standard error where there is one.
    pub is_complaint: bool,
}

impl Context {
    pub fn new(user: &str, now: ZonedDateTime, files: FileSystem) -> Context {
        Context {
            user: user.into(),
            now,
            columns: 80,
            interactive: false,
            files,
            dictionary: PathBuf::new(),
            printer: None,
            messages: Catalog::default(),
            help: Help::default(),
            commands: Table::default(),
            system: Table::default(),
            history: History::default(),
            wish: None,
            output: Vec::new(),
            paged: false,
        }
    }

    /// What the user has defined or deleted stays so.
    pub fn replace_system_verbs(&mut self, verbs: &Table) {
        self.commands = self.commands.rebased(&self.system, verbs);
        self.system = verbs.clone();
    }

    /// Writes whole lines; a last line feed is optional.
    pub fn write(&mut self, text: impl AsRef<str>) {
        self.add(text.as_ref(), false);
    }

    /// As [`Context::write`], for diagnostics.
    pub(crate) fn complain(&mut self, text: impl AsRef<str>) {
        self.add(text.as_ref(), true);
    }

    fn add(&mut self, text: &str, is_complaint: bool) {
        let lines = text.strip_suffix('\n').unwrap_or(text).split('\n');
        self.output.extend(lines.map(|line| Line { text: line.into(), is_complaint }));
    }

    /// Shows a message as SET MESSAGE has chosen, and gives its condition.
    pub(crate) fn signal(&mut self, message: impl Into<Message>) -> Condition {
        let message = message.into().at(self.now.datetime());
        let shown = self.messages.render(&message);
        if !shown.is_empty() && !message.condition().is_silent() {
            self.add(&shown, !message.condition().is_success());
        }
        message.condition()
    }

    /// Shows what `reader` found wrong, and says whether its files are free of errors.
    pub(crate) fn report(&mut self, reader: &Reader) -> bool {
        for file in reader.files() {
            reader.listed(file).for_each(|(_, text)| self.complain(text));
        }
        reader.error_mark() == 0
    }

    /// Has a terminal stop after each screenful of what this step writes.
    pub fn page(&mut self) {
        self.paged = true;
    }

    /// What has not been taken yet.
    pub(crate) fn written(&self) -> &[Line] {
        &self.output
    }

    /// The lines written since the last call, and whether they are to be paged.
    pub fn take_output(&mut self) -> (Vec<String>, bool) {
        let (lines, paged) = self.take_lines();
        (lines.into_iter().map(|line| line.text).collect(), paged)
    }

    pub fn take_lines(&mut self) -> (Vec<Line>, bool) {
        (std::mem::take(&mut self.output), std::mem::take(&mut self.paged))
    }
}
