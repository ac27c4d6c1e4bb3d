//! Gathers one command from as many lines as it takes: continuations, and answers to prompts.

use super::line::{Asking, LONGEST_COMMAND, Scanned};
use super::{Circumstances, Parse, Table};
use crate::message::Message;
use crate::source::uncommented;

#[derive(Clone, Debug, Default)]
pub struct Reading {
    text: String,
    /// The parameter that is being asked for: whether it is required, and where its answer starts.
    asked: Option<(bool, usize)>,
}

pub enum Progress {
    /// The line ended with a hyphen.
    Continued,
    /// A prompt for a parameter, ready to show.
    Ask(String),
    Done(Result<Box<Parse>, Message>),
}

impl Reading {
    /// The command so far.
    pub fn text(&self) -> &str {
        self.text.trim()
    }

    /// What the next line will be joined to.
    pub fn start_of_line(&self) -> String {
        self.text.clone()
    }

    /// Adds a line, and says whether another must follow it.
    pub fn join(&mut self, line: &str) -> bool {
        let line = uncommented(line);
        let continued = line.strip_suffix('-');
        // What is past the limit is refused, so need not be kept.
        let room = (LONGEST_COMMAND + 1).saturating_sub(self.text.chars().count());
        self.text.extend(continued.unwrap_or(line).chars().take(room));
        continued.is_some()
    }

    pub fn add(&mut self, line: &str, table: &Table, circumstances: Circumstances) -> Progress {
        if self.join(line) { Progress::Continued } else { self.parse(table, circumstances) }
    }

    /// Once a required parameter has been asked for, so are the optional ones, until an answer
    /// is empty (Command Definition Utility manual, DEFINE VERB).
    pub fn parse(&mut self, table: &Table, circumstances: Circumstances) -> Progress {
        let asking = match self.asked {
            _ if circumstances.batch => Asking::None,
            None => Asking::Required,
            Some((false, start)) if self.text[start..].trim().is_empty() => Asking::Required,
            Some(_) => Asking::All,
        };
        match table.scan(&self.text, circumstances, asking) {
            Ok(Scanned::Lacking { prompt, required }) => {
                self.text.truncate(self.text.trim_end().len());
                self.text.push(' ');
                self.asked = Some((required, self.text.len()));
                let prompt = prompt.trim_end();
                let colon = if prompt.ends_with([':', '?', '>']) { "" } else { ":" };
                Progress::Ask(format!("_{prompt}{colon} "))
            }
            Ok(Scanned::Whole(parse)) => Progress::Done(Ok(parse)),
            Err(fault) => Progress::Done(Err(fault.message)),
        }
    }
}
