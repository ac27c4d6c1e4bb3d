//! A design on the screen, as Layout and Order show it.

use goldkey_termdb::{LineSize, Position, Screen, Size, Video, text};

use super::design::{Design, Entry};
use crate::channel::Terminal;
use crate::dcl::folded;
use crate::form::{FORM_ROWS, NARROW};
use crate::formatting::sketch;

/// The background with `label` in each field, on every line that the field appears on.
pub fn page(design: &Design, label: impl Fn(Entry) -> String) -> Screen {
    let mut page = design.background.clone();
    if let Some(definition) = design.form.formatted.as_ref().filter(|_| design.form.is_formatted) {
        let objects = Vec::from_iter(design.objects().into_iter().map(|(_, object)| object));
        sketch(&mut page, &definition.heading, &objects);
    }
    for &entry in &design.form.order {
        let (field, at) = (design.field(entry), design.area_of(entry).first);
        let (label, video) = (label(entry), field.attributes.video | Video::UNDERLINE);
        for row in (at.row..FORM_ROWS).take_while(|row| design.model_row(*row) == at.row) {
            page.write(
                Position::new(row, at.column),
                text::cut(&label, field.picture.width().into()),
                video,
            );
        }
    }
    page
}

pub fn pictures(design: &Design) -> Screen {
    page(design, |entry| design.field(entry).picture.text.clone())
}

pub fn invert(page: &mut Screen, cells: impl Iterator<Item = Position>) {
    for at in cells {
        if let Some(cell) = page.cells(at.row).get(usize::from(at.column)).copied()
            && let Some(c) = cell.character()
        {
            page.put(
                at,
                c,
                cell.video().with(Video::REVERSE, !cell.video().contains(Video::REVERSE)),
            );
        }
    }
}

/// Copies row `from` of `page` to row `to`, without its first `left` single-width columns.
pub fn copy_row(screen: &mut Screen, to: u16, page: &Screen, from: u16, left: u16) {
    let size = page.line_size(from);
    screen.set_line_size(to, size);
    let skipped = if size == LineSize::Single { left } else { left / 2 };
    for (column, cell) in (0..).zip(page.cells(from).iter().skip(skipped.into())) {
        if let Some(c) = cell.character() {
            screen.put(Position::new(to, column), c, cell.video());
        }
    }
}

/// How far a page must be shifted for `columns` of it to show `at`: not at all, or all the way.
pub fn shift(page: &Screen, columns: u16, at: Position) -> u16 {
    let scale = if page.line_size(at.row) == LineSize::Single { 1 } else { 2 };
    if at.column * scale < columns { 0 } else { page.size().columns - columns }
}

/// `page` over a status line. A terminal that cannot show all of a wide one shows the cursor's end.
pub fn frame(
    design: &Design,
    page: &Screen,
    cursor: Position,
    status: [&str; 2],
    terminal: &Terminal,
) -> Screen {
    let has_wide = terminal.wide_rows.is_some_and(|rows| rows > FORM_ROWS);
    let columns = if has_wide { page.size().columns } else { NARROW };
    let mut screen = Screen::new(Size { rows: FORM_ROWS + 1, columns });
    let left = shift(page, columns, cursor);
    (0..FORM_ROWS).for_each(|row| copy_row(&mut screen, row, page, row, left));
    let skipped = if page.line_size(cursor.row) == LineSize::Single { left } else { left / 2 };
    screen.cursor = Position::new(cursor.row, cursor.column.saturating_sub(skipped));
    screen.light_background = design.form.light_background;

    let [state, hint] = status;
    let end = screen.write(Position::new(FORM_ROWS, 0), state, Video::PLAIN);
    let start = (columns - 1).saturating_sub(text::width(hint) as u16);
    if start > end {
        screen.write(Position::new(FORM_ROWS, start), hint, Video::PLAIN);
    }
    screen
}

/// On the bottom line, and on as many above it as it needs: the mend comes at a refusal's end.
pub fn put_notice(screen: &mut Screen, notice: &str) {
    const MOST_ROWS: usize = 4;
    let Size { rows, columns } = screen.size();
    let mut lines = folded(notice, columns - 1);
    lines.truncate(MOST_ROWS);
    for (row, line) in (0..rows).rev().zip(lines.iter().rev()) {
        screen.clear_rows(row..row + 1);
        screen.set_line_size(row, LineSize::Single);
        screen.write(Position::new(row, 0), line, Video::PLAIN);
    }
}
