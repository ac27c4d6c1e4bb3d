//! The certificate with which a listener speaks TLS.

use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tokio::net::TcpStream;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::{self, ServerConfig, crypto};

use crate::Refusal;
use crate::transport::Stream;

#[derive(Debug, thiserror::Error)]
pub enum TlsError {
    #[error("cannot read {}: {cause}", path.display())]
    Read { path: PathBuf, cause: io::Error },
    #[error("{} holds no {wanted} in PEM form", path.display())]
    Missing { path: PathBuf, wanted: &'static str },
    #[error("{} has a passphrase; take it off with `openssl pkey`", .0.display())]
    Encrypted(PathBuf),
    #[error("{} is not the key of the first certificate in {}", key.display(), chain.display())]
    Mismatch { chain: PathBuf, key: PathBuf },
    #[error("cannot use {} with {}: {cause}", chain.display(), key.display())]
    Unusable { chain: PathBuf, key: PathBuf, cause: rustls::Error },
}

#[derive(Clone)]
pub struct Tls(TlsAcceptor);

impl Tls {
    /// The two may be one file.
    pub fn load(chain: &Path, key: &Path) -> Result<Tls, TlsError> {
        let missing = |path: &Path, wanted| TlsError::Missing { path: path.into(), wanted };
        let certificates = CertificateDer::pem_slice_iter(read(chain)?.as_bytes())
            .collect::<Result<Vec<_>, _>>()
            .ok()
            .filter(|certificates| !certificates.is_empty())
            .ok_or_else(|| missing(chain, "certificate"))?;
        let text = read(key)?;
        if text.contains("BEGIN ENCRYPTED") || text.contains("Proc-Type: 4,ENCRYPTED") {
            return Err(TlsError::Encrypted(key.into()));
        }
        let private = PrivateKeyDer::from_pem_slice(text.as_bytes())
            .map_err(|_| missing(key, "private key"))?;
        if key.metadata().is_ok_and(|file| file.mode() & 0o004 != 0) {
            tracing::warn!(path = ?key, "every account on this machine can read the TLS key");
        }
        #[allow(deprecated, reason = "only for lacking post-quantum key exchange; SSH shares ring")]
        let provider = crypto::ring::default_provider();
        let config = ServerConfig::builder_with_provider(provider.into())
            .with_safe_default_protocol_versions()
            .and_then(|it| it.with_no_client_auth().with_single_cert(certificates, private));
        let (chain, key) = (chain.into(), key.into());
        match config {
            Ok(config) => Ok(Tls(Arc::new(config).into())),
            Err(rustls::Error::InconsistentKeys(_)) => Err(TlsError::Mismatch { chain, key }),
            Err(cause) => Err(TlsError::Unusable { chain, key, cause }),
        }
    }

    pub(crate) async fn accept(&self, stream: TcpStream) -> io::Result<Stream> {
        Ok(Stream::Tls(Box::new(Box::pin(self.0.accept(stream)).await?)))
    }
}

/// Without what editors add: a byte order mark, indentation and blanks at the ends of lines.
fn read(path: &Path) -> Result<String, TlsError> {
    let bytes = std::fs::read(path).map_err(|cause| TlsError::Read { path: path.into(), cause })?;
    let text = String::from_utf8_lossy(&bytes).replace('\u{feff}', "");
    Ok(text.split(['\r', '\n']).flat_map(|line| [line.trim(), "\n"]).collect())
}

/// The fatal alert `access_denied` (RFC 8446, section 6): words would need a handshake first.
pub(crate) fn refusal(_: Refusal) -> Vec<u8> {
    vec![21, 3, 3, 0, 2, 2, 49]
}
