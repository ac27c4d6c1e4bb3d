//! Opens the lines, serves them until told to stop, and then lets the sessions go.

use std::fmt::Display;
use std::io;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use goldkey_lines::serial::{self, Pty};
use goldkey_lines::ssh::{self, AuthorizedKeys, HostKey};
use goldkey_lines::{
    Admission, Arrival, Audit, Entrance, Limits, LineKind, SignIn, Tls, Users, Welcome,
    make_private, raw, telnet, terminal_server,
};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use serde_json::json;
use tokio::net::{TcpListener, TcpSocket};
use tokio::signal::unix::{SignalKind, signal};
use tokio::task::JoinSet;

use crate::config::{Dial, Kind, LineOptions, Listener, SerialPort, SessionSettings};
use crate::error::Error;
use crate::recordings::Recordings;
use crate::session::{Door, Shared, Work};
use crate::site::{Site, read_file};
use crate::survival::Survival;
use crate::web::{HostName, Web};
use crate::{control, http, memory, monitoring};

/// How long sessions have to leave their terminals sane, and programs to end.
const STOP_TIME: Duration = Duration::from_secs(8);
/// Connections that wait to be accepted: enough for a whole office after a network fault.
const BACKLOG: u32 = 4096;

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

    /// One for each telnet listener.
    pub fn read_certificates(&self) -> Result<Vec<Option<Tls>>, Error> {
        self.telnet.iter().map(|at| Ok(at.options.access.tls()?)).collect()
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

pub struct Gateway {
    shared: Arc<Shared>,
    listeners: JoinSet<()>,
    /// Their sessions run inside these, so they outlive the listeners.
    ports: JoinSet<()>,
    pub ssh: Vec<SocketAddr>,
    /// Those without TLS.
    pub telnet: Vec<SocketAddr>,
    pub pty: Option<PathBuf>,
    /// Each with its URL's scheme.
    pub web: Vec<(&'static str, SocketAddr)>,
}

impl Gateway {
    /// Everything that can fail comes before anything is served.
    pub fn start(plan: Plan, mut site: Site, work: Work, state: &Path) -> Result<Gateway, Error> {
        allow_many_files();
        survive_file_size_limit();
        make_private(state);
        // One queue, so that tasks and sign-ins are in order.
        let audit = work.acms().map_or_else(|| Audit::at(state), |system| system.audit.clone());
        let admission = Admission::new(plan.limits);
        let sign_in = SignIn::new(Users::at(state), audit.clone());
        site.hosts.audit = Some(audit.clone());
        let (registry, meters) = Default::default();
        let recordings = Recordings::at(state);
        let survival = Arc::new(Survival::start(plan.sessions, work.acms().is_some(), state));
        let shared = Shared {
            site,
            work,
            sign_in,
            audit,
            admission,
            registry,
            meters,
            recordings,
            survival,
        };
        let shared = Arc::new(shared);
        if !plan.metrics.is_empty() {
            monitoring::enable();
        }
        let door = |kind, place: &dyn Display, options: &LineOptions, trusted: bool| {
            let mut setup = options.setup(&shared.site.catalog)?;
            setup.meter = Some(shared.meters.line(kind, place));
            Ok::<_, Error>(Arc::new(Door {
                shared: shared.clone(),
                setup,
                messages: shared.site.languages.find(options.language.as_deref())?.clone(),
                no_login: plan.no_login && trusted,
                user: options.access.user.clone(),
                idle: options.access.idle_limit(plan.idle),
            }))
        };
        let open = |what: &str, listener: &Listener| {
            let action = format!("listen for {what} at {}", listener.address);
            let (socket, address) = bind(listener.address).map_err(Error::io(action))?;
            let callers = listener.options.access.callers.clone();
            let entrance = Entrance { socket, callers, audit: Some(shared.audit.clone()) };
            Ok::<_, Error>((entrance, address))
        };
        let listen = |kind, what: &str, listener: &Listener| {
            let (entrance, address) = open(what, listener)?;
            // A console that has a name is behind a proxy, or may be.
            let trusted =
                listener.is_local() && (kind != LineKind::Web || plan.web_hosts.is_empty());
            Ok::<_, Error>((door(kind, &address, &listener.options, trusted)?, entrance, address))
        };
        let listen_at = |kind, what, all: &[Listener]| {
            all.iter().map(|at| listen(kind, what, at)).collect::<Result<Vec<_>, _>>()
        };
        let certificates = plan.read_certificates()?;
        let authorized_keys = Arc::new(plan.read_keys()?);
        let ssh = listen_at(LineKind::Ssh, "SSH", &plan.ssh)?;
        let telnet = listen_at(LineKind::Telnet, "telnet", &plan.telnet)?;
        let raw = listen_at(LineKind::Raw, "raw TCP", &plan.raw)?;
        let web = (plan.web.iter())
            .map(|at| Ok((listen(LineKind::Web, "browsers", at)?, at.options.access.tls()?)))
            .collect::<Result<Vec<_>, Error>>()?;
        let metrics = (plan.metrics.iter())
            .map(|at| Ok((open("metrics", at)?, at.options.access.tls()?)))
            .collect::<Result<Vec<_>, Error>>()?;
        let dialled = plan
            .dial
            .iter()
            .map(|dial| door(LineKind::Dialled, &dial.address, &dial.options, dial.is_loopback()))
            .collect::<Result<Vec<_>, _>>()?;
        let serial = plan
            .serial
            .iter()
            .map(|port| door(LineKind::Serial, &port.path.display(), &port.options, true))
            .collect::<Result<Vec<_>, _>>()?;
        let with_door = |pty: Pty| {
            let door = door(LineKind::Serial, &pty.path().display(), &LineOptions::default(), true);
            door.map(|door| (pty, door))
        };
        let pty = plan.pty.then(|| with_door(Pty::open()?)).transpose()?;
        let host_key = (!ssh.is_empty()).then(|| HostKey::load_or_create(state)).transpose()?;
        let is_legacy = |at: &Listener| at.options.access.legacy;
        let rsa_key = plan
            .ssh
            .iter()
            .any(is_legacy)
            .then(|| HostKey::load_or_create_rsa(state))
            .transpose()?;
        let listening = telnet.iter().chain(&raw).chain(web.iter().map(|(listener, _)| listener));
        let on_screen = listening.map(|(door, ..)| door).chain(&dialled).chain(&serial);
        let keys_suffice = !authorized_keys.is_empty() && on_screen.clone().next().is_none();
        let mut doors = ssh.iter().map(|(door, ..)| door).chain(on_screen);
        if doors.any(|door| !door.no_login)
            && shared.sign_in.users().list()?.is_empty()
            && !keys_suffice
        {
            tracing::warn!(
                "there are no users to sign in yet; add one with `goldkey user add NAME`"
            );
        }
        for name in serial.iter().filter_map(|door| door.user.as_ref()) {
            if let Err(error) = shared.sign_in.users().get(name) {
                tracing::warn!(%error, "a serial line will ask who is there");
            }
        }
        for address in plan.in_the_clear() {
            let advice = "use SSH, or add tls-cert=";
            tracing::warn!(%address, "passwords and forms cross the network in the clear; {advice}");
        }
        let control = control::Server::bind(state)?;

        let mut gateway = Gateway {
            shared: shared.clone(),
            listeners: JoinSet::new(),
            ports: JoinSet::new(),
            ssh: ssh.iter().map(|(.., address)| *address).collect(),
            telnet: (telnet.iter().zip(&certificates))
                .filter_map(|((.., address), tls)| tls.is_none().then_some(*address))
                .collect(),
            pty: pty.as_ref().map(|(pty, _)| pty.path().to_owned()),
            web: Vec::new(),
        };
        shared.audit.record("gateway_start", json!({"pid": std::process::id()}));
        gateway.listeners.spawn(memory::give_back(shared.admission.clone()));
        shared.site.hosts.connect_consoles();
        gateway.listeners.spawn(control.serve(shared.clone()));
        let keys = plan.ssh.iter().zip(host_key.iter().cycle());
        for ((door, socket, address), (listener, host_key)) in ssh.into_iter().zip(keys) {
            let legacy = rsa_key.clone().filter(|_| is_legacy(listener));
            tracing::info!(%address, host_key = host_key.fingerprint(), "listening for SSH");
            if let Some(key) = &legacy {
                tracing::warn!(%address, rsa_key = key.fingerprint(), "offering old SSH algorithms");
            }
            let settings = ssh::Settings {
                host_key: host_key.clone(),
                legacy,
                sign_in: shared.sign_in.clone(),
                authorized_keys: authorized_keys.clone(),
                no_login: door.no_login,
            };
            gateway.listeners.spawn(ssh::serve(
                socket,
                settings,
                shared.admission.clone(),
                welcome(door),
            ));
        }
        for ((door, socket, address), tls) in telnet.into_iter().zip(certificates) {
            let (admission, welcome) = (shared.admission.clone(), welcome(door));
            if let Some(tls) = tls {
                tracing::info!(%address, "listening for telnet over TLS");
                gateway.listeners.spawn(telnet::serve_tls(socket, tls, admission, welcome));
            } else {
                tracing::info!(%address, "listening for telnet");
                gateway.listeners.spawn(telnet::serve(socket, admission, welcome));
            }
        }
        for (door, socket, address) in raw {
            tracing::info!(%address, "listening for raw TCP");
            gateway.listeners.spawn(raw::serve(socket, shared.admission.clone(), welcome(door)));
        }
        for ((door, entrance, address), tls) in web {
            tracing::info!(%address, tls = tls.is_some(), "listening for browsers");
            gateway.web.push((if tls.is_some() { "https" } else { "http" }, address));
            let operators = Admission::new(Limits::default());
            let console = Web { door, hosts: plan.web_hosts.clone(), operators };
            gateway.listeners.spawn(http::serve(entrance, tls, console.routes()));
        }
        if !metrics.is_empty() {
            gateway.ports.spawn(monitoring::keep_up());
        }
        for ((entrance, address), tls) in metrics {
            tracing::info!(%address, "listening for metrics");
            // Among the ports, so that it still answers while sessions are being let go.
            gateway.ports.spawn(http::serve(entrance, tls, monitoring::routes(shared.clone())));
        }
        for (Dial { address, protocol, .. }, door) in plan.dial.into_iter().zip(dialled) {
            tracing::info!(port = ?address, "serving a terminal server's port");
            gateway.ports.spawn(terminal_server::serve(address, protocol, move |arrival| {
                on_port(door.clone(), arrival)
            }));
        }
        for (SerialPort { path, settings, answering, .. }, door) in
            plan.serial.into_iter().zip(serial)
        {
            tracing::info!(port = ?path, settings.baud, format = %settings.format, "serving a serial line");
            gateway.ports.spawn(serial::serve(path, settings, answering, move |arrival| {
                on_port(door.clone(), arrival)
            }));
        }
        if let Some((pty, door)) = pty {
            gateway.ports.spawn(pty.serve(move |arrival| on_port(door.clone(), arrival)));
        }
        Ok(gateway)
    }

    /// Warns the users, and gives them time. Another signal cuts that short.
    async fn drain(&self) {
        let (registry, time) = (&self.shared.registry, self.shared.survival.settings.drain());
        let Some(hurry) = told_to_stop().ok().filter(|_| !time.is_zero()) else { return };
        registry.drain(time);
        tokio::select! {
            _ = tokio::time::timeout(time, registry.emptied()) => {}
            () = hurry => {}
        }
    }

    pub async fn stop(mut self) {
        tracing::info!("stopping");
        self.listeners.shutdown().await;
        self.drain().await;
        self.shared.registry.stop();
        let ended = async {
            self.shared.registry.emptied().await;
            match &self.shared.work {
                Work::Program(program) => program.all_ended().await,
                Work::CommandLine(line) => line.all_ended().await,
                Work::Menus(system) => system.stop().await,
                _ => {}
            }
        };
        let _ = tokio::time::timeout(STOP_TIME, ended).await;
        self.ports.shutdown().await;
        self.shared.survival.stop().await;
        let audit = self.shared.audit.clone();
        audit.record("gateway_stop", json!({"pid": std::process::id()}));
        if let Ok(Err(error)) = tokio::task::spawn_blocking(move || audit.flush()).await {
            tracing::error!(%error, "the last audit records are lost");
        }
    }
}

/// Each session is a task of its own, so a panic ends only that one.
fn welcome(door: Arc<Door>) -> Welcome {
    Arc::new(move |arrival, ticket| _ = tokio::spawn(door.clone().session(arrival, Some(ticket))))
}

async fn on_port(door: Arc<Door>, arrival: Arrival) {
    if door.shared.registry.is_stopping() {
        std::future::pending().await
    }
    door.session_on_port(arrival).await;
}

fn bind(address: SocketAddr) -> io::Result<(TcpListener, SocketAddr)> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_reuseaddr(true)?;
    if address.is_ipv6() {
        // So that [::] and 0.0.0.0 can both be given, and each means what it says.
        rustix::net::sockopt::set_ipv6_v6only(&socket, true)?;
    }
    socket.bind(address)?;
    let address = socket.local_addr()?;
    Ok((socket.listen(BACKLOG)?, address))
}

/// The usual soft limit of 1,024 descriptors is far below the limit on sessions.
fn allow_many_files() {
    let Rlimit { maximum, .. } = getrlimit(Resource::Nofile);
    if let Err(error) = setrlimit(Resource::Nofile, Rlimit { current: maximum, maximum }) {
        tracing::warn!(%error, "cannot raise the limit on open files");
    }
}

/// A write past `ulimit -f` then fails as on a full disk, where it would have ended the process.
fn survive_file_size_limit() {
    let _ = signal(SignalKind::from_raw(rustix::process::Signal::XFSZ.as_raw()));
}

/// Listens from now on, and is ready at the first SIGINT or SIGTERM.
pub fn told_to_stop() -> Result<impl Future<Output = ()>, Error> {
    let listen = |kind| signal(kind).map_err(Error::io("listen for signals"));
    let (mut interrupt, mut terminate) =
        (listen(SignalKind::interrupt())?, listen(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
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
        };
        assert_eq!(Vec::from_iter(plan.in_the_clear().map(|at| at.port())), [23, 2300, 80]);
    }
}
