//! `goldkey reload` and SIGHUP.

mod lines;
mod menus;
mod work;

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::serving::{at_form, customers, station};
use crate::support::web::figure;
use crate::support::{Folder, Gateway, Terminal, assert_has, eventually};

const SETTINGS: &str = "app/goldkey.toml";
const FORM: &str = "app/order_form.flg";

#[track_caller]
fn edit(folder: &Folder, name: &str, from: &str, to: &str) {
    let text = folder.read(name);
    assert_has(&text, from);
    folder.write(name, text.replace(from, to));
}

#[track_caller]
fn reload(folder: &Folder) -> String {
    folder.run(&["reload"]).succeeds()
}

#[track_caller]
fn refused(folder: &Folder, saying: &str) -> String {
    let said = folder.run(&["reload"]).fails(1, saying);
    assert_has(&said, "Not reloaded: the gateway goes on as it was.");
    said
}

#[track_caller]
fn audited(folder: &Folder, count: usize) -> Vec<Value> {
    eventually("the reloads to be audited", || {
        let all = Vec::from_iter(folder.audit().into_iter().filter(|it| it["event"] == "reload"));
        (all.len() == count).then_some(all)
    })
}

#[test]
fn a_half_typed_form_is_finished_as_it_began_and_the_next_is_new() {
    let folder = Folder::with_starter();
    folder.run(&["reload"]).fails(1, "no gateway");
    let gateway = station(&folder, &[]);
    let mut terminal = at_form(&gateway, "vt100");
    terminal.keys("Ad").wait_for("Ad___");
    assert_eq!(reload(&folder), "Reloaded: nothing has changed\n");

    edit(&folder, FORM, "New order", "New quote");
    folder.write("app/more.hlp", "1 MORE\n More.\n");
    let changes = ["New files: app/more.hlp", "Changed files: app/order_form.flg"];
    assert_eq!(reload(&folder), format!("Reloaded\n  {}\n", changes.join("\n  ")));
    at_form(&gateway, "vt52").wait_for("New quote");
    assert_has(&terminal.keys("a").wait_for("Ada___").screen(), "New order");
    terminal.keys("<RETURN>").wait_for("New quote").keys("Bo<RETURN>");
    assert_eq!(customers(&gateway, 2), ["Ada", "Bo"]);
    let record = &audited(&folder, 2)[1];
    assert_eq!([&record["done"], &record["changes"]], [&json!(true), &json!(changes)]);
    assert_eq!(record["uid"], rustix::process::getuid().as_raw());
}

#[test]
fn one_fault_anywhere_keeps_everything_as_it_was() {
    let folder = Folder::with_starter();
    let gateway = station(&folder, &["--metrics", "0"]);
    let mut terminal = at_form(&gateway, "vt100");
    edit(&folder, FORM, "New order", "New quote");
    let faults = [
        ("app/order_entry.rdf", "RECORD IS ORDER", "RECORD IS ODRER", "order_entry.rdf"),
        (SETTINGS, "version = 1", "verison = 1", "verison"),
        (SETTINGS, "\"order_entry\"", "\"order_exit\"", "order_exit"),
        (SETTINGS, "version = 1", "authorized-keys = 'absent'", "absent"),
        (SETTINGS, "version = 1", "language = 'xx'", "xx"),
        (SETTINGS, "request = \"order_entry\"", "dcl.serve = true", "needs a restart"),
    ];
    for (file, right, wrong, saying) in faults {
        edit(&folder, file, right, wrong);
        refused(&folder, saying);
        edit(&folder, file, wrong, right);
    }
    std::fs::rename(folder.join("app"), folder.join("away")).unwrap();
    refused(&folder, "cannot open the application's folder");
    terminal.keys("Ada").wait_for("Ada___").keys("<RETURN>").wait_for_no("Ada___");
    assert_has(&terminal.wait_for("F2: help").screen(), "New order");
    at_form(&gateway, "vt100").wait_for("New order");
    assert!(audited(&folder, 7).iter().all(|it| it["done"] == false && it["why"].is_string()));
    let of = |series| figure(gateway.metrics(), series);
    assert_eq!([of("goldkey_last_reload_refused"), of("goldkey_reloads_total")], [1.0, 7.0]);

    std::fs::rename(folder.join("away"), folder.join("app")).unwrap();
    assert_has(&reload(&folder), "Changed files: app/order_form.flg\n");
    assert_eq!(of("goldkey_last_reload_refused"), 0.0);
}

#[test]
fn sighup_reloads_and_reports_in_the_log() {
    let folder = Folder::with_starter();
    let gateway = station(&folder, &[]);
    edit(&folder, FORM, "END_OF_FORM", "END_OF_FROM");
    gateway.signal(Signal::HUP);
    gateway.logged("not reloaded;");
    assert_has(&gateway.log(), "END_OF_FROM");
    edit(&folder, FORM, "END_OF_FROM", "END_OF_FORM");
    edit(&folder, FORM, "New order", "New quote");
    gateway.signal(Signal::HUP);
    let records = audited(&folder, 2);
    assert!(records[1]["done"] == true && records[1]["uid"].is_null(), "{records:?}");
    at_form(&gateway, "vt100").wait_for("New quote");
}

#[test]
fn closing_the_terminal_that_it_runs_at_still_stops_it() {
    let folder = Folder::with_starter();
    let serve = folder.command(&["serve", "app", "--no-login", "--telnet", "0"]);
    let mut terminal = Terminal::running(&serve, "vt100");
    terminal.wait_for("listening");
    assert_eq!(terminal.close_window(), Some(0));
    folder.audited("gateway_stop");
}

#[test]
fn settings_that_do_not_take_effect_are_named_and_no_value_is() {
    let folder = Folder::with_starter();
    let _gateway = station(&folder, &[]);
    let settings = "request = 'order_entry'\nlog-format = 'json'\nmetrics = ['0']\nssh = ['0']
        hard-copy = 'sesame'\nsessions.wait-seconds = 5";
    folder.write(SETTINGS, settings);
    let restart = "Only a restart takes up: log-format, sessions.wait-seconds, metrics\n";
    let ran = folder.run(&["reload"]);
    assert_eq!(ran.stderr, format!("Warning: the command line overrules: ssh\n{restart}"));
    assert_eq!(ran.succeeds(), "Reloaded\n  Changed settings: hard-copy, version\n");
    assert_eq!(folder.run(&["reload"]).stderr, restart);
    assert_eq!(audited(&folder, 2)[1]["restart"][0], "log-format");
    assert!(!folder.read("state/goldkey/audit.jsonl").contains("sesame"));
}

#[test]
fn a_release_is_switched_to_by_moving_a_link() {
    let folder = Folder::new();
    for release in ["one", "two"] {
        folder.run(&["new", release]).succeeds();
    }
    edit(&folder, "two/order_form.flg", "New order", "New quote");
    std::os::unix::fs::symlink("one", folder.join("app")).unwrap();
    let gateway = station(&folder, &[]);
    std::os::unix::fs::symlink("two", folder.join("next")).unwrap();
    std::fs::rename(folder.join("next"), folder.join("app")).unwrap();
    assert_eq!(reload(&folder), "Reloaded\n  Changed files: app/order_form.flg\n");
    at_form(&gateway, "vt100").wait_for("New quote");
}

#[test]
fn the_demo_reloads_and_keeps_its_users() {
    let folder = Folder::new();
    let gateway = Gateway::start(&folder, &["demo"]);
    let mut terminal = Terminal::open(&gateway.pty(), "vt100");
    terminal.keys("<RETURN>").wait_for("Selection").keys("2<RETURN>2<RETURN>ab").wait_for("AB-__");
    assert_eq!(reload(&folder), "Reloaded: nothing has changed\n");
    terminal.keys("12").wait_for("AB-12__");
}
