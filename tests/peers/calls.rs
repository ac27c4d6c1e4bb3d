//! The TSS$ and CLI$ calls, from C, COBOL, Fortran and Python.

use std::process::Stdio;

use rustix::termios::{LocalModes, tcgetattr};

use crate::compilers::{build, by_hand, copy_fixture, export};
use crate::support::{BINARY, Folder, Gateway, Pty, Terminal, assert_has};

fn built(source: &str, format: &str) -> (Folder, Vec<String>) {
    let folder = Folder::new();
    copy_fixture(&folder, "dispatch");
    copy_fixture(&folder, "calls");
    export(&folder, source, format);
    if source.starts_with("every_call") {
        folder.run(&["dcl", "MESSAGE/NOOBJECT/NOLIST/C/COBOL DEPOT"]).succeeds();
    }
    let words = build(&folder, source);
    (folder, words)
}

fn serve(folder: &Folder, words: &[String]) -> Gateway {
    folder.write("goldkey.toml", format!("program = {words:?}"));
    Gateway::start(folder, &["serve", ".", "--no-login"])
}

fn drive(folder: &Folder, terminal: &str, target: &str, script: &str) {
    folder.run(&["drive", "--timeout", "30", "--terminal", terminal, target, script]).succeeds();
}

fn passes_the_script(source: &str) {
    let (folder, words) = built(source, "ieee");
    let gateway = serve(&folder, &words);
    drive(&folder, "vt220", &format!("ssh://ann@{}", gateway.ssh()), "dispatch.drive");
    folder.write("by_hand.drive", folder.read("dispatch.drive") + "expect exit 0\n");
    let command = format!("exec:GOLDKEY_BINARY='{BINARY}' '{}'", words.join("' '"));
    drive(&folder, "vt52", &command, "by_hand.drive");
    assert!(!gateway.log().contains("failed"), "{}", gateway.log());
}

fn makes_every_call(source: &str, format: &str) {
    let (folder, words) = built(source, format);
    let words = [&["env".into(), "TSS$TRACE_OUTPUT=trace".into()], &words[..]].concat();
    let gateway = serve(&folder, &words);
    drive(&folder, "vt100", &format!("telnet://{}", gateway.telnet()), "every_call.drive");
    let trace = folder.read("trace.log");
    // A call's start may come before or after the end of one that overlaps it.
    let lines = trace.lines().map(|line| line.split_once("] ").unwrap().1);
    let ends = Vec::from_iter(lines.filter(|line| !line.ends_with("on SYS$INPUT")));
    assert_eq!(ends.join("\n") + "\n", folder.read("every_call.trace"));
    let copy = folder.read("copy.txt");
    let (one, two) = copy.split_once('\x0c').unwrap();
    assert!(one.ends_with("\nPage one\n") && two.ends_with("\nPage two\n"), "{copy}");
    assert_has(one, "Quantity");
}

fn holds_two_terminals(source: &str) {
    let (folder, words) = built(source, "ieee");
    let (one, two) = (Pty::new(), Pty::new());
    let mut command = by_hand(&folder, &words);
    let mut program = command.args([&one.path, &two.path]).stdin(Stdio::null()).spawn().unwrap();
    let (mut one, mut two) = (one.terminal("vt100"), two.terminal("vt100"));
    for terminal in [&mut one, &mut two] {
        terminal.wait_for_bytes(b"\x1b[c").send(b"\x1b[?1;2c").wait_for("Quantity");
    }
    one.keys("lk");
    two.keys("vt220<RETURN>");
    one.wait_for("VT220").keys("201<RETURN>");
    two.wait_for("LK201");
    assert!(program.wait().unwrap().success());
}

macro_rules! for_each_language {
    ($($name:ident: $call:expr;)*) => { $(#[test] fn $name() { $call })* };
}

for_each_language! {
    the_application_in_c_passes_the_script: passes_the_script("dispatch.c");
    the_application_in_cobol_passes_the_script: passes_the_script("dispatch.cob");
    the_application_in_fortran_passes_the_script: passes_the_script("dispatch.f90");
    the_application_in_python_passes_the_script: passes_the_script("dispatch.py");
    c_makes_every_call: makes_every_call("every_call.c", "ieee");
    cobol_makes_every_call: makes_every_call("every_call.cob", "ieee,big");
    fortran_makes_every_call: makes_every_call("every_call.f90", "ieee");
    python_makes_every_call: makes_every_call("every_call.py", "");
    c_holds_two_terminals: holds_two_terminals("two_terminals.c");
    python_holds_two_terminals: holds_two_terminals("two_terminals.py");
}

fn is_sane(terminal: &Terminal) -> bool {
    tcgetattr(terminal.line()).unwrap().local_modes.contains(LocalModes::ECHO | LocalModes::ICANON)
}

#[test]
fn each_refusal_has_decs_status_and_a_fatal_signal_ends_the_program() {
    let (folder, words) = built("statuses.c", "ieee");
    folder.write("damaged.rlb", "not a library");
    let mut terminal = Terminal::running(&by_hand(&folder, &words), "vt100");
    terminal.wait_for("%TSS-F-INVARG, argument 4 has 12 bytes, but the record PARCEL has 17");
    assert!(is_sane(&terminal));
    assert_eq!(terminal.exit_status(), Some(1));
    assert_eq!(folder.read("copy.txt;1"), folder.read("copy.txt"));
}

#[test]
fn a_program_that_dies_or_is_interrupted_leaves_a_sane_terminal() {
    let (folder, words) = built("dispatch.c", "ieee");
    let shell = |script: &str| {
        let words = ["sh".into(), "-c".into(), script.replace("PROGRAM", &words[0])];
        Terminal::running(&by_hand(&folder, &words), "vt100")
    };
    let mut terminal = shell("sh -c 'echo $$ >pid; exec PROGRAM'; exec sleep 60");
    terminal.wait_for("Quantity");
    assert!(!is_sane(&terminal));
    let pid = rustix::process::Pid::from_raw(folder.read("pid").trim().parse().unwrap()).unwrap();
    rustix::process::kill_process(pid, rustix::process::Signal::KILL).unwrap();
    terminal.wait_for("The application has stopped");
    crate::support::eventually("the terminal's modes", || is_sane(&terminal).then_some(()));

    let mut terminal = shell("PROGRAM; echo status $?; exec sleep 60");
    terminal.wait_for("Quantity").send(b"\x03\x03").wait_for("status 130");
    assert!(is_sane(&terminal));
}

#[test]
fn a_program_with_no_terminal_or_no_goldkey_is_told_so() {
    let (folder, words) = built("dispatch.c", "ieee");
    for (binary, says) in [
        (BINARY, "%TSS-F-ILLDEVCHAR, standard input is not a terminal"),
        ("./absent", "%TSS-F-ERROPNDEV, cannot run goldkey"),
    ] {
        let output = by_hand(&folder, &words).env("GOLDKEY_BINARY", binary).output().unwrap();
        assert_has(&String::from_utf8_lossy(&output.stderr), says);
        assert_eq!(output.status.code(), Some(1));
    }
}

#[test]
fn a_built_library_needs_no_sources_and_is_found_by_a_logical_name() {
    let (folder, words) = built("dispatch.c", "ieee");
    folder.run(&["rdu", "build library dispatch"]).succeeds();
    std::fs::create_dir(folder.join("alone")).unwrap();
    std::fs::rename(folder.join("dispatch.rlb"), folder.join("alone/Other.rlb")).unwrap();
    let settings = format!("DISPATCH.RLB=other GOLDKEY_BINARY='{BINARY}'");
    let command = format!("exec:cd alone; env {settings} ../{}", words[0]);
    drive(&folder, "vt100", &command, "dispatch.drive");
}
