//! What is done to a rectangle: cutting, pasting, moving, boxes and video.

use goldkey_termdb::{Cell, Position, Video, text};

use super::{Area, Changed, Design, Entry, area_of_object};
use crate::form::{DOWN, JOINTS, LEFT, RIGHT, UP};
use crate::form_editor::writer::arms;
use crate::message::Message;
use crate::message::system::fed;

/// What was cut or copied: an area of the design as it was then.
#[derive(Clone)]
pub struct Clip {
    from: Design,
    area: Area,
    /// What a cut left. While the statements are still these, pasting is a move, and the fields
    /// keep their statements, comments and places in the order.
    left: Option<Design>,
}

impl Design {
    /// The entries in `area`, none of which may be only partly in it.
    fn entries_in(&self, area: Area) -> Result<Vec<Entry>, Message> {
        let mut inside = self.reading_order();
        inside.retain(|entry| area.meets(self.area_of(*entry)));
        let is_whole = |Area { first, last }| area.contains(first) && area.contains(last);
        match inside.iter().find(|entry| !is_whole(self.area_of(**entry))) {
            Some(entry) => Err(fed::SPLITS.with(&self.field(*entry).name)),
            None => Ok(inside),
        }
    }

    pub fn copy(&self, area: Area) -> Result<Clip, Message> {
        self.entries_in(area)?;
        Ok(Clip { from: self.clone(), area, left: None })
    }

    fn blank(&mut self, area: Area) {
        area.cells().for_each(|at| _ = self.background.put(at, ' ', Video::PLAIN));
        self.repeat_rows();
    }

    pub fn cut(&mut self, area: Area) -> Changed {
        self.keeping_agreement(|design| design.take_away(area))
    }

    fn take_away(&mut self, area: Area) -> Changed {
        let inside = self.entries_in(area)?;
        let objects = Vec::from_iter(self.objects_in(area).iter().map(|(number, _)| *number));
        self.blank(area);
        if inside.is_empty() && objects.is_empty() {
            return Ok(());
        }
        self.relocate_objects(|number, at| (!objects.contains(&number)).then_some(at));
        self.relocate(|entry, at| Vec::from_iter((!inside.contains(&entry)).then_some(at)));
        self.settle_draft()
    }

    /// Until it is pasted, a table may lack its field, or a variable its object.
    pub fn cut_to_clip(&mut self, area: Area) -> Result<Clip, Message> {
        let clip = self.copy(area)?;
        self.take_away(area)?;
        Ok(Clip { left: Some(self.clone()), ..clip })
    }

    /// Plain blanks are not pasted, so what they would cover stays.
    pub fn paste(&mut self, clip: &Clip, to: Position) -> Changed {
        let is_move = clip.left.as_ref().is_some_and(|left| left.statements == self.statements);
        let (from, area) = (&clip.from, clip.area);
        let inside = from.entries_in(area)?;
        let moved = |at: Position| {
            Position::new(
                at.row - area.first.row + to.row,
                at.column - area.first.column + to.column,
            )
        };
        for at in area.cells().filter(|at| !from.is_repeated(at.row)) {
            let Some(cell) = from.cell(at) else { continue };
            let is_field = from.entry_at(at).is_some();
            let Some(c) = (if is_field { Some(' ') } else { cell.character() }) else { continue };
            let at = moved(at);
            if is_field || cell != Cell::BLANK {
                if at.column + text::char_width(c) as u16 > self.room(at.row) {
                    return Err(fed::NOROOM.into());
                }
                self.ensure_own(at.row)?;
                let mut covered = Area::along(at, text::char_width(c) as u16).cells();
                covered.try_for_each(|at| self.ensure_no_field(at))?;
                self.background.put(at, c, cell.video());
            }
        }
        self.repeat_rows();
        let objects = from.objects_in(area);
        for (_, object) in objects.iter().filter(|(_, it)| !it.kind.is_graphic()) {
            area_of_object(object).cells().try_for_each(|at| self.ensure_no_field(moved(at)))?;
        }
        if inside.is_empty() && objects.is_empty() {
            return Ok(());
        }
        if is_move {
            (self.statements, self.form) = (from.statements.clone(), from.form.clone());
            let is_moved = |number| objects.iter().any(|it| it.0 == number);
            self.relocate_objects(|number, at| Some(if is_moved(number) { moved(at) } else { at }));
            self.relocate(|entry, at| vec![if inside.contains(&entry) { moved(at) } else { at }]);
        } else {
            for object in objects {
                self.copy_object(from, object, moved(area_of_object(object.1).first));
            }
            for field in 0..from.form.fields.len() {
                let entries = from.entries_of(field).filter(|entry| inside.contains(entry));
                let places: Vec<_> =
                    entries.map(|entry| moved(from.area_of(entry).first)).collect();
                if !places.is_empty() {
                    self.copy_field(from, field, &places);
                }
            }
        }
        self.settle()
    }

    /// Moves the rest of a line, from `at`, to start in `column`.
    pub(super) fn slide(&mut self, at: Position, column: u16) -> Changed {
        let clip =
            self.cut_to_clip(Area::along(at, self.room(at.row).saturating_sub(at.column)))?;
        self.paste(&clip, Position::new(at.row, column))
    }

    /// From the first thing on `row` to the last.
    pub fn used(&self, row: u16) -> Option<Area> {
        let line = Area::along(Position::new(row, 0), self.room(row));
        let model = |at: &Position| Position::new(self.model_row(row), at.column);
        let mut used = line
            .cells()
            .filter(|at| self.cell(*at) != Some(Cell::BLANK) || self.entry_at(model(at)).is_some());
        let first = used.next()?;
        Some(Area::between(first, used.last().unwrap_or(first)))
    }

    pub fn centre(&mut self, row: u16) -> Changed {
        self.ensure_own(row)?;
        let Some(Area { first, last }) = self.used(row) else { return Ok(()) };
        let room = self.own_size().map_or(u16::MAX, |(width, _)| width).min(self.room(row));
        self.slide(first, room.saturating_sub(last.column - first.column + 1) / 2)
    }

    /// A box, or a line if `area` is one row or one column. Lines that meet are joined.
    pub fn draw(&mut self, area: Area) -> Changed {
        let (Area { first, last }, before) = (area, self.background.clone());
        let arms_at = |row: u16, column: u16| {
            before.cells(row).get(usize::from(column)).map_or(0, |cell| arms(*cell))
        };
        for at in area.outline() {
            self.ensure_no_field(at)?;
            let video = self.cell(at).ok_or(fed::NOROOM)?.video();
            let Position { row, column } = at;
            let level = row == first.row || row == last.row;
            let upright = column == first.column || column == last.column;
            // The end of an old line has an arm that leads nowhere, which must not make a cross.
            let has = |arm, neighbour: usize, back| {
                arms_at(row, column) & arm != 0 && neighbour & back != 0
            };
            let joint = [
                (
                    UP,
                    upright && row > first.row,
                    has(UP, arms_at(row.wrapping_sub(1), column), DOWN),
                ),
                (DOWN, upright && row < last.row, has(DOWN, arms_at(row + 1, column), UP)),
                (
                    LEFT,
                    level && column > first.column,
                    has(LEFT, arms_at(row, column.wrapping_sub(1)), RIGHT),
                ),
                (RIGHT, level && column < last.column, has(RIGHT, arms_at(row, column + 1), LEFT)),
            ];
            let joint: usize =
                joint.iter().filter(|(_, new, old)| *new || *old).map(|it| it.0).sum();
            self.background.put(at, JOINTS[joint], video);
        }
        self.repeat_rows();
        Ok(())
    }

    /// Turns `video` on in `area`, or off if all of it has that. `PLAIN` turns everything off.
    pub fn emphasize(&mut self, area: Area, video: Video) -> Changed {
        let mut fields: Vec<_> = self.entries_in(area)?.iter().map(|entry| entry.0).collect();
        fields.sort_unstable();
        fields.dedup();
        let cells =
            area.cells().filter(|at| self.entry_at(*at).is_none() && !self.is_repeated(at.row));
        let cells: Vec<_> = cells.filter_map(|at| Some((at, self.cell(at)?))).collect();
        let on = !(cells.iter().all(|(_, cell)| cell.video().contains(video))
            && fields.iter().all(|it| self.form.fields[*it].attributes.video.contains(video)));
        let changed = |old: Video| if video == Video::PLAIN { video } else { old.with(video, on) };
        for (at, cell) in cells {
            if let Some(c) = cell.character() {
                self.background.put(at, c, changed(cell.video()));
            }
        }
        self.repeat_rows();
        for &field in &fields {
            let mut attributes = self.form.fields[field].attributes;
            attributes.video = changed(attributes.video);
            self.set_attributes(field, attributes);
        }
        if fields.is_empty() { Ok(()) } else { self.settle() }
    }
}
