//! Terminals behind ser2net, whose serial port is a pseudo-terminal.

use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};

use rustix::termios::tcgetattr;

use crate::support::{Folder, Gateway, Pty, Terminal, assert_has, eventually};

struct Ser2net {
    child: Child,
    port: u16,
}

impl Ser2net {
    /// Its port starts at 4800 baud.
    fn start(folder: &Folder, protocol: &str) -> (Ser2net, Terminal) {
        let pty = Pty::new();
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let settings = format!(
            "connection: &terminal\n  accepter: {protocol},127.0.0.1,{port}\n  \
             connector: serialdev,{},4800n81,local\n",
            pty.path
        );
        folder.write("ser2net.yaml", settings);
        let child = Command::new("ser2net")
            .args(["-n", "-u", "-c", "ser2net.yaml"])
            .current_dir(folder.path())
            .stdin(Stdio::null())
            .spawn()
            .expect("ser2net runs");
        (Ser2net { child, port }, pty.terminal("vt220"))
    }

    /// The gateway tries until ser2net is listening.
    fn dialled(&self, folder: &Folder, scheme: &str, options: &str) -> Gateway {
        folder.add_user("ann", "secret");
        let url = format!("{scheme}://127.0.0.1:{},terminal=vt220,{options}", self.port);
        Gateway::start(folder, &["serve", "app", "--dial", &url])
    }
}

impl Drop for Ser2net {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Gives the port's speed during the last of them.
fn two_sessions(protocol: &str, scheme: &str, options: &str) -> u32 {
    let folder = Folder::with_starter();
    let (server, mut terminal) = Ser2net::start(&folder, protocol);
    let gateway = server.dialled(&folder, scheme, &format!("charset=latin-1,{options}"));
    let mut speed = 0;
    for n in 0..2 {
        terminal.wait_for("Username:").keys("ann<RETURN>secret<RETURN>").wait_for("F2: help");
        // In Latin-1 this letter is telnet's IAC.
        terminal.send(b"Ha\xFF").wait_for("Haÿ_").keys("<RETURN>").wait_for_no("Haÿ");
        assert_eq!(gateway.completions(n + 1)[n]["records"]["ORDER"]["CUSTOMER"], "Haÿ");
        speed = tcgetattr(terminal.line()).unwrap().output_speed();
        terminal.keys("<^C><^C>");
    }
    speed
}

#[test]
fn a_terminal_on_a_raw_port() {
    assert_eq!(two_sessions("tcp", "tcp", ""), 4800);
}

#[test]
fn a_terminal_on_a_telnet_port() {
    assert_eq!(two_sessions("telnet,tcp", "telnet", ""), 4800);
}

#[test]
fn an_rfc_2217_port_takes_our_speed() {
    assert_eq!(two_sessions("telnet(rfc2217),tcp", "rfc2217", "baud=19200"), 19200);
}

#[test]
fn a_fixed_rfc_2217_port_keeps_its_own() {
    assert_eq!(two_sessions("telnet(rfc2217),tcp", "rfc2217", "baud=19200,fixed"), 4800);
}

#[test]
fn a_port_without_rfc_2217_is_named_as_such() {
    let folder = Folder::with_starter();
    let (server, _terminal) = Ser2net::start(&folder, "telnet,tcp");
    let gateway = server.dialled(&folder, "rfc2217", "");
    eventually("a warning", || gateway.log().find("did not agree to RFC 2217"));
}

#[test]
fn a_port_in_use_is_waited_for() {
    let folder = Folder::with_starter();
    let (server, mut terminal) = Ser2net::start(&folder, "tcp");
    let other = eventually("ser2net", || TcpStream::connect(("127.0.0.1", server.port)).ok());
    let mut other = Terminal::on(other, "vt220");
    other.send("taken");
    terminal.wait_for("taken");
    let gateway = server.dialled(&folder, "tcp", "");
    eventually("a warning", || gateway.log().find("cannot reach the terminal"));
    assert_has(&gateway.log(), "in use");
    drop(other);
    terminal.wait_for("Username:");
}
