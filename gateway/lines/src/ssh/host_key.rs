//! The key by which clients know this gateway.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use russh::keys::ssh_key::LineEnding;
use russh::keys::ssh_key::private::Ed25519Keypair;
use russh::keys::{HashAlg, PrivateKey};

use crate::state::{self, StateError, Writer};

const FILE: &str = "ssh_host_ed25519_key";

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum HostKeyError {
    #[error(
        "{} is not a private key in OpenSSH's format, version 1 ({problem}); restore it, or \
         remove it to get a new key, which clients will warn of",
        path.display()
    )]
    Unreadable { path: PathBuf, problem: String },
    #[error("{} has a passphrase; take it off with `ssh-keygen -p`", path.display())]
    Encrypted { path: PathBuf },
    #[error("cannot make a host key: {0}")]
    Generate(String),
    #[error(transparent)]
    State(#[from] StateError),
}

#[derive(Clone)]
pub struct HostKey(Arc<PrivateKey>);

impl HostKey {
    /// Reads the key in the state folder, making one the first time. A damaged key is never
    /// replaced.
    pub fn load_or_create(state: &Path) -> Result<HostKey, HostKeyError> {
        let path = state.join(FILE);
        if let Some(key) = load(&path)? {
            return Ok(key);
        }
        let writer = Writer::lock(state)?;
        // Another gateway may have made one while we waited.
        if let Some(key) = load(&path)? {
            return Ok(key);
        }
        let mut seed = [0; 32];
        getrandom::fill(&mut seed).map_err(|error| HostKeyError::Generate(error.to_string()))?;
        let key = PrivateKey::from(Ed25519Keypair::from_seed(&seed));
        let text = key.to_openssh(LineEnding::LF);
        writer.replace(FILE, &text.map_err(|error| HostKeyError::Generate(error.to_string()))?)?;
        Ok(HostKey(Arc::new(key)))
    }

    /// `SHA256:…`, as clients show it.
    pub fn fingerprint(&self) -> String {
        self.0.fingerprint(HashAlg::Sha256).to_string()
    }

    pub(super) fn private_key(&self) -> PrivateKey {
        PrivateKey::clone(&self.0)
    }
}

fn load(path: &Path) -> Result<Option<HostKey>, HostKeyError> {
    let Some(text) = state::read(path)? else { return Ok(None) };
    let path = path.to_owned();
    match PrivateKey::from_openssh(text.trim()) {
        Ok(key) if key.is_encrypted() => Err(HostKeyError::Encrypted { path }),
        Ok(key) => Ok(Some(HostKey(Arc::new(key)))),
        Err(error) => Err(HostKeyError::Unreadable { path, problem: error.to_string() }),
    }
}
