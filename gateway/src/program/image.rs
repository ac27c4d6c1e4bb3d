//! A program that a typed command runs. It gets the command as data, never through a shell.

use std::path::PathBuf;

use goldkey_engine::command::Parse;
use goldkey_engine::dcl::Interpreter;
use serde_json::json;

use super::calls::Calls;
use super::{Prints, Process, Program, Talk, commands, converse, protocol};
use crate::registry::Listing;
use crate::session::{Console, End};
use crate::site::Site;

pub struct Image<'a> {
    /// There is none for a task's IMAGE step.
    pub parse: Option<Parse>,
    /// Added to its environment.
    pub variables: &'a [(String, String)],
    /// The user's default folder.
    pub home: Option<PathBuf>,
    /// Whether its standard error goes to the user, not to ours.
    pub shows_errors: bool,
    /// Whether it only prints, and makes no calls.
    pub is_script: bool,
    pub interpreter: &'a mut Interpreter,
}

pub enum Ended {
    Well,
    NotStarted,
    Badly(String),
}

impl Program {
    /// [`End::Left`] is an interrupt, which ends only the program.
    pub async fn run_command(
        &self,
        console: &mut Console,
        listing: &Listing,
        site: &Site,
        image: Image<'_>,
    ) -> Result<Ended, End> {
        let variables = image.variables.iter().cloned();
        let launched = self.launcher.launch(image.shows_errors, |it| _ = it.envs(variables));
        let (mut running, input, output) = match launched {
            Ok(launched) => launched,
            Err(error) => {
                tracing::error!(%error, "cannot start a command's program");
                return Ok(Ended::NotStarted);
            }
        };
        let mut start = protocol::start_event(listing);
        start["command"] = json!(image.parse.as_ref().map(|parse| parse.command.describe()));
        start["home"] = json!(image.home.as_ref().map(|home| home.to_string_lossy()));
        let mut calls = Calls::new(&self.application, self.launcher.folder());
        calls.commands.parse = image.parse;
        calls.commands.interpreter = Some(image.interpreter);
        let prints = match image.shows_errors {
            _ if image.is_script => Prints::Text,
            true => Prints::CallsAndErrors,
            false => Prints::Calls,
        };
        let process = Process { input, output, prints };
        let talk = Talk { calls: &mut calls, start, listing, site, attachment: None };
        if let Err(end) = converse(console, running.gone(), process, talk).await {
            running.interrupt();
            return Err(end);
        }
        console.forget_program();
        Ok(match console.during(running.finish()).await? {
            Ok(status) if status.success() => Ended::Well,
            Ok(status) => Ended::Badly(calls.signalled.unwrap_or_else(|| status.to_string())),
            Err(error) => Ended::Badly(error.to_string()),
        })
    }
}

pub(super) fn is_text(prints: Prints, line: &[u8]) -> bool {
    let starts_a_call = || line.trim_ascii_start().starts_with(b"{");
    prints == Prints::Text || (prints == Prints::CallsAndErrors && !starts_a_call())
}

/// Text cannot be shown over a form that is being filled in, so it is lost.
pub fn show(console: &mut Console, line: &[u8]) {
    if console.channel().is_idle() {
        commands::write(console, &String::from_utf8_lossy(line), false, false);
    }
}
