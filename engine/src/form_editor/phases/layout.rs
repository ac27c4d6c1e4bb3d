//! The Layout phase: text and pictures are typed where they are to stand.

use goldkey_termdb::{LineSize, Position, Screen, Video, text};
use unicode_normalization::UnicodeNormalization;

use crate::channel::Action;
use crate::form::FORM_ROWS;
use crate::form_editor::design::{Area, Changed, Clip, Design, Entry, area_of_object};
use crate::form_editor::history::History;
use crate::form_editor::keys::{Meaning, Stroke};
use crate::form_editor::panel::Desk;
use crate::form_editor::source::spell;
use crate::form_editor::view;
use crate::message::Message;
use crate::message::system::fed;

/// What the next letter answers.
#[derive(Clone, Copy)]
enum Question {
    Video,
    LineSize,
}

#[derive(Default)]
pub struct Layout {
    types_pictures: bool,
    inserts: bool,
    /// The selection's other corner.
    anchor: Option<Position>,
    clip: Option<Clip>,
    question: Option<Question>,
    was_typing: bool,
}

impl Layout {
    /// Whether `stroke` is undone together with the one before: both type, in one word.
    pub fn continues(&mut self, stroke: Stroke) -> bool {
        let types = self.question.is_none() && matches!(stroke.meaning, Meaning::Type(_));
        std::mem::replace(&mut self.was_typing, types && stroke.meaning != Meaning::Type(' '))
            && types
    }

    pub fn is_asking(&self) -> bool {
        self.question.is_some()
    }

    /// The field under the cursor, or the one that has just been typed.
    pub fn entry(history: &History) -> Option<Entry> {
        let (design, Position { row, column }) = (&history.design, history.cursor);
        let at = |column| design.entry_at(Position::new(design.model_row(row), column));
        at(column).or_else(|| at(column.checked_sub(1)?))
    }

    /// Says whether the key means anything here.
    pub fn key(&mut self, stroke: Stroke, history: &mut History) -> Result<bool, Message> {
        let mut is_known = true;
        for _ in 0..stroke.count {
            keep_on_line(history);
            is_known = match stroke.meaning {
                Meaning::Type(c) => self.type_character(c, history).map(|()| true),
                Meaning::Act(action) => self.act(action, history),
                Meaning::Gold(letter) => self.command(letter, history),
                Meaning::Nothing => Ok(false),
            }?;
        }
        keep_on_line(history);
        Ok(is_known)
    }

    fn type_character(&mut self, c: char, history: &mut History) -> Changed {
        // Files are read composed, so that is how they must be written.
        let composed = c.to_string().nfc().collect::<String>();
        let c = composed.parse().ok().filter(|c| text::char_width(*c) > 0).ok_or(fed::NOCELL)?;
        let type_in = if self.types_pictures { Design::type_picture } else { Design::type_text };
        let at = history.cursor;
        history.change(|design| type_in(design, at, c, self.inserts))?;
        history.cursor.column += text::char_width(c) as u16;
        Ok(())
    }

    fn act(&mut self, action: Action, history: &mut History) -> Result<bool, Message> {
        let (design, at) = (&history.design, history.cursor);
        let Position { row, column } = at;
        let erase = if self.types_pictures { Design::erase_picture } else { Design::erase_text };
        let starts = || design.reading_order().into_iter().map(|entry| design.area_of(entry).first);
        let below = (row + 1).min(FORM_ROWS - 1);
        history.cursor = match action {
            Action::Left => design.start_of(Position::new(row, column.saturating_sub(1))),
            Action::Right => Position::new(row, column + 1),
            Action::Up => Position::new(row.saturating_sub(1), column),
            Action::Down => Position::new(below, column),
            Action::Finish => Position::new(below, 0),
            Action::FieldStart => Position::new(row, 0),
            Action::FieldEnd => {
                Position::new(row, design.used(row).map_or(0, |it| it.last.column + 1))
            }
            Action::LeaveUp | Action::PreviousPage => Position::new(0, column),
            Action::LeaveDown | Action::NextPage => Position::new(FORM_ROWS - 1, column),
            Action::NextField => {
                starts().find(|it| *it > at).or(starts().next()).ok_or(fed::NOFIELDS)?
            }
            Action::PreviousField => {
                starts().rfind(|it| *it < at).or(starts().next_back()).ok_or(fed::NOFIELDS)?
            }
            Action::EraseCharacter if column == 0 => at,
            Action::EraseCharacter => {
                let before = design.start_of(Position::new(row, column - 1));
                history.change(|design| erase(design, before, self.inserts))?;
                before
            }
            Action::EraseForward => {
                let under = design.start_of(at);
                history.change(|design| erase(design, under, self.inserts))?;
                under
            }
            Action::EraseField => {
                let area = self.target(history);
                history.change(|design| design.cut(area))?;
                self.anchor = None;
                area.first
            }
            Action::Insert | Action::Overstrike | Action::ToggleInsert => {
                self.inserts =
                    action == Action::Insert || (action == Action::ToggleInsert && !self.inserts);
                at
            }
            _ => return Ok(false),
        };
        Ok(true)
    }

    fn command(&mut self, letter: char, history: &mut History) -> Result<bool, Message> {
        let (at, target) = (history.cursor, self.target(history));
        let selection = self.selection(history).ok_or(fed::NOSELECT);
        match letter {
            'T' | 'F' => self.types_pictures = letter == 'F',
            'S' => self.anchor = self.anchor.xor(Some(at)),
            'E' => self.question = Some(Question::Video),
            'Z' => self.question = Some(Question::LineSize),
            'U' => history.undo()?,
            'R' => history.redo()?,
            'O' => history.change(|design| design.open_line(at.row))?,
            'K' => history.change(|design| design.delete_line(at.row))?,
            '=' => history.change(|design| design.centre(at.row))?,
            'C' => self.clip = Some(history.design.copy(target)?),
            'X' => {
                self.clip = Some(history.change(|design| design.cut_to_clip(target))?);
                history.cursor = target.first;
            }
            'V' => {
                let clip = self.clip.as_ref().ok_or(fed::NOCLIP)?;
                history.change(|design| design.paste(clip, at))?;
            }
            'B' => {
                let area = selection?;
                history.change(|design| design.draw(area))?;
            }
            'L' => {
                let in_region = history.design.form.regions.iter().any(|it| it.contains(&at.row));
                let Area { first, last } = if in_region { Area::along(at, 1) } else { selection? };
                history.change(|design| design.toggle_region(first.row..last.row + 1))?;
            }
            _ => return Ok(false),
        }
        if "CXBL".contains(letter) {
            self.anchor = None;
        }
        Ok(true)
    }

    /// Any key but one of the answers withdraws the question.
    pub fn answer(&mut self, stroke: Stroke, history: &mut History) -> Changed {
        let (question, area, row) =
            (self.question.take(), self.target(history), history.cursor.row);
        let Meaning::Type(letter) = stroke.meaning else { return Ok(()) };
        let letter = letter.to_ascii_uppercase();
        if let Some(Question::LineSize) = question {
            let sizes =
                [('S', LineSize::Single), ('W', LineSize::DoubleWidth), ('D', LineSize::DoubleTop)];
            let (_, size) = sizes.into_iter().find(|it| it.0 == letter).ok_or(fed::NOANSWER)?;
            history.change(|design| design.set_line_size(row, size))?;
            keep_on_line(history);
            return Ok(());
        }
        let videos = [Video::BOLD, Video::UNDERLINE, Video::REVERSE, Video::BLINK, Video::PLAIN];
        let video = videos["BURKN".find(letter).ok_or(fed::NOANSWER)?];
        history.change(|design| design.emphasize(area, video))?;
        self.anchor = None;
        Ok(())
    }

    fn selection(&self, history: &History) -> Option<Area> {
        let on_line =
            |at: Position| Position::new(at.row, at.column.min(history.design.room(at.row) - 1));
        Some(Area::between(on_line(self.anchor?), on_line(history.cursor)))
    }

    /// What a command works on: the selection, else the cursor's field or object, else its line.
    fn target(&self, history: &History) -> Area {
        let (design, at) = (&history.design, history.cursor);
        let field = || Layout::entry(history).map(|entry| design.area_of(entry));
        let line = || design.used(design.model_row(at.row));
        let object = || design.object_at(at).map(area_of_object);
        self.selection(history)
            .or_else(object)
            .or_else(field)
            .or_else(line)
            .unwrap_or(Area::along(at, 1))
    }

    pub fn screen(&self, history: &History, desk: &Desk, pending: &str) -> Screen {
        let (design, at) = (&history.design, history.cursor);
        let mut page = view::pictures(design);
        let mode = if self.types_pictures { fed::FIELDMODE } else { fed::TEXTMODE };
        let mut parts = vec![desk.words(mode), spell::place(at)];
        parts.extend(self.inserts.then(|| desk.words(fed::INSERTING)));
        if let Some((area, anchor)) = self.selection(history).zip(self.anchor) {
            view::invert(&mut page, area.cells());
            parts.push(desk.words(fed::SELECTING.with(spell::place(anchor))));
        }
        if let Some(rows) = design.form.regions.iter().find(|rows| rows.contains(&at.row)) {
            parts.push(desk.words(fed::SCROLLED.with(rows.start + 1).with(rows.end)));
        }
        parts.extend(Layout::entry(history).map(|entry| design.entry_name(entry)));
        parts.extend(design.object_at(at).map(|it| it.name.clone()).filter(|it| !it.is_empty()));
        parts.push(pending.into());
        let state = match self.question {
            Some(Question::Video) => desk.words(fed::ASKVIDEO),
            Some(Question::LineSize) => desk.words(fed::ASKSIZE),
            None => parts.join("  "),
        };
        let cursor = Position::new(at.row, at.column.min(design.room(at.row) - 1));
        view::frame(design, &page, cursor, [&state, &super::hint(desk)], &desk.terminal)
    }
}

/// The cursor may stand just past the margin, so that the last column is typed in only once.
fn keep_on_line(history: &mut History) {
    history.cursor.column = history.cursor.column.min(history.design.room(history.cursor.row));
}
