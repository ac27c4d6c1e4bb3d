//! The key by which clients know this gateway.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use russh::keys::key::safe_rng;
use russh::keys::ssh_key::private::{Ed25519Keypair, RsaKeypair};
use russh::keys::ssh_key::{self, LineEnding};
use russh::keys::{HashAlg, PrivateKey};

use crate::state::{self, StateError, Writer};

/// Some old clients can take no more.
const RSA_BITS: usize = 2048;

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
        HostKey::kept_in(state, "ssh_host_ed25519_key", || {
            Ok(Ed25519Keypair::random(&mut safe_rng()).into())
        })
    }

    /// The same for the key that clients from before Ed25519 need.
    pub fn load_or_create_rsa(state: &Path) -> Result<HostKey, HostKeyError> {
        HostKey::kept_in(state, "ssh_host_rsa_key", || {
            Ok(RsaKeypair::random(&mut safe_rng(), RSA_BITS)?.into())
        })
    }

    fn kept_in(
        state: &Path,
        file: &str,
        generate: fn() -> ssh_key::Result<PrivateKey>,
    ) -> Result<HostKey, HostKeyError> {
        let path = state.join(file);
        if let Some(key) = load(&path)? {
            return Ok(key);
        }
        let writer = Writer::lock(state)?;
        // Another gateway may have made one while we waited.
        if let Some(key) = load(&path)? {
            return Ok(key);
        }
        let failed = |error: ssh_key::Error| HostKeyError::Generate(error.to_string());
        let key = generate().map_err(failed)?;
        writer.replace(file, &key.to_openssh(LineEnding::LF).map_err(failed)?)?;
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
