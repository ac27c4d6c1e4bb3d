//! A process's life: its start, its loans, its faults and its end.

use std::os::unix::fs::PermissionsExt;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, geteuid, kill_process};
use serde_json::json;

use super::rig::{IN_A, PROBE, Rig, select};
use crate::support::{Terminal, assert_has, eventually};

const ALL: &str = "INITIALIZATION PROCEDURE IS SET_UP; TERMINATION PROCEDURE IS SHUT_DOWN;";
const ALONE: &str = "NO TERMINAL I/O";

#[test]
fn a_process_serves_many_steps_unless_it_is_not_reusable() {
    for (clause, events) in [
        ("", "init step step term"),
        ("NOT REUSABLE;", "init step term init step term"),
        ("USERNAME IS USERNAME OF TERMINAL USER;", "init step term init step term"),
    ] {
        let rig = Rig::new(&format!("{ALL} {clause}"));
        rig.application("MAXIMUM SERVER PROCESSES IS 1;");
        assert_eq!(rig.block(ALONE, &IN_A.repeat(2)).works()["ROUNDS"], 2);
        assert_eq!(rig.events(), events);
    }
}

/// A process that is kept runs its termination procedure when the application stops.
#[test]
fn a_cancel_ends_the_process_as_its_clauses_and_its_cancel_procedure_say() {
    for (clauses, status, events) in [
        ("", "", "init step"),
        ("ALWAYS EXECUTE TERMINATION PROCEDURE;", "", "init step term"),
        ("NO RUNDOWN ON CANCEL;", "", "init step term"),
        ("RUNDOWN ON CANCEL IF INTERRUPTED;", "", "init step term"),
        ("CANCEL PROCEDURE IS TIDY;", "SS$_NORMAL", "init step cancel"),
        ("CANCEL PROCEDURE IS TIDY;", "ACMS$_NORNDWN", "init step cancel term"),
        ("CANCEL PROCEDURE IS TIDY;", "ACMS$_RNDWNIFINT", "init step cancel term"),
        ("CANCEL PROCEDURE IS TIDY; NO RUNDOWN ON CANCEL;", "ACMS$_RNDWN", "init step cancel"),
    ] {
        let rig = Rig::new(&format!("{ALL} {clauses}"));
        rig.block(ALONE, &format!("{IN_A} CANCEL TASK;")).fault("A.cancel", status).fails("cancel");
        assert_eq!(rig.events(), events, "{clauses} {status}");
    }
}

#[test]
fn each_fault_of_a_server_is_named() {
    let rig = Rig::new(ALL);
    rig.block(ALONE, IN_A);
    for (work, fault, saying) in [
        ("A.step", "crash", "(exit status: 3)"),
        ("A.step", "raise", "server A: OSError: the disk is full"),
        ("A.step", "NO_SUCH_SYMBOL", "which is not a status"),
        ("A.init", "SS$_ABORT", "initialization procedure SET_UP failed"),
        ("A.init", "crash", "server A could not start a process"),
    ] {
        rig.fault(work, fault).fails(saying);
    }
    rig.block(ALONE, "PROCESSING CALL OVERFILL IN A USING JOB;").fails("JOB.NOTE: ");
    rig.block(ALONE, "PROCESSING CALL GREET IN A;").fails("this step has no terminal");
    rig.servers(&format!("A: {PROBE} PROCEDURES ARE LOST;")).fails("has no procedure LOST");
    rig.settings("").fails("add [servers.a] to goldkey.toml");
    rig.settings("[servers.a]\nprogram = ['sh', '-c', 'echo Hello; read x; read x']")
        .fails("broke the protocol");
    rig.settings("[servers.a]\nprogram = ['sleep', '99']\ntimeout-seconds = 1")
        .fails("had not answered in 1 sec");
}

#[test]
fn a_handled_fault_is_logged_and_a_server_that_cannot_start_is_not_tried_at_full_speed() {
    let rig = Rig::new("");
    rig.settings("[servers.probe]\nprogram = ['false']")
        .application("MAXIMUM SERVER PROCESSES IS 3;");
    let attempts = format!("{IN_A} EXCEPTION HANDLER IS GOTO NEXT STEP;").repeat(3);
    let gateway =
        rig.block("REQUEST I/O", &format!("{attempts} EXCHANGE WRITE \"Gave up\";")).serve();
    let mut terminal = Terminal::telnet(gateway.telnet(), "vt100");
    terminal.wait_for("Selection:");
    let before = Instant::now();
    terminal.keys("go<RETURN>").wait_for("Gave up");
    assert!(before.elapsed() >= Duration::from_secs(1));
    assert_eq!(
        gateway.logged("a step failed application=\"APP\" task=\"T\" what=\""),
        "%SERVER-E-NOSTART,"
    );
    rig.shows(json!({"failures": 3, "maximum": 3}));
}

#[test]
fn a_loop_that_is_audited_rests() {
    rests("NO PROCESSING");
}

#[test]
fn a_loop_that_is_audited_rests_though_its_server_calls_succeed() {
    rests("CALL STEP IN A");
}

fn rests(work: &str) {
    let rig = Rig::new("");
    let script =
        r#"read -r _; echo '{"call":"serve"}'; while read -r _; do echo '{"call":"return"}'; done"#;
    rig.write("quick.sh", script);
    rig.settings("[servers.probe]\nprogram = ['sh', 'quick.sh']");
    rig.application("TASK DEFAULTS ARE AUDIT; END TASK DEFAULTS;");
    let gateway = rig.task(&format!("PROCESSING {work}; REPEAT TASK;")).serve();
    let mut terminal = select(&gateway, "");
    rig.audited("task_end");
    let size = || rig.join("state/goldkey/audit.jsonl").metadata().unwrap().len();
    eventually("the audit log to stop growing", || {
        let before = size();
        std::thread::sleep(Duration::from_millis(300));
        (size() == before).then_some(())
    });
    terminal.keys("<^Y>").wait_for("cancelled by its user");
}

#[test]
fn an_image_in_the_folder_needs_no_settings_and_no_helper() {
    let rig = Rig::new("");
    let script = r#"#!/bin/sh
        read -r start
        echo '{"call":"serve"}'
        while read -r work; do echo '{"call":"return","workspaces":[{"rounds":'$(id -u)'}]}'; done"#;
    rig.write("Probe.exe", script);
    for (path, mode) in [(rig.join("Probe.exe"), 0o755), (rig.path().into(), 0o755)] {
        std::fs::set_permissions(path, PermissionsExt::from_mode(mode)).unwrap();
    }
    rig.application("SERVER DEFAULTS ARE USERNAME IS NOBODY; END SERVER DEFAULTS;");
    let ran = rig.settings("").block(ALONE, IN_A).call(json!({"NOTE": "kept"}));
    assert_eq!(ran.stderr.contains("only root may change accounts"), !geteuid().is_root());
    let job = &crate::support::json(&ran.succeeds())["workspaces"]["JOB"];
    let user = if geteuid().is_root() { 65534 } else { geteuid().as_raw() };
    assert_eq!((&job["ROUNDS"], &job["NOTE"]), (&json!(user), &json!("kept")));
}

#[test]
fn a_server_has_its_logicals_and_its_directory() {
    let rig = Rig::new("");
    rig.write("yard/empty", "");
    rig.settings(&rig.read("goldkey.toml").replace("probe.py", "../probe.py"));
    rig.application(
        r#"SERVER DEFAULTS ARE LOGICALS ARE SHELF = "top", YARD = "yard"; DEFAULT DIRECTORY IS YARD;
        END SERVER DEFAULTS;"#,
    );
    let job = rig.block(ALONE, "PROCESSING CALL DESCRIBE IN A USING JOB;").works();
    assert_eq!(job["NOTE"], "T top yard");
}

fn one_process(rig: &Rig) -> &Rig {
    rig.application(
        "SERVER MONITORING INTERVAL IS 1; GROUPS; SERVER ATTRIBUTES ARE A: SERVER A IN G;
        MINIMUM SERVER PROCESSES IS 1; MAXIMUM SERVER PROCESSES IS 1; END SERVER ATTRIBUTES;",
    )
}

#[test]
fn retained_context_makes_others_queue_and_a_death_fails_only_its_own_task() {
    let rig = Rig::new("");
    let ask = |prompt| format!("EXCHANGE READ JOB WITH PROMPT \"{prompt}\";");
    let ask = |prompt| ask(prompt).replace("READ JOB", "READ ACMS$SELECTION_STRING");
    let steps = format!("{IN_A} {} {IN_A} RELEASE SERVER CONTEXT; {}", ask("Holding"), ask("Done"));
    let gateway = one_process(&rig).block("SERVER CONTEXT", &steps).serve();
    let mut first = select(&gateway, "");
    first.wait_for("Holding");
    let [mut second, mut third] = [1, 2].map(|waiting| {
        let terminal = select(&gateway, "");
        rig.shows(json!({"active": 1, "waiting": waiting}));
        terminal
    });
    third.keys("<^Y>").wait_for("Selection:");
    let process = rig.shows(json!({"waiting": 1}))["processes"][0].as_i64().unwrap();
    kill_process(Pid::from_raw(process as i32).unwrap(), Signal::KILL).unwrap();
    first.keys("<RETURN>").wait_for(&format!("lost process {process}"));
    second.wait_for("Holding").keys("<RETURN>").wait_for("Done");

    let idle = rig.shows(json!({"free": 1, "calls": 5, "failures": 1}))["processes"][0].take();
    kill_process(Pid::from_raw(idle.as_i64().unwrap() as i32).unwrap(), Signal::KILL).unwrap();
    eventually("the minimum", || {
        Some(rig.shows(json!({"free": 1}))).filter(|it| it["processes"][0] != idle)
    });
    assert_has(&gateway.log(), &format!("lost process {idle}"));
}

#[test]
fn a_procedure_with_terminal_io_makes_calls_and_can_be_interrupted() {
    let rig =
        Rig::new(&format!("{ALL} CANCEL PROCEDURE IS TIDY; RUNDOWN ON CANCEL IF INTERRUPTED;"));
    let gateway = one_process(&rig).task("PROCESSING CALL GREET IN A;").serve();
    let mut terminal = select(&gateway, "");
    terminal.wait_for("Name:").keys("Ada<RETURN>").wait_for("Hello, Ada.").keys("<RETURN>");
    terminal.wait_for("Selection:").keys("go<RETURN>").wait_for("Name:").keys("<^Y>");
    terminal.wait_for("Selection:").keys("go<RETURN>").wait_for("Name:");
    assert_eq!(rig.events(), "init cancel init");
}
