//! Saved sessions in `sessions/` of the state folder, which several gateways may share.
//!
//! A gateway lives as long as it has its `RUN.lock` locked. It removes its `RUN.sound` when a write
//! fails, which a full disk does not prevent.

use std::cell::Cell;
use std::fs::{self, DirBuilder, File, OpenOptions, Permissions};
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use futures_util::future::BoxFuture;
use jiff::Timestamp;
use rusqlite::{Connection, OptionalExtension, Transaction, TransactionBehavior, params};

use super::Owner;
use super::store::{Change, Claimed, Fate, Id, Store, StoreError, Summary};
use crate::locking::lock;

const FOLDER: &str = "sessions";
const VERSION: i64 = 1;
const BUSY_TIME: Duration = Duration::from_secs(3);

/// Typing is apart from the rest, so that a batch of it rewrites few pages.
const SCHEMA: &str = "
    CREATE TABLE sessions (
        id INTEGER PRIMARY KEY, owner TEXT NOT NULL, holder INTEGER, expires INTEGER,
        is_doubtful INTEGER NOT NULL DEFAULT 0, saved INTEGER NOT NULL DEFAULT 0,
        doing TEXT NOT NULL DEFAULT '', is_lost INTEGER NOT NULL DEFAULT 0,
        typing BLOB NOT NULL DEFAULT x'');
    CREATE INDEX by_owner ON sessions (owner) WHERE holder IS NULL;
    CREATE INDEX by_expiry ON sessions (expires) WHERE expires IS NOT NULL;
    CREATE TABLE states (id INTEGER PRIMARY KEY REFERENCES sessions ON DELETE CASCADE, state BLOB);";

pub struct Sqlite(Arc<Mutex<Database>>);

struct Database {
    connection: Connection,
    run: Run,
}

struct Run {
    folder: PathBuf,
    number: i64,
    wait: i64,
    is_sound: bool,
    /// Only a gateway that is stopping releases sessions.
    is_stopping: Cell<bool>,
    _lock: File,
}

impl Sqlite {
    pub fn open(state: &Path, wait: Duration) -> Result<Sqlite, StoreError> {
        let folder = state.join(FOLDER);
        let path = folder.join("sessions.sqlite");
        let opened = Database::open(folder, &path, wait);
        let database =
            opened.map_err(|error| format!("cannot open {}: {error}", path.display()))?;
        Ok(Sqlite(Arc::new(Mutex::new(database))))
    }

    fn off_thread<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Database) -> Result<T, StoreError> + Send + 'static,
    ) -> BoxFuture<'_, Result<T, StoreError>> {
        let database = self.0.clone();
        Box::pin(async { tokio::task::spawn_blocking(move || work(&mut lock(&database))).await? })
    }
}

impl Store for Sqlite {
    fn write(&self, changes: Vec<Change>) -> BoxFuture<'_, Result<Vec<Id>, StoreError>> {
        self.off_thread(move |database| {
            let written = database.transact(|rows, run| {
                if changes.is_empty() {
                    run.sweep(rows)?;
                }
                let mut lost = Vec::new();
                for change in &changes {
                    lost.extend((!run.apply(rows, change)?).then_some(change.id));
                }
                Ok(lost)
            });
            if let Err(error) = database.run.set_sound(written.is_ok()) {
                tracing::error!(%error, "cannot mark whether the saved sessions are up to date");
            }
            if changes.is_empty() {
                // The log would keep what has been deleted.
                let _ = database.connection.execute_batch("PRAGMA wal_checkpoint(TRUNCATE)");
            }
            written
        })
    }

    fn list(&self, owner: Owner) -> BoxFuture<'_, Result<Vec<Summary>, StoreError>> {
        self.off_thread(move |database| {
            database.transact(|rows, run| {
                run.sweep(rows)?;
                let mut query = rows.prepare_cached(
                    "SELECT id, doing, saved, is_lost FROM sessions
                     WHERE owner = ? AND holder IS NULL ORDER BY saved DESC",
                )?;
                let summaries = query.query_map([owner.as_str()], |row| {
                    let saved = Timestamp::from_second(row.get(2)?).unwrap_or_default();
                    Ok(Summary {
                        id: Id(row.get(0)?),
                        doing: row.get(1)?,
                        is_lost: row.get(3)?,
                        saved,
                        is_elsewhere: false,
                    })
                })?;
                Ok(summaries.collect::<Result<_, _>>()?)
            })
        })
    }

    fn claim(&self, id: Id, owner: Owner) -> BoxFuture<'_, Result<Option<Claimed>, StoreError>> {
        self.off_thread(move |database| {
            database.transact(|rows, run| {
                let claimed = rows.query_row(
                    "UPDATE sessions SET holder = ?3, expires = NULL
                     WHERE id = ?1 AND owner = ?2 AND holder IS NULL AND expires > ?4
                     RETURNING coalesce((SELECT state FROM states WHERE id = ?1), x''),
                         typing, is_doubtful",
                    params![id.0, owner.as_str(), run.number, now()],
                    |row| {
                        let (state, typing, is_doubtful) = row.try_into()?;
                        Ok(Claimed { id, state, typing, is_doubtful })
                    },
                );
                Ok(claimed.optional()?)
            })
        })
    }
}

impl Database {
    fn open(folder: PathBuf, path: &Path, wait: Duration) -> Result<Database, StoreError> {
        DirBuilder::new().recursive(true).mode(0o700).create(&folder)?;
        fs::set_permissions(&folder, Permissions::from_mode(0o700))?;
        // Gateways that start together take turns.
        let turn = File::open(&folder)?;
        turn.lock()?;
        // SQLite gives its other files the permissions of this one.
        if !path.exists() {
            create(path)?;
        }
        let mut connection = Connection::open(path)?;
        connection.busy_timeout(BUSY_TIME)?;
        connection.execute_batch(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = ON;
             PRAGMA foreign_keys = ON;",
        )?;
        let rows = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        match rows.pragma_query_value(None, "user_version", |row| row.get(0))? {
            0 => rows.execute_batch(&format!("{SCHEMA} PRAGMA user_version = {VERSION};"))?,
            VERSION => {}
            other => Err(format!("it is version {other}, and this Goldkey reads {VERSION}"))?,
        }
        // Inside the transaction, so that no sweep finds the file before it is locked.
        let number = Id::random().0 & i64::MAX;
        let lock = create(&folder.join(format!("{number}.lock")))?;
        lock.lock()?;
        let wait = wait.as_secs().cast_signed();
        let is_stopping = Cell::new(false);
        let mut run = Run { folder, number, wait, is_sound: false, is_stopping, _lock: lock };
        run.set_sound(true)?;
        // A restored backup has holders with no files.
        let mut holders =
            rows.prepare("SELECT DISTINCT holder FROM sessions WHERE holder NOTNULL")?;
        let found = holders.query_map([], |row| row.get(0))?.collect::<Result<Vec<i64>, _>>()?;
        drop(holders);
        found.into_iter().try_for_each(|holder| run.release_if_dead(&rows, holder).map(drop))?;
        run.sweep(&rows)?;
        rows.commit()?;
        Ok(Database { connection, run })
    }

    fn transact<T>(
        &mut self,
        work: impl FnOnce(&Transaction, &Run) -> Result<T, StoreError>,
    ) -> Result<T, StoreError> {
        let rows = self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let done = work(&rows, &self.run)?;
        rows.commit()?;
        Ok(done)
    }
}

impl Run {
    /// Says whether the session is still ours.
    fn apply(&self, rows: &Transaction, change: &Change) -> rusqlite::Result<bool> {
        let Change { id: Id(id), new_for, state, typing, fate } = change;
        let run = |sql, values: &[&dyn rusqlite::ToSql]| rows.prepare_cached(sql)?.execute(values);
        if *fate == Fate::Ended {
            run("DELETE FROM sessions WHERE id = ? AND holder = ?", params![id, self.number])?;
            return Ok(true);
        }
        if let Some(owner) = new_for {
            let insert = "INSERT OR IGNORE INTO sessions (id, owner, holder) VALUES (?, ?, ?)";
            run(insert, params![id, owner.as_str(), self.number])?;
        }
        let update =
            "UPDATE sessions SET typing = coalesce(?3, typing), doing = coalesce(?4, doing),
                          is_doubtful = is_doubtful AND ?4 IS NULL, saved = ?5,
                          is_lost = coalesce(?6, is_lost)
                      WHERE id = ?1 AND holder = ?2";
        let (doing, is_lost) = state.as_ref().map(|it| (&it.doing, it.is_lost)).unzip();
        if run(update, params![id, self.number, typing, doing, now(), is_lost])? == 0 {
            return Ok(false);
        }
        if let Some(state) = state {
            run("INSERT OR REPLACE INTO states VALUES (?, ?)", params![id, state.bytes])?;
        }
        if *fate == Fate::Released {
            self.is_stopping.set(true);
            run("UPDATE sessions SET holder = NULL WHERE id = ?", params![id])?;
        }
        Ok(true)
    }

    /// A session's time starts when another gateway first finds it free, so none is lost to the
    /// time that an upgrade takes.
    fn sweep(&self, rows: &Transaction) -> Result<(), StoreError> {
        for entry in self.folder.read_dir()? {
            let name = entry?.file_name();
            let number = name.to_str().and_then(|name| name.strip_suffix(".lock")?.parse().ok());
            // Its files go only once it holds nothing, in case this transaction fails.
            if let Some(other) = number.filter(|number| *number != self.number)
                && self.release_if_dead(rows, other)? == Some(0)
            {
                ["sound", "lock"].iter().for_each(|it| _ = fs::remove_file(self.file(other, it)));
            }
        }
        let start = "UPDATE sessions INDEXED BY by_owner SET expires = ?
                     WHERE holder IS NULL AND expires IS NULL";
        if !self.is_stopping.get() {
            rows.prepare_cached(start)?.execute([now() + self.wait])?;
        }
        rows.prepare_cached("DELETE FROM sessions WHERE expires <= ?")?.execute([now()])?;
        Ok(())
    }

    /// Gives how many it held, if it is dead.
    fn release_if_dead(&self, rows: &Transaction, other: i64) -> Result<Option<usize>, StoreError> {
        match File::open(self.file(other, "lock")) {
            Ok(file) if file.try_lock().is_err() => return Ok(None),
            Err(error) if error.kind() != std::io::ErrorKind::NotFound => return Err(error.into()),
            _ => {}
        }
        let release =
            "UPDATE sessions SET holder = NULL, is_doubtful = is_doubtful OR ? WHERE holder = ?";
        Ok(Some(rows.execute(release, params![!self.file(other, "sound").exists(), other])?))
    }

    fn set_sound(&mut self, is_sound: bool) -> std::io::Result<()> {
        if is_sound != self.is_sound {
            let path = self.file(self.number, "sound");
            if is_sound { create(&path).map(drop) } else { fs::remove_file(path) }?;
            self.is_sound = is_sound;
            File::open(&self.folder)?.sync_all()?;
        }
        Ok(())
    }

    fn file(&self, run: i64, kind: &str) -> PathBuf {
        self.folder.join(format!("{run}.{kind}"))
    }
}

fn create(path: &Path) -> std::io::Result<File> {
    OpenOptions::new().append(true).create(true).mode(0o600).open(path)
}

fn now() -> i64 {
    Timestamp::now().as_second()
}

#[cfg(test)]
mod tests;
