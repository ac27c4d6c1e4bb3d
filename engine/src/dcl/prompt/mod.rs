//! A screen that scrolls: lines are written, and a line is typed at a prompt.
//!
//! Keys go in; a [`Screen`] and [`PromptEvent`]s come out. A terminal is only ever sent the newest
//! screen, so output waits here and is let out as the line carries it away.

mod editor;

use std::collections::VecDeque;

use goldkey_termdb::{Key, Position, Screen, Size, Video};

pub use editor::Question;

use self::editor::{Editor, control};
use super::layout::{folded, in_columns};

/// How many keys wait for the next prompt before the line is slowed.
const TYPE_AHEAD: usize = 4096;
const MORE: &str = " RETURN for more, Q to stop ";

#[derive(Debug, PartialEq, Eq)]
pub enum PromptEvent {
    /// `None` is Ctrl-Z.
    Answered(Option<String>),
    /// Ctrl-C or Ctrl-Y. The question, the output and the type-ahead have been dropped.
    Interrupt,
    Bell,
    Repaint,
    /// A scraper's barrier: the keys before it are used up, and more are awaited.
    Ready(u32),
}

pub struct Prompt {
    size: Size,
    backspace_erases: bool,
    /// The rows above the prompt, as many as fit.
    shown: VecDeque<String>,
    /// Rows still to be shown, and whether each is to be paged.
    waiting: VecDeque<(String, bool)>,
    /// How many rows have gone by since the user last asked for anything.
    unread: u16,
    paused: bool,
    editor: Option<Editor>,
    /// Whether the latest answer was entered with Ctrl-Z.
    owes_exit: bool,
    was_cancelled: bool,
    type_ahead: VecDeque<Key>,
    events: VecDeque<PromptEvent>,
}

impl Prompt {
    pub fn new(size: Size, backspace_erases: bool) -> Prompt {
        Prompt {
            size: usable(size),
            backspace_erases,
            shown: VecDeque::new(),
            waiting: VecDeque::new(),
            unread: 0,
            paused: false,
            editor: None,
            owes_exit: false,
            was_cancelled: false,
            type_ahead: VecDeque::new(),
            events: VecDeque::new(),
        }
    }

    /// Says whether that is a change.
    pub fn resize(&mut self, size: Size) -> bool {
        std::mem::replace(&mut self.size, usable(size)) != self.size
    }

    pub fn set_backspace_erases(&mut self, erases: bool) {
        self.backspace_erases = erases;
    }

    /// The answer so far, unless it is a secret.
    pub fn typed(&self) -> String {
        self.editor.as_ref().filter(|it| !it.is_secret()).map(Editor::text).unwrap_or_default()
    }

    /// Says whether any of a secret answer had been typed.
    pub fn forget_secret(&mut self) -> bool {
        self.editor.as_mut().is_some_and(Editor::forget_secret)
    }

    pub fn write(&mut self, line: &str, paged: bool) {
        self.waiting.extend(folded(line, self.size.columns).into_iter().map(|row| (row, paged)));
    }

    /// The question is put once all the output has been shown.
    pub fn ask(&mut self, question: Question) {
        if std::mem::take(&mut self.owes_exit) && question.exit_enters {
            self.type_ahead.push_front(control(b'Z'));
        }
        self.editor = Some(Editor::new(question));
    }

    pub fn is_interrupt(key: Key) -> bool {
        [control(b'C'), control(b'Y'), Key::F(6)].contains(&key)
    }

    /// Whether the latest interrupt was Ctrl-C, not Ctrl-Y.
    pub fn was_cancelled(&self) -> bool {
        self.was_cancelled
    }

    /// Withdraws the question, and says whether there was one.
    pub fn cancel(&mut self) -> bool {
        self.editor.take().is_some()
    }

    pub fn discard_output(&mut self) {
        (self.waiting, self.paused, self.unread) = Default::default();
    }

    /// Goes above whatever is being typed, and disturbs none of it.
    pub fn broadcast(&mut self, text: &str, bell: bool) {
        folded(text, self.size.columns).into_iter().for_each(|row| self.show(row));
        if bell {
            self.ring();
        }
    }

    /// How many rows have not been shown yet.
    pub fn backlog(&self) -> usize {
        self.waiting.len()
    }

    /// Whether it can go no further without a key.
    pub fn awaits_key(&self) -> bool {
        (self.paused || self.is_editing()) && self.type_ahead.is_empty()
    }

    /// To be called when the terminal shows the latest screen. Lets out some more, or takes keys
    /// that were typed ahead, and says whether it did.
    pub fn release(&mut self) -> bool {
        if self.paused || self.waiting.is_empty() {
            return self.take_type_ahead();
        }
        // Half the rows stay, so that the terminal can scroll the rest.
        for _ in 0..self.size.rows / 2 {
            self.paused = self.waiting.front().is_some_and(|(_, paged)| *paged)
                && self.unread >= self.size.rows - 1;
            let Some((row, _)) = self.waiting.pop_front_if(|_| !self.paused) else { break };
            self.show(row);
            self.unread = self.unread.saturating_add(1);
        }
        self.waiting.shrink_to(2 * self.waiting.len());
        true
    }

    pub fn wants_keys(&self) -> bool {
        self.type_ahead.len() < TYPE_AHEAD
    }

    /// A key that comes when nothing is being asked waits for the next question.
    pub fn key(&mut self, key: Key) {
        match key {
            Key::ESCAPE | Key::Control(0) => {}
            _ if Prompt::is_interrupt(key) => {
                self.was_cancelled = key != control(b'Y');
                self.interrupt()
            }
            _ if [control(b'R'), control(b'W'), control(b'L')].contains(&key) => {
                self.events.push_back(PromptEvent::Repaint)
            }
            Key::BACKSPACE if self.backspace_erases => self.key(Key::Delete),
            _ => {
                self.type_ahead.push_back(key);
                self.take_type_ahead();
            }
        }
    }

    /// For whatever takes over the keyboard.
    pub fn surrender_type_ahead(&mut self) -> VecDeque<Key> {
        std::mem::take(&mut self.type_ahead)
    }

    pub fn poll_event(&mut self) -> Option<PromptEvent> {
        self.events.pop_front()
    }

    pub fn screen(&self) -> Screen {
        let (last, mut cursor) = match &self.editor {
            _ if self.paused => (vec![MORE.into()], Position::new(0, MORE.len() as u16)),
            Some(editor) if self.is_editing() => editor.rows(self.size.columns),
            // As on VMS, the cursor waits on the last row written. The whole screen then scrolls,
            // which costs a terminal least.
            _ => (Vec::new(), Position::default()),
        };
        let rows = usize::from(self.size.rows);
        let cursor_row =
            (self.shown.len() + usize::from(cursor.row)).saturating_sub(last.is_empty().into());
        let top = (self.shown.len() + last.len()).saturating_sub(rows).min(cursor_row);
        let mut screen = Screen::new(self.size);
        cursor.row = (cursor_row - top) as u16;
        for (row, text) in (0..self.size.rows).zip(self.shown.iter().chain(&last).skip(top)) {
            let video = Video::PLAIN.with(Video::REVERSE, self.paused && row == cursor.row);
            screen.write(Position::new(row, 0), text, video);
        }
        screen.cursor = Position::new(cursor.row, cursor.column.min(self.size.columns - 1));
        screen
    }

    fn is_editing(&self) -> bool {
        self.editor.is_some() && self.waiting.is_empty()
    }

    fn take_type_ahead(&mut self) -> bool {
        let before = self.type_ahead.len();
        while (self.paused || self.is_editing())
            && let Some(key) = self.type_ahead.pop_front()
        {
            match key {
                Key::Sync(number) => self.events.push_back(PromptEvent::Ready(number)),
                _ if self.paused => self.turn_page(key),
                _ => self.edit(key),
            }
        }
        self.type_ahead.shrink_to(2 * self.type_ahead.len());
        self.type_ahead.len() != before
    }

    fn turn_page(&mut self, key: Key) {
        match key {
            Key::RETURN | Key::Enter | Key::Char(' ') | Key::NextScreen => self.unread = 0,
            Key::Down => self.unread -= 1,
            Key::Char('q' | 'Q') | Key::F(10) => self.waiting.clear(),
            _ if key == control(b'Z') => self.waiting.clear(),
            // Whoever starts on the next command has read enough.
            Key::Char(_) => {
                self.waiting.clear();
                self.type_ahead.push_front(key);
            }
            _ => return self.ring(),
        }
        self.paused = false;
    }

    fn edit(&mut self, key: Key) {
        let Some(editor) = &mut self.editor else { return };
        let ends = [control(b'Z'), Key::F(10)].contains(&key);
        match key {
            Key::RETURN | Key::Enter | Key::DO => {
                let answer = PromptEvent::Answered(Some(editor.text()));
                self.leave_line("", answer);
            }
            _ if ends && editor.exit_enters() => {
                let answer = PromptEvent::Answered(Some(editor.text()));
                self.owes_exit = true;
                self.leave_line("*EXIT*", answer);
            }
            _ if ends || (key == control(b'D') && editor.is_empty()) => {
                self.leave_line("*EXIT*", PromptEvent::Answered(None))
            }
            Key::TAB | Key::HELP | Key::Pf(2) => match editor.choices() {
                _ if key == Key::TAB && !editor.completes() => _ = editor.key(Key::Char(' ')),
                (choices, _) if choices.is_empty() => self.ring(),
                (choices, typed) if key == Key::TAB && editor.complete(&choices, typed) => {}
                (choices, _) if key == Key::TAB && choices.len() == 1 => {}
                (choices, _) => {
                    self.echo("");
                    self.unread = 0;
                    in_columns(&choices, self.size.columns)
                        .iter()
                        .for_each(|row| self.write(row, true));
                }
            },
            _ if editor.key(key) => {}
            _ => self.ring(),
        }
    }

    fn interrupt(&mut self) {
        if !self.is_editing() {
            self.editor = Some(Editor::new(Question::default()));
        }
        (self.waiting, self.paused, self.owes_exit) = Default::default();
        self.type_ahead.retain(|key| matches!(key, Key::Sync(_)));
        self.leave_line("*INTERRUPT*", PromptEvent::Interrupt);
    }

    fn leave_line(&mut self, mark: &str, event: PromptEvent) {
        self.echo(mark);
        (self.editor, self.unread) = (None, 0);
        self.events.push_back(event);
    }

    /// Leaves the line that is being typed among those above the prompt.
    fn echo(&mut self, mark: &str) {
        let rows = self.editor.as_ref().map(|editor| editor.rows(self.size.columns).0);
        let mut rows = rows.unwrap_or_default();
        if let Some(last) = rows.pop() {
            let last = format!("{} {mark}", last.trim_end());
            let last = if last.trim() == mark { mark } else { &last };
            rows.extend(folded(last, self.size.columns));
        }
        rows.into_iter().for_each(|row| self.show(row));
    }

    fn show(&mut self, row: String) {
        while self.shown.len() >= usize::from(self.size.rows) {
            self.shown.pop_front();
        }
        self.shown.push_back(row);
    }

    fn ring(&mut self) {
        // A paste of bad keys is one bell, not thousands.
        if self.events.back() != Some(&PromptEvent::Bell) {
            self.events.push_back(PromptEvent::Bell);
        }
    }
}

/// Room for a row of output and a prompt, and for a wide character.
fn usable(size: Size) -> Size {
    Size { rows: size.rows.max(2), columns: size.columns.max(2) }
}
