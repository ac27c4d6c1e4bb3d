//! The program protocol. The program is a relay, so that the test itself makes the calls.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};

use rustix::fs::{CWD, FileType, Mode, mknodat};
use rustix::process::{Pid, test_kill_process};
use serde_json::{Value, json};

use crate::support::{Folder, Gateway, Terminal, assert_has, eventually, json};

fn serving(script: &str) -> (Folder, Gateway) {
    serving_in(Folder::with_starter(), script)
}

fn serving_in(folder: Folder, script: &str) -> (Folder, Gateway) {
    folder.write("app/goldkey.toml", "program = ['sh', 'program.sh']");
    folder.write("app/program.sh", script);
    folder.write("app/orders.msg", crate::messages::ORDERS);
    let gateway = Gateway::start(&folder, &["serve", "app", "--no-login"]);
    (folder, gateway)
}

pub struct Program {
    calls: File,
    replies: BufReader<File>,
    pub terminal: Terminal,
    start: Value,
    _running: (Gateway, Folder),
}

impl Program {
    fn start() -> Program {
        Program::start_in(Folder::with_starter())
    }

    pub fn start_in(folder: Folder) -> Program {
        let (folder, gateway) = serving_in(folder, "cat calls & exec cat >replies");
        for pipe in ["app/calls", "app/replies"] {
            mknodat(CWD, folder.join(pipe), FileType::Fifo, Mode::RWXU, 0).unwrap();
        }
        let terminal = Terminal::ssh(gateway.ssh(), "ann", None, "vt220");
        let calls = File::options().write(true).open(folder.join("app/calls")).unwrap();
        let replies = BufReader::new(File::open(folder.join("app/replies")).unwrap());
        let mut program =
            Program { calls, replies, terminal, start: Value::Null, _running: (gateway, folder) };
        program.start = program.read();
        program
    }

    pub fn send(&mut self, call: impl std::fmt::Display) {
        self.calls.write_all(format!("{call}\n").as_bytes()).unwrap();
    }

    /// Null at the end of the input.
    pub fn read(&mut self) -> Value {
        let mut line = String::new();
        if self.replies.read_line(&mut line).unwrap() == 0 { Value::Null } else { json(&line) }
    }

    pub fn call(&mut self, call: impl std::fmt::Display) -> Value {
        self.send(call);
        self.read()
    }
}

#[test]
fn a_program_is_told_who_is_there_and_runs_a_request() {
    let mut program = Program::start();
    for (name, value) in [
        ("event", json!("start")),
        ("protocol", json!(1)),
        ("user", json!("ann")),
        ("identity", json!("unchecked")),
        ("terminal", json!("vt220")),
        ("line", json!("ssh")),
    ] {
        assert_eq!(program.start[name], value);
    }
    program.terminal.keys("typed ahead");
    program.send(json!({"call": "request", "id": [7], "request": "order_entry"}));
    program.terminal.wait_for("typed ahead___").keys("<TAB><TAB>3<RETURN>");
    let order = json(r#"{"CUSTOMER": "typed ahead", "ITEM": "", "QUANTITY": 3, "PRICE": 0.00}"#);
    assert_eq!(
        program.read(),
        json!({"call": "request", "id": [7], "request": "ORDER_ENTRY", "status": "NORMAL", "records": {"ORDER": order}})
    );
}

#[test]
fn the_message_line_is_written_read_and_broadcast_over() {
    let mut program = Program::start();
    assert_eq!(program.call(json!({"call": "write_message", "text": "Ready"}))["status"], "NORMAL");
    program.terminal.wait_for("Ready");
    program.send(json!({"call": "read_message", "prompt": "Sure? "}));
    program.terminal.wait_for("Sure?").keys("y").wait_for("Sure? y");
    assert_eq!(
        program.call(json!({"call": "broadcast", "text": "Fire drill", "bell": true}))["status"],
        "NORMAL"
    );
    program
        .terminal
        .wait_for("Fire drill")
        .wait_for_bytes(b"\x07")
        .keys("e")
        .wait_for("Sure? ye")
        .keys("s<RETURN>");
    assert_eq!(program.read(), json!({"call": "read_message", "status": "NORMAL", "text": "yes"}));
}

#[test]
fn a_function_key_lets_the_program_copy_the_screen_and_cancel() {
    let mut program = Program::start();
    for key in [json!("CTRL-C"), json!(0)] {
        assert_eq!(program.call(json!({"call": "declare_key", "key": key}))["status"], "NORMAL");
    }
    program.send(json!({"call": "request", "request": "order_entry"}));
    program.terminal.wait_for("F2: help").keys("Ada<^C><^@>");
    assert_eq!(program.read(), json!({"event": "key", "key": "CTRL-C", "code": 3}));
    assert_eq!(program.read()["code"], 0);
    assert_eq!(
        program.call(json!({"call": "request", "request": "order_entry"}))["status"],
        "IOINPROG"
    );

    let copy = program.call(json!({"call": "copy_screen"}));
    assert_eq!(copy["lines"].as_array().unwrap().len(), 24);
    assert_has(copy["lines"][5].as_str().unwrap(), "│  Customer  Ada___");
    assert_eq!(
        program.call(json!({"call": "cancel"})),
        json!({"call": "cancel", "status": "NORMAL", "cancelled": true})
    );
    assert_eq!(program.read()["status"], "CANCEL");
    assert_eq!(program.call(json!({"call": "cancel"}))["cancelled"], false);

    assert_eq!(program.call(json!({"call": "undeclare_key", "key": 3}))["status"], "NORMAL");
    program.terminal.keys("<^C><^C>").wait_for_close();
    assert_eq!(program.read(), Value::Null);
}

#[test]
fn a_bad_call_gets_a_status_and_the_session_goes_on() {
    let mut program = Program::start();
    let too_long = json!({"call": "write_message", "text": "x".repeat(4 << 20)}).to_string();
    for (call, status, saying) in [
        ("a stray print", "INVARG", "must be a JSON object"),
        (r#"{"text": "x"}"#, "INVARG", "must name a call"),
        (r#"{"call": "reqest"}"#, "INVARG", "`request`"),
        (r#"{"call": "cancel", "now": true}"#, "INVARG", "`now`"),
        (
            r#"{"call": "request", "request": "order_enrty"}"#,
            "REQNOTFOU",
            "did you mean ORDER_ENTRY?",
        ),
        (
            r#"{"call": "request", "request": "order_entry", "records": {"ORDER": {"ITME": 1}}}"#,
            "INVARG",
            "did you mean ITEM?",
        ),
        (r#"{"call": "write_message", "text": "\u001b[2J"}"#, "NONPRICHA", "cannot be printed"),
        (r#"{"call": "broadcast", "text": "\u009b2J"}"#, "NONPRICHA", "cannot be printed"),
        (
            &json!({"call": "write_message", "text": "x".repeat(81)}).to_string(),
            "INVTXTLEN",
            "80 columns",
        ),
        (r#"{"call": "declare_key", "key": "CTRL-S"}"#, "INVKEYID", "not 17 or 19"),
        (r#"{"call": "declare_key", "key": 259}"#, "INVKEYID", "0 to 31"),
        (&"[".repeat(100_000), "INVARG", "JSON"),
        (&too_long, "INVARG", "at most 4 MiB"),
    ] {
        let reply = program.call(call);
        assert_eq!(reply["status"], status, "{reply}");
        assert_has(reply["error"].as_str().unwrap(), saying);
    }
    program.call(json!({"call": "write_message", "text": "Still here"}));
    program.terminal.wait_for("Still here");
}

#[test]
fn the_session_ends_with_its_program_whose_last_words_are_shown() {
    let (_folder, gateway) = serving(r#"echo '{"call": "write_message", "text": "Goodbye"}'"#);
    Terminal::telnet(gateway.telnet(), "vt100").wait_for_close().wait_for("Goodbye");
    let (_folder, gateway) = serving("read start; echo 'it went wrong' >&2; exit 3");
    Terminal::telnet(gateway.telnet(), "vt100")
        .wait_for_close()
        .wait_for("The application has stopped (exit status: 3).");
    assert_has(&gateway.log(), "it went wrong");
}

#[test]
fn a_program_that_ignores_the_hang_up_is_ended() {
    let (folder, gateway) = serving(
        r#"trap '' TERM; echo $$ >pid; echo '{"call": "read_message", "prompt": "Well?"}'; exec sleep 100"#,
    );
    Terminal::telnet(gateway.telnet(), "vt100").wait_for("Well?");
    let program = Pid::from_raw(folder.read("app/pid").trim().parse().unwrap()).unwrap();
    eventually("the program to be gone", || test_kill_process(program).err());
}

#[test]
fn a_program_looks_up_formats_and_shows_messages() {
    let mut program = Program::start();
    let reply =
        program.call(json!({"call": "get_message", "message": "ord_nopart", "arguments": ["X1"]}));
    let wanted = json!({
        "call": "get_message", "status": "NORMAL", "line": "%ORDERS-E-NOPART, there is no part X1",
        "text": "there is no part X1", "value": 135_036_938, "facility": "ORDERS", "severity": "E",
        "ident": "NOPART", "source": "there is no part !AS", "fao_count": 1, "user_value": 7,
    });
    assert_eq!(reply, wanted);
    let fatal =
        json!({"call": "get_message", "message": 135_036_940, "fields": ["severity", "text"]});
    assert_eq!(program.call(fatal)["line"], "%F, there is no part !AS");
    assert_eq!(
        program.call(json!({"call": "get_message", "message": "TSS$_CANCEL"}))["ident"],
        "CANCEL"
    );
    let total = r#"{"call": "fao", "control": "!3UL at !AS", "arguments": [7, 1.10]}"#;
    assert_eq!(program.call(total)["text"], "  7 at 1.10");

    let name = format!("Ada\x1b[2J{}", "x".repeat(200));
    program.call(json!({"call": "put_message", "message": "ORD_SAVED", "arguments": [3, name]}));
    program.terminal.wait_for("%ORDERS-S-SAVED, 3 lines saved for Ada.[2Jxxx");
    program.call(json!({"call": "put_message", "message": "%X180C800A"}));
    assert_has(&program.call(json!({"call": "copy_screen"}))["lines"][23].to_string(), "SAVED");

    for (mut call, status, error) in [
        (json!({"message": "ORD_SAVD"}), "MSGNOTFND", "did you mean ORD_SAVED?"),
        (json!({"message": 135_036_999}), "MSGNOTFND", "%X080C8047"),
        (json!({"message": 1_u64 << 32}), "MSGNOTFND", "4294967296"),
        (json!({"message": ["ORD_SAVED"]}), "INVARG", "a symbol or a number"),
        (json!({"message": 1, "arguments": [null]}), "INVARG", "a string or a number"),
        (json!({"message": 1, "arguments": vec![0; 256]}), "INVARG", "at most 255"),
        (json!({"message": 1, "fields": ["ident"]}), "INVARG", "identification"),
    ] {
        call["call"] = "put_message".into();
        let reply = program.call(call);
        assert_eq!(reply["status"], status);
        assert_has(&reply["error"].to_string(), error);
    }
    let most = json!({"call": "get_message", "message": 1, "arguments": vec![0; 255]});
    assert_eq!(program.call(most)["status"], "NORMAL");
}

#[test]
fn a_hang_up_ends_a_program_that_never_asks_for_input_and_what_it_started() {
    let board = r#"sleep 100 & echo $! >pid
        while read reply; do echo '{"call": "request", "request": "show"}'; sleep 0.2; done"#;
    let folder = Folder::with_starter();
    folder.write("app/goldkey.toml", "program = ['sh', 'board.sh']");
    folder.write("app/board.sh", board);
    folder.write("app/show.rdf", "FORM IS ORDER_FORM; DISPLAY FORM ORDER_FORM; END DEFINITION;");
    let gateway = Gateway::start(&folder, &["serve", "app", "--no-login"]);
    Terminal::telnet(gateway.telnet(), "vt100").wait_for("F2: help").keys("never read");
    let status = format!("/proc/{}/status", folder.read("app/pid").trim());
    let is_alive = || std::fs::read_to_string(&status).is_ok_and(|text| !text.contains("zombie"));
    eventually("the background job to end", || (!is_alive()).then_some(()));
    assert_eq!(folder.run(&["sessions", "--json"]).succeeds(), "[]\n");
}

#[test]
fn a_hang_up_is_found_behind_more_type_ahead_than_is_read() {
    let (folder, gateway) =
        serving(r#"echo '{"call": "write_message", "text": "Busy"}'; exec cat 3>&1 >/dev/null"#);
    Terminal::telnet(gateway.telnet(), "vt100").wait_for("Busy").send("x".repeat(20_000));
    eventually("the end", || {
        (folder.run(&["sessions", "--json"]).succeeds() == "[]\n").then_some(())
    });
}

#[test]
fn a_program_that_keeps_failing_cannot_fill_the_log() {
    let (_folder, gateway) =
        serving("read start; for n in $(seq 100); do echo oops; read reply; done");
    Terminal::telnet(gateway.telnet(), "vt100").wait_for_close();
    gateway.logged(": ende");
    assert_eq!(gateway.log().matches("a program's call failed").count(), 10);
    assert_has(&gateway.log(), "must be a JSON object");
}
