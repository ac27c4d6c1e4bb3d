//! Why a call failed.

use std::fmt;
use std::path::Path;

use super::Screen;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The target is not written as one.
    Target,
    /// An argument is wrong: a terminal, a key, a pattern, a character that cannot be typed.
    Invalid,
    /// The host cannot be reached or started.
    Connect,
    /// The SSH host's key is not trusted.
    HostKey,
    /// The SSH host would not let us in.
    SignIn,
    /// What was waited for did not come in time.
    Timeout,
    /// The screen is not as expected.
    Mismatch,
    /// The session is over.
    Ended,
    /// A file cannot be read or written.
    File,
}

/// A failure in words, with the screen as it then was. `Debug` shows both, for a test's sake.
pub struct Error {
    kind: ErrorKind,
    message: String,
    screen: Option<Box<Screen>>,
}

impl Error {
    /// A host's words may be in `message`, so controls are taken out of it.
    pub(super) fn new(kind: ErrorKind, message: impl fmt::Display) -> Error {
        let message = message.to_string().replace(|c: char| c.is_control() && c != '\n', "?");
        Error { kind, message, screen: None }
    }

    pub(super) fn invalid(message: impl fmt::Display) -> Error {
        Error::new(ErrorKind::Invalid, message)
    }

    /// `action` follows the word "cannot".
    pub(super) fn file(action: &str, path: &Path, cause: impl fmt::Display) -> Error {
        Error::new(ErrorKind::File, format!("cannot {action} {}: {cause}", path.display()))
    }

    pub(super) fn showing(self, screen: Screen) -> Error {
        Error { screen: Some(Box::new(screen)), ..self }
    }

    /// What kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The screen at the time, with any echo of a password masked.
    pub fn screen(&self) -> Option<&Screen> {
        self.screen.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {}", self.kind, self.message)?;
        self.screen.iter().try_for_each(|screen| write!(f, "\n{screen}"))
    }
}

impl std::error::Error for Error {}
