//! A message on its way to a user: what to say, not yet in any language.

use std::fmt;

use jiff::civil::DateTime;

use super::system::ss;
use super::{Argument, Catalog, Condition, Level, Symbol};
use crate::source::{Diagnostic, Severity, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message(pub(super) Box<Parts>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Parts {
    pub condition: Condition,
    pub symbol: Option<Symbol>,
    pub arguments: Vec<Argument>,
    pub facility: Option<&'static str>,
    pub now: Option<DateTime>,
    pub cause: Option<Message>,
}

impl Message {
    pub fn condition(&self) -> Condition {
        self.0.condition
    }

    pub fn is(&self, symbol: Symbol) -> bool {
        self.condition().code() == symbol.condition().code()
    }

    /// Adds the next argument.
    pub fn with(mut self, argument: impl Into<Argument>) -> Message {
        self.0.arguments.push(argument.into());
        self
    }

    /// Adds a message to the end of the chain, to be shown on a line that starts with `-`.
    pub fn then(mut self, cause: impl Into<Message>) -> Message {
        let mut last = &mut self.0.cause;
        while let Some(next) = last {
            last = &mut next.0.cause;
        }
        *last = Some(cause.into());
        self
    }

    /// Shown under another facility's name, as CLI's messages are under `DCL` at the prompt.
    pub fn facility(mut self, name: &'static str) -> Message {
        self.0.facility = Some(name);
        self
    }

    /// As [`Message::facility`], for each message in the chain that is one of `own`'s.
    pub(crate) fn renamed(mut self, own: &str, name: &'static str) -> Message {
        if self.0.symbol.is_some_and(|symbol| symbol.definition().facility == own) {
            self.0.facility = Some(name);
        }
        self.0.cause = self.0.cause.take().map(|cause| cause.renamed(own, name));
        self
    }

    pub fn level(mut self, level: Level) -> Message {
        self.0.condition = self.0.condition.with_level(level);
        self
    }

    /// Sets the time that `!%D` and `!%T` show for an argument of 0.
    pub fn at(mut self, now: DateTime) -> Message {
        self.0.now = Some(now);
        self
    }

    /// The text alone, in Goldkey's own words.
    pub fn text(&self) -> String {
        Catalog::default().text(self)
    }

    /// As a fault in a source. The text's second line is the mend.
    pub(crate) fn diagnostic(&self, span: Span) -> Diagnostic {
        let definition = self.0.symbol.unwrap_or(ss::ABORT).definition();
        let text = self.text();
        let (text, mend) = text.split_once('\n').map_or((&*text, None), |(a, b)| (a, Some(b)));
        let severity = match self.condition().level() {
            Level::Success | Level::Information => Severity::Information,
            Level::Warning => Severity::Warning,
            Level::Error | Level::Fatal => Severity::Error,
        };
        let fault = Diagnostic::error(&definition.facility, &definition.ident, span, text);
        Diagnostic { severity, mend: mend.map(String::from), ..fault }
    }

    pub(super) fn chain(&self) -> impl Iterator<Item = &Message> {
        std::iter::successors(Some(self), |message| message.0.cause.as_ref())
    }
}

impl From<Condition> for Message {
    fn from(condition: Condition) -> Message {
        Message(Box::new(Parts {
            condition,
            symbol: None,
            arguments: Vec::new(),
            facility: None,
            now: None,
            cause: None,
        }))
    }
}

impl From<Symbol> for Message {
    fn from(symbol: Symbol) -> Message {
        let mut message = Message::from(symbol.condition());
        message.0.symbol = Some(symbol);
        message
    }
}

/// In Goldkey's own words, with every field.
impl fmt::Display for Message {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&Catalog::default().render(self))
    }
}

impl std::error::Error for Message {}
