//! The line that is being typed, with VMS's editing keys.

use goldkey_termdb::text::char_width;
use goldkey_termdb::{Key, Position};
use jiff::civil::DateTime;

use crate::command::{Circumstances, LONGEST_COMMAND, Table};
use crate::dcl::History;

/// What to ask at a prompt.
#[derive(Clone, Debug, Default)]
pub struct Question {
    pub prompt: String,
    /// What the line starts with.
    pub text: String,
    /// Whether the answer is never shown.
    pub secret: bool,
    pub history: History,
    /// For TAB: the verbs, as much of the command as came before this line, and the time.
    pub completing: Option<(Table, String, DateTime)>,
    /// Whether Ctrl-Z enters what has been typed, and then answers the next such question too.
    pub exit_enters: bool,
}

impl Question {
    pub fn new(prompt: &str) -> Question {
        Question { prompt: prompt.into(), ..Question::default() }
    }
}

pub struct Editor {
    question: Question,
    text: Vec<char>,
    cursor: usize,
    overstrike: bool,
    /// How far back the line was called from, and what was being typed before that.
    recalled: Option<(usize, Vec<char>)>,
}

pub const fn control(letter: u8) -> Key {
    Key::Control(letter & 0x1F)
}

impl Editor {
    pub fn new(question: Question) -> Editor {
        let text: Vec<_> = question.text.chars().collect();
        Editor { question, cursor: text.len(), text, overstrike: false, recalled: None }
    }

    pub fn exit_enters(&self) -> bool {
        self.question.exit_enters && !self.is_empty()
    }

    pub fn text(&self) -> String {
        self.text.iter().collect()
    }

    pub fn is_secret(&self) -> bool {
        self.question.secret
    }

    pub fn forget_secret(&mut self) -> bool {
        let held = self.is_secret() && !self.is_empty();
        if held {
            (self.text, self.cursor, self.recalled) = Default::default();
        }
        held
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// Says whether the key could be obeyed.
    pub fn key(&mut self, key: Key) -> bool {
        let (cursor, end) = (self.cursor, self.text.len());
        let letter = if let Key::Control(code) = key { code | 0x40 } else { 0 };
        match (key, letter) {
            (Key::Char(c) | Key::Keypad(c), _) => return self.type_char(c),
            (Key::Up, _) | (_, b'B') => return self.recall(self.depth() + 1),
            (Key::Down, _) => return self.depth() > 0 && self.recall(self.depth() - 1),
            (Key::Left, _) | (_, b'D') => self.cursor = cursor.saturating_sub(1),
            (Key::Right, _) | (_, b'F') => self.cursor = end.min(cursor + 1),
            (Key::Home | Key::Find | Key::F(12), _) | (_, b'H') => self.cursor = 0,
            (Key::End | Key::Select, _) | (_, b'E') => self.cursor = end,
            (Key::Insert | Key::F(14), _) | (_, b'A') => self.overstrike ^= true,
            (Key::Delete, _) => self.erase(cursor.saturating_sub(1), cursor),
            (Key::Remove, _) => self.erase(cursor, end.min(cursor + 1)),
            (Key::F(13), _) | (_, b'J') => self.erase(self.word_start(), cursor),
            (_, b'U') => self.erase(0, cursor),
            (_, b'K') => self.erase(cursor, end),
            (_, b'X') => self.erase(0, end),
            _ => return false,
        }
        true
    }

    fn type_char(&mut self, c: char) -> bool {
        if self.overstrike {
            self.erase(self.cursor, self.text.len().min(self.cursor + 1));
        }
        // One more than a command may have, so that a paste that was cut short is refused.
        let has_room = self.text.len() <= LONGEST_COMMAND;
        if has_room {
            self.text.insert(self.cursor, c);
            self.cursor += 1;
        }
        has_room
    }

    fn erase(&mut self, from: usize, to: usize) {
        self.text.drain(from..to);
        self.cursor = from;
    }

    fn word_start(&self) -> usize {
        let in_word = |c: &char| c.is_alphanumeric() || *c == '_' || *c == '$';
        let before = &self.text[..self.cursor];
        let last = before.iter().rposition(in_word).unwrap_or(0);
        before[..last].iter().rposition(|c| !in_word(c)).map_or(0, |at| at + 1)
    }

    fn depth(&self) -> usize {
        self.recalled.as_ref().map_or(0, |(depth, _)| *depth)
    }

    fn recall(&mut self, depth: usize) -> bool {
        if depth == 0 {
            self.text = self.recalled.take().map(|(_, typed)| typed).unwrap_or_default();
        } else {
            let Some(line) = self.question.history.get(depth - 1) else { return false };
            let shown = std::mem::replace(&mut self.text, line.chars().collect());
            self.recalled.get_or_insert((0, shown)).0 = depth;
        }
        self.cursor = self.text.len();
        true
    }

    /// Whether TAB completes here. An answer that is not a command takes it as text.
    pub fn completes(&self) -> bool {
        self.question.completing.is_some()
    }

    /// The names that could go at the cursor, and how many of their characters are there.
    pub fn choices(&self) -> (Vec<String>, usize) {
        let Some((table, before, now)) = &self.question.completing else { return (Vec::new(), 0) };
        let line: String = before.chars().chain(self.text[..self.cursor].iter().copied()).collect();
        table.completions(&line, Circumstances { now: *now, batch: false })
    }

    /// Types as much as all `choices` share, in the letter case of what is there, and says
    /// whether that was anything.
    pub fn complete(&mut self, choices: &[String], typed: usize) -> bool {
        let Some(first) = choices.first() else { return false };
        let shared =
            |other: &String| first.chars().zip(other.chars()).take_while(|(a, b)| a == b).count();
        let shared = choices.iter().map(shared).min().unwrap_or(0);
        let letter = self.text[..self.cursor].iter().rfind(|c| c.is_alphabetic());
        let name = if letter.is_some_and(|c| c.is_lowercase()) {
            first.to_lowercase()
        } else {
            first.clone()
        };
        let overstrike = std::mem::take(&mut self.overstrike);
        name.chars().take(shared).skip(typed).for_each(|c| _ = self.type_char(c));
        self.overstrike = overstrike;
        shared > typed
    }

    /// The prompt and the line, and the cursor's place among those rows.
    pub fn rows(&self, columns: u16) -> (Vec<String>, Position) {
        let (text, cursor) =
            if self.question.secret { (&[][..], 0) } else { (&self.text[..], self.cursor) };
        let cursor = self.question.prompt.chars().count() + cursor;
        let (mut rows, mut row, mut column) = (Vec::new(), String::new(), 0);
        let mut place = Position::default();
        // The blank gives the cursor somewhere to stand at the end.
        let all = self.question.prompt.chars().chain(text.iter().copied()).chain([' ']);
        for (at, c) in all.enumerate() {
            if column + char_width(c) as u16 > columns {
                rows.push(std::mem::take(&mut row));
                column = 0;
            }
            if at == cursor {
                place = Position::new(rows.len() as u16, column);
            }
            row.push(c);
            column += char_width(c) as u16;
        }
        rows.push(row);
        (rows, place)
    }
}
