//! The calls that read lines and parse commands. `docs/commands.md` describes them.

use goldkey_engine::application::Application;
use goldkey_engine::command::{Circumstances, NORMAL, Parse, Presence, Progress, Reading, Table};
use goldkey_engine::dcl::{History, Interpreter, Line, Question};
use goldkey_engine::message::Message;
use goldkey_engine::message::system::cli;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::session::Console;

/// RMS$_EOF, which VMS gives for Ctrl-Z.
const END_OF_FILE: u32 = 0x1827A;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ParseCall {
    table: String,
    command: Option<String>,
    /// Given, it lets the call prompt and show errors, as VMS's input routines do.
    prompt: Option<String>,
}

#[derive(Default)]
pub struct Commands<'a> {
    /// The latest command, unless it had an error.
    pub parse: Option<Parse>,
    /// The command line that ran the program, whose command file may have lines for it.
    pub interpreter: Option<&'a mut Interpreter>,
    history: History,
    parsing: Option<Parsing>,
}

struct Parsing {
    table: Table,
    prompt: String,
    reading: Reading,
}

/// `None` where the reply must wait for [`Commands::answer`].
type Reply = Option<Value>;

impl Commands<'_> {
    pub fn read_line(&mut self, console: &mut Console, prompt: &str, secret: bool) -> Reply {
        self.parsing = None;
        let question = Question { secret, ..Question::new(prompt) };
        self.ask(console, question).and_then(|line| self.answer(console, line))
    }

    /// CLI$DCL_PARSE.
    pub fn dcl_parse(
        &mut self,
        console: &mut Console,
        application: &Application,
        call: ParseCall,
    ) -> Reply {
        (self.parse, self.parsing) = (None, None);
        let Some(table) = application.command_table(&call.table) else {
            return Some(refusal(console, &cli::INVTAB.with(call.table)));
        };
        let Some(prompt) = call.prompt else {
            let parsed =
                table.parse(&call.command.unwrap_or_default(), self.circumstances(console));
            return Some(self.parsed(console, parsed));
        };
        self.parsing = Some(Parsing {
            table: table.clone(),
            prompt: prompt.clone(),
            reading: Reading::default(),
        });
        let line = match call.command {
            Some(command) => Some(command),
            None => self.ask(console, self.question(&prompt))?,
        };
        self.answer(console, line)
    }

    /// Takes a line that was asked for, or `None` for Ctrl-Z.
    pub fn answer(&mut self, console: &mut Console, mut line: Option<String>) -> Reply {
        loop {
            let circumstances = self.circumstances(console);
            let Some(text) = line else {
                return Some(json!({"status": "EOF", "value": END_OF_FILE}));
            };
            let Some(Parsing { table, prompt, reading }) = &mut self.parsing else {
                return Some(json!({"status": "NORMAL", "text": text}));
            };
            let prompt = match reading.add(&text, table, circumstances) {
                Progress::Continued => format!("_{prompt}"),
                Progress::Ask(prompt) => prompt,
                Progress::Done(parsed) => {
                    self.history.add(reading.text());
                    let message = parsed.as_ref().map_or_else(Some, |it| it.warning.as_ref());
                    if let Some(message) = message.filter(|message| !message.is(cli::NOCOMD)) {
                        write(console, &console.messages().render(message), true, false);
                    }
                    return Some(self.parsed(console, parsed.map(|parse| *parse)));
                }
            };
            line = self.ask(console, self.question(&prompt))?;
        }
    }

    /// CLI$PRESENT.
    pub fn present(&mut self, console: &Console, entity: &str) -> Value {
        self.asking(console, |parse| parse.present(entity).map(|it| status(it.status())))
    }

    /// CLI$GET_VALUE.
    pub fn get_value(&mut self, console: &Console, entity: &str) -> Value {
        self.asking(console, |parse| {
            let Some((text, follows)) = parse.get_value(entity)? else {
                return Ok(status(Presence::Absent.status()));
            };
            let mut reply = status(follows.status());
            reply["text"] = text.into();
            Ok(reply)
        })
    }

    /// CLI$DISPATCH. The program calls the routine itself.
    pub fn dispatch(&mut self, console: &Console) -> Value {
        self.asking(console, |parse| {
            Ok(json!({"status": "NORMAL", "value": NORMAL.value(), "routine": parse.routine()?}))
        })
    }

    fn asking(
        &mut self,
        console: &Console,
        ask: impl FnOnce(&mut Parse) -> Result<Value, Message>,
    ) -> Value {
        let reply = self.parse.as_mut().ok_or_else(|| cli::NOPARSE.into()).and_then(ask);
        reply.unwrap_or_else(|message| refusal(console, &message))
    }

    fn parsed(&mut self, console: &Console, parsed: Result<Parse, Message>) -> Value {
        match parsed {
            Ok(parse) => {
                let command = self.parse.insert(parse).command.describe();
                json!({"status": "NORMAL", "value": NORMAL.value(), "command": command})
            }
            Err(message) => refusal(console, &message),
        }
    }

    fn question(&self, prompt: &str) -> Question {
        let completing = (self.parsing.as_ref())
            .map(|parsing| (parsing.table.clone(), parsing.reading.start_of_line(), now()));
        Question { history: self.history.clone(), completing, ..Question::new(prompt) }
    }

    /// Gives the line at once if a command file has it.
    fn ask(&mut self, console: &mut Console, question: Question) -> Option<Option<String>> {
        let line = self.interpreter.as_mut().and_then(|interpreter| interpreter.data_line());
        if line.is_none() {
            console.ask(question);
        }
        line
    }

    /// Whether nobody is there to answer.
    pub fn is_batch(&self, console: &Console) -> bool {
        !console.is_interactive() || self.interpreter.as_ref().is_some_and(|it| it.is_batch())
    }

    fn circumstances(&self, console: &Console) -> Circumstances {
        Circumstances { now: now(), batch: self.is_batch(console) }
    }
}

pub fn write(console: &mut Console, text: &str, is_complaint: bool, paged: bool) {
    for text in text.strip_suffix('\n').unwrap_or(text).split('\n') {
        console.write_line(&Line { text: text.trim_end_matches('\r').into(), is_complaint }, paged);
    }
}

fn status((name, value): (&str, u32)) -> Value {
    json!({"status": name, "value": value})
}

fn refusal(console: &Console, message: &Message) -> Value {
    let (catalog, condition) = (console.messages(), message.condition());
    let name = catalog.find(condition).map_or("", |definition| &definition.name);
    json!({"status": name, "value": condition.value(), "error": catalog.render(message)})
}

pub fn now() -> jiff::civil::DateTime {
    jiff::ZonedDateTime::now().datetime()
}
