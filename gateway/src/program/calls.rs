//! Carries out a program's calls on its console.

use std::path::Path;
use std::sync::Arc;

use goldkey_engine::application::Application;
use goldkey_engine::channel::Wait;
use goldkey_engine::status::Failure;
use serde_json::{Value, json};

use super::commands::{self, Commands};
use super::formatting;
use super::help::Reading;
use super::libraries::Libraries;
use super::protocol::{self, Call, Refused, Tag, reply};
use super::requests::Asked;
use crate::bridge::Parting;
use crate::registry::Broadcast;
use crate::session::{Console, Outcome};

pub struct Calls<'a> {
    application: &'a Application,
    folder: &'a Path,
    pub libraries: Libraries,
    /// What the latest call signalled, which says why if the program now fails.
    pub signalled: Option<String>,
    /// The call that waits for the operator, and its request if it is one.
    open: Option<(Tag, Option<Asked>)>,
    errand: Option<(Tag, Errand)>,
    help: Option<Reading>,
    pub commands: Commands<'a>,
}

/// A call that takes time. No other is taken until it is done.
pub enum Errand {
    Connect(String),
    OpenLibrary(String),
    Open,
    Close,
}

enum Begun {
    Done(Value),
    Errand(Errand),
    Open(Option<Asked>),
}

impl<'a> Calls<'a> {
    pub fn new(application: &'a Application, folder: &'a Path) -> Calls<'a> {
        Calls {
            application,
            folder,
            libraries: Libraries::default(),
            signalled: None,
            open: None,
            errand: None,
            help: None,
            commands: Commands::default(),
        }
    }

    /// The replies that are due at once.
    pub fn call(&mut self, console: &mut Console, line: &[u8]) -> Option<Value> {
        let (tag, call) = protocol::parse(line);
        let result = match call.and_then(|call| self.begin(console, call)) {
            Ok(Begun::Open(request)) => {
                self.open = Some((tag, request));
                return None;
            }
            Ok(Begun::Errand(errand)) => {
                self.errand = Some((tag, errand));
                return None;
            }
            Ok(Begun::Done(reply)) => Ok(reply),
            Err(refused) => Err(refused),
        };
        Some(reply(tag, result))
    }

    pub fn take_errand(&mut self) -> Option<(Tag, Errand)> {
        self.errand.take()
    }

    pub async fn open_library(&mut self, spec: String) -> Result<Value, Refused> {
        self.libraries.open(spec, self.folder, self.application).await
    }

    /// The reply or the event that tells the program of `outcome`.
    pub fn tell(&mut self, console: &mut Console, outcome: Outcome) -> Option<Value> {
        let (tag, result) = match outcome {
            Outcome::FunctionKey(code) => return Some(protocol::key_event(code)),
            Outcome::Key(_) | Outcome::TerminalChanged | Outcome::CaughtUp => return None,
            Outcome::Prompted(line) if let Some(help) = &mut self.help => {
                if help.goes_on(console, line.as_deref()) {
                    return None;
                }
                (self.open.take()?.0, Ok(help.reply()))
            }
            Outcome::Prompted(line) => {
                let answer = self.commands.answer(console, line)?;
                (self.open.take()?.0, Ok(answer))
            }
            Outcome::Interrupted | Outcome::Withdrawn => {
                (self.open.take()?.0, Err(Failure::Cancelled.into()))
            }
            Outcome::Answered(answer) => {
                let answer = answer.map(|text| json!({"status": "NORMAL", "text": text}));
                (self.open.take()?.0, answer.map_err(Refused::from))
            }
            Outcome::FormsRead(event) => (self.open.take()?.0, Ok(formatting::read(event))),
            Outcome::Completed(completion) => {
                let (tag, asked) = self.open.take()?;
                let asked = asked?;
                let result = completion.map_err(Refused::from).and_then(|it| asked.reply(it));
                (tag, Ok(traced(result, asked.trace)))
            }
        };
        if let Some(help) = self.help.take() {
            help.close(console);
        }
        Some(reply(tag, result))
    }

    fn begin(&mut self, console: &mut Console, call: Call) -> Result<Begun, Refused> {
        let is_on_a_form =
            matches!(call, Call::Request { .. } | Call::ReadMessage { .. } | Call::Connect { .. });
        let is_at_a_prompt =
            matches!(call, Call::ReadLine { .. } | Call::DclParse(_) | Call::Help(_));
        let begun = |reply: Option<Value>| Ok(reply.map_or(Begun::Open(None), Begun::Done));
        if !matches!(call, Call::Close { .. } | Call::Cancel {}) {
            self.signalled = None;
        }
        match call {
            Call::Close { .. } if self.open.is_some() => Err(Failure::Busy)?,
            _ if (is_on_a_form || is_at_a_prompt) && self.open.is_some() => Err(Failure::Busy)?,
            Call::WriteLine { .. } if !console.channel().is_idle() => Err(Failure::Busy)?,
            _ if is_on_a_form && console.is_plain() => Err(no_screen())?,
            Call::WriteLine { text, page } => commands::write(console, &text, false, page),
            Call::ReadLine { prompt, secret } => {
                return begun(self.commands.read_line(console, &prompt, secret));
            }
            Call::DclParse(call) => {
                return begun(self.commands.dcl_parse(console, self.application, call));
            }
            Call::Present { entity } => {
                return begun(Some(self.commands.present(console, &entity)));
            }
            Call::GetValue { entity } => {
                return begun(Some(self.commands.get_value(console, &entity)));
            }
            Call::Dispatch {} => return begun(Some(self.commands.dispatch(console))),
            Call::Help(call) => {
                let prompts = !self.commands.is_batch(console);
                let reading = call.show(self.application, console, prompts)?;
                let reply = (!prompts).then(|| reading.reply());
                self.help = prompts.then_some(reading);
                return begun(reply);
            }
            Call::HelpText(call) => return call.text(self.application, console).map(Begun::Done),
            Call::WriteMessage { text } if console.is_scrolling() => {
                commands::write(console, &text, false, false)
            }
            Call::Open {} => return Ok(Begun::Errand(Errand::Open)),
            Call::Close { clear } => {
                console.channel().close(clear);
                console.link().accept_nul(false);
                return Ok(Begun::Errand(Errand::Close));
            }
            Call::OpenLibrary { library } => {
                return Ok(Begun::Errand(Errand::OpenLibrary(library)));
            }
            Call::Signal { text } => {
                match console.is_scrolling() {
                    true => commands::write(console, &text, true, false),
                    false => console.channel().write_fitted(&text),
                }
                self.signalled = Some(goldkey_termdb::text::cut(&text, 1000).into());
            }
            Call::Request(call) => {
                let found = match &call.library {
                    None => self.application.request(&call.request),
                    Some(spec) => self.libraries.get(spec)?.request(&call.request),
                };
                let request = found.map_err(|no| Refused::new("REQNOTFOU", no))?;
                let (asked, records) = call.prepare(request)?;
                console.show_forms();
                return match console.start_request(request, records, Wait::AsWritten) {
                    Ok(()) => Ok(Begun::Open(Some(asked))),
                    Err(failure) => Ok(Begun::Done(traced(Err(failure.into()), asked.trace))),
                };
            }
            Call::ReadMessage { prompt } => {
                console.show_forms();
                console.channel().read_message(&prompt)?;
                return Ok(Begun::Open(None));
            }
            Call::WriteMessage { text } => console.channel().write_message(&text)?,
            Call::GetMessage(call) => return call.get(console.messages()).map(Begun::Done),
            Call::PutMessage(call) => return call.put(console).map(Begun::Done),
            Call::Fao(call) => return call.run(console.messages()).map(Begun::Done),
            Call::Broadcast { text, bell } => {
                console.broadcast(Arc::new(Broadcast::new(&text, bell)?))
            }
            Call::DeclareKey { key } => {
                console.declare_function_key(protocol::function_key(&key)?, true)?
            }
            Call::UndeclareKey { key } => {
                console.declare_function_key(protocol::function_key(&key)?, false)?
            }
            Call::Connect { host } => {
                console.show_forms();
                return Ok(Begun::Errand(Errand::Connect(host)));
            }
            Call::Cancel {} if console.is_scrolling() => {
                let cancelled = console.withdraw_question();
                return begun(Some(json!({"status": "NORMAL", "cancelled": cancelled})));
            }
            Call::Cancel {} => {
                return Ok(Begun::Done(
                    json!({"status": "NORMAL", "cancelled": console.channel().cancel()}),
                ));
            }
            Call::Format(call) => {
                let (forms, is_busy) = (self.application.forms(), self.open.is_some());
                return begun(formatting::begin(console, forms, *call, is_busy));
            }
            Call::CopyScreen {} => {
                let screen = console.channel().screen();
                let lines: Vec<_> =
                    (0..screen.size().rows).map(|row| screen.row_text(row)).collect();
                return Ok(Begun::Done(json!({"status": "NORMAL", "lines": lines})));
            }
        }
        Ok(Begun::Done(protocol::normal()))
    }
}

pub fn no_screen() -> Refused {
    Refused::new("ILLDEVCHAR", "there is no screen; run it at the prompt")
}

/// A request's trace goes with its reply, however it ended.
fn traced(result: Result<Value, Refused>, trace: Option<Vec<String>>) -> Value {
    let mut reply = reply(Tag::default(), result);
    if let Some(lines) = trace {
        reply["trace"] = lines.into();
    }
    reply
}

pub fn parted(parting: Parting) -> Result<Value, Refused> {
    match parting {
        Parting::Left => Ok(json!({"status": "NORMAL", "ended_by": "user"})),
        Parting::Ended(status) => Ok(
            json!({"status": "NORMAL", "ended_by": "host", "exit_status": status.and_then(|status| status.code())}),
        ),
        Parting::Refused(why) => Err(Refused::new("NOTALLOWED", why.text())),
        Parting::Unreachable(why) => Err(Refused::new("UNREACHABLE", why.text())),
    }
}
