//! The accept loop that all listeners share.

use std::io;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde_json::json;
use socket2::SockRef;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{Instant, sleep, timeout};

use crate::locking::lock;
use crate::socket::{CLOSE_TIME, finish, tune};
use crate::{Admission, Audit, Networks, Refusal, Ticket, proxy};

const ACCEPT_PAUSE: Duration = Duration::from_millis(100);
/// Refused connections that may stay open at once while their reason is delivered.
const LINGERING_REFUSALS: usize = 64;
/// Between reports of refusals, so that a flood cannot fill the logs.
const REPORT_PAUSE: Duration = Duration::from_secs(1);
/// A proxy sends its header as soon as it connects.
const HEADER_TIME: Duration = Duration::from_secs(5);

/// A listening socket, and who may call it.
pub struct Entrance {
    pub socket: TcpListener,
    pub callers: Callers,
    pub audit: Option<Audit>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Callers {
    /// Anyone, if there are none.
    pub allowed: Networks,
    /// These must send a PROXY header, and nobody else's is read.
    pub proxies: Networks,
}

impl From<TcpListener> for Entrance {
    fn from(socket: TcpListener) -> Entrance {
        Entrance { socket, callers: Callers::default(), audit: None }
    }
}

struct Gate<C> {
    callers: Callers,
    audit: Option<Audit>,
    admission: Admission,
    refusal: fn(Refusal) -> Vec<u8>,
    connection: C,
    lingering: Arc<Semaphore>,
    /// When a refusal may next be reported, and how many have not been.
    reports: Mutex<(Instant, u64)>,
}

/// Runs `connection` in a task of its own for each peer admitted, and sends the others `refusal`.
pub(crate) async fn accept<F: Future<Output = ()> + Send + 'static>(
    Entrance { socket, callers, audit }: Entrance,
    admission: Admission,
    refusal: fn(Refusal) -> Vec<u8>,
    connection: impl Fn(TcpStream, String, Ticket) -> F + Send + Sync + 'static,
) {
    let lingering = Arc::new(Semaphore::new(LINGERING_REFUSALS));
    let reports = Mutex::new((Instant::now(), 0));
    let gate =
        Arc::new(Gate { callers, audit, admission, refusal, connection, lingering, reports });
    let mut failing = false;
    loop {
        let (stream, peer) = match socket.accept().await {
            Ok(accepted) => accepted,
            Err(error) if error.kind() == io::ErrorKind::ConnectionAborted => continue,
            Err(error) => {
                if !std::mem::replace(&mut failing, true) {
                    tracing::warn!(%error, "cannot accept connections; still trying");
                }
                sleep(ACCEPT_PAUSE).await;
                continue;
            }
        };
        failing = false;
        if gate.callers.proxies.contains(peer.ip()) {
            tokio::spawn(gate.clone().ask_proxy(stream, peer));
        } else {
            gate.admit(stream, peer);
        }
    }
}

impl<C: Fn(TcpStream, String, Ticket) -> F, F: Future<Output = ()> + Send + 'static> Gate<C> {
    async fn ask_proxy(self: Arc<Self>, mut stream: TcpStream, proxy: SocketAddr) {
        let place = match self.admission.admit(None) {
            Ok(place) => place,
            Err(reason) => return self.refuse(stream, proxy, reason),
        };
        let header = tokio::select! {
            header = timeout(HEADER_TIME, proxy::caller(&mut stream)) => header,
            _ = place.dismissal() => return,
        };
        drop(place);
        match header.unwrap_or_else(|late| Err(late.into())) {
            Ok(caller) => self.admit(stream, caller.unwrap_or(proxy)),
            Err(error) => {
                // A health check may hang up without a word.
                if matches!(error.kind(), io::ErrorKind::InvalidData | io::ErrorKind::TimedOut) {
                    self.report(proxy, "The proxy sent no PROXY header.");
                }
            }
        }
    }

    fn admit(&self, stream: TcpStream, peer: SocketAddr) {
        let peer = SocketAddr::new(peer.ip().to_canonical(), peer.port());
        let allowed = &self.callers.allowed;
        if !allowed.is_empty() && !allowed.contains(peer.ip()) {
            return self.refuse(stream, peer, Refusal::NotAllowed);
        }
        match self.admission.admit(Some(peer.ip())) {
            Ok(ticket) => {
                if let Err(error) = tune(&stream) {
                    tracing::debug!(%peer, %error, "cannot set socket options");
                }
                tokio::spawn((self.connection)(stream, peer.to_string(), ticket));
            }
            Err(reason) => self.refuse(stream, peer, reason),
        }
    }

    fn refuse(&self, mut stream: TcpStream, peer: SocketAddr, reason: Refusal) {
        self.report(peer, &reason.to_string());
        // A new socket's buffer is empty, so this is sent whole or the peer is gone.
        let _ = SockRef::from(&stream).send(&(self.refusal)(reason));
        if let Ok(place) = self.lingering.clone().try_acquire_owned() {
            tokio::spawn(async move {
                let _ = timeout(CLOSE_TIME, finish(&mut stream)).await;
                drop(place);
            });
        }
    }

    fn report(&self, peer: SocketAddr, why: &str) {
        let mut reports = lock(&self.reports);
        let (next, unreported) = *reports;
        if Instant::now() < next {
            *reports = (next, unreported + 1);
            return;
        }
        *reports = (Instant::now() + REPORT_PAUSE, 0);
        tracing::warn!(%peer, why, unreported, "refused a connection");
        if let Some(audit) = &self.audit {
            audit.record("refused", json!({"peer": peer, "why": why, "unreported": unreported}));
        }
    }
}

pub(crate) fn plain_refusal(reason: Refusal) -> Vec<u8> {
    format!("{reason}\r\n").into_bytes()
}
