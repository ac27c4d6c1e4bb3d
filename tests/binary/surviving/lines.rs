//! A line drops, and its user comes back on another.

use super::*;
use crate::support::{Pty, assert_has};

const STATION: &[&str] = &["--request", "card"];

#[test]
fn a_half_typed_form_goes_from_a_vt220_that_was_cut_off_to_a_vt52() {
    let folder = office("");
    let gateway = serve(&folder, STATION);
    half_type(&mut ann(&gateway, "vt220"));
    expect_waiting(&folder, 1);
    assert_has(&folder.run(&["sessions"]).succeeds(), "(waiting)");
    folder.run(&["broadcast", "Fire drill at noon"]).succeeds();

    let mut terminal = come_back(&gateway, "vt52");
    expect_half_typed(&mut terminal);
    terminal.keys("ndon<RETURN>");
    let card = &gateway.completions(1)[0]["records"]["E"];
    assert_eq!([&card["WHO"], &card["PIN"], &card["TOWN"]], ["Ada", "", "London"], "{card}");
    eventually("one session", || {
        let listed = json(&folder.run(&["sessions", "--json"]).succeeds());
        let is_moved = listed[0]["terminal"] == "vt52" && listed[0]["line"] == "telnet";
        (is_moved && listed[1].is_null()).then_some(())
    });
}

#[test]
fn nobody_else_is_offered_it_and_an_unchecked_name_never_waits() {
    let folder = office("");
    folder.add_user("bob", PASSWORD);
    let gateway = serve(&folder, STATION);
    half_type(&mut ann(&gateway, "vt100"));
    expect_waiting(&folder, 1);
    let mut bob = Terminal::ssh(gateway.ssh(), "bob", Some(PASSWORD), "vt100");
    assert!(!bob.wait_for("Town:").has_bytes(b"Take up") && !bob.has_bytes(b"Ada"));
    drop((bob, gateway));

    let gateway = serve(&folder, &["--request", "card", "--no-login"]);
    half_type(&mut Terminal::ssh(gateway.ssh(), "ann", None, "vt100"));
    eventually("its end", || {
        (folder.run(&["sessions", "--json"]).succeeds() == "[]\n").then_some(())
    });
}

#[test]
fn a_line_that_answers_is_left_alone_and_one_that_does_not_is_taken_over() {
    let folder = office("");
    let gateway = serve(&folder, STATION);
    let mut old = ann(&gateway, "vt220");
    half_type(&mut old);
    let mut second = ann(&gateway, "vt100");
    old.wait_for_bytes(b"\x1b[c").send("\x1b[?62;1;2;6;7;8;9c");
    assert!(!second.wait_for("Town:").has_bytes(b"Take up"));

    let mut third = ann(&gateway, "vt100");
    third.wait_for("does not answer").keys("<RETURN>");
    expect_half_typed(&mut third);
    assert!(
        !old.wait_for("taken up on another terminal").wait_for_close().screen().contains("Ada")
    );
}

#[test]
fn a_dead_line_does_not_use_up_the_only_session_that_a_user_may_have() {
    let folder = office("[limits]\nsessions-per-user = 1");
    let gateway = serve(&folder, STATION);
    let mut old = ann(&gateway, "vt220");
    half_type(&mut old);
    expect_half_typed(&mut come_back(&gateway, "vt100"));
    old.wait_for_close();
}

#[test]
fn a_session_moves_to_a_serial_port_and_off_it_again() {
    let (folder, pty) = (office(""), Pty::new());
    let port = format!("{},terminal=vt52,baud=115200", pty.path);
    let gateway = serve(&folder, &["--request", "card", "--serial", &port]);
    let mut wired = pty.terminal("vt52");
    half_type(&mut ann(&gateway, "vt220"));
    expect_waiting(&folder, 1);
    wired.wait_for("Username:").keys(&format!("ann<RETURN>{PASSWORD}<RETURN>"));
    wired.wait_for(OFFER).keys("<RETURN>");
    expect_half_typed(&mut wired);
    come_back(&gateway, "vt100").wait_for("Town: Lodon");
    wired.wait_for("Username:");
}

#[test]
fn waiting_is_bounded_in_number_and_the_user_picks_or_ends_each() {
    let folder = office("[sessions]\nwaiting-per-user = 2");
    let gateway = serve(&folder, STATION);
    for (waiting, name) in [(1, "First"), (2, "Second"), (2, "Third")] {
        let mut terminal = Terminal::telnet(gateway.telnet(), "vt100");
        let declines = if name == "First" { "" } else { "n<RETURN>" };
        terminal.keys(&format!("ann<RETURN>{PASSWORD}<RETURN>{declines}{name}")).wait_for(name);
        rustix::net::shutdown(terminal.line(), rustix::net::Shutdown::Write).unwrap();
        terminal.wait_for_close();
        expect_waiting(&folder, waiting);
    }
    let mut terminal = ann(&gateway, "vt100");
    terminal.wait_for("  2  CARD").keys("3<RETURN>").wait_for("not one of the choices");
    terminal.keys("e 1<RETURN>").wait_for_no("  2  CARD").keys("<RETURN>").wait_for("Name: Second");
    expect_waiting(&folder, 0);
}

#[test]
fn a_task_is_cancelled_when_its_time_is_up() {
    let folder = office("[sessions]\nwait-seconds = 1");
    let gateway = serve(&folder, &[]);
    half_type(ann(&gateway, "vt100").keys("enter<RETURN>"));
    expect_calls(&folder, "UNDO");
    expect_waiting(&folder, 0);
    assert!(!ann(&gateway, "vt100").wait_for("Main menu").has_bytes(b"Take up"));
}

#[test]
fn a_commit_that_the_line_dropped_in_is_made_once_and_the_next_form_waits() {
    let folder = office("");
    let gateway = serve(&folder, &[]);
    folder.write("app/stall", "commit");
    let mut terminal = ann(&gateway, "vt100");
    half_type(terminal.keys("enter<RETURN>"));
    terminal.keys("<RETURN>");
    expect_calls(&folder, "begin STORE prepare commit");
    drop(terminal);
    expect_waiting(&folder, 1);
    folder.write("app/stall", "");
    come_back(&gateway, "vt52").wait_for("Note:").keys("<RETURN>").wait_for("Main menu");
    expect_calls(&folder, "begin STORE prepare commit");
}

#[test]
fn a_waiting_task_lets_go_of_its_transaction_and_its_user_is_told() {
    let folder = office("[sessions]\nholding-seconds = 0");
    let gateway = serve(&folder, &[]);
    half_type(ann(&gateway, "vt100").keys("hold<RETURN>"));
    expect_calls(&folder, "begin STORE abort");
    let mut terminal = come_back(&gateway, "vt100");
    terminal.wait_for("could not wait so long").wait_for("Town: Lodon");
    terminal.keys("<RETURN>").wait_for("Main menu");
}

#[test]
fn a_host_and_a_command_line_wait_too() {
    let folder = office("");
    let gateway = serve(&folder, &[]);
    ann(&gateway, "vt220").keys("far<RETURN>").wait_for("Far away").keys("hel").wait_for("hel");
    expect_waiting(&folder, 1);
    come_back(&gateway, "vt52").wait_for("hel").keys("lo<RETURN>").wait_for("got hello");
    drop(gateway);

    let gateway = serve(&folder, &["--dcl"]);
    ann(&gateway, "vt220").wait_for("$").keys("nonsen").wait_for("$ nonsen");
    expect_waiting(&folder, 1);
    come_back(&gateway, "vt52").wait_for("$ nonsen").keys("se<RETURN>").wait_for("NONSENSE");
}

#[test]
fn a_program_waits_and_sees_only_a_slow_operator() {
    let folder = office("");
    let script = r#"read -r start; echo '{"call":"read_message","prompt":"Old> "}'; read -r first
        echo '{"call":"request","request":"card"}'; read -r second; echo "$first$second" >calls"#;
    folder.write("app/old.sh", script);
    folder.write("app/goldkey.toml", "program = ['sh', 'old.sh']");
    let gateway = serve(&folder, &[]);
    ann(&gateway, "vt220").wait_for("Old>").keys("hab").wait_for("Old> hab");
    expect_waiting(&folder, 1);
    half_type(come_back(&gateway, "vt52").wait_for("Old> hab").keys("its<RETURN>"));
    expect_waiting(&folder, 1);
    come_back(&gateway, "vt100").wait_for("Town: Lodon").keys("<RETURN>").wait_for_close();
    let replies = folder.read("app/calls");
    assert!(replies.contains("habits") && replies.contains("Lodon") && !replies.contains(PIN));
}
