//! Saved sessions, in the database.
//!
//! A claim gives the row a new number, so nothing that its last holder writes can reach it. A step
//! waits for its write, and so cannot be run by a gateway that has lost the session.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use futures_util::future::BoxFuture;
use futures_util::{FutureExt, TryFutureExt};

use super::letters::{self, Letter};
use super::{Cluster, ClusterError};
use crate::survival::{Change, Claimed, Fate, Id, Owner, Store, StoreError, Summary};

pub struct SavedSessions {
    pub cluster: Arc<Cluster>,
    pub wait: Duration,
}

impl Store for SavedSessions {
    fn write(&self, changes: Vec<Change>) -> BoxFuture<'_, Result<Vec<Id>, StoreError>> {
        self.apply(changes).err_into().boxed()
    }

    fn lets_steps_go_on(&self) -> bool {
        self.cluster.lifeline.lets_steps_go_on()
    }

    fn list(&self, owner: Owner) -> BoxFuture<'_, Result<Vec<Summary>, StoreError>> {
        self.offers(owner).err_into().boxed()
    }

    fn claim(&self, id: Id, owner: Owner) -> BoxFuture<'_, Result<Option<Claimed>, StoreError>> {
        self.take(id, owner).err_into().boxed()
    }
}

impl SavedSessions {
    async fn apply(&self, changes: Vec<Change>) -> Result<Vec<Id>, ClusterError> {
        let Cluster { database, number, lifeline, .. } = &*self.cluster;
        if changes.is_empty() {
            self.sweep().await?;
            lifeline.all_is_saved();
            return Ok(Vec::new());
        }
        let (ended, kept): (Vec<_>, Vec<_>) = changes.iter().partition(|it| it.fate == Fate::Ended);
        let [ended, ids] = [&ended, &kept].map(|all| Vec::from_iter(all.iter().map(|it| it.id.0)));
        let owners = Vec::from_iter(kept.iter().map(|it| it.new_for.as_ref().map(Owner::as_str)));
        let doings = Vec::from_iter(kept.iter().map(|it| it.state.as_ref().map(|it| &*it.doing)));
        let states = Vec::from_iter(kept.iter().map(|it| it.state.as_ref().map(|it| &*it.bytes)));
        let losses = Vec::from_iter(kept.iter().map(|it| it.state.as_ref().map(|it| it.is_lost)));
        let typings = Vec::from_iter(kept.iter().map(|it| it.typing.as_deref()));
        let released = Vec::from_iter(kept.iter().map(|it| it.fate == Fate::Released));

        // In a transaction, so that one which is given up for lost cannot land after a later one.
        let mut rows = database.begin().await?;
        if !ended.is_empty() {
            let end = "DELETE FROM sessions WHERE id = ANY($1) AND holder = $2";
            rows.query(end, &[&ended, number]).await?;
        }
        if owners.iter().any(Option::is_some) {
            let add = "INSERT INTO sessions (id, origin, owner, holder) SELECT id, id, owner, $3
                       FROM unnest($1::bigint[], $2::text[]) AS new (id, owner) WHERE owner NOTNULL
                       ON CONFLICT DO NOTHING";
            rows.query(add, &[&ids, &owners, number]).await?;
        }
        let update = "UPDATE sessions AS s SET saved = now(), expires = NULL,
                doing = coalesce(c.doing, s.doing), state = coalesce(c.state, s.state),
                typing = coalesce(c.typing, s.typing), is_doubtful = is_doubtful AND c.state ISNULL,
                is_lost = coalesce(c.is_lost, s.is_lost),
                holder = CASE WHEN NOT c.is_released THEN holder END
            FROM unnest($1::bigint[], $2::text[], $3::bytea[], $4::bytea[], $5::bool[], $6::bool[])
                AS c (id, doing, state, typing, is_lost, is_released)
            WHERE s.id = c.id AND holder = $7 RETURNING s.id";
        let held = rows
            .query(update, &[&ids, &doings, &states, &typings, &losses, &released, number])
            .await?;
        let held = held.iter().map(|row| row.try_get(0)).collect::<Result<HashSet<i64>, _>>()?;
        rows.commit().await?;
        lifeline.all_is_saved();
        Ok(ids.into_iter().filter(|id| !held.contains(id)).map(Id).collect())
    }

    /// A session's time starts when a gateway finds it free, so none is lost to an outage.
    async fn sweep(&self) -> Result<(), ClusterError> {
        let mut rows = self.cluster.database.connection().await?;
        let reprieve = "UPDATE sessions SET expires = NULL
                        WHERE expires NOTNULL AND holder IN (SELECT number FROM living)";
        rows.query(reprieve, &[]).await?;
        rows.query("DELETE FROM sessions WHERE expires <= now()", &[]).await?;
        // Not those just released: the gateway that is stopping may be the last.
        let start = "UPDATE sessions SET expires = now() + make_interval(secs => $1)
                     WHERE expires ISNULL AND saved < now() - interval '30 s'
                     AND coalesce(holder, 0) NOT IN (SELECT number FROM living)";
        rows.query(start, &[&self.wait.as_secs_f64()]).await.map(drop)
    }

    /// With those that wait on other gateways, or whose terminals there do not answer.
    async fn offers(&self, owner: Owner) -> Result<Vec<Summary>, ClusterError> {
        let Cluster { database, number, .. } = &*self.cluster;
        let all = "SELECT id, doing, saved, living.number, is_lost
                   FROM sessions LEFT JOIN living ON holder = number
                   WHERE owner = $1 AND holder IS DISTINCT FROM $2
                   AND (number NOTNULL OR coalesce(expires > now(), true)) ORDER BY saved DESC";
        let (mut found, mut holders) = (Vec::new(), BTreeSet::new());
        for row in database.query(all, &[&owner.as_str(), number]).await? {
            let saved = row.try_get::<_, SystemTime>(2)?.try_into().unwrap_or_default();
            let holder: Option<i64> = row.try_get(3)?;
            let (id, doing, is_lost) = (Id(row.try_get(0)?), row.try_get(1)?, row.try_get(4)?);
            found.push(Summary { id, doing, is_lost, saved, is_elsewhere: holder.is_some() });
            holders.extend(holder);
        }
        let letter = Letter::Unattended { owner: owner.as_str().into() };
        let replies = letters::ask(database, &Vec::from_iter(holders), &letter).await?;
        found.retain(|it| !it.is_elsewhere || replies.all.unattended.contains(&it.id.0));
        Ok(found)
    }

    async fn take(&self, Id(id): Id, owner: Owner) -> Result<Option<Claimed>, ClusterError> {
        let (Cluster { database, number, .. }, owner) = (&*self.cluster, owner.as_str());
        let holder = "SELECT number FROM sessions JOIN living ON holder = number WHERE id = $1";
        let holder = database.query(holder, &[&id]).await?.pop().map(|row| row.try_get(0));
        let holder = Vec::from_iter(holder.transpose()?);
        letters::ask(database, &holder, &Letter::Yield { owner: owner.into(), id }).await?;

        let mut rows = database.begin().await?;
        let free = "SELECT holder, is_doubtful OR holder NOTNULL AND NOT EXISTS (
                        SELECT FROM gateways WHERE number = holder AND sound = pg_postmaster_start_time()
                    ), state, typing
                    FROM sessions WHERE id = $1 AND owner = $2 AND coalesce(expires > now(), true)
                    AND coalesce(holder, 0) NOT IN (SELECT number FROM living) FOR UPDATE";
        let Some(row) = rows.query(free, &[&id, &owner]).await?.pop() else {
            return rows.commit().await.map(|()| None);
        };
        let (dead, is_doubtful): (Option<i64>, bool) = (row.try_get(0)?, row.try_get(1)?);
        let (state, typing) = (row.try_get(2)?, row.try_get(3)?);
        let claimed = Claimed { id: Id::random(), state, typing, is_doubtful };
        let claim = "UPDATE sessions SET id = $2, holder = $3, is_doubtful = $4, expires = NULL
                     WHERE id = $1";
        rows.query(claim, &[&id, &claimed.id.0, number, &is_doubtful]).await?;
        letters::send(&mut rows, dead.as_slice(), &Letter::Lost { owner: owner.into(), id })
            .await?;
        rows.commit().await.map(|()| Some(claimed))
    }
}
