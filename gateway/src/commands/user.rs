//! `goldkey user`.

use std::io::{BufRead, IsTerminal, Read, stdin};
use std::path::Path;

use goldkey_lines::ssh::{AuthorizedKeys, Key};
use goldkey_lines::{Account, Audit, UserError, Users};
use serde_json::json;

use super::print;
use crate::cli::{Role, UserCommand};
use crate::cluster::Database;
use crate::error::Error;
use crate::site::read_file;

/// Far more than a password may have, so that the rule can be what refuses it.
const LONGEST_LINE: u64 = 4096;

pub fn user(command: UserCommand, state: &Path) -> Result<(), Error> {
    let users = Database::of(state)?.map_or_else(|| Users::at(state), |it| it.users());
    let (event, account) = match command {
        UserCommand::List => {
            return print(String::from_iter(users.list()?.into_iter().map(|name| name + "\n")));
        }
        UserCommand::Show { name } => return print(describe(&users.get(&name)?)),
        UserCommand::Add { name, key, operator } => {
            let mut account = Account::named(&name)?;
            // Before a password is typed in vain.
            if let Ok(existing) = users.get(&name) {
                return Err(UserError::Exists(existing.name).into());
            }
            account.is_operator = operator;
            match key {
                Some(file) => account.keys = read_keys(&file)?,
                None => account.set_password(&password()?)?,
            }
            users.add(account.clone())?;
            ("user_add", account)
        }
        UserCommand::Passwd { name } => {
            users.get(&name)?;
            let password = password()?;
            ("user_passwd", users.change(&name, |account| account.set_password(&password))?)
        }
        UserCommand::AddKey { name, file } => {
            let keys = read_keys(&file)?;
            let changed = users.change(&name, |account| {
                keys.into_iter().for_each(|key| account.add_key(key));
                Ok(())
            });
            ("user_add_key", changed?)
        }
        UserCommand::RemoveKey { name, fingerprint } => {
            ("user_remove_key", users.change(&name, |account| account.remove_key(&fingerprint))?)
        }
        UserCommand::Role { name, role } => {
            let changed = users.change(&name, |account| {
                account.is_operator = matches!(role, Role::Operator);
                Ok(())
            });
            ("user_role", changed?)
        }
        UserCommand::Remove { name } => ("user_remove", users.remove(&name)?),
    };
    let (audit, uid) = (Audit::at(state), rustix::process::getuid().as_raw());
    let keys: Vec<_> = account.keys.iter().map(Key::fingerprint).collect();
    audit.record(
        event,
        json!({"uid": uid, "user": account.name, "role": account.role(), "keys": keys}),
    );
    audit.flush().map_err(Error::NotAudited)
}

fn describe(account: &Account) -> String {
    let password = if account.uses_password() { "set" } else { "none" };
    let (name, role) = (&account.name, account.role());
    let key = |key: &Key| format!("Key:      {} {}", key.fingerprint(), key.comment());
    let keys = account.keys.iter().map(|it| key(it).trim_end().to_owned() + "\n");
    format!("Name:     {name}\nRole:     {role}\nPassword: {password}\n{}", String::from_iter(keys))
}

fn read_keys(file: &Path) -> Result<Vec<Key>, Error> {
    let keys = AuthorizedKeys::parse(&file.display().to_string(), &read_file(file)?)?;
    if keys.is_empty() { Err(Error::NoKeys(file.into())) } else { Ok(keys.into_keys()) }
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
