//! GROUP workspaces, in the database. A row names the task instance that has it for UPDATE.

use std::collections::{BTreeSet, VecDeque};
use std::sync::{Arc, Mutex};

use goldkey_engine::acms::run::{Commons, Lent};
use goldkey_engine::message::Message;

use super::database::{Database, block_on};
use super::{Cluster, ClusterError};
use crate::locking::lock;

/// A name and a layout.
type Key = (String, i64);

pub struct Workspaces {
    database: Arc<Database>,
    gateway: i64,
    /// In order, until the database has them.
    returns: Mutex<VecDeque<Arc<Return>>>,
    flushing: tokio::sync::Mutex<()>,
}

struct Return {
    key: Key,
    instance: i64,
    data: Option<Vec<u8>>,
}

impl Workspaces {
    pub fn new(database: Arc<Database>, gateway: i64) -> Workspaces {
        Workspaces { database, gateway, returns: Mutex::default(), flushing: Default::default() }
    }

    pub async fn flush(&self) -> Result<(), ClusterError> {
        let _turn = self.flushing.lock().await;
        loop {
            let Some(next) = lock(&self.returns).front().cloned() else { return Ok(()) };
            let Return { key: (name, layout), instance, data } = &*next;
            let store = "UPDATE workspaces SET data = coalesce($5, data), gateway = NULL
                         WHERE name = $1 AND layout = $2 AND gateway = $3 AND instance = $4
                         RETURNING name";
            let stored =
                self.database.query(store, &[name, layout, &self.gateway, instance, data]).await?;
            if stored.is_empty() && data.is_some() {
                tracing::error!(
                    workspace = name,
                    "an update may be lost: another gateway took over"
                );
            }
            lock(&self.returns).pop_front();
        }
    }

    async fn take(&self, (name, layout): &Key, updater: Option<i64>) -> Result<Lent, ClusterError> {
        self.flush().await?;
        let read = "SELECT data FROM workspaces WHERE name = $1 AND layout = $2";
        // A gateway that has only lost its connection is back sooner than this.
        let update = "INSERT INTO workspaces AS w VALUES ($1, $2, NULL, $3, $4)
            ON CONFLICT (name, layout) DO UPDATE SET gateway = $3, instance = $4
            WHERE NOT EXISTS (SELECT FROM gateways WHERE number = w.gateway
                AND (beat > now() - interval '3 s' OR number IN (SELECT number FROM living)))
            RETURNING data";
        let mut rows = match &updater {
            None => self.database.query(read, &[name, layout]).await?,
            Some(it) => self.database.query(update, &[name, layout, &self.gateway, it]).await?,
        };
        Ok(match rows.pop() {
            None if updater.is_some() => Lent::InUse,
            None => Lent::Unused,
            Some(row) => row.try_get::<_, Option<_>>(0)?.map_or(Lent::Unused, Lent::Stored),
        })
    }
}

/// One task instance. Whatever it still has when it is dropped is freed.
pub struct Borrower {
    cluster: Arc<Cluster>,
    instance: i64,
    held: BTreeSet<Key>,
}

impl Borrower {
    pub fn new(cluster: Arc<Cluster>, instance: u64) -> Borrower {
        Borrower { cluster, instance: instance.cast_signed(), held: BTreeSet::new() }
    }

    fn queue(&self, key: Key, data: Option<Vec<u8>>) {
        let back = Return { key, instance: self.instance, data };
        lock(&self.cluster.workspaces.returns).push_back(Arc::new(back));
    }
}

impl Commons for Borrower {
    fn take(&mut self, name: &str, layout: u32, update: bool) -> Result<Lent, Message> {
        let key = (name.to_owned(), layout.into());
        if self.cluster.database.is_away() {
            return Err(ClusterError::Away.message());
        }
        if update && self.held.contains(&key) {
            return Ok(Lent::InUse);
        }
        let lent = block_on(self.cluster.workspaces.take(&key, update.then_some(self.instance)));
        match &lent {
            Ok(Lent::Unused | Lent::Stored(_)) if update => drop(self.held.insert(key)),
            // Only the answer may have been lost.
            Err(_) if update => self.queue(key, None),
            _ => {}
        }
        lent.map_err(|error| error.message())
    }

    fn give_back(&mut self, name: &str, layout: u32, data: Option<Vec<u8>>) {
        if let Some(key) = self.held.take(&(name.to_owned(), layout.into())) {
            self.queue(key, data);
            // If this fails, it is written when the database is back.
            let _ = block_on(self.cluster.workspaces.flush());
        }
    }
}

impl Drop for Borrower {
    fn drop(&mut self) {
        std::mem::take(&mut self.held).into_iter().for_each(|key| self.queue(key, None));
    }
}
