//! A program that drives a session, in JSON lines over its standard input and output.

mod calls;
mod child;
mod messages;
mod protocol;

use std::collections::VecDeque;
use std::path::Path;
use std::pin::pin;
use std::time::Duration;

use goldkey_engine::application::Application;
use goldkey_engine::message::system::operator;
use tokio::io::AsyncWriteExt;
use tokio::process::{ChildStdin, ChildStdout};

pub use child::{NotRunnable, find_program};

use self::calls::Calls;
use self::child::{Launcher, Running};
use self::protocol::{Refused, Tag};
use crate::json_lines::{self, LONGEST_LINE, Line, Lines};
use crate::registry::Listing;
use crate::session::{Console, End, Outcome};
use crate::site::Site;

/// Function keys are dropped while this much waits for a program that is not reading.
const UNREAD: usize = 64 << 10;
/// After a program exits, how long something that it started may keep its output open.
const LAST_WORDS: Duration = Duration::from_secs(1);

pub struct Program {
    launcher: Launcher,
    application: Application,
}

impl Program {
    /// `words` are the command and its arguments, to be run in `folder`.
    pub fn new(
        words: &[String],
        folder: &Path,
        application: Application,
    ) -> Result<Program, NotRunnable> {
        Ok(Program { launcher: Launcher::new(words, folder)?, application })
    }

    pub async fn run(
        &self,
        console: &mut Console,
        listing: Listing,
        site: &Site,
    ) -> Result<(), End> {
        let (mut running, input, output) = self.launcher.launch().map_err(|error| {
            tracing::error!(%error, "cannot start the program");
            End::Failed(operator::NOSTART.into())
        })?;
        self.converse(console, &mut running, input, output, listing, site).await?;
        console.channel().cancel();
        match console.during(running.finish()).await? {
            Ok(status) if status.success() => Ok(()),
            Ok(status) => Err(End::Failed(operator::APPSTOPPED.with(status.to_string()))),
            Err(error) => Err(End::Failed(operator::APPSTOPPED.with(error.to_string()))),
        }
    }

    pub async fn all_ended(&self) {
        self.launcher.all_ended().await;
    }

    /// Until the program has no more to say. Returning closes its input.
    async fn converse(
        &self,
        console: &mut Console,
        running: &mut Running,
        mut input: ChildStdin,
        output: ChildStdout,
        listing: Listing,
        site: &Site,
    ) -> Result<(), End> {
        let (mut calls, mut lines) = (Calls::new(&self.application), Lines::new(output));
        let mut unsent = VecDeque::from(json_lines::encode(&protocol::start_event(&listing)));
        let mut gone = pin!(async {
            let _ = running.wait().await;
            tokio::time::sleep(LAST_WORDS).await;
        });
        loop {
            let message = tokio::select! {
                // Replies go first, and outcomes before calls, so each is told in its true order.
                biased;
                written = input.write(unsent.as_slices().0), if !unsent.is_empty() => {
                    // A program that has closed its input may still have calls to make.
                    unsent.drain(..written.unwrap_or(unsent.len()));
                    if unsent.is_empty() {
                        unsent.shrink_to(1024);
                    }
                    None
                }
                outcome = console.next() => match outcome? {
                    Outcome::FunctionKey(_) if unsent.len() > UNREAD => None,
                    outcome => calls.tell(outcome),
                },
                line = lines.next(), if unsent.is_empty() => match line {
                    Ok(Line::Whole(line)) => calls.call(console, &line),
                    Ok(Line::TooLong) => {
                        let error = format!("a message may have at most {} MiB", LONGEST_LINE >> 20);
                        Some(calls::reply(Tag::default(), Err(Refused::invalid(error))))
                    }
                    Ok(Line::End) | Err(_) => return Ok(()),
                },
                () = &mut gone => return Ok(()),
            };
            unsent.extend(message.iter().flat_map(json_lines::encode));
            if let Some((tag, host)) = calls.take_connect() {
                let parting = site.hosts.visit(console, &listing, &host).await?;
                console.uncover();
                unsent.extend(json_lines::encode(&calls::reply(tag, calls::parted(parting))));
            }
        }
    }
}
