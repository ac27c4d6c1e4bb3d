//! HTTP/1.1, as the web console and the metrics port serve it.

use std::net::SocketAddr;

use axum::Router;
use axum::http::header::CONNECTION;
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::map_response;
use axum::response::Response;
use goldkey_lines::http::Stream;
use goldkey_lines::{Entrance, Tls};
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::TokioIo;
use hyper_util::service::TowerToHyperService;

const LARGEST_HEAD: usize = 32 << 10;

/// The caller, as an extension of each request.
#[derive(Clone, Copy)]
pub struct Peer(pub SocketAddr);

/// Answers one request a connection, so that no idle one keeps a place. A WebSocket lives on.
pub async fn serve(entrance: Entrance, tls: Option<Tls>, routes: Router) {
    let routes = TowerToHyperService::new(routes.layer(map_response(close_afterwards)));
    let answer = move |stream, peer| answer(stream, peer, routes.clone());
    goldkey_lines::http::serve(entrance, tls, answer).await;
}

async fn answer(stream: Box<dyn Stream>, peer: SocketAddr, routes: TowerToHyperService<Router>) {
    let service = service_fn(move |mut request: hyper::Request<hyper::body::Incoming>| {
        request.extensions_mut().insert(Peer(peer));
        routes.call(request)
    });
    let connection = http1::Builder::new()
        .max_buf_size(LARGEST_HEAD)
        .half_close(true)
        .serve_connection(TokioIo::new(stream), service);
    if let Err(error) = connection.with_upgrades().await {
        tracing::debug!(%peer, %error, "an HTTP request failed");
    }
}

async fn close_afterwards(mut response: Response) -> Response {
    if response.status() != StatusCode::SWITCHING_PROTOCOLS {
        response.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
    }
    response
}
