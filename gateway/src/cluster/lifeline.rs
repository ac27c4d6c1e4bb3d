//! The connection by which a gateway shows that it lives, hears of letters, and finds the database
//! gone or back.

use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use tokio::time::sleep;

use super::database::{Connection, Database, News};
use super::{ClusterError, schema};
use crate::locking::lock;

pub const BEAT: Duration = Duration::from_secs(1);
const RETRY: Duration = Duration::from_millis(500);

pub struct Lifeline {
    database: Arc<Database>,
    pub number: i64,
    pub news: Arc<News>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// How often it has come back.
    generation: u64,
    /// The server said that it was stopping, and did. It is away for everyone, and its next start
    /// will tell them to doubt our sessions.
    has_stopped: bool,
    has_unsaved_steps: bool,
    is_cut: bool,
}

impl Lifeline {
    pub async fn start(database: Arc<Database>) -> Result<Arc<Lifeline>, ClusterError> {
        let next = "SELECT nextval('gateway_numbers')";
        let number = database.connection().await?.one(next, &[]).await?.try_get(0)?;
        let (news, state) = Default::default();
        let lifeline = Arc::new(Lifeline { database, number, news, state });
        tokio::spawn(run(Arc::downgrade(&lifeline), lifeline.connect().await?));
        Ok(lifeline)
    }

    pub fn generation(&self) -> u64 {
        lock(&self.state).generation
    }

    /// Asked when sessions could not be written. A gateway that may only be cut off must run no
    /// step, because another could be carrying the session on.
    pub fn lets_steps_go_on(&self) -> bool {
        let mut state = lock(&self.state);
        state.has_unsaved_steps |= state.has_stopped;
        state.has_stopped
    }

    pub fn all_is_saved(&self) {
        lock(&self.state).has_unsaved_steps = false;
    }

    pub async fn cut(&self) -> Result<(), ClusterError> {
        lock(&self.state).is_cut = true;
        // One that still holds sessions stays, to say whether they can be trusted.
        let leave = "DELETE FROM gateways WHERE number = $1
                     AND NOT EXISTS (SELECT FROM sessions WHERE holder = $1)";
        self.database.query(leave, &[&self.number]).await.map(drop)
    }

    async fn connect(&self) -> Result<Connection, ClusterError> {
        let mut connection = self.database.connect(self.news.clone()).await?;
        self.news.is_shutting_down.store(false, Ordering::SeqCst);
        lock(&self.state).has_stopped = false;
        if schema::check(&mut connection).await? != self.database.site {
            return Err(ClusterError::Replaced);
        }
        let host = std::fs::read_to_string("/proc/sys/kernel/hostname").unwrap_or_default();
        let (run, pid) = (&self.database.run, i64::from(std::process::id()));
        let enter = "INSERT INTO gateways (number, run, host, pid) VALUES ($1, $2, $3, $4)
                     ON CONFLICT DO NOTHING";
        connection.query(enter, &[&self.number, run, &host.trim(), &pid]).await?;
        let forget = "DELETE FROM gateways WHERE beat < now() - interval '1 day' AND number <> $1
                      AND number NOT IN (SELECT number FROM living)
                      AND NOT EXISTS (SELECT FROM sessions WHERE holder = number)";
        connection.query(forget, &[&self.number]).await?;
        connection.batch(&format!("LISTEN goldkey_{}", self.number)).await?;
        self.beat(&mut connection).await.map(|()| connection)
    }

    async fn beat(&self, connection: &mut Connection) -> Result<(), ClusterError> {
        let is_sound = !lock(&self.state).has_unsaved_steps;
        let beat = "UPDATE gateways SET beat = now(), epoch = pg_postmaster_start_time(),
                        sound = CASE WHEN $2 THEN pg_postmaster_start_time() END
                    WHERE run = $1 RETURNING number";
        let found = connection.query(beat, &[&self.database.run, &is_sound]).await?;
        if found.is_empty() { Err(ClusterError::Replaced) } else { Ok(()) }
    }

    async fn reconnect(&self) -> Result<Connection, ClusterError> {
        let connected = self.connect().await;
        match &connected {
            Ok(_) => {
                lock(&self.state).generation += 1;
                self.database.set_away(false);
                tracing::info!("the database is back");
            }
            Err(error) => {
                if self.news.is_shutting_down.swap(false, Ordering::SeqCst) && error.finds_nobody()
                {
                    lock(&self.state).has_stopped = true;
                    tracing::warn!("the database was shut down, so steps go on without it");
                }
            }
        }
        connected
    }
}

async fn run(lifeline: Weak<Lifeline>, first: Connection) {
    let (mut connection, mut last_fault) = (Some(first), String::new());
    loop {
        sleep(if connection.is_some() { BEAT } else { RETRY }).await;
        let Some(lifeline) = lifeline.upgrade().filter(|it| !lock(&it.state).is_cut) else {
            return;
        };
        if let Some(open) = &mut connection {
            let Err(error) = lifeline.beat(open).await else { continue };
            if lock(&lifeline.state).is_cut {
                return;
            }
            lifeline.news.hear(error.code());
            lifeline.database.set_away(true);
            last_fault.clear();
            tracing::error!(
                %error,
                "the database is away: no saved sessions, GROUP workspaces, two-phase commits or \
                 word from other gateways; steps may have to wait; users are as last read"
            );
        }
        connection = match lifeline.reconnect().await {
            Ok(connection) => Some(connection),
            Err(error) => {
                if std::mem::replace(&mut last_fault, error.to_string()) != last_fault {
                    tracing::warn!(%error, "still trying");
                }
                None
            }
        };
    }
}
