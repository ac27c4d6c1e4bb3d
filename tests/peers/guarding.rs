//! Keys, algorithms, TLS and the PROXY protocol, with OpenSSH, OpenSSL and HAProxy.

use std::net::{SocketAddr, TcpListener};
use std::process::{Child, Output, Stdio};

use crate::clients::{command, openssh};
use crate::support::{Folder, Gateway, Terminal, assert_has, connect_from, json};

fn run(folder: &Folder, line: &str) -> Output {
    command(folder, line).stdin(Stdio::null()).output().unwrap()
}

fn make_key(folder: &Folder, options: &str) {
    let made = command(folder, &format!("ssh-keygen -q {options} -N")).arg("").status();
    assert!(made.unwrap().success());
}

fn make_certificate(folder: &Folder, name: &str) {
    let line = format!(
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=gateway \
         -addext subjectAltName=IP:127.0.0.1 -keyout {name}.key -out {name}.pem"
    );
    assert!(run(folder, &line).status.success());
}

fn s_client(address: SocketAddr, options: &str) -> String {
    let checks = "-CAfile app/a.pem -verify_return_error -verify_ip 127.0.0.1";
    format!("openssl s_client -quiet {checks} {options} -connect {address}")
}

fn ssh_with(gateway: &Gateway, options: &str) -> String {
    openssh(gateway).replacen("ssh", &format!("ssh -o BatchMode=yes -o LogLevel=INFO {options}"), 1)
}

#[test]
fn a_users_own_key_signs_in_as_that_user_but_cannot_forward_or_run_anything() {
    let folder = Folder::with_starter();
    make_key(&folder, "-t ed25519 -f key");
    let gateway = Gateway::start(&folder, &["serve", "app"]);
    folder.run(&["user", "add", "Clerk", "--key", "key.pub"]).succeeds();
    let client = ssh_with(&gateway, "-i key");
    Terminal::running(&command(&folder, &client), "vt100").wait_for("Customer");
    let (record, listed) = (folder.audited("sign_in"), run(&folder, "ssh-keygen -lf key.pub"));
    assert!(record["user"] == "Clerk" && folder.audited("session_start")["identity"] == "user");
    let fingerprint = record["key"].as_str().unwrap();
    assert_has(&String::from_utf8_lossy(&listed.stdout), fingerprint);

    let refusal = |line: String| {
        let output = run(&folder, &line);
        assert!(!output.status.success() && output.stdout.is_empty(), "{line}");
        String::from_utf8(output.stderr).unwrap()
    };
    assert_has(&refusal(format!("{client} true")), "exec request failed");
    assert_has(&refusal(format!("{client} -s sftp")), "subsystem request failed");
    assert_has(&refusal(format!("{client} -W {}", gateway.telnet())), "forwarding failed");
    let remote = format!("{client} -o ExitOnForwardFailure=yes -N -R 0:{}", gateway.telnet());
    assert_has(&refusal(remote), "forwarding failed");
    folder.run(&["user", "remove-key", "clerk", fingerprint]).succeeds();
    assert_has(&refusal(client), "Permission denied");
}

#[test]
fn old_algorithms_are_offered_only_where_they_are_asked_for() {
    let folder = Folder::with_starter();
    make_key(&folder, "-t rsa -b 2048 -f key");
    folder.run(&["user", "add", "clerk", "--key", "key.pub"]).succeeds();
    // Unoptimised, the gateway would take long to make this.
    folder.write("state/goldkey/ssh_host_rsa_key", folder.read("key"));
    let old = [
        "KexAlgorithms=diffie-hellman-group14-sha1",
        "HostKeyAlgorithms=ssh-rsa",
        "Ciphers=aes128-cbc",
        "Ciphers=aes128-ctr -o MACs=hmac-sha1",
        "PubkeyAcceptedAlgorithms=ssh-rsa",
    ];
    let arguments = ["serve", "app", "--ssh", "0", "--ssh", "0,legacy"];
    let gateway = Gateway::start_exactly(&folder, &arguments, None);
    for option in old {
        let output = run(&folder, &ssh_with(&gateway, &format!("-i key -o {option}")));
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(said.contains("no matching") || said.contains("denied"), "{option}: {said}");
    }
    Terminal::running(&command(&folder, &ssh_with(&gateway, "-i key")), "vt100")
        .wait_for("Customer");
    let legacy: SocketAddr = gateway.logged("old SSH algorithms address=").parse().unwrap();
    let client =
        ssh_with(&gateway, &format!("-i key -o {} -p {}", old.join(" -o "), legacy.port()));
    Terminal::running(&command(&folder, &client), "vt100").wait_for("Customer");
}

#[test]
fn telnet_runs_inside_tls() {
    let folder = Folder::with_starter();
    folder.add_user("clerk", "sesame");
    make_certificate(&folder, "app/a");
    make_certificate(&folder, "app/b");
    let settings = |files: &str| {
        let text = format!("request = 'order_entry'\ntelnet = ['0,terminal=vt100,{files}']");
        folder.write("app/goldkey.toml", text);
    };
    for (files, complaint) in [
        ("tls-cert=a.pem,tls-key=b.key", "is not the key of"),
        ("tls-cert=a.pem", "holds no private key"),
        ("tls-cert=a.key", "holds no certificate"),
        ("tls-cert=c.pem", "cannot read"),
    ] {
        settings(files);
        folder.run(&["check", "app"]).fails(1, complaint);
    }
    let both = folder.read("app/a.key") + &folder.read("app/a.pem");
    folder.write("app/both.pem", format!("\u{feff}{}", both.replace('\n', " \r\n")));
    settings("tls-cert=both.pem");
    let gateway = Gateway::start_exactly(&folder, &["serve", "app"], None);
    let address = gateway.logged("over TLS address=").parse().unwrap();
    let mut plain = Terminal::silent_telnet(address, "vt100");
    assert!(!plain.keys("clerk<RETURN>").wait_for_close().has_bytes(b"Username"));
    for version in ["-tls1_2", "-tls1_3"] {
        let mut terminal =
            Terminal::running(&command(&folder, &s_client(address, version)), "vt100");
        terminal.wait_for("Username:").make_raw();
        terminal.keys("clerk<RETURN>sesame<RETURN>Ada<RETURN>").wait_for("Customer");
        assert_eq!(terminal.keys("<^C><^C>").exit_status(), Some(0));
    }
    assert_eq!(gateway.completions(2)[1]["records"]["ORDER"]["CUSTOMER"], "Ada");
}

#[test]
fn a_reload_takes_up_a_renewed_certificate_but_not_half_of_one() {
    let folder = Folder::with_starter();
    make_certificate(&folder, "app/a");
    let line = "0,terminal=vt100,tls-cert=app/a.pem,tls-key=app/a.key";
    let gateway =
        Gateway::start_exactly(&folder, &["serve", "app", "--no-login", "--telnet", line], None);
    let address = gateway.logged("over TLS address=").parse().unwrap();
    let call = || Terminal::running(&command(&folder, &s_client(address, "")), "vt100");
    let mut early = call();
    early.wait_for("Customer").make_raw();
    make_certificate(&folder, "app/b");
    folder.write("app/a.pem", folder.read("app/b.pem"));
    folder.run(&["reload"]).fails(1, "is not the key of");
    assert_eq!(call().exit_status(), Some(1));
    folder.write("app/a.key", folder.read("app/b.key"));
    assert_has(&folder.run(&["reload"]).succeeds(), "Changed files: app/a.key, app/a.pem");
    call().wait_for("Customer");
    early.keys("Ada").wait_for("Ada___");
}

#[test]
fn a_reload_lets_new_guests_in_and_keeps_former_ones_out() {
    let folder = Folder::with_starter();
    for name in ["old", "new"] {
        make_key(&folder, &format!("-t ed25519 -f {name}"));
    }
    folder.write("keys", folder.read("old.pub"));
    let gateway = Gateway::start(&folder, &["serve", "app", "--authorized-keys", "keys"]);
    let call = |key| Terminal::running(&command(&folder, &ssh_with(&gateway, key)), "vt100");
    let mut early = call("-i old");
    early.wait_for("Customer");
    folder.write("keys", folder.read("new.pub"));
    assert_has(&folder.run(&["reload"]).succeeds(), "Changed files: keys");
    call("-i new").wait_for("Customer");
    call("-i old").wait_for("Permission denied");
    early.keys("Ada").wait_for("Ada___");
}

struct HaProxy(Child);

impl HaProxy {
    /// It inherits its socket, so no port has to be guessed. It calls from 127.0.0.9.
    fn start(folder: &Folder, to: SocketAddr, options: &str) -> (HaProxy, SocketAddr) {
        let socket = TcpListener::bind("127.0.0.1:0").unwrap();
        let (address, file) = (socket.local_addr().unwrap(), format!("{}.cfg", to.port()));
        let settings = format!(
            "global\n maxconn 20\n nbthread 1\nlisten terminals\n mode tcp\n timeout connect 1m\n \
             timeout client 1m\n timeout server 1m\n bind fd@0\n \
             server goldkey {to} source 127.0.0.9 {options}\n"
        );
        folder.write(&file, settings);
        let mut haproxy = command(folder, &format!("/usr/sbin/haproxy -db -f {file}"));
        (HaProxy(haproxy.stdin(std::os::fd::OwnedFd::from(socket)).spawn().unwrap()), address)
    }
}

impl Drop for HaProxy {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[test]
fn behind_haproxy_each_line_knows_its_real_caller() {
    let folder = Folder::with_starter();
    folder.add_user("clerk", "sesame");
    make_certificate(&folder, "app/a");
    let plain = "0,proxy=127.0.0.9,allow=127.0.0.0/30";
    let tls = format!("{plain},terminal=vt100,tls-cert=app/a.pem,tls-key=app/a.key");
    let arguments = ["serve", "app", "--ssh", plain, "--telnet", plain, "--telnet", &tls];
    let gateway = Gateway::start_exactly(&folder, &arguments, None);
    let tls = gateway.logged("over TLS address=").parse().unwrap();
    let (_one, telnet) = HaProxy::start(&folder, gateway.telnet(), "send-proxy");
    let (_two, ssh) =
        HaProxy::start(&folder, gateway.ssh(), "send-proxy-v2 proxy-v2-options crc32c");
    let (_three, tls) = HaProxy::start(&folder, tls, "send-proxy-v2");

    Terminal::telnet_on(connect_from(4, telnet), "vt100").wait_for("not allowed here");
    let mut by_telnet = Terminal::telnet_on(connect_from(2, telnet), "vt100");
    by_telnet.keys("clerk<RETURN>sesame<RETURN>").wait_for("Customer");
    let mut by_ssh = Terminal::ssh(ssh, "clerk", Some("sesame"), "vt100");
    by_ssh.wait_for("Customer");
    let mut by_tls = Terminal::running(&command(&folder, &s_client(tls, "")), "vt100");
    by_tls.wait_for("Username:");
    let listed = json(&folder.run(&["sessions", "--json"]).succeeds());
    let hosts = [0, 1, 2].map(|n| listed[n]["peer"].as_str().unwrap().split(':').next().unwrap());
    assert_eq!(hosts, ["127.0.0.2", "127.0.0.1", "127.0.0.1"]);
}
