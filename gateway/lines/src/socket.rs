//! What all TCP connections share, whichever end made them.

use std::io;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use socket2::{SockRef, TcpKeepalive};
use tokio::io::AsyncWriteExt;
use tokio::net::TcpStream;

pub(crate) const KEEPALIVE: Duration = Duration::from_secs(60);
/// A peer that takes none of our output for this long is dropped.
pub(crate) const STALL_TIME: Duration = Duration::from_secs(300);
/// How long a closing line may take to deliver its last output.
pub(crate) const CLOSE_TIME: Duration = Duration::from_secs(2);

pub(crate) fn tune(stream: &TcpStream) -> io::Result<()> {
    tune_with(stream, KEEPALIVE, STALL_TIME)
}

fn tune_with(stream: &TcpStream, keepalive: Duration, stall_time: Duration) -> io::Result<()> {
    stream.set_nodelay(true)?;
    let socket = SockRef::from(stream);
    // Telnet's Synch marks a byte as urgent, which the kernel would otherwise take from the stream.
    socket.set_out_of_band_inline(true)?;
    socket.set_tcp_keepalive(&TcpKeepalive::new().with_time(keepalive).with_interval(keepalive))?;
    socket.set_tcp_user_timeout(Some(stall_time))?;
    // A slow peer should get the newest screen, not megabytes of old ones from the kernel.
    socket.set_tcp_notsent_lowat(16 * 1024)
}

/// One read, which gives 0 at the end. Not `AsyncRead`, which takes a short read to mean that
/// nothing is left: a read also stops short at urgent data.
pub(crate) fn poll_read(
    stream: &TcpStream,
    cx: &mut Context<'_>,
    buffer: &mut [u8],
) -> Poll<io::Result<usize>> {
    // A read into no room gives 0, which would pass for a hang-up.
    if buffer.is_empty() {
        return Poll::Pending;
    }
    loop {
        ready!(stream.poll_read_ready(cx))?;
        match stream.try_read(buffer) {
            Ok(count) => return Poll::Ready(Ok(count)),
            Err(error) => match error.kind() {
                io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted => {}
                io::ErrorKind::ConnectionReset => return Poll::Ready(Ok(0)),
                _ => return Poll::Ready(Err(error)),
            },
        }
    }
}

/// Ends our side and waits for the peer's. Closing with input unread would send a reset, which can
/// overtake our last words.
pub(crate) async fn finish(stream: &mut TcpStream) -> io::Result<()> {
    stream.shutdown().await?;
    tokio::io::copy(stream, &mut tokio::io::sink()).await.map(drop)
}

#[cfg(test)]
mod tests {
    use tokio::net::TcpListener;

    use super::*;

    #[tokio::test]
    async fn a_tuned_socket_sends_at_once_and_finds_a_dead_peer() {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let stream = TcpStream::connect(listener.local_addr().unwrap()).await.unwrap();
        tune(&stream).unwrap();
        let socket = SockRef::from(&stream);
        assert!(stream.nodelay().unwrap() && socket.keepalive().unwrap());
        assert_eq!(socket.tcp_user_timeout().unwrap(), Some(STALL_TIME));
    }

    #[tokio::test]
    async fn a_pulled_cable_ends_the_line_whether_it_is_idle_or_sending() {
        const SECOND: Duration = Duration::from_secs(1);
        async fn ending(sent: &[u8]) -> io::ErrorKind {
            let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
            let address = listener.local_addr().unwrap().to_string();
            let mut stream = crate::dial::reach(&address).await.unwrap();
            assert_eq!(SockRef::from(&stream).tcp_user_timeout().unwrap(), Some(STALL_TIME));
            tune_with(&stream, SECOND, SECOND).unwrap();
            // BPF's "return 0": the peer's own socket drops each packet, and so answers none.
            let (peer, _) = listener.accept().await.unwrap();
            SockRef::from(&peer).attach_filter(&[socket2::SockFilter::new(6, 0, 0, 0)]).unwrap();
            stream.write_all(sent).await.unwrap();
            let read = std::future::poll_fn(|cx| poll_read(&stream, cx, &mut [0]));
            tokio::time::timeout(60 * SECOND, read).await.unwrap().unwrap_err().kind()
        }
        let endings = tokio::join!(ending(b""), ending(b"unanswered"));
        assert_eq!(endings, (io::ErrorKind::TimedOut, io::ErrorKind::TimedOut));
    }
}
