//! Passes over the utility's commands that stand around definitions in a command file.

use super::Parser;

/// The part of a line before any comment, without trailing blanks.
pub fn uncommented(line: &str) -> &str {
    let mut quoted = false;
    let starts_comment = |c| {
        quoted ^= c == '"';
        c == '!' && !quoted
    };
    line[..line.find(starts_comment).unwrap_or(line.len())].trim_end()
}

impl Parser<'_, '_> {
    /// Qualifiers such as `/AUDIT=(A, "b")`, and the `-` that continues a command on the next line.
    pub fn skip_qualifiers(&mut self) {
        loop {
            if self.eat('-') {
                continue;
            }
            if !self.eat('/') {
                return;
            }
            self.advance();
            if !self.eat('=') && !self.eat(':') {
                continue;
            }
            if self.eat('(') {
                self.skip_past(')');
                continue;
            }
            self.advance();
            while self.touches(0) && !self.at('/') {
                self.advance();
            }
        }
    }

    /// The rest of the line, and those that continue it.
    pub fn skip_command(&mut self) {
        let mut continued = false;
        while !self.at_end() && (continued || !self.token(0).starts_line) {
            continued = self.at('-');
            self.advance();
        }
    }
}
