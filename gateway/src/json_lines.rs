//! Reads a stream a line at a time, within a limit.

use std::fmt::Write;
use std::io;

use tokio::io::{AsyncBufReadExt, AsyncRead, BufReader};

pub const LONGEST_LINE: usize = 4 << 20;

#[derive(Debug, PartialEq, Eq)]
pub enum Line {
    Whole(Vec<u8>),
    /// Given as soon as the limit is passed. The rest of that line is then skipped.
    TooLong,
    End,
}

pub struct Lines<R> {
    reader: BufReader<R>,
    line: Vec<u8>,
    skipping: bool,
    pub keeps_blanks: bool,
}

impl<R: AsyncRead + Unpin> Lines<R> {
    pub fn new(reader: R) -> Lines<R> {
        Lines {
            reader: BufReader::new(reader),
            line: Vec::new(),
            skipping: false,
            keeps_blanks: false,
        }
    }

    /// Whether a line has been read already.
    pub fn has_line(&self) -> bool {
        self.reader.buffer().contains(&b'\n')
    }

    /// The next line that is not blank. Cancelling this loses nothing.
    pub async fn next(&mut self) -> io::Result<Line> {
        loop {
            let buffer = self.reader.fill_buf().await?;
            let at_end = buffer.is_empty();
            let newline = buffer.iter().position(|byte| *byte == b'\n');
            let length = newline.unwrap_or(buffer.len());
            if !self.skipping {
                self.line.extend_from_slice(&buffer[..length]);
            }
            self.reader.consume(length + usize::from(newline.is_some()));
            let was_skipping = self.skipping;
            let too_long = self.line.len() > LONGEST_LINE;
            self.skipping = (self.skipping || too_long) && newline.is_none();
            if too_long || at_end || newline.is_some() {
                match std::mem::take(&mut self.line) {
                    _ if too_long => return Ok(Line::TooLong),
                    line if !line.trim_ascii().is_empty() => return Ok(Line::Whole(line)),
                    _ if at_end => return Ok(Line::End),
                    line if self.keeps_blanks && !was_skipping => return Ok(Line::Whole(line)),
                    _ => {}
                }
            }
        }
    }
}

pub fn encode(value: &impl serde::Serialize) -> Vec<u8> {
    let mut line = serde_json::to_vec(value).expect("our messages have only string keys");
    line.push(b'\n');
    line
}

/// Outside its strings JSON is ASCII already, so every other character can be escaped.
pub fn in_ascii(value: &impl serde::Serialize) -> String {
    let json = serde_json::to_string(value).expect("our messages have only string keys");
    if json.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return json;
    }
    let mut text = String::new();
    for unit in json.encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte @ b' '..=b'~') => text.push(byte.into()),
            _ => _ = write!(text, "\\u{unit:04x}"),
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_line_past_the_limit_is_refused_once_and_the_next_is_read() {
        let [longest, too_long] = [LONGEST_LINE, 2 * LONGEST_LINE + 9].map(|n| "x".repeat(n));
        let input = format!("{longest}\n{too_long}\n \r\n\nlast");
        let mut lines = Lines::new(input.as_bytes());
        for wanted in
            [Line::Whole(longest.into()), Line::TooLong, Line::Whole("last".into()), Line::End]
        {
            assert!(lines.next().await.unwrap() == wanted);
        }
    }
}
