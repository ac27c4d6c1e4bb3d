//! Keeps LAYOUT blocks in step with a design: their text, and the blanks that fields take.

use std::sync::Arc;

use goldkey_termdb::{Cell, Position};

use super::{arms, extent, is_addressable, is_changed};
use crate::form::{DOWN, Drawing, FORM_ROWS, LEFT, RIGHT, TAIL, UP, layout_columns};
use crate::form_editor::design::{Area, Design};
use crate::form_editor::source::{PLACE, Statements};

/// One drawn line, a character a column.
struct Line {
    statement: usize,
    number: usize,
    from: Position,
    old: Vec<char>,
    cells: Vec<char>,
}

pub fn touch_up(design: &Design, drawings: &[(usize, &Drawing)], statements: &mut Statements) {
    let mut lines = lines(design, drawings);
    let declarations = design.declarations();
    let (mut unmoved, mut takers) = (Vec::new(), Vec::new());
    for it in &declarations {
        let (statement, field) = (&design.statements[it.statement], &design.form.fields[it.field]);
        let shape = (field.places[it.entries.clone()].to_vec(), field.picture.text.clone());
        let stays = statement.origin.and_then(|it| design.original.shapes.get(&it)) == Some(&shape);
        let areas: Vec<_> =
            it.entries.clone().map(|entry| design.area_of((it.field, entry))).collect();
        takers.extend(statement.is_implied(PLACE).then_some((it.statement, areas[0], stays)));
        unmoved.extend(areas.into_iter().filter(|_| stays));
    }

    // What lies under another statement is that statement's to change.
    let is_overdrawn = |at: Position| {
        drawings.iter().any(|(_, drawing)| match (drawing, extent(drawing)) {
            (Drawing::Text { .. }, Some(area)) => area.contains(at),
            (Drawing::Lines { .. }, Some(area)) => {
                area.contains(at) && area.outline().any(|it| it == at)
            }
            _ => false,
        })
    };
    for line in lines.iter_mut().filter(|line| !design.is_repeated(line.from.row)) {
        let mut is_kept_blank = false;
        for x in 0..usize::from(design.room(line.from.row).saturating_sub(line.from.column))
            .max(line.old.len())
        {
            let at = Position::new(line.from.row, line.from.column + x as u16);
            let was_blank = line.old.get(x) == Some(&'_');
            let continues = x > 0 && line.old.get(x - 1) == Some(&'_');
            if !(was_blank && continues) {
                is_kept_blank = was_blank && unmoved.iter().any(|area| area.contains(at));
            }
            let old = design.original.background.cells(at.row).get(usize::from(at.column));
            let is_retyped = is_changed(design, at)
                && old.map(|it| it.character()) != design.cell(at).map(Cell::character)
                && !is_overdrawn(at);
            if !is_kept_blank && (was_blank || is_retyped) {
                line.put(x, design.cell(at).map_or(' ', drawn));
            }
        }
    }

    // A field that has moved takes a blank again if it would still be the one to take it.
    let mut previous = None;
    for (number, &(statement, area, stays)) in takers.iter().enumerate() {
        let next = takers[number + 1..].iter().find(|(.., stays)| *stays).map(|it| it.1.first);
        let in_order = previous < Some(area.first) && next.is_none_or(|next| area.first < next);
        if stays || (in_order && lines.iter_mut().any(|line| line.draw_blank(area))) {
            previous = Some(area.first);
        } else {
            Arc::make_mut(&mut statements[statement]).state_what_is_implied();
        }
    }

    for line in &mut lines {
        if !is_addressable(design, line.from) {
            line.cells.clear();
        }
        if line.text() != text(&line.old) {
            Arc::make_mut(&mut statements[line.statement]).draw(line.number, &line.text());
        }
    }
}

/// A block grows downwards over lines that were empty and now are not.
fn lines(design: &Design, drawings: &[(usize, &Drawing)]) -> Vec<Line> {
    let mut all = Vec::new();
    for &(statement, drawing) in drawings {
        let Drawing::Layout { from, lines } = drawing else { continue };
        let is_new = |row: u16| {
            design.original.background.cells(row).iter().all(|cell| *cell == Cell::BLANK)
                && !design.is_repeated(row)
                && design
                    .background
                    .row_text(row)
                    .chars()
                    .skip(from.column.into())
                    .any(|c| c != ' ' && c != '_')
        };
        let grown = (from.row + lines.len().min(FORM_ROWS.into()) as u16..FORM_ROWS)
            .take_while(|row| is_new(*row));
        let old =
            lines.iter().map(|(line, _)| layout_columns(line)).chain(grown.map(|_| Vec::new()));
        for ((number, old), row) in old.enumerate().zip(from.row..FORM_ROWS) {
            let from = Position::new(row, from.column);
            all.push(Line { statement, number, from, cells: old.clone(), old });
        }
    }
    all
}

/// As it is drawn in a LAYOUT, where an underscore would be a field's blank.
fn drawn(cell: Cell) -> char {
    match (cell.character(), arms(cell)) {
        (None, _) => TAIL,
        (Some('_'), _) => ' ',
        (Some(c), 0) => c,
        (_, arms) if arms == LEFT | RIGHT => '-',
        (_, arms) if arms == UP | DOWN => '|',
        _ => '+',
    }
}

/// Half a wide character becomes a blank, so that what follows keeps its column.
fn text(cells: &[char]) -> String {
    let is_wide = |x: usize| {
        cells.get(x).is_some_and(|c| *c != TAIL && goldkey_termdb::text::char_width(*c) == 2)
    };
    let shown = cells.iter().enumerate().filter_map(|(x, c)| match *c {
        TAIL if is_wide(x.wrapping_sub(1)) => None,
        TAIL => Some(' '),
        _ if is_wide(x) && cells.get(x + 1) != Some(&TAIL) => Some(' '),
        c => Some(c),
    });
    shown.collect::<String>().trim_end().into()
}

impl Line {
    fn put(&mut self, x: usize, c: char) {
        self.cells.resize(self.cells.len().max(x + 1), ' ');
        self.cells[x] = c;
    }

    fn text(&self) -> String {
        text(&self.cells)
    }

    /// Says whether there was room for it, clear of other blanks.
    fn draw_blank(&mut self, area: Area) -> bool {
        if area.first.row != self.from.row || area.first.column < self.from.column {
            return false;
        }
        let [first, last] =
            [area.first, area.last].map(|at| usize::from(at.column - self.from.column));
        let is_clear =
            (first.saturating_sub(1)..=last + 1).all(|x| self.cells.get(x) != Some(&'_'));
        if is_clear {
            (first..=last).for_each(|x| self.put(x, '_'));
        }
        is_clear
    }
}
