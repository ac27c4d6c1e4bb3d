//! Conditionals, sequencing, moves and the system workspaces.

use goldkey_engine::acms::run::{Effect, Interrupt};

use super::{Bench, transcripts};
use crate::desk::table;

#[test]
fn steps_go_where_they_are_sent() {
    transcripts(&[
        (
            "BLOCK PROCESSING CALL INC USING W; EXCHANGE WRITE \"x\";
             IF (N < 2) THEN GOTO PREVIOUS PROCESSING; ELSE GOTO STEP LAST; END IF;
             EXCHANGE WRITE \"never\"; LAST: EXCHANGE WRITE \"z\"; END BLOCK;",
            "INC release <x> INC release <x> <z> =NORMAL",
        ),
        (
            "BLOCK PROCESSING CALL INC USING W; END BLOCK; IF (N < 2) THEN REPEAT STEP; END IF;",
            "INC release INC release =NORMAL",
        ),
        (
            "BLOCK BLOCK EXCHANGE WRITE \"1\"; EXIT BLOCK; EXCHANGE WRITE \"never\"; END BLOCK;
             EXIT BLOCK; BLOCK EXCHANGE WRITE \"2\"; END BLOCK; END BLOCK;",
            "<1> <2> =NORMAL",
        ),
    ]);
}

#[test]
fn each_conditional_chooses_or_repeats() {
    transcripts(&[
        ("PROCESSING WHILE (N < 3) DO CALL INC USING W; END WHILE;", "INC INC INC release =NORMAL"),
        ("PROCESSING WHILE (N < 0) DO CALL A; END WHILE;", "=NORMAL"),
        (
            "BLOCK WHILE (N < 2) DO PROCESSING CALL INC USING W; EXCHANGE WRITE \"x\"; END WHILE; END BLOCK;",
            "INC release <x> INC release <x> =NORMAL",
        ),
        (
            "BLOCK WHILE (N < 2) DO EXCHANGE WRITE \"x\"; EXIT BLOCK; END WHILE; END BLOCK;",
            "<x> =NORMAL",
        ),
        (
            "BLOCK CONTROL FIELD U \"IN\": EXCHANGE WRITE \"1\"; \"INI\": EXCHANGE WRITE \"2\";
             EXCHANGE WRITE \"3\"; NOMATCH: EXCHANGE WRITE \"4\"; END CONTROL FIELD; END BLOCK;",
            "<2> <3> =NORMAL",
        ),
        (
            "BLOCK EXCHANGE SELECT FIRST TRUE OF (N > 0): WRITE \"1\"; (N = 0): WRITE \"2\";
             (N < 1): WRITE \"3\"; END SELECT; END BLOCK;",
            "<2> =NORMAL",
        ),
        ("BLOCK IF (N = 1) THEN EXCHANGE WRITE \"1\"; END IF; END BLOCK;", "=NORMAL"),
    ]);
}

#[test]
fn comparisons_follow_the_multinational_sequence() {
    let rows = [
        ("U = \"INI  \"", true),
        ("U == \"INI\"", false),
        ("U <<>> \"INI\"", true),
        ("U << \"INI\"", true),
        ("U >> \"Hzz\"", true),
        ("U > \"9\"", true),
        ("U < \"ïa\"", true),
        ("U < \"in\"", false),
        ("T = \" \"", true),
        ("N > -1", true),
        ("ACMS$L_STATUS <> RMS$_EOF", true),
        ("NOT (N = 0) AND (N = 0) OR (U = \"ini\")", true),
        ("NOT (N = 0) AND ((N = 0) OR (U = \"ini\"))", false),
        ("W = W", true),
    ];
    table(&rows, |(test, expected)| {
        let task = format!("PROCESSING IF ({test}) THEN CALL A; END IF;");
        (Bench::new(&[&task]).run("T1").starts_with('A'), *expected)
    });
}

/// What LINE holds after `actions`.
fn line_after(work: &str, actions: &str) -> String {
    let task = format!("BLOCK PROCESSING {work}; {actions} EXCHANGE WRITE LINE; END BLOCK;");
    let transcript = Bench::new(&[&task]).run("T1");
    transcript.split(['<', '>']).nth(1).unwrap_or(&transcript).into()
}

#[test]
fn moves_cut_and_pad_and_the_system_workspaces_are_filled_in() {
    let rows = [
        ("CALL A", "MOVE \"0123456789\" TO T, T TO TEXT_LINE;", "01234567"),
        ("CALL A", "MOVE \"long enough\" TO TEXT_LINE, U TO TEXT_LINE;", "ini"),
        ("CALL A", "MOVE \"Łódź\" TO T, T TO TEXT_LINE;", "Łódź"),
        ("CALL BAD", "MOVE ACMS$T_SEVERITY_LEVEL TO TEXT_LINE;", "E"),
        ("CALL BAD", "MOVE ACMS$T_STATUS_TYPE TO TEXT_LINE;", "B"),
        ("NO PROCESSING", "MOVE ACMS$T_STATUS_TYPE TO TEXT_LINE;", "G"),
        ("CALL BAD", "GET ERROR MESSAGE; MOVE ACMS$T_STATUS_MESSAGE TO TEXT_LINE;", "the first fa"),
        ("CALL A", "GET MESSAGE NUMBER APP_TWO INTO TEXT_LINE;", "the second f"),
        ("CALL A", "MOVE ACMS$T_SELECTION_STRING TO TEXT_LINE;", "so selected"),
        ("CALL A", "MOVE ACMS$T_TASK_NAME TO TEXT_LINE;", "T1"),
        ("CALL A", "MOVE ACMS$T_TASK_USERNAME TO TEXT_LINE;", "ANN"),
        ("CALL A", "MOVE ACMS$T_SIGN_IN_USERNAME TO TEXT_LINE;", "ANN"),
        ("CALL A", "MOVE ACMS$T_TASK_IO_DEVICE TO TEXT_LINE;", "SSH7"),
        ("CALL A", "MOVE ACMS$T_SUBMITTER_NODE_NAME TO TEXT_LINE;", "HERE"),
    ];
    table(&rows, |(work, actions, expected)| (line_after(work, actions), expected.to_string()));
}

#[test]
fn a_read_fills_its_workspace_and_a_command_gets_the_selection_string() {
    let task = "BLOCK WITH STREAM I/O EXCHANGE READ LINE WITH PROMPT \"Name: \";
        EXCHANGE READ LINE WITH PROMPT LINE; EXCHANGE WRITE LINE;
        PROCESSING DCL COMMAND IS \"$X 'P1'\" IN D; END BLOCK;";
    assert_eq!(
        Bench::new(&[task]).answering(&["a name that is too long", "b"]).run("T1"),
        "<Name: ?> <a name that ?> <b> run(so selected) release =NORMAL"
    );
}

#[test]
fn of_two_copies_of_one_workspace_the_changed_one_comes_back() {
    transcripts(&[(
        "PROCESSING CALL INC USING W, W; IF (N = 1) THEN EXIT TASK RETURNING APP_GOOD; END IF;",
        "INC release =GOOD",
    )]);
}

#[test]
fn a_task_that_loops_spends_its_fuel_and_can_be_cancelled_at_any_point() {
    for task in [
        "PROCESSING WHILE (N = 0) DO NO PROCESSING; END WHILE;",
        "BLOCK EXCHANGE NO EXCHANGE; END BLOCK; REPEAT TASK;",
        "BLOCK EXCHANGE NO EXCHANGE; RAISE EXCEPTION; EXCEPTION HANDLER REPEAT STEP; END BLOCK;",
    ] {
        let mut bench = Bench::new(&[task]);
        for mut fuel in 1000..1020 {
            let mut instance = bench.start("T1").unwrap();
            let effect = instance.advance(&bench.application, &mut bench.office, &mut fuel);
            assert!(matches!(effect, Effect::Rest) && fuel == 0);
            instance.interrupt(&bench.application, &mut bench.office, Interrupt::User);
            assert_eq!(bench.resume(&mut instance), "cancel =CALL_CANCELED");
        }
    }
}
