//! Telnet: the listener, and the client that [`crate::dial`] uses.

pub(crate) mod client;
mod codec;
mod com_port;
mod line;
mod options;
mod outbox;
mod server;
#[cfg(test)]
mod tests;

use tokio::net::TcpListener;

use self::codec::Codec;
use self::line::TelnetLine;
use crate::{Admission, Arrival, Identity, Line, LineKind, Welcome, listener};

/// Accepts connections until dropped. Those already made run on.
pub async fn serve(listener: TcpListener, admission: Admission, welcome: Welcome) {
    listener::accept(listener, admission, listener::plain_refusal, move |stream, peer, ticket| {
        let welcome = welcome.clone();
        async move {
            let mut line = Box::new(TelnetLine::new(stream, Codec::server()));
            match line.learn_terminal().await {
                Ok(declared) => {
                    let (kind, identity) = (LineKind::Telnet, Identity::Unknown);
                    welcome(Arrival { line, kind, peer, declared, identity }, ticket);
                }
                Err(error) => {
                    tracing::debug!(%peer, %error, "telnet connection ended before its session");
                    line.close(false).await;
                }
            }
        }
    })
    .await;
}
