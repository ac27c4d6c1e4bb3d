//! The users, in the database.

use std::sync::{Arc, Mutex};

use goldkey_lines::{Directory, UserError};

use super::ClusterError;
use super::database::{Database, block_on};
use crate::locking::lock;

pub struct Roll {
    database: Arc<Database>,
    /// Whether the copy will do while the database is away.
    goes_on: bool,
    copy: Mutex<(i64, String)>,
}

impl Roll {
    pub fn in_database(database: Arc<Database>, goes_on: bool) -> Arc<Roll> {
        Arc::new(Roll { database, goes_on, copy: Mutex::default() })
    }

    pub async fn refresh(&self) -> Result<(), ClusterError> {
        let known = lock(&self.copy).0;
        let changed = "SELECT revision, roll FROM users WHERE revision <> $1";
        for row in self.database.query(changed, &[&known]).await? {
            *lock(&self.copy) = (row.try_get(0)?, row.try_get(1)?);
        }
        Ok(())
    }
}

impl Directory for Roll {
    fn read(&self) -> Result<String, UserError> {
        match block_on(self.refresh()) {
            Err(error) if !self.goes_on => Err(error.into()),
            _ => Ok(lock(&self.copy).1.clone()),
        }
    }

    fn rewrite(
        &self,
        edit: &mut dyn FnMut(String) -> Result<String, UserError>,
    ) -> Result<(), UserError> {
        let (mut rows, before) = block_on(async {
            let mut rows = self.database.begin().await?;
            let before = rows.one("SELECT roll FROM users FOR UPDATE", &[]).await?.try_get(0)?;
            Ok::<_, ClusterError>((rows, before))
        })?;
        let after = edit(before)?;
        Ok(block_on(async {
            rows.query("UPDATE users SET revision = revision + 1, roll = $1", &[&after]).await?;
            rows.commit().await
        })?)
    }
}

impl From<ClusterError> for UserError {
    fn from(error: ClusterError) -> UserError {
        UserError::Directory(Box::new(error))
    }
}

impl std::fmt::Debug for Roll {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Roll").finish_non_exhaustive()
    }
}
