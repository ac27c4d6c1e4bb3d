//! Host keys and signing in.

use super::{drive, ssh};
use crate::support::{Folder, Gateway};

#[test]
fn an_unknown_key_is_refused_with_the_ways_to_accept_it() {
    let (folder, elsewhere) = (Folder::new(), Folder::new());
    let [gateway, other] = [&folder, &elsewhere].map(|folder| Gateway::start(folder, &["demo"]));
    let [key, other_key] = [&gateway, &other].map(|one| one.logged("host_key=").replace('"', ""));
    let try_with = |gateway: &Gateway, more: &[&str]| {
        let usual = ["--state", "none", "--known-hosts", "known", &ssh(gateway)];
        drive(&folder, &[&usual, more].concat(), "wait ready")
    };
    try_with(&gateway, &[]).fails(1, "cannot read known");
    folder.write("known", "");
    let said = try_with(&gateway, &[]).fails(1, &format!("give --host-key {key}"));
    try_with(&gateway, &["--host-key", &key]).succeeds();
    try_with(&gateway, &["--host-key", "MD5:aa"]).fails(1, "not a fingerprint");

    let entry = said.lines().last().unwrap();
    folder.write("known", entry);
    try_with(&gateway, &[]).succeeds();
    try_with(&gateway, &["--host-key", &other_key]).fails(1, &format!("is {key}, not {other_key}"));
    let [port, other_port] = [&gateway, &other].map(|one| format!("]:{} ", one.ssh().port()));
    folder.write("known", entry.replace(&port, &other_port));
    try_with(&other, &[]).fails(1, "has changed");
}

#[test]
fn a_password_comes_from_a_file_and_never_from_the_target() {
    let folder = Folder::with_starter();
    folder.add_user("ann", "open sesame");
    let gateway = Gateway::start(&folder, &["serve", "app", "--request", "order_entry"]);
    let (target, script) = (ssh(&gateway), "expect form ORDER_FORM");
    drive(&folder, &[&target], script).fails(1, "cannot sign in as ann: give --identity");
    folder.write("secret", "wrong\n");
    drive(&folder, &["--password-file", "secret", &target], script).fails(1, "was refused");
    folder.write("secret", "\u{FEFF}open sesame\r\n");
    drive(&folder, &["--password-file", "secret", &target], script).succeeds();
    let said = drive(&folder, &[&target.replace('@', ":sesame@")], script).fails(2, "no password");
    assert!(!said.contains("sesame"));
}
