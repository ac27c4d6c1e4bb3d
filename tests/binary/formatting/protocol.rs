//! Its calls as JSON lines, among the protocol's others.

use serde_json::json;

use super::everything;
use crate::programs::Program;
use crate::support::Folder;

#[test]
fn a_program_reads_forms_and_is_given_codes() {
    let folder = Folder::with_starter();
    folder.write("app/everything.flg", everything());
    let mut program = Program::start_in(folder);
    let opened = program.call(json!({"call": "open_form", "id": 4, "name": "everything"}));
    assert_eq!(
        json!([opened["id"], opened["status"], opened["code"], opened["form"]]),
        json!([4, "NORMAL", 0, 1])
    );
    for (call, status, code) in [
        (json!({"call": "read_forms"}), "NO_FORMS_TO_READ", 104),
        (json!({"call": "add_form", "form": "one"}), "BAD_DATA_VALUE", 145),
        (json!({"call": "add_form", "form": 1, "colour": 2}), "BAD_DATA_VALUE", 145),
        (json!({"call": "add_form", "form": 1}), "NORMAL", 0),
    ] {
        let reply = program.call(call);
        assert_eq!((&reply["status"], &reply["code"]), (&json!(status), &json!(code)), "{reply}");
    }

    program.send(json!({"call": "read_forms"}));
    program.terminal.wait_for("Return Save").keys("Ann").wait_for("Ann");
    assert_eq!(program.call(json!({"call": "show_forms"}))["status"], "INVALID_STATE");
    assert_eq!(
        program.call(json!({"call": "broadcast", "text": "Back at two"}))["status"],
        "NORMAL"
    );
    program.terminal.wait_for("Back at two").keys("e").wait_for("Anne").wait_for_no("Back at two");
    assert_eq!(program.call(json!({"call": "cancel"}))["cancelled"], true);
    let cancelled = program.read();
    assert_eq!(
        json!([cancelled["call"], cancelled["status"], cancelled["code"]]),
        json!(["read_forms", "CANCEL", 2])
    );

    // Lines come between, and the forms are kept.
    program.send(json!({"call": "read_line", "prompt": "Sure? "}));
    program.terminal.wait_for("Sure?").keys("y<RETURN>");
    assert_eq!(program.read()["text"], "y");
    program.send(json!({"call": "read_forms"}));
    program.terminal.wait_for("Anne").keys("<RETURN>");
    assert_eq!(program.read()["form_event"]["name"], "SAVE");
    let got = program.call(json!({"call": "get_string_variable", "form": 1, "name": "customer"}));
    assert_eq!(
        json!([got["value"], got["variable_status"], got["variable_code"]]),
        json!(["Anne", "NO_ERROR", 0])
    );
}
