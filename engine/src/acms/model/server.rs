//! A server as an application runs it: the group's definition, with the application's attributes.

use std::time::Duration;

/// What an application says of all its servers together.
#[derive(Clone, Debug, PartialEq)]
pub struct Servers {
    /// Those of every task group.
    pub all: Vec<Server>,
    /// `None` is UNLIMITED.
    pub maximum_processes: Option<u16>,
    pub monitoring_interval: Duration,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Server {
    /// In upper case, as the application knows it.
    pub name: String,
    pub kind: ServerKind,
    pub reusable: bool,
    pub account: Account,
    pub dynamic_username: bool,
    /// As written. `None` is USERNAME DEFAULT DIRECTORY.
    pub default_directory: Option<String>,
    /// Each name and its equivalence, in the order written.
    pub logicals: Vec<(String, String)>,
    pub audit: bool,
    pub process_dump: bool,
    pub pool: PoolSettings,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ServerKind {
    Dcl,
    Procedure(ProcedureServer),
}

/// The names of procedures are in upper case.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ProcedureServer {
    /// The file specification, as written.
    pub image: String,
    pub procedures: Vec<String>,
    pub initialization: Option<String>,
    pub termination: Option<String>,
    pub always_execute_termination: bool,
    pub cancel: Option<String>,
    pub rundown_on_cancel: Rundown,
}

/// Whether a process is ended when the task that holds it is cancelled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rundown {
    #[default]
    Always,
    IfInterrupted,
    Never,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Account {
    /// USERNAME OF APPLICATION is the application's name for it.
    Named(String),
    TerminalUser,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PoolSettings {
    pub minimum: u16,
    /// `None` is UNLIMITED.
    pub maximum: Option<u16>,
    pub creation_delay: Duration,
    pub creation_interval: Duration,
    pub deletion_delay: Duration,
    pub deletion_interval: Duration,
}

/// `DBMS`, `RDB`, `SQL` or `RMS RECOVERY`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recovery {
    pub kind: RecoveryKind,
    /// Passed to the server as it stands. RMS has none.
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecoveryKind {
    Dbms,
    Rdb,
    Sql,
    Rms,
}

impl Default for Servers {
    fn default() -> Servers {
        let monitoring_interval = Duration::from_secs(5);
        Servers { all: Vec::new(), maximum_processes: None, monitoring_interval }
    }
}

impl Server {
    /// With every attribute at its default.
    pub fn new(name: String, kind: ServerKind, account: Account) -> Server {
        Server {
            name,
            kind,
            reusable: true,
            account,
            dynamic_username: false,
            default_directory: None,
            logicals: Vec::new(),
            audit: false,
            process_dump: false,
            pool: PoolSettings::default(),
        }
    }
}

impl Default for PoolSettings {
    fn default() -> PoolSettings {
        PoolSettings {
            minimum: 0,
            maximum: None,
            creation_delay: Duration::from_secs(10),
            creation_interval: Duration::from_secs(10),
            deletion_delay: Duration::from_secs(30),
            deletion_interval: Duration::from_secs(15),
        }
    }
}
