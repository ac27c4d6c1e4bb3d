//! Why a command line was refused.

use goldkey_termdb::text::cut;

use crate::message::system::cli;
use crate::message::{Message, Symbol};
use crate::source::closest;

/// How much of the line a message repeats.
const SEGMENT_COLUMNS: usize = 76;
/// More choices than these are not listed.
const MOST_CHOICES: usize = 16;

#[derive(Debug)]
pub struct Fault {
    pub message: Message,
    /// If a name was not recognized: that name, and all that would have been.
    pub choices: Option<Box<(String, Vec<String>)>>,
}

pub fn fault(symbol: Symbol, segment: &str) -> Fault {
    symbol.with(cut(segment, SEGMENT_COLUMNS)).into()
}

impl From<Message> for Fault {
    fn from(message: Message) -> Fault {
        Fault { message, choices: None }
    }
}

impl Fault {
    pub fn then(self, hint: impl Into<Message>) -> Fault {
        Fault { message: self.message.then(hint), ..self }
    }

    /// `mark` is what stands before such a name, as `/` does before a qualifier.
    pub fn unknown(symbol: Symbol, typed: &str, mark: &str, known: Vec<String>) -> Fault {
        let mut fault = fault(symbol, typed);
        if let Some(likely) = closest(typed, known.iter().map(String::as_str)) {
            fault = fault.then(cli::LIKELY.with(format!("{mark}{likely}")));
        } else if symbol == cli::IVKEYW {
            fault = fault.listing("", &known);
        }
        Fault { choices: Some(Box::new((typed.into(), known))), ..fault }
    }

    pub fn listing(self, mark: &str, choices: &[impl AsRef<str>]) -> Fault {
        if choices.len() > MOST_CHOICES {
            return self;
        }
        let choices = choices.iter().map(|choice| format!("{mark}{}", choice.as_ref()));
        self.then(cli::CHOICES.with(Vec::from_iter(choices).join(", ")))
    }
}
