//! Handlers, cancellation and timeouts.

use goldkey_engine::acms::run::Effect;
use goldkey_engine::acms::run::Interrupt::{HangUp, Operator, Shutdown, Timeout, User};
use goldkey_engine::message::system::ss;

use super::{Bench, Extras, transcripts};
use crate::desk::table;

#[test]
fn a_task_ends_with_the_status_that_it_gives() {
    transcripts(&[
        ("PROCESSING NO PROCESSING; CANCEL TASK RETURNING APP_TWO;", "cancel =TWO"),
        ("PROCESSING CALL A; CANCEL TASK RETURNING ACMS$L_STATUS;", "A cancel =TASK_DEF_CANCELLED"),
        ("PROCESSING CALL BAD; EXIT TASK RETURNING ACMS$L_STATUS;", "BAD release cancel =ONE"),
        (
            "PROCESSING CALL A; RAISE EXCEPTION ACMS$L_STATUS; EXCEPTION HANDLER EXIT TASK;",
            "A cancel =INVSTPEXCPTNCODE",
        ),
        (
            "PROCESSING CALL A; RAISE EXCEPTION APP_TWO; EXCEPTION HANDLER CANCEL TASK;",
            "A cancel =TWO",
        ),
    ]);
}

#[test]
fn an_exception_goes_outward_until_a_handler_takes_it() {
    let rows = [
        ("IF (ACMS$L_STATUS = APP_ONE) THEN GOTO NEXT STEP; END IF;", "<inner> <after> =NORMAL"),
        ("IF (ACMS$L_STATUS = APP_TWO) THEN GOTO NEXT STEP; END IF;", "<after> =NORMAL"),
        ("RAISE EXCEPTION APP_TWO;", "=GOOD"),
        ("CANCEL TASK;", "cancel =ONE"),
    ];
    table(&rows, |(handler, expected)| {
        let task = format!(
            "BLOCK BLOCK EXCHANGE NO EXCHANGE; RAISE EXCEPTION APP_ONE; EXCEPTION HANDLER {handler}
                 EXCHANGE WRITE \"inner\"; END BLOCK;
                 EXCEPTION HANDLER IF (ACMS$L_STATUS = APP_ONE) THEN GOTO NEXT STEP; END IF;
             EXCHANGE WRITE \"after\"; END BLOCK; EXCEPTION HANDLER EXIT TASK RETURNING APP_GOOD;"
        );
        (Bench::new(&[&task]).run("T1"), expected.to_string())
    });
}

/// The inner handler shows that the transaction went on, and the outer that it did not.
fn in_transaction(work: &str) -> Bench {
    let task = format!(
        "BLOCK BLOCK WITH TRANSACTION PROCESSING CALL A;
             PROCESSING {work}; EXCEPTION HANDLER GOTO NEXT STEP; EXCHANGE WRITE \"inner\"; END BLOCK;
             EXCEPTION HANDLER GET MESSAGE INTO TEXT_LINE; GOTO NEXT STEP;
         EXCHANGE WRITE LINE; END BLOCK;"
    );
    let application =
        "TASK ATTRIBUTES ARE T1: TASK T1; TRANSACTION TIMEOUT IS 5; END TASK ATTRIBUTES;";
    let callee = "BLOCK WITH CANCEL ACTION CALL B PROCESSING CALL HANG; END BLOCK;
        EXCEPTION HANDLER EXIT TASK;";
    Bench::with(&[&task, callee], Extras { application, ..Extras::default() })
}

#[test]
fn a_transaction_that_cannot_go_on_is_rolled_back_before_a_handler_outside_it_runs() {
    assert_eq!(in_transaction("CALL DIE").run("T1"), "begin(5) A DIE abort <abort> =NORMAL");
    assert_eq!(
        in_transaction("WITH NONPARTICIPATING SERVER CALL DIE").run("T1"),
        "begin(5) A DIE-apart <inner> commit <> =NORMAL"
    );
    assert_eq!(
        in_transaction("CALL HANG").interrupted(&[Timeout { scope: 0 }]).run("T1"),
        "begin(5) A HANG abort <the transact> =NORMAL"
    );
    let mut apart = in_transaction("WITH NONPARTICIPATING SERVER CALL TASK T2");
    apart.interrupts.push_back(Timeout { scope: 0 });
    assert_eq!(
        apart.run("T1"),
        "begin(5) A HANG' cancel' B' release' abort <the transact> =NORMAL"
    );

    let mut failing = in_transaction("CALL B");
    failing.commits_fail = true;
    assert_eq!(failing.run("T1"), "begin(5) A B <inner> commit <abort> =NORMAL");
}

#[test]
fn a_commit_that_fails_takes_none_of_the_other_actions() {
    let mut bench =
        Bench::new(&["PROCESSING WITH TRANSACTION CALL A; EXIT TASK RETURNING APP_GOOD;"]);
    bench.commits_fail = true;
    assert_eq!(bench.run("T1"), "begin A commit cancel =ABORT");
}

#[test]
fn the_cancel_action_comes_after_the_servers_are_cancelled() {
    let task = |action: &str| {
        format!(
            "BLOCK WITH CANCEL ACTION CALL {action} IN S2 USING W PROCESSING CALL HANG; END BLOCK;"
        )
    };
    let run = |action, interrupts| Bench::new(&[&task(action)]).interrupted(interrupts).run("T1");
    assert_eq!(run("B", &[User]), "HANG cancel B release =CALL_CANCELED");
    assert_eq!(run("DIE", &[Operator]), "HANG cancel DIE release =OPR_CANCELED");
    assert_eq!(run("HANG", &[HangUp, Operator]), "HANG cancel HANG cancel =CALL_CANCELED");
}

#[test]
fn a_caller_can_handle_a_cancel_but_not_a_hang_up() {
    let caller = "NOT CANCELABLE; BLOCK WITH CANCEL ACTION CALL B PROCESSING CALL TASK T2;
        EXCEPTION HANDLER SELECT FIRST TRUE OF
            (ACMS$L_STATUS = ACMS$_CALL_CANCELED): GOTO STEP BY_USER;
            (ACMS$L_STATUS = ACMS$_OPR_CANCELED): EXIT TASK; END SELECT;
        BY_USER: EXCHANGE READ LINE; END BLOCK;";
    let rows = [
        (&[User, User][..], "HANG' cancel' <?> <?>"),
        (&[Operator], "HANG' cancel' =NORMAL"),
        (&[User, Operator], "HANG' cancel' <?> cancel B release =OPR_CANCELED"),
        (&[HangUp], "HANG' cancel' cancel B release =CALL_CANCELED"),
        (&[Shutdown], "HANG' cancel' cancel B release =OPR_CANCELED"),
    ];
    table(&rows, |(interrupts, expected)| {
        let bench = Bench::new(&[caller, "PROCESSING CALL HANG;"]);
        (bench.interrupted(interrupts).run("T1"), expected.to_string())
    });
}

/// Whenever and however it is interrupted, a task ends, commits only work that is whole, and leaves
/// no workspace locked.
#[test]
fn an_interrupt_at_any_move_leaves_nothing_behind() {
    let caller = "USE WORKSPACE W WITH ACCESS UPDATE; BLOCK WITH CANCEL ACTION CALL INC USING W
        BLOCK WITH TRANSACTION PROCESSING CALL A; PROCESSING CALL TASK T2;
            PROCESSING WITH NONPARTICIPATING SERVER CALL TASK T3; END BLOCK;
        EXCEPTION HANDLER GOTO NEXT STEP; PROCESSING WITH RMS RECOVERY CALL INC USING W; END BLOCK;";
    let tasks = [
        caller,
        "PROCESSING WITH TRANSACTION CALL B;",
        "PROCESSING CALL BAD; GOTO TASK T4;",
        "PROCESSING CALL BAD;",
    ];
    let group = "WORKSPACE IS W WITH TYPE GROUP;";
    let mut bench = Bench::with(&tasks, Extras { group, ..Extras::default() });
    let application = bench.application.clone();
    for interrupt in [User, Operator, HangUp, Shutdown, Timeout { scope: 0 }] {
        for moves in 0..100 {
            let (mut instance, mut words) = (bench.start("T1").unwrap(), Vec::new());
            for _ in 0..moves {
                let effect = instance.advance(&application, &mut bench.office, &mut 1);
                if !matches!(effect, Effect::Rest | Effect::Done(_)) {
                    let (word, reply) = bench.perform(effect);
                    instance.reply(&application, &mut bench.office, reply.unwrap());
                    words.push(word);
                }
            }
            instance.interrupt(&application, &mut bench.office, interrupt);
            let all = format!("{} {}", words.join(" "), bench.resume(&mut instance));
            let all = all.replace('\'', "");
            let count = |word| all.split(' ').filter(|it| *it == word).count();
            assert!(all.contains('='), "{all}");
            assert!(
                count("commit") == 0 || all.contains("begin A B BAD release BAD release commit"),
                "{all}"
            );
            assert!(count("commit") + count("abort") + count("cancel") >= count("begin"), "{all}");
            assert!(
                moves < 99 || all.ends_with("commit unit INC commit-unit release =NORMAL"),
                "{all}"
            );
        }
    }
}

#[test]
fn a_cancel_that_fails_is_not_tried_again() {
    let mut bench = Bench::new(&["PROCESSING CALL HANG;"]);
    let (application, mut instance) = (bench.application.clone(), bench.start("T1").unwrap());
    assert_eq!(bench.resume(&mut instance), "HANG");
    instance.interrupt(&application, &mut bench.office, Shutdown);
    let effect = instance.advance(&application, &mut bench.office, &mut 10);
    assert!(matches!(effect, Effect::CancelServers));
    instance.reply(&application, &mut bench.office, Err(ss::ABORT.into()));
    assert_eq!(bench.resume(&mut instance), "=OPR_CANCELED");
}
