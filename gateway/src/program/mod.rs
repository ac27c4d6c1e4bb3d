//! A program that drives a session, in JSON lines over its standard input and output.

mod attach;
mod calls;
mod child;
mod commands;
mod formatting;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod help;
mod image;
mod libraries;
mod messages;
mod protocol;
mod requests;
mod serving;

use std::collections::VecDeque;
use std::path::Path;
use std::pin::pin;
use std::sync::Arc;

use goldkey_engine::application::Application;
use goldkey_engine::message::system::operator;
use serde_json::Value;
use tokio::io::AsyncWriteExt;
use tokio::process::{ChildStdin, ChildStdout};

pub use attach::Attachment;
pub use child::{Launcher, NotRunnable, find_program, own_path};
pub use image::{Ended, Image};
pub use protocol::start_of;
pub use serving::{Conversation, Lost, Terminal};

use self::calls::{Calls, Errand};
use self::protocol::{Refused, Tag};
use crate::json_lines::{self, LONGEST_LINE, Line, Lines};
use crate::registry::Listing;
use crate::session::{Console, End, Outcome};
use crate::site::Site;

/// Function keys are dropped while this much waits for a program that is not reading.
const UNREAD: usize = 64 << 10;
const LOGGED_FAILURES: usize = 10;

pub struct Program {
    launcher: Launcher,
    application: Arc<Application>,
}

/// A running program's pipes.
struct Process {
    input: ChildStdin,
    output: ChildStdout,
    prints: Prints,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Prints {
    Calls,
    /// Its standard error comes with its calls, and is shown.
    CallsAndErrors,
    /// Nothing is taken for a call, so it may print what a user typed.
    Text,
}

struct Talk<'a, 'b, 'c> {
    calls: &'a mut Calls<'b>,
    start: Value,
    listing: &'a Listing,
    site: &'a Site,
    /// There is none in a session, whose terminal is always open.
    attachment: Option<&'a mut Attachment<'c>>,
}

impl Program {
    /// `words` are the command and its arguments, to be run in `folder`.
    pub fn new(
        words: &[String],
        folder: &Path,
        application: impl Into<Arc<Application>>,
    ) -> Result<Program, NotRunnable> {
        Ok(Program { launcher: Launcher::new(words, folder)?, application: application.into() })
    }

    pub async fn run(
        &self,
        console: &mut Console,
        listing: Listing,
        site: &Site,
    ) -> Result<(), End> {
        let (mut running, input, output) =
            self.launcher.launch(false, |_| {}).map_err(|error| {
                tracing::error!(%error, "cannot start the program");
                End::Failed(operator::NOSTART.into())
            })?;
        let process = Process { input, output, prints: Prints::Calls };
        let mut calls = Calls::new(&self.application, self.launcher.folder());
        let talk = Talk {
            calls: &mut calls,
            start: protocol::start_event(&listing),
            listing: &listing,
            site,
            attachment: None,
        };
        converse(console, running.gone(), process, talk).await?;
        console.catch_up().await?;
        console.channel().cancel();
        match console.during(running.finish()).await? {
            Ok(status) if status.success() => Ok(()),
            Ok(status) => {
                let why = calls.signalled.unwrap_or_else(|| status.to_string());
                Err(End::Failed(operator::APPSTOPPED.with(why)))
            }
            Err(error) => Err(End::Failed(operator::APPSTOPPED.with(error.to_string()))),
        }
    }

    pub async fn all_ended(&self) {
        self.launcher.all_ended().await;
    }
}

/// Until the program has no more to say. Returning closes its input.
async fn converse(
    console: &mut Console,
    gone: impl Future<Output = ()>,
    Process { input, output, prints }: Process,
    Talk { calls, start, listing, site, mut attachment }: Talk<'_, '_, '_>,
) -> Result<(), End> {
    let (mut lines, is_image) = (Lines::new(output), calls.commands.interpreter.is_some());
    lines.keeps_blanks = prints == Prints::Text;
    let mut input = Some(input);
    // Attached, the log would be written over the form.
    let mut failures = if attachment.is_some() { LOGGED_FAILURES } else { 0 };
    let mut is_interrupted = false;
    let mut unsent = VecDeque::from(json_lines::encode(&start));
    let mut gone = pin!(gone);
    loop {
        let is_behind = console.is_behind();
        // Painting once for many lines costs far less than once for each.
        let has_text = prints == Prints::Text && lines.has_line() && !is_behind;
        let message = tokio::select! {
            // Replies go first, and outcomes before calls, so each is told in its true order.
            biased;
            written = write(&mut input, unsent.as_slices().0), if !unsent.is_empty() => {
                // A program that has closed its input may still have calls to make.
                unsent.drain(..written.unwrap_or(unsent.len()));
                if unsent.is_empty() {
                    unsent.shrink_to(1024);
                    input.take_if(|_| prints == Prints::Text);
                }
                None
            }
            outcome = console.next(), if !has_text => match outcome? {
                Outcome::FunctionKey(_) if unsent.len() > UNREAD => None,
                // Ctrl-C ends a command's program, and twice in a row a session's.
                Outcome::Interrupted if is_image || is_interrupted => return Err(End::Left),
                outcome => {
                    is_interrupted &= !matches!(outcome, Outcome::Prompted(_));
                    is_interrupted |= matches!(outcome, Outcome::Interrupted);
                    calls.tell(console, outcome)
                }
            },
            line = lines.next(), if unsent.is_empty() && !is_behind => match line {
                Ok(Line::Whole(line)) if image::is_text(prints, &line) => {
                    image::show(console, &line);
                    None
                }
                Ok(Line::Whole(line)) => calls.call(console, &line),
                Ok(Line::TooLong) => {
                    let error = format!("a message may have at most {} MiB", LONGEST_LINE >> 20);
                    Some(protocol::reply(Tag::default(), Err(Refused::invalid(error))))
                }
                Ok(Line::End) | Err(_) => return Ok(()),
            },
            () = &mut gone, if !is_behind => return Ok(()),
        };
        message.iter().for_each(|reply| log_failure(reply, &mut failures));
        unsent.extend(message.iter().flat_map(json_lines::encode));
        let Some((tag, errand)) = calls.take_errand() else { continue };
        let result = match (errand, &mut attachment) {
            (Errand::Connect(host), _) => {
                let parting = site.hosts.visit(console, listing, &host).await?;
                console.uncover();
                calls::parted(parting)
            }
            (Errand::OpenLibrary(spec), _) => calls.open_library(spec).await,
            (Errand::Open, Some(attachment)) => {
                attachment.open(console, site).await.map(|()| protocol::normal())
            }
            (Errand::Open, None) if console.is_plain() => Err(calls::no_screen()),
            (Errand::Close, Some(attachment)) => {
                attachment.close(console, site).await;
                Ok(protocol::normal())
            }
            (Errand::Open | Errand::Close, None) => Ok(protocol::normal()),
        };
        let reply = protocol::reply(tag, result);
        log_failure(&reply, &mut failures);
        unsent.extend(json_lines::encode(&reply));
    }
}

/// A program that ignores its statuses would otherwise leave no trace of why nothing shows.
fn log_failure(reply: &serde_json::Value, logged: &mut usize) {
    if reply["error"].is_string() && reply["status"] != "CANCEL" && *logged < LOGGED_FAILURES {
        *logged += 1;
        // The words of a call that was understood may quote a hidden field's value.
        let why = reply["error"].as_str().filter(|_| reply["call"].is_null());
        tracing::warn!(status = reply["status"].as_str(), why, "a program's call failed");
    }
}

async fn write(input: &mut Option<ChildStdin>, bytes: &[u8]) -> std::io::Result<usize> {
    input.as_mut().ok_or(std::io::ErrorKind::BrokenPipe)?.write(bytes).await
}
