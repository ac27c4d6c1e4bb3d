//! Raw TCP: the bytes of a serial line, with no protocol around them.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use tokio::io::AsyncWrite;
use tokio::net::TcpStream;
use tokio::time::timeout;

use crate::dial::HostLine;
use crate::socket::{self, CLOSE_TIME};
use crate::{
    Admission, Arrival, Declared, Entrance, Identity, Line, LineKind, Received, Welcome, listener,
};

/// Accepts connections until dropped. Those already made run on.
pub async fn serve(entrance: impl Into<Entrance>, admission: Admission, welcome: Welcome) {
    listener::accept(
        entrance.into(),
        admission,
        listener::plain_refusal,
        move |stream, peer, ticket| {
            let (line, kind) = (Box::new(RawLine(stream)), LineKind::Raw);
            let (declared, identity) = (Declared::default(), Identity::Unknown);
            welcome(Arrival { line, kind, peer, declared, identity }, ticket);
            async {}
        },
    )
    .await;
}

pub(crate) struct RawLine(pub(crate) TcpStream);

impl Line for RawLine {
    fn poll_receive(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<Received>> {
        socket::poll_read(&self.0, cx, buffer)
            .map_ok(|count| if count == 0 { Received::HungUp } else { Received::Bytes(count) })
    }

    fn poll_send(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.0).poll_write(cx, bytes)
    }

    fn poll_flush(&mut self, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn close(mut self: Box<Self>, _: bool) -> Pin<Box<dyn Future<Output = ()> + Send>> {
        Box::pin(async move {
            let _ = timeout(CLOSE_TIME, socket::finish(&mut self.0)).await;
        })
    }
}

impl HostLine for RawLine {}
