//! The field editor: a cursor, and what typing and erasing do at it.

use goldkey_termdb::text;

use super::contents::{EMPTY, TAIL};
use super::{Contents, Field};
use crate::library::FormatError;
use crate::library::wire::{Input, Output};
use crate::message::Symbol;
use crate::message::system::operator;

/// Why a key did nothing, for the operator.
pub type Refusal = Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Editor {
    /// The position under the cursor; one past the end of a part when that part is full.
    cursor: usize,
    /// Whether the cursor is in the part that fills from the right: see [`Field::pivot`].
    pushing: bool,
    untouched: bool,
}

impl Editor {
    pub fn enter(field: &Field) -> Editor {
        Editor { cursor: field.pivot(), pushing: field.pivot() > 0, untouched: true }
    }

    /// On a position of a field that fills from the left.
    pub fn at(field: &Field, position: usize) -> Editor {
        Editor { cursor: position.min(field.picture.length()), ..Editor::enter(field) }
    }

    pub fn position(&self) -> usize {
        self.cursor
    }

    /// The cursor's column within the field. In a hidden field it stays put, to hide the length.
    pub fn column(&self, field: &Field) -> u16 {
        match self.cursor {
            _ if field.attributes.hidden => field.picture.column(0),
            cursor if cursor == self.part_end(field) => field.picture.column(cursor - 1) + 1,
            cursor => field.picture.column(cursor),
        }
    }

    /// Whether the last position has just been typed, which is when Autotab moves on.
    pub fn has_filled(&self, field: &Field, contents: &Contents) -> bool {
        self.cursor == field.picture.length() && (!self.pushing || contents.is_full())
    }

    /// `insert` is the operator's choice; without one, right-justified fields insert and others
    /// overstrike. A refusal leaves everything as it was.
    pub fn type_char(
        &mut self,
        field: &Field,
        contents: &mut Contents,
        c: char,
        insert: Option<bool>,
    ) -> Result<(), Refusal> {
        let c = if field.attributes.uppercase { upper(c) } else { c };
        let new: &[char] = match text::char_width(c) {
            1 => &[c],
            2 if field.picture.markers.is_empty() && !field.picture.is_mixed() => &[c, TAIL],
            _ => return Err(operator::NOTFIT),
        };
        if self.pass_marker(field, contents, c) {
            return Ok(());
        }
        let picture = &field.picture;
        let class = picture.class(self.cursor.min(self.part_end(field) - 1));
        let (mut cells, mut cursor) = (contents.0.to_vec(), self.cursor);
        if !class.accepts(c) {
            return Err(class.requirement());
        }
        if self.pushing && (insert != Some(false) || cursor == field.pivot()) {
            self.push(field, &mut cells, new)?;
        } else {
            let part = &mut cells[..self.part_end(field)];
            if insert == Some(true) {
                open_gap(field, part, cursor, new.len())?;
            }
            overstrike(part, cursor, new)?;
            cursor += new.len();
        }
        if picture.is_numeric() && !c.is_ascii_digit() {
            let alike = |other: &&char| (**other == '.') == (c == '.') && "+-.".contains(**other);
            if cells.iter().filter(alike).count() > 1 || (c == '.' && field.point().is_some()) {
                return Err(operator::ONESIGN);
            }
        }
        contents.0.copy_from_slice(&cells);
        (self.cursor, self.untouched) = (cursor, false);
        Ok(())
    }

    /// Inserts before the cursor, moving what is there to the left.
    fn push(&self, field: &Field, cells: &mut [char], new: &[char]) -> Result<(), Refusal> {
        let part = &mut cells[..self.cursor];
        if field.is_numeric() && self.untouched {
            // Leading zeros that came from the record are not the operator's to erase.
            part.iter_mut().take_while(|c| matches!(**c, EMPTY | '0')).for_each(|c| *c = EMPTY);
        }
        if part.len() < new.len() || part[..new.len()].iter().any(|c| *c != EMPTY) {
            return Err(operator::FULL);
        }
        part.rotate_left(new.len());
        part[self.cursor - new.len()..].copy_from_slice(new);
        Ok(())
    }

    /// People type the markers too. A decimal point, or a date's separator, ends its part early;
    /// any other marker is let by where it stands.
    fn pass_marker(&mut self, field: &Field, contents: &mut Contents, c: char) -> bool {
        let picture = &field.picture;
        if let Some(point) = field.point().filter(|point| c == '.' && *point < picture.length()) {
            if self.pushing && !field.attributes.fixed_decimal || self.cursor > point {
                return false;
            }
            if !self.pushing && self.cursor > 0 {
                contents.0[self.cursor..point].fill(EMPTY);
                contents.0[..point].rotate_left(self.cursor);
            }
            (self.cursor, self.pushing) = (point, false);
            return true;
        }
        if self.pushing {
            return c == ',' && picture.markers.iter().any(|(_, marker)| *marker == c);
        }
        if self.cursor < picture.length() && picture.class(self.cursor).accepts(c) && c != ' ' {
            return false;
        }
        let gaps =
            picture.markers.iter().map(|(column, c)| (picture.positions_before(*column), *c));
        let mut ahead = gaps.filter(|(gap, _)| *gap >= self.cursor).peekable();
        let Some(&(next, _)) = ahead.peek() else { return false };
        let here = next == self.cursor;
        if !ahead.any(|marker| marker == (next, c)) || !(here || field.calendar.is_some()) {
            return false;
        }
        contents.0[self.cursor..next].fill(EMPTY);
        self.cursor = next;
        true
    }

    pub fn erase_backward(
        &mut self,
        field: &Field,
        contents: &mut Contents,
    ) -> Result<(), Refusal> {
        if self.cursor == field.pivot() && !self.pushing {
            return self.left(field, contents).map_err(|_| operator::NOERASE);
        }
        let start = character_before(&contents.0, self.cursor).ok_or(operator::NOERASE)?;
        if !self.pushing {
            self.cursor = start;
            return self.erase_forward(field, contents);
        }
        if contents.0[start] == EMPTY {
            return Err(operator::NOERASE);
        }
        contents.0[start..self.cursor].fill(EMPTY);
        contents.0[..self.cursor].rotate_right(self.cursor - start);
        Ok(())
    }

    pub fn erase_forward(&mut self, field: &Field, contents: &mut Contents) -> Result<(), Refusal> {
        if self.cursor == self.part_end(field) {
            return Err(operator::NOERASE);
        }
        let end = character_end(&contents.0, self.cursor);
        let width = end - self.cursor;
        contents.0[self.cursor..end].fill(EMPTY);
        if self.pushing {
            contents.0[..end].rotate_right(width);
            self.cursor = end;
        } else {
            let run = run_end(field, self.cursor).max(end);
            contents.0[self.cursor..run].rotate_left(width);
        }
        Ok(())
    }

    pub fn erase_all(&mut self, field: &Field, contents: &mut Contents) {
        *contents = Contents::empty(field);
        *self = Editor::enter(field);
    }

    pub fn left(&mut self, field: &Field, contents: &Contents) -> Result<(), Refusal> {
        if !self.pushing && self.cursor == field.pivot() && self.cursor > 0 {
            self.pushing = true;
            return Ok(());
        }
        self.cursor = character_before(&contents.0, self.cursor)
            .filter(|before| !self.pushing || contents.0[*before] != EMPTY)
            .ok_or(operator::FIELDSTART)?;
        Ok(())
    }

    pub fn right(&mut self, field: &Field, contents: &Contents) -> Result<(), Refusal> {
        match self.cursor {
            cursor if cursor == field.picture.length() => return Err(operator::FIELDEND),
            cursor if cursor == self.part_end(field) => self.pushing = false,
            cursor => self.cursor = character_end(&contents.0, cursor),
        }
        Ok(())
    }

    pub fn home(&mut self, field: &Field, contents: &Contents) {
        while self.left(field, contents).is_ok() {}
    }

    pub fn end(&mut self, field: &Field, contents: &Contents) {
        let used = contents.0.iter().rposition(|c| *c != EMPTY).map_or(0, |last| last + 1);
        self.cursor = used.max(field.pivot());
        self.pushing = self.cursor > 0 && self.cursor == field.pivot();
    }

    pub fn save(&self, out: &mut Output) {
        out.count(self.cursor);
        out.flag(self.pushing);
        out.flag(self.untouched);
    }

    /// It may be used only in a field that it [`Editor::suits`].
    pub fn read_saved(input: &mut Input) -> Result<Editor, FormatError> {
        Ok(Editor { cursor: input.count()?, pushing: input.flag()?, untouched: input.flag()? })
    }

    pub fn suits(&self, field: &Field) -> bool {
        (self.cursor.max(1)..=field.picture.length()).contains(&self.part_end(field))
    }

    fn part_end(&self, field: &Field) -> usize {
        if self.pushing { field.pivot() } else { field.picture.length() }
    }
}

pub fn upper(c: char) -> char {
    let mut upper = c.to_uppercase();
    if upper.len() == 1 { upper.next().unwrap_or(c) } else { c }
}

fn character_before(cells: &[char], cursor: usize) -> Option<usize> {
    cells[..cursor].iter().rposition(|c| *c != TAIL)
}

fn character_end(cells: &[char], start: usize) -> usize {
    start + 1 + usize::from(cells.get(start + 1) == Some(&TAIL))
}

/// Characters slide only among positions of one class, and not from one part of a date to another.
fn run_end(field: &Field, start: usize) -> usize {
    let picture = &field.picture;
    let in_parts = field.calendar.is_some() || field.point().is_some();
    let joined = |at: &usize| {
        picture.class(*at) == picture.class(start)
            && !(in_parts && picture.column(*at) != picture.column(at - 1) + 1)
    };
    start + 1 + (start + 1..picture.length()).take_while(joined).count()
}

fn open_gap(field: &Field, cells: &mut [char], at: usize, width: usize) -> Result<(), Refusal> {
    if at == cells.len() {
        return Err(operator::FULL);
    }
    let end = run_end(field, at);
    let has_room =
        end - at >= width && cells[end - width..end].iter().all(|c| matches!(*c, EMPTY | ' '));
    has_room.then(|| cells[at..end].rotate_right(width)).ok_or(operator::FULL)
}

fn overstrike(cells: &mut [char], at: usize, new: &[char]) -> Result<(), Refusal> {
    cells.get_mut(at..at + new.len()).ok_or(operator::FULL)?.copy_from_slice(new);
    if let Some(orphan) = cells.get_mut(at + new.len()).filter(|next| **next == TAIL) {
        *orphan = ' ';
    }
    Ok(())
}
