//! Users, and signing in on each line.

use crate::serving::customers;
use crate::support::{Folder, Gateway, Pty, Terminal, assert_has, json};

const PASSWORD: &str = "correct horse ";

fn guarded(folder: &Folder, more: &[&str]) -> Gateway {
    folder.add_user("Clerk", PASSWORD);
    Gateway::start(folder, &[&["serve", "app"], more].concat())
}

#[test]
fn every_line_asks_and_the_password_is_never_shown_or_logged() {
    let (folder, pty) = (Folder::with_starter(), Pty::new());
    // These terminals do not answer when asked who they are, so each would be offered the others'.
    folder.write("app/goldkey.toml", "request = 'order_entry'\nsessions.wait-seconds = 0");
    let gateway =
        guarded(&folder, &["--serial", &format!("{},terminal=vt52,baud=115200", pty.path)]);
    let mut terminals = vec![pty.terminal("vt52"), Terminal::telnet(gateway.telnet(), "vt220")];
    for terminal in &mut terminals {
        terminal.wait_for("Username:").keys("<RETURN>CLERK<RETURN>").wait_for("Password:");
        terminal.keys(&format!("{PASSWORD}x<DELETE><PF4><RETURN>"));
    }
    terminals.push(Terminal::ssh(gateway.ssh(), "clerk", Some(PASSWORD), "vt100"));
    for terminal in &mut terminals {
        terminal.keys("Ada<RETURN>").wait_for("F2: help").wait_for_no("Username");
        assert!(!terminal.has_bytes(b"horse"));
    }
    assert_eq!(customers(&gateway, 3), ["Ada"; 3]);
    let listed = json(&folder.run(&["sessions", "--json"]).succeeds());
    assert!(
        (0..3).all(|n| listed[n]["user"] == "Clerk" && listed[n]["identity"] == "user"),
        "{listed}"
    );
    assert!(
        !gateway.log().contains("horse")
            && !folder.read("state/goldkey/users.toml").contains("horse")
    );
}

#[test]
fn three_failures_end_the_connection_and_tell_nothing() {
    let folder = Folder::with_starter();
    let gateway = guarded(&folder, &[]);
    let mut terminal = Terminal::telnet(gateway.telnet(), "vt100");
    terminal.keys("clerk<RETURN>correct horse<RETURN>").wait_for("User authorization failure");
    assert_eq!(folder.run(&["broadcast", "Secret"]).succeeds(), "Sent to 0 sessions\n");
    assert_has(&folder.run(&["sessions"]).succeeds(), "(signing in)");
    terminal
        .keys(&format!("mistyped<RETURN>{PASSWORD}<RETURN>clerk<RETURN><RETURN>Ada<RETURN>"))
        .wait_for_close();
    assert!(!terminal.has_bytes(b"Customer") && !gateway.log().contains("mistyped"));
    assert_eq!(Terminal::ssh(gateway.ssh(), "clerk", None, "vt100").wait_for_close().bytes(), b"");
    assert_eq!(gateway.output(), "");
}

#[test]
fn the_longest_password_can_be_typed() {
    let folder = Folder::with_starter();
    let (gateway, longest) = (guarded(&folder, &[]), "端é".repeat(64));
    folder.add_user("long", &longest);
    Terminal::telnet(gateway.telnet(), "xterm")
        .keys(&format!("long<RETURN>{longest}<RETURN>"))
        .wait_for("Customer");
}

#[test]
fn changes_to_users_take_effect_at_once() {
    let folder = Folder::with_starter();
    let gateway = guarded(&folder, &[]);
    folder.add_user("ann", "first");
    folder.run_with_input(&["user", "passwd", "ANN"], "second\r\n").succeeds();
    assert_eq!(folder.run(&["user", "list"]).succeeds(), "ann\nClerk\n");
    Terminal::ssh(gateway.ssh(), "ann", Some("second"), "vt100").wait_for("Customer");
    folder.run(&["user", "remove", "ann"]).succeeds();
    assert_eq!(
        Terminal::ssh(gateway.ssh(), "ann", Some("second"), "vt100").wait_for_close().bytes(),
        b""
    );
    folder.run(&["user", "remove", "ann"]).fails(1, "ann");
    folder.run_with_input(&["user", "add", "clerk"], "x\n").fails(1, "Clerk");
    folder.run(&["user", "add", "bob"]).fails(1, "a password must have");
}

#[test]
fn on_a_terminal_a_new_password_is_asked_for_twice() {
    let folder = Folder::new();
    for (again, status, listed) in [("tow", 1, ""), ("two", 0, "ann\n")] {
        let mut terminal = Terminal::running(&folder.command(&["user", "add", "ann"]), "xterm");
        terminal.wait_for("Password:").wait_for_no_echo().keys("two<RETURN>");
        terminal.wait_for("Once more:").wait_for_no_echo().keys(again).keys("<RETURN>");
        assert_eq!(terminal.exit_status(), Some(status));
        assert_eq!(folder.run(&["user", "list"]).succeeds(), listed);
    }
}

#[test]
fn the_time_to_sign_in_runs_out_on_the_network_but_not_on_a_serial_line() {
    let (folder, pty) = (Folder::with_starter(), Pty::new());
    folder.write("app/goldkey.toml", "request = 'order_entry'\n[limits]\nsign-in-seconds = 1");
    let gateway =
        guarded(&folder, &["--serial", &format!("{},terminal=vt100,baud=115200", pty.path)]);
    let mut serial = pty.terminal("vt100");
    serial.wait_for("Username:").keys("clerk<RETURN>");
    Terminal::telnet(gateway.telnet(), "vt100").wait_for_close().wait_for("Timeout period expired");
    serial.keys(&format!("{PASSWORD}<RETURN>")).wait_for("Customer");
}

#[test]
fn a_session_past_the_limit_is_refused_in_words() {
    let folder = Folder::with_starter();
    folder.write("app/goldkey.toml", "request = 'order_entry'\n[limits]\nsessions = 1");
    let gateway = Gateway::start(&folder, &["serve", "app", "--no-login"]);
    let mut first = Terminal::telnet(gateway.telnet(), "vt100");
    first.wait_for("Customer");
    Terminal::silent_telnet(gateway.telnet(), "vt100").wait_for("Too many sessions");
    first.keys("Ada").wait_for("Ada___");
}

#[test]
fn no_password_is_asked_for_in_vain() {
    let folder = Folder::new();
    folder.add_user("ann", "secret");
    for (words, saying) in [(["add", "ANN"], "already a user"), (["passwd", "bob"], "no user")] {
        let command = folder.command(&[&["user"][..], &words].concat());
        let mut terminal = Terminal::running(&command, "vt100");
        assert_eq!(terminal.wait_for(saying).exit_status(), Some(1));
    }
}
