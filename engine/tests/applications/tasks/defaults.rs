//! Every row of the manual's default sequencing, context, transaction and recovery rules.

use super::{Bench, transcripts};
use crate::desk::table;

/// The clause default of each sequencing action, in chapter 3.
#[test]
fn sequencing() {
    transcripts(&[
        // A step in a block: GOTO NEXT STEP. The last: EXIT BLOCK. The root block: EXIT TASK.
        ("BLOCK EXCHANGE WRITE \"1\"; EXCHANGE WRITE \"2\"; END BLOCK;", "<1> <2> =NORMAL"),
        ("BLOCK EXCHANGE WRITE \"1\"; END BLOCK; EXIT TASK RETURNING APP_GOOD;", "<1> =GOOD"),
        // A root processing step: EXIT TASK, whatever the procedure says.
        ("PROCESSING CALL BAD;", "BAD release =NORMAL"),
        // A nested block: GOTO NEXT STEP, or EXIT BLOCK if it is the last.
        (
            "BLOCK BLOCK EXCHANGE WRITE \"1\"; END BLOCK; BLOCK EXCHANGE WRITE \"2\"; END BLOCK;
             END BLOCK; EXIT TASK RETURNING APP_GOOD;",
            "<1> <2> =GOOD",
        ),
        // An action with no sequencing clause, and a conditional action that nothing matches.
        (
            "BLOCK EXCHANGE WRITE \"1\"; MOVE 1 TO N;
             EXCHANGE WRITE \"2\"; IF (N = 2) THEN CANCEL TASK; END IF;
             EXCHANGE WRITE \"3\"; END BLOCK;",
            "<1> <2> <3> =NORMAL",
        ),
        // A handler has none, so one that nothing matches handles nothing.
        (
            "BLOCK EXCHANGE WRITE \"1\"; RAISE EXCEPTION APP_ONE;
             EXCEPTION HANDLER IF (N = 2) THEN EXIT TASK; END IF;
             EXCHANGE WRITE \"2\"; END BLOCK;",
            "<1> cancel =ONE",
        ),
    ]);
}

/// A task whose first step calls A and then takes `action`, a second step that shows `2`, and a
/// block whose handler shows nothing and exits. The task that it may chain to shows `T2`.
fn after(block: &str, step: &str, action: &str) -> String {
    after_step(block, &format!("PROCESSING {step}"), action)
}

fn after_step(block: &str, step: &str, action: &str) -> String {
    let task = format!(
        "BLOCK {block} IF (ACMS$L_TASK_SEQUENCE_NUMBER = 1) THEN
             {step} CALL A; {action}
             EXCHANGE WRITE \"2\"; END IF; END BLOCK;"
    );
    Bench::new(&[&task, "BLOCK EXCHANGE WRITE \"T2\"; END BLOCK;"]).run("T1")
}

const HANDLED: &str =
    "RAISE EXCEPTION; EXCEPTION HANDLER NO SERVER CONTEXT ACTION; GOTO NEXT STEP;";

/// Table 3.17.
#[test]
fn server_context() {
    let rows = [
        ("CANCEL TASK;", "A cancel =TASK_DEF_CANCELLED", "A cancel =TASK_DEF_CANCELLED"),
        ("RAISE EXCEPTION;", "A cancel =EXCPTN_TASKACTN", "A cancel =EXCPTN_TASKACTN"),
        (HANDLED, "A <2> release =NORMAL", "A <2> release =NORMAL"),
        ("EXIT TASK;", "A release =NORMAL", "A release =NORMAL"),
        ("GOTO TASK T2;", "A release <T2> =NORMAL", "A release <T2> =NORMAL"),
        ("REPEAT TASK;", "A release =NORMAL", "A release =NORMAL"),
        ("", "A <2> release =NORMAL", "A release <2> =NORMAL"),
        ("GOTO NEXT STEP;", "A <2> release =NORMAL", "A release <2> =NORMAL"),
        // What is written prevails.
        ("RETAIN SERVER CONTEXT;", "A <2> release =NORMAL", "A <2> release =NORMAL"),
        ("RELEASE SERVER CONTEXT;", "A release <2> =NORMAL", "A release <2> =NORMAL"),
        ("NO SERVER CONTEXT ACTION;", "A <2> release =NORMAL", "A <2> release =NORMAL"),
    ];
    table(&rows, |(action, with, without)| {
        let found =
            ["WITH SERVER CONTEXT", "WITH NO SERVER CONTEXT", ""].map(|it| after(it, "", action));
        (found, [with, without, without].map(|it| it.to_string()))
    });
}

#[test]
fn context_that_is_not_there_or_cannot_be_kept() {
    transcripts(&[
        ("BLOCK EXCHANGE WRITE \"1\"; RETAIN SERVER CONTEXT; END BLOCK;", "<1> cancel =NOCONTEXT"),
        ("BLOCK EXCHANGE WRITE \"1\"; RELEASE SERVER CONTEXT; END BLOCK;", "<1> cancel =NOCONTEXT"),
        (
            "BLOCK EXCHANGE WRITE \"1\"; RELEASE SERVER CONTEXT IF ACTIVE SERVER CONTEXT;
             EXCHANGE WRITE \"2\"; RETAIN SERVER CONTEXT IF ACTIVE SERVER CONTEXT; END BLOCK;",
            "<1> <2> =NORMAL",
        ),
        (
            "BLOCK WITH SERVER CONTEXT PROCESSING CALL A; PROCESSING CALL B IN S2; END BLOCK;",
            "A cancel =WRONGSERVER",
        ),
        (
            "BLOCK WITH SERVER CONTEXT PROCESSING CALL A IN ONCE; PROCESSING CALL B; END BLOCK;",
            "A release B release =NORMAL",
        ),
        // An inner block inherits, or has its own way until it ends.
        (
            "BLOCK WITH SERVER CONTEXT BLOCK PROCESSING CALL A; END BLOCK; PROCESSING CALL B; END BLOCK;",
            "A B release =NORMAL",
        ),
        (
            "BLOCK BLOCK WITH SERVER CONTEXT PROCESSING CALL A; PROCESSING CALL A; END BLOCK;
             PROCESSING CALL B IN S2; END BLOCK;",
            "A A release B release =NORMAL",
        ),
    ]);
}

/// Table 3.18. Ending a transaction releases its servers, so no `release` follows.
#[test]
fn server_context_in_a_transaction() {
    transcripts(&[
        (
            "BLOCK WITH SERVER CONTEXT PROCESSING WITH TRANSACTION CALL A;
             EXCHANGE WRITE \"2\"; RETAIN SERVER CONTEXT; END BLOCK;",
            "begin A commit <2> cancel =NOCONTEXT",
        ),
        (
            "BLOCK WITH TRANSACTION PROCESSING CALL A; PROCESSING CALL B IN S2;
             EXCHANGE WRITE \"3\"; RETAIN SERVER CONTEXT; END BLOCK;",
            "begin A B <3> commit =NORMAL",
        ),
        (
            "BLOCK WITH TRANSACTION PROCESSING WITH NONPARTICIPATING SERVER CALL A;
             EXCHANGE WRITE \"2\"; RETAIN SERVER CONTEXT; END BLOCK;",
            "begin A-apart <2> cancel =NOCONTEXT",
        ),
    ]);
}

/// Table 3.19, in the processing step or the block that began the transaction.
#[test]
fn a_transaction_in_its_own_step() {
    let rows = [
        ("CANCEL TASK;", "begin A abort cancel =TASK_DEF_CANCELLED"),
        ("RAISE EXCEPTION;", "begin A abort cancel =EXCPTN_TASKACTN"),
        ("", "begin A commit <2> =NORMAL"),
        ("EXIT TASK;", "begin A commit =NORMAL"),
        ("GOTO TASK T2;", "begin A commit <T2> =NORMAL"),
        ("REPEAT TASK;", "begin A commit =NORMAL"),
        ("ROLLBACK TRANSACTION;", "begin A abort <2> =NORMAL"),
        ("COMMIT TRANSACTION; CANCEL TASK;", "begin A commit cancel =TASK_DEF_CANCELLED"),
        ("COMMIT TRANSACTION; RELEASE SERVER CONTEXT;", "begin A commit <2> =NORMAL"),
    ];
    table(&rows, |(action, expected)| {
        let as_block = format!("END BLOCK; {action}");
        let found = [
            after("", "WITH TRANSACTION", action),
            after_step("", "BLOCK WITH TRANSACTION PROCESSING", &as_block),
        ];
        (found, [expected; 2].map(|it| it.to_string()))
    });
}

/// Table 3.19, in any other step: no action. Cancelling the task is what rolls it back.
#[test]
fn a_transaction_in_a_step_within_it() {
    let rows = [
        ("CANCEL TASK;", "begin A cancel =TASK_DEF_CANCELLED"),
        ("RAISE EXCEPTION; EXCEPTION HANDLER GOTO NEXT STEP;", "begin A <2> commit =NORMAL"),
        ("", "begin A <2> commit =NORMAL"),
        ("EXIT BLOCK;", "begin A commit =NORMAL"),
    ];
    table(&rows, |(action, expected)| {
        (after("WITH TRANSACTION", "", action), expected.to_string())
    });
}

/// Tables 7.1 to 7.4, which are the same: if this step began the unit, and if its block did.
#[test]
fn recovery() {
    let raise = "RAISE EXCEPTION; EXCEPTION HANDLER GOTO NEXT STEP;";
    let cancelled = "rollback-unit cancel =TASK_DEF_CANCELLED";
    let rows = [
        ("CANCEL TASK;", cancelled, cancelled),
        (raise, "rollback-unit <2> release =NORMAL", "<2> commit-unit release =NORMAL"),
        ("EXIT TASK;", "commit-unit release =NORMAL", "commit-unit release =NORMAL"),
        ("GOTO TASK T2;", "commit-unit release <T2> =NORMAL", "commit-unit release <T2> =NORMAL"),
        (
            "REPEAT TASK;",
            "commit-unit release =NORMAL",
            "commit-unit release unit commit-unit =NORMAL",
        ),
        (
            "RELEASE SERVER CONTEXT;",
            "commit-unit release <2> =NORMAL",
            "commit-unit release <2> =NORMAL",
        ),
        ("", "commit-unit <2> release =NORMAL", "<2> commit-unit release =NORMAL"),
        // What is written prevails.
        ("ROLLBACK;", "rollback-unit <2> release =NORMAL", "rollback-unit <2> release =NORMAL"),
        (
            "COMMIT; CANCEL TASK;",
            "commit-unit cancel =TASK_DEF_CANCELLED",
            "commit-unit cancel =TASK_DEF_CANCELLED",
        ),
        (
            "RETAIN RECOVERY UNIT;",
            "<2> commit-unit release =NORMAL",
            "<2> commit-unit release =NORMAL",
        ),
        (
            "COMMIT RETAINING RECOVERY UNIT;",
            "commit-retaining <2> commit-unit release =NORMAL",
            "commit-retaining <2> commit-unit release =NORMAL",
        ),
        (
            "NO RECOVERY UNIT ACTION; RELEASE SERVER CONTEXT;",
            "cancel =UNITOPEN",
            "cancel =UNITOPEN",
        ),
    ];
    for kind in ["DBMS RECOVERY 'A'", "RDB RECOVERY 'A'", "RMS RECOVERY", "SQL RECOVERY 'A'"] {
        // Only DBMS can retain.
        let applies = |row: &(&str, _, _)| kind.starts_with("DBMS") || !row.0.contains("RETAINING");
        table(&Vec::from_iter(rows.into_iter().filter(applies)), |(action, here, outside)| {
            let found = [
                after("WITH SERVER CONTEXT", &format!("WITH {kind}"), action),
                after(&format!("WITH SERVER CONTEXT {kind}"), "", action),
            ];
            (found, [here, outside].map(|rest| format!("unit A {rest}")))
        });
    }
}

#[test]
fn each_kind_of_recovery_unit_and_one_that_is_not_there() {
    transcripts(&[
        ("PROCESSING WITH RDB RECOVERY \"START\" CALL A;", "unit A commit-unit release =NORMAL"),
        ("PROCESSING WITH SQL RECOVERY \"SET\" CALL A;", "unit A commit-unit release =NORMAL"),
        ("PROCESSING WITH RMS RECOVERY CALL A;", "unit A commit-unit release =NORMAL"),
        (
            "BLOCK WITH RMS RECOVERY PROCESSING CALL A; PROCESSING CALL B; END BLOCK;",
            "unit A B commit-unit release =NORMAL",
        ),
        (
            "BLOCK WITH RMS RECOVERY PROCESSING CALL A; NO RECOVERY UNIT ACTION; END BLOCK;",
            "unit A cancel =UNITOPEN",
        ),
        (
            "PROCESSING WITH RMS RECOVERY IF (N = 1) THEN CALL A; ELSE NO PROCESSING; END IF;",
            "unit cancel =NOPROCESSING",
        ),
    ]);
    let rows = [
        ("COMMIT;", "A release <2> =NORMAL"),
        ("ROLLBACK IF ACTIVE RECOVERY UNIT;", "A release <2> =NORMAL"),
        ("RETAIN RECOVERY UNIT IF ACTIVE RECOVERY UNIT;", "A release <2> =NORMAL"),
        ("ROLLBACK;", "A cancel =NOUNIT"),
        ("RETAIN RECOVERY UNIT;", "A cancel =NOUNIT"),
        ("COMMIT RETAINING RECOVERY UNIT;", "A cancel =NOUNIT"),
    ];
    table(&rows, |(action, expected)| (after("", "", action), expected.to_string()));
}
