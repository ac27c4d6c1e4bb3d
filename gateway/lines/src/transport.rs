//! What a protocol is spoken over: TCP, or TLS.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt, ReadBuf};
use tokio::net::TcpStream;
use tokio_rustls::server::TlsStream;

use crate::socket;

pub(crate) enum Stream {
    Plain(TcpStream),
    Tls(Box<TlsStream<TcpStream>>),
}

impl From<TcpStream> for Stream {
    fn from(stream: TcpStream) -> Stream {
        Stream::Plain(stream)
    }
}

impl Stream {
    /// One read, which gives 0 at the end.
    pub(crate) fn poll_read(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<usize>> {
        let tls = match self {
            Stream::Plain(stream) => return socket::poll_read(stream, cx, buffer),
            Stream::Tls(tls) => tls,
        };
        let mut buffer = ReadBuf::new(buffer);
        Poll::Ready(match ready!(Pin::new(tls).poll_read(cx, &mut buffer)) {
            Ok(()) => Ok(buffer.filled().len()),
            // Many clients hang up with no close_notify.
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Ok(0),
            Err(error) => Err(error),
        })
    }

    pub(crate) fn writer(&mut self) -> Pin<&mut (dyn AsyncWrite + Unpin + Send)> {
        Pin::new(match self {
            Stream::Plain(stream) => stream,
            Stream::Tls(tls) => tls,
        })
    }

    /// Writes what can go now, and leaves alone any task that waits to write.
    pub(crate) fn try_write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Stream::Plain(stream) => stream.try_write(bytes),
            Stream::Tls(tls) => io::Write::write(&mut tls.get_mut().1.writer(), bytes),
        }
    }

    pub(crate) async fn finish(&mut self) -> io::Result<()> {
        match self {
            Stream::Plain(stream) => socket::finish(stream).await,
            Stream::Tls(tls) => {
                tls.shutdown().await?;
                tokio::io::copy(tls.get_mut().0, &mut tokio::io::sink()).await.map(drop)
            }
        }
    }
}
