//! `goldkey run`: a program on an emulated terminal, shown on this one.

use std::os::unix::process::ExitStatusExt;
use std::path::Path;

use goldkey_lines::dial::Target;
use goldkey_lines::local;
use tokio::runtime::Builder;

use super::block_on;
use crate::bridge::{Connection, Far, Parting, Seat, Visitor};
use crate::cli::RunOptions;
use crate::error::Error;
use crate::own_terminal;
use crate::program::find_program;
use crate::session::End;
use crate::signals::told_to_stop;
use crate::site::Site;

pub fn run(options: RunOptions, state: &Path) -> Result<(), Error> {
    let RunOptions { emulate, charset, attention_key: attention, command } = options;
    let (site, name) = (Site::here(state)?, command[0].to_string_lossy().into_owned());
    find_program(&name, Path::new(".")).map_err(|_| Error::NoCommand(name.clone()))?;
    let target = Target::Command { words: command, folder: None, env: Vec::new() };
    let far = Far::new(&name, target, &emulate, charset, &site.catalog)?;
    let parting = block_on(Builder::new_current_thread(), async {
        let (stop, arrival) = (told_to_stop()?, local::open()?);
        let (place, mut console) = own_terminal::console(arrival, &site).await;
        let host = Connection::open(far, console.window(), false);
        let (mut view, visitor) = (host.view.clone(), Visitor::new(&place.listing(), true));
        let parting = tokio::select! {
            parting = Seat::take(&mut console, host, visitor, attention.unwrap_or_default().0).stay() => parting,
            () = stop => Err(End::Stopped),
        };
        console.close(true).await;
        // The connection's task ends once the program has been hung up on, and has gone.
        while view.changed().await.is_ok() {}
        Ok(parting?)
    })?;
    match parting {
        Parting::Ended(Some(status)) if !status.success() => {
            // As a shell reports a signal.
            let code = status.code().or(status.signal().map(|signal| 128 + signal));
            Err(Error::Status(code.and_then(|code| code.try_into().ok()).unwrap_or(1)))
        }
        Parting::Refused(why) | Parting::Unreachable(why) => Err(End::Failed(why).into()),
        Parting::Left | Parting::Ended(_) => Ok(()),
    }
}
