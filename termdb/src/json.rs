//! A screen as JSON, for the commands that report one.

use serde_json::{Value, json};

use crate::{Cell, Colour, LineSize, Screen, Size, Video};

impl Screen {
    /// An object. Rows and columns count from 1, as they do in DEC's manuals.
    pub fn to_json(&self) -> Value {
        let Size { rows, columns } = self.size();
        let mut all = json!({
            "rows": rows,
            "columns": columns,
            "cursor": {
                "row": self.cursor.row + 1,
                "column": self.cursor.column + 1,
                "visible": self.cursor_visible,
            },
            "lights": self.lights,
            "application_keypad": self.application_keypad,
            "light_background": self.light_background == Some(true),
        });
        // Moved in, since `json!` would copy them.
        all["lines"] = (0..rows).map(|row| line(self, row)).collect();
        all
    }
}

fn line(screen: &Screen, row: u16) -> Value {
    let size = match screen.line_size(row) {
        LineSize::Single => "single",
        LineSize::DoubleWidth => "double-width",
        LineSize::DoubleTop => "double-top",
        LineSize::DoubleBottom => "double-bottom",
    };
    let look = |cell: &Cell| cell.rendition();
    let (mut spans, mut column) = (Vec::new(), 1);
    for cells in screen.cells(row).chunk_by(|left, right| look(left) == look(right)) {
        let (video, [foreground, background]) = (cells[0].video(), look(&cells[0]).colours());
        if look(&cells[0]) != look(&Cell::BLANK) {
            let attributes = Video::NAMES.iter().filter(|(_, one)| video.contains(*one));
            spans.push(json!({
                "column": column,
                "width": cells.len(),
                "attributes": Vec::from_iter(attributes.map(|(name, _)| *name)),
                "foreground": colour(foreground),
                "background": colour(background),
            }));
        }
        column += cells.len();
    }
    let text = Value::from(screen.row_text(row));
    Value::from_iter([("text", text), ("size", size.into()), ("spans", spans.into())])
}

fn colour(colour: Colour) -> Value {
    match colour {
        Colour::Default => Value::Null,
        Colour::Indexed(index) => index.into(),
        Colour::Rgb(red, green, blue) => format!("#{red:02x}{green:02x}{blue:02x}").into(),
    }
}
