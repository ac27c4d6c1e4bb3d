//! The SSH listener: one shell on each connection, and nothing else.

mod algorithms;
mod authorized_keys;
mod connection;
mod host_key;
mod inbox;
mod line;
mod socket;

use std::sync::Arc;
use std::time::Duration;

use bytes::BufMut;
use russh::server::{Config, start_stream};
use russh::{Disconnect, SshId};
use tokio::net::TcpStream;

pub use authorized_keys::{AuthorizedKeys, AuthorizedKeysError, Key};
pub use host_key::{HostKey, HostKeyError};

use self::connection::Connection;
use self::inbox::Inbox;
use self::socket::Socket;
use crate::{Admission, Entrance, Refusal, SignIn, Ticket, Welcome, listener};

const SERVER_ID: &str = "SSH-2.0-Goldkey";

#[derive(Clone)]
pub struct Settings {
    pub host_key: HostKey,
    /// An RSA host key, which comes with the other algorithms that old clients need.
    pub legacy: Option<HostKey>,
    pub sign_in: SignIn,
    pub authorized_keys: Arc<AuthorizedKeys>,
    /// Lets anyone in, under any name.
    pub no_login: bool,
}

/// Accepts connections until dropped. Those already made run on.
pub async fn serve(
    entrance: impl Into<Entrance>,
    settings: Settings,
    admission: Admission,
    welcome: Welcome,
) {
    let config = Arc::new(config(&settings));
    let settings = Arc::new(settings);
    listener::accept(entrance.into(), admission, refusal, move |stream, peer, ticket| {
        run(stream, peer, ticket, config.clone(), settings.clone(), welcome.clone())
    })
    .await;
}

fn config(settings: &Settings) -> Config {
    let keys = std::iter::once(&settings.host_key).chain(&settings.legacy);
    Config {
        server_id: SshId::Standard(SERVER_ID.into()),
        keys: keys.map(HostKey::private_key).collect(),
        preferred: if settings.legacy.is_some() {
            algorithms::legacy()
        } else {
            algorithms::modern()
        },
        methods: connection::methods(true),
        // Every client opens by trying `none`, which is not a guess.
        auth_rejection_time_initial: Some(Duration::ZERO),
        window_size: inbox::WINDOW,
        event_buffer_size: 1,
        inactivity_timeout: None,
        keepalive_interval: Some(crate::socket::KEEPALIVE),
        ..Config::default()
    }
}

/// Returning drops the socket, which is the one way to end a connection that nothing can block.
async fn run(
    stream: TcpStream,
    peer: String,
    ticket: Ticket,
    config: Arc<Config>,
    settings: Arc<Settings>,
    welcome: Welcome,
) {
    let dismissal = ticket.dismissal();
    let inbox = Arc::new(Inbox::default());
    let socket = Socket::new(stream, inbox.clone());
    let connection = Connection::new(peer.clone(), ticket, settings, welcome, inbox.clone());
    let protocol = async {
        let (_, running) = Box::pin(start_stream(config, socket, connection)).await?;
        Box::pin(running).await
    };
    let dismissed = async {
        let why = dismissal.await;
        if inbox.has_line() {
            std::future::pending().await
        }
        why
    };
    tokio::select! {
        result = protocol => if let Err(error) = result {
            tracing::debug!(%peer, ?error, "SSH connection ended");
        },
        why = dismissed => tracing::debug!(%peer, %why, "no sign-in"),
        () = inbox.line_dropped() => {}
    }
}

/// Our version line and a plain SSH_MSG_DISCONNECT (RFC 4253, sections 6 and 11.1). Clients show
/// its text, and it costs us no key exchange.
fn refusal(reason: Refusal) -> Vec<u8> {
    const SSH_MSG_DISCONNECT: u8 = 1;
    let text = reason.to_string();
    let mut payload = vec![SSH_MSG_DISCONNECT];
    payload.put_u32(match reason {
        Refusal::NotAllowed => Disconnect::HostNotAllowedToConnect,
        _ => Disconnect::TooManyConnections,
    } as u32);
    payload.put_u32(text.len() as u32);
    payload.put(text.as_bytes());
    payload.put_u32(0); // No language tag.

    // At least four bytes, and enough to make the packet a multiple of eight.
    let padding = 4 + (8 - (4 + 1 + payload.len() + 4) % 8) % 8;
    let mut bytes = format!("{SERVER_ID}\r\n").into_bytes();
    bytes.put_u32((1 + payload.len() + padding) as u32);
    bytes.put_u8(padding as u8);
    bytes.put(&payload[..]);
    bytes.put_bytes(0, padding);
    bytes
}
