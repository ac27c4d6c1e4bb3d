//! A terminal server's port that Goldkey connects to, as `--dial` or `dial` gives it.

use std::net::{IpAddr, Ipv6Addr, ToSocketAddrs};
use std::num::NonZeroU16;
use std::str::FromStr;

use goldkey_lines::terminal_server::Protocol;
use serde::Deserialize;

use super::access::Kind;
use super::line::{LineError, LineOptions};

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct Dial {
    /// `HOST:PORT`, which is looked up at each call.
    pub address: String,
    pub protocol: Protocol,
    pub options: LineOptions,
}

impl Dial {
    /// Any name but `localhost` could come to mean another machine (RFC 6761, section 6.3).
    pub fn is_loopback(&self) -> bool {
        let (host, _) = self.address.rsplit_once(':').unwrap_or_default();
        let is_constant = host.eq_ignore_ascii_case("localhost")
            || host.trim_matches(['[', ']']).parse::<IpAddr>().is_ok();
        is_constant
            && (self.address.to_socket_addrs())
                .is_ok_and(|mut all| all.all(|at| at.ip().to_canonical().is_loopback()))
    }
}

impl FromStr for Dial {
    type Err = LineError;

    fn from_str(text: &str) -> Result<Dial, LineError> {
        let (place, mut options) = LineOptions::split(text)?;
        let wrong = || LineError::Url(place.into());
        let (scheme, address) = split_url(place).ok_or_else(wrong)?;
        options.refuse_answering()?;
        options.access.check(Kind::Dialled)?;
        let protocol = match (scheme.as_str(), options.fixed) {
            ("rfc2217", false) => Protocol::Rfc2217(options.serial_settings()),
            ("rfc2217", true) | ("telnet", false) => Protocol::Telnet,
            ("tcp", false) => Protocol::Raw,
            ("tcp" | "telnet", true) => return Err(LineError::Fixed),
            _ => return Err(wrong()),
        };
        Ok(Dial { address: address.into(), protocol, options })
    }
}

impl TryFrom<String> for Dial {
    type Error = LineError;

    fn try_from(text: String) -> Result<Dial, LineError> {
        text.parse()
    }
}

/// The scheme, in lower case, and `HOST:PORT`.
pub(super) fn split_url(url: &str) -> Option<(String, &str)> {
    let (scheme, address) = url.trim().split_once("://")?;
    let address = address.strip_suffix('/').unwrap_or(address);
    is_host_and_port(address).then(|| (scheme.to_ascii_lowercase(), address))
}

fn is_host_and_port(address: &str) -> bool {
    let (host, port) = address.rsplit_once(':').unwrap_or_default();
    let is_host = match host.strip_prefix('[').and_then(|host| host.strip_suffix(']')) {
        Some(inner) => inner.split('%').next().is_some_and(|ip| ip.parse::<Ipv6Addr>().is_ok()),
        None => {
            !host.is_empty() && host.chars().all(|c| c.is_ascii_alphanumeric() || "-._".contains(c))
        }
    };
    is_host && port.parse::<NonZeroU16>().is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_address_that_must_stay_on_this_machine_is_loopback() {
        for (host, is_loopback) in [
            ("127.0.0.1", true),
            ("[::1]", true),
            ("[::ffff:127.0.0.1]", true),
            ("LocalHost", true),
            ("192.0.2.1", false),
            ("0.0.0.0", false),
            ("localhost.invalid", false),
            ("127.0.0.1.invalid", false),
        ] {
            let dial: Dial = format!("tcp://{host}:2001").parse().unwrap();
            assert_eq!(dial.is_loopback(), is_loopback, "{host}");
        }
    }

    #[test]
    fn a_url_needs_a_known_scheme_a_host_and_a_port() {
        for text in [
            "ts:1",
            "ssh://ts:1",
            "tcp://ts",
            "tcp://:1",
            "tcp://ts:0",
            "tcp://::1:1",
            "tcp://a@b:1",
        ] {
            assert!(matches!(text.parse::<Dial>(), Err(LineError::Url(_))), "{text}");
        }
        assert_eq!(" TELNET://ts-1:2001/ , baud=300".parse::<Dial>().unwrap().address, "ts-1:2001");
    }
}
