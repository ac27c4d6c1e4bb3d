//! What a key does on a channel.

use goldkey_termdb::Key;

use super::call::Call;
use super::filling::{self, Filling, Surroundings};
use super::help::Help;
use super::keymap::{Action, Chord};
use super::{Activity, Channel, Event};
use crate::message::system::operator;
use crate::message::{Argument, Message};
use crate::request::KeyName;

/// What a key means here and now.
#[derive(Clone, Copy)]
enum Intent {
    Type(char),
    Act(Action),
    ProgramKey(KeyName),
    /// One of Screen Formatting's events.
    Raise(Chord),
}

impl Channel {
    /// A key that comes between calls waits for the next one.
    pub fn key(&mut self, key: Key) {
        match key {
            Key::Sync(_) if self.is_idle() => return self.type_ahead.push_back(key),
            Key::Sync(number) => return self.events.push_back(Event::Ready(number)),
            _ if self.cover.is_some() => return self.relay(key),
            _ => {}
        }
        if let Key::Control(code @ 0..32) = key
            && self.is_function_key(code)
        {
            return self.events.push_back(Event::FunctionKey(code));
        }
        // A lone ESC, or line noise, is nothing.
        if matches!(key, Key::ESCAPE | Key::Control(0)) {
            return;
        }
        let chord = Chord::new(self.gold, key);
        let intent = self.intent(chord);
        let at_any_time = |action| {
            matches!(action, Action::Repaint | Action::Interrupt | Action::RecallBroadcast)
        };
        if self.is_idle() && !matches!(intent, Some(Intent::Act(action)) if at_any_time(action)) {
            self.interrupted = false;
            return self.type_ahead.push_back(key);
        }
        self.gold = false;
        let interrupted = std::mem::take(&mut self.interrupted);
        match intent {
            Some(Intent::Act(Action::Repaint)) => return self.events.push_back(Event::Repaint),
            Some(Intent::Act(Action::RecallBroadcast)) => return self.recall_broadcast(),
            Some(Intent::Act(Action::HardCopy)) => {
                return self.events.push_back(Event::HardCopy(self.screen().text()));
            }
            _ => {
                let is_prompting = matches!(self.activity, Activity::Prompt(_));
                let hides_menu = !self.screen.is_blank(self.screen.size().rows - 1);
                self.line.key_pressed(self.help.is_some() || is_prompting || hides_menu)
            }
        }
        let outcome = match intent {
            Some(Intent::Act(Action::Interrupt)) => {
                self.interrupted = true;
                return self.events.push_back(Event::Interrupt { again: interrupted });
            }
            Some(Intent::Act(Action::Gold)) => return self.gold = true,
            Some(intent) => self.obey(intent),
            None => {
                // After a stray GOLD, the key would be a character of the secret.
                let key: Argument = if self.in_hidden_field() {
                    operator::THAT_KEY.into()
                } else {
                    chord.to_string().into()
                };
                let help = self.terminal.key_for(Action::Help);
                Err(operator::BADKEY.with(key).with(help))
            }
        };
        if let Err(why) = outcome {
            if matches!(self.activity, Activity::Request(_)) && self.help.is_none() {
                self.line.set(&self.words(why));
            } else if self.reader().is_some() {
                self.tell(why);
            }
            self.signal();
        }
    }

    fn in_hidden_field(&self) -> bool {
        if let Some(formatter) = self.reader() {
            return formatter.is_in_secret();
        }
        let (Activity::Request(call), Some(view)) = (&self.activity, &self.view) else {
            return false;
        };
        let entry = call.filling.as_ref().and_then(Filling::entry);
        entry.is_some_and(|id| view.field(id).attributes.hidden)
    }

    fn intent(&self, chord: Chord) -> Option<Intent> {
        let name = Some(KeyName::from(chord))
            .filter(|name| self.screen.application_keypad || !matches!(name, KeyName::Keypad(_)));
        if let (Some(name), Activity::Request(call), None) = (name, &self.activity, &self.help)
            && call.mappings.keys.contains_key(&name)
        {
            return Some(Intent::ProgramKey(name));
        }
        if self.reader().is_some_and(|formatter| formatter.has_event(chord)) {
            return Some(Intent::Raise(chord));
        }
        match (self.terminal.action(chord), chord) {
            (Some(action), _) => Some(Intent::Act(action)),
            (None, Chord { gold: false, key: Key::Char(c) | Key::Keypad(c) }) => {
                Some(Intent::Type(c))
            }
            (None, Chord { gold: true, key: Key::Keypad(c) }) => {
                self.intent(Chord::new(true, Key::Char(c)))
            }
            // GOLD twice is still GOLD, and it must not be able to block the way out.
            (None, Chord { gold: true, key }) => (self.terminal.action(Chord::new(false, key)))
                .filter(|action| {
                    matches!(action, Action::Gold | Action::Interrupt | Action::Repaint)
                })
                .map(Intent::Act),
            _ => None,
        }
    }

    /// An error is why the key was refused.
    fn obey(&mut self, intent: Intent) -> Result<(), Message> {
        match intent {
            Intent::Act(Action::KeyHelp) => self.help = Some(Box::new(self.key_help())),
            Intent::Act(Action::Help) => {
                if !self.help_on_forms() {
                    self.next_help()
                }
            }
            Intent::Act(Action::Finish) if self.help.is_some() => self.help = None,
            _ if self.help.is_some() => self.signal(),
            Intent::Act(action @ (Action::Insert | Action::Overstrike | Action::ToggleInsert)) => {
                let insert = action == Action::Insert
                    || (action == Action::ToggleInsert && self.insert != Some(true));
                self.insert = Some(insert);
                self.tell(if insert { operator::INSERT } else { operator::OVERSTRIKE });
            }
            _ if matches!(self.activity, Activity::Prompt(_)) => return self.answer(intent),
            Intent::Raise(chord) => return self.on_forms(|it, messages| it.raise(chord, messages)),
            Intent::Type(c) if self.is_reading_forms() => {
                let insert = self.insert;
                return self.on_forms(|it, _| it.type_char(c, insert));
            }
            Intent::Act(action) if self.is_reading_forms() => {
                return self.on_forms(|it, _| it.act(action));
            }
            Intent::Act(Action::Finish) => return self.finish(None),
            Intent::ProgramKey(name) => return self.finish(Some(name)),
            Intent::Type(c) => {
                let insert = self.insert;
                return self.fill(|filling, on| filling.type_char(on, c, insert));
            }
            Intent::Act(action) => return self.fill(|filling, on| filling.act(on, action)),
        }
        Ok(())
    }

    fn answer(&mut self, intent: Intent) -> Result<(), Message> {
        let Activity::Prompt(prompt) = &mut self.activity else { return Ok(()) };
        let prompt = &mut **prompt;
        match intent {
            Intent::Type(c) => {
                prompt.editor.type_char(&prompt.field, &mut prompt.contents, c, self.insert)?
            }
            Intent::Act(Action::Finish) => {
                self.events.push_back(Event::Answered(Ok(prompt.answer())));
                self.end_activity();
                self.line.clear();
            }
            Intent::Act(action) if filling::is_editing(action) => {
                filling::edit(&mut prompt.editor, &prompt.field, &mut prompt.contents, action)?;
            }
            _ => self.signal(),
        }
        Ok(())
    }

    /// Works on the form, and clears the message line if that leaves the field.
    pub(super) fn fill(
        &mut self,
        work: impl FnOnce(&mut Filling, &mut Surroundings) -> Result<(), Message>,
    ) -> Result<(), Message> {
        let (Activity::Request(call), view) = (&mut self.activity, &mut self.view) else {
            return Ok(());
        };
        let Call { filling, records, trial, helped, .. } = &mut **call;
        let (Some(filling), Some(view)) = (filling, view) else {
            return Err(operator::GOON.with(self.terminal.key_for(Action::Finish)));
        };
        if trial.is_empty() {
            trial.clone_from(records);
        }
        let before = filling.position();
        let outcome = work(filling, &mut Surroundings { view, screen: &mut self.screen, trial });
        *helped = None;
        if filling.position() != before {
            self.insert = None;
            self.line.clear();
        }
        outcome
    }

    fn finish(&mut self, name: Option<KeyName>) -> Result<(), Message> {
        let Activity::Request(call) = &self.activity else { return Ok(()) };
        let key = name.and_then(|name| call.mappings.keys.get(&name)).cloned();
        if call.filling.is_some() && key.as_ref().is_none_or(|(key, _)| key.check) {
            self.fill(Filling::check_all)?;
        }
        let Activity::Request(call) = self.end_activity() else { return Ok(()) };
        let key = key.as_ref().map(|(key, bindings)| (&**key, *bindings));
        self.line.set(key.and_then(|(key, _)| key.message.as_deref()).unwrap_or_default());
        let completion = call.finish(self.view.as_mut(), key);
        if let Some(view) =
            self.view.as_ref().filter(|_| key.is_some_and(|(key, _)| key.output.is_some()))
        {
            view.draw(&mut self.screen);
        }
        self.events.push_back(Event::Completed(completion));
        Ok(())
    }

    /// The field's message, each help form, the list of keys, and back to the form.
    fn next_help(&mut self) {
        let from = match self.help.take() {
            Some(help) if help.next.is_none() => return,
            Some(help) => help.next,
            None => None,
        };
        let mut page = None;
        if let (Activity::Request(call), Some(view)) = (&mut self.activity, &self.view) {
            let stop = call.filling.as_ref().map(Filling::position);
            let message = call
                .filling
                .as_ref()
                .and_then(|filling| view.field(filling.entry()?).help.as_ref());
            if let Some(message) = message.filter(|_| from.is_none() && call.helped != stop) {
                call.helped = stop;
                return self.line.set(message);
            }
            call.helped = None;
            let forms = call.form.as_ref().map_or(&[][..], |linked| &linked.help);
            page = Help::form(forms, from.unwrap_or(0), &self.screen, &self.terminal, view.now);
        }
        self.help = Some(Box::new(page.unwrap_or_else(|| self.key_help())));
    }
}
