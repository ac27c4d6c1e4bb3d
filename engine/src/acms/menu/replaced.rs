//! A selection that was typed at menus which have since been replaced.

use super::{Chosen, Navigator};
use crate::acms::model::{Entry, Menu, Target};
use crate::message::Message;
use crate::message::system::{acms, session};

impl Navigator {
    /// As [`Navigator::select`], and moves from the menus of `shown` to those of `top`.
    ///
    /// A number or a short name means the entry that the user saw, wherever that is now.
    pub fn select_across<'a>(
        &mut self,
        (shown, top): (&'a Menu, &'a Menu),
        line: &'a str,
    ) -> Result<Chosen<'a>, Message> {
        let chosen = match self.select(shown, line) {
            Ok(Chosen::Entry { entry, text }) => {
                let path = line.trim().strip_suffix(text).unwrap_or(line).trim_end();
                let entry = self.find_again((shown, top), path, &entry.name);
                entry.map(|entry| Chosen::Entry { entry, text }).ok_or(session::WITHDRAWN.into())
            }
            other => other,
        };
        let found = Navigator::at(top, &self.place(shown));
        let is_lost = found.is_err();
        *self = Navigator { in_help: self.in_help, ..found.unwrap_or_else(|nearest| nearest) };
        match chosen {
            Ok(Chosen::Nothing) | Err(_) if is_lost => Err(session::WITHDRAWN.into()),
            Err(why) if why.is(acms::NOSUCHENTRY) => self.select(top, line),
            chosen => chosen,
        }
    }

    /// `path` is what was typed to reach the entry, through any submenus.
    fn find_again<'a>(
        &self,
        (shown, top): (&Menu, &'a Menu),
        path: &str,
        name: &str,
    ) -> Option<&'a Entry> {
        let mut above = self.clone();
        if let Some((submenus, _)) = path.rsplit_once(|c: char| c == '.' || c.is_whitespace()) {
            above.entry(shown, submenus).ok()?;
        }
        let menu = Navigator::at(top, &above.place(shown)).ok()?.menu(top);
        let runs = |entry: &&Entry| !matches!(entry.target, Target::Menu(_));
        menu.entries.iter().filter(runs).find(|entry| entry.name.eq_ignore_ascii_case(name))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    /// An entry's text is its menu's name.
    fn menu(name: &str, hosts: &[&str], below: Option<Menu>) -> Menu {
        let entry =
            |own: &str, target| Entry { name: own.into(), text: name.into(), target, pause: None };
        let hosts = hosts.iter().map(|host| entry(host, Target::Host(host.to_string())));
        let below = below.map(|it| entry("SUB", Target::Menu(Arc::new(it))));
        Menu {
            name: name.into(),
            file: None,
            header: Vec::new(),
            entries: hosts.chain(below).collect(),
            per_screen: 16,
            request: None,
            request_name: None,
        }
    }

    #[test]
    fn a_selection_means_what_was_shown_and_never_what_has_taken_its_place() {
        let shown = menu("old", &["ADD", "ORDER"], Some(menu("old sub", &["A", "B"], None)));
        let sub = menu("new sub", &["B"], None);
        let top = menu("new", &["ORDER_PURGE", "ADDRESS", "ADD"], Some(sub));
        let meant = |line| match Navigator::default().select_across((&shown, &top), line) {
            Ok(Chosen::Entry { entry, text }) => {
                format!("{} of {}: {text}", entry.name, entry.text)
            }
            Err(why) if why.is(session::WITHDRAWN) => "withdrawn".into(),
            other => format!("{other:?}"),
        };
        for line in ["1 x.y", " a  x.y ", "add x.y"] {
            assert_eq!(meant(line), "ADD of new: x.y");
        }
        for line in ["3.2", "3 2", "sub.  b", "s  b "] {
            assert_eq!(meant(line), "B of new sub: ");
        }
        for line in ["2", "order", "3.1"] {
            assert_eq!(meant(line), "withdrawn");
        }
        assert_eq!(meant("address"), "ADDRESS of new: ");

        let mut navigator = Navigator::default();
        navigator.select_across((&shown, &top), "3").unwrap();
        assert_eq!(navigator.menu(&top).name, "new sub");
        let bare = menu("bare", &["B"], None);
        assert!(navigator.select_across((&top, &bare), "1").is_err());
        assert_eq!(navigator, Navigator::default());
    }
}
