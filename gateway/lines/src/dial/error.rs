//! Why an outgoing line could not be made.

use std::io;
use std::path::PathBuf;

use super::CONNECT_TIME;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DialError {
    #[error("the command is empty")]
    NoCommand,
    #[error("cannot run {program}: {cause}")]
    Run { program: String, cause: io::Error },
    #[error("cannot run a command in {}: there is no such folder", .0.display())]
    Folder(PathBuf),
    #[error("cannot open the serial port {}: {cause}", path.display())]
    Port { path: PathBuf, cause: io::Error },
    #[error("cannot find {address}: {cause}")]
    Lookup { address: String, cause: io::Error },
    #[error("cannot connect to {address}: {cause}")]
    Connect { address: String, cause: io::Error },
    #[error("{address} did not answer in {} seconds", CONNECT_TIME.as_secs())]
    TimedOut { address: String },
    #[error("{address} hung up before its port was set; the port may be in use")]
    HungUp { address: String },
    #[error("{address} hung up at once, saying {said:?}")]
    TurnedAway { address: String, said: String },
    #[error("{address} did not agree to RFC 2217; the port may be in use, or be raw or telnet")]
    NotRfc2217 { address: String },
    #[error(
        "{address} did not confirm {}; try the port's own fixed settings",
        settings.join(", ")
    )]
    Unconfirmed { address: String, settings: Vec<String> },
}
