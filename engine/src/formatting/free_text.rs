//! The text that an operator types anywhere on a design form.

use goldkey_termdb::text;

use super::definition::{Definition, Object};
use super::text_box::Flow;
use super::{Area, ObjectKind};
use crate::form::TAIL;

/// What is typed on a design form, by line and column. Any other form has no lines of it.
#[derive(Clone, Default)]
pub struct FreeText(pub Vec<Vec<char>>);

impl FreeText {
    fn get(&self, x: u16, y: u16) -> char {
        let row = self.0.get(usize::from(y - 1));
        row.and_then(|row| row.get(usize::from(x - 1))).copied().unwrap_or(' ')
    }

    /// Blanks the other half of any wide character that it cuts.
    pub fn write(&mut self, x: u16, y: u16, cells: &[char]) {
        let Some(row) = self.0.get_mut(usize::from(y - 1)) else { return };
        row.iter_mut().skip(usize::from(x - 1)).zip(cells).for_each(|(old, new)| *old = *new);
        for at in 0..row.len() {
            let is_wide = |at: usize| row.get(at).is_some_and(|c| text::char_width(*c) == 2);
            let is_half = match row[at] {
                TAIL => !is_wide(at.wrapping_sub(1)),
                c => c.is_control() || (is_wide(at) && row.get(at + 1) != Some(&TAIL)),
            };
            row[at] = if is_half { ' ' } else { row[at] };
        }
    }

    pub fn paste(&mut self, from: &FreeText, area: Area, (to_x, to_y): (u16, u16)) {
        for (y, to_y) in (area.y..=area.bottom()).zip(to_y..) {
            self.write(
                to_x,
                to_y,
                &Vec::from_iter((area.x..=area.right()).map(|x| from.get(x, y))),
            );
        }
    }

    pub fn clear(&mut self, area: Area) {
        self.paste(&FreeText::default(), area, (area.x, area.y));
    }

    pub fn clear_under(&mut self, form: &Definition) {
        for object in form.own_objects().filter(|_| form.is_design) {
            let Area { x, y, width, height } = object.area();
            match object.kind {
                ObjectKind::Line => object.path().for_each(|(x, y)| self.write(x, y, &[' '])),
                ObjectKind::Box => {
                    let (right, bottom) = (x + width - 1, y + height - 1);
                    [y, bottom]
                        .into_iter()
                        .for_each(|y| self.clear(Area { x, y, width, height: 1 }));
                    [x, right]
                        .into_iter()
                        .for_each(|x| self.clear(Area { x, y, width: 1, height }));
                }
                _ => self.clear(object.area()),
            }
        }
    }

    pub fn show(&mut self, object: &Object) {
        let flow = Flow::new(object, &object.text, 0);
        for (y, row) in (object.y..).zip(flow.shown(0)) {
            let cells = &flow.cells[row];
            self.write(object.x, y, &cells[..cells.len().min(object.width.into())]);
        }
    }

    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|row| text_of(row))
    }
}

pub fn text_of(cells: &[char]) -> String {
    String::from_iter(cells.iter().filter(|c| **c != TAIL)).trim_end_matches(' ').into()
}

/// The stretches of a line that two blanks or more set apart, each with its first column.
pub fn phrases(cells: &[char]) -> impl Iterator<Item = (u16, String)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at + cells[at..].iter().position(|c| *c != ' ')?;
        let gap = cells[start..].windows(2).position(|pair| pair == [' ', ' ']);
        at = gap.map_or(cells.len(), |gap| start + gap);
        Some((start as u16 + 1, text_of(&cells[start..at])))
    })
}
