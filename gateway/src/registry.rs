//! The sessions that are open, and the way to reach each.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use goldkey_engine::message::system::tss;
use goldkey_engine::status::Failure;
use goldkey_lines::{Identity, LineKind};
use goldkey_termdb::{Size, text};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use tokio::sync::{Notify, mpsc};

#[derive(Debug, Serialize, Deserialize)]
pub struct Broadcast {
    pub text: String,
    pub bell: bool,
}

impl Broadcast {
    pub fn new(text: &str, bell: bool) -> Result<Broadcast, Failure> {
        if text.contains(char::is_control) {
            return Err(Failure::NotPrintable(tss::THE_BROADCAST.into()));
        }
        Ok(Broadcast { text: text::cut(text, Size::LARGEST.columns.into()).into(), bell })
    }
}

pub enum Mail {
    Broadcast(Arc<Broadcast>),
    Stop,
}

/// A session as operators and programs see it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Listing {
    pub session: u64,
    /// `None` until someone signs in, and where the line gives no name.
    pub user: Option<String>,
    pub identity: Standing,
    pub line: String,
    pub peer: String,
    /// `None` while the terminal is being asked.
    pub terminal: Option<String>,
    pub started: Timestamp,
}

impl Listing {
    /// The user's name or the guest's key, but not a name that nobody checked.
    pub fn proven_user(&self) -> Option<&str> {
        self.user.as_deref().filter(|_| matches!(self.identity, Standing::User | Standing::Guest))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    SigningIn,
    User,
    Guest,
    Unchecked,
}

struct Entry {
    listing: Listing,
    mail: mpsc::UnboundedSender<Mail>,
}

#[derive(Default)]
struct Table {
    entries: BTreeMap<u64, Entry>,
    latest: u64,
    stopping: bool,
}

#[derive(Default)]
pub struct Registry {
    table: Mutex<Table>,
    emptied: Notify,
}

impl Registry {
    /// A session must read its mail even while its line is stalled.
    pub fn enter(
        self: &Arc<Self>,
        kind: LineKind,
        peer: String,
    ) -> (Place, mpsc::UnboundedReceiver<Mail>) {
        let (mail, mailbox) = mpsc::unbounded_channel();
        let mut table = self.table();
        if table.stopping {
            let _ = mail.send(Mail::Stop);
        }
        table.latest += 1;
        let session = table.latest;
        let line = match kind {
            LineKind::Ssh => "ssh",
            LineKind::Telnet => "telnet",
            LineKind::Raw => "raw",
            LineKind::Dialled => "dial",
            LineKind::Serial => "serial",
            LineKind::Local => "local",
        };
        let now = Timestamp::now();
        let listing = Listing {
            session,
            user: None,
            identity: Standing::SigningIn,
            line: line.into(),
            peer,
            terminal: None,
            started: Timestamp::from_second(now.as_second()).unwrap_or(now),
        };
        table.entries.insert(session, Entry { listing, mail });
        (Place { registry: self.clone(), session }, mailbox)
    }

    pub fn list(&self) -> Vec<Listing> {
        self.table().entries.values().map(|entry| entry.listing.clone()).collect()
    }

    /// Gives the number of sessions reached. Those still signing in are told nothing.
    pub fn broadcast(&self, broadcast: Broadcast, user: Option<&str>) -> usize {
        let broadcast = Arc::new(broadcast);
        let is_meant = |Listing { identity, user: name, .. }: &Listing| match (identity, user, name)
        {
            (Standing::SigningIn, ..) | (_, Some(_), None) => false,
            (_, None, _) => true,
            (Standing::Guest, Some(wanted), Some(key)) => wanted == key,
            (_, Some(wanted), Some(name)) => wanted.eq_ignore_ascii_case(name),
        };
        let table = self.table();
        let meant = table.entries.values().filter(|entry| is_meant(&entry.listing));
        meant.filter(|entry| entry.mail.send(Mail::Broadcast(broadcast.clone())).is_ok()).count()
    }

    /// Tells every session, and any that starts later, to end.
    pub fn stop(&self) {
        let mut table = self.table();
        table.stopping = true;
        table.entries.values().for_each(|entry| _ = entry.mail.send(Mail::Stop));
    }

    pub fn is_stopping(&self) -> bool {
        self.table().stopping
    }

    pub async fn emptied(&self) {
        while !self.table().entries.is_empty() {
            self.emptied.notified().await;
        }
    }

    /// A session that panicked left the table whole: no change to it has two steps that matter.
    fn table(&self) -> MutexGuard<'_, Table> {
        self.table.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One session's entry, removed on drop.
pub struct Place {
    registry: Arc<Registry>,
    session: u64,
}

impl Place {
    pub fn session(&self) -> u64 {
        self.session
    }

    pub fn listing(&self) -> Listing {
        self.update(|listing| listing.clone())
    }

    pub fn set_terminal(&self, name: &str) {
        self.update(|listing| listing.terminal = Some(name.into()));
    }

    pub fn set_identity(&self, identity: Identity) {
        let (identity, user) = match identity {
            Identity::User(name) => (Standing::User, Some(name)),
            Identity::Guest(key) => (Standing::Guest, Some(key)),
            Identity::Unchecked(name) => {
                (Standing::Unchecked, Some(name).filter(|name| !name.is_empty()))
            }
            Identity::Unknown => (Standing::Unchecked, None),
        };
        self.update(|listing| (listing.identity, listing.user) = (identity, user));
    }

    fn update<T>(&self, change: impl FnOnce(&mut Listing) -> T) -> T {
        let mut table = self.registry.table();
        change(&mut table.entries.get_mut(&self.session).expect("only drop removes it").listing)
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        let mut table = self.registry.table();
        table.entries.remove(&self.session);
        if table.entries.is_empty() {
            self.registry.emptied.notify_one();
        }
    }
}
