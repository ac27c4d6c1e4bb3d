//! What a user sees and does.

use super::{expect_calls, open_shop, shop, visit};
use crate::support::{Gateway, Terminal, eventually};

#[test]
fn a_menu_runs_a_task_that_calls_a_server_and_shows_a_form() {
    let (folder, gateway, _) = open_shop("");
    for kind in ["vt52", "vt220"] {
        let mut terminal = Terminal::telnet(gateway.telnet(), kind);
        terminal.wait_for("Selection:").keys("1<RETURN>").wait_for("Card: Hello");
        assert_eq!(terminal.screen().trim(), "Card: Hello");
        terminal.keys("<RETURN>ec Some Words<RETURN>").wait_for("Some Words").wait_for("Main menu");
        terminal.keys("of.gh<RETURN>").wait_for("Application SHOP has no task GHOST");
        terminal.keys("$select shop echo by name<RETURN>").wait_for("By name");
        terminal.keys("exit<RETURN>").wait_for_close();
    }
    expect_calls(&folder, "GREET GREET");
}

#[test]
fn scripts_and_broadcasts_work_in_menus_and_tasks() {
    let (folder, gateway, mut terminal) = open_shop("");
    let script = r#"wait ready
        expect form ACMS$MENU
        expect field ENTRY_NAME[2] "ECHO"
        expect focus SELECTION
        type "greet\n"
        expect field TEXT_LINE "Hello"
        key CTRL-Y
        expect message "The task was cancelled by its user"
        type "chat\nAda\n"
        expect line 2 "Ada"
        key CTRL-C
        expect form ACMS$MENU
        type "who\n"
        expect message "Press Return to go back to the menu"
        type "\n"
        expect field SELECTION """#;
    let target = format!("telnet://{}", gateway.telnet());
    folder.run_with_input(&["drive", "--timeout", "30", &target, "-"], script).succeeds();

    for (keys, sign, news) in [
        ("", "Selection:", "One"),
        ("greet<RETURN>", "Card:", "Two"),
        ("<^Y>chat<RETURN>", "Name:", "Three"),
    ] {
        terminal.keys(keys).wait_for(sign);
        folder.run(&["broadcast", news]).succeeds();
        terminal.wait_for(news);
    }
}

#[test]
fn ctrl_y_and_a_hang_up_cancel_a_task_and_run_its_cancel_action() {
    let (folder, _gateway, mut terminal) = open_shop("");
    terminal.keys("hang<RETURN>");
    expect_calls(&folder, "HANG");
    terminal.keys("exit<RETURN><^Y>");
    assert_eq!(folder.audited("task_cancel")["status"], "CALL_CANCELED");
    folder.write("app/go", "");
    terminal.wait_for("The task was cancelled by its user");
    expect_calls(&folder, "HANG UNDO");

    // One more Ctrl-Y than it takes does not end the session.
    terminal.keys("greet<RETURN>").wait_for("Card:").keys("<^Y>").wait_for("Main menu");
    terminal.keys("<^Y>").wait_for("again to leave").keys("outer<RETURN>").wait_for("Card:");
    drop(terminal);
    expect_calls(&folder, "HANG UNDO GREET UNDO GREET UNDO");
}

#[test]
fn a_task_that_is_not_cancelable_goes_on() {
    let (folder, _gateway, mut terminal) = open_shop("");
    terminal.keys("firm<RETURN>").wait_for("Card:").keys("<^C>").wait_for("cannot be cancelled");
    terminal.keys("x<RETURN>").wait_for_no("cannot be cancelled");
    expect_calls(&folder, "HANG");
    terminal.keys("<^Y>").wait_for("cannot be cancelled");
    folder.write("app/go", "");
    terminal.wait_for("Main menu").wait_for_no("by its user");
}

#[test]
fn a_commit_cannot_be_interrupted() {
    let (folder, _gateway, mut terminal) = open_shop("");
    terminal.keys("keep<RETURN>");
    let has_begun =
        || Some(std::fs::read_to_string(folder.join("app/calls")).ok()?.contains("commit"));
    eventually("the commit", || has_begun().filter(|begun| *begun));
    terminal.keys("<^Y>").wait_for("cannot be cancelled now");
    folder.write("app/go", "");
    terminal.wait_for("All done");
}

#[test]
fn help_is_on_the_menus_or_on_the_applications_topics() {
    let (_folder, _gateway, mut terminal) = open_shop("");
    terminal.keys("help<RETURN>").wait_for("What you can type at a menu");
    terminal.keys("help ord<RETURN>").wait_for("Orders ship on Fridays.");
    terminal
        .keys("stock<RETURN>")
        .wait_for("It is counted.")
        .keys("<RETURN>")
        .wait_for("Main menu");
}

#[test]
fn tasks_that_loop_for_ever_starve_nobody_and_can_be_cancelled() {
    let (_folder, gateway, mut terminal) = open_shop("");
    let cores = std::thread::available_parallelism().unwrap().get().min(16);
    let mut loopers = Vec::from_iter((0..=cores).map(|_| visit(&gateway)));
    loopers.iter_mut().for_each(|it| _ = it.keys("loop<RETURN>").wait_for("Looping"));
    terminal.keys("greet<RETURN>").wait_for("Card: Hello");
    terminal.keys("<RETURN>chatty<RETURN>").wait_for("More");
    for looper in loopers.iter_mut().chain([&mut terminal]) {
        looper.keys("<^C>").wait_for("cancelled by its user").wait_for("Main menu");
    }
}

#[test]
fn a_form_and_a_transaction_time_out() {
    let (folder, gateway, mut terminal) = open_shop("");
    let mut other = visit(&gateway);
    other.keys("slow<RETURN>");
    terminal.keys("quick<RETURN>").wait_for("No key was pressed in the time allowed");
    other.wait_for("The transaction took too long");
    let calls = std::fs::read_to_string(folder.join("app/calls")).unwrap_or_default();
    assert!(!calls.contains("commit"), "{calls}");
    other.keys("echo still here<RETURN>").wait_for("Still here");
}

#[test]
fn a_host_and_a_program_are_entries_and_delay_needs_no_key() {
    let (_folder, _gateway, mut terminal) = open_shop("[acms]\nselect = false");
    terminal.keys("office<RETURN>far<RETURN>").wait_for("Far away");
    terminal.keys("<RETURN>").wait_for("Office menu").keys("old<RETURN>").wait_for("Old>");
    terminal.keys("<RETURN>").wait_for("Office menu").keys("old<RETURN>").wait_for("Old>");
    terminal.keys("<^C><^C>").wait_for("Office menu");
    terminal.keys("select shop echo<RETURN>").wait_for("turned off here");
    let before = std::time::Instant::now();
    terminal.keys("paused<RETURN>-<RETURN>").wait_for("Main menu");
    assert!(before.elapsed().as_secs() >= 3);
}

#[test]
fn users_have_their_own_menus_and_groups() {
    let folder = shop("[acms.users.BOSS]\nmenu = 'office'\ngroups = ['staff', 'managers']");
    ["Boss", "clerk"].iter().for_each(|name| folder.add_user(name, "secret"));
    let gateway = Gateway::start(&folder, &["serve", "app"]);
    let [mut boss, mut clerk] =
        ["boss", "clerk"].map(|name| Terminal::ssh(gateway.ssh(), name, Some("secret"), "vt100"));
    boss.wait_for("Office menu").keys("-<RETURN>").wait_for("This is the top menu");
    boss.keys("secret<RETURN>").wait_for("All done");
    clerk
        .wait_for("Main menu")
        .keys("secret<RETURN>")
        .wait_for("You are not allowed to run SECRET");
    clerk.keys("who<RETURN>").wait_for("CLERK  Press Return");
    assert_eq!(folder.audited("task_start")["user"], "Boss");
    assert_eq!(folder.audited("task_end")["status"], "DONE");
    assert_eq!(folder.audited("task_refused")["user"], "clerk");

    let unchecked = Gateway::start(&folder, &["serve", "app", "--no-login"]);
    let mut pretender = Terminal::ssh(unchecked.ssh(), "boss", None, "vt100");
    pretender.wait_for("Main menu").keys("secret<RETURN>").wait_for("not allowed");
}

#[test]
fn a_group_workspace_passes_between_sessions_until_the_application_stops() {
    let (folder, gateway, mut first) = open_shop("");
    let mut second = visit(&gateway);
    first.keys("note<RETURN>").wait_for_no("Main menu");
    second.keys("note<RETURN>").wait_for("Workspace SHARED is in use by another task");
    first
        .keys("first<RETURN>")
        .wait_for("Main menu")
        .keys("note<RETURN>left for you<RETURN>who<RETURN>");
    first.wait_for("Press Return to go").keys("<RETURN>").wait_for("Main menu");
    second.keys("note<RETURN>").wait_for("left for you");
    folder.run(&["acms", "stop", "shop", "--cancel"]).succeeds();
    folder.run(&["acms", "start", "shop"]).succeeds();
    second
        .wait_for("Main menu")
        .keys("note<RETURN>")
        .wait_for_no("Main menu")
        .wait_for_cursor(24, 1);
    assert_eq!(second.screen().trim(), "");
}
