//! The accept loop that SSH and telnet share.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use socket2::{SockRef, TcpKeepalive};
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};

use crate::{Admission, Refusal, Ticket};

pub(crate) const KEEPALIVE: Duration = Duration::from_secs(60);
/// A peer that takes none of our output for this long is dropped.
pub(crate) const STALL_TIME: Duration = Duration::from_secs(300);
/// How long a closing line may take to deliver its last output.
pub(crate) const CLOSE_TIME: Duration = Duration::from_secs(2);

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

fn tune(stream: &TcpStream) -> io::Result<()> {
    stream.set_nodelay(true)?;
    let socket = SockRef::from(stream);
    // Telnet's Synch marks a byte as urgent, which the kernel would otherwise take from the stream.
    socket.set_out_of_band_inline(true)?;
    socket.set_tcp_keepalive(&TcpKeepalive::new().with_time(KEEPALIVE).with_interval(KEEPALIVE))?;
    #[cfg(target_os = "linux")]
    {
        socket.set_tcp_user_timeout(Some(STALL_TIME))?;
        // A slow peer should get the newest screen, not megabytes of old ones from the kernel.
        socket.set_tcp_notsent_lowat(16 * 1024)?;
    }
    Ok(())
}

/// Ends our side and waits for the peer's. Closing with input unread would send a reset, which can
/// overtake our last words.
pub(crate) async fn finish(stream: &mut TcpStream) -> io::Result<()> {
    stream.shutdown().await?;
    tokio::io::copy(stream, &mut tokio::io::sink()).await.map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_tuned_socket_sends_at_once_and_finds_a_dead_peer() {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let stream = TcpStream::connect(listener.local_addr().unwrap()).await.unwrap();
        tune(&stream).unwrap();
        let socket = SockRef::from(&stream);
        assert!(stream.nodelay().unwrap() && socket.keepalive().unwrap());
        #[cfg(target_os = "linux")]
        assert_eq!(socket.tcp_user_timeout().unwrap(), Some(STALL_TIME));
    }
}
