//! Serial and dialled lines. One that a reload changes or removes is closed only when nobody is
//! signed in on it.

use std::collections::BTreeMap;
use std::sync::Arc;

use goldkey_engine::source::Digests;
use goldkey_lines::serial::{self, Pty};
use goldkey_lines::{Arrival, LineKind, terminal_server};
use tokio::sync::{Mutex, watch};
use tokio::task::JoinSet;

use super::Plan;
use crate::config::{Dial, LineOptions, SerialPort};
use crate::error::Error;
use crate::registry::{Listing, Standing, line_name};
use crate::session::{Door, Shared};
use crate::site::Site;

#[derive(Clone, PartialEq)]
enum Wiring {
    Serial(SerialPort),
    Dialled(Dial),
}

pub struct Port {
    wiring: Wiring,
    door: Arc<Door>,
    /// The site's terminal definitions: one of them is already in use at the sign-in screen.
    terminals: Digests,
}

/// As a session's listing has its line and its peer.
type Place = (&'static str, String);
type Wanted = Option<Arc<Port>>;

#[derive(Default)]
pub struct Ports {
    /// One that is removed stays here, so that if it comes back it waits for its own session.
    wanted: BTreeMap<(Place, usize), watch::Sender<Wanted>>,
    tasks: JoinSet<()>,
}

impl Ports {
    /// Nothing is opened yet.
    pub fn prepare(plan: &Plan, site: &Site, shared: &Arc<Shared>) -> Result<Vec<Port>, Error> {
        let dialled = plan.dial.iter().cloned().map(Wiring::Dialled);
        let port = |wiring: Wiring| {
            let (options, trusted) = match &wiring {
                Wiring::Serial(port) => (&port.options, true),
                Wiring::Dialled(dial) => (&dial.options, dial.is_loopback()),
            };
            let door =
                plan.door(shared, site, (wiring.kind(), &wiring.peer()), options, trusted)?;
            Ok(Port { wiring, door, terminals: site.sources.terminals.clone() })
        };
        dialled.chain(plan.serial.iter().cloned().map(Wiring::Serial)).map(port).collect()
    }

    /// Gives a line for each port that has been added, changed or removed.
    pub fn replace(&mut self, ports: Vec<Port>, sessions: &[Listing]) -> Vec<String> {
        let mut new = BTreeMap::new();
        for port in ports {
            // A terminal server may have several ports behind one address.
            let mut key = ((line_name(port.wiring.kind()), port.wiring.peer()), 0);
            while new.contains_key(&key) {
                key.1 += 1;
            }
            self.wanted.entry(key.clone()).or_insert_with(|| {
                let (wanted, wishes) = watch::channel(None);
                self.tasks.spawn(keep(wishes));
                wanted
            });
            new.insert(key, Arc::new(port));
        }
        let mut changes = Vec::new();
        for (key @ ((line, peer), _), wanted) in &self.wanted {
            let (old, new) = (wanted.borrow().clone(), new.remove(key));
            let how = match (&old, &new) {
                (None, Some(_)) => "Added",
                (Some(_), None) => "Removed",
                (Some(old), Some(new)) if !old.is_like(new) => "Changed",
                _ => continue,
            };
            new.as_ref().inspect(|port| port.wiring.log());
            wanted.send_replace(new);
            let is_on_it = |it: &&Listing| {
                (it.line == *line && it.peer == *peer)
                    && (it.identity != Standing::SigningIn && it.waiting.is_none())
            };
            let session = sessions.iter().find(is_on_it).map(|it| it.session);
            let when = session.map(|it| format!(", from the end of session {it}"));
            changes.push(format!("{how} the line {peer}{}", when.unwrap_or_default()));
        }
        changes
    }

    /// The demo's simulated line, which no reload changes.
    pub fn serve_pty(&mut self, pty: Pty, door: Arc<Door>) {
        self.tasks.spawn(pty.serve(move |arrival| on_port(door.clone(), arrival, None)));
    }

    pub fn door_for_pty(
        pty: &Pty,
        plan: &Plan,
        site: &Site,
        shared: &Arc<Shared>,
    ) -> Result<Arc<Door>, Error> {
        let place = pty.path().display();
        plan.door(shared, site, (LineKind::Serial, &place), &LineOptions::default(), true)
    }

    pub async fn close(&mut self) {
        self.tasks.shutdown().await;
    }
}

impl Wiring {
    fn kind(&self) -> LineKind {
        match self {
            Wiring::Serial(_) => LineKind::Serial,
            Wiring::Dialled(_) => LineKind::Dialled,
        }
    }

    fn peer(&self) -> String {
        match self {
            Wiring::Serial(port) => port.path.display().to_string(),
            Wiring::Dialled(dial) => dial.address.clone(),
        }
    }

    fn log(&self) {
        match self {
            Wiring::Serial(SerialPort { path, settings, .. }) => {
                tracing::info!(port = ?path, settings.baud, format = %settings.format, "serving a serial line")
            }
            Wiring::Dialled(dial) => {
                tracing::info!(port = ?dial.address, "serving a terminal server's port")
            }
        }
    }
}

impl Port {
    fn is_like(&self, other: &Port) -> bool {
        (&self.wiring, &self.terminals) == (&other.wiring, &other.terminals)
            && (self.door.no_login, self.door.idle) == (other.door.no_login, other.door.idle)
    }

    /// Until `closing` changes and the line is free.
    async fn serve(&self, mut closing: watch::Receiver<Wanted>) {
        let (in_use, for_sessions) = (Mutex::new(()), closing.clone());
        let session = |arrival| {
            let (in_use, mut closing) = (&in_use, for_sessions.clone());
            async move {
                let _in_use = in_use.lock().await;
                let closing = Box::pin(async move { _ = closing.changed().await });
                on_port(self.door.clone(), arrival, Some(closing)).await;
            }
        };
        let serving = async {
            match self.wiring.clone() {
                Wiring::Serial(SerialPort { path, settings, answering, .. }) => {
                    serial::serve(path, settings, answering, session).await
                }
                Wiring::Dialled(Dial { address, protocol, .. }) => {
                    terminal_server::serve(address, protocol, session).await
                }
            }
        };
        let vacated = async {
            let _ = closing.changed().await;
            in_use.lock().await
        };
        tokio::select! {
            () = serving => {}
            _free = vacated => {}
        }
    }
}

async fn keep(mut wanted: watch::Receiver<Wanted>) {
    loop {
        let port = wanted.borrow_and_update().clone();
        if let Some(port) = port {
            port.serve(wanted.clone()).await;
        }
        if wanted.changed().await.is_err() {
            return;
        }
    }
}

async fn on_port(door: Arc<Door>, arrival: Arrival, closing: crate::session::Closing) {
    if door.shared.registry.is_stopping() {
        std::future::pending().await
    }
    door.session_on_port(arrival, closing).await;
}
