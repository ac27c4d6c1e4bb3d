//! The protocol with a program that serves many tasks. Its `serve` and `return` calls stay open
//! until there is work, and it has a terminal only while a step lends it one.

use std::collections::VecDeque;
use std::io;
use std::path::PathBuf;
use std::process::ExitStatus;
use std::sync::Arc;
use std::time::Duration;

use goldkey_engine::application::Application;
use goldkey_engine::message::Catalog;
use goldkey_engine::status::Failure;
use serde_json::{Map, Value, json};
use tokio::process::{ChildStdin, ChildStdout, Command};

use super::calls::{self, Calls, Errand};
use super::child::{Launcher, Running};
use super::libraries::Libraries;
use super::protocol::{self, Call, Refused, Tag};
use crate::json_lines::{self, LONGEST_LINE, Line, Lines};
use crate::registry::Listing;
use crate::session::{Console, End, Outcome};
use crate::site::Site;

pub struct Terminal<'a> {
    pub console: &'a mut Console,
    pub listing: &'a Listing,
    pub site: &'a Site,
}

pub enum Lost {
    Ended(String),
    Nonsense(String),
    /// It said nothing for as long as it was allowed.
    Silent,
}

enum Heard {
    /// `serve` or `return`, as an object whose one member is named for it.
    Ready(Value),
    Call(Vec<u8>),
}

/// Cancelling any of its futures loses nothing.
pub struct Conversation {
    id: u32,
    running: Running,
    input: Option<ChildStdin>,
    lines: Lines<ChildStdout>,
    unsent: VecDeque<u8>,
    /// The call whose reply is the next work.
    ready: Option<Tag>,
    /// The call that waits for the operator.
    open: Option<Tag>,
    application: Arc<Application>,
    folder: PathBuf,
    libraries: Libraries,
}

impl Conversation {
    pub fn start(
        launcher: &Launcher,
        application: Arc<Application>,
        prepare: impl FnOnce(&mut Command),
    ) -> io::Result<Conversation> {
        let (mut running, input, output) = launcher.launch(false, prepare)?;
        Ok(Conversation {
            id: running.id(),
            running,
            input: Some(input),
            lines: Lines::new(output),
            unsent: VecDeque::new(),
            ready: None,
            open: None,
            application,
            folder: launcher.folder().into(),
            libraries: Libraries::default(),
        })
    }

    pub fn id(&self) -> u32 {
        self.id
    }

    pub fn exit_status(&mut self) -> Option<ExitStatus> {
        self.running.exit_status()
    }

    /// The first line, and after that each piece of work. It goes at once if there is room.
    pub fn send(&mut self, message: &Value) {
        let mut line = json_lines::encode(message);
        if let Some(tag) = self.ready.take() {
            // The work may be large, so the two objects are joined as text.
            let head = json_lines::encode(&protocol::reply(tag, Ok(protocol::normal())));
            self.unsent.extend(&head[..head.len() - "}\n".len()]);
            line[0] = b',';
        }
        self.unsent.extend(line);
        if let Some(input) = &self.input {
            let written = rustix::io::write(input, self.unsent.make_contiguous());
            self.unsent.drain(..written.unwrap_or(0));
        }
    }

    /// Answers what calls it can, until the server is ready for more work.
    pub async fn hear(&mut self, messages: &Catalog) -> Result<Value, Lost> {
        if let Some(tag) = self.open.take() {
            self.reply(protocol::reply(tag, Err(Failure::Cancelled.into())));
        }
        loop {
            let (tag, call) = match self.next().await? {
                Heard::Ready(said) => return Ok(said),
                Heard::Call(line) => protocol::parse(&line),
            };
            let result = match call {
                Ok(Call::GetMessage(call)) => call.get(messages),
                Ok(Call::Fao(call)) => call.run(messages),
                Ok(Call::OpenLibrary { library }) => self.open_library(library).await,
                Ok(Call::Open {} | Call::Close { .. }) => Ok(protocol::normal()),
                Ok(_) => Err(Refused::new("ILLDEVCHAR", "this step has no terminal")),
                Err(refused) => Err(refused),
            };
            self.reply(protocol::reply(tag, result));
        }
    }

    /// As [`Conversation::hear`], with every call of a session's program. The `limit` starts again
    /// at each, and does not run while the user is being waited for.
    pub async fn hear_at(
        &mut self,
        terminal: Terminal<'_>,
        limit: Duration,
    ) -> Result<Result<Value, Lost>, End> {
        let Terminal { console, listing, site } = terminal;
        let (application, folder) = (self.application.clone(), self.folder.clone());
        let mut calls = Calls::new(&application, &folder);
        calls.libraries.clone_from(&self.libraries);
        let mut has_called = false;
        let heard = loop {
            let is_behind = console.is_behind();
            let is_working = self.open.is_none() && !is_behind;
            let line = tokio::select! {
                biased;
                outcome = console.next() => {
                    match outcome? {
                        Outcome::Interrupted => return Err(End::Left),
                        Outcome::FunctionKey(_) if self.unsent.len() > super::UNREAD => {}
                        outcome => if let Some(told) = calls.tell(console, outcome) {
                            self.open.take_if(|_| told.get("event").is_none());
                            self.reply(told);
                        },
                    }
                    continue;
                }
                heard = self.next(), if !is_behind => match heard {
                    Ok(Heard::Call(line)) => line,
                    Ok(Heard::Ready(said)) => break Ok(said),
                    Err(lost) => break Err(lost),
                },
                () = tokio::time::sleep(limit), if is_working => break Err(Lost::Silent),
            };
            has_called = true;
            let reply = calls.call(console, &line);
            let (tag, result) = match (reply, calls.take_errand()) {
                (Some(reply), _) => {
                    self.reply(reply);
                    continue;
                }
                (None, None) => {
                    self.open = Some(protocol::parse(&line).0);
                    continue;
                }
                (None, Some((tag, Errand::Open | Errand::Close))) => (tag, Ok(protocol::normal())),
                (None, Some((tag, Errand::OpenLibrary(spec)))) => {
                    let opened = self.open_library(spec).await;
                    calls.libraries.clone_from(&self.libraries);
                    (tag, opened)
                }
                (None, Some((tag, Errand::Connect(host)))) => {
                    let earlier = self.open.replace(protocol::parse(&line).0);
                    let parting = site.hosts.visit(console, listing, &host).await?;
                    console.uncover();
                    self.open = earlier;
                    (tag, calls::parted(parting))
                }
            };
            self.reply(protocol::reply(tag, result));
        };
        if let Some(tag) = self.open.take() {
            self.reply(protocol::reply(tag, Err(Failure::Cancelled.into())));
        }
        if has_called {
            console.catch_up().await?;
            console.forget_program();
        }
        Ok(heard)
    }

    pub fn kill(&mut self) {
        self.running.kill();
    }

    /// Closes its input, and waits for it to end.
    pub async fn finish(&mut self) {
        self.input = None;
        let _ = self.running.finish().await;
    }

    fn reply(&mut self, reply: Value) {
        self.unsent.extend(json_lines::encode(&reply));
    }

    async fn open_library(&mut self, spec: String) -> Result<Value, Refused> {
        self.libraries.open(spec, &self.folder, &self.application).await
    }

    async fn next(&mut self) -> Result<Heard, Lost> {
        let line = loop {
            tokio::select! {
                biased;
                written = super::write(&mut self.input, self.unsent.as_slices().0),
                    if !self.unsent.is_empty() => {
                    self.unsent.drain(..written.unwrap_or(self.unsent.len()));
                }
                line = self.lines.next(), if self.unsent.is_empty() => break line,
                () = self.running.gone() => break Ok(Line::End),
            }
        };
        let line = match line {
            Ok(Line::Whole(line)) => line,
            Ok(Line::TooLong) => {
                return Err(Lost::Nonsense(format!("a line is over {} MiB", LONGEST_LINE >> 20)));
            }
            Ok(Line::End) | Err(_) => {
                self.input = None;
                let how = self.running.finish().await.map(|status| status.to_string());
                return Err(Lost::Ended(how.unwrap_or_else(|error| error.to_string())));
            }
        };
        let fields: Map<String, Value> =
            protocol::fields(&line).map_err(|it| Lost::Nonsense(it.error))?;
        let Some(name @ ("serve" | "return")) = fields.get("call").and_then(Value::as_str) else {
            return Ok(Heard::Call(line));
        };
        let (mut said, name) = (json!({}), name.to_owned());
        let (tag, fields) = Tag::take(fields);
        (self.ready, said[name]) = (Some(tag), fields.into());
        Ok(Heard::Ready(said))
    }
}
