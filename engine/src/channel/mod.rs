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
mod prompt;
mod requesting;
mod route;
mod saved;
mod setup;
mod survey;
mod telling;
mod terminal;
mod transfer;
mod unmapped;
mod view;

use std::collections::VecDeque;

use goldkey_termdb::{Key, Position, Screen, Size};

pub use call::Completion;
pub(crate) use filling::edit;
pub(crate) use keymap::{Action, Chord};
pub use keymap::{Keymap, KeymapError};
pub use requesting::Wait;
pub use saved::SavedChannel;
pub use survey::{Survey, SurveyedField};
pub use terminal::Terminal;

use crate::formatting::{FormEvent, Formatter};
use crate::message::Catalog;
use crate::status::Failure;
use call::Call;
use help::Help;
use message_line::MessageLine;
use prompt::Prompt;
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
