//! The LAYOUT block, in which a screen is drawn as text.

use std::collections::BTreeMap;

use goldkey_termdb::{Position, Video, text};

use super::canvas::{Canvas, DOWN, JOINTS, LEFT, RIGHT, UP};
use super::contents::TAIL;
use super::syntax::Place;
use super::{FORM_ROWS, WIDE};
use crate::source::{Reader, Span};

/// The runs of underscores that no field has taken yet: each one's width, and where it was drawn.
pub type Blanks = BTreeMap<Position, (u16, Span)>;

pub fn draw(
    reader: &mut Reader,
    canvas: &mut Canvas,
    blanks: &mut Blanks,
    from: Position,
    lines: &[(String, Span)],
) {
    // One line too many is enough to report.
    let lines = &lines[..lines.len().min(usize::from(FORM_ROWS - from.row) + 1)];
    let grid: Vec<Vec<char>> = lines.iter().map(|(line, _)| columns(line)).collect();
    for (y, (cells, (_, span))) in grid.iter().zip(lines).enumerate() {
        let place = Place { at: Position::new(from.row + y as u16, from.column), span: *span };
        if cells.is_empty() {
            continue;
        }
        // The blanks of a line at fault still count, so that their fields raise no more errors.
        let claimed = canvas.claim(place, cells.len(), "this line");
        let fits = claimed.map_err(|fault| reader.report(fault)).is_ok();
        let mut x = 0;
        for run in cells.chunk_by(|a, b| (*a == '_') == (*b == '_')) {
            let at = Position::new(place.at.row, from.column + x as u16);
            if run[0] == '_' {
                blanks.insert(at, (run.len() as u16, *span));
            } else if fits {
                let glyphs = (x..x + run.len()).map(|x| glyph(&grid, x, y));
                canvas.write(at, &glyphs.filter(|c| *c != TAIL).collect::<String>(), Video::PLAIN);
            }
            x += run.len();
        }
    }
}

/// One character a column. Tabs stop where an editor shows them, counting the `|`.
pub fn columns(line: &str) -> Vec<char> {
    let mut cells = Vec::new();
    for c in line.trim_end().chars().take(4 * usize::from(WIDE)) {
        match text::char_width(c) {
            _ if c == '\t' => cells.resize((cells.len() + 2).next_multiple_of(8) - 1, ' '),
            0 => {}
            1 => cells.push(if c.is_whitespace() { ' ' } else { c }),
            _ => cells.extend([c, TAIL]),
        }
    }
    cells
}

/// `+`, `-` and `|` become line drawing where they form lines, and stay as they are in text.
fn glyph(grid: &[Vec<char>], x: usize, y: usize) -> char {
    let at = |x: usize, y: usize| grid.get(y).and_then(|row| row.get(x)).copied().unwrap_or(' ');
    let upright = |x: usize| {
        let arm = |y, arm| if matches!(at(x, y), '|' | '+') { arm } else { 0 };
        arm(y.wrapping_sub(1), UP) | arm(y + 1, DOWN)
    };
    let is_joint = |x: usize| at(x, y) == '+' && upright(x) != 0;
    let is_rule = |x: usize| {
        let dashes = |step: isize| {
            (0..).take_while(|n| at(x.wrapping_add_signed(n * step), y) == '-').count()
        };
        let (left, right) = (dashes(-1), dashes(1));
        left > 0 && (left + right > 3 || is_joint(x.wrapping_sub(left)) || is_joint(x + right))
    };
    let level = |x, arm| if is_rule(x) || is_joint(x) { arm } else { 0 };
    match at(x, y) {
        '-' if is_rule(x) => '─',
        '|' if upright(x) != 0 => '│',
        '+' => match level(x.wrapping_sub(1), LEFT) | level(x + 1, RIGHT) {
            0 => '+',
            level => JOINTS[level | upright(x)],
        },
        other => other,
    }
}
