//! A `[servers.NAME]` table: what stands for a procedure server's image.

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

const LIMIT_SECONDS: u32 = 60;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Table {
    program: Option<Vec<String>>,
    sqlite: Option<PathBuf>,
    postgres: Option<String>,
    procedures: Option<PathBuf>,
    timeout_seconds: Option<u32>,
}

#[derive(Clone, Deserialize)]
#[serde(try_from = "Table")]
pub struct ServerConfig {
    pub program: ServerProgram,
    /// How long a process may take over one piece of work.
    pub limit: Duration,
}

#[derive(Clone)]
pub enum ServerProgram {
    /// The one that the definition names.
    Image,
    Words(Vec<String>),
    Sql {
        database: Database,
        procedures: PathBuf,
    },
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Database {
    Sqlite(PathBuf),
    Postgres(String),
}

impl ServerConfig {
    /// With its paths taken from `folder`.
    pub fn within(&self, folder: &Path) -> ServerConfig {
        let mut config = self.clone();
        if let ServerProgram::Sql { database, procedures } = &mut config.program {
            *procedures = folder.join(&procedures);
            if let Database::Sqlite(path) = database {
                *path = std::path::absolute(folder.join(&path)).unwrap_or(path.clone());
            }
        }
        config
    }
}

impl Default for ServerConfig {
    fn default() -> ServerConfig {
        let limit = Duration::from_secs(LIMIT_SECONDS.into());
        ServerConfig { program: ServerProgram::Image, limit }
    }
}

impl TryFrom<Table> for ServerConfig {
    type Error = &'static str;

    fn try_from(table: Table) -> Result<ServerConfig, &'static str> {
        let sql = |database, procedures| ServerProgram::Sql { database, procedures };
        let program = match (table.program, table.sqlite, table.postgres, table.procedures) {
            (None, None, None, None) => ServerProgram::Image,
            (Some(words), None, None, None) if words.is_empty() => {
                return Err("`program` is empty; give the command and its arguments");
            }
            (Some(words), None, None, None) => ServerProgram::Words(words),
            (None, Some(path), None, Some(file)) => sql(Database::Sqlite(path), file),
            (None, None, Some(place), Some(file)) => sql(Database::Postgres(place), file),
            _ => {
                return Err("a server has either `program`, or `procedures` with just one of \
                            `sqlite` and `postgres`");
            }
        };
        let limit = match table.timeout_seconds.unwrap_or(LIMIT_SECONDS) {
            0 => Duration::MAX,
            seconds => Duration::from_secs(seconds.into()),
        };
        Ok(ServerConfig { program, limit })
    }
}
