//! Takes the text for SYS$INPUT, a line at a time.

use super::run;
use crate::command::Command;
use crate::dcl::{Context, Dialogue, Step};
use crate::message::system::librar;
use crate::source::MAX_FILE_BYTES;

pub(super) struct Typing {
    command: Command,
    /// How many times the command names SYS$INPUT.
    wanted: usize,
    finished: Vec<String>,
    text: String,
}

impl Typing {
    pub fn begin(command: Command, wanted: usize, context: &mut Context) -> Step {
        if context.interactive {
            context.write("Type the text, and end it with Ctrl-Z.");
        }
        let typing = Typing { command, wanted, finished: Vec::new(), text: String::new() };
        Step::Ask(String::new(), Box::new(typing))
    }
}

impl Dialogue for Typing {
    fn answer(mut self: Box<Self>, line: Option<&str>, context: &mut Context) -> Step {
        // The rest of an overlong text is still read, or it would be obeyed as commands.
        let is_too_long = self.text.len() > MAX_FILE_BYTES;
        match line {
            Some(_) if is_too_long => {}
            Some(line) => self.text.extend([line, "\n"]),
            None if is_too_long => {
                return Step::Done(context.signal(librar::TOOLARGE.with(MAX_FILE_BYTES >> 20)));
            }
            None => self.finished.push(std::mem::take(&mut self.text)),
        }
        if self.finished.len() < self.wanted {
            return Step::Ask(String::new(), self);
        }
        Step::Done(run(&self.command, &self.finished, context))
    }
}
