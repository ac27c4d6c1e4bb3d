//! How text sits in columns.

use unicode_width::UnicodeWidthChar;

/// The columns that `c` takes: 1, 2, or 0 for a mark or format character, which no cell holds.
/// A control counts as the one column of the substitute that is shown for it.
pub fn char_width(c: char) -> usize {
    c.width().unwrap_or(1).min(2)
}

pub fn width(text: &str) -> usize {
    text.chars().map(char_width).sum()
}

/// The longest start of `text` that fits in `columns`.
pub fn cut(text: &str, columns: usize) -> &str {
    let mut used = 0;
    for (at, c) in text.char_indices() {
        used += char_width(c);
        if used > columns {
            return &text[..at];
        }
    }
    text
}

/// The DEC Special Graphics set for the codes 5F to 7E (VT100 User Guide, Table 3-9).
const SPECIAL_GRAPHICS: [char; 32] = [
    ' ', '◆', '▒', '␉', '␌', '␍', '␊', '°', '±', '␤', '␋', '┘', '┐', '┌', '└', '┼', '⎺', '⎻', '─',
    '⎼', '⎽', '├', '┤', '┴', '┬', '│', '≤', '≥', 'π', '≠', '£', '·',
];

/// What `code` shows in the DEC Special Graphics set: `q` is `─`.
pub fn special_graphic(code: char) -> char {
    (code as usize).checked_sub(0x5F).and_then(|at| SPECIAL_GRAPHICS.get(at)).map_or(code, |c| *c)
}

/// Where DEC Multinational differs from Latin-1.
const MULTINATIONAL: [(u8, char); 5] =
    [(0xA8, '¤'), (0xD7, 'Œ'), (0xDD, 'Ÿ'), (0xF7, 'œ'), (0xFD, 'ÿ')];
const UNASSIGNED: &[u8] = b"\xA0\xA4\xA6\xAC\xAD\xAE\xAF\xB4\xB8\xBE\xD0\xDE\xF0\xFE\xFF";

/// The character that `byte` is in DEC Multinational, controls included.
pub fn from_multinational(byte: u8) -> Option<char> {
    match MULTINATIONAL.iter().find(|(code, _)| *code == byte) {
        Some((_, c)) => Some(*c),
        None => (!UNASSIGNED.contains(&byte)).then_some(char::from(byte)),
    }
}

pub fn to_multinational(c: char) -> Option<u8> {
    match MULTINATIONAL.iter().find(|(_, known)| *known == c) {
        Some((code, _)) => Some(*code),
        None => u8::try_from(c).ok().filter(|byte| from_multinational(*byte) == Some(c)),
    }
}
