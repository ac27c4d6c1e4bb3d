//! The calls that show an application's help. `docs/help.md` describes them.

use goldkey_engine::application::Application;
use goldkey_engine::dcl::Question;
use goldkey_engine::help::{Browser, Reply};
use goldkey_termdb::Size;
use serde::Deserialize;
use serde_json::{Value, json};

use super::commands;
use super::protocol::Refused;
use crate::session::Console;

/// As long as a typed command.
const LONGEST_TOPIC: usize = 4096;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct HelpCall {
    #[serde(default)]
    topic: String,
    library: Option<String>,
}

/// A `Topic?` dialogue that the operator is in.
pub struct Reading {
    browser: Browser,
    found: bool,
    /// Whether it covered the forms, which come back when it ends.
    over_forms: bool,
}

impl HelpCall {
    /// As LBR$GET_HELP.
    pub fn text(&self, application: &Application, console: &Console) -> Result<Value, Refused> {
        let columns = console.columns().min(Size::STANDARD.columns);
        let Reply { lines, found } = self.browser(application)?.open(&self.topic, false, columns);
        Ok(json!({"status": "NORMAL", "found": found, "lines": lines}))
    }

    /// As LBR$OUTPUT_HELP. Unless it `prompts`, the reading is over at once.
    pub fn show(
        &self,
        application: &Application,
        console: &mut Console,
        prompts: bool,
    ) -> Result<Reading, Refused> {
        let mut browser = self.browser(application)?;
        let reply = browser.open(&self.topic, prompts, console.columns());
        let reading = Reading { browser, found: reply.found, over_forms: !console.is_scrolling() };
        write(console, &reply);
        if prompts {
            reading.ask(console);
        }
        Ok(reading)
    }

    fn browser(&self, application: &Application) -> Result<Browser, Refused> {
        if self.topic.len() > LONGEST_TOPIC {
            return Err(Refused::invalid(format!(
                "a topic may have at most {LONGEST_TOPIC} bytes"
            )));
        }
        let help = match &self.library {
            Some(name) => application.help_file(name).cloned(),
            None => Some(application.help()).filter(|help| !help.is_empty()),
        };
        let named = self.library.as_ref().map_or(String::new(), |name| format!(" named {name:?}"));
        let missing = || Refused::new("NOHELP", format!("the application has no .hlp file{named}"));
        help.map(Browser::new).ok_or_else(missing)
    }
}

impl Reading {
    /// Takes an answer, or `None` for Ctrl-Z, and says whether there is another question.
    pub fn goes_on(&mut self, console: &mut Console, line: Option<&str>) -> bool {
        let reply = line.and_then(|line| self.browser.answer(line, console.columns()));
        let Some(reply) = reply else { return false };
        write(console, &reply);
        self.ask(console);
        true
    }

    pub fn reply(&self) -> Value {
        json!({"status": "NORMAL", "found": self.found})
    }

    /// Leaves the screen as help found it, even from the middle of a topic.
    pub fn close(self, console: &mut Console) {
        console.discard_lines();
        if self.over_forms {
            console.show_forms();
        }
    }

    fn ask(&self, console: &mut Console) {
        let question = Question::new(&self.browser.prompt(console.columns()));
        console.ask(question);
    }
}

fn write(console: &mut Console, reply: &Reply) {
    reply.lines.iter().for_each(|line| commands::write(console, line, false, true));
}
