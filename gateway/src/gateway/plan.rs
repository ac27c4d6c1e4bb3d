//! What the flags and the settings together say of the lines.

use std::fmt::Display;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use goldkey_lines::ssh::AuthorizedKeys;
use goldkey_lines::{Limits, LineKind};

use super::listeners::Service;
use crate::config::{Dial, Kind, LineOptions, Listener, SerialPort, SessionSettings};
use crate::error::Error;
use crate::log;
use crate::session::{Door, Shared};
use crate::site::{Site, read_file};
use crate::web::HostName;

/// The lines to open, and who may come in on them.
pub struct Plan {
    pub ssh: Vec<Listener>,
    pub telnet: Vec<Listener>,
    pub raw: Vec<Listener>,
    pub dial: Vec<Dial>,
    pub serial: Vec<SerialPort>,
    pub pty: bool,
    pub web: Vec<Listener>,
    pub web_hosts: Vec<HostName>,
    pub metrics: Vec<Listener>,
    pub authorized_keys: Option<PathBuf>,
    /// Never applies off loopback.
    pub no_login: bool,
    pub limits: Limits,
    pub sessions: SessionSettings,
    /// For lines that have no limit of their own.
    pub idle: Option<Duration>,
    pub log_format: log::Format,
    /// The settings in whose place a flag was given.
    pub overruled: Vec<&'static str>,
}

impl Plan {
    pub fn has_lines(&self) -> bool {
        self.listeners().count() + self.dial.len() + self.serial.len() > 0
    }

    pub fn first_off_loopback(&self) -> Option<String> {
        let named = self.web.first().filter(|_| !self.web_hosts.is_empty());
        let named = named.map(|at| format!("{} with a host name", at.address));
        let listener = self.listeners().chain(&self.web).find(|at| !at.is_local()).map(|at| {
            format!("{}{}", at.address, if at.is_loopback() { " behind a proxy" } else { "" })
        });
        let dialled = self.dial.iter().find(|dial| !dial.is_loopback());
        listener.or(named).or(dialled.map(|dial| dial.address.clone()))
    }

    pub fn check_listeners(&self) -> Result<(), Error> {
        for (kind, listeners) in [
            (Kind::Ssh, &self.ssh),
            (Kind::Telnet, &self.telnet),
            (Kind::Raw, &self.raw),
            (Kind::Http, &self.web),
            (Kind::Http, &self.metrics),
        ] {
            for Listener { address, options } in listeners {
                let wrong = |error| Error::Usage(format!("{address}: {error}"));
                options.access.check(kind).map_err(wrong)?;
            }
        }
        Ok(())
    }

    pub(super) fn services(&self) -> impl Iterator<Item = (Service, &Listener)> {
        let all = [
            (Service::Ssh, &self.ssh),
            (Service::Telnet, &self.telnet),
            (Service::Raw, &self.raw),
            (Service::Web, &self.web),
            (Service::Metrics, &self.metrics),
        ];
        all.into_iter().flat_map(|(service, all)| all.iter().map(move |at| (service, at)))
    }

    pub fn check_certificates(&self) -> Result<(), Error> {
        Ok(self.services().try_for_each(|(_, at)| at.options.access.tls().map(drop))?)
    }

    /// Of keys and certificates.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.services().flat_map(|(_, at)| at.options.access.files()).chain(&self.authorized_keys)
    }

    /// Only a line that is `trusted` can do without a sign-in.
    pub(super) fn door(
        &self,
        shared: &Arc<Shared>,
        site: &Site,
        (kind, place): (LineKind, &dyn Display),
        options: &LineOptions,
        trusted: bool,
    ) -> Result<Arc<Door>, Error> {
        site.languages.find(options.language.as_deref())?;
        let mut setup = options.setup(&site.catalog)?;
        setup.meter = Some(shared.meters.line(kind, place));
        Ok(Arc::new(Door {
            shared: shared.clone(),
            setup,
            language: options.language.clone(),
            no_login: self.no_login && trusted,
            user: options.access.user.clone(),
            idle: options.access.idle_limit(self.idle),
        }))
    }

    pub(super) fn asks_who(&self) -> bool {
        !self.no_login || self.first_off_loopback().is_some()
    }

    /// Logs what is allowed but is probably not meant, and gives the same in words.
    pub(super) fn warn(&self, shared: &Shared) -> Vec<String> {
        let (users, mut warnings) = (shared.sign_in.users(), Vec::new());
        let on_screen = [&self.telnet, &self.raw, &self.web].iter().any(|all| !all.is_empty())
            || self.dial.len() + self.serial.len() > 0;
        let keys_suffice = !on_screen && self.authorized_keys.is_some();
        let nobody = match self.asks_who().then(|| users.list()) {
            Some(Ok(all)) if all.is_empty() && !keys_suffice => Some(
                "there are no users to sign in yet; add one with `goldkey user add NAME`".into(),
            ),
            Some(Err(error)) => Some(error.to_string()),
            _ => None,
        };
        warnings.extend(nobody.inspect(|text| tracing::warn!("{text}")));
        for name in self.serial.iter().filter_map(|port| port.options.access.user.as_ref()) {
            if let Err(error) = users.get(name) {
                tracing::warn!(%error, "a serial line will ask who is there");
                warnings.push(format!("a serial line will ask who is there: {error}"));
            }
        }
        for address in self.in_the_clear() {
            let text =
                "passwords and forms cross the network in the clear; use SSH, or add tls-cert=";
            tracing::warn!(%address, "{text}");
            warnings.push(format!("{address}: {text}"));
        }
        warnings
    }

    /// The listeners at which passwords cross a network as they are typed.
    fn in_the_clear(&self) -> impl Iterator<Item = SocketAddr> {
        let plain = self
            .telnet
            .iter()
            .chain(&self.raw)
            .chain(&self.web)
            .filter(|at| !at.options.access.has_tls());
        plain.filter(|at| !at.is_loopback()).map(|at| at.address)
    }

    pub fn read_keys(&self) -> Result<AuthorizedKeys, Error> {
        let Some(path) = &self.authorized_keys else { return Ok(AuthorizedKeys::default()) };
        Ok(AuthorizedKeys::parse(&path.display().to_string(), &read_file(path)?)?)
    }

    fn listeners(&self) -> impl Iterator<Item = &Listener> {
        self.ssh.iter().chain(&self.telnet).chain(&self.raw)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_plain_listeners_off_loopback_are_warned_of() {
        let at = |all: &[&str]| all.iter().map(|text| text.parse().unwrap()).collect();
        let plan = Plan {
            ssh: at(&["192.0.2.1:22"]),
            telnet: at(&["23", "[::1]:23", "0.0.0.0:23", "192.0.2.1:992,tls-cert=a.pem"]),
            raw: at(&["192.0.2.1:2300"]),
            dial: Vec::new(),
            serial: Vec::new(),
            pty: false,
            web: at(&["8022", "192.0.2.1:80", "192.0.2.1:443,tls-cert=a.pem"]),
            web_hosts: Vec::new(),
            metrics: at(&["192.0.2.1:9100"]),
            authorized_keys: None,
            no_login: false,
            limits: Limits::default(),
            sessions: SessionSettings::default(),
            idle: None,
            log_format: log::Format::Text,
            overruled: Vec::new(),
        };
        assert_eq!(Vec::from_iter(plan.in_the_clear().map(|at| at.port())), [23, 2300, 80]);
    }
}
