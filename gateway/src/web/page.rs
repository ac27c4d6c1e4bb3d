//! The page's files, which are built into the binary from `gateway/web/`.

use std::sync::Arc;

use axum::Router;
use axum::extract::State;
use axum::http::StatusCode;
use axum::http::header::{CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::response::{Html, IntoResponse};
use axum::routing::get;

use super::Web;

const STYLE: &str = "text/css; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";

macro_rules! files {
    ($($name:literal $kind:expr,)*) => {
        [$((concat!("/", $name), $kind, include_str!(concat!("../../web/", $name)))),*]
    };
}

static FILES: [(&str, &str, &str); 11] = files! {
    "console.css" STYLE,
    "console.js" SCRIPT,
    "dom.js" SCRIPT,
    "icon.svg" "image/svg+xml",
    "keyboard.js" SCRIPT,
    "operator.js" SCRIPT,
    "screen.js" SCRIPT,
    "terminal.js" SCRIPT,
    "viewer.js" SCRIPT,
    "xterm/xterm.css" STYLE,
    "xterm/xterm.mjs" SCRIPT,
};

pub fn routes() -> Router<Arc<Web>> {
    FILES.iter().fold(Router::new().route("/", get(page)), |routes, &(path, kind, text)| {
        routes.route(path, get(async move || ([(CONTENT_TYPE, kind)], text)))
    })
}

async fn page(State(web): State<Arc<Web>>) -> Result<impl IntoResponse, StatusCode> {
    // xterm.js makes style elements, and only those that are given this may apply.
    let mut nonce = [0; 16];
    getrandom::fill(&mut nonce).map_err(|_| StatusCode::SERVICE_UNAVAILABLE)?;
    let nonce = format!("{:032x}", u128::from_le_bytes(nonce));
    let policy = format!(
        "default-src 'none'; script-src 'self'; style-src 'self' 'nonce-{nonce}'; img-src 'self'; \
         connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
         require-trusted-types-for 'script'; trusted-types 'none'"
    );
    let page = include_str!("../../web/index.html")
        .replace("{nonce}", &nonce)
        .replace("{access}", if web.door.no_login { "open" } else { "sign-in" });
    Ok(([(CONTENT_SECURITY_POLICY, policy)], Html(page)))
}
