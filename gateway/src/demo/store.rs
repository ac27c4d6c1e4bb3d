//! The demo's parts, in SQLite.

use std::fs::{DirBuilder, File};
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rusqlite::{Connection, OptionalExtension, Row, TransactionBehavior, params};
use tokio::sync::Mutex;

pub const FILE: &str = "warehouse.sqlite";
const VERSION: u32 = 1;
const FIRST_CONTENTS: &str = include_str!("../../../fixtures/warehouse/parts.sql");
/// The lines of the stock list.
pub const MOST_PARTS: u32 = 500;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("cannot open {}: {cause}", path.display())]
    Open { path: PathBuf, cause: Box<dyn std::error::Error + Send + Sync> },
    #[error("{} is version {found}, and this Goldkey reads version {VERSION}", path.display())]
    Version { path: PathBuf, found: u32 },
    #[error("the database failed: {0}")]
    Query(#[from] rusqlite::Error),
    #[error("the database failed: {0}")]
    Lost(#[from] tokio::task::JoinError),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Part {
    pub number: String,
    pub name: String,
    pub kind: String,
    pub bin: String,
    pub on_hand: u32,
    pub reorder_at: u32,
    pub price_in_cents: u32,
    /// As `YYYY-MM-DD`.
    pub counted: Option<String>,
    /// Goes up at each change, so that one clerk cannot undo another's unawares.
    pub revision: u32,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Added {
    Done,
    NumberTaken,
    Full,
}

#[derive(Clone)]
pub struct Store(Arc<Mutex<Connection>>);

impl Store {
    pub fn open(state: &Path) -> Result<Store, StoreError> {
        let path = state.join(FILE);
        let failed = |cause| StoreError::Open { path: path.clone(), cause };
        DirBuilder::new()
            .recursive(true)
            .mode(0o700)
            .create(state)
            .map_err(|e| failed(e.into()))?;
        // SQLite would make it readable by all. If this fails, so will SQLite, and say why.
        let _ = File::options().write(true).create_new(true).mode(0o600).open(&path);
        match connect(&path).map_err(|error| failed(error.into()))? {
            (connection, VERSION) => Ok(Store(Arc::new(Mutex::new(connection)))),
            (_, found) => Err(StoreError::Version { path, found }),
        }
    }

    /// In order of number.
    pub async fn parts(&self) -> Result<Vec<Part>, StoreError> {
        self.with(|db| {
            db.prepare_cached("SELECT * FROM part ORDER BY number")?.query_map([], part)?.collect()
        })
        .await
    }

    pub async fn find(&self, number: String) -> Result<Option<Part>, StoreError> {
        self.with(|db| {
            db.query_row("SELECT * FROM part WHERE number = ?", [number], part).optional()
        })
        .await
    }

    pub async fn add(&self, part: Part) -> Result<Added, StoreError> {
        self.with(move |db| {
            let db = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
            if db.query_row("SELECT count(*) FROM part", [], |row| row.get::<_, u32>(0))?
                >= MOST_PARTS
            {
                return Ok(Added::Full);
            }
            let added = write(
                &db,
                "INSERT INTO part VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
                &part,
            )?;
            db.commit().map(|()| if added { Added::Done } else { Added::NumberTaken })
        })
        .await
    }

    /// False if someone has changed the part since it was read.
    pub async fn change(&self, part: Part) -> Result<bool, StoreError> {
        const CHANGE: &str = "UPDATE part SET name = ?2, kind = ?3, bin = ?4, on_hand = ?5, reorder_at = ?6, \
            price_in_cents = ?7, counted = ?8, revision = ?9 + 1 WHERE number = ?1 AND revision = ?9";
        self.with(move |db| write(db, CHANGE, &part)).await
    }

    /// SQLite blocks, so it is kept off the threads that serve terminals.
    async fn with<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Connection) -> rusqlite::Result<T> + Send + 'static,
    ) -> Result<T, StoreError> {
        let mut connection = self.0.clone().lock_owned().await;
        Ok(tokio::task::spawn_blocking(move || work(&mut connection)).await??)
    }
}

/// Also gives the file's version.
fn connect(path: &Path) -> rusqlite::Result<(Connection, u32)> {
    let mut connection = Connection::open(path)?;
    let db = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    let mut version = db.pragma_query_value(None, "user_version", |row| row.get(0))?;
    if version == 0 {
        version = VERSION;
        db.execute_batch(FIRST_CONTENTS)?;
        db.pragma_update(None, "user_version", version)?;
    }
    db.commit()?;
    Ok((connection, version))
}

fn write(db: &Connection, statement: &str, part: &Part) -> rusqlite::Result<bool> {
    let Part { number, name, kind, bin, on_hand, reorder_at, price_in_cents, counted, revision } =
        part;
    let values =
        params![number, name, kind, bin, on_hand, reorder_at, price_in_cents, counted, revision];
    Ok(db.execute(statement, values)? == 1)
}

fn part(row: &Row) -> rusqlite::Result<Part> {
    Ok(Part {
        number: row.get("number")?,
        name: row.get("name")?,
        kind: row.get("kind")?,
        bin: row.get("bin")?,
        on_hand: row.get("on_hand")?,
        reorder_at: row.get("reorder_at")?,
        price_in_cents: row.get("price_in_cents")?,
        counted: row.get("counted")?,
        revision: row.get("revision")?,
    })
}
