//! `HELP topic` at a menu: the application's own help.

use goldkey_engine::dcl::{Line, Question};
use goldkey_engine::help::{Browser, Help};

use crate::session::{Console, End, Outcome};

/// Until the user has climbed out of it, or presses Ctrl-Z or Ctrl-C.
pub async fn browse(console: &mut Console, help: Help, topic: &str) -> Result<(), End> {
    let mut browser = Browser::new(help);
    let mut reply = Some(browser.open(topic, true, console.columns()));
    while let Some(shown) = reply {
        for text in shown.lines {
            console.write_line(&Line { text, is_complaint: false }, true);
        }
        console.ask(Question::new(&browser.prompt(console.columns())));
        reply = loop {
            match console.next().await? {
                Outcome::Prompted(Some(line)) => break browser.answer(&line, console.columns()),
                Outcome::Prompted(None) | Outcome::Interrupted => break None,
                _ => {}
            }
        };
    }
    console.discard_lines();
    Ok(())
}
