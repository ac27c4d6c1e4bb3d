//! The script language, as people write it.

use super::drive;
use crate::support::{Folder, assert_has};

#[test]
fn a_script_is_read_however_it_was_saved() {
    let script = "! From VMS\nVERSION 1\n\tWAIT Text\"é#\"  AT 1, 1 # a comment\n\n\
                  Key return\u{A0}\nwait end\nprint text in 1\n";
    let utf16 = format!("\u{FEFF}{script}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = script.replace('\u{A0}', "").chars().map(|c| c as u8).collect();
    for bytes in [script.into(), script.replace('\n', "\r\n").into_bytes(), utf16, latin1] {
        let host = ["--terminal", "xterm", "exec:echo 'é#'; read x"];
        assert_eq!(drive(&Folder::new(), &host, bytes).succeeds(), "é#\n");
    }
}

#[test]
fn every_error_is_shown_before_the_host_is_called() {
    let mistakes = [
        ("wiat ready", "did you mean wait?"),
        ("wait redy", "did you mean ready?"),
        ("sleep 1", "there is no sleep"),
        ("type hello", "expected a text in quotes, not hello"),
        ("type \"hello", "the quotes are not closed"),
        ("type “hello”", "curly quote"),
        (r#"type "C:\dos""#, "single quotes have none"),
        ("type 'a' 'b'", "expected the end of the line"),
        ("key", "expected a key"),
        ("key PF9", "is not a key"),
        ("key 99999*TAB", "1 to 10000 times"),
        ("wait text ''", "any screen has it"),
        (r#"wait text "a\n""#, "use a pattern"),
        ("wait pattern '('", "unclosed group"),
        ("wait cursor at 0,1", "expected a region"),
        ("expect light 5", "lights are 1 to 4"),
        ("save 'a.png'", ".svg, .txt or .json"),
        ("timeout -1", "seconds above 0"),
        ("version 2", "version 1, not 2"),
        ("password sesame", "write password env NAME"),
        ("pasword \"sesame\"", "write password env NAME"),
    ];
    let (folder, script) = (Folder::new(), mistakes.map(|(line, _)| line).join("\n"));
    let said =
        drive(&folder, &["exec:touch called"], script).fails(1, "21 errors in standard input");
    for (number, (_, why)) in (1..).zip(mistakes) {
        let start = format!("standard input:{number}: ");
        assert_has(said.lines().find(|line| line.starts_with(&start)).unwrap(), why);
    }
    assert!(!said.contains("sesame") && !folder.join("called").exists());
}

#[test]
fn wrong_usage_is_status_2_and_a_wrong_input_is_1() {
    let folder = Folder::new();
    folder.run(&["drive", "exec:true"]).fails(2, "<SCRIPT>");
    folder.run(&["drive", "exec:true", "none.drive"]).fails(1, "none.drive");
    drive(&folder, &["localhost:2222"], "screen").fails(2, "a target is ssh://");
    drive(&folder, &["exec:true"], "# nothing").fails(1, "has no steps");
    drive(&folder, &["--terminal", "vt221", "exec:true"], "screen").fails(1, "did you mean vt220?");
}
