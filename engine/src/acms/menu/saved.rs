//! A place among the menus by name, which stays good when entries are added or moved.

use super::{Navigator, page};
use crate::acms::model::{Menu, Target};
use crate::library::FormatError;
use crate::library::wire::{Input, Output};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MenuPlace {
    trail: Vec<String>,
    page: usize,
    in_commands: bool,
    prompt_only: bool,
}

impl Navigator {
    pub fn place(&self, top: &Menu) -> MenuPlace {
        let entries = self.trail.iter().zip(self.menus(top));
        let entries = entries.filter_map(|(number, menu)| menu.entries.get(*number));
        MenuPlace {
            trail: entries.map(|entry| entry.name.clone()).collect(),
            page: self.page,
            in_commands: self.in_commands,
            prompt_only: self.prompt_only,
        }
    }

    /// The error is as near as the menus now lead.
    pub fn at(top: &Menu, place: &MenuPlace) -> Result<Navigator, Navigator> {
        let MenuPlace { in_commands, prompt_only, .. } = *place;
        let mut navigator = Navigator { in_commands, prompt_only, ..Navigator::default() };
        for name in &place.trail {
            let entries = &navigator.menu(top).entries;
            let found = entries.iter().position(|entry| {
                entry.name.eq_ignore_ascii_case(name) && matches!(entry.target, Target::Menu(_))
            });
            let Some(number) = found else { return Err(navigator) };
            navigator.trail.push(number);
        }
        navigator.page = place.page.min(page::count(navigator.menu(top)) - 1);
        Ok(navigator)
    }
}

impl MenuPlace {
    pub(crate) fn save(&self, out: &mut Output) {
        out.list(self.trail.iter(), |out, name| out.text(name));
        out.count(self.page);
        out.flag(self.in_commands);
        out.flag(self.prompt_only);
    }

    pub(crate) fn read(input: &mut Input) -> Result<MenuPlace, FormatError> {
        Ok(MenuPlace {
            trail: input.list(Input::text)?,
            page: input.count()?,
            in_commands: input.flag()?,
            prompt_only: input.flag()?,
        })
    }
}
