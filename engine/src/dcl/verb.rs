//! What a built-in verb is given, and what it gives back.

use jiff::ZonedDateTime;

use super::FileSystem;
use crate::command::Command;
use crate::help::Help;
use crate::message::{Catalog, Condition, Message};
use crate::source::Reader;

pub type Routine = fn(&Command, &mut Context) -> Step;

pub enum Step {
    /// The verb has already shown whatever it had to say about this status.
    Done(Condition),
    /// A prompt, and what takes the answer.
    Ask(String, Box<dyn Dialogue>),
}

/// A verb that is waiting for a line.
pub trait Dialogue: Send {
    /// `None` is Ctrl-Z, or the end of the input.
    fn answer(self: Box<Self>, line: Option<&str>, context: &mut Context) -> Step;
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
    pub messages: Catalog,
    /// The application's, which HELP searches after Goldkey's own.
    pub help: Help,
    output: Vec<String>,
    paged: bool,
}

impl Context {
    pub fn new(user: &str, now: ZonedDateTime, files: FileSystem) -> Context {
        Context {
            user: user.into(),
            now,
            columns: 80,
            interactive: false,
            files,
            messages: Catalog::default(),
            help: Help::default(),
            output: Vec::new(),
            paged: false,
        }
    }

    /// Writes whole lines; a last line feed is optional.
    pub fn write(&mut self, text: impl AsRef<str>) {
        let text = text.as_ref();
        self.output.extend(text.strip_suffix('\n').unwrap_or(text).split('\n').map(String::from));
    }

    /// Shows a message as SET MESSAGE has chosen, and gives its condition.
    pub fn signal(&mut self, message: impl Into<Message>) -> Condition {
        let message = message.into().at(self.now.datetime());
        let shown = self.messages.render(&message);
        if !shown.is_empty() && !message.condition().is_silent() {
            self.write(shown);
        }
        message.condition()
    }

    /// Shows what `reader` found wrong, and says whether its files are free of errors.
    pub(crate) fn report(&mut self, reader: &Reader) -> bool {
        for file in reader.files() {
            reader.listed(file).for_each(|(_, text)| self.write(text));
        }
        reader.error_mark() == 0
    }

    /// Has a terminal stop after each screenful of what this step writes.
    pub fn page(&mut self) {
        self.paged = true;
    }

    /// The lines written since the last call, and whether they are to be paged.
    pub fn take_output(&mut self) -> (Vec<String>, bool) {
        (std::mem::take(&mut self.output), std::mem::take(&mut self.paged))
    }
}
