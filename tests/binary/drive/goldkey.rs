//! Against Goldkey, where a barrier says when the screen is final.

use super::{drive, ssh, telnet};
use crate::support::{BINARY, Folder, Gateway, assert_has, fixture, json};

fn run_fixture(folder: &Folder, terminal: &str, target: &str, name: &str) {
    let script = fixture(&format!("warehouse/tests/{name}.drive"));
    folder.run(&["drive", "--timeout", "30", "--terminal", terminal, target, &script]).succeeds();
}

#[test]
fn the_demos_scripts_pass_on_each_terminal_and_line() {
    for terminal in ["vt52", "vt100", "vt220", "xterm"] {
        for line in [ssh, telnet] {
            let folder = Folder::new();
            let gateway = Gateway::start(&folder, &["demo"]);
            for name in ["look_up", "stock_list", "add_part", "enter_order", "quote"] {
                run_fixture(&folder, terminal, &line(&gateway), name);
            }
        }
    }
}

#[test]
fn sessions_at_once_all_pass() {
    let folder = Folder::new();
    let gateway = Gateway::start(&folder, &["demo"]);
    let target = telnet(&gateway);
    std::thread::scope(|scope| {
        for _ in 0..12 {
            scope.spawn(|| run_fixture(&folder, "vt100", &target, "look_up"));
        }
    });
}

#[test]
fn a_serial_line_is_driven() {
    let folder = Folder::new();
    let gateway = Gateway::start(&folder, &["demo"]);
    let target = format!("serial:{},baud=19200", gateway.pty());
    let script =
        "wait ready\nkey CTRL-R 2 RETURN GOLD L\nexpect form STOCK_FORM\nexpect text 'BC-0016'";
    drive(&folder, &[&target], script).succeeds();
}

/// A program that is slow to show each form.
fn slow_program(folder: &Folder) -> Gateway {
    folder.write("app/goldkey.toml", "program = ['sh', 'program.sh']");
    folder.write(
        "app/program.sh",
        r#"read start
        for n in 1 2 3; do
            sleep 0.4
            echo '{"call":"request","request":"order_entry"}'; read -r reply
            echo "$reply" >> replies
        done"#,
    );
    Gateway::start(folder, &["serve", "app", "--no-login"])
}

#[test]
fn ready_waits_out_a_program_that_is_silent_between_forms() {
    let folder = Folder::with_starter();
    let gateway = slow_program(&folder);
    let script = r#"
        wait ready
        type "Ada\tvt0220\t3\t1.5"
        expect text "Ada"
        key RETURN
        expect no text "Ada"
        expect focus CUSTOMER"#;
    drive(&folder, &[&ssh(&gateway)], script).succeeds();
}

#[test]
fn keys_typed_ahead_keep_their_order_across_forms_and_after_an_error() {
    let folder = Folder::with_starter();
    let gateway = slow_program(&folder);
    // The item takes no digit first. The DELETEs are more than the gateway holds at once.
    let script = r#"
        type "Ada\t9vt0100\t1\t1\n"
        key 5000*DELETE
        type "Bo\tvt0220\t2\t2\nCy\tvt0320\t3\t3\n"
        wait end"#;
    drive(&folder, &[&telnet(&gateway)], script).succeeds();
    let order = |reply| {
        let order = &json(reply)["records"]["ORDER"];
        format!("{} {}", order["CUSTOMER"], order["ITEM"]).replace('"', "")
    };
    let orders = Vec::from_iter(folder.read("app/replies").lines().map(order));
    assert_eq!(orders, ["Ada VT0100", "Bo VT0220", "Cy VT0320"]);
}

#[test]
fn a_gateway_that_stays_busy_is_a_timeout_with_the_last_screen() {
    let folder = Folder::with_starter();
    folder.write("app/goldkey.toml", "program = ['sh', 'program.sh']");
    folder.write("app/program.sh", r#"echo '{"call":"request","request":"order_entry"}'; cat >in"#);
    let gateway = Gateway::start(&folder, &["serve", "app", "--no-login"]);
    let script = "wait ready\ntype \"Ada\\tvt0220\\t3\\t1\"\nwait ready\nkey RETURN\ntimeout 0.3\nwait ready";
    let said = drive(&folder, &[&ssh(&gateway)], script).fails(1, "input:6: after 300ms, Goldkey");
    assert_has(&said, "Customer  Ada___");
}

#[test]
fn a_failure_names_the_line_and_shows_the_screen() {
    let folder = Folder::new();
    let gateway = Gateway::start(&folder, &["demo"]);
    for (step, why) in [
        ("expect field PARTS '31'", r#"field PARTS is "30", not "31""#),
        ("expect no field PRATS '31'", "the screen has no field PRATS; it has CHOICE, TODAY"),
        ("print field PARTS[2]", "the screen has no field PARTS[2]; it has PARTS"),
        ("expect focus TODAY", "the focus is in CHOICE, not TODAY"),
        (
            "expect form PART_FORM or bell",
            r#"the form is "MENU_FORM", not "PART_FORM", and the bell"#,
        ),
        ("expect no text 'Quit' in 12", r#""Quit" is in row 12"#),
        ("expect cursor at 1,1", "the cursor is at 15,20, not at 1,1"),
        ("expect no bold in 6", "bold is on in 1 of 80 cells in row 6"),
    ] {
        let said =
            drive(&folder, &[&telnet(&gateway)], format!("wait ready\nkey 2 RETURN\n{step}"))
                .fails(1, &format!("standard input:3: {why}"));
        assert_has(&said, &format!("\n    {step}\n"));
        assert_has(&said, "  8 | │      2   Add a part");
    }
    drive(&folder, &[&ssh(&gateway)], "type \"exit\\n\"\nwait ready")
        .fails(1, ":2: the session ended with exit status 0, and Goldkey did not become ready");
}

#[test]
fn a_command_that_is_slow_to_listen_is_asked_again_and_a_shell_after_it_is_not() {
    let folder = Folder::with_starter();
    // `head` spoils the first barrier.
    let target = format!(
        "exec:stty raw; head -c 9 >lost; stty sane; \
         {BINARY} request app order_entry --output out; \
         printf 'Next? '; read next; echo \"[$next]\"; exit 4"
    );
    let script = r#"
        wait ready
        key CTRL-U
        type "Ada\tvt0220\t3\t1.5"
        wait field ITEM "VT-0220"
        key RETURN
        barriers off
        expect text "Next? "
        key CTRL-U
        expect text "Next? "
        type "no\n"
        expect text "[no]"
        expect exit 4"#;
    drive(&folder, &[&target], script).succeeds();
    assert_eq!(folder.read("lost"), "\x1b_goldkey");
    assert_eq!(json(&folder.read("out"))["records"]["ORDER"]["CUSTOMER"], "Ada");
}

#[test]
fn behind_the_bridge_expect_waits_and_there_are_no_fields() {
    let folder = Folder::new();
    let target =
        format!("exec:{BINARY} run --emulate vt100 -- sh -c 'read x; sleep 0.3; echo got $x; cat'");
    let script = "wait ready\ntype \"it\\n\"\nexpect text 'got it'\nprint field X";
    drive(&folder, &[&target], script).fails(1, ":4: a host behind the bridge has no fields");
}

#[test]
fn a_password_step_signs_in_and_is_in_no_recording() {
    let folder = Folder::with_starter();
    folder.add_user("ann", "open sesame");
    folder.write("secret", "open sesame\r\n");
    let gateway = Gateway::start(&folder, &["serve", "app", "--request", "order_entry"]);
    // The second time it goes into a field that shows it, and the third into one with a picture.
    let script = r#"
        wait ready
        type "ann\n"
        password file "secret"
        key RETURN
        expect form ORDER_FORM
        password file "secret"
        key TAB
        password "zq4711"
        expect field CUSTOMER "x""#;
    let said = drive(&folder, &["--record", "a.cast", &telnet(&gateway)], script)
        .fails(1, r#"field CUSTOMER is "***********""#);
    assert_has(&said, "Item      *******");
    let written = said + &folder.read("a.cast");
    assert!(!written.contains("sesame") && !written.contains("ZQ"), "{written}");
}
