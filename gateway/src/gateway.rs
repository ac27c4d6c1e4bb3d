//! Opens the lines, serves them until told to stop, and then lets the sessions go.

use std::io;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use goldkey_lines::serial::{self, Pty};
use goldkey_lines::ssh::{self, AuthorizedKeys, HostKey};
use goldkey_lines::{Admission, Arrival, Limits, Users, Welcome, raw, telnet, terminal_server};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use tokio::net::{TcpListener, TcpSocket};
use tokio::signal::unix::{SignalKind, signal};
use tokio::task::JoinSet;

use crate::config::{Dial, LineOptions, Listener, SerialPort};
use crate::control;
use crate::error::Error;
use crate::session::{Door, Shared, Work};
use crate::site::{Site, read_file};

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
    pub authorized_keys: Option<PathBuf>,
    /// Never applies off loopback.
    pub no_login: bool,
    pub limits: Limits,
}

impl Plan {
    pub fn has_lines(&self) -> bool {
        self.listeners().count() + self.dial.len() + self.serial.len() > 0
    }

    pub fn first_off_loopback(&self) -> Option<String> {
        let listener = self.listeners().find(|listener| !listener.is_loopback());
        let dialled = self.dial.iter().find(|dial| !dial.is_loopback());
        listener.map(|at| at.address.to_string()).or(dialled.map(|dial| dial.address.clone()))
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
    pub telnet: Vec<SocketAddr>,
    pub pty: Option<PathBuf>,
}

impl Gateway {
    /// Everything that can fail comes before anything is served.
    pub fn start(plan: Plan, site: Site, work: Work, state: &Path) -> Result<Gateway, Error> {
        allow_many_files();
        let (users, admission) = (Users::at(state), Admission::new(plan.limits));
        let shared = Arc::new(Shared { site, work, users, admission, registry: Arc::default() });
        let door = |options: &LineOptions, trusted: bool| {
            let setup = options.setup(&shared.site.catalog)?;
            Ok::<_, Error>(Arc::new(Door {
                shared: shared.clone(),
                setup,
                messages: shared.site.languages.find(options.language.as_deref())?.clone(),
                no_login: plan.no_login && trusted,
            }))
        };
        let listen = |kind: &str, listener: &Listener| {
            let action = format!("listen for {kind} at {}", listener.address);
            let (socket, address) = bind(listener.address).map_err(Error::io(action))?;
            Ok::<_, Error>((door(&listener.options, listener.is_loopback())?, socket, address))
        };
        let authorized_keys = Arc::new(plan.read_keys()?);
        let ssh = plan.ssh.iter().map(|at| listen("SSH", at)).collect::<Result<Vec<_>, _>>()?;
        let telnet =
            plan.telnet.iter().map(|at| listen("telnet", at)).collect::<Result<Vec<_>, _>>()?;
        let raw = plan.raw.iter().map(|at| listen("raw TCP", at)).collect::<Result<Vec<_>, _>>()?;
        let dialled = plan
            .dial
            .iter()
            .map(|dial| door(&dial.options, dial.is_loopback()))
            .collect::<Result<Vec<_>, _>>()?;
        let serial = plan
            .serial
            .iter()
            .map(|port| door(&port.options, true))
            .collect::<Result<Vec<_>, _>>()?;
        let pty = plan
            .pty
            .then(|| Ok::<_, Error>((Pty::open()?, door(&LineOptions::default(), true)?)))
            .transpose()?;
        let host_key = (!ssh.is_empty()).then(|| HostKey::load_or_create(state)).transpose()?;
        let on_screen =
            telnet.iter().chain(&raw).map(|(door, ..)| door).chain(&dialled).chain(&serial);
        let keys_suffice = !authorized_keys.is_empty() && on_screen.clone().next().is_none();
        let mut doors = ssh.iter().map(|(door, ..)| door).chain(on_screen);
        if doors.any(|door| !door.no_login) && shared.users.list()?.is_empty() && !keys_suffice {
            tracing::warn!(
                "there are no users to sign in yet; add one with `goldkey user add NAME`"
            );
        }
        let control = control::Server::bind(state)?;

        let mut gateway = Gateway {
            shared: shared.clone(),
            listeners: JoinSet::new(),
            ports: JoinSet::new(),
            ssh: ssh.iter().map(|(.., address)| *address).collect(),
            telnet: telnet.iter().map(|(.., address)| *address).collect(),
            pty: pty.as_ref().map(|(pty, _)| pty.path().to_owned()),
        };
        shared.site.hosts.connect_consoles();
        gateway.listeners.spawn(control.serve(shared.registry.clone(), shared.work.acms()));
        for ((door, socket, address), host_key) in ssh.into_iter().zip(host_key.iter().cycle()) {
            tracing::info!(%address, host_key = host_key.fingerprint(), "listening for SSH");
            let settings = ssh::Settings {
                host_key: host_key.clone(),
                users: shared.users.clone(),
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
        for (door, socket, address) in telnet {
            tracing::info!(%address, "listening for telnet");
            gateway.listeners.spawn(telnet::serve(socket, shared.admission.clone(), welcome(door)));
        }
        for (door, socket, address) in raw {
            tracing::info!(%address, "listening for raw TCP");
            gateway.listeners.spawn(raw::serve(socket, shared.admission.clone(), welcome(door)));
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

    pub async fn stop(mut self) {
        tracing::info!("stopping");
        self.listeners.shutdown().await;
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
    door.session(arrival, None).await;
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
