//! Which host keys are trusted. The format of known_hosts is in sshd(8).

use std::io::ErrorKind::NotFound;
use std::path::Path;

use hmac::{Hmac, KeyInit, Mac};
use russh::keys::ssh_key::known_hosts::{Entry, HostPatterns, Marker};
use russh::keys::{Algorithm, HashAlg, PrivateKey, PublicKey};
use sha1::Sha1;

use crate::drive::{Error, ErrorKind, Options};

const GATEWAY_KEY: &str = "ssh_host_ed25519_key";
const SYSTEM_KNOWN_HOSTS: &str = "/etc/ssh/ssh_known_hosts";

struct Known {
    key: PublicKey,
    is_revoked: bool,
    /// The file and the line.
    source: String,
}

pub struct Trust {
    /// As known_hosts has it: `host`, or `[host]:port`.
    name: String,
    /// If there are any, no other key is trusted.
    pinned: Vec<String>,
    known: Vec<Known>,
    own: Option<PublicKey>,
}

impl Trust {
    pub fn load(
        host: &str,
        port: u16,
        is_loopback: bool,
        options: &Options,
    ) -> Result<Trust, Error> {
        let host = host.to_lowercase();
        let name = if port == 22 { host } else { format!("[{host}]:{port}") };
        let own = options.state_folder().filter(|_| is_loopback).and_then(|state| {
            let text = std::fs::read_to_string(state.join(GATEWAY_KEY)).ok()?;
            Some(PrivateKey::from_openssh(text.trim()).ok()?.public_key().clone())
        });
        let pinned = options.host_keys.iter().map(|key| pin(key)).collect::<Result<_, _>>()?;
        let mut trust = Trust { name, pinned, known: Vec::new(), own };
        match &options.known_hosts {
            Some(path) => trust.read(path, true)?,
            None => {
                if let Some(home) = std::env::home_dir() {
                    trust.read(&home.join(".ssh/known_hosts"), false)?;
                }
                trust.read(Path::new(SYSTEM_KNOWN_HOSTS), false)?;
            }
        }
        Ok(trust)
    }

    fn read(&mut self, path: &Path, must_exist: bool) -> Result<(), Error> {
        let bytes = match std::fs::read(path) {
            Err(cause) if cause.kind() == NotFound && !must_exist => return Ok(()),
            read => read.map_err(|cause| Error::file("read", path, cause))?,
        };
        if bytes.contains(&0) {
            return Err(Error::file("read", path, "it is not UTF-8; save it as that"));
        }
        let text = String::from_utf8_lossy(&bytes);
        // As OpenSSH does, pass over what is not an entry, or has a key of an unknown kind.
        for (number, line) in (1..).zip(text.trim_start_matches('\u{FEFF}').lines()) {
            if !line.trim_start().starts_with('#')
                && let Ok(entry) = line.parse::<Entry>()
                && entry.marker() != Some(&Marker::CertAuthority)
                && names(entry.host_patterns(), &self.name)
            {
                self.known.push(Known {
                    key: entry.public_key().clone(),
                    is_revoked: entry.marker() == Some(&Marker::Revoked),
                    source: format!("{}:{number}", path.display()),
                });
            }
        }
        Ok(())
    }

    /// A host has a key of each kind, so we must ask for a kind that we know.
    pub fn knows(&self, algorithm: &Algorithm) -> bool {
        self.known.iter().any(|known| match (known.key.algorithm(), algorithm) {
            _ if known.is_revoked => false,
            (Algorithm::Rsa { .. }, Algorithm::Rsa { .. }) => true,
            (ours, theirs) => ours == *theirs,
        })
    }

    pub fn check(&self, key: &PublicKey) -> Result<(), Error> {
        let (name, fingerprint) = (&self.name, key.fingerprint(HashAlg::Sha256).to_string());
        let is_it = |other: &PublicKey| other.key_data() == key.key_data();
        let refuse = |why: String| Err(Error::new(ErrorKind::HostKey, why));
        let (revoked, known): (Vec<_>, Vec<_>) = self.known.iter().partition(|k| k.is_revoked);
        if let Some(Known { source, .. }) = revoked.iter().find(|known| is_it(&known.key)) {
            return refuse(format!("the key of {name}, {fingerprint}, is revoked at {source}"));
        }
        match (&self.pinned[..], known.first()) {
            (pinned, _) if pinned.contains(&fingerprint) => Ok(()),
            (pinned @ [_, ..], _) => {
                refuse(format!("the key of {name} is {fingerprint}, not {}", pinned.join(" or ")))
            }
            _ if known.iter().map(|known| &known.key).chain(&self.own).any(is_it) => Ok(()),
            (_, Some(Known { source, .. })) => refuse(format!(
                "the key of {name} has changed: it is {fingerprint}, which is not the one at \
                 {source}. Someone may be in between. If its owner confirms the new key, remove \
                 the old one with `ssh-keygen -R '{name}'`"
            )),
            (_, None) => refuse(format!(
                "the key of {name} is not known: it is {fingerprint}. If that is the right one, \
                 give --host-key {fingerprint}, or add this line to known_hosts:\n{name} {}",
                key.to_openssh().unwrap_or_default()
            )),
        }
    }
}

fn pin(fingerprint: &str) -> Result<String, Error> {
    match fingerprint.trim().trim_end_matches('=').split_once(':') {
        Some((hash, digest)) if hash.eq_ignore_ascii_case("SHA256") && digest.len() == 43 => {
            Ok(format!("SHA256:{digest}"))
        }
        _ => Err(Error::invalid(format!(
            "{fingerprint:?} is not a fingerprint, which is SHA256: and 43 characters"
        ))),
    }
}

fn names(patterns: &HostPatterns, name: &str) -> bool {
    match patterns {
        HostPatterns::HashedName { salt, hash } => Hmac::<Sha1>::new_from_slice(salt)
            .is_ok_and(|mac| mac.chain_update(name).verify_slice(hash).is_ok()),
        HostPatterns::Patterns(patterns) => {
            let mut excluded = patterns.iter().filter_map(|pattern| pattern.strip_prefix('!'));
            patterns.iter().any(|pattern| fits(pattern, name))
                && !excluded.any(|pattern| fits(pattern, name))
        }
    }
}

/// `*` stands for any characters, and `?` for one.
fn fits(pattern: &str, name: &str) -> bool {
    if !pattern.contains(['*', '?']) {
        return pattern.eq_ignore_ascii_case(name);
    }
    let regex = regex::escape(&pattern.to_lowercase()).replace(r"\*", ".*").replace(r"\?", ".");
    regex::Regex::new(&format!("^{regex}$")).is_ok_and(|regex| regex.is_match(name))
}

#[cfg(test)]
mod tests {
    use goldkey_lines::ssh::HostKey;

    use super::*;

    /// Whether a host is trusted, given its own key in the state folder, and these entries.
    fn check(host: &str, is_loopback: bool, entries: &str) -> Result<(), String> {
        let folder = tempfile::tempdir().unwrap();
        HostKey::load_or_create(folder.path()).unwrap();
        let text = std::fs::read_to_string(folder.path().join(GATEWAY_KEY)).unwrap();
        let key = PrivateKey::from_openssh(text).unwrap().public_key().clone();
        let file = folder.path().join("known_hosts");
        std::fs::write(&file, entries.replace("KEY", &key.to_openssh().unwrap())).unwrap();
        let options = Options::new().state(folder.path()).known_hosts(file);
        let trust = Trust::load(host, 22, is_loopback, &options).unwrap();
        trust.check(&key).map_err(|error| error.to_string())
    }

    #[test]
    fn entries_match_as_they_do_in_openssh() {
        for (entries, is_trusted) in [
            ("vax.example KEY", true),
            ("\u{FEFF}pdp,VAX.example\tKEY a comment\r\n", true),
            ("junk\n\nv?x.* KEY", true),
            ("*.example,!vax.* KEY", false),
            ("#old,vax.example KEY", false),
            ("[vax.example]:2222 KEY", false),
            ("@cert-authority *.example KEY", false),
            ("vax.example KEY\n@revoked * KEY", false),
        ] {
            assert_eq!(check("vax.example", false, entries).is_ok(), is_trusted, "{entries}");
        }
    }

    #[test]
    fn the_gateways_own_key_is_trusted_only_on_loopback() {
        assert_eq!(check("localhost", true, ""), Ok(()));
        assert!(check("localhost", false, "").unwrap_err().contains("is not known"));
    }
}
