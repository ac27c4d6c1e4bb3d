//! What a terminal shows, in a form that any emulator can give.

use goldkey_termdb::{Position, Screen, Video};

#[derive(PartialEq)]
pub struct Picture {
    pub rows: Vec<Vec<(char, Video)>>,
    pub cursor: Position,
}

impl Picture {
    pub fn of(screen: &Screen) -> Picture {
        let row = |row| {
            let cells = screen.cells(row).iter();
            cells.map(|cell| (cell.character().unwrap_or(' '), cell.video())).collect()
        };
        Picture { rows: (0..screen.size().rows).map(row).collect(), cursor: screen.cursor }
    }

    pub fn assert_is(&self, wanted: &Picture, what: &str) {
        assert!(self == wanted, "{what} shows\n{}\nand not\n{}", self.text(), wanted.text());
    }

    pub fn text(&self) -> String {
        let rows = self.rows.iter().flat_map(|row| row.iter().map(|(c, _)| *c).chain(['\n']));
        format!("{}with the cursor at {:?}", String::from_iter(rows), self.cursor)
    }
}
