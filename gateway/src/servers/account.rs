//! The Linux account that a server's USERNAME stands for.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use rustix::process::geteuid;

#[derive(Clone, Debug, PartialEq)]
pub struct Login {
    pub name: String,
    pub user: u32,
    pub group: u32,
    pub home: PathBuf,
}

/// `Ok(None)` if it is Goldkey's own. The error is why it cannot be used. It blocks.
pub fn find(name: &str) -> Result<Option<Login>, &'static str> {
    match look_up(&name.to_lowercase()).ok_or("there is no such account")? {
        login if login.user == geteuid().as_raw() => Ok(None),
        login if geteuid().is_root() => Ok(Some(login)),
        _ => Err("only root may change accounts"),
    }
}

/// `getent` knows of directory services too.
fn look_up(name: &str) -> Option<Login> {
    let mut getent = Command::new("getent");
    let found = getent.args(["--", "passwd", name]).stdin(Stdio::null()).output().ok()?;
    let line = String::from_utf8(found.stdout).ok()?;
    let [found, _, user, group, _, home, ..] = Vec::from_iter(line.split(':'))[..] else {
        return None;
    };
    let (user, group) = (user.parse().ok()?, group.parse().ok()?);
    // A name of digits would be taken for a number.
    (found == name).then(|| Login { name: name.into(), user, group, home: home.into() })
}
