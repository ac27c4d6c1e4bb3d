//! Help on a terminal: at a served command line, and over a program's forms.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Folder, Gateway, Terminal, assert_has, eventually, fixture, json};

const MORE: &str = "RETURN for more";

/// An application whose help has the orchard's topics, and one of 40 lines.
fn with_help(settings: &str) -> Folder {
    let folder = Folder::with_starter();
    folder.write("app/goldkey.toml", settings);
    folder.write("app/orchard.hlp", fs::read(fixture("libraries/orchard.hlp")).unwrap());
    let rows = String::from_iter((1..=40).map(|row| format!(" Row {row}.\n")));
    folder.write("app/rows.hlp", format!("1 Rows\n{rows}"));
    folder
}

/// In `script`, `call` makes a call and keeps its reply.
fn serving(script: &str) -> (Folder, Gateway) {
    let folder = with_help("program = ['sh', 'program.sh']");
    let call = r#"read start; keep() { read -r reply; printf '%s\n' "$reply" >>replies; }
                  call() { echo "$1"; keep; }"#;
    folder.write("app/program.sh", format!("{call}\n{script}\nread end"));
    let gateway = Gateway::start(&folder, &["serve", "app", "--no-login"]);
    (folder, gateway)
}

fn replies(folder: &Folder, count: usize) -> Vec<Value> {
    let read = || fs::read_to_string(folder.join("app/replies")).ok();
    let text = eventually("replies", || read().filter(|text| text.matches('\n').count() >= count));
    text.lines().map(json).collect()
}

#[track_caller]
fn wait_for_prompt<'a>(terminal: &'a mut Terminal, prompt: &str) -> &'a mut Terminal {
    terminal.wait_until(prompt, |terminal| terminal.rows()[terminal.cursor().0 - 1] == prompt)
}

#[test]
fn help_prompts_and_pages_on_a_vt100_and_a_vt52() {
    let folder = with_help("[dcl]\nserve = true");
    let gateway = Gateway::start(&folder, &["serve", "app", "--no-login"]);
    for kind in ["vt100", "vt52"] {
        let terminal = &mut Terminal::telnet(gateway.telnet(), kind);
        wait_for_prompt(terminal, "$").keys("help<RETURN>");
        let topics = wait_for_prompt(terminal, "Topic?").screen();
        ["LIBRARY", "PICKERS", "Rows"].iter().for_each(|topic| assert_has(&topics, topic));

        terminal.keys("pick var<RETURN>");
        wait_for_prompt(terminal, "PICK Varieties Subtopic?").keys("apr<RETURN>");
        terminal.wait_for("PICK\n  Varieties\n    Apricots\n\n  Pick them firm.\n");
        terminal.keys("<RETURN><RETURN>rows<RETURN>").wait_for(MORE);
        assert_has(&terminal.screen(), "Rows\n\n  Row 1.\n");
        assert_has(&terminal.screen(), &format!("  Row 20.\n {MORE}"));
        terminal.keys("<RETURN>");
        assert_has(&wait_for_prompt(terminal, "Topic?").screen(), "  Row 20.\n  Row 21.\n");
        wait_for_prompt(terminal.keys("<^Z>"), "$");
    }
}

#[test]
fn a_program_shows_help_over_its_screen_and_keys_typed_ahead_go_on_to_its_next_call() {
    for kind in ["vt100", "vt52"] {
        let (folder, gateway) = serving(
            r#"call '{"call":"write_message","text":"Under the help"}'
               call '{"call":"help","topic":"pick"}'
               call '{"call":"copy_screen"}'
               call '{"call":"read_message"}'"#,
        );
        let terminal = &mut Terminal::telnet(gateway.telnet(), kind);
        assert!(!wait_for_prompt(terminal, "PICK Subtopic?").screen().contains("Under the help"));
        terminal.keys("/bins<RETURN>").wait_for("How many bins");
        terminal.keys("<RETURN><RETURN>next<RETURN>");
        let replies = replies(&folder, 4);
        assert_eq!(replies[1], json!({"call": "help", "status": "NORMAL", "found": true}));
        assert_eq!(replies[2]["lines"][23], "Under the help");
        assert_eq!(replies[3]["text"], "next");
        terminal.wait_for_no("How many bins");
    }
}

#[test]
fn help_that_is_cancelled_in_the_middle_of_a_topic_leaves_none_of_it_for_later() {
    let (folder, gateway) = serving(
        r#"echo '{"call":"help","topic":"rows"}'
           call '{"call":"help"}'
           until [ -e go ]; do sleep 0.05; done
           call '{"call":"cancel"}'; keep
           call '{"call":"help","topic":"fire"}'"#,
    );
    let terminal = &mut Terminal::telnet(gateway.telnet(), "vt100");
    terminal.wait_for(MORE);
    folder.write("app/go", "");
    let screen = wait_for_prompt(terminal, "Topic?").screen();
    assert!(screen.contains("no documentation on FIRE") && !screen.contains("Row 21."), "{screen}");
    terminal.keys("<^C>").wait_for_no("FIRE");
    let statuses =
        Vec::from_iter(replies(&folder, 4).into_iter().map(|mut it| it["status"].take()));
    assert_eq!(statuses, ["IOINPROG", "NORMAL", "CANCEL", "CANCEL"]);
}

#[test]
fn a_program_may_take_the_text_for_itself() {
    let (folder, gateway) = serving(
        r#"call '{"call":"help_text","topic":"prune"}'
           call '{"call":"help_text","topic":"prune","library":"Rows"}'
           call '{"call":"help","library":"absent"}'"#,
    );
    let _terminal = Terminal::telnet(gateway.telnet(), "vt100");
    let replies = replies(&folder, 3);
    assert_eq!(
        replies[0]["lines"],
        json!(["", "Prune", "", "  Records the pruning of a row.", ""])
    );
    assert_eq!(replies[1]["found"], false);
    assert_eq!(replies[2]["status"], "NOHELP");
}

#[test]
fn from_a_shell_help_is_plain_text_and_a_miss_is_a_failure() {
    let folder = with_help("");
    let found = folder.run(&["dcl", "HELP/LIBRARY=[.APP]ORCHARD PRU"]).succeeds();
    assert_eq!(found, "\nPrune\n\n  Records the pruning of a row.\n\n");
    let missed = folder.run(&["dcl", "HELP FIRE"]);
    assert_eq!(missed.status, 1);
    assert_has(&missed.stdout, "Sorry, no documentation on FIRE");
}
