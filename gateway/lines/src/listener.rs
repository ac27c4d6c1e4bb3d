//! The accept loop that all listeners share.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use socket2::SockRef;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};

use crate::socket::{CLOSE_TIME, finish, tune};
use crate::{Admission, Refusal, Ticket};

const ACCEPT_PAUSE: Duration = Duration::from_millis(100);
/// Refused connections that may stay open at once while their reason is delivered.
const LINGERING_REFUSALS: usize = 64;

/// Runs `connection` in a task of its own for each peer admitted, and sends the others `refusal`.
pub(crate) async fn accept<F: Future<Output = ()> + Send + 'static>(
    listener: TcpListener,
    admission: Admission,
    refusal: fn(Refusal) -> Vec<u8>,
    connection: impl Fn(TcpStream, String, Ticket) -> F,
) {
    let lingering = Arc::new(Semaphore::new(LINGERING_REFUSALS));
    // Each trouble is logged when it starts, so that a flood cannot fill the log.
    let (mut failing, mut refusing) = (false, false);
    loop {
        let (mut stream, address) = match listener.accept().await {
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
        let peer = std::net::SocketAddr::new(address.ip().to_canonical(), address.port());
        match admission.admit() {
            Ok(ticket) => {
                refusing = false;
                if let Err(error) = tune(&stream) {
                    tracing::debug!(%peer, %error, "cannot set socket options");
                }
                tokio::spawn(connection(stream, peer.to_string(), ticket));
            }
            Err(reason) => {
                if !std::mem::replace(&mut refusing, true) {
                    tracing::warn!(%peer, %reason, "refusing connections");
                }
                // A new socket's buffer is empty, so this is sent whole or the peer is gone.
                let _ = SockRef::from(&stream).send(&refusal(reason));
                if let Ok(place) = lingering.clone().try_acquire_owned() {
                    tokio::spawn(async move {
                        let _ = timeout(CLOSE_TIME, finish(&mut stream)).await;
                        drop(place);
                    });
                }
            }
        }
    }
}

pub(crate) fn plain_refusal(reason: Refusal) -> Vec<u8> {
    format!("{reason}\r\n").into_bytes()
}
