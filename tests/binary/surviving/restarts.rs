//! The gateway is stopped or killed, and the next one carries on.

use super::*;
use crate::support::web::figure;

#[test]
fn a_half_typed_form_survives_sigterm_and_then_sigkill() {
    let folder = office("");
    let gateway = serve(&folder, &[]);
    let mut terminal = ann(&gateway, "vt220");
    half_type(terminal.keys("back<RETURN>enter<RETURN>"));
    gateway.signal(Signal::TERM);
    terminal.wait_for_close().wait_for("Sign in again when it is back");
    { gateway }.exit_status();

    let gateway = serve(&folder, &[]);
    let mut terminal = come_back(&gateway, "vt52");
    expect_half_typed(&mut terminal);
    terminal.keys("ndon").wait_for("London");
    expect_saved(&folder, "London");
    end(gateway, Signal::KILL);
    assert!(is_on_disk(&folder, "Ada") && !is_on_disk(&folder, PIN));

    let gateway = serve(&folder, &[]);
    let mut terminal = come_back(&gateway, "vt100");
    terminal.wait_for("Town: London").wait_for_cursor(3, 13).keys("<RETURN>").wait_for("Note:");
    terminal.keys("<RETURN>").wait_for("Back office");
    // No CANCEL ACTION ran at either stop.
    expect_calls(&folder, "begin STORE prepare commit");
    terminal.keys("exit<RETURN>").wait_for_close();
    end(gateway, Signal::TERM);
    assert!(!is_on_disk(&folder, "London"));
}

#[test]
fn a_called_task_and_user_workspaces_come_back_without_the_pin_or_its_copies() {
    let folder = office("");
    let gateway = serve(&folder, &[]);
    let mut terminal = ann(&gateway, "vt100");
    half_type(terminal.keys("outer<RETURN>"));
    terminal.keys("<RETURN>").wait_for("Note:").keys("Urgent").wait_for("Urgent");
    expect_saved(&folder, "Urgent");
    end(gateway, Signal::KILL);
    assert!(!is_on_disk(&folder, PIN));

    let gateway = serve(&folder, &[]);
    let mut terminal = come_back(&gateway, "vt100");
    terminal.wait_for("Note: Urgent").keys("<RETURN>").wait_for("Again?").keys("Perh");
    expect_saved(&folder, "Perh");
    end(gateway, Signal::KILL);

    let gateway = serve(&folder, &[]);
    let mut terminal = come_back(&gateway, "vt100");
    terminal.wait_for("last saved").keys("aps").wait_for("Again? Perhaps");
    terminal.keys("<RETURN>").wait_for("Main menu").keys("recall<RETURN>").wait_for("Ada");
    expect_calls(&folder, "CHECK");
}

#[test]
fn a_crash_before_the_commit_gives_the_form_back_and_one_during_it_never_does() {
    let folder = office("");
    let mut gateway = serve(&folder, &[]);
    let mut terminal = ann(&gateway, "vt100");
    half_type(terminal.keys("enter<RETURN>"));
    expect_saved(&folder, "Lodon");
    let mut calls = Vec::new();
    for (stalled, so_far) in [("STORE", "begin STORE"), ("commit", "begin STORE prepare commit")] {
        folder.write("app/stall", stalled);
        terminal.wait_for("Town: Lodon").keys("<RETURN>");
        calls.push(so_far);
        expect_calls(&folder, &calls.join(" "));
        end(gateway, Signal::KILL);
        folder.write("app/stall", "");
        gateway = serve(&folder, &[]);
        terminal = come_back(&gateway, "vt100");
    }
    terminal.wait_for("may or may not have taken").wait_for("Town: Lodon");
    terminal.keys("<RETURN>").wait_for("Main menu");
    expect_calls(&folder, &calls.join(" "));
}

#[test]
fn a_step_outside_a_transaction_is_never_run_again_nor_is_one_that_has_committed() {
    let folder = office("");
    let gateway = serve(&folder, &[]);
    let mut terminal = ann(&gateway, "vt100");
    half_type(terminal.keys("verify<RETURN>"));
    expect_saved(&folder, "Lodon");
    folder.write("app/stall", "CHECK");
    terminal.keys("<RETURN>");
    expect_calls(&folder, "CHECK");
    end(gateway, Signal::KILL);
    folder.write("app/stall", "");

    let gateway = serve(&folder, &[]);
    let mut terminal = come_back(&gateway, "vt100");
    terminal.wait_for("may or may not have taken").keys("<RETURN>").wait_for("Main menu");
    half_type(terminal.keys("enter<RETURN>"));
    terminal.keys("<RETURN>").wait_for("Note:").keys("Paid");
    expect_saved(&folder, "Paid");
    end(gateway, Signal::KILL);

    let gateway = serve(&folder, &[]);
    come_back(&gateway, "vt100").wait_for("Note: Paid").keys("<RETURN>").wait_for("Main menu");
    expect_calls(&folder, "CHECK begin STORE prepare commit");
}

#[test]
fn an_upgrade_keeps_the_tasks_that_it_left_alone_and_says_which_it_did_not() {
    let folder = office("");
    let gateway = serve(&folder, &[]);
    let mut at_form = ann(&gateway, "vt100");
    half_type(at_form.keys("enter<RETURN>"));
    drop(at_form);
    expect_waiting(&folder, 1);
    let mut at_prompt = ann(&gateway, "vt100");
    at_prompt.keys("n<RETURN>chat<RETURN>").wait_for("Say:").keys("Good mor").wait_for("Good mor");
    end(gateway, Signal::TERM);
    folder.write("app/note.flg", NOTE.replace("Note:", "Memo:"));

    let gateway = serve(&folder, &[]);
    let pick = |task: &str| {
        let mut terminal = ann(&gateway, "vt100");
        let rows = terminal.wait_for(OFFER).rows();
        let number = rows.iter().find(|row| row.contains(task)).unwrap()[..3].to_owned();
        terminal.keys(&format!("{number}<RETURN>"));
        terminal
    };
    let mut terminal = pick("CHAT");
    terminal
        .wait_for("Welcome")
        .wait_for("Say: Good mor")
        .keys("ning<RETURN>")
        .wait_for("\nGood morning");
    let mut terminal = pick("ENTER");
    terminal.wait_for("ENTER has been changed").wait_for("Town: Lodon");
    terminal.keys("<RETURN>").wait_for("Main menu");
}

#[test]
fn an_open_transaction_and_a_host_are_not_carried_over_and_the_user_is_told() {
    let folder = office("[sessions]\ndrain-seconds = 0");
    let gateway = serve(&folder, &[]);
    let mut terminal = ann(&gateway, "vt100");
    half_type(terminal.keys("hold<RETURN>"));
    end(gateway, Signal::TERM);
    expect_calls(&folder, "begin STORE abort");

    let gateway = serve(&folder, &[]);
    let mut terminal = come_back(&gateway, "vt100");
    terminal.wait_for("HOLD held a transaction").wait_for("Town: Lodon").keys("<RETURN>");
    terminal.wait_for("Main menu").keys("far<RETURN>").wait_for("Far away");
    end(gateway, Signal::KILL);

    let gateway = serve(&folder, &[]);
    let mut terminal = ann(&gateway, "vt100");
    terminal.wait_for(OFFER).wait_for("leads only to the menu").keys("<RETURN>");
    terminal.wait_for("FAR ran outside the gateway").keys("<RETURN>").wait_for("Main menu");
    terminal.keys("back<RETURN>").wait_for("Back office").keys("ent").wait_for(": ent");
    end(gateway, Signal::TERM);

    let gateway = serve(&folder, &[]);
    let mut terminal = ann(&gateway, "vt100");
    terminal.wait_for(OFFER).wait_for("before a restart").keys("<RETURN>");
    terminal.wait_for("Back office").keys("er<RETURN>").wait_for("Name:");
}

#[test]
fn the_demo_with_sign_in_keeps_an_order_across_a_restart() {
    let folder = Folder::new();
    folder.add_user("ann", PASSWORD);
    let gateway = Gateway::start(&folder, &["demo", "--sign-in"]);
    let mut terminal = ann(&gateway, "vt220");
    terminal.keys("order<RETURN>").wait_for("Customer").keys("Lovel").wait_for("Lovel");
    end(gateway, Signal::TERM);
    let gateway = Gateway::start(&folder, &["demo", "--sign-in"]);
    come_back(&gateway, "vt52").wait_for("Lovel").keys("ace").wait_for("Lovelace");
}

#[test]
fn a_damaged_store_keeps_nobody_from_working() {
    let folder = office("");
    folder.write(
        "state/goldkey/sessions/sessions.sqlite",
        "Not a database, but long enough for one.",
    );
    let gateway = serve(&folder, &["--metrics", "0"]);
    half_type(ann(&gateway, "vt100").keys("enter<RETURN>"));
    assert!(gateway.log().contains("sessions will not survive a restart"));
    assert_eq!(figure(gateway.metrics(), "goldkey_saving_failing"), 1.0);
    expect_waiting(&folder, 1);
    expect_half_typed(&mut come_back(&gateway, "vt100"));
}
