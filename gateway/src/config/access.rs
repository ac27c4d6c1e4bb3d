//! The options of a line that say who may use it, and how.

use std::path::{Path, PathBuf};
use std::time::Duration;

use goldkey_lines::{Callers, Tls, TlsError};

use super::line::{LineError, number, switch};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Access {
    pub callers: Callers,
    /// The user whose serial line this is.
    pub user: Option<String>,
    /// Whether old SSH algorithms are offered.
    pub legacy: bool,
    /// In place of the site's limit, if given. `Some(None)` is no limit.
    idle: Option<Option<Duration>>,
    certificate: Option<PathBuf>,
    key: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Ssh,
    Telnet,
    Raw,
    /// The web console, or the metrics port.
    Http,
    Dialled,
    Serial,
}

impl Access {
    /// The options that may be given more than once.
    pub(super) const LISTS: [&str; 2] = ["allow", "proxy"];

    pub(super) fn set(&mut self, name: &str, value: &str) -> Result<(), LineError> {
        match name {
            "allow" => self.callers.allowed.add(value)?,
            "proxy" => self.callers.proxies.add(value)?,
            "user" => self.user = Some(value.into()),
            "legacy" => self.legacy = switch(value)?,
            "idle" if value.eq_ignore_ascii_case("off") => self.idle = Some(None),
            "idle" => self.idle = Some(Some(Duration::from_secs(number(value)?.into()))),
            "tls-cert" => self.certificate = Some(value.into()),
            "tls-key" => self.key = Some(value.into()),
            _ => return Err(LineError::Option(name.into())),
        }
        if self.callers.proxies.is_everyone() { Err(LineError::AnyProxy) } else { Ok(()) }
    }

    /// An option that did nothing would leave the line less guarded than its owner thinks.
    pub fn check(&self, kind: Kind) -> Result<(), LineError> {
        let listens = matches!(kind, Kind::Ssh | Kind::Telnet | Kind::Raw | Kind::Http);
        let takes_tls = matches!(kind, Kind::Telnet | Kind::Http);
        let rules = [
            ("allow", !self.callers.allowed.is_empty(), listens, "an address to listen at"),
            ("proxy", !self.callers.proxies.is_empty(), listens, "an address to listen at"),
            ("user", self.user.is_some(), kind == Kind::Serial, "a serial port of this machine"),
            ("legacy", self.legacy, kind == Kind::Ssh, "SSH"),
            (
                "tls-cert",
                self.has_tls(),
                takes_tls,
                "a telnet listener, the web console or metrics",
            ),
            ("tls-key", self.key.is_some(), self.has_tls(), "a listener with `tls-cert`"),
        ];
        match rules.into_iter().find(|(_, is_given, applies, _)| *is_given && !applies) {
            Some((option, .., place)) => Err(LineError::OnlyFor(option, place)),
            None => Ok(()),
        }
    }

    pub fn idle_limit(&self, usual: Option<Duration>) -> Option<Duration> {
        self.idle.unwrap_or(usual)
    }

    pub fn has_tls(&self) -> bool {
        self.certificate.is_some()
    }

    pub fn tls(&self) -> Result<Option<Tls>, TlsError> {
        let load = |chain: &PathBuf| Tls::load(chain, self.key.as_ref().unwrap_or(chain));
        self.certificate.as_ref().map(load).transpose()
    }

    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.certificate.iter().chain(&self.key)
    }

    pub fn find_files_in(&mut self, folder: &Path) {
        for path in self.certificate.iter_mut().chain(&mut self.key) {
            *path = folder.join(&*path);
        }
    }
}
