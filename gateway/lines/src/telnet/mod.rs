//! Telnet: the listener, and the client that [`crate::dial`] uses.

pub(crate) mod client;
mod codec;
mod com_port;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod line;
mod options;
mod outbox;
mod server;
#[cfg(test)]
mod tests;

use self::codec::Codec;
use self::line::TelnetLine;
use crate::tls::{self, Tls};
use crate::transport::Stream;
use crate::{Admission, Arrival, Entrance, Identity, Line, LineKind, Ticket, Welcome, listener};

/// Accepts connections until dropped. Those already made run on.
pub async fn serve(entrance: impl Into<Entrance>, admission: Admission, welcome: Welcome) {
    let greet =
        move |stream, peer, ticket| greet(Stream::Plain(stream), peer, ticket, welcome.clone());
    listener::accept(entrance.into(), admission, listener::plain_refusal, greet).await;
}

/// The same inside TLS, which starts at once, as on port 992.
pub async fn serve_tls(entrance: Entrance, tls: Tls, admission: Admission, welcome: Welcome) {
    listener::accept(entrance, admission, tls::refusal, move |stream, peer, ticket| {
        let (tls, welcome) = (tls.clone(), welcome.clone());
        async move {
            let stream = tokio::select! {
                stream = tls.accept(stream) => stream,
                why = ticket.dismissal() => Err(std::io::Error::other(why)),
            };
            match stream {
                Ok(stream) => greet(stream, peer, ticket, welcome).await,
                Err(error) => tracing::info!(%peer, ?error, "no TLS handshake"),
            }
        }
    })
    .await;
}

async fn greet(stream: Stream, peer: String, ticket: Ticket, welcome: Welcome) {
    let mut line = Box::new(TelnetLine::new(stream, Codec::server()));
    let learnt = tokio::select! {
        learnt = line.learn_terminal() => learnt,
        why = ticket.dismissal() => {
            line.codec.encode(&listener::plain_refusal(why));
            return line.send_now();
        }
    };
    match learnt {
        Ok(declared) => {
            let (kind, identity) = (LineKind::Telnet, Identity::Unknown);
            welcome(Arrival { line, kind, peer, declared, identity }, ticket);
        }
        Err(error) => {
            tracing::debug!(%peer, %error, "telnet connection ended before its session");
            tokio::select! {
                () = line.close(false) => {}
                _ = ticket.dismissal() => {}
            }
        }
    }
}
