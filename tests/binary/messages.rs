//! Message files as a site uses them: checked, built, translated and explained.

use serde_json::json;

use crate::support::{Folder, Gateway, Terminal, assert_has, json};

pub const ORDERS: &str = "        .FACILITY ORDERS,12 /PREFIX=ORD_
        .SEVERITY ERROR
NOPART  <there is no part !AS> /FAO=1 /USER_VALUE=7
SAVED   <!UL line!%S saved!/for !AS> /FAO=2 /SUCCESS
";

/// Goldkey's own file, with each text marked as a translator's.
fn translation(folder: &Folder, facility: &str, mark: &str) -> String {
    let source = folder.run(&["messages", "--source", facility]).succeeds();
    source.replace(" <", &format!(" <{mark}"))
}

#[test]
fn a_source_is_checked_and_inspected() {
    let folder = Folder::new();
    folder.write("ORDERS.MSG;3", ORDERS.replace('\n', "\r\n"));
    let inspected = json(&folder.run(&["inspect", "ORDERS.MSG;3"]).succeeds());
    let symbols =
        json!({"ORDERS$_FACILITY": 2060, "ORD_NOPART": 135_036_938, "ORD_SAVED": 135_036_945});
    assert_eq!(inspected["symbols"], symbols);
    assert_eq!(inspected["messages"][0]["user_value"], 7);
    folder.write("bad.msg", ORDERS.replace("/SUCCESS", "/SUCESS"));
    let said = folder.run(&["check", "bad.msg"]).fails(1, "bad.msg:4:46");
    assert_has(&said, "did you mean SUCCESS?");
}

#[test]
fn goldkey_explains_a_message_however_it_is_named() {
    let folder = Folder::new();
    for (given, line) in [
        ("%RDU-E-NOSUCHFLD, form A has no field B", "%RDU-E-NOSUCHFLD, form !AS has no field !AS"),
        ("nosemicln", "ends with a semicolon"),
        ("TSS$_CANCEL", "%TSS-F-CANCEL, the call was cancelled"),
        ("%X38240", "%CLI-W-IVQUAL"),
        ("%DCL-W-IVQUAL", "%CLI-W-IVQUAL"),
        ("field full", "%OPERATOR-W-FULL, Field full"),
        ("Must be one of: RED, GREEN", "%OPERATOR-E-BADCHOICE"),
    ] {
        let said = folder.run(&["messages", given]).succeeds();
        [line, "Explanation: ", "Remedy: "].iter().for_each(|part| assert_has(&said, part));
    }
    assert_has(&folder.run(&["dcl", "HELP MESSAGES TSS CONVERR"]).succeeds(), "Remedy: ");
    assert_has(&folder.run(&["messages"]).succeeds(), "OPERATOR");
    assert_has(&folder.run(&["messages", "tss"]).succeeds(), "%X07F88009");
    folder.run(&["messages", "frobnicate"]).fails(1, "no message like");
    folder.run(&["messages", "--source", "oper"]).fails(1, "OPERATOR, RDU");
}

#[test]
fn the_sites_language_is_spoken_from_sign_in_to_farewell_and_a_line_may_have_another() {
    let folder = Folder::with_starter();
    folder.add_user("ann", "correct horse");
    folder.add_user("bob", "correct horse");
    folder.write("app/languages/fr/operator.msg", translation(&folder, "operator", "é "));
    folder.write("app/goldkey.toml", "request = 'order_entry'\nlanguage = 'FR'");
    assert_has(&folder.run(&["check", "app"]).succeeds(), "no errors\n");
    let lines = ["serve", "app", "--telnet", "0,charset=utf-8", "--ssh", "0,language=en"];
    let gateway = Gateway::start_exactly(&folder, &lines, None);

    let mut french = Terminal::telnet(gateway.telnet(), "xterm");
    french.wait_for("é Username:").keys("ann<RETURN>").wait_for("é Password:");
    french.keys("correct horse<RETURN>").wait_for("Customer");
    french.keys("<RETURN>").wait_for("é Input required");
    french.keys("<GOLD><PF2>").wait_for("é Keys on this terminal").wait_for("é Next field");
    french.wait_for("é Press").keys("<RETURN><^C>").wait_for("é Press Ctrl-C again");

    let mut english = Terminal::ssh(gateway.ssh(), "bob", Some("correct horse"), "vt220");
    english.wait_for("Customer").keys("<RETURN>").wait_for("Input required");
    assert_eq!(english.rows()[23].trim_end(), "Input required");
    gateway.signal(rustix::process::Signal::TERM);
    french.wait_for("é The gateway has stopped.");
}

#[test]
fn a_pointer_in_the_settings_swaps_the_operators_messages() {
    let folder = Folder::with_starter();
    folder.write("english.msg", translation(&folder, "operator", ""));
    folder.write("app/goldkey.toml", "request = 'order_entry'\nmessages = ['../pointer.obj']");
    // The command line starts even though what the settings name is yet to be made.
    let build = "MESSAGE/FILE_NAME=TEXTS/OBJECT=POINTER ENGLISH";
    folder.run(&["dcl", "--app", "app", build]).succeeds();
    folder.run(&["check", "app"]).fails(1, "cannot read app/../TEXTS: file not found");
    for mark in ["de: ", "nl: "] {
        folder.write("other.msg", translation(&folder, "operator", mark));
        folder.run(&["dcl", "MESSAGE/NOSYMBOLS/OBJECT=TEXTS.EXE OTHER"]).succeeds();
        let gateway = Gateway::start(&folder, &["serve", "app", "--no-login"]);
        let mut terminal = Terminal::telnet(gateway.telnet(), "vt100");
        terminal.wait_for("Customer").keys("<RETURN>").wait_for(&format!("{mark}Input required"));
    }
}

#[test]
fn a_long_or_broken_translation_cannot_lock_anyone_out() {
    let folder = Folder::with_starter();
    folder.add_user("ann", "correct horse");
    let prompts = ".FACILITY OPERATOR,1\nUSERNAME <Who!/goes!_there!200*?>/INFO\nPASSWORD <>/INFO";
    folder.write("app/prompts.msg", prompts);
    let gateway = Gateway::start(&folder, &["serve", "app"]);
    let mut terminal = Terminal::telnet(gateway.telnet(), "vt100");
    terminal.wait_for("Who goes there???").keys("ann<RETURN>correct horse<RETURN>");
    terminal.wait_for("Customer");
}

#[test]
fn a_language_that_the_application_lacks_is_refused() {
    let folder = Folder::with_starter();
    folder.write("app/languages/fr/orders.msg", ORDERS);
    let known = "there is no language \"de\", only en, fr";
    folder.run(&["serve", "app", "--telnet", "0,language=de"]).fails(1, known);
    for settings in ["language = 'de'", "telnet = ['0,language=de']"] {
        folder.write("app/goldkey.toml", settings);
        folder.run(&["check", "app"]).fails(1, known);
    }
}

#[test]
fn the_command_line_speaks_the_sites_language_and_knows_its_messages() {
    let folder = Folder::new();
    folder.write("orders.msg", ORDERS);
    folder.write("languages/fr/cli.msg", ".FACILITY CLI,3/SYSTEM\nIVVERB <verbe inconnu>/WARNING");
    folder.write("goldkey.toml", "language = 'fr'");
    let shown = folder.run(&["dcl", "SHOW MESSAGE ORD_SAVED 1,\"Ada\""]).succeeds();
    assert_eq!(shown, "%ORDERS-S-SAVED, 1 line saved\nfor Ada\n");
    let refused = folder.run(&["dcl", "FROB"]);
    assert_has(&(refused.stdout + &refused.stderr), "%DCL-W-IVVERB, verbe inconnu");
}

#[test]
fn faults_go_to_standard_error_and_a_message_that_was_asked_for_does_not() {
    let folder = Folder::new();
    folder.write("bad.msg", ".FACILITY A,9999\n");
    for command in ["MESSAGE BAD", "SET MESSAGE BAD"] {
        let ran = folder.run(&["dcl", command]);
        assert_eq!(ran.stdout, "");
        ran.fails(1, "bad.msg:1:13");
    }
    folder.write("a.msg", ".FACILITY A,1\nLOST <lost> /ERROR\n");
    let shown = folder.run_with_input(&["dcl"], "SET MESSAGE A\nSHOW MESSAGE A_LOST\n");
    assert_eq!(shown.succeeds(), "%A-E-LOST, lost\n");
}
