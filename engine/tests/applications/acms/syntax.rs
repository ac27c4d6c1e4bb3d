//! Spellings, slips, and what the text becomes.

use goldkey_engine::acms::model::{Choice, Move, Operand, Sequence, StepKind, Task, Test};
use goldkey_engine::application::Application;

use super::{application, block, compile, gives, group, load, menu, task};

fn first_task(folder: &Application) -> &Task {
    &folder.acms().applications[0].groups[0].tasks[0].task
}

#[test]
fn a_slip_is_pointed_at_and_costs_nothing_else() {
    let cases = [
        ("PROCESSING CALL P USING W^\nEXIT TASK;", "NOSEMICLN"),
        ("PROCESSING ^CALLO P;", "should be CALL"),
        ("^PROCESING CALL P;", "should be PROCESSING"),
        ("PROCESSING CALL P; ^REPAET STEP;", "should be REPEAT"),
        ("WITH ^FORMS I/O PROCESSING CALL P;", "should be FORM"),
        ("WITH FORM I/O^; PROCESSING CALL P;", "takes no semicolon"),
        ("WRITE_IT^; PROCESSING CALL P;", "missing \":\" after WRITE_IT"),
        ("WRITE_IT^ PROCESSING CALL P;", "missing \":\" after WRITE_IT"),
        ("PROCESSING CALL P; GOTO PREVIOUS ^TASK;", "STEP, EXCHANGE or PROCESSING"),
        ("PROCESSING CALL P; IF ^N = 1 THEN EXIT TASK; END IF;", "in parentheses"),
        ("PROCESSING CALL P; IF (N ^=> 1) THEN EXIT TASK; END IF;", "relational operator"),
        ("PROCESSING CALL P; IF (N = 1) ^EXIT TASK; END IF;", "missing THEN"),
        ("PROCESSING IMAGE IS ^SYS$SYSTEM:X.EXE IN D;", "write \"SYS$SYSTEM:X.EXE\""),
    ];
    cases.iter().for_each(|(steps, words)| gives("t.tdf", &block(steps), words));
    let open = "BLOCK PROCESSING CALL P; IF (N = 1) THEN EXIT TASK;\n^END BLOCK;";
    gives("t.tdf", &task(open), "missing END IF for what begins on line 2");
    gives("t.tdf", &task("BLOCK PROCESSING CALL P; END ^STEPS;"), "expecting BLOCK");
    gives("t.tdf", "PROCESSING NO PROCESSING;^", "missing END DEFINITION");
    gives("t.tdf", "PROCESSING NO PROCESSING; ^! so END DEFINITION;", "this comment");
    gives(
        "t.tdf",
        "^MY_TASK WAIT; PROCESSING NO PROCESSING; END DEFINITION;",
        "REPLACE TASK MY_TASK",
    );
    gives("g.gdf", &group("SERVER IS X^ DCL PROCESS; END SERVER;"), "missing \":\" after X");
    gives("a.adf", &application("LOGICALS A = B^ C = 1;", ""), "missing \",\"");
    gives("a.adf", &application("TASK DEFAULTS AUDIT; END ^TASKS DEFAULTS;", ""), "should be TASK");
}

#[test]
fn every_error_in_a_file_is_reported_in_one_run() {
    let steps = "A: PROCESSING CALL 7;\nB: EXCHANGE REQUEST;\nCONTROL FIELD KEY \"A\": MOVE;\n\
                 \"B\": EXIT TASK; END CONTROL FIELD;\nC: PROCESSING DCL COMMAND X;";
    assert_eq!(compile(&[("t.tdf", &block(steps))]).1.len(), 4);
}

#[test]
fn keywords_are_not_reserved() {
    let text = "WORKSPACES ARE W WITH NAME WORK, TINY WITH NAME WORKSPACE;
        BLOCK WORK: PROCESSING CALL P IN S USING WORKSPACE, WORK; GOTO STEP MOVE;
        MOVE: EXCHANGE NO EXCHANGE; ACTION: EXCHANGE NO EXCHANGE; END: EXCHANGE NO EXCHANGE;
        END BLOCK; END DEFINITION;";
    let entries = menu("\nCREATE: TASK IS T;\nEXIT: TASK IS T;\nTEXT: TASK IS T;");
    let folder = load(&[("t.tdf", text), ("m.mdf", &entries)]);
    let labels = Vec::from_iter(first_task(&folder).steps.iter().map(|step| &*step.label));
    assert_eq!(labels, ["", "WORK", "MOVE", "ACTION", "END"]);
    assert_eq!(folder.acms().menus[0].entries.len(), 3);
}

#[test]
fn a_command_file_may_hold_several_definitions() {
    let text = "$ ADU\nSET DEFAULT DISK1:[CDDPLUS]SHOP\n\
        REPLACE MENU DISK1:[CDDPLUS]SHOP.TOP /LOG/AUDIT=(A, \"b c\") -\n /LIST=X.LIS\n\
        ENTRY IS SUB: MENU IS SHOP_CDD:BELOW;0; END ENTRY; END DEFINITION;\n\
        CREATE MENU BELOW %INCLUDE \"ENTRIES\"\nBUILD MENU TOP\nEXIT\n";
    let folder = load(&[("menus.mdf", text), ("entries.com", &menu("X: TASK IS T;"))]);
    assert!(folder.acms().menus.iter().map(|menu| &menu.name).eq(["TOP", "BELOW"]));
}

#[test]
fn steps_are_numbered_as_written_and_goto_finds_its_neighbours() {
    let steps = "EXCHANGE NO EXCHANGE; INNER: BLOCK EXCHANGE NO EXCHANGE; END BLOCK;
        PROCESSING CALL P; GOTO PREVIOUS EXCHANGE; PROCESSING CALL Q; GO TO INNER;";
    let folder = load(&[("t.tdf", &block(steps))]);
    let steps = &first_task(&folder).steps;
    assert!(
        steps
            .iter()
            .map(|it| &it.label)
            .eq(["", "$STEP_1", "INNER", "$STEP_3", "$STEP_4", "$STEP_5"])
    );
    assert!(matches!(&steps[0].kind, StepKind::Block(it) if it.steps == [1, 2, 4, 5]));
    let goes = |step: usize| steps[step].action.branch(0).unwrap().sequence.clone();
    assert!(matches!((goes(4), goes(5)), (Some(Sequence::Goto(1)), Some(Sequence::Goto(2)))));
}

#[test]
fn not_binds_before_and_and_and_before_or() {
    let test = "(N = 1 OR NOT N GT 2 AND KEY <<>> \"a\" & \"b\")";
    let folder = load(&[("t.tdf", &block(&format!("PROCESSING IF {test} THEN CALL P; END IF;")))]);
    let StepKind::Processing(step) = &first_task(&folder).steps[1].kind else { panic!() };
    let Choice::First(branches) = &step.work else { panic!() };
    let Test::Or(either) = &branches[0].0 else { panic!() };
    let [Test::Compare { exact_case: false, .. }, Test::And(both)] = &either[..] else { panic!() };
    let [Test::Not(_), Test::Compare { exact_case: true, right, .. }] = &both[..] else { panic!() };
    assert_eq!(*right, Operand::Text("ab".into()));
}

#[test]
fn names_become_places_and_symbols_their_values() {
    let action = "MOVE RMS$_EOF TO N, SHOP_EMPTY TO N, \"x\" TO (TOP.A, W.INNER.A, TINY);";
    let folder = load(&[("t.tdf", &block(&format!("PROCESSING CALL P; {action}")))]);
    let moves = first_task(&folder).steps[1].action.branch(0).unwrap().moves.iter().map(|it| {
        let Move::Value { from, to } = it else { panic!() };
        (if let Operand::Number(value) = from { *value } else { 0 }, to.workspace, to.slot.offset)
    });
    let wanted = [(98938, 3, 5), (0x0801_800A, 3, 5), (0, 3, 13), (0, 3, 14), (0, 4, 0)];
    assert_eq!(Vec::from_iter(moves), wanted);
}
