//! A program with a command table and a prompt of its own.

use serde_json::json;

use crate::dcl::ends_with;
use crate::programs::Program;
use crate::support::Folder;

const TABLE: &str = r#"MODULE TEST_TABLE
DEFINE VERB SEND ROUTINE SEND_COMMAND
    PARAMETER P1, LABEL=FILESPEC, PROMPT="File", VALUE(REQUIRED, LIST)
    QUALIFIER EDIT
DEFINE VERB SEARCH ROUTINE SEARCH_COMMAND PARAMETER P1, LABEL=SEARCH_STRING
DEFINE VERB EXIT ROUTINE EXIT_COMMAND"#;

fn program() -> Program {
    let folder = Folder::with_starter();
    folder.write("app/test.cld", TABLE);
    Program::start_in(folder)
}

#[test]
fn a_program_prompts_parses_and_dispatches() {
    let mut program = program();
    let parse = json!({"call": "dcl_parse", "table": "test_table", "prompt": "TEST> "});
    program.send(&parse);
    program.terminal.keys("search/edit<RETURN>");
    let refusal = program.read();
    assert_eq!((&refusal["status"], &refusal["value"]), (&json!("NOQUAL"), &json!(0x380C8)));
    assert_eq!(program.call(json!({"call": "dispatch"}))["status"], "NOPARSE");

    program.send(&parse);
    program.terminal.keys("sen<TAB>/ed<RETURN>a+-<RETURN>b<RETURN>");
    assert_eq!(program.read()["value"], 0x30001);
    for (call, entity, wanted) in [
        ("present", "edit", json!({"status": "PRESENT", "value": 0x3FD19})),
        ("get_value", "filespec", json!({"status": "CONCAT", "value": 0x3FD29, "text": "A"})),
        ("get_value", "filespec", json!({"status": "NORMAL", "value": 1, "text": "B"})),
        ("get_value", "filespec", json!({"status": "ABSENT", "value": 0x381F0})),
    ] {
        let mut reply = program.call(json!({"call": call, "entity": entity}));
        reply.as_object_mut().unwrap().remove("call");
        assert_eq!(reply, wanted);
    }
    assert_eq!(program.call(json!({"call": "present", "entity": "P1"}))["status"], "ENTNF");
    assert_eq!(program.call(json!({"call": "dispatch"}))["routine"], "SEND_COMMAND");
    program.call(json!({"call": "write_line", "text": "SEND COMMAND\n\nDone"}));

    program.send(&parse);
    let rows = "TEST> search/edit\n%CLI-W-NOQUAL, qualifier not allowed on this command\n \\EDIT\\\n\
                TEST> send/ed\n_File: a+-\n_TEST> b\nSEND COMMAND\n\nDone\nTEST> send/ed a+b";
    ends_with(program.terminal.keys("<UP>"), rows).keys("<^Z>");
    assert_eq!(program.read()["status"], "EOF");
}

#[test]
fn with_no_prompt_a_line_is_parsed_and_nothing_is_shown() {
    let mut program = program();
    let mut parse = |table, command| {
        program.call(json!({"call": "dcl_parse", "table": table, "command": command}))
    };
    assert_eq!(parse("test.cld", "search x")["command"]["routine"], "SEARCH_COMMAND");
    assert_eq!(parse("test", "send")["status"], "INSFPRM");
    assert_eq!(parse("test", " ! ")["status"], "NOCOMD");
    assert_eq!(parse("other", "send")["status"], "INVTAB");
    assert_eq!(program.call(json!({"call": "copy_screen"}))["lines"][0], "");
}

#[test]
fn a_read_can_be_secret_cancelled_or_interrupted() {
    let mut program = program();
    let read = json!({"call": "read_line", "prompt": "Key: ", "secret": true});
    program.send(&read);
    program.terminal.wait_for("Key:").keys("sesame <RETURN>");
    assert_eq!(program.read()["text"], "sesame ");

    program.send(&read);
    assert_eq!(program.call(json!({"call": "read_message"}))["status"], "IOINPROG");
    assert_eq!(program.call(json!({"call": "cancel"}))["cancelled"], true);
    assert_eq!(program.read()["status"], "CANCEL");

    program.send(&read);
    // The screen may still show the cancelled read, so only a reply proves that this one is open.
    assert_eq!(program.call(json!({"call": "read_message"}))["status"], "IOINPROG");
    ends_with(&mut program.terminal, "Key:\nKey:").keys("<^C>");
    assert_eq!(program.read()["status"], "CANCEL");
    assert!(!program.terminal.keys("<^C>").wait_for_close().has_bytes(b"sesame"));
}
