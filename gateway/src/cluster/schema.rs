//! Makes the tables, and refuses those of another version.

use super::ClusterError;
use super::database::Connection;

const VERSION: i32 = 1;

/// Gives the site's name.
pub async fn prepare(mut rows: Connection) -> Result<String, ClusterError> {
    // Gateways that start together take turns.
    rows.batch("BEGIN; SELECT pg_advisory_xact_lock(hashtext('goldkey schema'))").await?;
    let look = "SELECT EXISTS (SELECT FROM pg_namespace WHERE nspname = 'goldkey'),
                EXISTS (SELECT FROM pg_tables WHERE schemaname = 'goldkey' AND tablename = 'site')";
    let found = rows.one(look, &[]).await?;
    if !found.try_get::<_, bool>(0)? {
        rows.batch("CREATE SCHEMA goldkey").await?;
    }
    if !found.try_get::<_, bool>(1)? {
        rows.batch(include_str!("schema.sql")).await?;
        rows.query("INSERT INTO site VALUES ($1, $2)", &[&VERSION, &super::fresh_name()?]).await?;
    }
    let site = check(&mut rows).await?;
    rows.commit().await.map(|()| site)
}

pub async fn check(rows: &mut Connection) -> Result<String, ClusterError> {
    // A later version may have other columns.
    match rows.one("SELECT version FROM goldkey.site", &[]).await?.try_get(0)? {
        VERSION => Ok(rows.one("SELECT name FROM site", &[]).await?.try_get(0)?),
        found => Err(ClusterError::Version { found, known: VERSION }),
    }
}
