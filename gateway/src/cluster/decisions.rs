//! Transactions' decisions, in the database, so that any gateway can recover after another.
//!
//! The first row for a transaction decides it. Its own gateway offers "commit" and recovery offers
//! "roll back", so they agree even if the gateway was wrongly taken for dead.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use goldkey_engine::message::Message;
use goldkey_engine::message::system::{server, session};

use super::ClusterError;
use super::database::{Connection, Database};
use crate::locking::lock;
use crate::servers::{Party, Verdict};

pub struct Decisions {
    database: Arc<Database>,
    book: Mutex<Book>,
}

#[derive(Default)]
struct Book {
    enlisted: BTreeSet<Party>,
    /// The lifeline's generation, if the database has all of those.
    enlisted_at: Option<u64>,
    /// Our commits that some party has not carried out.
    unfinished: BTreeMap<u64, Unfinished>,
    /// Those whose rows can go.
    finished: Vec<i64>,
    /// What dead runs have left, by party: each run, and each of its commits.
    orphans: BTreeMap<Party, Vec<Orphan>>,
}

struct Unfinished {
    parties: BTreeSet<Party>,
    is_written: bool,
}

type Orphan = (String, Option<i64>);

/// What a recovery that starts now will settle for one party.
#[derive(Default)]
pub struct Debts {
    own: Vec<u64>,
    orphans: Vec<Orphan>,
}

impl Debts {
    pub fn is_empty(&self) -> bool {
        self.own.is_empty() && self.orphans.is_empty()
    }
}

impl Decisions {
    pub(super) fn new(database: Arc<Database>) -> Decisions {
        Decisions { database, book: Mutex::default() }
    }

    /// The site's and this run's.
    pub fn names(&self) -> (&str, &str) {
        (&self.database.site, &self.database.run)
    }

    /// So that others will ask the party if this run dies. A failure only puts that off, and must
    /// not stop a transaction that needs no decision.
    pub async fn enlist(&self, party: &Party) {
        if lock(&self.book).enlisted.insert(party.clone())
            && self.write_parties(&[party.to_string()]).await.is_err()
        {
            lock(&self.book).enlisted_at = None;
        }
    }

    pub async fn commit(&self, number: u64, parties: BTreeSet<Party>) -> Result<(), Message> {
        let aborted = |why: Message| Message::from(server::ABORTED).then(why);
        let mut rows = self.database.connection().await.map_err(|it| aborted(it.message()))?;
        let owed = Vec::from_iter(parties.iter().map(|it| it.to_string()));
        let decided = decide(&mut rows, &self.database.run, number, Some(owed)).await;
        if let Ok(false) = decided {
            return Err(aborted(session::NODATABASE.into()));
        }
        let unfinished = Unfinished { parties, is_written: decided.is_ok() };
        lock(&self.book).unfinished.insert(number, unfinished);
        decided.map(drop).map_err(|it| Message::from(server::UNKNOWN).then(it.message()))
    }

    pub fn acknowledge(&self, number: u64, party: &Party) {
        let Book { unfinished, finished, .. } = &mut *lock(&self.book);
        if unfinished
            .get_mut(&number)
            .is_some_and(|it| it.parties.remove(party) && it.parties.is_empty())
        {
            unfinished.remove(&number);
            finished.push(number.cast_signed());
        }
    }

    /// Not for a transaction of this run that is still open.
    pub async fn verdict(&self, run: &str, number: u64) -> Result<Verdict, Message> {
        let is_own = run == self.database.run;
        match lock(&self.book).unfinished.get(&number).map(|it| it.is_written) {
            None if is_own => return Ok(Verdict::Abort),
            Some(true) if is_own => return Ok(Verdict::Commit),
            _ => {}
        }
        let ask = async {
            let mut rows = self.database.connection().await?;
            let is_living = "SELECT number FROM living WHERE run = $1";
            if !is_own && !rows.query(is_living, &[&run]).await?.is_empty() {
                return Ok(Verdict::Leave);
            }
            let commits = decide(&mut rows, run, number, None).await?;
            Ok(if commits { Verdict::Commit } else { Verdict::Abort })
        };
        ask.await.map_err(|error: ClusterError| error.message())
    }

    pub fn debts(&self, party: &Party, open: &BTreeSet<u64>) -> Debts {
        let book = lock(&self.book);
        let own = (book.unfinished.iter())
            .filter(|(number, it)| it.parties.contains(party) && !open.contains(number));
        Debts {
            own: own.map(|(number, _)| *number).collect(),
            orphans: book.orphans.get(party).cloned().unwrap_or_default(),
        }
    }

    /// `spared` are the runs whose transactions recovery left alone, having found them alive again.
    pub async fn settle(
        &self,
        party: &Party,
        Debts { own, mut orphans }: Debts,
        spared: impl Fn(&str) -> bool,
    ) -> Result<(), Message> {
        own.into_iter().for_each(|number| self.acknowledge(number, party));
        orphans.retain(|(run, _)| !spared(run));
        if orphans.is_empty() {
            return Ok(());
        }
        let (runs, numbers): (Vec<_>, Vec<_>) = orphans.into_iter().unzip();
        let settle = async {
            let mut rows = self.database.begin().await?;
            let carried_out = "UPDATE decisions SET owed = array_remove(owed, $1)
                WHERE (run, number) IN (SELECT * FROM unnest($2::text[], $3::bigint[]))";
            rows.query(carried_out, &[&&**party, &runs, &numbers]).await?;
            rows.query("DELETE FROM decisions WHERE commits AND owed = '{}'", &[]).await?;
            let asked = "DELETE FROM parties WHERE party = $1 AND run = ANY($2)
                         AND run NOT IN (SELECT run FROM living)";
            rows.query(asked, &[&&**party, &runs]).await?;
            rows.commit().await
        };
        settle.await.map_err(|error| error.message())?;
        lock(&self.book).orphans.remove(party);
        Ok(())
    }

    pub(super) async fn catch_up(&self, generation: u64) -> Result<(), ClusterError> {
        let (enlisted, finished) = {
            let mut book = lock(&self.book);
            let is_stale = book.enlisted_at.replace(generation) != Some(generation);
            let enlisted = book.enlisted.iter().filter(|_| is_stale).map(|it| it.to_string());
            (Vec::from_iter(enlisted), std::mem::take(&mut book.finished))
        };
        let write = async {
            if !enlisted.is_empty() {
                self.write_parties(&enlisted).await?;
            }
            if !finished.is_empty() {
                let forget =
                    "DELETE FROM decisions WHERE run = $1 AND number = ANY($2) AND commits";
                self.database.query(forget, &[&self.database.run, &finished]).await?;
            }
            Ok::<_, ClusterError>(())
        };
        if let Err(error) = write.await {
            let mut book = lock(&self.book);
            book.enlisted_at = None;
            book.finished.extend(finished);
            return Err(error);
        }
        let left = "SELECT * FROM (SELECT party, run, NULL::bigint FROM parties
                        UNION ALL SELECT unnest(owed), run, number FROM decisions) AS debts
                    WHERE run <> $1 AND run NOT IN (SELECT run FROM living)";
        let mut orphans = BTreeMap::<Party, Vec<_>>::new();
        for row in self.database.query(left, &[&self.database.run]).await? {
            let party = row.try_get::<_, &str>(0)?.into();
            orphans.entry(party).or_default().push((row.try_get(1)?, row.try_get(2)?));
        }
        lock(&self.book).orphans = orphans;
        Ok(())
    }

    async fn write_parties(&self, parties: &[String]) -> Result<(), ClusterError> {
        let enlist = "INSERT INTO parties SELECT $1, unnest($2::text[]) ON CONFLICT DO NOTHING";
        self.database.query(enlist, &[&self.database.run, &parties]).await.map(drop)
    }
}

/// Offers a commit that is `owed` to these parties, or else a rollback. Says whether it commits.
async fn decide(
    rows: &mut Connection,
    run: &str,
    number: u64,
    owed: Option<Vec<String>>,
) -> Result<bool, ClusterError> {
    let decide = "INSERT INTO decisions VALUES ($1, $2, $3, $4)
                  ON CONFLICT (run, number) DO UPDATE SET run = $1 RETURNING commits";
    let (number, commits, owed) = (number.cast_signed(), owed.is_some(), owed.unwrap_or_default());
    Ok(rows.one(decide, &[&run, &number, &commits, &owed]).await?.try_get(0)?)
}
