//! Keeps other sites' pages, in the same browser, away from the console.

use std::net::IpAddr;
use std::str::FromStr;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::header::{HOST, ORIGIN, SEC_WEBSOCKET_KEY};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use serde::Deserialize;

use super::Web;

/// On every answer. The page has a content security policy of its own.
const HEADERS: [(&str, &str); 6] = [
    ("content-security-policy", "default-src 'none'; frame-ancestors 'none'"),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "no-referrer"),
    ("cross-origin-opener-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cache-control", "no-store"),
];

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct HostName(String);

#[derive(Debug, thiserror::Error)]
#[error("{0:?} is not a host's name; write it with no scheme or port, as in forms.example.com")]
pub struct NotAHostName(String);

impl FromStr for HostName {
    type Err = NotAHostName;

    fn from_str(text: &str) -> Result<HostName, NotAHostName> {
        let name = folded(text.trim());
        let is_name = name.chars().all(|c| c.is_ascii_alphanumeric() || "-._".contains(c));
        (is_name && !name.is_empty()).then_some(HostName(name)).ok_or(NotAHostName(text.into()))
    }
}

impl TryFrom<String> for HostName {
    type Error = NotAHostName;

    fn try_from(text: String) -> Result<HostName, NotAHostName> {
        text.parse()
    }
}

pub async fn check(State(web): State<Arc<Web>>, request: Request, next: Next) -> Response {
    let mut response = match objection(request.headers(), &web.hosts) {
        Some(refusal) => refusal.into_response(),
        None => next.run(request).await,
    };
    for (name, value) in HEADERS {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

fn objection(headers: &HeaderMap, hosts: &[HostName]) -> Option<(StatusCode, &'static str)> {
    let text = |name| headers.get(name).map(|value| value.to_str().unwrap_or_default());
    let Some(host) = text(HOST).filter(|host| is_ours(host, hosts)) else {
        let why = "The console does not go by this name. Add it with --web-host or web-hosts.\n";
        return Some((StatusCode::MISDIRECTED_REQUEST, why));
    };
    let is_own_page = match text(ORIGIN) {
        Some(origin) => (origin.strip_prefix("http://").or(origin.strip_prefix("https://")))
            .is_some_and(|origin| origin.eq_ignore_ascii_case(host)),
        None => !headers.contains_key(SEC_WEBSOCKET_KEY),
    };
    (!is_own_page).then_some((StatusCode::FORBIDDEN, "Only the console's own page may ask this.\n"))
}

/// Anyone can point a name of theirs at this machine, and their page would then pass for ours.
fn is_ours(host: &str, hosts: &[HostName]) -> bool {
    let Some(authority) = host.parse::<Authority>().ok().filter(|_| !host.contains('@')) else {
        return false;
    };
    let name = folded(authority.host());
    name == "localhost"
        || name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
        || hosts.iter().any(|known| known.0 == name)
}

fn folded(name: &str) -> String {
    name.strip_suffix('.').unwrap_or(name).to_ascii_lowercase()
}
