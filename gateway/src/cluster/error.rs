//! Why the gateways' database could not be used.

use std::error::Error as _;
use std::path::PathBuf;

use goldkey_engine::message::Message;
use goldkey_engine::message::system::session;
use tokio_postgres::error::SqlState;

#[derive(Debug, thiserror::Error)]
pub enum ClusterError {
    #[error("cannot use {}: {problem}", path.display())]
    Settings { path: PathBuf, problem: String },
    #[error(transparent)]
    State(#[from] goldkey_lines::StateError),
    #[error("this machine is on its own; `goldkey cluster join` makes it one of several")]
    Alone,
    #[error("cannot use the gateways' database: {}", words(.0))]
    Postgres(#[from] tokio_postgres::Error),
    #[error("the gateways' database does not answer")]
    Silent,
    #[error("the gateways' database is away")]
    Away,
    #[error("the gateways' database has version {found}, and this Goldkey reads version {known}")]
    Version { found: i32, known: i32 },
    #[error("the gateways' database has been replaced by another; restart this gateway")]
    Replaced,
    #[error("the gateways' database lacks a row that it must have")]
    Damaged,
    #[error("the gateways' database holds something unreadable: {0}")]
    Json(#[from] serde_json::Error),
    #[error("cannot get random numbers: {0}")]
    Random(getrandom::Error),
}

impl ClusterError {
    pub fn code(&self) -> Option<&SqlState> {
        match self {
            ClusterError::Postgres(error) => error.code(),
            _ => None,
        }
    }

    /// Whether a connection was turned away as by a server that is stopping, or has stopped.
    pub fn finds_nobody(&self) -> bool {
        matches!(self, ClusterError::Postgres(_))
            && self.code().is_none_or(|code| *code == SqlState::CANNOT_CONNECT_NOW)
    }

    /// For a user. The cause is for the log.
    pub fn message(&self) -> Message {
        if !matches!(self, ClusterError::Away) {
            tracing::warn!(error = %self, "a task could not use the database");
        }
        session::NODATABASE.into()
    }
}

/// Without its DETAIL, which quotes rows.
fn words(error: &tokio_postgres::Error) -> String {
    match (error.as_db_error(), error.source()) {
        (Some(said), _) => format!("{} (SQLSTATE {})", said.message(), said.code().code()),
        (None, Some(cause)) => format!("{error}: {cause}"),
        (None, None) => error.to_string(),
    }
}
