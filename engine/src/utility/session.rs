//! One run of a utility: takes lines from the user and from command files, and runs the commands.

use super::body::Body;
use super::command_file::Stream;
use super::work::{Outcome, Sequel, Settings, State, Then, Work};
use super::{Tool, verbs};
use crate::command::{Circumstances, Command, Progress, Reading};
use crate::dcl::{Context, Dialogue, History, Question, Step, TextToEdit};
use crate::message::system::{cli, rdu};
use crate::message::{Condition, Message};
use crate::source::{Files, MAX_FILE_BYTES};

pub struct Session {
    state: State,
    waiting: Waiting,
    history: History,
    /// Whether it was started for one command.
    is_single: bool,
    /// Whether the lines in hand are the text of a command that was refused.
    is_adrift: bool,
}

#[derive(Default)]
enum Waiting {
    #[default]
    Nothing,
    /// The rest of a command, with its prompt.
    Command(Reading, String),
    Text(Body, Sequel),
    Answer(String, Sequel),
    /// Not for the user: a command file has more.
    Turn,
}

impl Session {
    pub fn start(tool: Tool, command: &Command, context: &mut Context) -> Step {
        let mut own = Stream::default();
        own.queued = command.value("COMMAND").map(String::from);
        let state = State {
            settings: Settings::new(tool),
            folder: None,
            streams: vec![own],
            logicals: Default::default(),
            symbols: Default::default(),
            log: None,
            last: String::new(),
            failed: false,
        };
        let mut session = Box::new(Session {
            state,
            waiting: Waiting::Nothing,
            history: History::default(),
            is_single: command.value("COMMAND").is_some(),
            is_adrift: false,
        });
        let outcome = session.work(context).begin(tool, Some(command));
        session.settle(outcome, context)
    }

    fn work<'a>(&'a mut self, context: &'a mut Context) -> Work<'a> {
        Work { state: &mut self.state, context }
    }

    /// Goes on from what a command has come to.
    fn settle(mut self: Box<Self>, outcome: Outcome, context: &mut Context) -> Step {
        match outcome {
            Ok(Then::Done) => {}
            Ok(Then::Exit) => return self.leave(context),
            Ok(Then::Read(sequel)) => self.waiting = Waiting::Text(Body::default(), sequel),
            // The next line of a file is a command, and no answer.
            Ok(Then::Ask(_, sequel)) if self.state.streams.len() > 1 && !context.interactive => {
                return self.obey(context, |work| sequel(None, work));
            }
            Ok(Then::Ask(prompt, sequel)) => {
                self.waiting = Waiting::Answer(prompt.clone(), sequel);
                return Step::Ask(prompt, self);
            }
            Ok(Then::Edit(name, text, sequel)) => {
                self.waiting = Waiting::Answer(String::new(), sequel);
                let variable = format!("{}$EDIT", self.state.settings.tool.name());
                return Step::EditText(TextToEdit { name, text, variable }, self);
            }
            Ok(Then::Spawn(subprocess, sequel)) => {
                self.waiting = Waiting::Answer(String::new(), sequel);
                return Step::Spawn(subprocess, self);
            }
            Ok(Then::Form(Step::EditForm(editor))) => {
                return Step::EditForm(editor.then(move |step, context| {
                    self.state.folder = None;
                    self.settle(Ok(Then::Form(step)), context)
                }));
            }
            Ok(Then::Form(step)) => {
                self.state.failed |= !matches!(step, Step::Done(status) if status.is_success());
            }
            Err(message) => {
                let (mark, mut work) = (context.written().len(), self.work(context));
                work.fail(work.place().into_iter().fold(message, Message::then));
                work.log_output(mark);
            }
        }
        self.go_on(context)
    }

    fn obey(
        mut self: Box<Self>,
        context: &mut Context,
        command: impl FnOnce(&mut Work) -> Outcome,
    ) -> Step {
        let (mark, mut work) = (context.written().len(), self.work(context));
        let outcome = command(&mut work);
        work.log_output(mark);
        self.settle(outcome, context)
    }

    fn has_lines(&self) -> bool {
        self.state.streams.last().is_some_and(|it| it.file.is_some() || it.queued.is_some())
    }

    fn go_on(mut self: Box<Self>, context: &mut Context) -> Step {
        if self.has_lines() {
            if matches!(self.waiting, Waiting::Nothing) {
                self.waiting = Waiting::Turn;
            }
            return Step::Continue(self);
        }
        let prompt = match &self.waiting {
            Waiting::Nothing | Waiting::Turn if self.is_single => return self.leave(context),
            Waiting::Nothing | Waiting::Turn => {
                self.waiting = Waiting::Nothing;
                self.work(context).save_log();
                format!("{}> ", self.state.settings.tool.name())
            }
            Waiting::Command(_, prompt) | Waiting::Answer(prompt, _) => prompt.clone(),
            Waiting::Text(..) => format!("{}DFN> ", self.state.settings.tool.name()),
        };
        Step::Ask(prompt, self)
    }

    fn leave(mut self: Box<Self>, context: &mut Context) -> Step {
        self.work(context).close_log();
        // A slip that someone saw and mended is no failure of the run.
        let failed = self.state.failed && (self.is_single || !context.interactive);
        Step::Done(if failed { rdu::FAILED.condition().silenced() } else { Condition::NORMAL })
    }

    /// The next line that need not be asked for, which is shown and logged as the settings say.
    fn next_line(&mut self, context: &mut Context) -> Option<String> {
        let mut work = self.work(context);
        if let Some(line) = work.stream().queued.take() {
            return Some(line);
        }
        let line = work.stream().file.as_mut()?.next_line()?;
        if work.state.settings.verifies {
            work.context.write(&line);
            work.log(&line);
        }
        Some(line)
    }

    fn take(mut self: Box<Self>, line: Option<&str>, context: &mut Context) -> Step {
        match (std::mem::take(&mut self.waiting), line) {
            (Waiting::Answer(_, sequel), line) => self.obey(context, |work| sequel(line, work)),
            (Waiting::Text(body, sequel), line) => self.take_text(body, sequel, line, context),
            (Waiting::Command(reading, _), Some(line)) => self.read(reading, line, context),
            (Waiting::Command(reading, _), None) if self.is_batch(context) => {
                self.read(reading, "", context)
            }
            (Waiting::Command(..), None) => self.go_on(context),
            (_, Some(line)) => self.read(Reading::default(), line, context),
            (_, None) if self.state.streams.len() > 1 => {
                self.work(context).close_command_file();
                self.go_on(context)
            }
            (_, None) => self.leave(context),
        }
    }

    fn is_batch(&self, context: &Context) -> bool {
        !context.interactive || self.state.streams.len() > 1
    }

    fn take_text(
        mut self: Box<Self>,
        mut body: Body,
        sequel: Sequel,
        line: Option<&str>,
        context: &mut Context,
    ) -> Step {
        let mut work = self.work(context);
        match line {
            Some(line) if body.is_over_at(line) => work.stream().queued = Some(line.into()),
            Some(line) if body.text.len() + line.len() > MAX_FILE_BYTES => {
                self.is_adrift = true;
                return self.settle(Err(rdu::TOOLONG.with(MAX_FILE_BYTES >> 20)), context);
            }
            Some(line) => {
                if !work.is_in_file() {
                    work.state.last.extend([line, "\n"]);
                }
                let files = Files::Store(&work.context.files);
                let is_last = body.add(line, files, &work.input_folder());
                let verifies = work.state.settings.verifies;
                for line in body.included.lines().filter(|_| verifies) {
                    work.context.write(line);
                    work.log(&format!("!%INC> {line}"));
                }
                if !is_last {
                    self.waiting = Waiting::Text(body, sequel);
                    return self.go_on(context);
                }
            }
            None => {}
        }
        self.obey(context, |work| sequel(Some(&body.text), work))
    }

    fn read(mut self: Box<Self>, mut reading: Reading, line: &str, context: &mut Context) -> Step {
        let is_start = reading.text().is_empty();
        let is_dcl = if is_start { line.trim_start() } else { reading.text() }.starts_with('$');
        if !is_dcl && !self.work(context).stream().is_ours() {
            return self.go_on(context);
        }
        let tool = self.state.settings.tool;
        let is_shell = line.trim_start().get(..2).is_some_and(|it| it.eq_ignore_ascii_case("SP"));
        let bare = if is_dcl || is_shell { line.into() } else { without_passwords(line) };
        if reading.join(&bare) {
            self.waiting = Waiting::Command(reading, tool.continuation());
            return self.go_on(context);
        }
        let text = reading.text().to_owned();
        if text.is_empty() {
            return self.go_on(context);
        }
        if let Some(line) = text.strip_prefix('$') {
            return self.obey(context, |work| work.dcl(line));
        }
        if let Some(spec) = text.strip_prefix('@') {
            self.remember(&text, true);
            return self.obey(context, |work| work.open_command_file(spec));
        }
        let batch = self.is_batch(context);
        match reading.parse(tool.table(), Circumstances { now: context.now.datetime(), batch }) {
            Progress::Continued => self.go_on(context),
            Progress::Ask(prompt) => {
                self.waiting = Waiting::Command(reading, prompt.trim_start_matches('_').into());
                self.go_on(context)
            }
            Progress::Done(Ok(parse)) => {
                self.is_adrift = false;
                self.remember(&text, !matches!(parse.command.verb.as_str(), "EDIT" | "SAVE"));
                self.obey(context, |work| {
                    if bare != line {
                        work.signal(rdu::PASSWORD);
                    }
                    parse.dispatch(verbs::ROUTINES)?(&parse.command, work)
                })
            }
            Progress::Done(Err(message)) if self.is_adrift && message.is(cli::IVVERB) => {
                self.go_on(context)
            }
            Progress::Done(Err(message)) => {
                let verb = text.to_uppercase();
                self.is_adrift =
                    batch && (["CRE", "REP", "COM"].iter().any(|it| verb.starts_with(it)));
                self.remember(&text, true);
                self.settle(Err(message), context)
            }
        }
    }

    fn remember(&mut self, command: &str, is_for_edit: bool) {
        if self.state.streams.len() == 1 {
            self.history.add(command);
            if is_for_edit {
                self.state.last = format!("{command}\n");
            }
        }
    }
}

impl Dialogue for Session {
    fn answer(mut self: Box<Self>, line: Option<&str>, context: &mut Context) -> Step {
        if matches!(self.waiting, Waiting::Answer(..)) || !self.has_lines() {
            // While a person thinks, the files may change.
            if context.interactive || matches!(self.waiting, Waiting::Answer(..)) {
                self.state.folder = None;
            }
            match (&self.waiting, line) {
                (Waiting::Answer(..), _) | (_, None) => {}
                (Waiting::Text(..), Some(line)) => self.work(context).log(line),
                (_, Some(line)) => self.work(context).log(&without_passwords(line)),
            }
            return self.take(line, context);
        }
        let line = self.next_line(context);
        self.take(line.as_deref(), context)
    }

    fn question(&self, prompt: &str, context: &Context) -> Question {
        let before = match &self.waiting {
            Waiting::Nothing => Some(String::new()),
            Waiting::Command(reading, _) => Some(reading.start_of_line()),
            _ => None,
        };
        let table = self.state.settings.tool.table();
        Question {
            history: self.history.clone(),
            completing: before.map(|before| (table.clone(), before, context.now.datetime())),
            exit_enters: !matches!(self.waiting, Waiting::Answer(..)),
            ..Question::new(prompt)
        }
    }

    fn cancel(mut self: Box<Self>, context: &mut Context) -> Option<Step> {
        self.waiting = Waiting::Nothing;
        let mut work = self.work(context);
        work.close_command_files();
        *work.stream() = Stream::default();
        Some(self.settle(Err(rdu::CTRLCABORT.into()), context))
    }
}

/// Drops each CDD password, as in `PAYROLL(SECRET).MENU`. A qualifier's list follows `=` or `:`.
fn without_passwords(line: &str) -> String {
    let (mut kept, mut rest, mut quoted) = (String::new(), line, false);
    while let Some(c) = rest.chars().next() {
        quoted ^= c == '"';
        let follows_name = kept.ends_with(char::is_alphanumeric);
        let password = (c == '(' && !quoted && follows_name).then(|| rest.split_once(')'));
        match password {
            _ if c == '!' && !quoted => return kept + rest,
            Some(Some((_, after))) => rest = after,
            Some(None) => return kept + rest,
            None => {
                kept.push(c);
                rest = &rest[c.len_utf8()..];
            }
        }
    }
    kept
}
