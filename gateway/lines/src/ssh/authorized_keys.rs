//! Public keys that may sign in, in OpenSSH's `authorized_keys` format.

use std::collections::HashMap;
use std::fmt;

use russh::keys::ssh_key::public::KeyData;
use russh::keys::{Algorithm, HashAlg, PublicKey};
use serde::{Deserialize, Serialize};

/// Options that ask for what is so here in any case.
const ALWAYS_MET: [&str; 5] =
    ["no-agent-forwarding", "no-port-forwarding", "no-user-rc", "no-x11-forwarding", "pty"];
const MOST_FAULTS_SHOWN: usize = 20;

#[derive(Clone, Debug, Default)]
pub struct AuthorizedKeys(HashMap<KeyData, Key>);

/// A public key with its comment, stored as one line.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct Key(PublicKey);

impl Key {
    /// `SHA256:…`, as `ssh-keygen -l` shows it.
    pub fn fingerprint(&self) -> String {
        self.0.fingerprint(HashAlg::Sha256).to_string()
    }

    pub fn comment(&self) -> &str {
        self.0.comment().as_str_lossy()
    }

    pub(crate) fn data(&self) -> &KeyData {
        self.0.key_data()
    }

    pub(crate) fn is(&self, other: &KeyData) -> bool {
        self.data() == other
    }
}

impl TryFrom<String> for Key {
    type Error = String;

    fn try_from(line: String) -> Result<Key, String> {
        parse_line(line.trim()).map_err(|fault| fault.to_string())
    }
}

impl From<Key> for String {
    fn from(key: Key) -> String {
        key.0.to_openssh().expect("a key that was read can be written")
    }
}

/// The faulty lines of one file.
#[derive(Debug, thiserror::Error)]
pub struct AuthorizedKeysError {
    file_name: String,
    faults: Vec<(usize, Fault)>,
}

impl fmt::Display for AuthorizedKeysError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        for (line, fault) in &self.faults {
            write!(f, "{separator}{}:{line}: {fault}", self.file_name)?;
            separator = "\n";
        }
        Ok(())
    }
}

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("Goldkey does not enforce the option {0:?}; remove the option or the key")]
    Option(String),
    #[error("this is a private key; give the .pub file that goes with it")]
    Private,
    #[error("this key is in RFC 4716 format; convert it with `ssh-keygen -i -f FILE`")]
    Rfc4716,
    #[error("the file is in UTF-16; save it as UTF-8")]
    Utf16,
    #[error("this kind of key cannot sign in; use an Ed25519, ECDSA or RSA key")]
    Kind,
    #[error("expected a public key on one line, such as `ssh-ed25519 AAAA... comment`")]
    NotAKey,
}

impl AuthorizedKeys {
    /// `file_name` is for messages. To ignore an option that restricts a key would let in more than
    /// the file's owner meant to, so that is an error.
    pub fn parse(file_name: &str, text: &str) -> Result<AuthorizedKeys, AuthorizedKeysError> {
        let (mut keys, mut faults) = (HashMap::new(), Vec::new());
        for (number, line) in (1..).zip(text.lines().flat_map(|line| line.split('\r'))) {
            let line = line.trim_matches(|c: char| c.is_whitespace() || "\u{feff}\x1a".contains(c));
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            match parse_line(line) {
                Ok(key) => drop(keys.insert(key.data().clone(), key)),
                Err(fault) => {
                    let whole_file =
                        matches!(fault, Fault::Private | Fault::Rfc4716 | Fault::Utf16);
                    faults.push((number, fault));
                    if whole_file || faults.len() == MOST_FAULTS_SHOWN {
                        break;
                    }
                }
            }
        }
        if faults.is_empty() {
            Ok(AuthorizedKeys(keys))
        } else {
            Err(AuthorizedKeysError { file_name: file_name.to_owned(), faults })
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// In order of fingerprint.
    pub fn into_keys(self) -> Vec<Key> {
        let mut keys: Vec<_> = self.0.into_values().collect();
        keys.sort_by_cached_key(Key::fingerprint);
        keys
    }

    pub(super) fn contains(&self, key: &PublicKey) -> bool {
        self.0.contains_key(key.key_data())
    }
}

fn parse_line(line: &str) -> Result<Key, Fault> {
    if line.contains('\0') {
        return Err(Fault::Utf16);
    }
    if line.starts_with("-----BEGIN") && line.contains("PRIVATE") || line.starts_with("PuTTY-User")
    {
        return Err(Fault::Private);
    }
    if line.starts_with("---- BEGIN SSH2") {
        return Err(Fault::Rfc4716);
    }
    let key = match leading_key(line) {
        Some(key) => key,
        None => {
            let (options, rest) = split_options(line);
            let key = leading_key(rest).ok_or(Fault::NotAKey)?;
            check_options(&options.to_ascii_lowercase())?;
            key
        }
    };
    match key.algorithm() {
        Algorithm::Ed25519
        | Algorithm::Ecdsa { .. }
        | Algorithm::Rsa { .. }
        | Algorithm::SkEd25519
        | Algorithm::SkEcdsaSha2NistP256 => Ok(Key(key)),
        _ => Err(Fault::Kind),
    }
}

fn leading_key(text: &str) -> Option<PublicKey> {
    let mut words = text.split_whitespace();
    let mut key = PublicKey::from_openssh(&format!("{} {}", words.next()?, words.next()?)).ok()?;
    key.set_comment(words.collect::<Vec<_>>().join(" ").replace(char::is_control, ""));
    Some(key)
}

/// The options end at the first blank outside quotation marks.
fn split_options(line: &str) -> (&str, &str) {
    let (mut quoted, mut previous) = (false, ' ');
    let end = line.find(|c: char| {
        quoted ^= c == '"' && previous != '\\';
        previous = c;
        c.is_whitespace() && !quoted
    });
    line.split_at(end.unwrap_or(line.len()))
}

fn check_options(options: &str) -> Result<(), Fault> {
    // `restrict` forbids a terminal too, unless `pty` gives it back.
    let gives_pty = options.split(',').any(|option| option == "pty");
    let met = |option: &str| ALWAYS_MET.contains(&option) || option == "restrict" && gives_pty;
    match options.split(',').find(|option| !met(option)) {
        Some(option) => Err(Fault::Option(option.chars().take_while(|&c| c != '=').collect())),
        None => Ok(()),
    }
}
