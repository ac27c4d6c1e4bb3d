//! How a session is to be made.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use goldkey_lines::dial::Offer;
use goldkey_termdb::asciicast::PLAYER;
use goldkey_termdb::{Catalog, Definition, Emulator, Size};

use super::host::Host;
use super::recording::{Recording, Replay};
use super::target::Target;
use super::terminal::Terminal;
use super::{Error, Session};

const USUAL_TERMINAL: &str = "vt220";
const USUAL_TIMEOUT: Duration = Duration::from_secs(10);

/// How a session is to be made. Nothing is checked until [`Options::connect`].
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    terminal: Option<String>,
    definitions: Vec<(String, String)>,
    size: Option<(u16, u16)>,
    charset: Option<String>,
    timeout: Option<Duration>,
    record: Option<PathBuf>,
    state: Option<PathBuf>,
    pub(super) known_hosts: Option<PathBuf>,
    pub(super) host_keys: Vec<String>,
    pub(super) identity: Option<PathBuf>,
    pub(super) password: Option<String>,
}

impl Options {
    /// A VT220 of 24 rows by 80 columns, which waits 10 seconds for anything.
    pub fn new() -> Options {
        Options::default()
    }

    /// The terminal to be, such as `vt52`, `vt100` or `xterm`.
    pub fn terminal(self, name: &str) -> Options {
        Options { terminal: Some(name.into()), ..self }
    }

    /// Adds a terminal of your own, as the text of its definition, for [`Options::terminal`].
    pub fn definition(mut self, toml: &str) -> Options {
        self.definitions.push((format!("definition {}", self.definitions.len() + 1), toml.into()));
        self
    }

    /// The size of its screen, at most 255 by 511.
    pub fn size(self, rows: u16, columns: u16) -> Options {
        Options { size: Some((rows, columns)), ..self }
    }

    /// Its character set, such as `utf-8` or `latin-1`, if not the terminal's usual one.
    pub fn charset(self, name: &str) -> Options {
        Options { charset: Some(name.into()), ..self }
    }

    /// How long to wait for the connection, and then in each call.
    pub fn timeout(self, timeout: Duration) -> Options {
        Options { timeout: Some(timeout), ..self }
    }

    /// Writes the session's screens to this file, as asciicast.
    pub fn record(self, path: impl Into<PathBuf>) -> Options {
        Options { record: Some(path.into()), ..self }
    }

    /// Goldkey's state folder, whose host key is trusted on loopback, if it is not the usual one.
    pub fn state(self, folder: impl Into<PathBuf>) -> Options {
        Options { state: Some(folder.into()), ..self }
    }

    /// Looks for SSH host keys here, and not in OpenSSH's own files.
    pub fn known_hosts(self, path: impl Into<PathBuf>) -> Options {
        Options { known_hosts: Some(path.into()), ..self }
    }

    /// Trusts this key, given as `SHA256:…`, and no key that is not given so.
    pub fn host_key(mut self, fingerprint: &str) -> Options {
        self.host_keys.push(fingerprint.into());
        self
    }

    /// Signs in over SSH with the private key in this file.
    pub fn identity(self, path: impl Into<PathBuf>) -> Options {
        Options { identity: Some(path.into()), ..self }
    }

    /// Signs in over SSH with this password.
    pub fn password(self, password: &str) -> Options {
        Options { password: Some(password.into()), ..self }
    }

    /// Opens a session with `ssh://[USER@]HOST[:PORT]`, `telnet://HOST[:PORT]`, `tcp://HOST:PORT`,
    /// `rfc2217://HOST:PORT`, `serial:PATH[,baud=N]`, `exec:COMMAND` or `replay:FILE`.
    pub fn connect(&self, target: &str) -> Result<Session, Error> {
        let timeout = self.timeout.unwrap_or(USUAL_TIMEOUT);
        let host = match Target::parse(target)? {
            Target::Host(host) => {
                let terminal = self.switch_on(USUAL_TERMINAL, None)?;
                let Size { rows, columns } = terminal.emulator.size();
                let offer = Offer {
                    terminal: terminal.emulator.definition().name().into(),
                    rows,
                    columns,
                    utf8: terminal.emulator.is_utf8(),
                };
                Host::live(terminal, host, offer, self.clone(), timeout)?
            }
            Target::Replay(path) => {
                let real = |path: &PathBuf| path.canonicalize().ok();
                let replay = Replay::open(&path)?;
                if self.record.as_ref().is_some_and(|record| real(record) == real(&path)) {
                    return Err(Error::file("record to", &path, "it is being replayed"));
                }
                Host::replay(self.switch_on(PLAYER, Some(replay.size()))?, replay)
            }
        };
        Ok(Session::new(host, timeout))
    }

    fn switch_on(&self, usual: &str, size: Option<Size>) -> Result<Terminal, Error> {
        let definition = self.find(self.terminal.as_deref().unwrap_or(usual))?;
        let size = self.size.map(checked_size).transpose()?.or(size).unwrap_or(definition.size());
        let mut emulator = Emulator::new(definition, size).map_err(Error::invalid)?;
        if let Some(charset) = &self.charset {
            emulator = emulator.with_charset(charset.parse().map_err(Error::invalid)?);
        }
        let recording = self.record.as_ref().map(|path| Recording::create(path, size));
        let mut terminal = Terminal::new(emulator, recording.transpose()?);
        self.password.iter().for_each(|password| terminal.secrets.add(password));
        Ok(terminal)
    }

    fn find(&self, name: &str) -> Result<Arc<Definition>, Error> {
        let catalog = Catalog::with_site(&self.definitions).map_err(|errors| {
            Error::invalid(Vec::from_iter(errors.iter().map(ToString::to_string)).join("\n"))
        })?;
        catalog.find(name).ok_or_else(|| {
            Error::invalid(format!("there is no terminal {name:?}; `goldkey terminals` lists them"))
        })
    }

    /// By the XDG Base Directory Specification, unless it was given.
    pub(super) fn state_folder(&self) -> Option<PathBuf> {
        let base = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from);
        let base = (base.filter(|path| path.is_absolute()))
            .or_else(|| Some(std::env::home_dir()?.join(".local/state")));
        self.state.clone().or(base.map(|base| base.join("goldkey")))
    }
}

pub(super) fn checked_size((rows, columns): (u16, u16)) -> Result<Size, Error> {
    let most = Size::LARGEST;
    if (1..=most.rows).contains(&rows) && (1..=most.columns).contains(&columns) {
        return Ok(Size { rows, columns });
    }
    Err(Error::invalid(format!(
        "a screen has 1 to {} rows and 1 to {} columns, not {rows} and {columns}",
        most.rows, most.columns
    )))
}

/// Leaves out the password.
impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Options");
        fields.field("terminal", &self.terminal).field("size", &self.size);
        fields.field("timeout", &self.timeout).finish_non_exhaustive()
    }
}
