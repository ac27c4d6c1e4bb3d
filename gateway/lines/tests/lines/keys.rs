use std::fs;

use goldkey_lines::ssh::{AuthorizedKeys, HostKey};
use russh::keys::PrivateKey;
use russh::keys::ssh_key::private::Ed25519Keypair;
use tempfile::tempdir;

pub fn key(seed: u8) -> PrivateKey {
    Ed25519Keypair::from_seed(&[seed; 32]).into()
}

pub fn public_key(seed: u8) -> String {
    key(seed).public_key().to_openssh().unwrap()
}

fn complaint(text: &str) -> String {
    AuthorizedKeys::parse("keys", text).unwrap_err().to_string()
}

#[test]
fn gateways_that_start_together_or_later_share_one_host_key() {
    let state = tempdir().unwrap();
    let load = || HostKey::load_or_create(state.path()).unwrap().fingerprint();
    let together = std::thread::scope(|scope| {
        [(); 4].map(|()| scope.spawn(load)).map(|thread| thread.join().unwrap())
    });
    assert_eq!(together, [(); 4].map(|()| load()));
    assert_ne!(load(), HostKey::load_or_create(tempdir().unwrap().path()).unwrap().fingerprint());
}

#[test]
fn a_damaged_host_key_is_named_and_left_alone() {
    let state = tempdir().unwrap();
    let file = state.path().join("ssh_host_ed25519_key");
    fs::write(&file, "junk").unwrap();
    let message = HostKey::load_or_create(state.path()).err().unwrap().to_string();
    assert!(message.contains("ssh_host_ed25519_key is not a private key"), "{message}");
    assert_eq!(fs::read_to_string(&file).unwrap(), "junk");
}

#[test]
fn authorized_keys_are_read_as_people_save_them() {
    let key = public_key(1);
    for text in [
        format!("\u{feff}# clerks\r\n\r\n  {key} a comment with spaces\r\n\x1a"),
        format!("# clerks\r{key}\r"),
        key.replace(' ', "\t"),
        format!("no-port-forwarding,no-X11-forwarding {key}"),
        format!("restrict,pty {key}"),
    ] {
        assert!(!AuthorizedKeys::parse("keys", &text).unwrap().is_empty(), "{text:?}");
    }
}

#[test]
fn an_option_that_would_not_be_enforced_is_an_error() {
    for (options, name) in [
        ("from=\"192.0.2.*\"", "from"),
        ("pty,command=\"echo \\\" a, b\"", "command"),
        ("restrict", "restrict"),
        ("cert-authority", "cert-authority"),
    ] {
        for comment in ["", " ann@desk"] {
            let message = complaint(&format!("\n{options} {}{comment}", public_key(1)));
            let expected = format!("keys:2: Goldkey does not enforce the option {name:?}");
            assert!(message.starts_with(&expected), "{message}");
        }
    }
}

#[test]
fn the_wrong_kind_of_file_is_named() {
    let private = key(1).to_openssh(Default::default()).unwrap();
    assert_eq!(
        complaint(&private),
        "keys:1: this is a private key; give the .pub file that goes with it"
    );
    assert!(complaint("---- BEGIN SSH2 PUBLIC KEY ----\nAAAA").contains("ssh-keygen -i"));
    assert!(complaint("s\0s\0h\0").contains("UTF-16"));
    assert_eq!(complaint("ssh-ed25519 AAAA\nhello\n").lines().count(), 2);
}
