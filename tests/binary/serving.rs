//! `goldkey serve --request`, and the operator's commands.

use std::io::Write;
use std::process::Stdio;

use rustix::process::Signal;
use serde_json::json;

use crate::support::{Folder, Gateway, PATIENCE, Terminal, assert_has, eventually, json};

pub fn station(folder: &Folder, more: &[&str]) -> Gateway {
    Gateway::start(folder, &[&["serve", "app", "--no-login"], more].concat())
}

pub fn at_form(gateway: &Gateway, kind: &str) -> Terminal {
    let mut terminal = Terminal::telnet(gateway.telnet(), kind);
    terminal.wait_for("F2: help").wait_for_cursor(6, 16);
    terminal
}

pub fn customers(gateway: &Gateway, count: usize) -> Vec<String> {
    let customer =
        |line: serde_json::Value| line["records"]["ORDER"]["CUSTOMER"].as_str().unwrap().to_owned();
    gateway.completions(count).into_iter().map(customer).collect()
}

#[test]
fn each_completion_is_a_line_of_json_and_the_next_form_is_empty() {
    let folder = Folder::with_starter();
    let gateway = station(&folder, &["--request", "ORDER_ENTRY"]);
    let mut terminal = at_form(&gateway, "vt100");
    terminal.keys("Ada \"L\"<TAB>vt0220<TAB>12<TAB>0.1<RETURN>B<RETURN>");
    gateway.completions(2);
    let line = |fields| {
        format!(
            r#"{{"request":"ORDER_ENTRY","status":"NORMAL","records":{{"ORDER":{{{fields}}}}}}}"#
        )
    };
    assert_eq!(
        gateway.output().lines().collect::<Vec<_>>(),
        [
            line(r#""CUSTOMER":"Ada \"L\"","ITEM":"VT0220","QUANTITY":12,"PRICE":0.10"#),
            line(r#""CUSTOMER":"B","ITEM":"","QUANTITY":0,"PRICE":0.00"#),
        ]
    );
}

#[test]
fn echoing_a_character_costs_one_byte() {
    let folder = Folder::with_starter();
    let gateway = station(&folder, &[]);
    for kind in ["vt52", "vt100", "vt220", "xterm"] {
        let mut terminal = at_form(&gateway, kind);
        let before = terminal.keys("a").wait_for("a___").wait_for_cursor(6, 17).bytes().len();
        for shown in ["ab_", "abc_", "abcd_"] {
            terminal.keys(&shown[shown.len() - 2..][..1]).wait_for(shown);
        }
        assert_eq!(terminal.bytes()[before..].escape_ascii().to_string(), "bcd", "on a {kind}");
    }
}

#[test]
fn a_long_paste_loses_nothing_even_if_the_sender_hangs_up_at_once() {
    let folder = Folder::with_starter();
    let gateway = station(&folder, &[]);
    let names: Vec<_> = (0..3000).map(|n| format!("customer {n}")).collect();
    let mut terminal = at_form(&gateway, "vt100");
    let (mut line, paste) = (terminal.line().try_clone().unwrap(), names.join("\r\n") + "\r\n");
    std::thread::spawn(move || {
        line.write_all(paste.as_bytes()).unwrap();
        rustix::net::shutdown(&line, rustix::net::Shutdown::Write).unwrap();
    });
    // However slow the machine, the gateway has only to keep going.
    while terminal.listen(PATIENCE) {}
    terminal.wait_for_close();
    assert_eq!(customers(&gateway, names.len()), names);
}

#[test]
fn a_form_that_the_terminal_cannot_show_is_explained_unless_the_site_allows_it() {
    let folder = Folder::new();
    folder.write(
        "app/list.flg",
        "SCROLL BEGIN_WITH=2 END_WITH=4; TEXT (1,1) 'A list'; FIELD NAME='X' (2,1) PICTURE='X';",
    );
    folder.write("app/list.rdf", "FORM IS LIST; DISPLAY FORM LIST; END DEFINITION;");
    let gateway = station(&folder, &["--request", "list"]);
    Terminal::telnet(gateway.telnet(), "vt52").wait_for("%TSS-F-ILLDEVCHAR").wait_for_close();
    folder.write("other.toml", "scroll-by-repainting = true");
    let gateway = station(&folder, &["--request", "list", "--config", "other.toml"]);
    Terminal::telnet(gateway.telnet(), "vt52").wait_for("A list");
}

#[test]
fn settings_can_name_the_lines_and_change_the_keys() {
    let folder = Folder::with_starter();
    let settings = "request = 'order_entry'\nno-login = true\ntelnet = ['localhost:0,terminal=vt52']\n\
                    [keys]\nnext-field = ['CTRL-F']";
    folder.write("app/goldkey.toml", settings);
    let gateway = Gateway::start_exactly(&folder, &["serve", "app"], None);
    let mut terminal = Terminal::telnet(gateway.telnet(), "xterm");
    terminal.kind = "vt52".into();
    terminal.keys("Ada<^F>vt").wait_for("VT-____").keys("<TAB>").wait_for("TAB does nothing here");
}

#[test]
fn sessions_are_listed_and_a_broadcast_reaches_whom_it_is_for() {
    let folder = Folder::with_starter();
    let gateway = station(&folder, &[]);
    let [mut ann, mut bob] = ["ann", "bob"].map(|name| {
        let mut terminal = Terminal::ssh(gateway.ssh(), name, None, "vt220");
        terminal.wait_for("F2: help");
        terminal
    });
    let listed = json(&folder.run(&["sessions", "--json"]).succeeds());
    let seen = |n: usize| {
        json!([listed[n]["session"], listed[n]["user"], listed[n]["line"], listed[n]["terminal"]])
    };
    assert_eq!(
        [seen(0), seen(1)],
        [json!([1, "ann", "ssh", "vt220"]), json!([2, "bob", "ssh", "vt220"])]
    );
    assert_has(&folder.run(&["sessions"]).succeeds(), "2        bob (unchecked)  ssh   vt220");

    assert_eq!(
        folder.run(&["broadcast", "--bell", "--user", "BOB", "Call me"]).succeeds(),
        "Sent to 1 session\n"
    );
    bob.wait_for("Call me").wait_for_bytes(b"\x07");
    let long = "0123456789".repeat(20);
    assert_eq!(folder.run(&["broadcast", &long]).succeeds(), "Sent to 2 sessions\n");
    assert_eq!(ann.wait_for(&long[..80]).wait_for_cursor(6, 16).rows()[23], long[..80]);
    assert!(!ann.has_bytes(b"Call") && !ann.has_bytes(b"\x07"));

    folder.run(&["broadcast", "\x1b[2J"]).fails(1, "NONPRICHA");
    folder.run(&["broadcast", "--user", "cy", "Hello"]).fails(1, "\"cy\" has no session");
    drop((ann, bob));
    eventually("an empty list", || {
        (folder.run(&["sessions", "--json"]).succeeds() == "[]\n").then_some(())
    });
}

#[test]
fn gateways_can_share_a_state_folder_however_long_its_path() {
    let folder = Folder::with_starter();
    let state = "long".repeat(40);
    let mut killed = station(&folder, &["--state", &state]);
    let gateways = [(); 2].map(|()| station(&folder, &["--state", &state]));
    killed.signal(Signal::KILL);
    killed.exit_status();
    let _terminals = gateways.each_ref().map(|gateway| at_form(gateway, "vt100"));
    assert_eq!(
        folder.run(&["broadcast", "--state", &state, "Hello"]).succeeds(),
        "Sent to 2 sessions\n"
    );
}

#[test]
fn ctrl_c_must_be_pressed_twice() {
    let folder = Folder::with_starter();
    let gateway = station(&folder, &[]);
    let mut terminal = at_form(&gateway, "vt100");
    terminal
        .keys("Ada<^C>")
        .wait_for("again to leave")
        .keys("m")
        .wait_for("Adam")
        .wait_for_no("again to leave");
    terminal.keys("<TAB>x<TAB>").wait_for("must be filled").keys("<^C><^C>").wait_for_close();
    assert_eq!((terminal.rows()[23].trim(), &*gateway.output()), ("", ""));
}

#[test]
fn hard_copy_goes_to_the_folder_that_the_site_names() {
    let folder = Folder::with_starter();
    at_form(&station(&folder, &[]), "vt100").keys("<PF4>").wait_for("not set up");
    folder.write("app/goldkey.toml", "request = 'order_entry'\nhard-copy = '../copies'");
    let gateway = station(&folder, &[]);
    at_form(&gateway, "vt100").keys("one<PF4><^U>two<PF4>").wait_for("Hard copy 2 is in");
    let file = folder.join("copies").read_dir().unwrap().next().unwrap().unwrap();
    let copies = std::fs::read_to_string(file.path()).unwrap();
    let (first, second) = copies.split_once('\x0c').unwrap();
    assert_has(first, "Customer  one__");
    assert_has(second, "Customer  two__");
}

#[test]
fn stopping_tells_users_and_leaves_their_terminals_sane() {
    let folder = Folder::new();
    let mut gateway = Gateway::start(&folder, &["demo"]);
    let mut terminal = Terminal::ssh(gateway.ssh(), "ann", None, "vt100");
    let mut held = Terminal::telnet(gateway.telnet(), "vt100");
    held.wait_for("Selection").keys("<^S>");
    terminal.keys("parts<RETURN>").wait_for("GOLD is PF1").wait_for_bytes(b"\x1b=");
    gateway.signal(Signal::TERM);
    terminal.wait_for_close().wait_for("The gateway has stopped.").wait_for_bytes(b"\x1b>");
    assert_eq!(gateway.exit_status(), Some(0));
    folder.run(&["sessions"]).fails(1, "no gateway is running");
}

#[test]
fn an_entry_that_cannot_be_written_is_not_passed_off_as_saved() {
    let folder = Folder::with_starter();
    let full = Stdio::from(std::fs::File::options().write(true).open("/dev/full").unwrap());
    let mut gateway = Gateway::start_exactly(
        &folder,
        &["serve", "app", "--no-login", "--telnet", "0"],
        Some(full),
    );
    at_form(&gateway, "vt100").keys("Ada<RETURN>").wait_for("may not have been saved");
    assert_eq!(gateway.exit_status(), Some(1));
    assert_has(&gateway.log(), "No space left on device");
}

#[test]
fn a_barrier_is_answered_after_the_keys_before_it_and_the_screen_that_they_made() {
    let folder = Folder::with_starter();
    let gateway = station(&folder, &[]);
    let mut terminal = Terminal::telnet(gateway.telnet(), "xterm");
    terminal
        .keys("first<RETURN>Zoë<TAB>vt1")
        .send(b"\x1b_goldkey;sync;7\x1b\\")
        .wait_for_bytes(b"\x1b\\");
    let sent = String::from_utf8(terminal.bytes()).unwrap();
    let answer = sent.split_once("\x1b_goldkey;").unwrap().1.strip_suffix("\x1b\\").unwrap();
    assert!(answer.is_ascii() && terminal.screen().contains("VT-1___"));
    let fields = json!([
        ["CUSTOMER", [], 6, 16, 30, "Zoë", "Zoë"],
        ["ITEM", [], 7, 16, 7, "VT-1", "VT1"],
        ["QUANTITY", [], 8, 16, 3, "", ""],
        ["PRICE", [], 9, 16, 8, ".00", ".00"],
    ]);
    let rest =
        r#"{"ready": 7, "form": "ORDER_FORM", "message_line": 24, "current": 1, "bridged": false"#;
    assert_eq!(json(answer), json(&format!(r#"{rest}, "fields": {fields}}}"#)));
    assert_eq!(customers(&gateway, 1), ["first"]);
}

#[test]
fn a_small_window_keeps_the_cursor_and_the_message_line_or_asks_to_be_widened() {
    let folder = Folder::with_starter();
    let gateway = station(&folder, &[]);
    let mut terminal = at_form(&gateway, "xterm");
    terminal
        .send(b"\xff\xfa\x1f\0\x1e\0\x05\xff\xf0")
        .keys("Ada<TAB><TAB><TAB><PF2>")
        .wait_for("The price of one");
    let rows = terminal.wait_for_cursor(4, 21).rows();
    assert!(
        rows[0].contains("Customer  Ada")
            && rows[3].contains("Price")
            && rows[4] == "The price of one",
        "{rows:?}"
    );
    terminal.keys("<UP><UP><UP>Ada Augusta Lovelace").wait_for("Widen the window to 80 columns");
    terminal
        .send(b"\xff\xfa\x1f\0\x50\0\x18\xff\xf0")
        .wait_for("Ada Augusta Lovelace")
        .wait_for_no("Widen");
}

#[test]
fn a_gateway_that_dies_on_being_asked_is_reported_plainly() {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.join("state/goldkey/control")).unwrap();
    let socket =
        std::os::unix::net::UnixListener::bind(folder.join("state/goldkey/control/1.sock"));
    let dying = std::thread::spawn(move || {
        let (stream, _) = socket.unwrap().accept().unwrap();
        std::io::BufRead::read_line(&mut std::io::BufReader::new(stream), &mut String::new())
    });
    folder.run(&["sessions"]).fails(1, "hung up without answering");
    dying.join().unwrap().unwrap();
}
