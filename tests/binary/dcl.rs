//! `goldkey dcl`, for one command, for a pipe and on a terminal.

use std::collections::BTreeSet;
use std::fs::File;

use crate::support::{Folder, Terminal, assert_has, json};

const VERBS: &str = r#"DEFINE VERB SAMPLE IMAGE "WORK:[TOOLS]SAMPLE"
    PARAMETER P1, LABEL=FILESPEC, PROMPT="File", VALUE(REQUIRED)
    QUALIFIER EDIT
DEFINE VERB ECHO PARAMETER P1, VALUE(TYPE=$REST_OF_LINE)
DEFINE VERB COUNT
DEFINE VERB FAIL
DEFINE VERB HANG
DEFINE VERB ORDER
DEFINE VERB UNMAPPED QUALIFIER LOG, DEFAULT"#;

const SETTINGS: &str = r#"
[dcl.images]
sample = ["sh", "sample.sh"]
order = ["sh", "order.sh"]
[dcl.scripts]
echo = ["cat"]
count = ["seq", "-f", "%g is a line of output", "500"]
fail = ["sh", "-c", "echo before; echo; echo trouble >&2; exit 3"]
hang = ["sh", "-c", "echo hanging; exec sleep 600"]
"#;

/// The manual's first example: it asks about its qualifier and its parameter.
const SAMPLE: &str = r#"read -r start
call() { printf '%s\n' "$1"; read -r reply; }
call '{"call": "present", "entity": "EDIT"}'
case $reply in *'"PRESENT"'*) call '{"call": "write_line", "text": "/EDIT IS PRESENT"}'; esac
call '{"call": "get_value", "entity": "FILESPEC"}'
value=${reply##*'"text":"'}
call "{\"call\": \"write_line\", \"text\": \"FILESPEC = $value"
"#;

const ORDER: &str = r#"read -r start
echo '{"call": "request", "request": "order_entry"}'; read -r reply
printf '%s\n' "$reply" >reply
echo '{"call": "write_line", "text": "Back from the form"}'; read -r reply
"#;

/// With the application in `app`. `settings` go in its `[dcl]`.
pub fn site(settings: &str) -> Folder {
    let folder = Folder::with_starter();
    folder.write("app/goldkey.toml", format!("[dcl]\n{settings}\n{SETTINGS}"));
    folder.write("app/verbs.cld", VERBS);
    folder.write("app/sample.sh", SAMPLE);
    folder.write("app/order.sh", ORDER);
    folder
}

/// Waits until the last rows that have anything on them are these.
#[track_caller]
pub fn ends_with<'t>(terminal: &'t mut Terminal, rows: &str) -> &'t mut Terminal {
    terminal.wait_until(rows, |terminal| terminal.screen().trim_end().ends_with(rows))
}

fn prompting(folder: &Folder, kind: &str) -> Terminal {
    let mut terminal = Terminal::running(&folder.command(&["dcl", "--app", "app"]), kind);
    ends_with(&mut terminal, "$");
    terminal
}

#[test]
fn a_verbs_program_asks_about_its_command() {
    let folder = site("");
    let run = |line| folder.run(&["dcl", "--app", "app", line]);
    assert_eq!(run("SAMPLE MYFILE/EDIT").succeeds(), "/EDIT IS PRESENT\nFILESPEC = MYFILE\n");
    assert_eq!(run("samp x").succeeds(), "FILESPEC = X\n");
    run("SAMPLE MYFILE/UPDATE").fails(1, "%DCL-W-IVQUAL, unrecognized qualifier");
    run("SAMPLE MYFILE INFILE").fails(1, "fewer parameters\n \\INFILE\\\n");
    run("SAMPLE").fails(1, "%DCL-W-INSFPRM");
}

#[test]
fn a_command_reaches_its_program_as_data() {
    let folder = site("");
    let text = "$(touch x); `touch x` | \"'";
    let start = json(&folder.run(&["dcl", "--app", "app", "echo", text]).succeeds());
    assert_eq!(start["command"]["parameters"]["P1"]["values"][0]["text"], text);
    assert_eq!(start["command"]["image"], "SYS$SYSTEM:ECHO.EXE");
    assert!(!folder.join("app/x").exists());
}

#[test]
fn failures_go_to_standard_error_and_set_the_exit_status() {
    let folder = site("");
    let run = |line| folder.run(&["dcl", "--app", "app", line]);
    assert_eq!(run("fail").stdout, "before\n\n");
    run("fail").fails(1, "trouble\n%DCL-E-FAILED, the program for FAIL failed (exit status: 3)");
    run("unmapped").fails(1, "%DCL-E-IMAGEFNF, no program is mapped to UNMAPPED");
    run("order").succeeds();
    assert_eq!(json(&folder.read("app/reply"))["status"], "ILLDEVCHAR");
    let full = File::create("/dev/full").unwrap();
    let ran = folder.command(&["dcl", "show command"]).stdout(full).output().unwrap();
    assert_eq!(ran.status.code(), Some(1));
    assert_has(&String::from_utf8_lossy(&ran.stderr), "cannot write to standard output");
}

#[test]
fn a_pipe_goes_on_after_an_error_and_a_command_file_stops() {
    let folder = site("");
    let lines = "\u{feff}$ sample -\r\n one\r\n$ nonsense\r\n$ sample two";
    let ran = folder.run_with_input(&["dcl", "--app", "app"], lines);
    assert_eq!((ran.status, &*ran.stdout), (1, "FILESPEC = ONE\nFILESPEC = TWO\n"));
    folder.write("Jobs/RUN.COM;1", lines);
    let ran = folder.run(&["dcl", "--app", "app", "@[.jobs]run"]);
    assert_eq!(ran.stdout, "FILESPEC = ONE\n");
    ran.fails(1, "Jobs/RUN.COM;1 stopped at line 3");
}

#[test]
fn a_table_is_stored_by_one_run_and_used_by_the_next() {
    let folder = Folder::new();
    folder.write("GO.CLD", "DEFINE VERB GO QUALIFIER FAST");
    folder.run(&["dcl", "set command/table=dcltables/output=mine/listing go"]).succeeds();
    folder.run(&["dcl", "set command/table=mine/output=mine/delete=recall"]).succeeds();
    assert_has(&folder.read("go.lis"), "1  DEFINE VERB GO");
    let lines = "set command/table=mine\nshow command go";
    assert_eq!(folder.run_with_input(&["dcl"], lines).succeeds(), "GO\n  /[NO]FAST\n");
    let mut names =
        Vec::from_iter(folder.path().read_dir().unwrap().map(|it| it.unwrap().file_name()));
    names.sort();
    assert_eq!(names, ["GO.CLD", "go.lis", "mine.exe"]);
}

#[test]
fn check_and_inspect_take_a_definition_file() {
    let folder = site("");
    folder.run(&["check", "app"]).succeeds();
    let tables = json(&folder.run(&["inspect", "app/verbs.cld"]).succeeds());
    assert_eq!(tables["tables"][0]["verbs"]["SAMPLE"]["parameters"][0]["label"], "FILESPEC");
    let inspect = |line| folder.run(&["inspect", "app/verbs.cld", "--command", line]);
    let parsed = json(&inspect("sample a/noedit").succeeds());
    assert_eq!(parsed["qualifiers"], json(r#"{"EDIT": {"status": "NEGATED", "values": []}}"#));
    inspect("sample a/x").fails(1, "%CLI-W-IVQUAL");
    folder.run(&["inspect", "app/order.ddl", "--command", "x"]).fails(2, "needs a .cld file");
    folder.write("app/bad.cld", "");
    assert_has(&folder.run(&["check", "app"]).stderr, "%CDU-W-NOVERBS");
    folder.write("app/bad.cld", "DEFINE VERB V\n#if 0\n");
    folder.run(&["check", "app"]).fails(1, "%CDU-E-PREPROC");
}

#[test]
fn the_prompt_completes_asks_and_recalls_on_every_kind_of_terminal() {
    for kind in ["vt52", "vt100", "vt220-8bit", "xterm"] {
        let folder = site("");
        let mut terminal = prompting(&folder, kind);
        terminal.keys("sa<TAB>/e<TAB><RETURN>one<RETURN><UP><DELETE><DELETE>ff<RETURN>");
        let rows = "$ sample/edit\n_File: one\n/EDIT IS PRESENT\nFILESPEC = ONE\n\
                    $ sample/edit off\n/EDIT IS PRESENT\nFILESPEC = OFF\n$";
        ends_with(&mut terminal, rows).wait_for_cursor(8, 3).keys("oops<RETURN>exit<RETURN>");
        assert_eq!(terminal.exit_status(), Some(0), "{kind}");
    }
}

#[test]
fn every_line_of_a_long_output_passes_the_screen() {
    let folder = site("");
    let mut terminal = prompting(&folder, "vt100");
    ends_with(terminal.keys("count<RETURN>"), "500 is a line of output\n$");
    let (mut emulator, mut seen) = (avt::Terminal::new(80, 24).unwrap(), BTreeSet::new());
    for piece in String::from_utf8(terminal.bytes()).unwrap().split_inclusive(['\r', '\x1b']) {
        emulator.feed(piece);
        let rows = emulator.screen().visible_rows().map(|row| row.text());
        seen.extend(rows.filter_map(|row| row.split_once(" is a line")?.0.parse::<u32>().ok()));
    }
    assert!((1..=500).all(|line| seen.contains(&line)), "{seen:?}");
}

#[test]
fn a_programs_errors_are_shown_and_ctrl_c_ends_only_the_program() {
    let folder = site("");
    folder.write("both.com", "$ hang\n$ sample never");
    let mut terminal = prompting(&folder, "vt100");
    terminal.keys("fail<RETURN>").wait_for("before\n\ntrouble\n%DCL-E-FAILED");
    terminal.keys("@both<RETURN>").wait_for("hanging").keys("<^C>");
    ends_with(&mut terminal, "hanging\n*INTERRUPT*\n$").keys("<^Z><^Z>");
    assert_eq!(terminal.exit_status(), Some(0));
}

#[test]
fn a_program_may_show_a_form_and_the_lines_come_back() {
    let folder = site("");
    let mut terminal = prompting(&folder, "vt100");
    terminal.keys("order<RETURN>").wait_for("F2: help").keys("Ada<RETURN>");
    ends_with(&mut terminal, "$ order\nBack from the form\n$");
    assert_eq!(json(&folder.read("app/reply"))["records"]["ORDER"]["CUSTOMER"], "Ada");
    terminal.keys("order<RETURN>").wait_for("F2: help").keys("<^C>");
    ends_with(&mut terminal, "Back from the form\n$ order\n$");
}

#[test]
fn a_file_that_replaces_exit_says_how_to_leave() {
    let folder = site("");
    folder.write("own.cld", "DEFINE VERB EXIT ROUTINE LOGOUT");
    let mut terminal = prompting(&folder, "vt100");
    terminal.keys("set command own<RETURN>exit<RETURN>").wait_for("mapped to LOGOUT");
    ends_with(&mut terminal, "as in _EXIT\n$").keys("_exit<RETURN>");
    assert_eq!(terminal.exit_status(), Some(0));
}
