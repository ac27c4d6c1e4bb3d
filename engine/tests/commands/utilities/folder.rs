//! The utilities change one definition, and lose nothing else.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{EMPTY, REQUEST, at};

const SEVERAL: &str = "$ RDU
! First
REPLACE REQUEST ONE ! of three
END DEFINITION;
! Second
REPLACE REQUEST TWO
  WAIT; ! old
END DEFINITION; ! of TWO
REPLACE REQUEST THREE
  INPUT NOTHING TO NOWHERE;
END DEFINITION;
";

#[test]
fn a_definitions_neighbours_and_line_ends_stay_and_their_faults_do_not_count() {
    let windows = SEVERAL.replace('\n', "\r\n");
    let mut user = at("RDU", &[("Several.RDF;4", &windows), ("new.txt", EMPTY)]);
    user.follows("RDU> REPLACE REQUEST TWO NEW.TXT\nRDU> DELETE REQUEST ONE\nRDU>");
    let left = SEVERAL.replace("  WAIT; ! old\n", "").replace(" ! of TWO", "");
    let left = left.replace("REPLACE REQUEST ONE ! of three\nEND DEFINITION;\n", "");
    assert_eq!(user.text("Several.RDF;4"), left.replace('\n', "\r\n"));
}

#[test]
fn text_that_would_swallow_a_neighbour_is_refused() {
    let mut user = at("RDU", &[("several.rdf", SEVERAL), ("open.txt", "DESCRIPTION /* for ever")]);
    assert!(user.types("REPLACE REQUEST ONE OPEN.TXT").contains("UNTERMDESC"));
    assert_eq!(user.text("several.rdf"), SEVERAL);
}

#[test]
fn a_source_that_is_already_in_place_is_only_checked_and_outlives_delete() {
    let mut user = at("RDU", &[]);
    user.follows(
        "RDU> CREATE REQUEST LAUNCH LAUNCH.RDF
        RDU> DELETE REQUEST LAUNCH
        RDU> CREATE REQUEST LAUNCH LAUNCH
        %RDU-I-SETASIDE…",
    );
    assert_eq!(user.text("launch.rdf"), REQUEST);
}

#[test]
fn deleting_brings_no_older_version_to_light() {
    let mut user = at("RDU", &[("TOW.RDF;1", EMPTY), ("TOW.RDF;2", EMPTY)]);
    user.follows("RDU> DELETE REQUEST TOW\nRDU> EXIT");
    assert!(user.types("RDU LIST REQUEST TOW").contains("ERRFNDNOD"));
}

#[test]
fn a_file_that_has_changed_meanwhile_is_read_again() {
    let mut user = at("RDU", &[]);
    user.follows("RDU> VALIDATE REQUEST LAUNCH\nRDU> CREATE REQUEST TOW");
    user.interpreter.context.files.write("tow.rdf".as_ref(), b"WAIT; END DEFINITION;").unwrap();
    user.follows("RDUDFN> END DEFINITION;\n%RDU-E-EXISTS…\n%RDU-E-NOREQCRE…")
        .has("tow.rdf", "WAIT");
}

#[test]
fn a_new_definition_takes_no_file_or_folder_that_differs_only_in_case_or_version() {
    let commands = format!(
        "REPLACE REQUEST TOW\n{EMPTY}REPLACE REQUEST PIER.MOOR\n{EMPTY}\
         DELETE REQUEST SAIL\nCREATE REQUEST SAIL\n{EMPTY}LIST REQUEST ONE"
    );
    let files = [("TOW.RDF;2", SEVERAL), ("Pier/SAIL.RDF", EMPTY), ("Sail.rdf;1", EMPTY)];
    let mut user = at("RDU", &[&files[..], &[("job.com", &commands)]].concat());
    assert!(user.types("@JOB").contains("in TOW.RDF;2"));
    user.has("tow_2.rdf", "REQUEST TOW").has("Pier/moor.rdf", EMPTY).has("sail.rdf", EMPTY);
}

#[test]
fn the_latest_audit_entries_are_shown_and_the_next_run_drops_the_rest() {
    let line = |number| format!("VALIDATE REQUEST LAUNCH/AUDIT=N{number}X\n");
    let mut user = at("RDU", &[("job.com", &String::from_iter((1..=40).map(line)))]);
    user.types("@JOB");
    let listed = user.types("LIST REQUEST LAUNCH");
    assert!(listed.contains("N9X") && listed.contains("N40X") && !listed.contains("N8X"));
    user.types("VALIDATE LIBRARY YARD/AUDIT");
    assert_eq!(user.text("cdd.audit").lines().count(), 32 + 1);
}

const LINES: &str = "CREATE REQUEST A|REPLACE REQUEST TWO|REPLACE LIBRARY B/LOG/LIST|DELETE REQUEST A|\
    COPY REQUEST TWO A|REPLACE REQUEST A SEVERAL|END DEFINITION;|END DEFINITION;|END|DEFINITION|\
    WAIT; END DEFINITION; WAIT;|REQUEST IS A;|DESCRIPTION /*|*/;|%INCLUDE 'several.rdf'|é(|-|\"|^Z|^C|\
    $ FDU|$ RDU|$ GOTO X|$ X:|$|@|COPY FORM BOAT_FORM F|CREATE FORM G/FORM_FILE=BOAT.DDL|LIST FORM F|\
    BUILD LIBRARY B B|SET DEFAULT -|SET DEFAULT X|SET LOG|SET VERIFY|SET NOVALIDATE|SAVE S|@S.SAV|EXIT";

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 128,
        rng_seed: RngSeed::Fixed(1986),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_lines_harm_a_definition_that_they_do_not_name(
        lines in vec(select(Vec::from_iter(LINES.split('|'))), 0..25),
        is_typed: bool,
    ) {
        let mut user = at("RDU", &[("several.rdf", SEVERAL), ("job.com", &lines.join("\n"))]);
        for line in if is_typed { &lines[..] } else { &["@JOB"] } {
            user.types(line);
        }
        let text = user.text("several.rdf");
        prop_assert!(text.starts_with(SEVERAL.split("  WAIT").next().unwrap()), "{}", text);
        prop_assert!(text.ends_with(SEVERAL.split("of TWO").last().unwrap()), "{}", text);
    }
}
