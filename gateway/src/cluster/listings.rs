//! The list of every gateway's sessions.

use std::collections::BTreeMap;

use super::database::Database;
use super::{Cluster, ClusterError};
use crate::registry::Listing;

pub struct Member {
    pub number: i64,
    pub host: String,
    pub pid: i64,
    pub sessions: i64,
}

pub async fn members(database: &Database) -> Result<Vec<Member>, ClusterError> {
    let all = "SELECT number, host, pid, (SELECT count(*) FROM listings WHERE gateway = number)
               FROM living WHERE serves ORDER BY number";
    let member = |row: tokio_postgres::Row| {
        let (number, host) = (row.try_get(0)?, row.try_get(1)?);
        Ok(Member { number, host, pid: row.try_get(2)?, sessions: row.try_get(3)? })
    };
    database.query(all, &[]).await?.into_iter().map(member).collect()
}

pub async fn sessions(database: &Database) -> Result<Vec<Listing>, ClusterError> {
    let all = "SELECT gateway, listing::text FROM listings JOIN living ON gateway = number
               ORDER BY gateway, session";
    let listing = |row: tokio_postgres::Row| {
        Ok(Listing { gateway: row.try_get(0)?, ..serde_json::from_str(row.try_get(1)?)? })
    };
    database.query(all, &[]).await?.into_iter().map(listing).collect()
}

/// What the database is known to have of this gateway's, and as of which connection.
#[derive(Default)]
pub(super) struct Published(Option<(u64, BTreeMap<i64, Listing>)>);

impl Published {
    /// Writes only what has changed.
    pub async fn update(
        &mut self,
        cluster: &Cluster,
        now: Vec<Listing>,
    ) -> Result<(), ClusterError> {
        let (generation, gateway) = (cluster.lifeline.generation(), &cluster.number);
        let now = BTreeMap::from_iter(now.into_iter().map(|it| (it.session.cast_signed(), it)));
        let before = self.0.take().filter(|(then, _)| *then == generation).map(|(_, it)| it);
        if before.as_ref() != Some(&now) {
            let mut rows = cluster.database.begin().await?;
            if before.is_none() {
                rows.query("UPDATE gateways SET serves = true WHERE number = $1", &[gateway])
                    .await?;
                rows.query("DELETE FROM listings WHERE gateway = $1", &[gateway]).await?;
            }
            let before = before.unwrap_or_default();
            let stale = before.iter().filter(|(session, it)| now.get(session) != Some(it));
            let stale = Vec::from_iter(stale.map(|(session, _)| *session));
            let remove = "DELETE FROM listings WHERE gateway = $1 AND session = ANY($2)";
            rows.query(remove, &[gateway, &stale]).await?;
            let fresh = now.iter().filter(|(session, it)| before.get(session) != Some(it));
            let (sessions, texts): (Vec<i64>, Vec<_>) =
                fresh.map(|(session, it)| (*session, serde_json::json!(it).to_string())).unzip();
            let add = "INSERT INTO listings SELECT $1, session, listing::json
                       FROM unnest($2::bigint[], $3::text[]) AS fresh (session, listing)";
            rows.query(add, &[gateway, &sessions, &texts]).await?;
            rows.commit().await?;
        }
        self.0 = Some((generation, now));
        Ok(())
    }
}
