//! The protocol for a program that Goldkey did not start. It has standard input and output for
//! its lines until it opens the terminal, and again once it has closed it.

use std::io::{self, IsTerminal, Write};
use std::os::fd::OwnedFd;
use std::path::Path;
use std::sync::Arc;

use goldkey_engine::application::Application;
use goldkey_engine::message::system::operator;
use goldkey_lines::local::{self, LocalError};
use goldkey_lines::{Identity, LineKind};
use rustix::process::{Signal, getppid, kill_process, setsid};
use tokio::process::{ChildStdin, ChildStdout};

use super::calls::Calls;
use super::protocol::{self, Refused};
use super::{Prints, Process, Talk, converse};
use crate::config::LineSetup;
use crate::registry::{Place, Registry};
use crate::session::{Attached, Console, End, HardCopy};
use crate::site::Site;

pub struct Attachment<'a> {
    /// `None` is standard input.
    device: Option<&'a Path>,
    /// It keeps the console's mailbox open.
    place: Place,
}

impl<'a> Attachment<'a> {
    pub async fn serve(
        (calls, replies): (OwnedFd, OwnedFd),
        device: Option<&'a Path>,
        (application, folder): (&Application, &Path),
        site: &Site,
        stop: impl Future<Output = ()>,
    ) -> io::Result<()> {
        let program = getppid();
        let (input, output) =
            (ChildStdin::from_std(replies.into())?, ChildStdout::from_std(calls.into())?);
        let (place, mailbox) = Arc::new(Registry::default()).enter(LineKind::Local, String::new());
        let user = std::env::var("USER").or_else(|_| std::env::var("LOGNAME"));
        place.set_identity(Identity::Unchecked(user.unwrap_or_default()));
        let (listing, mut console) = (place.listing(), Console::plain(site, mailbox).await);
        let mut attachment = Attachment { device, place };
        let talk = Talk {
            calls: &mut Calls::new(application, folder),
            start: protocol::start_event(&listing),
            listing: &listing,
            site,
            attachment: Some(&mut attachment),
        };
        let process = Process { input, output, prints: Prints::Calls };
        let ended = tokio::select! {
            biased;
            ended = converse(&mut console, std::future::pending(), process, talk) => ended,
            () = stop => Ok(()),
        };
        if matches!(ended, Err(End::Left)) {
            console.close(true).await;
            // In raw mode the kernel does not do this for Ctrl-C.
            if let Some(program) = program.filter(|_| device.is_none() && getppid() == program) {
                let _ = kill_process(program, Signal::INT);
            }
        } else if !console.is_plain() {
            // The shell may have taken the terminal back, and job control would then keep us out.
            let _ = setsid();
            console
                .close_saying(&operator::APPSTOPPED.with("it did not close the terminal"), false)
                .await;
        }
        Ok(())
    }

    pub async fn open(&mut self, console: &mut Console, site: &Site) -> Result<(), Refused> {
        if !console.is_plain() {
            return Ok(());
        }
        let arrival = local::open_device(self.device).map_err(|error| match error {
            LocalError::NotATerminal(_) => Refused::new("ILLDEVCHAR", error),
            _ => Refused::new("ERROPNDEV", error),
        })?;
        let setup = LineSetup::default();
        let terminal = Attached::new(arrival.line, arrival.declared, &setup, &site.catalog).await;
        let (place, mailbox) = Arc::new(Registry::default()).enter(arrival.kind, arrival.peer);
        *console = Console::new(terminal, site, mailbox);
        console.confirms_leaving = true;
        console.hard_copy =
            site.hard_copy.as_ref().map(|to| Box::new(HardCopy::new(to, place.session())));
        self.place = place;
        Ok(())
    }

    pub async fn close(&mut self, console: &mut Console, site: &Site) {
        let (place, mailbox) = Arc::new(Registry::default()).enter(LineKind::Local, String::new());
        let screen = console.channel().screen();
        let has_message = !screen.row_text(screen.size().rows - 1).trim().is_empty();
        let is_shells = self.device.is_none() && !console.is_plain() && io::stdout().is_terminal();
        std::mem::replace(console, Console::plain(site, mailbox).await).close(true).await;
        // The shell's prompt would be written over it.
        if has_message && is_shells {
            let _ = writeln!(io::stdout());
        }
        self.place = place;
    }
}
