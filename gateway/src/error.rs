//! Why a command failed.

use std::io;
use std::path::{Path, PathBuf};

use goldkey_engine::application::RequestNotFound;
use goldkey_engine::source::ReadError;
use goldkey_engine::status::Failure;
use goldkey_lines::local::LocalError;
use goldkey_lines::serial::PtyError;
use goldkey_lines::ssh::{AuthorizedKeysError, HostKeyError};
use goldkey_lines::{StateError, TlsError, UserError};
use goldkey_termdb::NotEmulated;

use crate::bridge::BridgeError;
use crate::config::UnknownTerminal;
use crate::control::ControlError;
use crate::dcl::DclError;
use crate::demo::StoreError;
use crate::languages::UnknownLanguage;
use crate::program::NotRunnable;
use crate::records::RecordsError;
use crate::session::End;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The command line is at fault, which is exit status 2.
    #[error("{0}")]
    Usage(String),
    /// The errors themselves have been shown.
    #[error("{} in {what}", count(*.errors, "error"))]
    Faulty { what: String, errors: usize },
    /// All that there is to say has been said.
    #[error("a command failed")]
    Shown,
    #[error(transparent)]
    Acms(#[from] crate::acms::AcmsError),
    #[error(transparent)]
    Dcl(#[from] DclError),
    #[error(transparent)]
    Formatting(#[from] goldkey_calls::formatting::Error),
    #[error("cannot import {}: {cause}", path.display())]
    Import { path: PathBuf, cause: goldkey_termdb::ImportError },
    #[error("{} is neither a file nor an entry in the system's terminfo", .0.display())]
    NothingToImport(PathBuf),
    #[error("cannot read {}: {cause}", path.display())]
    Read { path: PathBuf, cause: ReadError },
    #[error("cannot {action}: {cause}")]
    Io { action: String, cause: io::Error },
    #[error("{}: {cause}", path.display())]
    Json { path: PathBuf, cause: serde_json::Error },
    #[error("{}: {cause}", path.display())]
    RecordsFile { path: PathBuf, cause: RecordsError },
    #[error("{} is there already; choose another folder", .0.display())]
    Exists(PathBuf),
    #[error("{0:?} has no session; `goldkey sessions` lists them")]
    NoSession(String),
    #[error("there is no such session as {0}; `goldkey sessions` lists them")]
    NoSuchSession(u64),
    #[error("more than one gateway has a session {0}; give --user or --gateway too")]
    SessionInDoubt(u64),
    /// Another program's, to be passed on with nothing said.
    #[error("exit status {0}")]
    Status(u8),
    #[error("the gateway serves {old}, and the settings now ask for {new}; that needs a restart")]
    OtherWork { old: &'static str, new: &'static str },
    #[error("there is no program {0:?} that can be run")]
    NoCommand(String),
    #[error(transparent)]
    Bridge(#[from] BridgeError),
    #[error("{}: line {line} is not UTF-8; save the file as UTF-8", path.display())]
    NotUnicode { path: PathBuf, line: usize },
    #[error(transparent)]
    LineTest(#[from] crate::commands::LineTestError),
    #[error("{} has no public key in it", .0.display())]
    NoKeys(PathBuf),
    #[error("the change was made, but is not in the audit log: {0}")]
    NotAudited(StateError),
    #[error(transparent)]
    Tls(#[from] TlsError),
    #[error("the two passwords differ; nothing was changed")]
    PasswordsDiffer,
    #[error("{}", .0.message())]
    Request(#[from] Failure),
    #[error(transparent)]
    Ended(#[from] End),
    #[error(transparent)]
    Drive(#[from] Box<crate::commands::drive::Failure>),
    #[error(transparent)]
    Records(#[from] RecordsError),
    #[error(transparent)]
    RequestNotFound(#[from] RequestNotFound),
    #[error(transparent)]
    UnknownTerminal(#[from] UnknownTerminal),
    #[error(transparent)]
    UnknownLanguage(#[from] UnknownLanguage),
    #[error("Goldkey has {0}")]
    NoMessage(String),
    #[error(transparent)]
    NotEmulated(#[from] NotEmulated),
    #[error(transparent)]
    NotRunnable(#[from] NotRunnable),
    #[error(transparent)]
    User(#[from] UserError),
    #[error(transparent)]
    HostKey(#[from] HostKeyError),
    #[error(transparent)]
    AuthorizedKeys(#[from] AuthorizedKeysError),
    #[error(transparent)]
    Local(#[from] LocalError),
    #[error(transparent)]
    Pty(#[from] PtyError),
    #[error(transparent)]
    Cluster(#[from] crate::cluster::ClusterError),
    #[error("no answer from gateway {0}; the others have obeyed")]
    Unanswered(String),
    #[error(transparent)]
    Control(#[from] ControlError),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("{0}")]
    Servers(goldkey_engine::message::Message),
}

impl Error {
    /// For `map_err`. `action` follows the word "cannot".
    pub fn io(action: impl Into<String>) -> impl FnOnce(io::Error) -> Error {
        |cause| Error::Io { action: action.into(), cause }
    }

    pub fn writing(path: &Path) -> impl FnOnce(io::Error) -> Error {
        Error::io(format!("write {}", path.display()))
    }
}

/// As in "1 error" and "2 errors".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
