//! The protocol for a program that Goldkey did not start. It has standard input and output for
//! its lines until it opens the terminal, and again once it has closed it.

use std::io::{self, IsTerminal, Write};
use std::os::fd::OwnedFd;
use std::path::Path;

use goldkey_engine::application::Application;
use goldkey_engine::message::system::operator;
use goldkey_lines::local::{self, LocalError};
use rustix::process::{Signal, getppid, kill_process, setsid};
use tokio::process::{ChildStdin, ChildStdout};

use super::calls::Calls;
use super::protocol::{self, Refused};
use super::{Prints, Process, Talk, converse};
use crate::own_terminal;
use crate::registry::Place;
use crate::session::{Console, End};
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
        // Held to the end, so that after Ctrl-C the program meets its signal before a hang-up.
        let _replies = replies.try_clone()?;
        let (input, output) =
            (ChildStdin::from_std(replies.into())?, ChildStdout::from_std(calls.into())?);
        let (place, mut console) = own_terminal::plain_console(site).await;
        let listing = place.listing();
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
        (self.place, *console) = own_terminal::console(arrival, site).await;
        console.confirms_leaving = true;
        Ok(())
    }

    pub async fn close(&mut self, console: &mut Console, site: &Site) {
        let (place, plain) = own_terminal::plain_console(site).await;
        let screen = console.channel().screen();
        let has_message = !screen.row_text(screen.size().rows - 1).trim().is_empty();
        let is_shells = self.device.is_none() && !console.is_plain() && io::stdout().is_terminal();
        std::mem::replace(console, plain).close(true).await;
        // The shell's prompt would be written over it.
        if has_message && is_shells {
            let _ = writeln!(io::stdout());
        }
        self.place = place;
    }
}
