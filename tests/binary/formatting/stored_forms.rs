//! Its forms as files: checked, exported, kept in libraries, and served from them.

use serde_json::json;

use super::everything;
use crate::support::{Folder, Gateway, assert_has, json};

#[test]
fn a_forms_record_is_exported_only_with_the_machines_own_numbers() {
    let folder = Folder::new();
    folder.write("everything.flg", everything());
    let export = |format| {
        folder.run(&["export", "--language", "cobol", "--format", format, "everything.flg"])
    };
    assert_has(&export("").succeeds(), "UNIT-PRICE COMP-2");
    export("vax").fails(1, "neither vax nor big");
    export("ieee,big").fails(1, "neither vax nor big");
}

#[test]
fn forms_are_checked_kept_in_a_library_served_from_it_and_scraped_on_each_terminal() {
    let folder = Folder::new();
    folder.write("everything.flg", everything());
    let inspected = json(&folder.run(&["inspect", "everything.flg"]).succeeds());
    assert_eq!(inspected["forms"][0]["formatting"]["tables"][0]["stored"], 9);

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
