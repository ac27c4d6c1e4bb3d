//! Screen Formatting's calls on a channel.

use goldkey_termdb::Size;

use super::help::Help;
use super::{Activity, Channel, Event};
use crate::formatting::{Call, Effect, Formatter, Library, Refusal, Reply, Status};
use crate::message::{Catalog, Message};

impl Channel {
    /// Gives no reply for a read, which [`Event::FormsRead`] ends. `library` has the forms that
    /// can be opened by name.
    pub fn format(&mut self, library: &Library, call: Call) -> Result<Option<Reply>, Refusal> {
        let (shows, reads) = (call.shows(), matches!(call, Call::ReadForms {}));
        let leaves = matches!(call, Call::SetLineMode {});
        let is_busy = !self.is_idle() || (shows && self.cover.is_some());
        if self.is_reading_forms() || ((shows || leaves) && is_busy) {
            return Err(Status::InvalidState.because("another call is waiting for the operator"));
        }
        let terminal = &self.terminal;
        let formatter =
            self.formatter.get_or_insert_with(|| Formatter::new(terminal.clone()).into());
        let reply = formatter.call(library, call)?;
        if shows {
            formatter.draw(&mut self.screen);
            (self.view, self.shows_forms) = (None, true);
        } else if leaves && std::mem::take(&mut self.shows_forms) {
            self.screen.clear_to(Size::STANDARD);
            self.screen.application_keypad = false;
            self.line.clear();
        }
        if reads {
            self.begin(Activity::Forms);
        }
        Ok((!reads).then_some(reply))
    }

    pub(super) fn is_reading_forms(&self) -> bool {
        matches!(self.activity, Activity::Forms)
    }

    /// The formatter, while it has the keyboard.
    pub(super) fn reader(&self) -> Option<&Formatter> {
        self.formatter.as_deref().filter(|_| self.is_reading_forms() && self.help.is_none())
    }

    /// An error is why the key was refused.
    pub(super) fn on_forms(
        &mut self,
        work: impl FnOnce(&mut Formatter, &Catalog) -> Result<Effect, Message>,
    ) -> Result<(), Message> {
        let Some(formatter) = &mut self.formatter else { return Ok(()) };
        let before = formatter.object_in_hand();
        let effect = work(formatter, &self.messages)?;
        if formatter.object_in_hand() != before {
            self.insert = None;
        }
        match effect {
            Effect::None => {}
            Effect::Signal => self.signal(),
            Effect::Raised(event) => {
                self.end_activity();
                self.line.clear();
                self.events.push_back(Event::FormsRead(Ok(event)));
            }
        }
        Ok(())
    }

    /// The list of keys, with the events of any forms that are being read.
    pub(super) fn key_help(&self) -> Help {
        let reader = self.formatter.as_deref().filter(|_| self.is_reading_forms());
        let mut help = Help::keys(&self.screen, &self.terminal, &self.messages);
        help.add_events(&reader.map(Formatter::event_keys).unwrap_or_default());
        help
    }

    /// Says whether the forms have help for the cursor's place.
    pub(super) fn help_on_forms(&mut self) -> bool {
        self.reader().is_some() && self.formatter.as_mut().is_some_and(|it| it.help(&self.messages))
    }

    /// Leaves the screen as the operator last saw it, but for help or an error.
    pub(super) fn end_read(&mut self) {
        if let (true, Some(formatter)) = (self.is_reading_forms(), &mut self.formatter) {
            formatter.end_read();
            formatter.draw(&mut self.screen);
        }
    }

    /// Gives the bottom line back to messages, for a request.
    pub(super) fn leave_forms(&mut self) {
        if std::mem::take(&mut self.shows_forms) {
            let rows = self.screen.size().rows;
            self.screen.clear_rows(rows - 1..rows);
            self.screen.application_keypad = false;
        }
    }
}
