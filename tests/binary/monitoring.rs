//! Metrics, health and readiness, and the log as JSON.

use rustix::process::Signal;

use crate::support::web::{figure, get};
use crate::support::{Folder, Gateway, Terminal, assert_has, eventually, json};

const SERVE: [&str; 5] = ["serve", "app", "--no-login", "--metrics", "0"];

#[test]
fn the_figures_follow_a_session_and_hold_none_of_its_text() {
    let folder = Folder::with_starter();
    let gateway = Gateway::start(&folder, &SERVE);
    let of = |series: &str| figure(gateway.metrics(), series);
    let reaches = |series, value| eventually(series, || (of(series) == value).then_some(()));
    assert_eq!([of("goldkey_sessions"), of("goldkey_sent_bytes_total")], [0.0; 2]);

    let mut terminal = Terminal::ssh(gateway.ssh(), "mallory", None, "xterm-mallory");
    terminal.wait_for("F2: help").keys("A").wait_for("A___").keys("d").wait_for("Ad___");
    reaches("goldkey_echo_seconds_count{line=\"ssh\"}", 2.0);
    assert_eq!(of("goldkey_sessions{state=\"signed_in\"}"), 1.0);
    assert_eq!(of("goldkey_received_bytes_total{line=\"ssh\""), 2.0);
    eventually("the bytes sent", || {
        terminal.listen(std::time::Duration::from_millis(10));
        (of("goldkey_sent_bytes_total") == terminal.bytes().len() as f64).then_some(())
    });

    // GOLD has no echo, and a later broadcast is not taken for one.
    terminal.send("\x07");
    reaches("goldkey_received_bytes_total", 3.0);
    folder.run(&["broadcast", "Tea"]).succeeds();
    terminal.wait_for("Tea").send("\x13");
    reaches("goldkey_xoff_terminals", 1.0);
    eventually("XOFF time", || (of("goldkey_xoff_seconds_total") >= 1.0).then_some(()));
    assert_eq!(of("goldkey_echo_seconds_count"), 2.0);
    assert!(!get(gateway.metrics(), "/metrics").contains("mallory"));

    folder.run(&["disconnect", "1"]).succeeds();
    terminal.send("\x11").wait_for_close();
    reaches("goldkey_terminals", 0.0);
    assert_eq!([of("goldkey_xoff_terminals"), of("goldkey_connections_total")], [0.0, 1.0]);
}

#[test]
fn a_gateway_that_is_full_or_stopping_is_healthy_but_not_ready() {
    let folder = Folder::with_starter();
    folder.write("app/goldkey.toml", "request = 'order_entry'\nlimits.sessions = 1");
    let gateway = Gateway::start(&folder, &SERVE);
    let answers = |path, wanted: &str| {
        eventually(wanted, || Some(get(gateway.metrics(), path)).filter(|it| it.ends_with(wanted)))
    };
    assert_has(&answers("/readyz", "\nready\n"), "200 OK");
    let mut terminal = Terminal::telnet(gateway.telnet(), "vt100");
    terminal.wait_for("Customer").send("\x13");
    assert_has(&answers("/readyz", "full\n"), "503");
    assert_has(&answers("/healthz", "ok\n"), "200 OK");
    assert_has(&answers("/", "/readyz\n"), "404");
    // XOFF keeps the session from closing at once.
    eventually("XOFF", || {
        (figure(gateway.metrics(), "goldkey_xoff_terminals") > 0.0).then_some(())
    });
    gateway.signal(Signal::TERM);
    assert_has(&answers("/readyz", "stopping\n"), "503");
}

#[test]
fn the_json_log_gives_a_peers_text_exactly_and_on_one_line() {
    let folder = Folder::with_starter();
    let gateway = Gateway::start(&folder, &["serve", "app", "--no-login", "--log-format", "json"]);
    let entry = |message: &str| {
        eventually(message, || {
            let log = gateway.log();
            let whole = log.split_inclusive('\n').filter(|line| line.ends_with('\n'));
            whole.map(json).find(|entry| entry["message"] == message)
        })
    };
    let address = entry("listening for SSH")["address"].as_str().unwrap().parse().unwrap();
    let name = "a \"b\" \\ é";
    Terminal::ssh(address, name, None, "vt100").wait_for("Customer");
    let started = entry("started");
    assert_eq!([&started["user"], &started["level"], &started["line"]], [name, "INFO", "ssh"]);
    assert_eq!(started["session"], 1);
    assert!(started["time"].as_str().unwrap().ends_with('Z') && gateway.log().is_ascii());
}

#[test]
fn task_totals_keep_rising_across_a_restart_of_their_application() {
    let folder = Folder::new();
    let gateway = Gateway::start(&folder, &["demo", "--metrics", "0"]);
    let reaches = |series, value| {
        eventually(series, || (figure(gateway.metrics(), series) == value).then_some(()))
    };
    let mut terminal = Terminal::telnet(gateway.telnet(), "vt100");
    for round in [1.0, 2.0] {
        terminal.keys("parts<RETURN>");
        reaches("goldkey_tasks_running{application=\"WAREHOUSE\"}", 1.0);
        reaches("goldkey_server_calls_total", round);
        folder.run(&["acms", "cancel", "--task", "keep_parts"]).succeeds();
        reaches("goldkey_tasks_total{application=\"WAREHOUSE\",outcome=\"cancelled\"}", round);
        folder.run(&["acms", "stop", "warehouse"]).succeeds();
        reaches("goldkey_application_started", 0.0);
        reaches("goldkey_server_processes", 0.0);
        folder.run(&["acms", "start", "warehouse"]).succeeds();
    }
}
