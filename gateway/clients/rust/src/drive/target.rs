//! Where a session goes, as a person writes it.

use std::path::PathBuf;

use goldkey_lines::{dial, serial};

use super::{Error, ErrorKind};

const FORMS: &str = "ssh://[USER@]HOST[:PORT], telnet://HOST[:PORT], tcp://HOST:PORT, \
                     rfc2217://HOST:PORT, serial:PATH, exec:COMMAND or replay:FILE";

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Target {
    Host(Host),
    Replay(PathBuf),
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Host {
    Ssh { user: Option<String>, host: String, port: u16 },
    Dial(dial::Target),
}

impl Target {
    /// No error repeats the address, which may hold a password.
    pub fn parse(text: &str) -> Result<Target, Error> {
        parse(text).map_err(|why| Error::new(ErrorKind::Target, why))
    }
}

fn parse(text: &str) -> Result<Target, String> {
    let unknown = || format!("a target is {FORMS}");
    let (scheme, rest) = text.trim().split_once(':').ok_or_else(unknown)?;
    let plain = |text, port| match address(text, port)? {
        (Some(_), ..) => Err(format!("{scheme}:// takes no user; type the name in the session")),
        (None, host, port) if host.contains(':') => Ok(format!("[{host}]:{port}")),
        (None, host, port) => Ok(format!("{host}:{port}")),
    };
    Ok(Target::Host(Host::Dial(match scheme.to_ascii_lowercase().as_str() {
        _ if rest.trim().is_empty() => return Err(unknown()),
        "replay" => return Ok(Target::Replay(rest.into())),
        "ssh" => {
            let (user, host, port) = address(rest, Some(22))?;
            let user = user.map(String::from);
            return Ok(Target::Host(Host::Ssh { user, host: host.into(), port }));
        }
        "telnet" => dial::Target::Telnet(plain(rest, Some(23))?),
        "tcp" => dial::Target::Tcp(plain(rest, None)?),
        "rfc2217" => {
            let (place, settings) = line_settings(rest)?;
            dial::Target::Rfc2217 { address: plain(place, None)?, settings, fixed: place == rest }
        }
        "serial" => {
            let (path, settings) = line_settings(rest)?;
            dial::Target::Serial { path: path.into(), settings }
        }
        "exec" => dial::Target::Command {
            words: vec!["/bin/sh".into(), "-c".into(), rest.into()],
            folder: None,
            env: Vec::new(),
        },
        _ => return Err(unknown()),
    })))
}

/// Splits `//USER@HOST:PORT`.
fn address(text: &str, usual_port: Option<u16>) -> Result<(Option<&str>, &str, u16), String> {
    let text = text.strip_prefix("//").ok_or_else(|| format!("a target is {FORMS}"))?;
    let text = text.trim_end_matches('/');
    let (user, place) = text.rsplit_once('@').map_or((None, text), |(u, place)| (Some(u), place));
    if user.is_some_and(|user| user.contains(':')) {
        return Err("a target holds no password, since others can read a command line; \
                    give --password-file or --password-env"
            .into());
    }
    let (host, port) = match place.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
        Some((host, "")) => (host, None),
        Some((host, rest)) => (host, Some(rest.strip_prefix(':').unwrap_or_default())),
        None => place.split_once(':').map_or((place, None), |(host, port)| (host, Some(port))),
    };
    if host.is_empty() || host.contains(['/', ' ', '[']) {
        return Err("the target's host is not a name or an address; IPv6 goes in [brackets]".into());
    }
    let port = port.map_or(usual_port, |port| port.parse().ok().filter(|port| *port > 0));
    Ok((user, host, port.ok_or("the target needs a port from 1 to 65535, after a colon")?))
}

/// Splits `PLACE,baud=N,format=7E1,flow=KIND`.
fn line_settings(text: &str) -> Result<(&str, serial::Settings), String> {
    let mut parts = text.split(',').map(str::trim);
    let (place, mut settings) = (parts.next().unwrap_or_default(), serial::Settings::default());
    for part in parts.filter(|part| !part.is_empty()) {
        let (name, value) = part.split_once('=').unwrap_or((part, ""));
        let (value, explain) = (value.trim(), |error: serial::SettingError| error.to_string());
        match name.trim().to_ascii_lowercase().as_str() {
            "baud" => {
                let baud = value.parse().ok().filter(|baud| *baud > 0);
                settings.baud = baud.ok_or(format!("{value:?} is not a speed"))?;
            }
            "format" => settings.format = value.parse().map_err(explain)?,
            "flow" => settings.flow = value.parse().map_err(explain)?,
            _ => return Err(format!("{name:?} is not an option; they are baud, format and flow")),
        }
    }
    Ok((place, settings))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_get_their_usual_ports() {
        let ssh = |user: Option<&str>, host: &str, port| {
            Target::Host(Host::Ssh { user: user.map(Into::into), host: host.into(), port })
        };
        let telnet = |address: &str| Target::Host(Host::Dial(dial::Target::Telnet(address.into())));
        assert_eq!(parse("ssh://vax"), Ok(ssh(None, "vax", 22)));
        assert_eq!(parse("SSH://a@b@[::1]:2222/"), Ok(ssh(Some("a@b"), "::1", 2222)));
        assert_eq!(parse("telnet://[::1]"), Ok(telnet("[::1]:23")));
    }

    #[test]
    fn a_wrong_target_is_explained_and_not_repeated() {
        for (text, why) in [
            ("localhost:2222", "a target is"),
            ("exec: ", "a target is"),
            ("ssh://ann:sesame@vax", "no password"),
            ("ssh://ann:sesame", "needs a port"),
            ("ssh://::1", "[brackets]"),
            ("telnet://ann@vax", "no user"),
            ("tcp://vax", "needs a port"),
            ("serial:/dev/ttyS0,speed=300", "baud, format and flow"),
            ("serial:/dev/ttyS0,format=9N1", "7E1"),
        ] {
            let said = parse(text).unwrap_err();
            assert!(said.contains(why) && !said.contains("sesame"), "{text}: {said}");
        }
    }
}
