//! Sessions that outlive their lines, and the gateway.
//!
//! One whose line has dropped goes on running with no terminal, and the `roster` leads its user's
//! next line to it. One in the menus is also written down: the `saver` gathers everyone's changes
//! into batches for a [`Store`], from which a later gateway claims them.

mod roster;
mod saver;
mod sqlite;
mod store;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use goldkey_lines::Identity;

pub use roster::{Call, Calls, Listed, Roster, Seat};
pub use saver::{Saver, Written};
pub use store::{Change, Claimed, Fate, Id, State, Store, StoreError, Summary};

use crate::cluster::{Cluster, SavedSessions};
use crate::config::SessionSettings;

#[derive(Default)]
pub struct Survival {
    pub settings: SessionSettings,
    pub roster: Arc<Roster>,
    pub saver: Option<Arc<Saver>>,
    /// Whether the settings ask for a saver, which may not have started.
    saves: bool,
    pub resumed: Resumed,
}

/// How many sessions have been taken up, by where they were found.
#[derive(Default)]
pub struct Resumed {
    pub waiting: AtomicU64,
    pub saved: AtomicU64,
}

/// Who may take up a session. A key never passes for a name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Owner(Arc<str>);

impl Owner {
    pub fn of(identity: &Identity) -> Option<Owner> {
        match identity {
            Identity::User(name) => Some(Owner(format!("user {name}").into())),
            Identity::Guest(key) => Some(Owner(format!("guest {key}").into())),
            Identity::Unknown | Identity::Unchecked(_) => None,
        }
    }

    pub fn stored(text: &str) -> Owner {
        Owner(text.into())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl Survival {
    /// A store that cannot be opened keeps nobody from working.
    pub fn start(
        settings: SessionSettings,
        has_menus: bool,
        cluster: Option<Arc<Cluster>>,
        state: &Path,
    ) -> Survival {
        let wait = settings.wait();
        let store = || -> Result<Box<dyn Store>, StoreError> {
            Ok(match cluster {
                Some(cluster) => Box::new(SavedSessions { cluster, wait }),
                None => Box::new(sqlite::Sqlite::open(state, wait)?),
            })
        };
        let open = || match store() {
            Ok(store) => Some(Saver::start(store)),
            Err(error) => {
                tracing::error!(%error, "sessions will not survive a restart");
                None
            }
        };
        let saves = has_menus && settings.save && !settings.wait().is_zero();
        Survival { settings, saver: saves.then(open).flatten(), saves, ..Survival::default() }
    }

    /// Whether sessions that should survive a restart would not.
    pub fn is_failing(&self) -> bool {
        self.saver.as_ref().map_or(self.saves, |saver| saver.is_failing())
    }

    /// Writes whatever has not been written.
    pub async fn stop(&self) {
        if let Some(saver) = &self.saver {
            saver.stop().await;
        }
    }
}
