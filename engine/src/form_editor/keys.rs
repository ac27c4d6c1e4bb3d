//! What a key means to the editor: what it does on any form, or else GOLD and a letter.

use goldkey_termdb::Key;

use crate::channel::{Action, Chord, Terminal};

/// No line has more columns.
const MOST_REPEATS: u16 = 132;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Type(char),
    Act(Action),
    /// In upper case.
    Gold(char),
    Nothing,
}

#[derive(Clone, Copy)]
pub struct Stroke {
    pub meaning: Meaning,
    pub chord: Chord,
    /// The key that was pressed as GOLD before it.
    pub prefix: Option<Key>,
    pub count: u16,
}

#[derive(Default)]
pub struct Keyboard {
    gold: Option<Key>,
    /// From GOLD and digits, and whether more digits may follow.
    count: Option<(u16, bool)>,
}

impl Keyboard {
    /// `None` until a stroke is complete. With `counts`, GOLD and a number repeat the next.
    pub fn key(&mut self, key: Key, terminal: &Terminal, counts: bool) -> Option<Stroke> {
        // A lone ESC, or line noise, is nothing.
        if matches!(key, Key::ESCAPE | Key::Control(0) | Key::Sync(_)) {
            return None;
        }
        let prefix = self.gold.take();
        let chord = Chord::new(prefix.is_some(), key);
        let alone = terminal.action(Chord::new(false, key));
        let meaning = match (terminal.action(chord), key) {
            (_, Key::Select) if counts => Meaning::Gold('S'),
            (Some(action), _) => Meaning::Act(action),
            (None, Key::Char(c) | Key::Keypad(c)) if chord.gold => {
                Meaning::Gold(c.to_ascii_uppercase())
            }
            (None, Key::Char(c) | Key::Keypad(c)) => Meaning::Type(c),
            // GOLD must not be able to block the way out.
            _ => alone
                .filter(|it| matches!(it, Action::Gold | Action::Interrupt | Action::Repaint))
                .map_or(Meaning::Nothing, Meaning::Act),
        };
        let digit = |c: char| c as u16 - u16::from(b'0');
        match (meaning, self.count) {
            (Meaning::Act(Action::Gold), _) => self.gold = Some(key),
            (Meaning::Gold(c @ '0'..='9'), _) if counts => self.count = Some((digit(c), true)),
            (Meaning::Type(c @ '0'..='9'), Some((count, true))) => {
                self.count = Some(((count * 10 + digit(c)).min(MOST_REPEATS), true));
            }
            (Meaning::Type('*'), Some((count, true))) => self.count = Some((count, false)),
            _ => {
                let count = self.count.take().map_or(1, |(count, _)| count);
                return Some(Stroke { meaning, chord, prefix, count });
            }
        }
        None
    }

    /// What has been typed of the next stroke.
    pub fn pending(&self) -> String {
        let count = self.count.map(|(count, _)| format!("{count}*"));
        count.unwrap_or_default() + if self.gold.is_some() { "GOLD" } else { "" }
    }
}
