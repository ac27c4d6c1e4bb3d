//! The sessions that are open, and the way to reach each.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use goldkey_engine::message::system::tss;
use goldkey_engine::status::Failure;
use goldkey_lines::{Identity, LineKind, is_same_name};
use goldkey_termdb::{Size, text};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use tokio::sync::{Notify, mpsc};

use crate::locking::lock;
use crate::onlookers::{Onlooker, Role};

#[derive(Clone, Debug, Serialize, Deserialize)]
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
    Onlooker(Box<Onlooker>),
    OnlookerLeft,
    /// By an operator.
    Disconnect,
    /// [`Mail::Stop`] will come after this long.
    Drain(Duration),
    Stop,
}

/// A session as operators and programs see it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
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
    /// Since when it has had no line.
    #[serde(default)]
    pub waiting: Option<Timestamp>,
    /// Only in a list of several machines' sessions.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gateway: Option<i64>,
}

impl Listing {
    /// The user's name or the guest's key, but not a name that nobody checked.
    pub fn proven_user(&self) -> Option<&str> {
        self.user.as_deref().filter(|_| matches!(self.identity, Standing::User | Standing::Guest))
    }

    /// A guest's key must match exactly, and a name in any letter case.
    pub fn belongs_to(&self, wanted: &str) -> bool {
        self.user.as_deref().is_some_and(|name| match self.identity {
            Standing::Guest => wanted == name,
            _ => is_same_name(wanted, name),
        })
    }

    /// Whether it has this number and this user, as far as either is given.
    pub fn is_meant(&self, session: Option<u64>, user: Option<&str>) -> bool {
        session.is_none_or(|it| it == self.session) && user.is_none_or(|it| self.belongs_to(it))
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

pub fn line_name(kind: LineKind) -> &'static str {
    match kind {
        LineKind::Ssh => "ssh",
        LineKind::Telnet => "telnet",
        LineKind::Raw => "raw",
        LineKind::Dialled => "dial",
        LineKind::Serial => "serial",
        LineKind::Web => "web",
        LineKind::Local => "local",
    }
}

struct Entry {
    listing: Listing,
    mail: mpsc::UnboundedSender<Mail>,
    onlookers: Vec<Role>,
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
        let now = Timestamp::now();
        let listing = Listing {
            session,
            user: None,
            identity: Standing::SigningIn,
            line: line_name(kind).into(),
            peer,
            terminal: None,
            started: Timestamp::from_second(now.as_second()).unwrap_or(now),
            waiting: None,
            gateway: None,
        };
        table.entries.insert(session, Entry { listing, mail, onlookers: Vec::new() });
        (Place { registry: self.clone(), session }, mailbox)
    }

    pub fn list(&self) -> Vec<Listing> {
        self.table().entries.values().map(|entry| entry.listing.clone()).collect()
    }

    pub fn find(&self, session: u64) -> Option<Listing> {
        self.table().entries.get(&session).map(|entry| entry.listing.clone())
    }

    /// Gives the number of sessions reached. Those still signing in are told nothing.
    pub fn broadcast(&self, broadcast: Broadcast, user: Option<&str>) -> usize {
        let broadcast = Arc::new(broadcast);
        let is_meant = |it: &Listing| it.identity != Standing::SigningIn && it.is_meant(None, user);
        let table = self.table();
        let meant = table.entries.values().filter(|entry| is_meant(&entry.listing));
        meant.filter(|entry| entry.mail.send(Mail::Broadcast(broadcast.clone())).is_ok()).count()
    }

    /// Gives the sessions that were told to end.
    pub fn disconnect(&self, session: Option<u64>, user: Option<&str>) -> Vec<Listing> {
        let table = self.table();
        let meant = table.entries.values().filter(|it| it.listing.is_meant(session, user));
        let told = meant.filter(|entry| entry.mail.send(Mail::Disconnect).is_ok());
        told.map(|entry| entry.listing.clone()).collect()
    }

    pub fn onlookers(&self, session: u64) -> Vec<Role> {
        self.table().entries.get(&session).map(|it| it.onlookers.clone()).unwrap_or_default()
    }

    /// Only to a session that has signed in.
    pub fn add_onlooker(&self, session: u64, role: Role, onlooker: Onlooker) -> Option<()> {
        let mut table = self.table();
        let entry = table.entries.get_mut(&session);
        let entry = entry.filter(|it| it.listing.identity != Standing::SigningIn)?;
        entry.mail.send(Mail::Onlooker(Box::new(onlooker))).ok()?;
        entry.onlookers.push(role);
        Some(())
    }

    pub fn remove_onlooker(&self, session: u64, role: &Role) {
        if let Some(entry) = self.table().entries.get_mut(&session)
            && let Some(at) = entry.onlookers.iter().position(|it| it == role)
        {
            entry.onlookers.remove(at);
            let _ = entry.mail.send(Mail::OnlookerLeft);
        }
    }

    /// For a session that has lost its line, or has another.
    pub fn amend(&self, session: u64, change: impl FnOnce(&mut Listing)) {
        if let Some(entry) = self.table().entries.get_mut(&session) {
            change(&mut entry.listing);
        }
    }

    /// Warns those who have signed in, and stops the rest and any that start later.
    pub fn drain(&self, time: Duration) {
        let mut table = self.table();
        table.stopping = true;
        for entry in table.entries.values() {
            let is_in = entry.listing.identity != Standing::SigningIn;
            let _ = entry.mail.send(if is_in { Mail::Drain(time) } else { Mail::Stop });
        }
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

    fn table(&self) -> MutexGuard<'_, Table> {
        lock(&self.table)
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
