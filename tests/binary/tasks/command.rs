//! `goldkey task`.

use serde_json::json;

use super::shop;
use crate::support::{assert_has, json};

#[test]
fn workspaces_go_in_and_come_out_as_json() {
    let folder = shop("");
    let run = |given: &str| {
        folder.run_with_input(&["task", "app", "args", "--workspaces", "-", "--trace"], given)
    };
    let ran = run(r#"{"line": {"text_line": "Łódź"}}"#);
    assert_has(&ran.stderr, "ARGS: ended, NORMAL");
    let result = ran.succeeds();
    assert_eq!(json(&result)["workspaces"], json!({"LINE": {"TEXT_LINE": "Łódź"}}));
    assert_eq!(run(&result).succeeds(), result);
    let greeted = run(r#"{"IN_ONLY": {"TEXT_LINE": "greet"}}"#).succeeds();
    assert_eq!(json(&greeted)["workspaces"]["LINE"]["TEXT_LINE"], "Hello");

    let failed = run(r#"{"IN_ONLY": {"TEXT_LINE": "fail"}}"#);
    let expected = json!({
        "task": "ARGS", "status": "FULL", "code": 0x0809_8012, "message": "it is full", "workspaces": {},
    });
    assert_eq!(json(&failed.stdout), expected);
    failed.fails(1, "it is full");
    assert_eq!(folder.audited("task_cancel")["status"], "FULL");
    run(r#"{"OTHER": {}}"#).fails(1, "task ARGS has no argument \"OTHER\"; it has LINE, IN_ONLY");
}

#[test]
fn a_stream_is_standard_input_and_output() {
    let folder = shop("");
    let ran = folder.run_with_input(&["task", "app", "chat", "--output", "result"], "one\r\ntwo\n");
    assert_eq!(ran.stdout, "one\ntwo\n");
    assert_eq!(json(&folder.read("result"))["status"], "ENDOFSTREAM");
}

#[test]
fn a_task_that_cannot_run_says_why() {
    let folder = shop("[acms.users.boss]\ngroups = ['managers']");
    folder.run(&["task", "app", "greet"]).fails(1, "GREET needs a terminal");
    folder.run(&["task", "app", "gret"]).fails(1, "did you mean GREET?");
    folder.run(&["task", "app", "secret"]).fails(1, "you are not allowed to run SECRET");
    assert_has(&folder.run(&["task", "app", "secret", "--user", "boss"]).succeeds(), "all done");
    assert!(!folder.join("app/calls").exists());
}
