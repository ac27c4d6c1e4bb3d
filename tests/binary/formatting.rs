//! Screen Formatting, through the protocol, the commands and the scraper.

use serde_json::json;

use crate::programs::Program;
use crate::support::{Folder, Gateway, assert_has, fixture, json};

fn everything() -> Vec<u8> {
    std::fs::read(fixture("formatting/everything.flg")).unwrap()
}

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

#[test]
fn forms_are_checked_kept_in_a_library_served_from_it_and_scraped_on_each_terminal() {
    let folder = Folder::new();
    folder.write("everything.flg", everything());
    let inspected = json(&folder.run(&["inspect", "everything.flg"]).succeeds());
    assert_eq!(inspected["forms"][0]["formatting"]["tables"][0]["stored"], 9);
    assert_has(
        &folder.run(&["export", "--language", "cobol", "everything.flg"]).succeeds(),
        "UNIT-PRICE COMP-2",
    );

    folder.write("wrong.flg", "EVENT NAME=GO;");
    folder.run(&["dcl", "LIBRARY/CREATE/FORM FORMS EVERYTHING,WRONG"]).fails(1, "TRIGGER");
    folder.run(&["dcl", "LIBRARY/CREATE/FORM FORMS EVERYTHING"]).succeeds();
    assert_eq!(
        json(&folder.run(&["inspect", "forms.flb"]).succeeds())["modules"],
        json!(["DATES", "EVERYTHING"])
    );
    folder.run(&["dcl", "LIBRARY/EXTRACT=DATES/OUTPUT=DATES FORMS"]).succeeds();
    assert!(folder.read("everything.flg").ends_with(&format!(";\n\n{}", folder.read("dates.flg"))));

    folder.write("app/forms.flb", std::fs::read(folder.join("forms.flb")).unwrap());
    folder.write("app/from_vms.flb", [1, 0, 3, 0]);
    folder.write("app/dates.flg", folder.read("dates.flg").replace("1999", "2001"));
    folder.write("app/goldkey.toml", "program = ['sh', 'program.sh']");
    folder.write(
        "app/program.sh",
        r#"echo '{"call":"open_form","name":"everything"}'; echo '{"call":"add_form","form":1}'
           echo '{"call":"read_forms"}'; head -n 4 | grep -q '"name":"QUIT"'"#,
    );
    let gateway = Gateway::start(&folder, &["serve", "app", "--no-login"]);
    let script = r#"wait ready
        expect form EVERYTHING
        type "Ann"
        key TAB PF2
        expect text "2001-12-31"
        key TAB
        type "secret"
        key TAB CTRL-N
        type "ab"
        expect field CUSTOMER "Ann"
        expect field WORD ""
        expect field CODE[5] "AB"
        key GOLD Q
        wait end"#;
    for terminal in ["vt52", "vt100", "vt220", "xterm"] {
        let target = format!("telnet://{}", gateway.telnet());
        folder
            .run_with_input(
                &["drive", "--timeout", "30", "--terminal", terminal, &target, "-"],
                script,
            )
            .succeeds();
    }
}
