//! Two-phase commit, with a death at each of its moments.

use super::rig::{IN_A, IN_B, Rig, select};
use crate::support::eventually;

const WHOLE: &str = "NO TERMINAL I/O TRANSACTION";

fn both() -> Rig {
    let rig = Rig::new("");
    rig.block(WHOLE, &[IN_A, IN_B].concat());
    rig
}

fn prepared(rig: &Rig) -> usize {
    let count = |name| rig.join(name).read_dir().map_or(0, Iterator::count);
    count("A-prepared") + count("B-prepared")
}

#[test]
fn the_votes_decide() {
    let rig = both();
    for (a, b, refusal) in [
        ("prepared", "prepared", None),
        ("read_only", "read_only", None),
        ("unprepared", "read_only", None),
        ("prepared", "unprepared", Some("server B cannot prepare, and server A has also written")),
        ("unprepared", "unprepared", Some("server A cannot prepare")),
        ("prepared", "raise", Some("the transaction was rolled back")),
    ] {
        rig.fault("A.prepare", a).fault("B.prepare", b);
        match refusal {
            None => drop(rig.works()),
            Some(saying) => drop(rig.fails(saying)),
        }
        let each = format!("begin step prepare {}", refusal.map_or("commit", |_| "abort"));
        assert_eq!(rig.events(), format!("{each}; {each}"), "{a} {b}");
    }
}

#[test]
fn a_replacement_ends_what_a_dead_server_had_prepared() {
    for (work, a, b) in [("B.prepare", "abort", "abort"), ("B.commit", "commit", "commit commit")] {
        let rig = both();
        let gateway = rig.fault(work, "crash").serve();
        let _terminal = select(&gateway, "");
        gateway.logged("recovery ");
        eventually("both to end", || (prepared(&rig) == 0).then_some(()));
        assert_eq!(rig.events(), format!("begin step prepare {a}; begin step prepare {b}"));
    }
}

#[test]
fn the_next_run_ends_what_a_dead_gateway_had_prepared() {
    for (work, end, other) in [("B.prepare", "abort", "commit"), ("B.commit", "commit", "abort")] {
        let rig = both();
        let mut gateway = rig.fault(work, "kill gateway").serve();
        let _terminal = select(&gateway, "");
        assert_eq!((gateway.exit_status(), prepared(&rig) > 0), (None, true));
        let _next = rig.serve();
        assert_eq!(rig.join("B-prepared").read_dir().unwrap().count(), 0);
        let events = rig.events();
        assert!(events.ends_with(end) && !events.contains(other), "{events}");
        assert_eq!(rig.join("state/goldkey/transactions").read_dir().unwrap().count(), 1);
    }
}

#[test]
fn a_sole_writer_that_dies_while_committing_is_not_said_to_have_done_either() {
    let rig = Rig::new("");
    rig.block(WHOLE, IN_A).fault("A.prepare", "unprepared").fault("A.commit", "crash");
    rig.fails("it is not known whether the transaction committed");
    rig.fault("A.prepare", "unprepared").fault("A.commit", "raise").fails("was rolled back");
}

#[test]
fn a_failed_step_rolls_back_every_server() {
    let rig = Rig::new("");
    rig.block(WHOLE, &format!("{IN_A} {IN_B} EXCEPTION HANDLER IS EXIT BLOCK;"));
    rig.fault("B.step", "raise").fails("the disk is full");
    assert_eq!(rig.events(), "begin step abort; begin step abort");
}

#[test]
fn a_server_with_no_store_must_stand_aside() {
    let rig = both();
    rig.application(
        r#"GROUPS; SERVER ATTRIBUTES ARE B: SERVER B IN G; LOGICAL IS NO_STORE = "Y"; END SERVER ATTRIBUTES;"#,
    );
    rig.fails("server B cannot take part in a transaction");
    assert_eq!(rig.events(), "begin step abort");
    let aside = "PROCESSING WITH NONPARTICIPATING SERVER CALL STEP IN B USING JOB;";
    rig.block(WHOLE, &[IN_A, aside].concat()).works();
    assert_eq!(rig.events(), "begin step prepare commit; step");
}

#[test]
fn a_task_that_would_wait_for_itself_is_told_so() {
    let rig = both();
    rig.application("MAXIMUM SERVER PROCESSES IS 1;").fails("held by a task that waits");
}

#[test]
fn a_transaction_that_times_out_at_a_screen_lets_go() {
    let rig = Rig::new("");
    rig.application("TASK DEFAULTS ARE TRANSACTION TIMEOUT IS 1; END TASK DEFAULTS;");
    rig.block("TRANSACTION", &format!("{IN_A} EXCHANGE READ ACMS$SELECTION_STRING;"));
    let gateway = rig.serve();
    select(&gateway, "").wait_for("took too long");
    rig.shows(serde_json::json!({"active": 0, "calls": 1}));
    assert!(!rig.events().contains("commit"));
}

#[test]
fn a_recovery_unit_carries_its_text_and_is_never_prepared() {
    let rig = Rig::new("");
    let phrase = "NO TERMINAL I/O SQL RECOVERY \"READ WRITE\"";
    rig.block(phrase, &IN_A.repeat(2)).works();
    assert_eq!(rig.events(), "begin SQL READ WRITE step step commit");
    rig.block(phrase, &format!("{IN_A} ROLLBACK;")).works();
    assert_eq!(rig.events(), "begin SQL READ WRITE step abort");
}
