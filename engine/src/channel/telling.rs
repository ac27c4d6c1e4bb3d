//! The calls that tell the operator something on the message line, or ask there.

use super::prompt::Prompt;
use super::{Activity, Channel, Event, message_line};
use crate::message::system::tss;
use crate::message::{Catalog, Message};
use crate::status::Failure;

impl Channel {
    pub fn messages(&self) -> &Catalog {
        &self.messages
    }

    /// Chooses the words in which the operator is told things.
    pub fn set_messages(&mut self, messages: Catalog) {
        self.messages = messages;
    }

    /// Asks for a line of text on the message line; [`Event::Answered`] brings it.
    pub fn read_message(&mut self, prompt: &str) -> Result<(), Failure> {
        self.ensure_idle()?;
        let prompt = Prompt::new(prompt, self.screen.size().columns)?;
        self.line.clear();
        self.begin(Activity::Prompt(Box::new(prompt)));
        Ok(())
    }

    /// As [`Channel::read_message`], but the answer is never shown, may be longer than the line,
    /// and keeps its trailing blanks.
    pub fn read_secret(&mut self, prompt: &str) -> Result<(), Failure> {
        self.ensure_idle()?;
        let prompt = Prompt::new(prompt, self.screen.size().columns)?.secret();
        self.line.clear();
        self.begin(Activity::Prompt(Box::new(prompt)));
        Ok(())
    }

    pub fn write_message(&mut self, text: &str) -> Result<(), Failure> {
        let text = text.trim_end_matches(' ');
        message_line::check(text, self.screen.size().columns)?;
        self.line.set(text);
        Ok(())
    }

    /// As [`Channel::write_message`], for a text that may be too long or have several lines.
    pub fn write_fitted(&mut self, text: &str) {
        self.line.set(&message_line::flatten(text));
    }

    /// Covers the message line, whatever is going on, and disturbs nothing else.
    pub fn broadcast(&mut self, text: &str, bell: bool) -> Result<(), Failure> {
        if text.contains(char::is_control) {
            return Err(Failure::NotPrintable(tss::THE_BROADCAST.into()));
        }
        self.line.broadcast(text);
        self.events.extend(bell.then_some(Event::Bell(1)));
        Ok(())
    }

    /// Covers the message line until the next key.
    pub fn notice(&mut self, text: &str) {
        self.line.notice(text);
    }

    /// A [`Channel::notice`] in the operator's language.
    pub fn tell(&mut self, message: impl Into<Message>) {
        self.notice(&self.words(message));
    }

    /// A message's text in the operator's language, on one line.
    pub fn words(&self, message: impl Into<Message>) -> String {
        message_line::flatten(&self.messages.text(&message.into()))
    }

    /// What the message line holds, beneath any broadcast.
    pub fn message(&self) -> &str {
        self.line.beneath()
    }

    /// Shows the latest broadcast again, then at each call an earlier one.
    pub fn recall_broadcast(&mut self) {
        let recalled = self.line.recall();
        self.tell(recalled);
    }

    /// Takes away a broadcast or a notice.
    pub fn dismiss_notice(&mut self) {
        self.line.dismiss();
    }
}
