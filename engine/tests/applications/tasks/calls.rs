//! Task-call-task, chaining, shared workspaces, and who may run what.

use goldkey_engine::acms::run::Interrupt;

use super::{Bench, Extras};
use crate::desk::table;

const SHOW: &str = "EXCHANGE WRITE LINE;";

#[test]
fn arguments_pass_in_and_out_as_their_access_says() {
    let rows = [
        ("WITH ACCESS READ", "", "<in> <in> =NORMAL"),
        ("WITH ACCESS WRITE", "", "<> <out> =NORMAL"),
        ("", "", "<in> <out> =NORMAL"),
        ("", "CANCEL TASK;", "<in> cancel' <in> =NORMAL"),
        ("", "GOTO TASK T3 PASSING LINE;", "<in> <out> <chained> =NORMAL"),
        ("", "GOTO TASK T3;", "<in> <> <out> =NORMAL"),
    ];
    table(&rows, |(access, ending, expected)| {
        let caller = format!(
            "BLOCK EXCHANGE NO EXCHANGE; MOVE \"in\" TO TEXT_LINE;
             PROCESSING WITH CONTINUE ON BAD STATUS CALL TASK T2 USING LINE; {SHOW} END BLOCK;"
        );
        let callee = format!(
            "TASK ARGUMENTS ARE LINE {access}; BLOCK {SHOW} MOVE \"out\" TO TEXT_LINE; END BLOCK; {ending}"
        );
        let next = format!("BLOCK {SHOW} MOVE \"chained\" TO TEXT_LINE; END BLOCK;");
        (Bench::new(&[&caller, &callee, &next]).run("T1"), expected.to_string())
    });
}

#[test]
fn a_callee_has_its_own_servers_and_gives_its_status() {
    let caller = "BLOCK WITH SERVER CONTEXT PROCESSING CALL A; PROCESSING CALL TASK T2;
        EXIT TASK RETURNING ACMS$L_STATUS; END BLOCK;";
    let run = |callee| Bench::new(&[caller, callee]).run("T1");
    assert_eq!(
        run("PROCESSING CALL B IN S2; EXIT TASK RETURNING APP_GOOD;"),
        "A B' release' release =GOOD"
    );
    assert_eq!(run("PROCESSING CALL B; RAISE EXCEPTION APP_ONE;"), "A B' cancel' cancel =ONE");
    assert!(Bench::new(&["PROCESSING CALL TASK T1;"]).run("T1").ends_with("cancel =TOODEEP"));
}

#[test]
fn a_composable_task_joins_its_callers_transaction() {
    let caller = "BLOCK WITH TRANSACTION PROCESSING CALL A; PROCESSING CALL TASK T2;
        EXCEPTION HANDLER GOTO NEXT STEP; EXCHANGE WRITE \"on\"; END BLOCK;
        EXCEPTION HANDLER EXIT TASK RETURNING APP_GOOD;";
    let rows = [
        ("", "begin A B <on> commit =NORMAL", "begin B commit =NORMAL"),
        ("RAISE EXCEPTION APP_ONE;", "begin A B <on> commit =NORMAL", "begin B abort cancel =ONE"),
        (
            "CANCEL TASK RETURNING APP_ONE;",
            "begin A B cancel abort =GOOD",
            "begin B abort cancel =ONE",
        ),
    ];
    table(&rows, |(action, called, alone)| {
        let mut bench =
            Bench::new(&[caller, &format!("PROCESSING WITH TRANSACTION CALL B; {action}")]);
        ([bench.run("T1"), bench.run("T2")], [called, alone].map(|it| it.to_string()))
    });
}

#[test]
fn chaining_counts_and_keeps_the_name_and_starts_other_workspaces_afresh() {
    let first = "BLOCK EXCHANGE NO EXCHANGE; MOVE 5 TO N, \"kept\" TO TEXT_LINE; END BLOCK;
        GOTO TASK T2 PASSING LINE;";
    let second = format!(
        "BLOCK {SHOW} MOVE ACMS$T_TASK_NAME TO TEXT_LINE; END BLOCK;
         SELECT FIRST TRUE OF (N <> 0): CANCEL TASK;
             (ACMS$L_TASK_SEQUENCE_NUMBER = 2): REPEAT TASK PASSING LINE;
             (ACMS$L_TASK_SEQUENCE_NUMBER = 3): REPEAT TASK; END SELECT;"
    );
    let mut bench = Bench::new(&[first, &second]);
    assert_eq!(bench.run("T1"), "<kept> <T1> <> =NORMAL");
    bench.office.disabled.extend(bench.application.find_task("T2"));
    assert_eq!(bench.run("T1"), "=TASKDISABLED");
}

fn sharing(kind: &str) -> Bench {
    let task = |access: &str, ending: &str| {
        format!(
            "USE WORKSPACE LINE WITH ACCESS {access};
             BLOCK {SHOW} EXCHANGE READ LINE; END BLOCK; {ending}"
        )
    };
    let tasks = [task("UPDATE", ""), task("RETRIEVAL", ""), task("UPDATE", "CANCEL TASK;")];
    let group = &format!("WORKSPACE IS LINE WITH TYPE {kind};");
    Bench::with(&tasks.each_ref().map(String::as_str), Extras { group, ..Extras::default() })
}

#[test]
fn only_an_update_that_ends_well_changes_a_shared_workspace() {
    for (kind, for_another_user) in [("GROUP", "<one> <?>"), ("USER", "<> <?>")] {
        let mut bench = sharing(kind).answering(&["one", "two", "three", "four"]);
        assert_eq!(bench.run("T1"), "<> <?> =NORMAL");
        assert_eq!(bench.run("T2"), "<one> <?> =NORMAL");
        assert_eq!(bench.run("T3"), "<one> <?> cancel =TASK_DEF_CANCELLED");
        assert_eq!(bench.run("T2"), "<one> <?> =NORMAL");
        bench.office.masters[1] = Default::default();
        assert_eq!(bench.run("T2"), for_another_user);
    }
}

#[test]
fn a_second_updater_is_refused_until_the_first_is_gone() {
    let mut bench = sharing("GROUP");
    let mut first = bench.start("T1").unwrap();
    assert_eq!([bench.run("T1"), bench.run("T2")], ["refused=WSPLOCKED", "<> <?>"]);
    first.interrupt(&bench.application, &mut bench.office, Interrupt::HangUp);
    bench.resume(&mut first);
    assert_eq!(bench.run("T1"), "<> <?>");
    bench.office.masters[0].abandon(bench.latest);
    assert_eq!(bench.run("T1"), "<> <?>");
}

#[test]
fn the_first_entry_that_matches_decides_and_none_denies() {
    let rows = [
        ("(ID=[SALES,*], ACCESS=EXECUTE)", true),
        ("(ID=[NIGHT,*], ACCESS=EXECUTE)", false),
        ("(ID=NIGHT, ACCESS=EXECUTE)", true),
        ("(ID=[*,ANN], ACCESS=EXECUTE)", true),
        ("(ID=[SALES,BOB], ACCESS=EXECUTE)", false),
        ("(ID=NIGHT+SALES, ACCESS=EXECUTE)", true),
        ("(ID=NIGHT+AUDIT, ACCESS=EXECUTE)", false),
        ("((ID=NIGHT, ACCESS=NONE), (ID=[*,*], ACCESS=EXECUTE))", false),
        ("((ID=AUDIT, ACCESS=NONE), (ID=[*,*], ACCESS=EXECUTE))", true),
    ];
    table(&rows, |(list, allowed)| {
        let application = &format!(
            "TASK ATTRIBUTES ARE T1: TASK T1; ACCESS CONTROL IS {list}; END TASK ATTRIBUTES;"
        );
        let tasks = [
            "PROCESSING NO PROCESSING;",
            "PROCESSING CALL TASK T1;",
            "PROCESSING NO PROCESSING; GOTO TASK T1;",
        ];
        let mut bench = Bench::with(&tasks, Extras { application, ..Extras::default() });
        bench.office.groups = vec!["sales".into(), "Night".into()];
        let denied = ["refused=SECCHK", "cancel =SECCHK", "=NORMAL"];
        let expected = if *allowed { ["=NORMAL"; 3] } else { denied };
        (["T1", "T2", "T3"].map(|task| bench.run(task)), expected.map(String::from))
    });
}

#[test]
fn a_local_task_can_be_called_but_not_selected() {
    let mut bench = Bench::new(&["LOCAL; PROCESSING NO PROCESSING;", "PROCESSING CALL TASK T1;"]);
    assert_eq!([bench.run("T1"), bench.run("T2")], ["refused=TASKLOCAL", "=NORMAL"]);
}

#[test]
fn a_stream_task_cannot_chain_to_one_that_has_the_terminal() {
    let tasks = [
        "BLOCK WITH STREAM I/O EXCHANGE WRITE \"1\"; END BLOCK; GOTO TASK T2;",
        "BLOCK EXCHANGE WRITE \"2\"; END BLOCK;",
    ];
    assert_eq!(Bench::new(&tasks).run("T1"), "<1> cancel =BADCHAIN");
}
