//! `@file`, and the lines of DCL that stand among a utility's commands in a site's files.

use std::path::{Path, PathBuf};

use super::Tool;
use super::work::{Outcome, Settings, Then, Work};
use crate::command::{Circumstances, Command, Progress, Reading};
use crate::dcl::{Procedure, builtins};
use crate::message::Message;
use crate::message::system::{adu, cli, rdu};
use crate::source::spec::shown;
use crate::source::{FileName, MAX_FILE_BYTES};

const DEEPEST: usize = 32;

#[derive(Default)]
pub struct Stream {
    /// `None` for the user's own input.
    pub file: Option<Procedure>,
    /// What comes before its next line.
    pub queued: Option<String>,
    /// The settings to go back to, once a `$` line has started a utility.
    outer: Option<Settings>,
    /// Whether its lines are meant for some other program.
    is_foreign: bool,
    /// The label that GOTO is looking for.
    seeking: Option<String>,
}

impl Stream {
    pub fn path(&self) -> Option<&Path> {
        self.file.as_ref().map(|file| file.path.as_path())
    }

    /// Whether a line that has no `$` is for the utility.
    pub fn is_ours(&self) -> bool {
        !self.is_foreign && self.seeking.is_none()
    }
}

impl Work<'_> {
    pub fn stream(&mut self) -> &mut Stream {
        if self.state.streams.is_empty() {
            self.state.streams.push(Stream::default());
        }
        let last = self.state.streams.len() - 1;
        &mut self.state.streams[last]
    }

    pub fn is_in_file(&self) -> bool {
        self.state.streams.len() > 1
    }

    /// Where the command file has got to.
    pub fn place(&self) -> Option<Message> {
        let file = self.state.streams.last()?.file.as_ref()?;
        Some(rdu::ATLINE.with(file.line).with(shown(&file.path)))
    }

    pub fn open_command_file(&mut self, spec: &str) -> Outcome {
        let spec = Procedure::named_by(spec.trim())?;
        let (path, text) = self.read(spec, "COM")?;
        self.run_text(path, text)
    }

    pub fn run_text(&mut self, path: PathBuf, text: String) -> Outcome {
        let open = self.state.streams.iter().filter_map(|stream| stream.file.as_ref());
        let size = open.map(Procedure::size).sum::<usize>() + text.len();
        if self.state.streams.len() > DEEPEST || size > MAX_FILE_BYTES {
            // Were they to go on, a file that calls itself twice would never end.
            self.close_command_files();
            return Err(rdu::TOO_MANY_FILES.with(DEEPEST).with(MAX_FILE_BYTES >> 20));
        }
        let file = Some(Procedure::new(path, text));
        self.state.streams.push(Stream { file, ..Stream::default() });
        Ok(Then::Done)
    }

    pub fn close_command_file(&mut self) {
        let Some(stream) = self.state.streams.pop() else { return };
        if let Some(outer) = stream.outer {
            self.state.settings = outer;
        }
        if let Some(label) = stream.seeking {
            self.fail(rdu::NOLABEL.with(label));
        }
    }

    pub fn close_command_files(&mut self) {
        while self.is_in_file() {
            self.stream().seeking = None;
            self.close_command_file();
        }
    }

    /// EXIT ends the run that a `$` line began, or else the file, or else the utility.
    pub fn exit(&mut self) -> Then {
        if self.stream().outer.is_some() && self.stream().is_ours() {
            self.stream().is_foreign = true;
        } else if self.is_in_file() {
            self.close_command_file();
        } else {
            return Then::Exit;
        }
        Then::Done
    }

    /// Starts a utility afresh, with its start-up file. `start` has ADU's qualifiers.
    pub fn begin(&mut self, tool: Tool, start: Option<&Command>) -> Outcome {
        self.state.settings = Settings::new(tool);
        if let Some(default) = self.logical("CDD$DEFAULT") {
            // The site's logical names are paths from the application's folder.
            let top = shown(&self.context.dictionary.join(""));
            let inside = default.strip_prefix(&top).unwrap_or(default).trim_matches('/');
            self.state.settings.default = self.directory(&inside.replace('/', "."))?;
        }
        if let Some(start) = start.filter(|_| tool == Tool::Adu) {
            if let Some(path) = start.value("PATH") {
                self.state.settings.default = self.directory(path)?;
            }
            if start.has("JOURNAL") {
                self.signal(adu::NO_JOURNAL);
            }
            match start.value("STARTUP") {
                _ if !start.has("STARTUP") => return Ok(Then::Done),
                Some(spec) => {
                    return self.read(spec, "COM").and_then(|it| self.run_text(it.0, it.1));
                }
                None => {}
            }
        }
        let name = format!("{}INI", tool.name());
        let is_running = |path: &PathBuf| self.state.streams.iter().any(|s| s.path() == Some(path));
        match self.find(&name, "COM") {
            Ok(path) if !is_running(&path) => self.open_command_file(&name),
            _ => Ok(Then::Done),
        }
    }

    /// A line that starts with `$`, without it.
    pub fn dcl(&mut self, line: &str) -> Outcome {
        let (mut word, mut rest) = first_word(line);
        if rest.starts_with(':') && !rest.starts_with(":=") {
            self.stream().seeking.take_if(|label| *label == word);
            (word, rest) = first_word(&rest[1..]);
        }
        if self.stream().seeking.is_some() {
            return Ok(Then::Done);
        }
        if let Some(spec) = rest.strip_prefix('@').filter(|_| word.is_empty()) {
            return self.open_command_file(spec);
        }
        if rest.starts_with(['=', ':']) {
            self.state.symbols.extend(tool_in(rest).map(|tool| (word, tool)));
            return Ok(Then::Done);
        }
        let words = rest.split_whitespace().filter(|word| !word.starts_with('/'));
        let words = Vec::from_iter(words.map(|word| word.trim_matches('"').to_uppercase()));
        let started = match (word.as_str(), words.first()) {
            ("RUN" | "R" | "MCR" | "MC", Some(image)) => tool_in(image).map(|tool| {
                (tool, rest.split_once(char::is_whitespace).filter(|_| word.starts_with('M')))
            }),
            _ => None,
        };
        let started = started.map(|(tool, split)| (tool, split.map_or("", |it| it.1)));
        let named = self.state.symbols.get(&word).copied().or_else(|| tool_in(&word));
        if let Some((tool, command)) = named.map(|tool| (tool, rest)).or(started) {
            let start = (tool == Tool::Adu).then(|| self.adu_start(command)).transpose()?;
            let command = start.as_ref().map_or(command, |it| it.value("COMMAND").unwrap_or(""));
            let settings = self.state.settings.clone();
            let stream = self.stream();
            stream.outer.get_or_insert(settings);
            (stream.is_foreign, stream.queued) = (false, Some(command.into()));
            return self.begin(tool, start.as_ref());
        }
        let is = |verb: &str| word.len() >= 3 && verb.starts_with(&word);
        match &words[..] {
            _ if word.is_empty() && rest.is_empty() => {}
            _ if matches!(word.as_str(), "ON" | "DECK" | "EOD" | "CONTINUE") => {}
            [option, ..] if is("SET") && is_harmless_setting(option) => {}
            [name, value] if is("DEFINE") => self.define(name, value)?,
            [value, name] if is("ASSIGN") => self.define(name, value)?,
            [name] if is("DEASSIGN") => _ = self.state.logicals.remove(name),
            [label] if is("GOTO") => self.stream().seeking = Some(label.clone()),
            [to, ..] if is("WRITE") && to == "SYS$OUTPUT" && rest.matches('"').count() == 2 => {
                self.context.write(rest.split('"').nth(1).unwrap_or_default());
            }
            _ if is("EXIT") || is("STOP") || is("LOGOUT") => {
                self.stream().is_foreign = true;
                return Ok(self.exit());
            }
            // There is no telling which of the lines that follow were meant to run.
            _ if matches!(word.as_str(), "THEN" | "GOSUB" | "CALL" | "SUBROUTINE") => {
                let refusal = rdu::DCLFLOW.with(word);
                self.fail(self.place().into_iter().fold(refusal, Message::then));
                self.close_command_files();
                return Ok(if self.context.interactive { Then::Done } else { Then::Exit });
            }
            _ => {
                let is_typed = self.context.interactive && !self.is_in_file();
                self.stream().is_foreign |= word != "IF" && !is_typed;
                self.signal(rdu::DCLSKIP.with(goldkey_termdb::text::cut(line.trim(), 40)));
            }
        }
        Ok(Then::Done)
    }

    /// What follows ADU on a line of DCL.
    fn adu_start(&self, rest: &str) -> Result<Command, Message> {
        let mut reading = Reading::default();
        reading.join(&format!("ADU {rest}"));
        let circumstances = Circumstances { now: self.context.now.datetime(), batch: true };
        match reading.parse(builtins::table(), circumstances) {
            Progress::Done(parse) => parse.map(|parse| parse.command),
            Progress::Continued | Progress::Ask(_) => Err(cli::INSFPRM.with("Command")),
        }
    }

    fn define(&mut self, name: &str, value: &str) -> Result<(), Message> {
        if name == "CDD$DEFAULT" {
            self.state.settings.default = self.directory(value)?;
        }
        self.state.logicals.insert(name.trim_end_matches(':').into(), value.into());
        Ok(())
    }
}

/// In upper case, with what follows it.
fn first_word(line: &str) -> (String, &str) {
    let line = line.trim_start();
    let end = line.find(|c: char| !(c.is_alphanumeric() || c == '_' || c == '$'));
    let (word, rest) = line.split_at(end.unwrap_or(line.len()));
    (word.to_uppercase(), rest.trim_start())
}

/// The utility that `SYS$SYSTEM:RDU.EXE`, `"$FDU"` and the like name.
fn tool_in(image: &str) -> Option<Tool> {
    let file = image.trim_end_matches('"').rsplit([':', ']', '$', '=', '"', ' ']).next()?;
    let stem = FileName::of(Path::new(file)).stem;
    let stem = if stem == "ACMSADU" { "ADU" } else { &stem };
    [Tool::Rdu, Tool::Fdu, Tool::Adu].into_iter().find(|tool| tool.name() == stem)
}

fn is_harmless_setting(option: &str) -> bool {
    let option = option.strip_prefix("NO").unwrap_or(option);
    option == "ON" || option.starts_with("VER") || option.starts_with("CONTROL")
}
