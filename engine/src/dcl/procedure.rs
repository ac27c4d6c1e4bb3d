//! A command file that `@` is reading.

use std::path::PathBuf;

use crate::message::Message;
use crate::message::system::cli;

pub struct Procedure {
    pub path: PathBuf,
    text: String,
    at: usize,
    /// The number of the line last taken, from 1.
    pub line: usize,
    /// Whether `$` marks its commands, as on VMS. If no line has one, none needs one.
    marked: bool,
}

fn is_marked(line: &str) -> bool {
    line.trim_start().starts_with('$')
}

impl Procedure {
    /// The file that follows `@`. It is given no parameters.
    pub fn named_by(spec: &str) -> Result<&str, Message> {
        let (spec, rest) = match spec.strip_prefix('"') {
            Some(quoted) => quoted.split_once('"').unwrap_or((quoted, "")),
            None => spec.split_once(char::is_whitespace).unwrap_or((spec, "")),
        };
        if spec.is_empty() {
            return Err(cli::INSFPRM.with("File"));
        }
        if !rest.is_empty() {
            return Err(cli::MAXPARM.with(rest.trim()).then(cli::NOSCRIPT));
        }
        Ok(spec)
    }

    pub fn new(path: PathBuf, text: String) -> Procedure {
        Procedure { path, marked: text.lines().any(is_marked), text, at: 0, line: 0 }
    }

    pub fn size(&self) -> usize {
        self.text.len()
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn next_line(&mut self) -> Option<String> {
        let whole = self.text[self.at..].split_inclusive('\n').next()?;
        self.at += whole.len();
        self.line += 1;
        Some(whole.trim_end_matches('\n').into())
    }

    /// The answer to a verb's or a program's prompt, which ends at the next command.
    pub fn next_data(&mut self) -> Option<String> {
        let next = self.text[self.at..].lines().next()?;
        if self.marked && is_marked(next) { None } else { self.next_line() }
    }

    /// Goes on to the next command, and says whether that passed over anything worth a word.
    pub fn skip_data(&mut self) -> bool {
        let mut skipped = false;
        while self.marked
            && let Some(line) = self.next_data()
        {
            skipped |= line.trim_start().starts_with(|c| c != '!');
        }
        skipped
    }
}
