//! `goldkey drive` with other people's keys, players and renderers.

use std::process::Command;

use crate::support::{Folder, Gateway, assert_has};

fn shell(folder: &Folder, line: &str) -> Vec<u8> {
    let mut command = Command::new("sh");
    command.args(["-ec", line]).current_dir(folder.path());
    let output = command.env("ASCIINEMA_CONFIG_HOME", folder.path()).output().unwrap();
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

#[test]
fn opensshs_keys_and_hashed_known_hosts_are_read() {
    let folder = Folder::with_starter();
    shell(
        &folder,
        "for kind in ed25519 ecdsa; do ssh-keygen -q -t $kind -N '' -f $kind; done
         ssh-keygen -q -t rsa -b 2048 -N '' -f rsa; cat *.pub > authorized
         ssh-keygen -q -t ed25519 -N '' -f stranger; ssh-keygen -q -t ed25519 -N secret -f locked",
    );
    let serve = ["serve", "app", "--request", "order_entry", "--authorized-keys", "authorized"];
    let gateway = Gateway::start(&folder, &serve);
    let port = gateway.ssh().port();
    shell(&folder, &format!("ssh-keyscan -H -t ed25519 -p {port} 127.0.0.1 > known"));
    let with = |key| {
        let target = format!("ssh://ann@127.0.0.1:{port}");
        let trust = ["--state", "none", "--known-hosts", "known", "--timeout", "30"];
        let arguments = [&["drive", "--identity", key, &target, "-"][..], &trust].concat();
        folder.run_with_input(&arguments, "expect form ORDER_FORM")
    };
    for key in ["ed25519", "ecdsa", "rsa"] {
        with(key).succeeds();
    }
    with("stranger").fails(1, "the key was refused");
    with("locked").fails(1, "has a passphrase");
    with("rsa.pub").fails(1, "not a private key");
}

#[test]
fn asciinema_plays_our_recording_of_a_vt52_and_we_replay_its_own() {
    let folder = Folder::new();
    let gateway = Gateway::start(&folder, &["demo"]);
    let target = format!("telnet://{}", gateway.telnet());
    let record =
        ["drive", "--timeout", "30", "--terminal", "vt52", "--record", "a.cast", &target, "-"];
    let screen =
        folder.run_with_input(&record, "wait ready\nkey 2 RETURN GOLD L\nscreen").succeeds();
    assert_has(&screen, "BC-0016  Office cable");
    let play = "exec:ASCIINEMA_CONFIG_HOME=. asciinema cat a.cast";
    let arguments = ["drive", "--timeout", "30", "--terminal", "xterm", play, "-"];
    assert_eq!(folder.run_with_input(&arguments, "expect exit 0\nscreen").succeeds(), screen);

    shell(&folder, r#"asciinema rec -q -c "printf 'one\033[1;1Htwo é'" b.cast </dev/null"#);
    folder.run_with_input(&["drive", "replay:b.cast", "-"], "wait line 1 'two é'").succeeds();
}

#[test]
fn librsvg_draws_our_pictures() {
    let folder = Folder::new();
    let host = r"exec:printf '<a href=\042x\042>&amp; \357\277\277 端\n\033#3\033[5;7;31m┌─┐'";
    let arguments = ["drive", "--terminal", "xterm", host, "-"];
    folder.run_with_input(&arguments, "wait end\nsave 'a.svg'").succeeds();
    let png = shell(&folder, "rsvg-convert a.svg");
    let size = [16, 20].map(|at| u32::from_be_bytes(png[at..at + 4].try_into().unwrap()));
    assert_eq!(size, [824, 504]);
}

#[test]
fn less_is_driven_by_what_it_shows() {
    let folder = Folder::new();
    let script = r#"
        wait reverse in 24,1-24,7
        type "/^150$\n"
        wait line 1 "150"
        key q
        expect exit 0"#;
    let host = "exec:seq 200 > numbers; LESS= LESSHISTFILE=- less numbers";
    folder.run_with_input(&["drive", "--timeout", "30", host, "-"], script).succeeds();
}
