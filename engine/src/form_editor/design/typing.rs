//! Typing and erasing, of text and of pictures.

use goldkey_termdb::{Position, Video, text};

use super::{Area, Changed, Design, Entry};
use crate::form::Picture;
use crate::form_editor::source::spell;
use crate::message::system::fed;

impl Design {
    pub(super) fn ensure_no_field(&self, at: Position) -> Changed {
        match self.entry_at(at) {
            Some(entry) => Err(fed::ONFIELD.with(&self.field(entry).name)),
            None => self.ensure_no_object(at),
        }
    }

    /// The character takes the video of its cell.
    pub fn type_text(&mut self, at: Position, c: char, insert: bool) -> Changed {
        let width = text::char_width(c) as u16;
        self.ensure_own(at.row)?;
        if width == 0 || at.column + width > self.room(at.row) {
            return Err(fed::NOROOM.into());
        }
        let video = self.cell(at).map_or(Video::PLAIN, |cell| cell.video());
        if insert {
            self.slide(at, at.column + width)?;
        }
        Area::along(at, width).cells().try_for_each(|at| self.ensure_no_field(at))?;
        self.background.put(at, c, video);
        self.repeat_rows();
        Ok(())
    }

    /// The first column of the character that covers `at`.
    pub fn start_of(&self, at: Position) -> Position {
        let is_tail = self.cell(at).is_some_and(|cell| cell.character().is_none());
        Position::new(at.row, at.column - u16::from(is_tail))
    }

    pub fn erase_text(&mut self, at: Position, close_up: bool) -> Changed {
        self.ensure_own(at.row)?;
        self.ensure_no_field(at)?;
        let Some(cell) = self.cell(at) else { return Ok(()) };
        self.background.put(at, ' ', cell.video());
        self.repeat_rows();
        let after = at.column + cell.character().map_or(1, text::char_width) as u16;
        if close_up && after < self.room(at.row) {
            self.cut(Area::along(at, after - at.column))?;
            self.slide(Position::new(at.row, after), at.column)?;
        }
        Ok(())
    }

    /// Types over a picture, lengthens the one that ends at `at`, or starts a field. A marker
    /// that belongs to no field is text.
    pub fn type_picture(&mut self, at: Position, c: char, insert: bool) -> Changed {
        self.ensure_own(at.row)?;
        let c = c.to_ascii_uppercase();
        let before = at.column.checked_sub(1).map(|column| Position::new(at.row, column));
        let ending = || self.entry_at(before?).filter(|_| c != ' ');
        let Some(entry) = self.entry_at(at).or_else(ending) else {
            if !c.is_alphanumeric() {
                return self.type_text(at, c, insert);
            }
            self.type_text(at, ' ', insert)?;
            self.add_field(at, &c.to_string());
            return self.settle();
        };
        let Area { first, last } = self.area_of(entry);
        let mut picture: Vec<char> = self.field(entry).picture.text.chars().collect();
        let (offset, c) = (usize::from(at.column - first.column), if c == ' ' { 'B' } else { c });
        if insert || offset == picture.len() {
            self.type_text(Position::new(at.row, last.column + 1), ' ', insert)?;
            picture.insert(offset, c);
        } else {
            picture[offset] = c;
        }
        self.set_picture(entry, &String::from_iter(picture))
    }

    /// Takes one character from a picture. With its last place to type in, the field goes.
    pub fn erase_picture(&mut self, at: Position, close_up: bool) -> Changed {
        let Some(entry) = self.entry_at(at) else { return self.erase_text(at, close_up) };
        let Area { first, last } = self.area_of(entry);
        let mut picture: Vec<char> = self.field(entry).picture.text.chars().collect();
        picture.remove(usize::from(at.column - first.column));
        let picture = String::from_iter(picture);
        match Picture::parse(&picture) {
            Ok(_) => self.set_picture(entry, &picture)?,
            Err(_) => self.cut(self.area_of(entry))?,
        }
        if close_up { self.erase_text(last, true) } else { Ok(()) }
    }

    fn set_picture(&mut self, entry: Entry, picture: &str) -> Changed {
        if self.field(entry).calendar.is_some() {
            return Err(fed::CALENDAR.into());
        }
        self.entries_of(entry.0).for_each(|entry| self.clear_under(entry));
        self.set_item(entry.0, "PICTURE", Some(&spell::string(picture)));
        self.settle()?;
        self.ensure_hides_nothing(entry.0)
    }
}
