//! Work at the limits. Nothing is timed: at these sizes, a cost that grew as the square would not
//! finish.

use goldkey_engine::application::Application;
use goldkey_engine::source::{Files, Severity};

use crate::desk::{Desk, compile, faults, load};

const LIST: &str = "FIELD NAME=TOP (1,1) PICTURE='X';
    SCROLL BEGIN_WITH=2 END_WITH=3; FIELD NAME=A (2,1) PICTURE='X';";
const MEMBERS: &str = "TOP DATATYPE TEXT 1. A DATATYPE TEXT 1 OCCURS 65535.";

#[test]
fn the_longest_list_can_be_walked_line_by_line() {
    let body = "DISPLAY FORM F; OUTPUT %ALL; INPUT %ALL;
        CONTROL FIELD IS A NOMATCH: BOLD FIELD A, A[%LINE]; END CONTROL FIELD;";
    let mut desk = Desk::running(LIST, MEMBERS, body, "{}");
    let record = desk.press(&"<DOWN>".repeat(65_535)).press("z<RETURN>").record();
    assert_eq!(record["A"][65_534], "z");
}

#[test]
fn the_longest_list_can_be_entered_and_left_again_and_again() {
    let body = "DISPLAY FORM F; OUTPUT %ALL; INPUT TOP TO TOP;";
    let mut desk = Desk::running(LIST, MEMBERS, body, "{}");
    desk.press(&"<TAB><DOWN><TAB><GOLD><UP>".repeat(20_000));
    assert_eq!(desk.cursor(), (1, 1));
}

#[test]
fn past_a_limit_the_refusal_is_quick() {
    let errors = |form: &str, members, body: &str| {
        faults(&compile(form, members, &[&format!("USE FORM F;\n{body}")]).1, Severity::Error)
    };
    assert_eq!(errors(LIST, MEMBERS, "BOLD FIELD A[65536];"), ["3:12 E-REFSSOUT"]);
    assert_eq!(errors(LIST, MEMBERS, &"OUTPUT A TO A;\n".repeat(31)), ["33:1 E-TOOMANMAP"]);
    let squared = "CONTROL FIELD IS A NOMATCH:\nOUTPUT A TO A; END CONTROL FIELD;";
    assert_eq!(errors(LIST, MEMBERS, squared), ["4:1 E-TOOMANMAP"]);
    let deep = "CONTROL FIELD IS TOP 'a':\n".repeat(10_000);
    assert_eq!(errors(LIST, MEMBERS, &deep), ["67:9 E-TOODEEP"]);

    let entries = Vec::from_iter((2..=80).map(|column| format!("(1,{column})"))).join(":");
    let wide =
        format!("SCROLL BEGIN_WITH=1 END_WITH=2; FIELD NAME=A (1,1) PICTURE='X' INDEX={entries};");
    assert_eq!(errors(&wide, MEMBERS, "BOLD FIELD A[25000, 1], A[25001, 1];"), ["3:25 E-REFSSOUT"]);
}

#[test]
fn a_file_lists_a_thousand_diagnostics_and_counts_the_rest() {
    let (_, report) = load(&[("q.rdf", &("RING BELL 999;\n".repeat(1500) + "END DEFINITION;"))]);
    assert_eq!(report.errors(), 1000);
    assert!(report.diagnostics(Severity::Warning).last().unwrap().contains("500 more"));
}

#[test]
fn an_application_may_have_thousands_of_definitions() {
    const EACH: usize = 1667;
    let folder = tempfile::tempdir().unwrap();
    let write =
        |name: String, text: String| std::fs::write(folder.path().join(name), text).unwrap();
    for n in 0..EACH {
        write(format!("f{n}.flg"), format!("FIELD NAME=A (1,1) PICTURE=4'X' DEFAULT='{n}';"));
        write(format!("r{n}.ddl"), format!("DEFINE RECORD R{n}. A DATATYPE TEXT 4. END RECORD."));
        let body = format!("FORM IS F{n}; RECORD IS R{n}; USE FORM F{n}; RETURN %ALL;");
        write(format!("q{n}.rdf"), body + "END DEFINITION;");
    }
    let requests = (0..EACH).map(|n| format!("REQUEST IS Q{n};\n"));
    write("all.ldf".into(), String::from_iter(requests) + "END DEFINITION;");
    let mut desk = Desk::of(Application::load(Files::Disk, folder.path()));
    assert_eq!(desk.call("Q1666", "{}").record()["A"], "1666");
}
