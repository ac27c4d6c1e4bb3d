//! Browsers, watchers, recordings and metrics, while a session changes its line.

use serde_json::json;
use tungstenite::Message;

use super::*;
use crate::support::web::{Socket, figure};

fn recordings(folder: &Folder) -> Vec<String> {
    let files = folder.join("state/goldkey/recordings").read_dir().into_iter().flatten().flatten();
    files.filter_map(|file| std::fs::read_to_string(file.path()).ok()).collect()
}

#[test]
fn a_session_goes_to_a_browser_and_back_and_the_figures_follow() {
    let folder = office("");
    let gateway = serve(&folder, &["--web", "0", "--metrics", "0"]);
    let reaches = |series, value| {
        eventually(series, || (figure(gateway.metrics(), series) == value).then_some(()))
    };
    half_type(ann(&gateway, "vt52").keys("enter<RETURN>"));
    reaches("goldkey_sessions{state=\"waiting\"}", 1.0);
    reaches("goldkey_sessions{state=\"signed_in\"}", 0.0);
    reaches("goldkey_terminals", 0.0);

    let mut browser = Socket::open(gateway.web(), "/terminal");
    browser.0.send(Message::binary(format!("ann\r{PASSWORD}\r"))).unwrap();
    browser.until("Take up");
    browser.0.send(Message::binary("\r")).unwrap();
    browser.until("Lodon");
    reaches("goldkey_sessions{state=\"waiting\"}", 0.0);
    reaches("goldkey_terminals{line=\"web\"", 1.0);
    browser.0.send(Message::binary("ndon")).unwrap();
    expect_saved(&folder, "London");
    drop(browser);
    expect_waiting(&folder, 1);

    come_back(&gateway, "vt100").wait_for("Town: London").wait_for_cursor(3, 13);
    reaches("goldkey_sessions_resumed_total{from=\"waiting\"}", 2.0);
    reaches("goldkey_sessions_resumed_total{from=\"saved\"}", 0.0);
    reaches("goldkey_saving_failing", 0.0);
}

#[test]
fn a_watcher_follows_the_session_and_its_user_is_told_again() {
    let folder = office("");
    folder.add_operator("bob", PASSWORD);
    let gateway = serve(&folder, &["--web", "0"]);
    let mut terminal = ann(&gateway, "vt220");
    half_type(terminal.keys("enter<RETURN>"));
    let mut bob = Socket::operator(gateway.web(), "bob", PASSWORD);
    bob.send(json!({"do": "watch", "view": 1, "session": 1})).until("Lodon");
    drop(terminal);
    bob.until("\"waiting\":\"");

    let mut terminal = come_back(&gateway, "vt52");
    expect_half_typed(terminal.wait_for("Operator bob is watching"));
    folder.run(&["broadcast", "Tea"]).succeeds();
    assert!(!bob.until("Tea").contains(PASSWORD));
    terminal.wait_for("WATCHED");
}

#[test]
fn a_recorded_line_records_the_session_that_it_takes_up() {
    let folder = office("");
    let arguments = ["serve", "app", "--ssh", "0", "--telnet", "0,record"];
    let gateway = Gateway::start_exactly(&folder, &arguments, None);
    half_type(ann(&gateway, "vt220").keys("enter<RETURN>"));
    expect_waiting(&folder, 1);
    assert!(recordings(&folder).is_empty());
    expect_half_typed(come_back(&gateway, "vt52").wait_for("being recorded"));
    assert_eq!(folder.audited("record_start")["session"], 1);
    expect_waiting(&folder, 1);

    // The recording goes with the session to a line that would not have begun one.
    let mut terminal = ann(&gateway, "vt100");
    terminal.wait_for(OFFER).keys("<RETURN>").wait_for("being recorded");
    terminal.keys("<RETURN>").wait_for("Note:");
    let all = eventually("the next form", || {
        Some(recordings(&folder)).filter(|all| all.iter().any(|it| it.contains("Note:")))
    });
    assert!(all.len() == 1 && all[0].contains("Lodon") && !all[0].contains(PIN), "{all:?}");
}
