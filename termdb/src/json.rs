//! A screen as JSON, for the commands that report one.

use serde::{Serialize, Serializer};

use crate::{Cell, Colour, LineSize, Screen, Size, Video};

/// Rows and columns count from 1, as they do in DEC's manuals.
#[derive(Serialize)]
struct Described {
    rows: u16,
    columns: u16,
    cursor: Cursor,
    lights: [bool; 4],
    application_keypad: bool,
    light_background: bool,
    /// Last, so that a reader can leave it undecoded.
    lines: Vec<Line>,
}

#[derive(Serialize)]
struct Cursor {
    row: u16,
    column: u16,
    visible: bool,
}

#[derive(Serialize)]
struct Line {
    text: String,
    size: &'static str,
    spans: Vec<Span>,
}

/// Cells that look alike, and are not plain.
#[derive(Serialize)]
struct Span {
    column: usize,
    width: usize,
    #[serde(serialize_with = "attributes")]
    attributes: Video,
    #[serde(serialize_with = "colour")]
    foreground: Colour,
    #[serde(serialize_with = "colour")]
    background: Colour,
}

impl Serialize for Screen {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let (Size { rows, columns }, at) = (self.size(), self.cursor);
        let described = Described {
            rows,
            columns,
            cursor: Cursor { row: at.row + 1, column: at.column + 1, visible: self.cursor_visible },
            lights: self.lights,
            application_keypad: self.application_keypad,
            light_background: self.light_background == Some(true),
            lines: (0..rows).map(|row| line(self, row)).collect(),
        };
        described.serialize(to)
    }
}

fn line(screen: &Screen, row: u16) -> Line {
    let size = match screen.line_size(row) {
        LineSize::Single => "single",
        LineSize::DoubleWidth => "double-width",
        LineSize::DoubleTop => "double-top",
        LineSize::DoubleBottom => "double-bottom",
    };
    let cells = Cell::trim_end(screen.cells(row));
    let (mut spans, mut column) = (Vec::new(), 1);
    for run in cells.chunk_by(|left, right| left.rendition() == right.rendition()) {
        let (look, width) = (run[0].rendition(), run.len());
        if look != Cell::BLANK.rendition() {
            let [foreground, background] = look.colours();
            spans.push(Span { column, width, attributes: look.video, foreground, background });
        }
        column += width;
    }
    let end = cells.iter().rposition(|cell| cell.character() != Some(' ')).map_or(0, |at| at + 1);
    let mut text = String::with_capacity(end);
    text.extend(cells[..end].iter().filter_map(|cell| cell.character()));
    Line { text, size, spans }
}

fn attributes<S: Serializer>(video: &Video, to: S) -> Result<S::Ok, S::Error> {
    let present = Video::NAMES.iter().filter(|(_, one)| video.contains(*one));
    to.collect_seq(present.map(|(name, _)| name))
}

fn colour<S: Serializer>(colour: &Colour, to: S) -> Result<S::Ok, S::Error> {
    match *colour {
        Colour::Default => to.serialize_none(),
        Colour::Indexed(index) => to.serialize_u8(index),
        Colour::Rgb(red, green, blue) => {
            to.collect_str(&format_args!("#{red:02x}{green:02x}{blue:02x}"))
        }
    }
}
