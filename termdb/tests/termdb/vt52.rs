//! A model of a VT52 that refuses what a real one would not understand.

use goldkey_termdb::Position;

pub struct Vt52 {
    rows: Vec<[char; 80]>,
    row: usize,
    column: usize,
    graphics: bool,
    pub holds_screen: bool,
    pub replies: Vec<u8>,
}

impl Vt52 {
    pub fn new() -> Vt52 {
        let rows = vec![['?'; 80]; 24];
        Vt52 { rows, row: 7, column: 7, graphics: false, holds_screen: false, replies: Vec::new() }
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        let mut bytes = bytes.iter().copied();
        while let Some(byte) = bytes.next() {
            match byte {
                0 | 7 => {}
                8 => self.column = self.column.saturating_sub(1),
                b'\t' if self.column < 72 => self.column = self.column / 8 * 8 + 8,
                b'\t' => self.column = (self.column + 1).min(79),
                b'\n' if self.row < 23 => self.row += 1,
                b'\n' => {
                    self.rows.remove(0);
                    self.rows.push([' '; 80]);
                }
                b'\r' => self.column = 0,
                0x1B => self.escape(&mut bytes),
                b' '..=b'~' => {
                    self.rows[self.row][self.column] = match byte {
                        b'f' if self.graphics => '°',
                        b'^'.. if self.graphics => '¶',
                        _ => byte.into(),
                    };
                    self.column = (self.column + 1).min(79);
                }
                _ => panic!("a VT52 was sent {byte:#04x}"),
            }
        }
    }

    fn escape(&mut self, bytes: &mut impl Iterator<Item = u8>) {
        match bytes.next().unwrap() {
            b'A' => self.row = self.row.saturating_sub(1),
            b'C' => self.column = (self.column + 1).min(79),
            b'F' => self.graphics = true,
            b'G' => self.graphics = false,
            b'H' => (self.row, self.column) = (0, 0),
            b'I' if self.row > 0 => self.row -= 1,
            b'I' => {
                self.rows.pop();
                self.rows.insert(0, [' '; 80]);
            }
            b'J' => {
                self.rows[self.row][self.column..].fill(' ');
                self.rows[self.row + 1..].fill([' '; 80]);
            }
            b'K' => self.rows[self.row][self.column..].fill(' '),
            b'Y' => [self.row, self.column] = [(); 2].map(|()| bytes.next().unwrap() as usize - 32),
            b'Z' => self.replies.extend(b"\x1b/K"),
            b'[' => self.holds_screen = true,
            b'\\' => self.holds_screen = false,
            b'=' | b'>' => {}
            other => panic!("a VT52 was sent ESC {}", char::from(other)),
        }
    }

    pub fn text(&self) -> String {
        self.rows.iter().map(|row| String::from_iter(row).trim_end().to_owned() + "\n").collect()
    }

    pub fn cursor(&self) -> Position {
        Position::new(self.row as u16, self.column as u16)
    }
}
