use super::{EMPTY, at};

#[test]
fn a_file_goes_on_after_a_fault_and_never_obeys_a_refused_definitions_text() {
    let commands = "CREATE REQUEST LAUNCH
        DELETE REQUEST LAUNCH
        END DEFINITION;
        CREATE REQUEST TOW/NONSENSE
        WAIT;
        END DEFINITION;
        CREATE REQUEST HAUL
        WAIT;
        CREATE REQUEST LAST
        END DEFINITION;";
    let mut user = at("", &[("all.com", commands)]);
    user.follows(
        "$ RDU @ALL
        %RDU-E-EXISTS…
        %RDU-E-NOREQCRE…
        -RDU-I-ATLINE, at line 3 of all.com
        %RDU-W-IVQUAL…
        \\NONSENSE\\
        -RDU-I-ATLINE, at line 4 of all.com
        %RDU-E-NOKEYPUNC, missing END DEFINITION
        --> all.com:8:14
        %RDU-E-ERRDPAR…
        %RDU-E-NOREQCRE…
        -RDU-I-ATLINE…
        $",
    );
    user.has("launch.rdf", "INPUT").lacks("tow.rdf").lacks("haul.rdf").has("last.rdf", "END");
    assert!(user.interpreter.has_failed());
}

#[test]
fn a_sites_build_procedure_runs_as_it_stands() {
    let commands = r#"$! Builds the yard
$ SET NOON
$ RDU :== $SYS$SYSTEM:RDU.EXE
$ ASSIGN [WORK.LOGS]BUILD RDULOG
$ DEFINE CDD$DEFAULT CDD$TOP.DOCK
$ RUN SYS$SYSTEM:FDU
COPY FORM CDD$TOP.BOAT_HELP ADVICE
EXIT
$ COBOL YARD
$ RDU
SET LOG
REPLACE REQUEST TOW
  FORM IS ADVICE; %INCLUDE "KEYS"
END DEFINITION;
REPLACE LIBRARY TUGS
  REQUEST IS TOW; FILE IS "DUA0:[WORK.RUN]TUGS";
END DEFINITION;
$ GOTO FINISH
$ RDU DELETE REQUEST TOW
$ FINISH: RDU BUILD LIBRARY TUGS
$ WRITE SYS$OUTPUT "Built"
$ EXIT
"#;
    let mut user = at("RDU", &[("jobs/make.com", commands), ("jobs/keys.com", "RING BELL;")]);
    user.follows(
        "RDU> @[.JOBS]MAKE
        %FDU-W-DCLSKIP, this line of DCL is passed over: $ COBOL YARD
        Built
        RDU> SHOW DEFAULT
        current CDD default path is 'CDD$TOP.DOCK'",
    );
    user.has("dock/tow.rdf", "RING BELL;").has("dock/advice.flg", "Name");
    assert!(user.file("WORK/RUN/tugs.rlb").is_some());
}

#[test]
fn the_start_up_file_runs_first_and_verify_shows_what_is_included() {
    let start = "SET NOVALIDATE\nSET LOG\nSET VERIFY\nEXIT\nSET NOLOG";
    let files = [("rduini.com", start), ("rest.dat", "WAIT;\nEND DEFINITION;")];
    let mut user = at("RDU", &files);
    user.follows(
        r#"RDU> CREATE REQUEST TOW
        RDUDFN> FORM IS LATER;
        RDUDFN> %INCLUDE "REST.DAT"
        WAIT;
        END DEFINITION;
        RDU>"#,
    );
    assert_eq!(user.text("tow.rdf"), "FORM IS LATER;\n%INCLUDE \"REST.DAT\"\n");
    user.has("rdulog.log", "\n!%INC> WAIT;\n");
}

#[test]
fn an_include_is_stored_without_its_text() {
    let text = "FORM IS BOAT_FORM;\n%INCLUDE \"SHOW.DAT\";\nEND DEFINITION;\n";
    let mut user = at("RDU", &[("whole.dat", text), ("show.dat", "USE FORM BOAT_FORM")]);
    let typed = String::from_iter(text.lines().map(|line| format!("RDUDFN> {line}\n")));
    user.follows(&format!("RDU> CREATE REQUEST ONE\n{typed}RDU> CREATE REQUEST TWO WHOLE.DAT"));
    assert_eq!([user.text("one.rdf"), user.text("two.rdf")], [text; 2]);
}

#[test]
fn a_dcl_procedure_gives_the_utility_its_lines() {
    let commands = "$ RDU\nCREATE REQUEST TOW\nEND DEFINITION;\n$ RDU COPY REQUEST TOW -\n PULL";
    at("", &[("job.com", commands)]).follows("$ @JOB\n$").has("pull.rdf", EMPTY);
}

#[test]
fn a_file_that_calls_itself_stops() {
    at("RDU", &[("loop.com", "@LOOP\n@LOOP")]).follows("RDU> @LOOP\n%RDU-E-STKOVF…\nRDU>");
}
