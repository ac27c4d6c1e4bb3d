//! `goldkey user`.

use std::io::{BufRead, IsTerminal, Read, stdin};
use std::path::Path;

use goldkey_lines::Users;

use super::print;
use crate::cli::UserCommand;
use crate::error::Error;

/// Far more than a password may have, so that the rule can be what refuses it.
const LONGEST_LINE: u64 = 4096;

pub fn user(command: UserCommand, state: &Path) -> Result<(), Error> {
    let users = Users::at(state);
    match command {
        UserCommand::Add { name } => users.add(&name, &password()?)?,
        UserCommand::Passwd { name } => users.set_password(&name, &password()?)?,
        UserCommand::Remove { name } => users.remove(&name)?,
        UserCommand::List => {
            print(String::from_iter(users.list()?.into_iter().map(|name| name + "\n")))?
        }
    }
    Ok(())
}

fn password() -> Result<String, Error> {
    let unread = || Error::io("read the password");
    if !stdin().is_terminal() {
        let mut line = String::new();
        stdin().lock().take(LONGEST_LINE).read_line(&mut line).map_err(unread())?;
        return Ok(line.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']).into());
    }
    let first = rpassword::prompt_password("Password: ").map_err(unread())?;
    let second = rpassword::prompt_password("Once more: ").map_err(unread())?;
    if first == second { Ok(first) } else { Err(Error::PasswordsDiffer) }
}
