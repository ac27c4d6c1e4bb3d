//! A place in a command line, and the pieces that DCL cuts a line into.

pub struct Cursor<'a> {
    line: &'a str,
    at: usize,
}

/// Upper case and single blanks outside quotes; inside them, everything is as typed.
pub fn normalized(raw: &str, keep_quotes: bool) -> String {
    let mut cursor = Cursor::new(raw);
    let mut text = String::new();
    while let Some(c) = cursor.peek() {
        let start = cursor.mark();
        if c == '"' {
            let inside = cursor.quoted();
            text.push_str(if keep_quotes { cursor.since(start) } else { &inside });
        } else if cursor.skip_blanks() {
            text.push(' ');
        } else {
            text.extend(c.to_uppercase());
            cursor.eat(c);
        }
    }
    text
}

impl<'a> Cursor<'a> {
    pub fn new(line: &'a str) -> Cursor<'a> {
        Cursor { line, at: 0 }
    }

    pub fn rest(&self) -> &'a str {
        &self.line[self.at..]
    }

    pub fn mark(&self) -> usize {
        self.at
    }

    pub fn since(&self, mark: usize) -> &'a str {
        &self.line[mark..self.at]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn at(&self, c: char) -> bool {
        self.peek() == Some(c)
    }

    pub fn take(&mut self, bytes: usize) -> &'a str {
        self.at += bytes;
        self.since(self.at - bytes)
    }

    pub fn take_while(&mut self, mut keep: impl FnMut(char) -> bool) -> &'a str {
        self.take(self.rest().find(|c| !keep(c)).unwrap_or(self.rest().len()))
    }

    pub fn eat(&mut self, c: char) -> bool {
        let found = self.at(c);
        self.at += if found { c.len_utf8() } else { 0 };
        found
    }

    pub fn skip_blanks(&mut self) -> bool {
        !self.take_while(char::is_whitespace).is_empty()
    }

    /// Takes `c` and the blanks on both sides of it, or nothing.
    pub fn eat_spaced(&mut self, c: char) -> bool {
        let found = self.rest().trim_start().starts_with(c);
        if found {
            self.skip_blanks();
            self.eat(c);
            self.skip_blanks();
        }
        found
    }

    /// A verb, qualifier or keyword, in upper case.
    pub fn name(&mut self) -> String {
        self.take_while(|c| !c.is_whitespace() && !"/=:,+()\"".contains(c)).to_uppercase()
    }

    /// What stands between quotes. As in DCL, the end of the line closes them.
    pub fn quoted(&mut self) -> String {
        let mut text = String::new();
        while self.eat('"') {
            text.push_str(self.take_while(|c| c != '"'));
            if self.eat('"') && self.at('"') {
                text.push('"');
            }
        }
        text
    }

    /// A value as it was typed: up to a blank or one of `ends` that no quotes or brackets hold.
    pub fn word(&mut self, ends: &str) -> &'a str {
        let (mut quoted, mut bracketed) = (false, false);
        self.take_while(|c| {
            quoted ^= c == '"';
            bracketed = if quoted { bracketed } else { (bracketed || c == '[') && c != ']' };
            quoted || (bracketed && c == ',') || !(c.is_whitespace() || ends.contains(c))
        })
    }

    /// From an opening parenthesis to its partner, if it has one.
    pub fn parenthesized(&mut self) -> Option<&'a str> {
        let (mut quoted, mut depth) = (false, 0);
        let closes = |c| {
            quoted ^= c == '"';
            depth += i32::from(!quoted && c == '(') - i32::from(!quoted && c == ')');
            depth == 0
        };
        let end = self.rest().find(closes).filter(|_| self.at('('))?;
        Some(self.take(end + 1))
    }
}
