//! Who may sign in. Only [`Users`] knows where they are kept.

mod account;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

pub use account::{Account, is_same_name};

use self::account::{LONGEST_NAME, LONGEST_PASSWORD};
use crate::locking::lock;
use crate::state::{self, StateError, Writer};

const FILE: &str = "users.toml";
const VERSION: u64 = 1;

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
    #[error("{user} has no key {key:?}; `goldkey user show` gives the fingerprints")]
    NoSuchKey { user: String, key: String },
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
    #[error(transparent)]
    Directory(Box<dyn std::error::Error + Send + Sync>),
}

/// Keeps the text of the users' file for several machines. Its calls block.
pub trait Directory: std::fmt::Debug + Send + Sync {
    fn read(&self) -> Result<String, UserError>;

    /// Nobody else changes it meanwhile.
    fn rewrite(
        &self,
        edit: &mut dyn FnMut(String) -> Result<String, UserError>,
    ) -> Result<(), UserError>;
}

#[derive(Clone, Debug)]
enum Home {
    Folder(PathBuf),
    Elsewhere(Arc<dyn Directory>),
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Roll {
    version: u64,
    #[serde(default, rename = "user", skip_serializing_if = "Vec::is_empty")]
    users: Vec<Account>,
}

impl Roll {
    fn into_text(mut self) -> String {
        self.version = VERSION;
        toml::to_string(&self).expect("TOML can hold a small number and strings")
    }

    fn position(&self, name: &str) -> Result<usize, UserError> {
        let found = self.users.iter().position(|user| is_same_name(&user.name, name));
        found.ok_or_else(|| UserError::NoSuchUser(name.to_owned()))
    }
}

/// The users of one state folder, or of a [`Directory`]. They are read at each use, so a change
/// takes effect at once in a running gateway.
#[derive(Clone, Debug)]
pub struct Users {
    home: Home,
    /// The text last read, which need not be parsed again.
    latest: Arc<Mutex<Option<Parsed>>>,
}

type Parsed = (String, Arc<Roll>);

/// What a running gateway asks. If the users cannot be read, that is logged and there are none.
impl Users {
    pub fn at(state: &Path) -> Users {
        Users { home: Home::Folder(state.to_owned()), latest: Arc::default() }
    }

    pub fn elsewhere(directory: Arc<dyn Directory>) -> Users {
        Users { home: Home::Elsewhere(directory), latest: Arc::default() }
    }

    /// Names match in any letter case.
    pub async fn find(&self, name: &str) -> Option<Account> {
        let roll = self.load_aside().await?;
        roll.position(name).ok().map(|at| roll.users[at].clone())
    }

    pub(crate) async fn anyone_has_keys(&self) -> bool {
        let roll = self.load_aside().await;
        roll.is_some_and(|roll| roll.users.iter().any(|user| !user.keys.is_empty()))
    }

    async fn load_aside(&self) -> Option<Arc<Roll>> {
        let users = self.clone();
        let roll = tokio::task::spawn_blocking(move || users.load()).await.ok()?;
        roll.inspect_err(|error| tracing::error!(%error, "no user can sign in")).ok()
    }
}

/// What `goldkey user` does. These block.
impl Users {
    pub fn add(&self, account: Account) -> Result<(), UserError> {
        self.rewrite(|roll| {
            if let Ok(at) = roll.position(&account.name) {
                return Err(UserError::Exists(roll.users[at].name.clone()));
            }
            roll.users.push(account);
            Ok(())
        })
    }

    /// Gives the account as it then is.
    pub fn change(
        &self,
        name: &str,
        edit: impl FnOnce(&mut Account) -> Result<(), UserError>,
    ) -> Result<Account, UserError> {
        self.rewrite(|roll| {
            let at = roll.position(name)?;
            edit(&mut roll.users[at]).map(|()| roll.users[at].clone())
        })
    }

    pub fn remove(&self, name: &str) -> Result<Account, UserError> {
        self.rewrite(|roll| roll.position(name).map(|at| roll.users.remove(at)))
    }

    pub fn get(&self, name: &str) -> Result<Account, UserError> {
        let roll = self.load()?;
        roll.position(name).map(|at| roll.users[at].clone())
    }

    /// The names, in alphabetical order.
    pub fn list(&self) -> Result<Vec<String>, UserError> {
        let mut names: Vec<_> = self.load()?.users.iter().map(|user| user.name.clone()).collect();
        names.sort_by_cached_key(|name| name.to_lowercase());
        Ok(names)
    }

    /// Copies all of `others`, if there are none here. Gives how many that was.
    pub fn fill_from(&self, others: &Users) -> Result<usize, UserError> {
        self.rewrite(|roll| {
            if !roll.users.is_empty() {
                return Ok(0);
            }
            roll.users.clone_from(&others.load()?.users);
            Ok(roll.users.len())
        })
    }

    fn load(&self) -> Result<Arc<Roll>, UserError> {
        let text = match &self.home {
            Home::Folder(folder) => state::read(&folder.join(FILE))?,
            Home::Elsewhere(directory) => Some(directory.read()?),
        };
        text.map_or_else(|| Ok(Arc::default()), |text| self.parse(text))
    }

    fn parse(&self, text: String) -> Result<Arc<Roll>, UserError> {
        #[derive(Deserialize)]
        struct Header {
            version: u64,
        }

        let path = match &self.home {
            Home::Folder(folder) => folder.join(FILE),
            Home::Elsewhere(_) => "the database's list of users".into(),
        };
        let mut latest = lock(&self.latest);
        if let Some((_, roll)) = latest.as_ref().filter(|(parsed, _)| *parsed == text) {
            return Ok(roll.clone());
        }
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
        let roll = Arc::new(toml::from_str(&text).map_err(damaged)?);
        Ok(latest.insert((text, roll)).1.clone())
    }

    fn rewrite<T>(
        &self,
        edit: impl FnOnce(&mut Roll) -> Result<T, UserError>,
    ) -> Result<T, UserError> {
        let (mut edit, mut edited) = (Some(edit), None);
        let mut apply = |roll: Arc<Roll>| {
            let mut roll = Arc::unwrap_or_clone(roll);
            edited = edit.take().map(|edit| edit(&mut roll)).transpose()?;
            Ok(roll.into_text())
        };
        match &self.home {
            Home::Folder(folder) => {
                let writer = Writer::lock(folder)?;
                writer.replace(FILE, &apply(self.load()?)?)?
            }
            Home::Elsewhere(directory) => {
                directory.rewrite(&mut |text| apply(self.parse(text)?))?
            }
        }
        Ok(edited.expect("a rewrite that succeeds has made its edit"))
    }
}
