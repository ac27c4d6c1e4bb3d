//! Opens the lines, serves them until told to stop, and then lets the sessions go.

mod changes;
mod listeners;
mod plan;
mod ports;
mod reload;

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use goldkey_lines::serial::Pty;
use goldkey_lines::{Admission, Audit, SignIn, Users, make_private};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use serde_json::json;
use tokio::sync::mpsc;
use tokio::task::JoinSet;

pub use listeners::Service;
pub use plan::Plan;
pub use reload::{Report, Request, Source};

use self::listeners::Listeners;
use self::ports::Ports;
use crate::cluster::Cluster;
use crate::edition::{Edition, Editions};
use crate::error::Error;
use crate::recordings::Recordings;
use crate::session::{Shared, Work};
use crate::signals::{survive_file_size_limit, told_to_stop};
use crate::survival::Survival;
use crate::{control, memory, monitoring};

/// How long sessions have to leave their terminals sane, and programs to end.
const STOP_TIME: Duration = Duration::from_secs(8);

pub struct Gateway {
    shared: Arc<Shared>,
    state: PathBuf,
    listeners: Listeners,
    ports: Ports,
    /// The control socket among them.
    chores: JoinSet<()>,
    requests: mpsc::Receiver<Request>,
    /// Those that need a restart are still as they are here.
    first_settings: toml::Table,
    keeps_metrics: bool,
    pub pty: Option<PathBuf>,
}

impl Gateway {
    /// Everything that can fail comes before anything is served.
    pub fn start(plan: Plan, mut edition: Edition, state: &Path) -> Result<Gateway, Error> {
        allow_many_files();
        survive_file_size_limit();
        make_private(state);
        let work = &edition.work;
        // One queue, so that tasks and sign-ins are in order.
        let audit = work.acms().map_or_else(|| Audit::at(state), |system| system.audit.clone());
        let admission = Admission::new(plan.limits);
        let cluster = work.acms().map_or_else(|| Cluster::join(state), |it| Ok(it.cluster()))?;
        let users = cluster.as_ref().map_or_else(|| Users::at(state), |it| it.users());
        let sign_in = SignIn::new(users, audit.clone());
        edition.site.hosts.audit = Some(audit.clone());
        let (registry, meters) = Default::default();
        let recordings = Recordings::at(state);
        let survival =
            Arc::new(Survival::start(plan.sessions, work.acms().is_some(), cluster.clone(), state));
        let editions = Editions::new(edition);
        let shared = Shared {
            editions,
            sign_in,
            audit,
            admission,
            registry,
            meters,
            recordings,
            survival,
            cluster,
        };
        let shared = Arc::new(shared);
        let (site, keeps_metrics) = (&shared.editions.current().site, !plan.metrics.is_empty());
        if keeps_metrics {
            monitoring::enable();
        }
        let listeners = Listeners::default().prepare(&plan, site, &shared, state)?;
        let ports = Ports::prepare(&plan, site, &shared)?;
        let with_door =
            |pty: Pty| Ports::door_for_pty(&pty, &plan, site, &shared).map(|door| (pty, door));
        let pty = plan.pty.then(|| with_door(Pty::open()?)).transpose()?;
        if plan.asks_who() {
            shared.sign_in.users().list()?;
        }
        plan.warn(&shared);
        let control = control::Server::bind(state)?;

        let (reloads, requests) = mpsc::channel(1);
        let mut gateway = Gateway {
            shared: shared.clone(),
            state: state.into(),
            listeners: Listeners::default(),
            ports: Ports::default(),
            chores: JoinSet::new(),
            requests,
            first_settings: site.sources.settings.clone(),
            keeps_metrics,
            pty: pty.as_ref().map(|(pty, _)| pty.path().to_owned()),
        };
        shared.audit.record("gateway_start", json!({"pid": std::process::id()}));
        gateway.chores.spawn(memory::give_back(shared.admission.clone()));
        site.hosts.connect_consoles();
        gateway.chores.spawn(control.serve(shared.clone(), reloads));
        if let Some(cluster) = shared.cluster.clone() {
            // Not a chore, because others must have answers while sessions are being let go.
            tokio::spawn(cluster.serve(shared.clone()));
        }
        if keeps_metrics {
            tokio::spawn(monitoring::keep_up());
        }
        gateway.listeners.replace(listeners);
        gateway.ports.replace(ports, &[]);
        if let Some((pty, door)) = pty {
            gateway.ports.serve_pty(pty, door);
        }
        Ok(gateway)
    }

    /// Each with whether it speaks TLS.
    pub fn addresses(&self, service: Service) -> impl Iterator<Item = (SocketAddr, bool)> {
        let sockets = self.listeners.sockets.iter().filter(move |it| it.service == service);
        sockets.map(|it| (it.address, it.has_tls()))
    }

    /// Warns the users, and gives them time. Another signal cuts that short.
    async fn drain(&self) {
        let (registry, time) = (&self.shared.registry, self.shared.survival.settings.drain());
        let Some(hurry) = told_to_stop().ok().filter(|_| !time.is_zero()) else { return };
        if !registry.list().is_empty() {
            let seconds = time.as_secs();
            tracing::info!(seconds, "users may finish; a second signal ends their sessions now");
        }
        registry.drain(time);
        tokio::select! {
            _ = tokio::time::timeout(time, registry.emptied()) => {}
            () = hurry => {}
        }
    }

    pub async fn stop(mut self) {
        tracing::info!("stopping");
        self.listeners.close_to_terminals().await;
        self.chores.shutdown().await;
        drop(std::mem::replace(&mut self.requests, mpsc::channel(1).1));
        let editions = self.shared.editions.in_use();
        self.drain().await;
        self.shared.registry.stop();
        let ended = async {
            self.shared.registry.emptied().await;
            for edition in &editions {
                match &edition.work {
                    Work::Program(program) => program.all_ended().await,
                    Work::CommandLine(line) => line.all_ended().await,
                    Work::Menus(system) => system.stop().await,
                    _ => {}
                }
            }
        };
        let _ = tokio::time::timeout(STOP_TIME, ended).await;
        self.ports.close().await;
        self.shared.survival.stop().await;
        if let Some(cluster) = &self.shared.cluster {
            cluster.leave().await;
        }
        let audit = self.shared.audit.clone();
        audit.record("gateway_stop", json!({"pid": std::process::id()}));
        if let Ok(Err(error)) = tokio::task::spawn_blocking(move || audit.flush()).await {
            tracing::error!(%error, "the last audit records are lost");
        }
    }
}

/// The usual soft limit of 1,024 descriptors is far below the limit on sessions.
fn allow_many_files() {
    let Rlimit { maximum, .. } = getrlimit(Resource::Nofile);
    if let Err(error) = setrlimit(Resource::Nofile, Rlimit { current: maximum, maximum }) {
        tracing::warn!(%error, "cannot raise the limit on open files");
    }
}
