//! The form editor, entered from `goldkey fdu`.

use std::process::Command;

use crate::dcl::site;
use crate::support::{BINARY, Folder, Gateway, Terminal, assert_has, eventually, json};

const RECORD: &str = "DEFINE RECORD PART.
    PART STRUCTURE.
        CODE DATATYPE IS TEXT SIZE IS 6.
        HELD DATATYPE IS UNSIGNED NUMERIC SIZE IS 3 DIGITS.
    END PART STRUCTURE.
END PART RECORD.";

const DRAWING: &str = r#"wait ready
type "create form part_form\n"
expect text "Form editor"
type "l\n"
key GOLD S 3*DOWN 20*RIGHT GOLD B 2*UP 18*LEFT
type "Code "
key GOLD F
type "aa-9999\n"
key GOLD T 2*RIGHT
type "Held "
key GOLD F
type "999"
key GOLD M
type "a\n"
key CTRL-U
type "code"
key 13*TAB
type "y\n"
key CTRL-U
type "held"
key 23*TAB
type "r\t\t\t1:500\n"
type "t\n\t501\n"
expect text "500" in 24
key GOLD Q GOLD Q
type "y\n"
expect text "FDU>"
type "exit\n"
expect exit 0
"#;

const DRAWN: &str = "FORM NAME=PART_FORM;

DRAW (1,1):(4,21);
TEXT (2,3) 'Code';
TEXT (3,3) 'Held';

FIELD NAME=CODE (2,8) PICTURE='AA-9999' UPPERCASE;
FIELD NAME=HELD (3,8) PICTURE='999' RANGE=1:500;

END_OF_FORM;
";

const DEFINING: &str = r#"wait ready
type "create request get_part\n"
type "form is part_form; record is part; display form part_form; input %all;\n"
type "end definition;\n"
type "create library parts\n"
type "request is get_part; file is \"parts.rlb\"; end definition;\n"
type "build library parts\n"
expect no text "-E-"
type "exit\n"
expect exit 0
"#;

const PROGRAM: &str = r#"read -r start
echo '{"call": "open_library", "library": "parts.rlb"}'; read -r reply
echo '{"call": "request", "library": "parts.rlb", "request": "get_part"}'; read -r reply
printf '%s\n' "$reply" >got.json
"#;

const FILLING: &str = r#"wait ready
expect text "│ Code"
type "vt0100\t12"
expect field CODE "VT-0100"
key RETURN
wait end
"#;

const NOTE: &str = "! kept\r\nTEXT (1,1) 'Note';\r\n";

fn drive(folder: &Folder, terminal: &str, command: &str, script: &str) {
    let target = format!("exec:'{BINARY}' {command}");
    let arguments = ["drive", "--timeout", "30", "--terminal", terminal, &target, "-"];
    folder.run_with_input(&arguments, script).succeeds();
}

/// In Layout, with `note.flg` changed to say Vote.
fn editing(folder: &Folder, command: &Command, kind: &str) -> Terminal {
    folder.write("note.flg", NOTE);
    let mut terminal = Terminal::running(command, kind);
    terminal.wait_for("Form editor").keys("l<RETURN>V").wait_for("Vote");
    terminal
}

fn modify(folder: &Folder) -> Command {
    folder.command(&["fdu", "modify", "form", "note"])
}

#[test]
fn a_form_drawn_on_a_vt100_runs_from_a_library_built_in_rdu() {
    let folder = Folder::new();
    folder.write("part.ddl", RECORD);
    drive(&folder, "vt100", "fdu", DRAWING);
    assert_eq!(folder.read("part_form.flg"), DRAWN);
    drive(&folder, "vt100", "rdu", DEFINING);

    // With no sources beside it.
    folder.write("run/parts.rlb", std::fs::read(folder.join("parts.rlb")).unwrap());
    folder.write("run/goldkey.toml", r#"program = ["sh", "parts.sh"]"#);
    folder.write("run/parts.sh", PROGRAM);
    let gateway = Gateway::start(&folder, &["serve", "run", "--no-login"]);
    let target = format!("telnet://{}", gateway.telnet());
    let arguments = ["drive", "--timeout", "30", "--terminal", "vt100", &target, "-"];
    folder.run_with_input(&arguments, FILLING).succeeds();
    let got = json(&folder.read("run/got.json"));
    assert_eq!(got["records"]["PART"], json(r#"{"CODE": "VT0100", "HELD": 12}"#));
}

#[test]
fn other_terminals_draw_the_same_form() {
    for terminal in ["vt52", "vt220-8bit", "xterm"] {
        let folder = Folder::new();
        drive(&folder, terminal, "fdu", DRAWING);
        assert_eq!(folder.read("part_form.flg"), DRAWN, "{terminal}");
    }
}

#[test]
fn one_command_from_a_shell_edits_on_a_vt52_with_no_ansi_sequence() {
    let folder = Folder::new();
    let mut terminal = editing(&folder, &modify(&folder), "vt52");
    assert_eq!(terminal.keys("<GOLD>qy<RETURN>").exit_status(), Some(0));
    assert!(!terminal.has_bytes(b"\x1b["));
    assert_eq!(folder.read("note.flg"), NOTE.replace("Note", "Vote"));
}

#[test]
fn a_file_that_changed_meanwhile_is_not_overwritten_and_neither_version_is_lost() {
    let folder = Folder::new();
    let mut terminal = editing(&folder, &modify(&folder), "vt220");
    folder.write("note.flg", "TEXT (1,1) 'Theirs';");
    terminal.keys("<GOLD>qy<RETURN>").wait_for("note.unsaved");
    assert_eq!(terminal.keys("<^U>n<RETURN>").exit_status(), Some(1));
    assert_eq!(folder.read("note.flg"), "TEXT (1,1) 'Theirs';");
    assert_eq!(folder.read("note.unsaved"), NOTE.replace("Note", "Vote"));
}

#[test]
fn control_y_leaves_fdu_and_keeps_a_new_form_in_its_new_folder() {
    let folder = Folder::new();
    let mut terminal = Terminal::running(&folder.command(&["fdu"]), "vt100");
    terminal.wait_for("FDU>").keys("create form pay.slip<RETURN>l<RETURN>Slip");
    terminal.wait_for("Layout: text  (1,5)").keys("<^Y>").wait_for("%FED-I-KEPT").exit_status();
    assert_has(&folder.read("pay/slip.unsaved"), "'Slip'");
    assert!(!folder.join("pay/slip.flg").exists());
}

#[test]
fn a_hang_up_or_a_stop_keeps_the_changes() {
    for signal in ["-HUP", "-TERM"] {
        let folder = Folder::new();
        let mut command = Command::new("sh");
        command.args(["-c", "echo $$ >pid; exec \"$0\" fdu modify form note", BINARY]);
        command.current_dir(folder.path()).env("XDG_STATE_HOME", folder.join("state"));
        let _terminal = editing(&folder, &command, "vt100");
        let kill = format!("kill {signal} {}", folder.read("pid"));
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        let kept = || std::fs::read_to_string(folder.join("note.unsaved")).ok();
        assert_eq!(eventually("the changes to be kept", kept), NOTE.replace("Note", "Vote"));
        assert_eq!(folder.read("note.flg"), NOTE);
    }
}

#[test]
fn without_a_terminal_or_with_a_faulty_form_it_says_why() {
    let folder = Folder::new();
    let ran = folder.command(&["fdu", "create", "form", "x"]).output().unwrap();
    assert_has(&String::from_utf8_lossy(&[ran.stdout, ran.stderr].concat()), "%FED-E-NOTERMINAL");
    folder.write("note.flg", "FIELD NAME=A (1,1);");
    let mut terminal = Terminal::running(&modify(&folder), "vt100");
    assert_eq!(terminal.wait_for("NOPICTURE").wait_for("%FED-E-FAULTY").exit_status(), Some(1));
}

#[test]
fn a_served_user_sees_broadcasts_and_loses_nothing_when_the_line_drops() {
    let folder = site("home = '../homes/{user}'");
    folder.add_user("ann", "secret");
    let gateway = Gateway::start(&folder, &["serve", "app", "--dcl"]);
    let mut terminal = Terminal::telnet(gateway.telnet(), "vt220");
    terminal.wait_for("Username:").keys("ann<RETURN>secret<RETURN>fdu create form x<RETURN>");
    terminal.wait_for("Form editor").keys("l<RETURN>Half").wait_for("(1,5)");
    folder.run(&["broadcast", "Down at noon"]).succeeds();
    terminal.wait_for("Down at noon").keys(" done").wait_for("Half done");
    assert_has(&terminal.screen(), "Down at noon");
    terminal.keys("<LEFT>").wait_for("(1,9)").keys("<^T>").wait_for("Down at noon");
    drop(terminal);
    let mut terminal = Terminal::telnet(gateway.telnet(), "vt100");
    terminal.keys("ann<RETURN>secret<RETURN>").wait_for("Take up a session").keys("<RETURN>");
    terminal.wait_for("Half done").wait_for_cursor(1, 9);
    drop(terminal);
    eventually("the wait", || {
        folder.run(&["sessions"]).succeeds().contains("(waiting)").then_some(())
    });
    folder.run(&["disconnect", "1"]).succeeds();
    let kept = || std::fs::read_to_string(folder.join("homes/ann/x.unsaved")).ok();
    assert_has(&eventually("the changes to be kept", kept), "'Half done'");
}

#[test]
fn the_editor_makes_a_hard_copy_where_the_settings_say() {
    let folder = Folder::new();
    folder.write("goldkey.toml", "hard-copy = 'copies'");
    let mut terminal = editing(&folder, &modify(&folder), "vt100");
    terminal.keys("<PF4>").wait_for(".txt");
    let copy = folder.join("copies").read_dir().unwrap().next().unwrap().unwrap();
    assert_has(&std::fs::read_to_string(copy.path()).unwrap(), "Vote");
}
