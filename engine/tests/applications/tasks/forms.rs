//! REQUEST I/O and FORM I/O, on a real channel.

use super::{Bench, Extras};
use crate::desk::{faults, load, table};

const FILES: &[(&str, &str)] = &[
    (
        "panel.flg",
        "FORM NAME=PANEL;
         FIELD NAME=T (1,1) PICTURE=8'X' RESPONSE_REQUIRED; FIELD NAME=U (2,1) PICTURE=3'X';
         RECEIVE_CONTROL ' FEXT' KEY='GOLD E' NOCHECK;
         RECEIVE_CONTROL ' FMOR' KEY='PF3';
         RECEIVE_CONTROL ' F007' KEY='KP7' NOCHECK;
         SEND_CONTROL 'ERROR' MESSAGE='That was wrong' BELL;
         SEND_CONTROL 'SAY' MESSAGE=TEXT_LINE;
         SEND_CONTROL 'AGAIN' RESET;",
    ),
    ("banner.flg", "FORM NAME=BANNER; FIELD NAME=TEXT_LINE (5,1) PICTURE=12'X' DISPLAY_ONLY;"),
    (
        "ask.rdf",
        "FORM IS PANEL; RECORD IS W; RECORD IS ACMS$PROCESSING_STATUS; DISPLAY FORM PANEL;
         MESSAGE LINE IS ACMS$T_STATUS_MESSAGE; OUTPUT U TO U; INPUT T TO T; END DEFINITION;",
    ),
    ("lib.ldf", "REQUEST IS ASK; END DEFINITION;"),
];

fn bench(io: &str, steps: &str, answers: &[&'static str]) -> Bench {
    let task = format!(
        "WORKSPACES ARE W, LINE, KEY; BLOCK WITH {io} I/O {steps} END BLOCK;
         GOTO TASK T2 PASSING W, LINE, KEY;"
    );
    let shows = "WORKSPACES ARE W, LINE, KEY; BLOCK EXCHANGE WRITE KEY; EXCHANGE WRITE LINE;
        MOVE T TO TEXT_LINE; EXCHANGE WRITE LINE; END BLOCK;";
    let group = "REQUEST LIBRARY IS LIB; FORMS ARE PANEL IN \"PANEL\" WITH NAME MAIN;";
    Bench::with(&[&task, shows], Extras { group, files: FILES, ..Extras::default() })
        .answering(answers)
}

#[test]
fn a_request_is_given_its_workspaces_by_position() {
    let steps = "PROCESSING CALL BAD; GET ERROR MESSAGE;
        EXCHANGE REQUEST IS ASK USING W, ACMS$PROCESSING_STATUS;";
    let mut waiting = bench("REQUEST", steps, &[]);
    assert_eq!(waiting.run("T1"), "BAD release <ASK>");
    assert_eq!([waiting.desk.line(2), waiting.desk.message()], ["ini", "the first fault"]);
    let done = bench("REQUEST", steps, &["typed<RETURN>"]).run("T1");
    assert_eq!(done, "BAD release <ASK> <> <> <typed> =NORMAL");
}

#[test]
fn a_key_gives_its_control_text_and_a_shadow_marks_what_changed() {
    let steps = "EXCHANGE TRANSCEIVE FORM RECORD ANY, ANY SENDING W RECEIVING W SHADOW IS LINE
        WITH RECEIVE CONTROL KEY;";
    let rows = [
        ("one<RETURN>", "<> <1010> <one>"),
        ("one<TAB>x<PF3>", "< FMOR> <1011> <one>"),
        ("one<GOLD>e", "< FEXT> <0000> <>"),
        ("<KP7>", "< F007> <0000> <>"),
    ];
    table(&rows, |(keys, expected)| {
        (bench("FORM", steps, &[keys]).run("T1"), format!("<PANEL> {expected} =NORMAL"))
    });
    let mut checked = bench("FORM", steps, &["<PF3>"]);
    assert_eq!([checked.run("T1"), checked.desk.message()], ["<PANEL>", "Input required"]);
}

#[test]
fn a_form_may_have_the_name_of_its_workspace() {
    let task = "WORKSPACE IS W; BLOCK WITH FORM I/O EXCHANGE RECEIVE FORM RECORD W RECEIVING W; END BLOCK;";
    let files = &[("w.flg", "FORM NAME=W; FIELD NAME=T (1,1) PICTURE=8'X';")];
    let group = "FORM IS W IN \"W\" WITH NAME MAIN;";
    let bench = Bench::with(&[task], Extras { group, files, ..Extras::default() });
    assert_eq!(bench.answering(&["typed<RETURN>"]).run("T1"), "<W> =NORMAL");
}

#[test]
fn control_text_is_counted() {
    let steps = "EXCHANGE SEND FORM RECORD ANY SENDING W WITH RECEIVE CONTROL KEY COUNT N;
        IF (N = 1) THEN CANCEL TASK RETURNING APP_ONE; END IF;";
    assert_eq!(bench("FORM", steps, &["<GOLD>E"]).run("T1"), "<PANEL> cancel =ONE");
    assert_eq!(bench("FORM", steps, &["<RETURN>"]).run("T1"), "<PANEL> <> <> <> =NORMAL");
}

#[test]
fn a_form_does_what_its_control_text_says() {
    let rows = [
        ("ERROR", "", ["typed", "That was wrong"]),
        ("say", "", ["typed", "some words"]),
        ("OTHERAGAIN", "", ["", ""]),
        ("OTHERAGAIN", "COUNT 1", ["typed", ""]),
    ];
    table(&rows, |(text, count, expected)| {
        let steps = format!(
            "EXCHANGE RECEIVE FORM RECORD ANY RECEIVING W;
             MOVE \"{text}\" TO KEY_TEXT, \"some words\" TO TEXT_LINE;
             EXCHANGE TRANSCEIVE FORM RECORD ANY, ANY SENDING LINE RECEIVING W WITH SEND CONTROL KEY {count};"
        );
        let mut bench = bench("FORM", &steps, &["typed<RETURN>"]);
        assert_eq!(bench.run("T1"), "<PANEL> <PANEL>");
        ([bench.desk.line(1), bench.desk.message()], expected.map(String::from))
    });
}

#[test]
fn a_send_shadow_can_keep_the_last_known_values() {
    let rows = [("N", "<1010>"), ("Y", "<0000>")];
    table(&rows, |(shadow, marks)| {
        let steps = format!(
            "EXCHANGE NO EXCHANGE; MOVE \"{shadow}\" TO KEY_TEXT, \"sent\" TO T;
             EXCHANGE TRANSCEIVE FORM RECORD ANY, ANY SENDING W SHADOW IS KEY RECEIVING W SHADOW IS LINE;"
        );
        let expected = format!("<PANEL> <{shadow}> {marks} <sent> =NORMAL");
        (bench("FORM", &steps, &["<RETURN>"]).run("T1"), expected)
    });
}

#[test]
fn a_record_names_its_own_form_and_a_new_instance_starts_with_empty_fields() {
    let steps = "EXCHANGE NO EXCHANGE; MOVE \"welcome\" TO TEXT_LINE;
        EXCHANGE TRANSCEIVE FORM RECORD BANNER, PANEL SENDING LINE RECEIVING W;";
    let mut both = bench("FORM", steps, &[]);
    assert_eq!([both.run("T1"), both.desk.line(5)], ["<BANNER> <PANEL>", "welcome"]);

    let steps = "EXCHANGE RECEIVE FORM RECORD PANEL RECEIVING W; REPEAT TASK;";
    let mut repeated = bench("FORM", steps, &["typed<RETURN>"]);
    assert_eq!([repeated.run("T1"), repeated.desk.line(1)], ["<PANEL> <PANEL>", ""]);
}

#[test]
fn a_timeout_is_an_exception_unless_it_is_zero_or_less() {
    let rows = [("5", "<PANEL> cancel =TIMEOUT"), ("0", "<PANEL>"), ("N", "<PANEL>")];
    table(&rows, |(seconds, expected)| {
        let steps = format!(
            "EXCHANGE NO EXCHANGE; MOVE -1 TO N;
             EXCHANGE RECEIVE FORM RECORD PANEL RECEIVING W WITH TIMEOUT {seconds};"
        );
        (bench("FORM", &steps, &[]).run("T1"), expected.to_string())
    });
}

#[test]
fn control_text_that_cannot_work_is_refused() {
    let rows = [
        ("RECEIVE_CONTROL 'TOOLONG' KEY='PF3';", "2:17 E-ILLCONTROL"),
        ("RECEIVE_CONTROL 'A' KEY='E';", "2:25 E-ILLKEY"),
        ("RECEIVE_CONTROL 'A' KEY='NONE';", "2:25 E-ILLKEY"),
        ("RECEIVE_CONTROL 'A' KEY='PF3';\nRECEIVE_CONTROL 'B' KEY='pf3';", "3:25 E-ILLKEY"),
    ];
    table(&rows, |(statement, expected)| {
        let report = load(&[("f.flg", &format!("TEXT (1,1) 'x';\n{statement}"))]).1;
        (faults(&report, goldkey_engine::source::Severity::Warning), vec![expected.to_string()])
    });
}
