//! Who may come in, for how long, and what is recorded of it.

use std::fs::{self, Permissions};
use std::net::TcpStream;
use std::os::unix::fs::PermissionsExt;

use rustix::process::Signal;
use serde_json::json;

use crate::support::{Folder, Gateway, Pty, Terminal, assert_has, connect_from, json};

const KEY: &str =
    "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIIqI4910CfGV/VLbLTy6XXLKZwm/HZQSG/N0iAG0D29c";

fn with_limits(limits: &str) -> Folder {
    let folder = Folder::with_starter();
    folder.write("app/goldkey.toml", format!("request = 'order_entry'\n[limits]\n{limits}"));
    folder.add_user("Ann", "sesame");
    folder
}

fn serve(folder: &Folder, lines: &[&str]) -> Gateway {
    Gateway::start_exactly(folder, &[&["serve", "app"], lines].concat(), None)
}

#[test]
fn sign_ins_and_operators_actions_are_audited_without_secrets() {
    let folder = with_limits("");
    folder.run(&["user", "role", "ann", "operator"]).succeeds();
    let mut gateway = Gateway::start(&folder, &["serve", "app"]);
    let mut terminal = Terminal::telnet(gateway.telnet(), "vt100");
    terminal.keys("sesame<RETURN>ann<RETURN>ann<RETURN>sesamy<RETURN>ANN<RETURN>sesame<RETURN>");
    terminal.wait_for("Customer");
    folder.run(&["broadcast", "Tea"]).succeeds();
    gateway.signal(Signal::TERM);
    terminal.wait_for_close();
    drop(terminal);
    gateway.exit_status();
    let records = folder.audit();
    assert_eq!(
        json!(Vec::from_iter(records.iter().map(|it| [&it["event"], &it["user"]]))),
        json!([
            ["user_add", "Ann"],
            ["user_role", "Ann"],
            ["gateway_start", null],
            ["sign_in_failed", null],
            ["sign_in_failed", "Ann"],
            ["sign_in", "Ann"],
            ["session_start", "Ann"],
            ["broadcast", null],
            ["session_end", "Ann"],
            ["gateway_stop", null],
        ])
    );
    assert!(records[5]["role"] == "operator" && records[5]["method"] == "password");
    assert!(records[7]["text"] == "Tea" && records[7]["uid"] == rustix::process::getuid().as_raw());
    assert!(!(folder.read("state/goldkey/audit.jsonl") + &gateway.log()).contains("sesam"));
}

#[test]
fn keys_and_roles_are_managed_from_the_command_line() {
    let folder = Folder::new();
    folder.write("key.pub", format!("\u{feff}{KEY} ann's desk\r\n"));
    folder.write("empty.pub", "# nothing\n");
    folder.write("limited.pub", format!("from=\"192.0.2.1\" {KEY}"));
    folder.run(&["user", "add", "ann", "--key", "empty.pub"]).fails(1, "no public key");
    folder.run(&["user", "add", "ann", "--key", "key.pub", "--operator"]).succeeds();
    folder.run(&["user", "add-key", "ann", "limited.pub"]).fails(1, "does not enforce");
    folder.run(&["user", "add-key", "ann", "key.pub"]).succeeds();
    let shown = folder.run(&["user", "show", "ANN"]).succeeds();
    let (start, key) = shown.split_once("Key:      ").unwrap();
    assert_eq!(start, "Name:     ann\nRole:     operator\nPassword: none\n");
    let fingerprint = key.strip_suffix(" ann's desk\n").unwrap();
    folder.run(&["user", "remove-key", "ann", fingerprint]).succeeds();
    folder.run(&["user", "remove-key", "ann", fingerprint]).fails(1, "has no key");
    folder.run(&["user", "role", "ann", "user"]).succeeds();
    let shown = folder.run(&["user", "show", "ann"]).succeeds();
    assert_eq!(shown, "Name:     ann\nRole:     user\nPassword: none\n");
}

#[test]
fn idle_connections_keep_nobody_from_signing_in() {
    let folder = with_limits("signing-in = 8");
    let gateway = Gateway::start(&folder, &["serve", "app"]);
    let [mut typist, mut idler] = [(); 2].map(|()| Terminal::telnet(gateway.telnet(), "vt100"));
    typist.keys("ann<RETURN>").wait_for("Password:");
    idler.wait_for("Username:");
    let _idle = [(); 40].map(|()| TcpStream::connect(gateway.ssh()).unwrap());
    idler.wait_for_close();
    Terminal::telnet(gateway.telnet(), "vt100")
        .keys("ann<RETURN>sesame<RETURN>")
        .wait_for("Customer");
    typist.keys("sesame<RETURN>").wait_for("Customer");
}

#[test]
fn a_user_and_an_address_may_each_have_only_so_many_sessions() {
    let folder = with_limits("sessions-per-user = 1\nsessions-per-address = 1");
    let gateway = Gateway::start(&folder, &["serve", "app"]);
    let mut first = Terminal::ssh(gateway.ssh(), "ann", Some("sesame"), "vt100");
    first.wait_for("Customer");
    Terminal::silent_telnet(gateway.telnet(), "vt100").wait_for("open from your address");
    let elsewhere = || Terminal::telnet_on(connect_from(2, gateway.telnet()), "vt100");
    elsewhere().keys("ANN<RETURN>sesame<RETURN>").wait_for("as many sessions as one user may");
    first.keys("<^C><^C>").wait_for_close();
    elsewhere().keys("ann<RETURN>sesame<RETURN>").wait_for("Customer");
}

#[test]
fn only_allowed_callers_get_in_and_only_a_named_proxy_can_speak_for_one() {
    let folder = with_limits("");
    let listener = "0,allow=192.0.2.0/24,allow=127.0.0.3,proxy=127.0.0.2";
    let gateway = serve(&folder, &["--telnet", listener]);
    let call = |host, claimed: &str| {
        let mut stream = connect_from(host, gateway.telnet());
        let header = format!("PROXY TCP4 {claimed} 127.0.0.1 4000 23\r\n");
        std::io::Write::write_all(&mut stream, header.as_bytes()).unwrap();
        Terminal::telnet_on(stream, "vt100")
    };
    call(1, "192.0.2.7").wait_for("not allowed here");
    assert_has(folder.audited("refused")["peer"].as_str().unwrap(), "127.0.0.1:");
    call(2, "198.51.100.7").wait_for("not allowed here");
    let mut headless = Terminal::on(connect_from(2, gateway.telnet()), "vt100");
    assert_eq!(headless.send("ann\rsesame\r").wait_for_close().bytes(), b"");
    let mut proxied = call(2, "192.0.2.7");
    proxied.keys("ann<RETURN>sesame<RETURN>").wait_for("Customer");
    let mut pretender = call(3, "192.0.2.7");
    pretender.wait_for("Password:");
    let listed = json(&folder.run(&["sessions", "--json"]).succeeds());
    assert_eq!(listed[0]["peer"], "192.0.2.7:4000");
    assert_has(listed[1]["peer"].as_str().unwrap(), "127.0.0.3:");
}

#[test]
fn a_trusted_serial_line_is_its_users_until_that_user_is_removed() {
    let (folder, pty) = (with_limits(""), Pty::new());
    let port = format!("{},terminal=vt100,baud=115200,user=ann", pty.path);
    let _gateway = serve(&folder, &["--serial", &port]);
    let mut terminal = pty.terminal("vt100");
    assert!(!terminal.wait_for("Customer").has_bytes(b"Username"));
    let listed = json(&folder.run(&["sessions", "--json"]).succeeds());
    assert!(listed[0]["user"] == "Ann" && listed[0]["identity"] == "user", "{listed}");
    assert_eq!(folder.audited("sign_in")["method"], "line");
    folder.run(&["user", "remove", "ann"]).succeeds();
    terminal.keys("<^C><^C>").wait_for("Username:");
}

#[test]
fn an_idle_session_ends_unless_its_line_is_exempt() {
    let folder = with_limits("idle-seconds = 1");
    let gateway = serve(&folder, &["--no-login", "--ssh", "0,idle=off", "--telnet", "0"]);
    let mut exempt = Terminal::ssh(gateway.ssh(), "ann", None, "vt100");
    exempt.wait_for("Customer");
    Terminal::telnet(gateway.telnet(), "vt100").wait_for_close().wait_for("idle for too long");
    exempt.keys("Ada").wait_for("Ada___");
}

#[test]
fn an_option_that_would_not_guard_its_line_is_refused() {
    let folder = Folder::with_starter();
    for (line, complaint) in [
        ("--telnet 0,user=ann", "`user` is only for a serial port"),
        ("--dial tcp://127.0.0.1:1,user=ann", "`user` is only for a serial port"),
        ("--serial tty,allow=127.0.0.1", "`allow` is only for an address"),
        ("--telnet 0,legacy", "`legacy` is only for SSH"),
        ("--raw 0,tls-cert=a.pem", "`tls-cert` is only for a telnet listener"),
        ("--telnet 0,tls-key=a.pem", "`tls-key` is only for a listener with `tls-cert`"),
        ("--ssh 0,allow=", "is not an address or a network"),
        ("--ssh 0,allow=192.0.2.7/24", "write 192.0.2.0/24 for the network"),
        ("--ssh 0,proxy=0.0.0.0/0", "must name the proxies"),
        ("--ssh 0,proxy=127.0.0.1 --no-login", "behind a proxy"),
    ] {
        let arguments: Vec<_> = ["serve", "app"].into_iter().chain(line.split(' ')).collect();
        folder.run(&arguments).fails(2, complaint);
    }
}

#[test]
fn state_files_and_the_control_socket_are_private_even_in_an_open_folder() {
    let folder = with_limits("");
    let path = |name: &str| folder.join("state/goldkey").join(name);
    for (name, mode) in [(".", 0o777), ("users.toml", 0o644)] {
        fs::set_permissions(path(name), Permissions::from_mode(mode)).unwrap();
    }
    let gateway = Gateway::start(&folder, &["demo"]);
    assert_has(&gateway.log(), "other accounts can change the state folder");
    for name in
        "users.toml audit.jsonl ssh_host_ed25519_key warehouse.sqlite control control/1.sock"
            .split(' ')
    {
        assert_eq!(path(name).metadata().unwrap().permissions().mode() & 0o077, 0, "{name}");
    }
}
