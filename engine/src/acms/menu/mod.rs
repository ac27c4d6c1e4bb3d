//! Where a user is among the menus, and what a line typed at `Selection:` means.

mod page;
mod replaced;
mod saved;

pub use page::Page;
pub use saved::MenuPlace;

use super::model::{Entry, Menu, Target};
use crate::message::system::acms;
use crate::message::{Message, Symbol};

const COMMANDS: [(&str, Symbol); 7] = [
    ("CONTINUE", acms::DO_CONTINUE),
    ("EXIT", acms::DO_EXIT),
    ("HELP", acms::DO_HELP),
    ("MENU", acms::DO_MENU),
    ("NOMENU", acms::DO_NOMENU),
    ("SELECT", acms::DO_SELECT),
    ("TERMINAL", acms::DO_TERMINAL),
];

/// Plain data: each call is given the user's top menu.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Navigator {
    /// The entry that leads down from each menu above this one.
    trail: Vec<usize>,
    page: usize,
    in_commands: bool,
    in_help: bool,
    /// NOMENU, which spares a slow line.
    prompt_only: bool,
}

/// What is left for whoever shows the menus. `text` is the selection string.
#[derive(Debug)]
pub enum Chosen<'a> {
    Nothing,
    Exit,
    Terminal,
    /// Of the application's own help.
    Topic(&'a str),
    /// One that is not a menu.
    Entry {
        entry: &'a Entry,
        text: &'a str,
    },
    Select {
        application: &'a str,
        task: &'a str,
        text: &'a str,
    },
}

impl Navigator {
    /// An error leaves the user where they were.
    pub fn select<'a>(&mut self, top: &'a Menu, line: &'a str) -> Result<Chosen<'a>, Message> {
        let was_in_help = std::mem::take(&mut self.in_help);
        let line = line.trim();
        match line {
            "" if was_in_help || self.in_commands => {}
            "" => {
                let menu = self.menu(top);
                self.page = (self.page + 1) % page::count(menu);
            }
            "-" if self.in_commands => self.in_commands = false,
            "-" if self.trail.is_empty() => return Err(acms::ATTOP.into()),
            "-" => {
                let came_by = self.trail.pop().unwrap_or(0);
                self.page = came_by / page::size(self.menu(top));
            }
            "*" => *self = Navigator { prompt_only: self.prompt_only, ..Navigator::default() },
            "?" => self.in_help = true,
            "$" => self.in_commands = true,
            _ => {
                return match line.strip_prefix('$') {
                    Some(command) => self.command(command, true),
                    None if self.in_commands => self.command(line, true),
                    None => self.entry(top, line),
                };
            }
        }
        Ok(Chosen::Nothing)
    }

    /// `A.B` and `A B` both reach into a submenu. Only a menu that is selected is moved to.
    fn entry<'a>(&mut self, top: &'a Menu, line: &'a str) -> Result<Chosen<'a>, Message> {
        let (mut menu, mut trail, mut rest) = (self.menu(top), self.trail.clone(), line);
        loop {
            let end = rest.find(|c: char| c == '.' || c.is_whitespace()).unwrap_or(rest.len());
            let (word, after) = rest.split_at(end);
            let names = menu.entries.iter().map(|entry| entry.name.as_str());
            let number = match find(names, word, true) {
                Err(unknown) if rest == line && unknown.is(acms::NOSUCHENTRY) => {
                    return self
                        .command(line, false)
                        .map_err(|why| if why.is(acms::NOSUCHENTRY) { unknown } else { why });
                }
                found => found?,
            };
            let entry = &menu.entries[number];
            let Target::Menu(below) = &entry.target else {
                return match after.starts_with('.') {
                    true => Err(acms::NOTAMENU.with(&entry.name)),
                    false => Ok(Chosen::Entry { entry, text: after.trim_start() }),
                };
            };
            trail.push(number);
            (menu, rest) = (below, after.strip_prefix('.').unwrap_or(after).trim_start());
            if rest.is_empty() {
                (self.trail, self.page) = (trail, 0);
                return Ok(Chosen::Nothing);
            }
        }
    }

    fn command<'a>(&mut self, line: &'a str, by_number: bool) -> Result<Chosen<'a>, Message> {
        let (word, rest) = first_word(line);
        match COMMANDS[find(COMMANDS.iter().map(|(name, _)| *name), word, by_number)?].0 {
            "EXIT" => return Ok(Chosen::Exit),
            "TERMINAL" => return Ok(Chosen::Terminal),
            "SELECT" => {
                let (application, rest) = first_word(rest);
                return match first_word(rest) {
                    ("", _) => Err(acms::SELECTUSAGE.into()),
                    (task, text) => Ok(Chosen::Select { application, task, text }),
                };
            }
            "HELP" if !rest.is_empty() => return Ok(Chosen::Topic(rest)),
            "HELP" => self.in_help = true,
            "CONTINUE" => self.in_commands = false,
            name => (self.prompt_only, self.in_commands) = (name == "NOMENU", false),
        }
        Ok(Chosen::Nothing)
    }

    /// The top menu and those below it, down to the one that the user is in.
    fn menus<'a>(&self, top: &'a Menu) -> Vec<&'a Menu> {
        let mut menus = vec![top];
        for number in &self.trail {
            match menus[menus.len() - 1].entries.get(*number).map(|entry| &entry.target) {
                Some(Target::Menu(below)) => menus.push(below),
                _ => break,
            }
        }
        menus
    }

    fn menu<'a>(&self, top: &'a Menu) -> &'a Menu {
        self.menus(top).pop().unwrap_or(top)
    }
}

fn first_word(line: &str) -> (&str, &str) {
    let line = line.trim();
    line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim()))
}

/// By its number, its name, or a start that only its name has.
fn find<'a>(
    names: impl Iterator<Item = &'a str>,
    word: &str,
    by_number: bool,
) -> Result<usize, Message> {
    let (names, wanted) = (Vec::from_iter(names.map(str::to_uppercase)), word.to_uppercase());
    let number = word.parse::<usize>().ok().filter(|n| by_number && (1..=names.len()).contains(n));
    if let Some(found) = number.map(|n| n - 1).or(names.iter().position(|name| *name == wanted)) {
        return Ok(found);
    }
    let starts = |(_, name): &(usize, &String)| !word.is_empty() && name.starts_with(&wanted);
    let shown = goldkey_termdb::text::cut(&wanted, 20);
    match Vec::from_iter(names.iter().enumerate().filter(starts))[..] {
        [] => Err(acms::NOSUCHENTRY.with(shown)),
        [(only, _)] => Ok(only),
        [(_, first), (_, second), ..] => Err(acms::AMBIGUOUS.with(shown).with(first).with(second)),
    }
}
