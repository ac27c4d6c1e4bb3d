//! Takes lines and runs the commands in them. It knows nothing of keys or screens.

use super::procedure::Procedure;
use super::verb::Wish;
use super::{Context, Dialogue, Question, Step, Subprocess, TextToEdit, builtins};
use crate::command::{Circumstances, Origin, Parse, Progress, Reading, Table};
use crate::form_editor;
use crate::message::system::{cdu, cli, rdu};
use crate::message::{Condition, Level, Message};
use crate::source::MAX_FILE_BYTES;

const DEEPEST_PROCEDURE: usize = 32;
/// What a line starts with if it was meant for the scripting language.
const SCRIPTING_VERBS: [&str; 11] =
    ["IF", "THEN", "ELSE", "ENDIF", "GOTO", "GOSUB", "CALL", "ON", "WRITE", "INQUIRE", "PIPE"];

/// What the interpreter needs before it can go on. What it wrote is in its [`Context`].
pub enum Next {
    /// Nothing is in hand. Answer with [`Interpreter::enter`], as for the next.
    Command(Question),
    /// The rest of a command, or the answer to a verb's prompt.
    Answer(Question),
    /// A command file or a verb has more: call [`Interpreter::proceed`].
    Proceed,
    /// Run this command's program, and then call [`Interpreter::finish`].
    Run(Box<Parse>),
    /// Run the form editor, and then give its last step to [`Interpreter::take`].
    EditForm(Box<form_editor::Session>),
    /// Run the user's text editor, and then call [`Interpreter::edited`].
    EditText(TextToEdit),
    /// Run it, and then call [`Interpreter::enter`] with why it failed, if it did.
    Spawn(Subprocess),
    Leave,
}

enum Waiting {
    Nothing,
    /// The rest of a command, with its prompt.
    Command(Reading, String),
    Dialogue(Box<dyn Dialogue>, String),
    /// A verb that needs nothing from the user.
    Turn(Box<dyn Dialogue>),
}

pub struct Interpreter {
    pub context: Context,
    pub prompt: String,
    waiting: Waiting,
    procedures: Vec<Procedure>,
    /// What RECALL put on the next line.
    recalled: String,
    /// Whether the latest line was the end of input, typed where a command was expected.
    ended: bool,
    failed: bool,
    interrupted: bool,
}

impl Interpreter {
    /// `verbs` are the ones that the user starts with: [`builtins::table`], and the site's own.
    pub fn new(mut context: Context, verbs: &Table) -> Interpreter {
        (context.system, context.commands) = (verbs.clone(), verbs.clone().over(verbs));
        Interpreter {
            context,
            prompt: "$ ".into(),
            waiting: Waiting::Nothing,
            procedures: Vec::new(),
            recalled: String::new(),
            ended: false,
            failed: false,
            interrupted: false,
        }
    }

    /// Whether any command so far has failed.
    pub fn has_failed(&self) -> bool {
        self.failed
    }

    pub fn was_interrupted(&self) -> bool {
        self.interrupted
    }

    /// A line that was typed, or `None` for Ctrl-Z or the end of the input.
    pub fn enter(&mut self, line: Option<&str>) -> Next {
        let ended = std::mem::take(&mut self.ended);
        match (std::mem::replace(&mut self.waiting, Waiting::Nothing), line) {
            (Waiting::Dialogue(dialogue, _) | Waiting::Turn(dialogue), line) => {
                let step = dialogue.answer(line, &mut self.context);
                self.take(step)
            }
            (Waiting::Nothing, Some(line)) => self.read(Reading::default(), line),
            (Waiting::Command(reading, _), Some(line)) => self.read(reading, line),
            (Waiting::Command(reading, _), None) if self.is_batch() => self.read(reading, ""),
            (Waiting::Command(..), None) => self.wanted(),
            (Waiting::Nothing, None) if ended || !self.context.interactive => Next::Leave,
            (Waiting::Nothing, None) => {
                self.ended = true;
                self.report(cli::LEAVING.into());
                self.wanted()
            }
        }
    }

    /// What the text editor saved, if anything, or why it could not be run.
    pub fn edited(&mut self, saved: Result<Option<String>, String>) -> Next {
        let text = saved.unwrap_or_else(|why| {
            self.context.signal(rdu::NOEDITOR.with(why).facility("DCL"));
            self.failed = true;
            None
        });
        self.enter(text.as_deref())
    }

    /// Takes one line of the command file, or gives a verb its turn.
    pub fn proceed(&mut self) -> Next {
        let has_turn = matches!(self.waiting, Waiting::Turn(_));
        let Some(procedure) = self.procedures.last_mut() else {
            return if has_turn { self.enter(None) } else { self.wanted() };
        };
        let mut skipped = false;
        let line = match self.waiting {
            Waiting::Turn(_) => None,
            Waiting::Dialogue(..) => procedure.next_data(),
            Waiting::Command(..) => procedure.next_line(),
            Waiting::Nothing => {
                skipped = procedure.skip_data();
                procedure.next_line()
            }
        };
        if skipped {
            self.report(cli::SKPDAT.into());
        }
        if line.is_none() && matches!(self.waiting, Waiting::Nothing) {
            self.procedures.pop();
            return self.wanted();
        }
        // Nobody is there to answer a verb's questions.
        let interactive = std::mem::take(&mut self.context.interactive);
        let next = self.enter(line.as_deref());
        self.context.interactive = interactive;
        if matches!(next, Next::Command(_)) { self.wanted() } else { next }
    }

    /// What a program reads while a command file is running: `Some(None)` once its lines run out.
    pub fn data_line(&mut self) -> Option<Option<String>> {
        self.procedures.last_mut().map(Procedure::next_data)
    }

    /// Ends the command that [`Next::Run`] gave. An error is shown, and then what
    /// a command that was left `unrun` would have been given.
    pub fn finish(&mut self, outcome: Result<(), Message>, unrun: Option<&Parse>) -> Next {
        let status = outcome.map_or_else(|message| self.report(message), |()| Condition::NORMAL);
        if let Some(Parse { command, .. }) = unrun {
            command.summary().iter().for_each(|line| self.context.write(line));
            if self.context.system.origin(&command.verb) == Some(Origin::System) {
                self.context.signal(cdu::HIDDEN.with(&*command.verb).with(&*command.verb));
            }
        }
        self.take(Step::Done(status))
    }

    /// Ctrl-C: as [`Interpreter::interrupt`], but a utility goes back to its own prompt.
    pub fn cancel(&mut self) -> Next {
        if let Waiting::Dialogue(dialogue, _) | Waiting::Turn(dialogue) =
            std::mem::replace(&mut self.waiting, Waiting::Nothing)
            && self.procedures.is_empty()
            && let Some(step) = dialogue.cancel(&mut self.context)
        {
            return self.take(step);
        }
        self.interrupt()
    }

    /// Ctrl-Y: gives up the command in hand, and every command file.
    pub fn interrupt(&mut self) -> Next {
        self.interrupted = true;
        (self.waiting, self.ended) = (Waiting::Nothing, false);
        self.procedures.clear();
        self.wanted()
    }

    pub fn wanted(&mut self) -> Next {
        let (history, now) = (self.context.history.clone(), self.context.now.datetime());
        let completing = |before: String| Some((self.context.commands.clone(), before, now));
        match &self.waiting {
            _ if !self.procedures.is_empty() => Next::Proceed,
            Waiting::Nothing => Next::Command(Question {
                completing: completing(String::new()),
                text: std::mem::take(&mut self.recalled),
                history,
                ..Question::new(&self.prompt)
            }),
            Waiting::Command(reading, prompt) => Next::Answer(Question {
                completing: completing(reading.start_of_line()),
                history,
                ..Question::new(prompt)
            }),
            Waiting::Dialogue(verb, prompt) => Next::Answer(verb.question(prompt, &self.context)),
            Waiting::Turn(_) => Next::Proceed,
        }
    }

    /// Whether nobody is there to answer a prompt.
    pub fn is_batch(&self) -> bool {
        !self.context.interactive || !self.procedures.is_empty()
    }

    fn read(&mut self, mut reading: Reading, line: &str) -> Next {
        if reading.join(line) {
            self.waiting = Waiting::Command(reading, format!("_{}", self.prompt));
            return self.wanted();
        }
        let text = reading.text().to_owned();
        let command = text.strip_prefix('$').unwrap_or(&text).trim_start();
        if command.is_empty() {
            return self.wanted();
        }
        if let Some(spec) = command.strip_prefix('@') {
            self.remember(&text);
            return match self.open(spec.trim()) {
                Ok(()) => self.wanted(),
                Err(message) => self.refuse(message),
            };
        }
        let circumstances =
            Circumstances { now: self.context.now.datetime(), batch: self.is_batch() };
        match reading.parse(&self.context.commands, circumstances) {
            Progress::Continued => self.wanted(),
            Progress::Ask(prompt) => {
                self.waiting = Waiting::Command(reading, prompt);
                self.wanted()
            }
            Progress::Done(Ok(parse)) => {
                if !(parse.origin == Origin::System && parse.command.verb == "RECALL") {
                    self.remember(&text);
                }
                self.run(parse)
            }
            Progress::Done(Err(message)) => {
                self.remember(&text);
                let is_script = message.is(cli::IVVERB) && is_scripting(command);
                self.refuse(if is_script { message.then(cli::NOSCRIPT) } else { message })
            }
        }
    }

    fn remember(&mut self, command: &str) {
        if self.procedures.is_empty() {
            self.context.history.add(command);
        }
    }

    fn open(&mut self, spec: &str) -> Result<(), Message> {
        if self.procedures.len() == DEEPEST_PROCEDURE {
            return Err(cli::STKOVF.with(DEEPEST_PROCEDURE));
        }
        let spec = Procedure::named_by(spec)?;
        let files = &self.context.files;
        let read = files.find_one(spec, "COM").and_then(|at| Ok((files.read_text(&at)?, at)));
        let (text, path) = read.map_err(|why| cli::OPENIN.with(spec).with(why.to_string()))?;
        if self.procedures.iter().map(Procedure::size).sum::<usize>() + text.len() > MAX_FILE_BYTES
        {
            let why = format!("the open command files come to over {} MiB", MAX_FILE_BYTES >> 20);
            return Err(cli::OPENIN.with(spec).with(why));
        }
        self.procedures.push(Procedure::new(path, text));
        Ok(())
    }

    fn run(&mut self, mut parse: Box<Parse>) -> Next {
        if let Some(warning) = parse.warning.take() {
            self.report(warning);
        }
        if parse.origin != Origin::System {
            return Next::Run(parse);
        }
        match parse.dispatch(builtins::ROUTINES) {
            Ok(routine) => {
                let step = routine(&parse.command, &mut self.context);
                self.take(step)
            }
            Err(message) => self.refuse(message),
        }
    }

    /// DCL would go on with a command file after a line that it cannot read. Stopping is safer.
    fn refuse(&mut self, message: Message) -> Next {
        let status = self.report(message);
        self.take(Step::Done(status.with_level(Level::Error)))
    }

    fn report(&mut self, message: Message) -> Condition {
        self.context.signal(message.renamed("CLI", "DCL"))
    }

    /// Goes on from what a verb has come to.
    pub fn take(&mut self, step: Step) -> Next {
        match step {
            Step::EditForm(session) => return Next::EditForm(session),
            Step::EditText(text, dialogue) => {
                self.waiting = Waiting::Turn(dialogue);
                return Next::EditText(text);
            }
            Step::Spawn(subprocess, dialogue) => {
                self.waiting = Waiting::Turn(dialogue);
                return Next::Spawn(subprocess);
            }
            Step::Continue(dialogue) => self.waiting = Waiting::Turn(dialogue),
            Step::Ask(prompt, dialogue) => self.waiting = Waiting::Dialogue(dialogue, prompt),
            Step::Done(status) if !status.is_success() => {
                self.failed = true;
                if let Some(innermost) =
                    self.procedures.last().filter(|_| status.level() != Level::Warning)
                {
                    let name = innermost.path.display().to_string();
                    self.report(cli::STOPPED.with(name).with(innermost.line));
                    self.procedures.clear();
                }
            }
            Step::Done(_) => {}
        }
        match self.context.wish.take() {
            Some(Wish::Exit) if self.procedures.pop().is_some() => {}
            Some(Wish::Exit | Wish::Logout) => return Next::Leave,
            Some(Wish::Recall(command)) => self.recalled = command,
            None => {}
        }
        self.wanted()
    }
}

fn is_scripting(command: &str) -> bool {
    let name = command.find(|c: char| !(c.is_alphanumeric() || c == '_' || c == '$'));
    let (word, rest) = command.split_at(name.unwrap_or(command.len()));
    rest.trim_start().starts_with(['=', ':'])
        || SCRIPTING_VERBS.iter().any(|verb| verb.eq_ignore_ascii_case(word))
}
