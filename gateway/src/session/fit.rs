//! Makes a screen usable on a terminal that cannot show all of it.

use goldkey_termdb::{Colour, Position, Screen, Size, Video};

/// In a short window: the rows around the cursor, and the bottom line, which has the messages.
pub fn to_rows(whole: &Screen, rows: u16) -> Screen {
    let (mut screen, last) = (whole.clone(), whole.size().rows - 1);
    let Some(body) = rows.checked_sub(1).filter(|body| (1..last).contains(body)) else {
        return screen;
    };
    let top = (whole.cursor.row.min(last - 1) + 1).saturating_sub(body);
    (0..body).for_each(|row| screen.copy_row(row, whole, top + row));
    screen.copy_row(body, whole, last);
    screen.cursor.row = if whole.cursor.row == last { body } else { whole.cursor.row - top };
    screen
}

/// Says `widen` on the bottom line while the cursor is past the window's edge.
pub fn to_columns(screen: &mut Screen, visible: Size, widen: impl FnOnce() -> String) {
    if screen.cursor.column >= visible.columns {
        let last = screen.size().rows - 1;
        screen.clear_rows(last..last + 1);
        screen.write(Position::new(last, 0), &widen(), Video::REVERSE);
    }
}

/// Programs mark what is selected by colour alone. Dark on light becomes reverse video.
pub fn to_monochrome(screen: &mut Screen) {
    let brightness = |colour: Colour, default: u32| {
        colour.rgb().map_or(default, |[red, green, blue]| {
            (3 * u32::from(red) + 6 * u32::from(green) + u32::from(blue)) / 10
        })
    };
    for row in 0..screen.size().rows {
        let cells = (0..)
            .zip(screen.cells(row).iter().copied())
            .filter(|(_, cell)| cell.background() != Colour::Default);
        let light: Vec<_> = cells
            .filter(|(_, cell)| {
                brightness(cell.background(), 0) > brightness(cell.foreground(), 255)
            })
            .collect();
        for (column, cell) in light {
            let video = cell.video().with(Video::REVERSE, !cell.video().contains(Video::REVERSE));
            if let Some(c) = cell.character() {
                screen.put(Position::new(row, column), c, video);
            }
        }
    }
}
