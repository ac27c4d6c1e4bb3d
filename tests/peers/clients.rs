//! The scenario through each real client.

use std::process::Command;

use crate::support::{Folder, Gateway, Terminal, json, scenario};

pub fn command(folder: &Folder, line: &str) -> Command {
    let mut words = line.split_whitespace();
    let mut command = Command::new(words.next().unwrap());
    command
        .args(words)
        .current_dir(folder.path())
        .env("HOME", folder.path())
        .env("PUTTYDIR", folder.join(".putty"))
        .env("SSH_AUTH_SOCK", "");
    command
}

pub fn openssh(gateway: &Gateway) -> String {
    let options =
        "-F /dev/null -o StrictHostKeyChecking=no -o UserKnownHostsFile=known -o LogLevel=ERROR";
    format!("ssh {options} -p {} clerk@127.0.0.1", gateway.ssh().port())
}

fn plink(gateway: &Gateway) -> String {
    let key = gateway.logged("host_key=");
    format!(
        "plink -ssh -t -no-antispoof -hostkey {} -P {} clerk@127.0.0.1",
        key.trim_matches('"'),
        gateway.ssh().port()
    )
}

fn dbclient(gateway: &Gateway) -> String {
    format!("dbclient -y -y -p {} clerk@127.0.0.1", gateway.ssh().port())
}

fn telnet(gateway: &Gateway) -> String {
    format!("inetutils-telnet 127.0.0.1 {}", gateway.telnet().port())
}

fn visit(client: fn(&Gateway) -> String) {
    for kind in ["vt52", "vt100", "vt220"] {
        let folder = Folder::new();
        // plink declares this, whatever TERM is.
        folder.write(".putty/sessions/Default%20Settings", format!("TerminalType={kind}\n"));
        let gateway = Gateway::start(&folder, &["demo"]);
        let mut terminal = Terminal::running(&command(&folder, &client(&gateway)), kind);
        scenario::work(&mut terminal, &folder);
        assert_eq!(json(&folder.run(&["sessions", "--json"]).succeeds())[0]["terminal"], kind);
        scenario::leave(&mut terminal);
        terminal.wait_for_close();
    }
}

#[test]
fn the_scenario_passes_through_openssh() {
    visit(openssh);
}

#[test]
fn the_scenario_passes_through_plink() {
    visit(plink);
}

#[test]
fn the_scenario_passes_through_dbclient() {
    visit(dbclient);
}

#[test]
fn the_scenario_passes_through_inetutils_telnet() {
    visit(telnet);
}

#[test]
fn each_client_signs_in_with_a_password_that_is_not_echoed() {
    let folder = Folder::with_starter();
    folder.add_user("clerk", "sesame");
    let gateway = Gateway::start(&folder, &["serve", "app"]);
    for client in [openssh(&gateway), plink(&gateway), dbclient(&gateway), telnet(&gateway)] {
        let mut terminal = Terminal::running(&command(&folder, &client), "vt100");
        if client.contains("telnet") {
            terminal.wait_for("Username:").keys("clerk<RETURN>");
        }
        terminal
            .wait_for("assword:")
            .wait_for_no_echo()
            .keys("sesame<RETURN>")
            .wait_for("Customer");
        assert!(!terminal.has_bytes(b"sesame"), "{client}");
    }
}

#[test]
fn an_authorized_key_is_a_guest_and_the_host_key_lasts() {
    let folder = Folder::with_starter();
    let made = command(&folder, "ssh-keygen -q -t ed25519 -f key -N").arg("").status().unwrap();
    assert!(made.success());
    folder.add_user("clerk", "sesame");
    for checking in ["no", "yes"] {
        let gateway = Gateway::start(&folder, &["serve", "app", "--authorized-keys", "key.pub"]);
        let options = format!(
            "ssh -i key -o BatchMode=yes -o HostKeyAlias=g -o StrictHostKeyChecking={checking}"
        );
        let client = openssh(&gateway).replacen("ssh", &options, 1);
        let mut terminal = Terminal::running(&command(&folder, &client), "xterm");
        terminal.wait_for("Customer");
        let listed = json(&folder.run(&["sessions", "--json"]).succeeds());
        assert_eq!(listed[0]["identity"], "guest");
        assert!(listed[0]["user"].as_str().unwrap().starts_with("SHA256:"));
        assert_eq!(terminal.keys("<^C><^C>").exit_status(), Some(0));
    }
}

#[test]
fn a_guest_whose_client_is_killed_is_offered_only_what_the_same_key_began() {
    let folder = Folder::with_starter();
    for key in ["one", "other"] {
        let mut make = command(&folder, &format!("ssh-keygen -q -t ed25519 -f {key} -N"));
        assert!(make.arg("").status().unwrap().success());
    }
    folder.write("keys", folder.read("one.pub") + &folder.read("other.pub"));
    let gateway = Gateway::start(&folder, &["serve", "app", "--authorized-keys", "keys"]);
    let visit = |key: &str, kind| {
        let options = format!("ssh -i {key} -o BatchMode=yes -o StrictHostKeyChecking=no");
        Terminal::running(&command(&folder, &openssh(&gateway).replacen("ssh", &options, 1)), kind)
    };
    visit("one", "vt220").wait_for("Customer").keys("Ada<TAB>vt0").wait_for("VT-0");
    assert!(!visit("other", "vt220").wait_for("Customer").has_bytes(b"Take up"));
    let mut terminal = visit("one", "vt52");
    terminal.wait_for("Take up a session").keys("<RETURN>").wait_for("Ada");
    terminal.keys("220").wait_for("VT-0220");
}
