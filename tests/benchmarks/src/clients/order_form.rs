//! The form that both `application/order.flg` and `peers/form.c` draw.

use goldkey_termdb::Position;

use crate::screens::{Frame, Look, Picture};

const LABELS: [&str; 8] =
    ["Customer", "Street", "Town", "Country", "Part", "Finish", "Carrier", "Remarks"];
/// None ends an escape sequence that a VT100 is sent, so one that comes back is an echo.
const LETTERS: &[u8] = b"abdeijkopstuvwz";

/// With `typed` in its first field.
pub fn picture(typed: &str) -> Picture {
    let mut frame = Frame::default();
    frame.write(0, 2, Look::Bold, "New order");
    for (row, label) in (2..).step_by(2).zip(LABELS) {
        frame.write(row, 2, Look::Plain, label);
        frame.write(row, 16, Look::Underline, &" ".repeat(40));
    }
    frame.write(2, 16, Look::Underline, typed);
    frame.cursor = Position::new(2, 16 + typed.len() as u16);
    Picture::of(&frame.screen())
}

/// Something to type there.
pub fn letters(count: usize) -> String {
    (0..count).map(|_| char::from(LETTERS[fastrand::usize(..LETTERS.len())])).collect()
}
