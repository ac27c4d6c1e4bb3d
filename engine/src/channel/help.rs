//! The help that follows a field's own message: the form's help forms, and then the keys.

use std::sync::Arc;

use goldkey_termdb::{Position, Screen, Size, Video, text};
use jiff::civil::DateTime;

use super::Terminal;
use super::keymap::{self, Action};
use super::message_line::flatten;
use super::view::View;
use crate::form::Form;
use crate::message::system::operator;
use crate::message::{Catalog, Message};

pub struct Help {
    pub screen: Screen,
    /// What the message line says meanwhile.
    pub footer: Message,
    /// The help form to show next; `None` on the list of keys, which is last.
    pub next: Option<usize>,
}

impl Help {
    /// The first of `forms`, from number `from`, that this terminal can show, drawn over `under`.
    pub fn form(
        forms: &[Arc<Form>],
        from: usize,
        under: &Screen,
        terminal: &Terminal,
        now: DateTime,
    ) -> Option<Help> {
        let (number, view, size) =
            forms.iter().enumerate().skip(from).find_map(|(number, form)| {
                let view = View::new(form.clone(), now);
                let size = view.screen_size(terminal, under.size()).ok()?;
                Some((number, view, size))
            })?;
        let mut screen = under.clone();
        if size != screen.size() {
            screen.clear_to(size);
        }
        view.draw(&mut screen);
        let (help, back) = (terminal.key_for(Action::Help), terminal.key_for(Action::Finish));
        Some(Help {
            screen,
            footer: operator::MOREHELP.with(help).with(back),
            next: Some(number + 1),
        })
    }

    /// Every action, under the names on this terminal's own keys.
    pub fn keys(under: &Screen, terminal: &Terminal, messages: &Catalog) -> Help {
        const WORDS: u16 = 20;
        const HALF: u16 = 40;
        let say = |message: Message| flatten(&messages.text(&message));
        let mut screen = under.clone();
        screen.clear_to(if under.size().rows < Size::STANDARD.rows {
            Size::STANDARD
        } else {
            under.size()
        });
        screen.write(Position::new(1, 1), &say(operator::KEYS.into()), Video::BOLD);
        screen.write(Position::new(2, 1), &"─".repeat(78), Video::PLAIN);
        let rows = keymap::actions().count().div_ceil(2) as u16;
        for (n, (action, words)) in (0..).zip(keymap::actions()) {
            let at = Position::new(4 + n % rows, 1 + n / rows * HALF);
            let room = usize::from(HALF - WORDS - 1);
            let keys = terminal.keys_for(action).reduce(|list, key| {
                let longer = format!("{list}, {key}");
                if text::width(&longer) <= room { longer } else { list }
            });
            screen.write(at, text::cut(&say(words.into()), usize::from(WORDS - 1)), Video::PLAIN);
            screen.write(
                Position::new(at.row, at.column + WORDS),
                &keys.unwrap_or_default(),
                Video::BOLD,
            );
        }
        screen.write(Position::new(5 + rows, 1), &"─".repeat(78), Video::PLAIN);
        let gold = say(operator::GOLDPREFIX.with(terminal.key_for(Action::Gold)));
        screen.write(Position::new(6 + rows, 1), &gold, Video::PLAIN);
        Help { screen, footer: operator::GOBACK.with(terminal.key_for(Action::Finish)), next: None }
    }

    /// Under the list of keys, as many labels as there is room for, each with its keys.
    pub fn add_events(&mut self, events: &[(String, String)]) {
        const GAP: u16 = 3;
        const LONGEST: usize = 38;
        let mut at = Position::new(7 + keymap::actions().count().div_ceil(2) as u16, 1);
        for (label, keys) in events {
            let (label, keys) = (text::cut(label, LONGEST), text::cut(keys, LONGEST));
            let (label_width, keys_width) = (text::width(label) as u16, text::width(keys) as u16);
            if at.column > 1 && at.column + label_width + keys_width >= Size::STANDARD.columns {
                at = Position::new(at.row + 1, 1);
            }
            if at.row + 1 >= Size::STANDARD.rows {
                return;
            }
            self.screen.write(at, label, Video::REVERSE);
            at.column += label_width + 1;
            self.screen.write(at, keys, Video::BOLD);
            at.column += keys_width + GAP;
        }
    }
}
