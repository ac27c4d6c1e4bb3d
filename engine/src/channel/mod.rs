//! A TDMS channel: one terminal's screen, and the calls that a program makes on it.
//!
//! Keys go in; a [`Screen`] and [`Event`]s come out.

mod call;
mod cover;
mod filling;
mod formatted;
mod help;
mod keymap;
mod keys;
mod message_line;
mod moving;
mod route;
mod saved;
mod setup;
mod survey;
mod terminal;
mod transfer;
mod unmapped;
mod view;

use std::collections::VecDeque;

use goldkey_termdb::{Key, Position, Screen, Size};
use jiff::civil::DateTime;

pub use call::Completion;
pub(crate) use filling::edit;
pub(crate) use keymap::{Action, Chord};
pub use keymap::{Keymap, KeymapError};
pub use saved::SavedChannel;
pub use survey::{Survey, SurveyedField};
pub use terminal::Terminal;

use crate::formatting::{FormEvent, Formatter};
use crate::message::system::tss;
use crate::message::{Catalog, Message};
use crate::record::RecordData;
use crate::request::{Request, Setting};
use crate::status::Failure;
use call::Call;
use filling::Filling;
use help::Help;
use message_line::{MessageLine, Prompt};
use view::View;

/// How many keys wait for the next call before the line is slowed.
const TYPE_AHEAD: usize = 4096;

#[derive(Debug)]
pub enum Event {
    /// The request has ended.
    Completed(Result<Completion, Failure>),
    /// The prompt on the message line has been answered.
    Answered(Result<String, Failure>),
    /// Screen Formatting's read has ended.
    FormsRead(Result<FormEvent, Failure>),
    /// A declared application function key, by its control code.
    FunctionKey(u8),
    /// The key that [`Channel::read_key`] asked for.
    Key(Key),
    /// A scraper's barrier: the keys before it are used up, and a call waits for more.
    Ready(u32),
    Bell(u8),
    /// The screen should be reversed for a moment.
    Flash,
    Repaint,
    /// The operator wants a copy of this text, the screen's.
    HardCopy(String),
    /// The operator wants to leave; `again` if the key before asked the same.
    Interrupt {
        again: bool,
    },
}

/// Whether a request with nothing to type in waits for the operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    AsWritten,
    Always,
}

#[derive(Default)]
enum Activity {
    #[default]
    Idle,
    Request(Box<Call>),
    Prompt(Box<Prompt>),
    Forms,
    Key,
}

pub struct Channel {
    terminal: Terminal,
    messages: Catalog,
    /// Without the message line and help, which are laid over it.
    screen: Screen,
    /// The form of the latest request, for USE FORM.
    view: Option<View>,
    formatter: Option<Box<Formatter>>,
    /// Whether the screen is the formatter's, not a request's.
    shows_forms: bool,
    activity: Activity,
    help: Option<Box<Help>>,
    cover: Option<Box<Screen>>,
    line: MessageLine,
    signal_by_reverse: bool,
    /// The operator's choice of insert or overstrike, for the field in hand.
    insert: Option<bool>,
    gold: bool,
    interrupted: bool,
    /// A bit for each control key that is an application function key.
    function_keys: u32,
    type_ahead: VecDeque<Key>,
    keys_used: u64,
    events: VecDeque<Event>,
}

impl Channel {
    pub fn new(terminal: Terminal) -> Channel {
        Channel {
            terminal,
            messages: Catalog::default(),
            screen: Screen::new(Size::STANDARD),
            view: None,
            formatter: None,
            shows_forms: false,
            activity: Activity::Idle,
            help: None,
            cover: None,
            line: MessageLine::default(),
            signal_by_reverse: false,
            insert: None,
            gold: false,
            interrupted: false,
            function_keys: 0,
            type_ahead: VecDeque::new(),
            keys_used: 0,
            events: VecDeque::new(),
        }
    }

    pub fn terminal(&self) -> &Terminal {
        &self.terminal
    }

    pub fn messages(&self) -> &Catalog {
        &self.messages
    }

    /// Chooses the words in which the operator is told things.
    pub fn set_messages(&mut self, messages: Catalog) {
        self.messages = messages;
    }

    /// Starts `request`; [`Event::Completed`] ends it. A failure here leaves everything as it was.
    pub fn request(
        &mut self,
        request: &Request,
        records: Vec<RecordData>,
        wait: Wait,
        now: DateTime,
    ) -> Result<(), Failure> {
        self.ensure_idle()?;
        let sizes = request.records().iter().map(|(_, record)| record.size);
        if !sizes.eq(records.iter().map(|record| record.bytes().len())) {
            return Err(Failure::WrongRecords);
        }
        let setup = setup::set_up(request, &records, self.view.as_ref(), now)?;
        let (view, form) = setup.form.unzip();
        let current = self.screen.size();
        let size =
            view.as_ref().map_or(Ok(current), |view| view.screen_size(&self.terminal, current))?;
        let message = setup.message.as_deref().map(|message| message.trim_end_matches(' '));
        message_line::check(message.unwrap_or_default(), size.columns)?;

        self.leave_forms();
        let waits = self.apply(&setup.settings, size) || wait == Wait::Always;
        if let Some(message) = message {
            self.line.set(message);
        }
        self.view = view;
        let filling = self.view.as_mut().and_then(|view| {
            view.draw(&mut self.screen);
            let waits = waits || !setup.mappings.inputs.is_empty();
            waits.then(|| Filling::begin(view, &mut self.screen, &setup.mappings.inputs))?
        });
        let waits = waits || filling.is_some();
        let call = Call {
            records,
            trial: Vec::new(),
            form,
            mappings: setup.mappings,
            filling,
            helped: None,
        };
        if waits {
            self.begin(Activity::Request(Box::new(call)));
        } else {
            self.events.push_back(Event::Completed(call.finish(self.view.as_mut(), None)));
        }
        Ok(())
    }

    /// Does the request-wide operations, and says whether WAIT is among them.
    fn apply(&mut self, settings: &[Setting], size: Size) -> bool {
        let (mut clear, mut bells, mut signal, mut wait) = (false, 0, false, false);
        for setting in settings {
            match *setting {
                Setting::ClearScreen(on) => clear = on,
                Setting::ApplicationKeypad(on) => self.screen.application_keypad = on,
                Setting::Lights(ref lights, on) => {
                    lights.iter().for_each(|light| self.screen.lights[*light] = on)
                }
                Setting::Bells(count) => bells = count,
                Setting::SignalByReverse(on) => self.signal_by_reverse = on,
                Setting::SignalOperator(on) => signal = on,
                Setting::Wait(on) => wait = on,
            }
        }
        if clear || size != self.screen.size() {
            self.screen.clear_to(size);
            self.line.clear();
        }
        if bells > 0 {
            self.events.push_back(Event::Bell(bells));
        }
        if signal {
            self.signal();
        }
        wait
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

    /// Ends the request or prompt in progress, and says whether there was one.
    pub fn cancel(&mut self) -> bool {
        let event = match self.end_activity() {
            Activity::Idle | Activity::Key => return false,
            Activity::Request(_) => Event::Completed(Err(Failure::Cancelled)),
            Activity::Forms => Event::FormsRead(Err(Failure::Cancelled)),
            Activity::Prompt(_) => Event::Answered(Err(Failure::Cancelled)),
        };
        self.events.push_back(event);
        true
    }

    /// Makes a control key an application function key, or an ordinary key again.
    pub fn declare_function_key(&mut self, code: u8, declared: bool) -> Result<(), Failure> {
        const XON: u8 = 17;
        const XOFF: u8 = 19;
        if code > 31 || code == XON || code == XOFF {
            return Err(Failure::NotAFunctionKey);
        }
        self.function_keys = self.function_keys & !(1 << code) | u32::from(declared) << code;
        Ok(())
    }

    pub fn is_function_key(&self, code: u8) -> bool {
        self.function_keys.checked_shr(code.into()).is_some_and(|keys| keys & 1 == 1)
    }

    /// Forgets the screen and the last form, as for a new user. Type-ahead stays.
    pub fn reset(&mut self) {
        let type_ahead = std::mem::take(&mut self.type_ahead);
        let messages = std::mem::take(&mut self.messages);
        *self = Channel { type_ahead, messages, ..Channel::new(self.terminal.clone()) };
    }

    /// As TSS$CLOSE: the form and the function keys are forgotten, and the keypad is numeric.
    pub fn close(&mut self, clear: bool) {
        self.leave_forms();
        (self.view, self.function_keys, self.screen.application_keypad) = (None, 0, false);
        if clear {
            self.screen.clear_to(Size::STANDARD);
            self.line.clear();
        }
        self.screen.cursor = Position::new(self.screen.size().rows - 1, 0);
    }

    /// Ends the request or prompt in progress, and tells nobody.
    pub fn abandon(&mut self) {
        self.end_activity();
        // The Ctrl-Y that cancelled a task is not the first of the two that end a session.
        self.interrupted = false;
        self.events.retain(|event| !matches!(event, Event::Completed(_) | Event::Answered(_)));
    }

    /// What the message line holds, beneath any broadcast.
    pub fn message(&self) -> &str {
        self.line.beneath()
    }

    /// The next USE FORM finds every field at its default.
    pub fn forget_form(&mut self) {
        self.view = None;
    }

    /// Blanks the screen and the message line, but leaves a broadcast showing.
    pub fn clear_screen(&mut self) {
        (self.screen, self.view) = (Screen::new(Size::STANDARD), None);
        self.line.clear_beneath();
    }

    /// Drops the keys that wait, as VMS does at Ctrl-Y. A scraper's barrier stays.
    pub fn purge_type_ahead(&mut self) {
        self.type_ahead.retain(|key| matches!(key, Key::Sync(_)));
    }

    pub fn is_idle(&self) -> bool {
        matches!(self.activity, Activity::Idle)
    }

    pub fn wants_keys(&self) -> bool {
        self.type_ahead.len() < TYPE_AHEAD
    }

    /// A count that goes up whenever a call takes a key that was typed ahead.
    pub fn keys_used(&self) -> u64 {
        self.keys_used
    }

    pub fn poll_event(&mut self) -> Option<Event> {
        self.events.pop_front()
    }

    /// What the terminal should show now.
    pub fn screen(&self) -> Screen {
        if let Some(cover) = &self.cover {
            return self.covered(cover);
        }
        let mut screen = self.help.as_ref().map_or(&self.screen, |help| &help.screen).clone();
        self.reader().inspect(|formatter| formatter.draw(&mut screen));
        let Size { rows, columns } = screen.size();
        let mut cursor = Position::new(rows - 1, 0);
        let mut standing = None;
        match (&self.help, &self.activity, &self.view) {
            (Some(help), ..) => standing = Some(self.words(help.footer.clone())),
            (_, Activity::Prompt(prompt), _) => {
                let (line, column) = prompt.display();
                (standing, cursor.column) = (Some(line), column);
            }
            (_, Activity::Request(call), Some(view)) => {
                cursor = call.filling.as_ref().map_or(cursor, |filling| filling.cursor(view));
            }
            (_, Activity::Forms, _) => cursor = screen.cursor,
            // Between requests the cursor rests, which saves moving it away and back.
            (_, Activity::Idle, _) => cursor = self.screen.cursor,
            _ => {}
        }
        self.line.draw(&mut screen, standing.as_deref());
        let room = screen.cells(cursor.row).len().clamp(1, columns.into()) as u16;
        screen.cursor = Position::new(cursor.row, cursor.column.min(room - 1));
        screen
    }

    fn ensure_idle(&self) -> Result<(), Failure> {
        if self.is_idle() && self.cover.is_none() { Ok(()) } else { Err(Failure::Busy) }
    }

    fn begin(&mut self, activity: Activity) {
        self.activity = activity;
        while !self.is_idle()
            && let Some(key) = self.type_ahead.pop_front()
        {
            self.keys_used += u64::from(!matches!(key, Key::Sync(_)));
            self.key(key);
        }
        if self.type_ahead.is_empty() {
            self.type_ahead = VecDeque::new();
        }
    }

    fn end_activity(&mut self) -> Activity {
        self.help = None;
        self.end_read();
        self.screen.cursor = self.screen().cursor;
        (self.gold, self.insert) = (false, None);
        if let (Activity::Request(call), Some(view)) = (&self.activity, &self.view)
            && let Some(filling) = &call.filling
        {
            filling.leave(view, &mut self.screen);
        }
        std::mem::take(&mut self.activity)
    }

    fn signal(&mut self) {
        // A paste of bad keys is one signal, not thousands.
        if !matches!(self.events.back(), Some(Event::Flash | Event::Bell(1))) {
            self.events.push_back(if self.signal_by_reverse {
                Event::Flash
            } else {
                Event::Bell(1)
            });
        }
    }
}
