//! What a listener offers to its clients.

use russh::keys::Algorithm;
use russh::{Preferred, cipher, kex, mac};

/// RSA signed with SHA-1.
pub(super) const SSH_RSA: Algorithm = Algorithm::Rsa { hash: None };

pub(super) fn modern() -> Preferred {
    let mut offered = Preferred::DEFAULT;
    offered.key.to_mut().retain(|algorithm| *algorithm != SSH_RSA);
    offered
}

/// The old ones are added, so a client that can do better still does.
pub(super) fn legacy() -> Preferred {
    let mut offered = Preferred::DEFAULT;
    offered.kex.to_mut().extend([
        kex::ECDH_SHA2_NISTP256,
        kex::ECDH_SHA2_NISTP384,
        kex::ECDH_SHA2_NISTP521,
        kex::DH_G14_SHA1,
        kex::DH_GEX_SHA1,
        kex::DH_G1_SHA1,
    ]);
    offered.cipher.to_mut().extend([cipher::AES_256_CBC, cipher::AES_192_CBC, cipher::AES_128_CBC]);
    offered.mac.to_mut().extend([mac::HMAC_SHA1_ETM, mac::HMAC_SHA1]);
    offered
}
