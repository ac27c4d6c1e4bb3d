//! `goldkey acms`, and the settings.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use rustix::process::Signal;
use serde_json::Value;

use super::{expect_calls, open_shop, shop, visit};
use crate::support::{Folder, Gateway, assert_has, eventually, json};

fn acms(folder: &Folder, words: &str) -> crate::support::Ran {
    folder.run(&Vec::from_iter(["acms"].into_iter().chain(words.split(' '))))
}

fn shown(folder: &Folder) -> Value {
    json(&acms(folder, "show --json").succeeds())[0].take()
}

#[test]
fn an_operator_sees_a_task_and_cancels_it_or_its_whole_chain() {
    let (folder, _gateway, mut terminal) = open_shop("");
    terminal.keys("outer<RETURN>").wait_for("Card:");
    let text = acms(&folder, "show").succeeds();
    assert_has(&text, "SHOP is started: 1 running, 0 completed, 0 cancelled");
    assert_has(&text, "ann   OUTER > GREET  $STEP_2  terminal");
    let report = shown(&folder);
    assert_eq!(
        (&report["instances"][0]["id"], &report["servers"][0]["calls"]),
        (&1.into(), &1.into())
    );

    acms(&folder, "cancel").fails(2, "say which tasks");
    acms(&folder, "cancel --user bob").fails(1, "no such task is running");
    assert_eq!(acms(&folder, "cancel --id 1").succeeds(), "Cancelled 1 task\n");
    terminal.wait_for("Again?").keys("<RETURN>").wait_for_no("Again?").wait_for("Card:");
    acms(&folder, "cancel --task greet --user ANN --force").succeeds();
    terminal.wait_for("The task was cancelled by an operator").wait_for("Main menu");
    expect_calls(&folder, "GREET UNDO GREET UNDO");
    assert_eq!(folder.audited("operator")["uid"], rustix::process::getuid().as_raw());
    assert_eq!(folder.audited("task_cancel")["task"], "GREET");
}

#[test]
fn tasks_are_disabled_and_applications_stopped_and_started() {
    let (folder, gateway, mut terminal) = open_shop("[acms]\nstart = []");
    terminal.keys("echo<RETURN>").wait_for("Application SHOP is not available at this time");
    acms(&folder, "disable shop echo").fails(1, "SHOP is stopped");
    acms(&folder, "start shap").fails(1, "did you mean SHOP?");
    acms(&folder, "start shop").succeeds();
    assert_eq!(folder.audited("application_start")["application"], "SHOP");

    assert_eq!(acms(&folder, "disable shop echo").succeeds(), "ECHO is disabled\n");
    assert_has(&acms(&folder, "show").succeeds(), "ECHO  disabled");
    terminal.keys("echo<RETURN>").wait_for("ECHO is not available at this time");
    acms(&folder, "enable shop echo").succeeds();
    terminal.keys("echo back<RETURN>").wait_for("Back").keys("chat<RETURN>").wait_for("Name:");

    assert_has(&acms(&folder, "stop shop").succeeds(), "SHOP will stop after 1 task");
    visit(&gateway).keys("echo<RETURN>").wait_for("SHOP is not available");
    assert_eq!(shown(&folder)["state"], "stopping");
    terminal.keys("last<RETURN>").wait_for("CHAT is not available");
    eventually("the stop", || (shown(&folder)["state"] == "stopped").then_some(()));
}

#[test]
fn a_gateway_that_stops_cancels_its_tasks_first() {
    let (folder, mut gateway, mut terminal) = open_shop("");
    terminal.keys("outer<RETURN>").wait_for("Card:");
    gateway.signal(Signal::TERM);
    assert_eq!(gateway.exit_status(), Some(0));
    expect_calls(&folder, "GREET UNDO");
    assert_eq!(folder.audited("task_cancel")["status"], "OPR_CANCELED");
    folder.audited("application_stop");
}

#[test]
fn a_trace_shows_the_steps_of_the_tasks_that_it_picks() {
    let (folder, _gateway, mut terminal) = open_shop("");
    let mut command = folder.command(&["acms", "trace", "--task", "greet"]);
    let mut trace = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(trace.stderr.take().unwrap()).read_line(&mut String::new()).unwrap();
    terminal.keys("echo<RETURN>greet<RETURN>private<RETURN>");
    let lines = BufReader::new(trace.stdout.take().unwrap()).lines().map(Result::unwrap);
    let lines =
        Vec::from_iter(lines.take(9).map(|line| line["00:00:00.000 2 GREET: ".len()..].to_owned()));
    trace.kill().and_then(|()| trace.wait()).unwrap();
    assert_eq!(
        lines.join("|"),
        "started|block (root)|processing $STEP_1|  call GREET in S|  returned NORMAL|  release server \
         context|exchange $STEP_2|  request CARD|ended, NORMAL"
    );
}

#[test]
fn settings_that_name_nothing_are_refused_before_anyone_is_served() {
    for (from, to, saying) in [
        ("menu = 'main'", "menu = 'mian'", "there is no menu \"mian\"; did you mean MAIN?"),
        ("[servers.S]", "[acms]\nstart = ['x']\n[servers.S]", "there is no application \"x\""),
        ("[servers.S]", "[acms.users.a]\nmenu = 'x'\n[servers.S]", "there is no menu \"x\""),
        ("[hosts.far]", "[hosts.near]", "menu OFFICE: there is no host"),
        ("old = ", "new = ", "menu OFFICE: there is no [acms.programs] entry \"OLD\""),
    ] {
        let folder = shop("");
        folder.write("app/goldkey.toml", folder.read("app/goldkey.toml").replace(from, to));
        folder.run(&["check", "app"]).fails(1, saying);
        folder.run(&["serve", "app", "--telnet", "0"]).fails(1, saying);
    }
    let folder = Folder::with_starter();
    let _gateway = Gateway::start(&folder, &["serve", "app"]);
    acms(&folder, "show").fails(1, "not serving a menu");
}
