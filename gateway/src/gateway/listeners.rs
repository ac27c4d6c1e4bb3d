//! The sockets that a gateway listens at. One that a reload keeps is never closed, so no caller
//! is refused meanwhile.

use std::io;
use std::net::{SocketAddr, TcpListener};
use std::path::Path;
use std::pin::Pin;
use std::sync::Arc;

use goldkey_lines::ssh::{self, AuthorizedKeys, HostKey};
use goldkey_lines::{Admission, Entrance, Limits, LineKind, Welcome, raw, telnet};
use rustix::net::sockopt::{set_ipv6_v6only, set_socket_reuseport};
use tokio::net::TcpSocket;
use tokio::task::JoinSet;

use super::Plan;
use crate::config::Listener;
use crate::error::Error;
use crate::session::{Door, Shared};
use crate::site::Site;
use crate::web::Web;
use crate::{http, monitoring};

/// Connections that wait to be accepted: enough for a whole office after a network fault.
const BACKLOG: u32 = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Service {
    Ssh,
    Telnet,
    Raw,
    Web,
    Metrics,
}

impl Service {
    fn name(self) -> &'static str {
        match self {
            Service::Ssh => "SSH",
            Service::Telnet => "telnet",
            Service::Raw => "raw TCP",
            Service::Web => "browsers",
            Service::Metrics => "metrics",
        }
    }
}

#[derive(Clone)]
pub struct Socket {
    pub service: Service,
    /// As the settings have it, where port 0 means any.
    pub wanted: Listener,
    pub address: SocketAddr,
    listener: Arc<TcpListener>,
}

type Accepting = Pin<Box<dyn Future<Output = ()> + Send>>;

#[derive(Default)]
pub struct Listeners {
    pub sockets: Vec<Socket>,
    terminals: JoinSet<()>,
    metrics: JoinSet<()>,
}

/// A socket that is bound and that nothing answers yet.
pub struct Ready {
    socket: Socket,
    accepting: Accepting,
    host_keys: Vec<HostKey>,
}

impl Listeners {
    /// Does all that can fail. Dropping the result leaves everything as it was.
    pub fn prepare(
        &self,
        plan: &Plan,
        site: &Site,
        shared: &Arc<Shared>,
        state: &Path,
    ) -> Result<Vec<Ready>, Error> {
        let keys = Arc::new(plan.read_keys()?);
        let wanted = Vec::from_iter(plan.services());
        let mut spare = Vec::from_iter(&self.sockets);
        let mut claim = |(service, at): &(Service, &Listener)| {
            let suits = |old: &&Socket| match at.address.port() {
                0 => old.wanted.address == at.address && old.service == *service,
                _ => old.address == at.address,
            };
            let is_same = |old: &&Socket| suits(old) && old.wanted.options == at.options;
            let found = spare.iter().position(is_same).or_else(|| spare.iter().position(suits))?;
            Some(spare.remove(found).listener.clone())
        };
        let kept = Vec::from_iter(wanted.iter().map(&mut claim));
        let mut ready: Vec<Ready> = Vec::new();
        for ((service, at), kept) in wanted.iter().copied().zip(kept) {
            let open = || {
                let listener = match kept {
                    Some(listener) => listener,
                    None => Arc::new(bind_in_place_of(at.address, &spare, &wanted)?),
                };
                let copy = tokio::net::TcpListener::from_std(listener.try_clone()?)?;
                let address = listener.local_addr()?;
                Ok((Socket { service, wanted: at.clone(), address, listener }, copy))
            };
            let action = format!("listen for {} at {}", service.name(), at.address);
            let (socket, copy) = open().map_err(Error::io(action))?;
            let callers = at.options.access.callers.clone();
            let entrance = Entrance { socket: copy, callers, audit: Some(shared.audit.clone()) };
            ready.push(Ready::new(socket, entrance, (plan, &keys), site, shared, state)?);
        }
        Ok(ready)
    }

    /// Gives a line for each socket that has been opened, changed or closed.
    pub fn replace(&mut self, ready: Vec<Ready>) -> Vec<String> {
        let mut old = std::mem::take(self).sockets;
        let mut changes = Vec::new();
        for Ready { socket, accepting, host_keys } in ready {
            let is_it = |it: &Socket| (it.service, it.address) == (socket.service, socket.address);
            let before = old.iter().position(is_it).map(|at| old.remove(at).wanted.options);
            if before.as_ref() != Some(&socket.wanted.options) {
                socket.log(&host_keys);
                let how = if before.is_some() { "Changed the options" } else { "Listening" };
                changes.push(format!("{how} for {} at {}", socket.service.name(), socket.address));
            }
            match socket.service {
                Service::Metrics => self.metrics.spawn(accepting),
                _ => self.terminals.spawn(accepting),
            };
            self.sockets.push(socket);
        }
        changes.extend(old.iter().map(|Socket { service, address, .. }| {
            format!("No longer listening for {} at {address}", service.name())
        }));
        changes
    }

    /// The metrics port still answers while sessions are being let go.
    pub async fn close_to_terminals(&mut self) {
        self.sockets.clear();
        self.terminals.shutdown().await;
    }
}

impl Ready {
    fn new(
        socket: Socket,
        entrance: Entrance,
        (plan, keys): (&Plan, &Arc<AuthorizedKeys>),
        site: &Site,
        shared: &Arc<Shared>,
        state: &Path,
    ) -> Result<Ready, Error> {
        let Socket { service, wanted: at, address, .. } = &socket;
        let door = |kind| {
            // A console that has a name is behind a proxy, or may be.
            let trusted = at.is_local() && (kind != LineKind::Web || plan.web_hosts.is_empty());
            plan.door(shared, site, (kind, address), &at.options, trusted)
        };
        let (tls, admission) = (at.options.access.tls()?, shared.admission.clone());
        let mut host_keys = Vec::new();
        let accepting: Accepting = match (service, tls) {
            (Service::Ssh, _) => {
                let door = door(LineKind::Ssh)?;
                let legacy = at.options.access.legacy.then(|| HostKey::load_or_create_rsa(state));
                let settings = ssh::Settings {
                    host_key: HostKey::load_or_create(state)?,
                    legacy: legacy.transpose()?,
                    sign_in: shared.sign_in.clone(),
                    authorized_keys: keys.clone(),
                    no_login: door.no_login,
                };
                host_keys.extend([&settings.host_key].into_iter().chain(&settings.legacy).cloned());
                Box::pin(ssh::serve(entrance, settings, admission, welcome(door)))
            }
            (Service::Telnet, Some(tls)) => {
                let welcome = welcome(door(LineKind::Telnet)?);
                Box::pin(telnet::serve_tls(entrance, tls, admission, welcome))
            }
            (Service::Telnet, None) => {
                Box::pin(telnet::serve(entrance, admission, welcome(door(LineKind::Telnet)?)))
            }
            (Service::Raw, _) => {
                Box::pin(raw::serve(entrance, admission, welcome(door(LineKind::Raw)?)))
            }
            (Service::Web, tls) => {
                let (door, operators) = (door(LineKind::Web)?, Admission::new(Limits::default()));
                let console = Web { door, hosts: plan.web_hosts.clone(), operators };
                Box::pin(http::serve(entrance, tls, console.routes()))
            }
            (Service::Metrics, tls) => {
                Box::pin(http::serve(entrance, tls, monitoring::routes(shared.clone())))
            }
        };
        Ok(Ready { socket, accepting, host_keys })
    }
}

impl Socket {
    pub fn has_tls(&self) -> bool {
        self.wanted.options.access.has_tls()
    }

    fn log(&self, host_keys: &[HostKey]) {
        let (address, tls) = (self.address, self.has_tls());
        match (self.service, host_keys.first()) {
            (_, Some(key)) => {
                tracing::info!(%address, host_key = key.fingerprint(), "listening for SSH")
            }
            (Service::Telnet, _) if tls => {
                tracing::info!(%address, "listening for telnet over TLS")
            }
            (Service::Web, _) => tracing::info!(%address, tls, "listening for browsers"),
            (service, _) => tracing::info!(%address, "listening for {}", service.name()),
        }
        if let Some(key) = host_keys.get(1) {
            tracing::warn!(%address, rsa_key = key.fingerprint(), "offering old SSH algorithms");
        }
    }
}

/// Each session is a task of its own, so a panic ends only that one.
fn welcome(door: Arc<Door>) -> Welcome {
    Arc::new(move |arrival, ticket| _ = tokio::spawn(door.clone().session(arrival, Some(ticket))))
}

/// A port may move between one address and all of them. The socket that is `leaving` cannot be
/// closed first, since the reload may yet fail, so for a moment the two share the port.
fn bind_in_place_of(
    address: SocketAddr,
    leaving: &[&Socket],
    wanted: &[(Service, &Listener)],
) -> io::Result<TcpListener> {
    let clashes = |other: SocketAddr| {
        let is_any = address.ip().is_unspecified() || other.ip().is_unspecified();
        (other.port(), other.is_ipv4()) == (address.port(), address.is_ipv4()) && is_any
    };
    let has_rival = wanted.iter().any(|(_, it)| it.address != address && clashes(it.address));
    let in_the_way = Vec::from_iter(leaving.iter().filter(|it| clashes(it.address) && !has_rival));
    let share = |on| in_the_way.iter().try_for_each(|it| set_socket_reuseport(&it.listener, on));
    let bound =
        share(true).map_err(Into::into).and_then(|()| bind(address, !in_the_way.is_empty()));
    share(false)?;
    bound
}

fn bind(address: SocketAddr, shares_port: bool) -> io::Result<TcpListener> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_reuseaddr(true)?;
    if address.is_ipv6() {
        // So that [::] and 0.0.0.0 can both be given, and each means what it says.
        set_ipv6_v6only(&socket, true)?;
    }
    set_socket_reuseport(&socket, shares_port)?;
    socket.bind(address)?;
    let listener = socket.listen(BACKLOG)?.into_std()?;
    set_socket_reuseport(&listener, false)?;
    Ok(listener)
}
