//! Terminals beyond a terminal server, which these tests play.

use std::io::Write;
use std::net::{TcpListener, TcpStream};

use crate::serving::{customers, station};
use crate::support::{Folder, Gateway, Terminal, assert_has, eventually, json};

/// One port of a terminal server.
struct Port(TcpListener);

impl Port {
    fn new() -> Port {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        Port(listener)
    }

    fn url(&self, scheme: &str) -> String {
        format!("{scheme}://{},terminal=vt220", self.0.local_addr().unwrap())
    }

    fn answer(&self) -> TcpStream {
        let (stream, _) = eventually("a call", || self.0.accept().ok());
        stream.set_nonblocking(false).unwrap();
        stream
    }

    fn terminal(&self) -> Terminal {
        Terminal::on(self.answer(), "vt220")
    }
}

#[test]
fn a_raw_listener_speaks_no_telnet_and_signs_in() {
    let folder = Folder::with_starter();
    folder.add_user("ann", "secret");
    let gateway = Gateway::start(&folder, &["serve", "app", "--raw", "0,terminal=vt220"]);
    let stream = TcpStream::connect(gateway.logged("listening for raw TCP address=")).unwrap();
    let mut terminal = Terminal::on(stream, "vt220");
    terminal.wait_for("Username:").keys("ann<RETURN>secret<RETURN>").wait_for("F2: help");
    terminal.keys("Ada<RETURN>");
    assert_eq!(customers(&gateway, 1), ["Ada"]);
    assert!(!terminal.has_bytes(b"\xFF") && !terminal.has_bytes(b"secret"));
    assert_eq!(json(&folder.run(&["sessions", "--json"]).succeeds())[0]["line"], "raw");
}

#[test]
fn a_dialled_terminal_signs_in_afresh_for_each_session() {
    let (folder, port) = (Folder::with_starter(), Port::new());
    folder.add_user("ann", "secret");
    folder.write("dial.toml", format!("request = 'order_entry'\ndial = ['{}']", port.url("tcp")));
    let gateway = Gateway::start_exactly(&folder, &["serve", "app", "--config", "dial.toml"], None);
    for (n, leaves) in [true, false, true].into_iter().enumerate() {
        let mut terminal = port.terminal();
        terminal.wait_for("Username:").keys("ann<RETURN>secret<RETURN>");
        if n == 2 {
            terminal.wait_for("Take up a session").keys("<RETURN>");
        }
        terminal.keys("Ada<RETURN>");
        assert_eq!(customers(&gateway, n + 1)[n], "Ada");
        assert_eq!(json(&folder.run(&["sessions", "--json"]).succeeds())[0]["line"], "dial");
        if leaves {
            terminal.wait_for("F2: help").keys("<^C><^C>").wait_for_close();
        }
    }
}

#[test]
fn a_servers_refusal_is_logged_and_never_typed() {
    let (folder, port) = (Folder::with_starter(), Port::new());
    let gateway = station(&folder, &["--dial", &port.url("tcp")]);
    port.answer().write_all(b"Port already in use\r\n").unwrap();
    port.terminal().wait_for("F2: help").keys("Ada<RETURN>");
    assert_eq!(customers(&gateway, 1), ["Ada"]);
    assert_has(&gateway.log(), "hung up at once, saying \"Port already in use\"");
}

#[test]
fn every_form_of_return_from_a_dialled_telnet_port_is_one_return() {
    let (folder, port) = (Folder::with_starter(), Port::new());
    let gateway = station(&folder, &["--dial", &port.url("telnet")]);
    let mut terminal = port.terminal();
    terminal.wait_for("F2: help").send(b"a\r\0b\r\nc\r");
    assert_eq!(customers(&gateway, 3), ["a", "b", "c"]);
}

#[test]
fn options_that_do_not_suit_a_line_are_refused() {
    let folder = Folder::with_starter();
    for (flag, line, saying) in [
        ("--dial", "127.0.0.1:1", "write tcp://, telnet:// or rfc2217://"),
        ("--dial", "tcp://127.0.0.1:1,fixed", "only for dialling an rfc2217://"),
        ("--dial", "rfc2217://127.0.0.1:1,carrier=on", "`carrier` is only for a serial port"),
        ("--raw", "0,baud=9600/300", "a list of speeds is only for a serial port"),
        ("--raw", "0,printer=maybe", "neither on nor off"),
        ("--serial", "port,baud=9600/", "not a whole number"),
    ] {
        folder.run(&["serve", "app", flag, line]).fails(2, saying);
    }
    folder.write("app/goldkey.toml", "dial = ['tcp://127.0.0.1:1,terminal=vt22o']");
    folder.run(&["check", "app"]).fails(1, "did you mean vt220");
}

#[test]
fn no_login_is_refused_off_loopback() {
    let (folder, port) = (Folder::with_starter(), Port::new());
    // This machine, though not by its loopback address.
    let url = port.url("tcp").replace("127.0.0.1", "0.0.0.0");
    for line in [["--dial", &url], ["--raw", "0.0.0.0:0"]] {
        let arguments = [&["serve", "app", "--no-login"][..], &line].concat();
        folder.run(&arguments).fails(2, "--no-login is for loopback");
    }
}
