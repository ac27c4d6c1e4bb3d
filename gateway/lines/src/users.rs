//! Who may sign in, and their passwords.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use argon2::Argon2;
use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use serde::{Deserialize, Serialize};
use tokio::sync::Semaphore;

use crate::state::{self, StateError, Writer};

const FILE: &str = "users.toml";
const VERSION: u64 = 1;
const LONGEST_NAME: usize = 32;
const LONGEST_PASSWORD: usize = 128;

/// A check takes 19 MiB and a whole core, and those already signed in need cores too.
static CHECKS: LazyLock<Semaphore> = LazyLock::new(|| {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    Semaphore::new((cores / 2).clamp(1, 4))
});

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum UserError {
    #[error(
        "{0:?} cannot be a user's name: use 1 to {LONGEST_NAME} letters, digits or . _ - $ @, \
         starting with a letter or digit"
    )]
    BadName(String),
    #[error("a password must have 1 to {LONGEST_PASSWORD} characters, and no control characters")]
    BadPassword,
    #[error("there is already a user {0:?}; `goldkey user passwd` changes a password")]
    Exists(String),
    #[error("there is no user {0:?}; `goldkey user list` shows who there is")]
    NoSuchUser(String),
    #[error("{}:{line}: {problem}; mend the file, or remove it and add the users again", path.display())]
    Damaged { path: PathBuf, line: usize, problem: String },
    #[error(
        "{} has version {version}, and this Goldkey reads version {VERSION}; use a newer Goldkey",
        path.display()
    )]
    Newer { path: PathBuf, version: u64 },
    #[error("cannot hash the password: {0}")]
    Hash(String),
    #[error(transparent)]
    State(#[from] StateError),
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Roll {
    version: u64,
    #[serde(default, rename = "user", skip_serializing_if = "Vec::is_empty")]
    users: Vec<User>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct User {
    name: String,
    hash: String,
}

impl Roll {
    fn position(&self, name: &str) -> Result<usize, UserError> {
        let wanted = name.to_lowercase();
        let found = self.users.iter().position(|user| user.name.to_lowercase() == wanted);
        found.ok_or_else(|| UserError::NoSuchUser(name.to_owned()))
    }
}

/// The users of one state folder. The file is read at each use, so a change takes effect at once
/// in a running gateway.
#[derive(Clone, Debug)]
pub struct Users {
    folder: PathBuf,
}

impl Users {
    pub fn at(state: &Path) -> Users {
        Users { folder: state.to_owned() }
    }

    pub fn add(&self, name: &str, password: &str) -> Result<(), UserError> {
        check_name(name)?;
        let hash = hash(password)?;
        self.change(|roll| {
            if let Ok(at) = roll.position(name) {
                return Err(UserError::Exists(roll.users[at].name.clone()));
            }
            roll.users.push(User { name: name.to_owned(), hash });
            Ok(())
        })
    }

    pub fn set_password(&self, name: &str, password: &str) -> Result<(), UserError> {
        let hash = hash(password)?;
        self.change(|roll| roll.position(name).map(|at| roll.users[at].hash = hash))
    }

    pub fn remove(&self, name: &str) -> Result<(), UserError> {
        self.change(|roll| roll.position(name).map(|at| drop(roll.users.remove(at))))
    }

    /// The names, in alphabetical order.
    pub fn list(&self) -> Result<Vec<String>, UserError> {
        let mut names: Vec<_> = self.load()?.users.into_iter().map(|user| user.name).collect();
        names.sort_by_cached_key(|name| name.to_lowercase());
        Ok(names)
    }

    /// The user's stored name, if the password is right. Names match in any letter case.
    pub async fn verify(&self, name: &str, password: &str) -> Option<String> {
        let (users, name, password) = (self.clone(), name.to_owned(), password.to_owned());
        let turn = CHECKS.acquire().await.ok()?;
        let check = tokio::task::spawn_blocking(move || {
            // Held here, because the work goes on even if the caller hangs up.
            let _turn = turn;
            users.verify_now(&name, &password)
        });
        check.await.ok()?
    }

    fn verify_now(&self, name: &str, password: &str) -> Option<String> {
        let mut roll =
            self.load().inspect_err(|error| tracing::error!(%error, "nobody can sign in")).ok()?;
        let Ok(at) = roll.position(name) else {
            // The same work as for a real user, so that the time taken does not tell who exists.
            std::hint::black_box(Argon2::default().hash_password(password.as_bytes()).is_ok());
            return None;
        };
        let user = roll.users.swap_remove(at);
        let hash = PasswordHash::new(&user.hash)
            .inspect_err(|_| {
                tracing::error!(user = ?user.name, "damaged password hash; set the password again");
            })
            .ok()?;
        Argon2::default().verify_password(password.as_bytes(), &hash).ok().map(|()| user.name)
    }

    fn load(&self) -> Result<Roll, UserError> {
        #[derive(Deserialize)]
        struct Header {
            version: u64,
        }

        let path = self.folder.join(FILE);
        let Some(text) = state::read(&path)? else {
            return Ok(Roll { version: VERSION, users: Vec::new() });
        };
        // The parser's own report would quote the line, which may hold a hash.
        let damaged = |error: toml::de::Error| {
            let before = text.bytes().take(error.span().map_or(0, |span| span.start));
            let line = 1 + before.filter(|&byte| byte == b'\n').count();
            UserError::Damaged { path: path.clone(), line, problem: error.message().to_owned() }
        };
        let Header { version } = toml::from_str(&text).map_err(damaged)?;
        if version > VERSION {
            return Err(UserError::Newer { path, version });
        }
        toml::from_str(&text).map_err(damaged)
    }

    fn change(
        &self,
        edit: impl FnOnce(&mut Roll) -> Result<(), UserError>,
    ) -> Result<(), UserError> {
        let writer = Writer::lock(&self.folder)?;
        let mut roll = self.load()?;
        edit(&mut roll)?;
        let text = toml::to_string(&roll).expect("TOML can hold a small number and strings");
        Ok(writer.replace(FILE, &text)?)
    }
}

fn check_name(name: &str) -> Result<(), UserError> {
    let good = name.starts_with(char::is_alphanumeric)
        && name.chars().count() <= LONGEST_NAME
        && name.chars().all(|c| c.is_alphanumeric() || "._-$@".contains(c));
    if good { Ok(()) } else { Err(UserError::BadName(name.to_owned())) }
}

fn hash(password: &str) -> Result<String, UserError> {
    // A control character could never be typed at the sign-in prompt.
    if !(1..=LONGEST_PASSWORD).contains(&password.chars().count())
        || password.contains(char::is_control)
    {
        return Err(UserError::BadPassword);
    }
    match Argon2::default().hash_password(password.as_bytes()) {
        Ok(hash) => Ok(hash.to_string()),
        Err(error) => Err(UserError::Hash(error.to_string())),
    }
}
