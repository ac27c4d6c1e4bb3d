//! `goldkey emulate`.

use serde_json::json;

use crate::support::{self, Folder};

#[test]
fn the_screen_is_printed_from_a_file_or_standard_input() {
    let (folder, sent) = (Folder::new(), "one\x1b[2;3H\x1b(0lqk");
    folder.write("sent", sent);
    for file in ["sent", "-"] {
        let arguments = ["emulate", "--terminal", "VT100", "--rows", "3", file];
        let input = if file == "-" { sent } else { "" };
        assert_eq!(folder.run_with_input(&arguments, input).succeeds(), "one\n  ┌─┐\n\n");
    }
}

#[test]
fn json_has_the_cursor_the_colours_and_the_replies() {
    let arguments = ["emulate", "--terminal", "xterm", "--columns", "20", "--json", "-"];
    let sent = "a\x1b[1;31;48;2;0;0;255m日\x07\x1b[6n";
    let found = support::json(&Folder::new().run_with_input(&arguments, sent).succeeds());
    let span = json!({
        "column": 2, "width": 2, "attributes": ["bold"], "foreground": 1, "background": "#0000ff",
    });
    assert_eq!(found["lines"][0], json!({"text": "a日", "size": "single", "spans": [span]}));
    assert_eq!(found["cursor"], json!({"row": 1, "column": 4, "visible": true}));
    assert_eq!(
        json!([found["columns"], found["bells"], found["replies"]]),
        json!([20, 1, "\x1b[1;4R"])
    );
}

#[test]
fn a_refusal_names_its_cause() {
    let folder = Folder::new();
    folder.run(&["emulate", "--terminal", "vt100", "missing"]).fails(1, "cannot read missing");
    folder.run(&["emulate", "--terminal", "vt9000", "-"]).fails(1, "vt9000");
    folder.run(&["emulate", "--terminal", "vt100", "--rows", "256", "-"]).fails(2, "1..=255");
}
