//! What a line of a help source is. Its first column decides (Librarian, 2.5.2).

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Line<'a> {
    /// The name is empty if it was left out.
    Key {
        level: usize,
        name: &'a str,
    },
    Qualifier(&'a str),
    Comment,
    Text,
}

impl Line<'_> {
    pub fn of(line: &str) -> Line<'_> {
        // A page break may come before a key.
        let line = line.trim_start_matches('\x0C');
        let mut chars = line.chars();
        match (chars.next(), chars.next()) {
            (Some('!'), _) => Line::Comment,
            (Some(digit @ '1'..='9'), after) if after.is_none_or(char::is_whitespace) => {
                Line::Key { level: digit as usize - '0' as usize, name: name(&line[1..]) }
            }
            (Some('/'), Some(first)) if !first.is_whitespace() && first != '!' => {
                Line::Qualifier(name(line))
            }
            _ => Line::Text,
        }
    }
}

fn name(rest: &str) -> &str {
    rest.split('!').next().unwrap_or(rest).trim()
}

/// A key's name with its blanks made single.
pub(super) fn tidy(name: &str) -> String {
    Vec::from_iter(name.split_whitespace()).join(" ")
}
