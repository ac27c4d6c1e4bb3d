//! One server process: a question at a time, each within its time limit.

use std::sync::Arc;
use std::time::Duration;

use goldkey_engine::message::system::server;
use goldkey_engine::message::{Catalog, Condition, Message};
use goldkey_engine::record::Format;
use goldkey_termdb::text::cut;
use serde_json::{Value, json};
use tokio::time::timeout;

use super::wire::{Offer, Return, Said};
use crate::program::{Conversation, Lost, Terminal};
use crate::session::End;

/// How long a procedure has to return once its task is cancelled.
const GRACE: Duration = Duration::from_secs(3);

pub struct Process {
    pub id: u32,
    pub offer: Offer,
    pub format: Option<Format>,
    conversation: Conversation,
    server: String,
    messages: Arc<Catalog>,
    limit: Duration,
    is_busy: bool,
    /// Why it can be asked nothing more.
    fault: Option<Message>,
}

impl Process {
    pub fn new(
        conversation: Conversation,
        server: &str,
        messages: Arc<Catalog>,
        limit: Duration,
    ) -> Process {
        Process {
            id: conversation.id(),
            offer: Offer::default(),
            format: None,
            conversation,
            server: server.into(),
            messages,
            limit,
            is_busy: false,
            fault: None,
        }
    }

    /// Whether whoever asked the last question stopped waiting for the answer.
    pub fn is_busy(&self) -> bool {
        self.is_busy
    }

    pub fn is_broken(&self) -> bool {
        self.fault.is_some()
    }

    pub fn fault(&self) -> Message {
        self.fault.clone().unwrap_or_else(|| self.death("it left no status"))
    }

    pub fn condemn(&mut self, why: Message) {
        self.fault.get_or_insert(why);
        self.is_busy = false;
    }

    pub fn has_died(&mut self) -> bool {
        let status = self.conversation.exit_status();
        status.map(|status| self.condemn(self.death(&status.to_string()))).is_some()
    }

    pub async fn greet(&mut self, start: &Value) -> Result<&Offer, Message> {
        self.send(start);
        let offer = match self.hear(self.limit).await? {
            Said::Serve(offer) => offer,
            Said::Return(Return { error: Some(why), .. }) => return Err(self.failure(&why)),
            Said::Return(_) => return Err(self.breach("its first call must be \"serve\"")),
        };
        let format = offer.format.as_deref().map(str::parse::<Format>).transpose();
        self.format = format.map_err(|fault| self.breach(&fault.to_string()))?;
        self.offer = offer;
        Ok(&self.offer)
    }

    pub fn send(&mut self, work: &Value) {
        if !self.is_broken() {
            self.is_busy = true;
            self.conversation.send(work);
        }
    }

    pub async fn answer(&mut self) -> Result<Return, Message> {
        let said = self.hear(self.limit).await?;
        self.returned(said)
    }

    pub async fn ask(&mut self, work: &Value) -> Result<Return, Message> {
        self.send(work);
        self.answer().await
    }

    pub async fn ask_at(
        &mut self,
        terminal: Terminal<'_>,
        work: &Value,
    ) -> Result<Result<Return, Message>, End> {
        self.send(work);
        if let Some(fault) = &self.fault {
            return Ok(Err(fault.clone()));
        }
        let heard = self.conversation.hear_at(terminal, self.limit).await?;
        Ok(self.understand(heard, self.limit).and_then(|said| self.returned(said)))
    }

    /// An initialization, termination or cancel procedure.
    pub async fn run(&mut self, procedure: &str) -> Result<Condition, Message> {
        let work =
            json!({"work": "procedure", "procedure": procedure, "names": [], "workspaces": []});
        let status = self.ask(&work).await?.status;
        self.status(&status, &self.messages)
    }

    pub fn status(&self, given: &Value, messages: &Catalog) -> Result<Condition, Message> {
        let number = given.as_i64().and_then(|number| {
            u32::try_from(number).ok().or(i32::try_from(number).ok().map(i32::cast_unsigned))
        });
        let bad = || server::BADSTATUS.with(&self.server).with(cut(&given.to_string(), 80));
        match (given, number) {
            (Value::Null, _) => Ok(Condition::NORMAL),
            (Value::String(symbol), _) => messages.resolve(symbol).map_err(|why| bad().then(why)),
            (_, number) => number.map(Condition::new).ok_or_else(bad),
        }
    }

    /// Linux cannot break into a procedure safely, so it gets a little time to return.
    pub async fn await_interrupted(&mut self) {
        if self.is_busy {
            let _ = self.hear(GRACE.min(self.limit)).await;
        }
    }

    pub async fn end(&mut self) {
        if self.is_broken() || self.is_busy {
            self.conversation.kill();
        }
        self.conversation.finish().await;
    }

    async fn hear(&mut self, limit: Duration) -> Result<Said, Message> {
        if let Some(fault) = &self.fault {
            return Err(fault.clone());
        }
        let heard = timeout(limit, self.conversation.hear(&self.messages)).await;
        self.understand(heard.unwrap_or(Err(Lost::Silent)), limit)
    }

    fn understand(&mut self, heard: Result<Value, Lost>, limit: Duration) -> Result<Said, Message> {
        self.is_busy = false;
        match heard {
            Ok(call) => serde_json::from_value(call).map_err(|why| self.breach(&why.to_string())),
            Err(Lost::Nonsense(why)) => Err(self.breach(&why)),
            Err(Lost::Silent) => {
                let seconds = u32::try_from(limit.as_secs()).unwrap_or(u32::MAX);
                self.conversation.kill();
                self.condemn(server::HUNG.with(&self.server).with(self.id).with(seconds));
                Err(self.fault())
            }
            Err(Lost::Ended(how)) => {
                self.condemn(self.death(&how));
                Err(self.fault())
            }
        }
    }

    fn returned(&mut self, said: Said) -> Result<Return, Message> {
        match said {
            Said::Serve(_) => Err(self.breach("\"serve\" comes only once")),
            Said::Return(Return { error: Some(why), .. }) => Err(self.failure(&why)),
            Said::Return(answer) => Ok(answer),
        }
    }

    fn failure(&self, why: &str) -> Message {
        server::FAILED.with(&self.server).with(one_line(why))
    }

    fn death(&self, how: &str) -> Message {
        server::DIED.with(&self.server).with(self.id).with(how)
    }

    pub fn breach(&mut self, why: &str) -> Message {
        self.condemn(server::PROTOCOL.with(&self.server).with(one_line(why)));
        self.fault()
    }
}

fn one_line(text: &str) -> String {
    cut(text, 400).replace(char::is_control, " ")
}
