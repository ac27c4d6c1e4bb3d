//! Each rule of the languages gives one diagnostic, at the fault.

use super::{application, block, gives, group, menu, task};

fn in_block(cases: &[(&str, &str)]) {
    cases.iter().for_each(|(steps, words)| gives("t.tdf", &block(steps), words));
}

fn in_task(cases: &[(&str, &str)]) {
    cases.iter().for_each(|(body, words)| gives("t.tdf", &task(body), words));
}

#[test]
fn a_task_has_one_root_after_its_attributes() {
    gives("t.tdf", "^WAIT; END DEFINITION;", "does no work");
    gives("t.tdf", "PROCESSING ^CALL P; END DEFINITION;", "names no server");
    in_task(&[
        ("PROCESSING CALL P; ^PROCESSING CALL P;", "only one block"),
        ("PROCESSING CALL P; ^WAIT;", "attributes come before"),
        ("^TOP: PROCESSING CALL P;", "takes no label"),
        ("^EXCHANGE NO EXCHANGE;", "within a block"),
        ("WAIT; ^DELAY; PROCESSING CALL P;", "WAIT cannot go with DELAY"),
        ("LOCAL; ^GLOBAL; PROCESSING CALL P;", "already given"),
        ("PROCESSING CALL P; ^GOTO NEXT STEP;", "only for a step within a block"),
        ("PROCESSING CALL P; ^EXIT BLOCK;", "only for a step within a block"),
        ("PROCESSING CALL P; ^GET ERROR MESSAGE;", "only for a step within a block"),
        ("PROCESSING CALL P; ^RETAIN SERVER CONTEXT;", "only for a step within a block"),
    ]);
}

#[test]
fn workspaces_and_arguments() {
    let cases = [
        ("WORKSPACE IS ^W;", "workspace W is already named at t.tdf:1"),
        ("WORKSPACE IS ^ACMS$SELECTION_STRING;", "every task already has"),
        ("WORKSPACE IS W WITH NAME X ^ACCESS UPDATE;", "only a GROUP or USER"),
        ("WORKSPACE IS ^HUGA;", "did you mean HUGE?"),
        ("WORKSPACE IS ^HUGE;", "the limit is 65535"),
        ("USE WORKSPACE ^SHARD;", "did you mean SHARED?"),
        ("USE WORKSPACE SHARED WITH ^TYPE USER;", "keeps its name and type"),
        ("USE WORKSPACE SHARED; TASK ARGUMENT IS ^SHARED;", "not a TASK workspace"),
        ("TASK ARGUMENT IS ^ACMS$TASK_INFORMATION;", "not a TASK workspace"),
        ("TASK ARGUMENTS ARE W WITH ACCESS READ, ^W;", "argument W is already named"),
        ("TASK ARGUMENT IS ^X; WORKSPACE IS W WITH NAME X;", "not declared yet"),
    ];
    for (clause, words) in cases {
        in_task(&[(&format!("{clause} PROCESSING CALL P;"), words)]);
    }
    in_task(&[("PROCESSING CALL P USING ^TINT, TINT;", "did you mean TINY?")]);
}

#[test]
fn fields_and_their_types() {
    let cases = [
        ("MOVE 1 INTO ^KEYS;", "did you mean KEY?"),
        ("MOVE \"X\" INTO ^W.A;", "write W.TOP.A or W.TOP.INNER.A"),
        ("MOVE \"X\" INTO ^TINY.KEY;", "did you mean W.TOP.KEY?"),
        ("MOVE \"X\" INTO ^LIST;", "cannot subscript"),
        ("MOVE ^1 INTO SHORT;", "a number cannot be moved into SIGNED WORD"),
        ("MOVE ^KEY INTO N;", "TEXT cannot be moved into SIGNED LONGWORD"),
        ("MOVE ^\"SIX SIX\" INTO KEY;", "cut to 5 characters"),
        ("MOVE ^\"\" INTO KEY;", "empty string"),
        ("MOVE ^RMS$_EOG INTO N;", "did you mean RMS$_EOF?"),
        ("MOVE 1 INTO N; ^MOVE 2 INTO N;", "only one MOVE"),
        ("IF (^N = \"1\") THEN EXIT TASK; END IF;", "cannot be compared"),
        ("IF (^SHORT = 1) THEN EXIT TASK; END IF;", "cannot be compared"),
        ("CONTROL FIELD ^N \"1\": EXIT TASK; END CONTROL FIELD;", "not TEXT"),
        ("CONTROL FIELD C ^\"12\": EXIT TASK; END CONTROL FIELD;", "can never match"),
        ("GET ERROR MESSAGE NUMBER ^KEY;", "a longword is needed"),
        ("EXIT TASK RETURNING ^SHOP_EMPTY;", "needs a success"),
        ("RAISE EXCEPTION ^1;", "needs a failure"),
    ];
    for (action, words) in cases {
        in_block(&[(&format!("PROCESSING CALL P; {action}"), words)]);
    }
}

#[test]
fn steps_and_where_they_may_go() {
    in_block(&[
        ("A: PROCESSING CALL P; ^A: PROCESSING CALL P;", "step A is already named"),
        ("FIRST: PROCESSING CALL P; GOTO STEP ^FRIST;", "did you mean FIRST?"),
        ("A: PROCESSING CALL P; BLOCK PROCESSING CALL P; GOTO ^A; END BLOCK;", "another block"),
        (
            "IF (N = 1) THEN PROCESSING CALL P; GOTO ^B; ELSE B: PROCESSING CALL P; END IF;",
            "another block or branch",
        ),
        ("PROCESSING CALL P; ^GOTO PREVIOUS EXCHANGE;", "no exchange step before"),
        ("PROCESSING CALL P; EXIT TASK; ^REPEAT STEP;", "sequencing action is already"),
        ("PROCESSING CALL P; ^RETAIN CONTEXT; EXIT TASK;", "cannot go with EXIT TASK"),
        ("PROCESSING CALL P; ^RETAIN RECOVERY UNIT; REPEAT TASK;", "cannot go with REPEAT TASK"),
        ("PROCESSING CALL P; EXCEPTION HANDLER ^MOVE 1 TO N;", "must say where to go"),
        ("PROCESSING CALL P; ^WHILE (N = 1) DO EXIT TASK; END WHILE;", "cannot use WHILE"),
        (
            "PROCESSING CALL P; MOVE 1 TO N; ^IF (N = 1) THEN EXIT TASK; END IF;",
            "either unconditional",
        ),
        ("PROCESSING CALL P; IF (N = 1) THEN ^PROCESSING CALL P; END IF;", "top of a block"),
        (
            "PROCESSING SELECT FIRST ^NOMATCH: CALL P; (N = 1): CALL Q; END SELECT;",
            "NOMATCH is not the last",
        ),
    ]);
}

#[test]
fn phrases_and_the_io_method() {
    in_block(&[
        ("BLOCK WITH ^FORM I/O PROCESSING CALL P; END BLOCK;", "a nested block cannot"),
        ("BLOCK WITH ^RMS RECOVERY PROCESSING CALL P; END BLOCK;", "a nested block cannot"),
        ("BLOCK WITH CANCEL ACTION ^CALL P PROCESSING CALL P; END BLOCK;", "a nested block cannot"),
        ("PROCESSING WITH ^STREAM I/O CALL P;", "a processing step cannot"),
        ("WITH FORM I/O ^STREAM I/O PROCESSING CALL P;", "I/O method is already given"),
        ("WITH CANCEL ACTION ^CALL TASK OTHER PROCESSING CALL P;", "cannot call a task"),
        ("WITH STREAM I/O PROCESSING WITH ^TERMINAL I/O CALL P;", "in a task with STREAM I/O"),
        ("WITH FORM I/O PROCESSING WITH ^REQUEST I/O CALL P;", "in a task with FORM I/O"),
        ("EXCHANGE ^SEND RECORD PANEL;", "SEND cannot be used with REQUEST I/O"),
        ("WITH FORM I/O EXCHANGE ^READ W;", "READ cannot be used with FORM I/O"),
        ("WITH STREAM I/O EXCHANGE ^REQUEST ASK USING W;", "REQUEST cannot be used"),
        ("WITH NO TERMINAL I/O EXCHANGE ^WRITE W;", "WRITE cannot be used"),
        (&format!("EXCHANGE WRITE ^\"{}\";", "x".repeat(133)), "may have 132"),
        ("EXCHANGE READ W WITH PROMPT ^ACMS$SELECTION_STRING;", "may have 132"),
    ]);
}

#[test]
fn requests_and_forms() {
    in_block(&[
        ("EXCHANGE REQUEST IS ^ASC USING W;", "did you mean ASK?"),
        ("EXCHANGE REQUEST IS ASK IN ^SHIP USING W;", "did you mean SHOP?"),
        ("EXCHANGE ^REQUEST IS ASK;", "takes 1 record, and is given 0"),
        ("EXCHANGE REQUEST IS ASK USING ^TINY;", "TINY has 1 byte, but W in ASK has 15"),
        ("WITH FORM I/O EXCHANGE SEND RECORD R IN ^LABLE;", "did you mean LABEL?"),
        ("WITH FORM I/O EXCHANGE SEND RECORD R WITH TIMEOUT ^-1;", "out of range"),
        ("WITH FORM I/O EXCHANGE SEND RECORD R WITH SEND CONTROL W COUNT ^6;", "from 0 to 5"),
        ("WITH FORM I/O EXCHANGE SEND RECORD R WITH RECEIVE CONTROL ^TINY;", "at least 5"),
        ("WITH FORM I/O EXCHANGE SEND RECORD R WITH RECEIVE CONTROL W COUNT ^KEY;", "longword"),
    ]);
}

#[test]
fn servers_and_other_tasks() {
    in_block(&[
        ("PROCESSING CALL P IN ^ONE;", "did you mean ONCE?"),
        ("PROCESSING CALL ^R;", "server S has no procedure R"),
        ("PROCESSING ^CALL P IN D;", "D is a DCL server"),
        ("PROCESSING ^IMAGE IS X;", "S is a procedure server"),
        ("PROCESSING WITH ^REQUEST I/O IMAGE IS X IN D;", "cannot go with IMAGE"),
        (&format!("PROCESSING DCL COMMAND ^\"{}\" IN D;", "x".repeat(255)), "may have 254"),
        ("PROCESSING CALL P IN ONCE; ^RETAIN CONTEXT;", "cannot retain context"),
        ("PROCESSING CALL TASK ^OTHRE;", "did you mean OTHER?"),
        ("PROCESSING CALL TASK OTHER USING TINY, ^W;", "takes 1 argument"),
        ("PROCESSING CALL TASK OTHER USING ^W;", "W has 15 bytes"),
        ("PROCESSING CALL P; GOTO TASK OTHER PASSING ^W;", "OTHER has no workspace W"),
    ]);
}

#[test]
fn transactions_and_recovery_units() {
    let within = [
        ("PROCESSING WITH ^TRANSACTION CALL P;", "already within"),
        ("PROCESSING CALL P; ^COMMIT TRANSACTION;", "only the step that starts"),
        ("PROCESSING CALL P; ^ROLLBACK;", "acts on a recovery unit"),
        ("PROCESSING CALL P; ^EXIT TASK;", "cannot leave a transaction"),
        ("PROCESSING CALL P; ^GOTO TASK OTHER;", "cannot leave a transaction"),
        ("PROCESSING CALL P; ^RELEASE SERVER CONTEXT;", "a transaction cannot have"),
        ("PROCESSING WITH ^RMS RECOVERY CALL P;", "a transaction cannot have"),
        ("^NO SERVER CONTEXT PROCESSING CALL P;", "a transaction cannot have"),
        ("PROCESSING ^CALL P IN ONCE;", "NOT REUSABLE"),
        ("PROCESSING ^DCL COMMAND \"X\" IN D;", "WITH NONPARTICIPATING SERVER"),
        ("PROCESSING WITH NONPARTICIPATING SERVER CALL P; ^RETAIN CONTEXT;", "always releases"),
        ("PROCESSING CALL TASK ^OTHER;", "lacks WITH TRANSACTION"),
    ];
    for (steps, words) in within {
        in_block(&[(&format!("WITH TRANSACTION {steps}"), words)]);
    }
    in_block(&[
        ("PROCESSING WITH ^NONPARTICIPATING SERVER CALL P;", "only for a step within"),
        ("PROCESSING WITH TRANSACTION CALL P; ^NO CONTEXT ACTION;", "always releases"),
        ("PROCESSING WITH TRANSACTION ^WHILE (N = 1) DO CALL P; END WHILE;", "cannot use WHILE"),
        (
            "PROCESSING WITH TRANSACTION CALL P; EXCEPTION HANDLER ^ROLLBACK TRANSACTION; EXIT TASK;",
            "handler cannot commit",
        ),
        ("PROCESSING WITH RMS RECOVERY ^SQL RECOVERY \"X\" CALL P;", "already given"),
        ("PROCESSING WITH RMS RECOVERY CALL P; ^COMMIT RETAINING;", "only a DBMS"),
        ("PROCESSING WITH RMS RECOVERY ^NO PROCESSING;", "cancels the task"),
        ("PROCESSING WITH ^RMS RECOVERY IMAGE IS X IN D;", "cannot go with IMAGE"),
        (
            "PROCESSING WITH RMS RECOVERY CALL P; PROCESSING WITH ^SQL RECOVERY \"X\" CALL Q;",
            "already has RMS",
        ),
        (&format!("PROCESSING WITH SQL RECOVERY ^\"{}\" CALL P;", "x".repeat(256)), "cut to 255"),
    ]);
}

#[test]
fn task_groups() {
    let cases = [
        ("SERVER IS ^S: DCL PROCESS; END SERVER;", "server S is already named"),
        ("SERVER IS ^X: REUSABLE; END SERVER;", "has no type"),
        ("SERVER IS ^X: PROCEDURE IMAGE IS X; END SERVER;", "has no procedures"),
        ("SERVER IS X: DCL PROCESS; ^PROCEDURES ARE P; END SERVER;", "a DCL server cannot"),
        ("SERVER IS X: DCL PROCESS; USERNAME OF USER; ^DYNAMIC USERNAME; END SERVER;", "cannot go"),
        ("TASK IS ^T: TASK IS T; END TASK;", "task T is already named"),
        ("TASK IS ^X: WAIT; END TASK;", "has no definition"),
        ("TASK IS X: TASK IS ^OTHR; END TASK;", "did you mean OTHER?"),
        ("TASK IS X: ^PROCESSING CALL P; EXIT TASK; END TASK;", "no condition or action"),
        ("TASK IS X: PROCESSING CALL P USING ^SHARED; END TASK;", "no workspace SHARED"),
        ("MESSAGE FILE IS ^\"SYS$MESSAGE:NONE.EXE\";", "-W-NOMSGFILE"),
    ];
    cases.iter().for_each(|(clause, words)| gives("g.gdf", &group(clause), words));
    gives("g.gdf", &group("").replace("\"SYS$LIB:SHOP", "^\"NONE"), "built as NONE.RLB");
    let second = group("REQUEST LIBRARY IS SHOP WITH NAME B;");
    gives("g.gdf", &second.replace("\"SYS$LIB", "^\"SYS$LIB"), "needs a name");
    gives("x.gdf", "^SERVER IS D: DCL PROCESS; END SERVER; END DEFINITION;", "has no task");
}

#[test]
fn applications() {
    let server = |subclauses| format!("SERVER ATTRIBUTE IS S: {subclauses} END ATTRIBUTE;");
    let cases = [
        (server("DELETION INTERVAL IS ^4;"), "from 5 to"),
        (server("MAX PROCESSES ^65536;"), "from 0 to 65535"),
        (server("MAX PROCESSES 1; MIN PROCESSES ^2;"), "over server S's maximum"),
        (server("USERNAME OF USER; MIN PROCESSES ^1;"), "runs as its user"),
        (server("USERNAME IS ^THIRTEEN_LONG;"), "may have 12"),
        (server("MIN PROCESSES 3;") + "^MAX PROCESSES 2;", "come to 3"),
        (server("IN ^H; AUDIT;"), "has no task group H"),
        (server("SERVER ^ONCF;"), "did you mean ONCE?"),
        ("TASK ATTRIBUTE IS ^T: END ATTRIBUTE;".into(), "given no attribute"),
        (
            "TASK GROUP IS H: TASK GROUP IS ^\"DISK:[X]NONE.TDB\"; END TASK GROUP;".into(),
            "NONE.TDB",
        ),
        ("APPLICATION FILE X; ^APPLICATION FILE Y;".into(), "already given"),
        ("TASK DEFAULTS TRANSACTION TIMEOUT ^65536; END DEFAULTS;".into(), "out of range"),
        (
            "TASK DEFAULTS ACCESS ID ^[1,*] ACCESS NONE, ID [2,*] ACCESS NONE; END DEFAULTS;"
                .into(),
            "NUMERICUIC",
        ),
        ("^NAME TABLES ARE X; SERVER DEFAULTS NAME TABLE IS Y; END DEFAULTS;".into(), "-W-VMSONLY"),
    ];
    for (clauses, words) in &cases {
        gives("a.adf", &application("", clauses), words);
    }
    gives("a.adf", &application("TASK ATTRIBUTE IS ^T: AUDIT; END ATTRIBUTE;", ""), "comes before");
    let clash = application("", "TASK ATTRIBUTE IS ^T: TASK OTHER; END ATTRIBUTE;");
    gives("a.adf", &clash, "already has a task T");
    gives("a.adf", &application("", "").replace("USERNAME IS U; \n", "^"), "APPLUSENAME");
}

#[test]
fn menus() {
    let cases = [
        ("^ELEVENCHARS: TASK IS T;", "may have 10"),
        ("^\"A B\": TASK IS T;", "no blank or period"),
        ("X: TASK IS T; ^\"x\": TASK IS T;", "entry X is already named"),
        ("^X: TEXT IS \"Nothing\";", "leads nowhere"),
        ("X: TASK IS T; ^MENU IS M;", "TASK or MENU is already given"),
        (&format!("X: TASK IS T; TEXT ^\"{}\";", "x".repeat(51)), "may have 50"),
        ("X: MENU IS ^M;", "would contain itself"),
        ("X: MENU IS ^NOWHERE;", "there is no menu"),
        ("X: TASK IS ^OTHRE;", "-W-NOSUCHTSK"),
        ("X: TASK IS T IN ^\"DISK:A.ADB\";", "without device"),
        ("X: TASK IS T IN ^FAR::A; Y: TASK IS T IN FAR::A;", "a node's name has no effect"),
    ];
    cases.iter().for_each(|(entries, words)| gives("m.mdf", &menu(entries), words));
    let entry = menu("X: TASK IS T;");
    gives("m.mdf", &format!("HEADER \"1\", \"2\", ^\"3\"; {entry}"), "at most two lines");
    gives("m.mdf", &format!("REQUEST IS ^NONE; {entry}"), "standard menu is shown");
    gives("m.mdf", "ENTRY IS X: TASK IS ^T; END ENTRY; END DEFINITION;", "in no application");
}
