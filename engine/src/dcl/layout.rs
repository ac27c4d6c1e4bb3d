//! Fits text to a terminal's width.

use goldkey_termdb::text::{char_width, cut, width};

const TAB_STOP: usize = 8;
/// How much further in the rest of a folded line starts.
const HANG: usize = 4;

/// Names in rows of equal columns, indented.
pub fn in_columns(names: &[impl AsRef<str>], columns: u16) -> Vec<String> {
    let each = names.iter().map(|name| width(name.as_ref())).max().unwrap_or(0) + 2;
    let row = |names: &[_]| {
        let cells = names.iter().map(|name| format!("{:each$}", AsRef::<str>::as_ref(name)));
        format!("  {}", String::from_iter(cells).trim_end())
    };
    names.chunks((usize::from(columns).saturating_sub(1) / each).max(1)).map(row).collect()
}

/// A line of output as rows, at least one, broken at blanks where it can be.
pub fn folded(line: &str, columns: u16) -> Vec<String> {
    let columns = usize::from(columns);
    let line = without_tabs(line);
    let mut rest = line.trim_end();
    let hang = (rest.len() - rest.trim_start_matches(' ').len() + HANG).min(columns / 2);
    let mut rows = Vec::new();
    loop {
        let indent = if rows.is_empty() { 0 } else { hang };
        let mut row = cut(rest, (columns - indent).max(2));
        if row.len() < rest.len() && !rest[row.len()..].starts_with(' ') {
            row = row.rfind(' ').filter(|at| *at > row.len() / 2).map_or(row, |at| &row[..at]);
        }
        rows.push(" ".repeat(indent) + row.trim_end());
        rest = rest[row.len()..].trim_start_matches(' ');
        if rest.is_empty() {
            return rows;
        }
    }
}

/// A form feed is dropped too.
pub fn without_tabs(line: &str) -> String {
    let (mut text, mut column) = (String::new(), 0);
    for c in line.chars().filter(|c| *c != '\x0c') {
        let (c, times) = if c == '\t' { (' ', TAB_STOP - column % TAB_STOP) } else { (c, 1) };
        text.extend(std::iter::repeat_n(c, times));
        column += char_width(c) * times;
    }
    text
}
