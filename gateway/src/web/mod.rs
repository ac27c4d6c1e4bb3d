//! The web console: a page, a WebSocket that is a terminal's line, and one for operators.
//!
//! There are no cookies. A password is proven on the socket that uses it, so another site's page
//! has nothing to borrow, and `guard` keeps it from opening a socket at all.

mod guard;
mod line;
mod operator;
mod page;
mod replay;

use std::sync::Arc;

use axum::extract::State;
use axum::extract::ws::{Message, WebSocketUpgrade};
use axum::middleware::from_fn_with_state;
use axum::response::Response;
use axum::routing::get;
use axum::{Extension, Router};
use goldkey_lines::{Admission, Arrival, Declared, Identity, LineKind};

pub use guard::HostName;

use self::line::WebLine;
use crate::http::Peer;
use crate::session::Door;

/// The definition of the page's terminal.
const TERMINAL: &str = "browser";
/// The page sends a long paste in smaller pieces.
const LARGEST_MESSAGE: usize = 16 << 10;

/// One listener's console.
pub struct Web {
    pub door: Arc<Door>,
    /// The names by which it may be reached, besides `localhost` and addresses.
    pub hosts: Vec<HostName>,
    /// Apart from the terminals', so that an operator can get into a gateway that is full.
    pub operators: Admission,
}

impl Web {
    pub fn routes(self) -> Router {
        let web = Arc::new(self);
        page::routes()
            .route("/terminal", get(terminal))
            .route("/operator", get(operator))
            .layer(from_fn_with_state(web.clone(), guard::check))
            .with_state(web)
    }
}

async fn terminal(
    State(web): State<Arc<Web>>,
    Extension(Peer(peer)): Extension<Peer>,
    upgrade: WebSocketUpgrade,
) -> Response {
    bounded(upgrade).on_upgrade(async move |mut socket| {
        let ticket = match web.door.shared.admission.admit(Some(peer.ip())) {
            Ok(ticket) => ticket,
            Err(why) => return drop(socket.send(Message::binary(why.to_string())).await),
        };
        let arrival = Arrival {
            line: Box::new(WebLine::new(socket)),
            kind: LineKind::Web,
            peer: peer.to_string(),
            declared: Declared {
                terminal: Some(TERMINAL.into()),
                utf8: Some(true),
                ..Declared::default()
            },
            identity: Identity::Unknown,
        };
        web.door.clone().session(arrival, Some(ticket)).await;
    })
}

async fn operator(
    State(web): State<Arc<Web>>,
    Extension(Peer(peer)): Extension<Peer>,
    upgrade: WebSocketUpgrade,
) -> Response {
    bounded(upgrade).on_upgrade(move |socket| operator::serve(web, socket, peer))
}

fn bounded(upgrade: WebSocketUpgrade) -> WebSocketUpgrade {
    upgrade
        .read_buffer_size(1024)
        .write_buffer_size(0)
        .max_frame_size(LARGEST_MESSAGE)
        .max_message_size(LARGEST_MESSAGE)
        // Past any one message, but a peer that pings and never reads must meet some limit.
        .max_write_buffer_size(16 << 20)
}
