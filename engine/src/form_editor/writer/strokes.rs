//! Finds the boxes, lines, text and video that would make a screen into the design's background.

use goldkey_termdb::{Cell, Position, Screen, Video};

use super::is_addressable;
use crate::form::{DOWN, FORM_ROWS, JOINTS, LEFT, RIGHT, UP};
use crate::form_editor::design::{Area, Design};

/// So many cells that are right already may stand within one TEXT, as blanks between words do.
const LONGEST_GAP: u16 = 2;

pub enum Kind {
    Text(String),
    Lines,
    Video,
}

pub struct Stroke {
    pub kind: Kind,
    pub area: Area,
    pub video: Video,
}

/// The directions in which a line-drawing character reaches.
pub fn arms(cell: Cell) -> usize {
    JOINTS.iter().rposition(|joint| Some(*joint) == cell.character()).unwrap_or(0)
}

/// Each cell that `drawn` has wrong, with what it should be and what it is.
fn faults(design: &Design, drawn: &Screen, row: u16) -> Vec<(Position, Cell, Cell)> {
    let cells = (0..).zip(design.background.cells(row).iter().zip(drawn.cells(row)));
    let wrong = cells.filter(|(_, (wanted, has))| wanted != has && !design.is_repeated(row));
    wrong.map(|(column, (wanted, has))| (Position::new(row, column), *wanted, *has)).collect()
}

pub fn lines(design: &Design, drawn: &Screen) -> Vec<Stroke> {
    let (mut level, mut upright) = (Vec::new(), Vec::new());
    for (at, wanted, has) in (0..FORM_ROWS).flat_map(|row| faults(design, drawn, row)) {
        for (found, ends) in [(&mut level, [LEFT, RIGHT]), (&mut upright, [UP, DOWN])] {
            let lacks = arms(wanted) & !arms(has) & (ends[0] | ends[1]) != 0;
            if lacks && !found.iter().any(|line: &Area| line.contains(at)) {
                let [first, last] = ends.map(|arm| follow(design, at, arm));
                let is_line =
                    first != last && [first, last].iter().all(|it| is_addressable(design, *it));
                found.extend(is_line.then_some(Area { first, last }));
            }
        }
    }
    let mut areas = Vec::new();
    while !level.is_empty() {
        let top = level.remove(0);
        let sides = |bottom: &Area| {
            [Area::between(top.first, bottom.first), Area::between(top.last, bottom.last)]
        };
        match level.iter().position(|it| sides(it).iter().all(|side| upright.contains(side))) {
            Some(bottom) => {
                let bottom = level.remove(bottom);
                upright.retain(|side| !sides(&bottom).contains(side));
                areas.push(Area::between(top.first, bottom.last));
            }
            None => areas.push(top),
        }
    }
    let video = |area: Area| design.cell(area.first).map_or(Video::PLAIN, Cell::video);
    let stroke = |area| Stroke { kind: Kind::Lines, area, video: video(area) };
    areas.into_iter().chain(upright).map(stroke).collect()
}

/// The end of the line that leaves `at` by `arm`.
fn follow(design: &Design, mut at: Position, arm: usize) -> Position {
    let (down, right, back) = match arm {
        UP => (-1, 0, DOWN),
        DOWN => (1, 0, UP),
        LEFT => (0, -1, RIGHT),
        _ => (0, 1, LEFT),
    };
    loop {
        let next =
            Position::new(at.row.wrapping_add_signed(down), at.column.wrapping_add_signed(right));
        match design.cell(at).zip(design.cell(next)) {
            Some((a, b)) if arms(a) & arm != 0 && arms(b) & back != 0 && a.video() == b.video() => {
                at = next
            }
            _ => return at,
        }
    }
}

/// Text for whatever is wrong, or just video where only that is lacking.
pub fn runs(design: &Design, drawn: &Screen) -> Vec<Stroke> {
    let mut strokes: Vec<Stroke> = Vec::new();
    for row in 0..FORM_ROWS {
        let faults = faults(design, drawn, row);
        let joins = |(a, wanted, _): &(Position, Cell, Cell), (b, ..): &(Position, Cell, Cell)| {
            let mut between = Area::between(*a, *b).cells().filter_map(|at| design.cell(at));
            b.column - a.column <= LONGEST_GAP + 1 && between.all(|it| it.video() == wanted.video())
        };
        for run in faults.chunk_by(joins) {
            let (area, video) = (Area::between(run[0].0, run[run.len() - 1].0), run[0].1.video());
            let lacks_only_video = |(_, wanted, has): &(_, Cell, Cell)| {
                wanted.character() == has.character() && video.contains(has.video())
            };
            if !run.iter().all(lacks_only_video) {
                let text = area.cells().filter_map(|at| design.cell(at)?.character()).collect();
                strokes.push(Stroke { kind: Kind::Text(text), area, video });
                continue;
            }
            let is_above = |it: &&mut Stroke| {
                let Area { first, last } = it.area;
                matches!(it.kind, Kind::Video)
                    && (it.video, last.row + 1) == (video, row)
                    && (first.column, last.column) == (area.first.column, area.last.column)
            };
            match strokes.iter_mut().find(is_above) {
                Some(above) => above.area.last = area.last,
                None => strokes.push(Stroke { kind: Kind::Video, area, video }),
            }
        }
    }
    strokes
}
