//! Questions to other gateways. Each is a row, which its recipient is told of and answers in place.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tokio::time::{Instant, sleep};

use super::ClusterError;
use super::database::{Connection, Database};
use crate::registry::Broadcast;

/// A gateway may take two seconds to find a terminal silent.
const PATIENCE: Duration = Duration::from_secs(5);
const POLL: Duration = Duration::from_millis(25);

/// `by` has members for the recipient's audit record.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Letter {
    Broadcast {
        broadcast: Broadcast,
        user: Option<String>,
        by: Value,
    },
    Disconnect {
        session: Option<u64>,
        user: Option<String>,
        by: Value,
    },
    /// Which saved sessions have no terminal that answers?
    Unattended {
        owner: String,
    },
    /// End this one if it is among those, and release it.
    Yield {
        owner: String,
        id: i64,
    },
    /// It was claimed while you seemed dead.
    Lost {
        owner: String,
        id: i64,
    },
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Reply {
    pub reached: usize,
    pub unattended: Vec<i64>,
}

/// The replies added up.
#[derive(Default)]
pub struct Replies {
    pub all: Reply,
    /// The gateways that gave none.
    pub silent: Vec<i64>,
}

/// The numbers of the gateways that have sessions to reach.
pub async fn recipients(database: &Database) -> Result<Vec<i64>, ClusterError> {
    let rows = database.query("SELECT number FROM living WHERE serves", &[]).await?;
    Ok(rows.iter().map(|row| row.try_get(0)).collect::<Result<_, _>>()?)
}

pub async fn ask(
    database: &Database,
    recipients: &[i64],
    letter: &Letter,
) -> Result<Replies, ClusterError> {
    let mut replies = Replies::default();
    if recipients.is_empty() {
        return Ok(replies);
    }
    let deadline = Instant::now() + PATIENCE;
    let mut awaited = send(&mut database.connection().await?, recipients, letter).await?;
    while !awaited.is_empty() {
        sleep(POLL).await;
        let ids = Vec::from_iter(awaited.iter().map(|(id, _)| *id));
        let is_late = Instant::now() >= deadline;
        let collect = "DELETE FROM letters WHERE id = ANY($1) AND (answer NOTNULL OR $2)
                       RETURNING id, answer";
        for row in database.query(collect, &[&ids, &is_late]).await? {
            let (id, Some(answer)) = (row.try_get::<_, i64>(0)?, row.try_get(1)?) else { continue };
            let Reply { reached, unattended } = serde_json::from_str(answer)?;
            replies.all.reached = replies.all.reached.saturating_add(reached);
            replies.all.unattended.extend(unattended);
            awaited.retain(|(other, _)| *other != id);
        }
        if is_late {
            replies.silent.extend(awaited.drain(..).map(|(_, recipient)| recipient));
        }
    }
    Ok(replies)
}

/// Gives each letter's number, with its recipient's. Only news of a loss is worth reading late.
pub(super) async fn send(
    rows: &mut Connection,
    recipients: &[i64],
    letter: &Letter,
) -> Result<Vec<(i64, i64)>, ClusterError> {
    let send = "INSERT INTO letters (recipient, question, expires)
                SELECT number, $2, CASE WHEN NOT $3 THEN now() + interval '10 s' END
                FROM gateways WHERE number = ANY($1)
                RETURNING id, recipient, pg_notify('goldkey_' || recipient, '')::text";
    let (question, lasts) = (serde_json::to_string(letter)?, matches!(letter, Letter::Lost { .. }));
    let sent = rows.query(send, &[&recipients, &question, &lasts]).await?;
    sent.iter().map(|row| Ok((row.try_get(0)?, row.try_get(1)?))).collect()
}

/// Each is given once.
pub(super) async fn receive(
    database: &Database,
    recipient: i64,
) -> Result<Vec<(i64, Letter)>, ClusterError> {
    let receive = "WITH stale AS (DELETE FROM letters WHERE recipient = $1 AND expires < now())
                   UPDATE letters SET is_read = true, expires = now() + interval '10 s'
                   WHERE recipient = $1 AND NOT is_read AND coalesce(expires >= now(), true)
                   RETURNING id, question";
    let mut letters = Vec::new();
    for row in database.query(receive, &[&recipient]).await? {
        match serde_json::from_str(row.try_get(1)?) {
            Ok(letter) => letters.push((row.try_get(0)?, letter)),
            Err(error) => tracing::warn!(%error, "another gateway's letter cannot be read"),
        }
    }
    letters.sort_by_key(|(id, _)| *id);
    Ok(letters)
}

pub(super) async fn answer(database: &Database, id: i64, reply: Reply) -> Result<(), ClusterError> {
    let answer = serde_json::to_string(&reply)?;
    database.query("UPDATE letters SET answer = $2 WHERE id = $1", &[&id, &answer]).await.map(drop)
}
