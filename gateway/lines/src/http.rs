//! Connections for HTTP: guarded as any line's are, and then someone else's to answer.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite};

use crate::{Admission, Entrance, Limits, Refusal, Ticket, Tls, listener, tls, transport};

/// For the TLS handshake, the request and its answer.
const REQUEST_TIME: Duration = Duration::from_secs(30);
const MOST_REQUESTS: usize = 256;

pub trait Stream: AsyncRead + AsyncWrite + Send + Unpin {}
impl<T: AsyncRead + AsyncWrite + Send + Unpin> Stream for T {}

/// Accepts connections until dropped. They have places of their own, so that a gateway which is
/// full can still say so, and let an operator in.
pub async fn serve<F: Future<Output = ()> + Send>(
    entrance: Entrance,
    tls: Option<Tls>,
    answer: impl Fn(Box<dyn Stream>, SocketAddr) -> F + Send + Sync + 'static,
) {
    let limits =
        Limits { sign_in_time: REQUEST_TIME, unsigned: MOST_REQUESTS, ..Limits::default() };
    let (refusal, answer) = (if tls.is_some() { tls::refusal } else { refusal }, Arc::new(answer));
    let connection = move |socket, peer: String, ticket: Ticket| {
        let (tls, answer) = (tls.clone(), answer.clone());
        let answering = async move {
            let transport = match tls {
                Some(tls) => tls.accept(socket).await.ok()?,
                None => transport::Stream::Plain(socket),
            };
            let stream: Box<dyn Stream> = match transport {
                transport::Stream::Plain(socket) => Box::new(socket),
                transport::Stream::Tls(tls) => tls,
            };
            answer(stream, peer.parse().ok()?).await;
            Some(())
        };
        async move {
            tokio::select! {
                _ = answering => {}
                _ = ticket.dismissal() => {}
            }
        }
    };
    listener::accept(entrance, Admission::new(limits), refusal, connection).await;
}

fn refusal(why: Refusal) -> Vec<u8> {
    let status =
        if why == Refusal::NotAllowed { "403 Forbidden" } else { "503 Service Unavailable" };
    format!("HTTP/1.1 {status}\r\nConnection: close\r\nContent-Type: text/plain\r\n\r\n{why}\n")
        .into()
}
