//! Several machines, which share one PostgreSQL database and never speak to each other.
//!
//! The `lifeline` shows the others that this one is alive. That may mislead them, so whatever they
//! take over is fenced in the database: a saved session, a GROUP workspace, a transaction.

mod database;
mod decisions;
mod error;
pub mod letters;
mod lifeline;
pub mod listings;
mod post;
mod schema;
mod sessions;
pub mod settings;
mod users;
mod workspaces;

use std::path::Path;
use std::sync::Arc;

use goldkey_lines::Users;

pub use database::{Database, block_on};
pub use decisions::{Debts, Decisions};
pub use error::ClusterError;
pub use sessions::SavedSessions;
pub use workspaces::Borrower;

use self::lifeline::Lifeline;
use self::users::Roll;
use self::workspaces::Workspaces;

/// This process, as one of those that share the database.
pub struct Cluster {
    pub database: Arc<Database>,
    pub number: i64,
    pub decisions: Decisions,
    lifeline: Arc<Lifeline>,
    roll: Arc<Roll>,
    workspaces: Workspaces,
}

impl Cluster {
    /// `None` for a machine that is on its own. It blocks.
    pub fn join(state: &Path) -> Result<Option<Arc<Cluster>>, ClusterError> {
        let Some(database) = Database::of(state)? else { return Ok(None) };
        block_on(async {
            let lifeline = Lifeline::start(database.clone()).await?;
            let cluster = Arc::new(Cluster {
                number: lifeline.number,
                decisions: Decisions::new(database.clone()),
                roll: Roll::in_database(database.clone(), true),
                workspaces: Workspaces::new(database.clone(), lifeline.number),
                database,
                lifeline,
            });
            cluster.catch_up().await?;
            tokio::spawn(keep_up(Arc::downgrade(&cluster)));
            Ok(Some(cluster))
        })
    }

    pub fn users(&self) -> Users {
        Users::elsewhere(self.roll.clone())
    }

    /// So that the others need not find out for themselves.
    pub async fn leave(&self) {
        let leave = async {
            self.catch_up().await?;
            self.lifeline.cut().await
        };
        if let Err(error) = leave.await {
            tracing::warn!(%error, "cannot tell the other gateways that this one has stopped");
        }
    }

    /// Writes what is owed to the database, and reads what an outage would hide.
    async fn catch_up(&self) -> Result<(), ClusterError> {
        self.workspaces.flush().await?;
        self.decisions.catch_up(self.lifeline.generation()).await?;
        self.roll.refresh().await.map(drop)
    }
}

impl Database {
    /// For a command, which must fail rather than answer from a copy.
    pub fn users(self: &Arc<Self>) -> Users {
        Users::elsewhere(Roll::in_database(self.clone(), false))
    }
}

async fn keep_up(cluster: std::sync::Weak<Cluster>) {
    let mut was_failing = false;
    loop {
        tokio::time::sleep(lifeline::BEAT).await;
        let Some(cluster) = cluster.upgrade() else { return };
        let caught_up = cluster.catch_up().await;
        if let (Err(error), false) = (&caught_up, was_failing || cluster.database.is_away()) {
            tracing::warn!(%error, "cannot keep up with the database");
        }
        was_failing = caught_up.is_err();
    }
}

/// Twelve hex digits, as in a transaction's name.
fn fresh_name() -> Result<String, ClusterError> {
    Ok(format!("{:012x}", getrandom::u64().map_err(ClusterError::Random)? >> 16))
}
