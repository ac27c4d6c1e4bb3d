//! `goldkey request` and `goldkey keys`.

use std::process::Command;

use rustix::termios::{LocalModes, tcgetattr};

use crate::support::{BINARY, Folder, Terminal, assert_has, json};

fn editing() -> Folder {
    let folder = Folder::with_starter();
    let request =
        folder.read("app/order_entry.rdf").replace("INPUT %ALL;", "INPUT %ALL; OUTPUT %ALL;");
    folder.write("app/edit.rdf", request);
    folder
}

#[test]
fn a_shell_script_captures_the_completion_and_gets_its_terminal_back() {
    let folder = Folder::with_starter();
    let mut script = Command::new("sh");
    script.args([
        "-c",
        "order=$(\"$0\" request app order_entry </dev/null); echo \"$order\" >got",
        BINARY,
    ]);
    script.current_dir(folder.path()).env("XDG_STATE_HOME", folder.path());
    let mut terminal = Terminal::running(&script, "vt100");
    terminal.wait_for("F2: help").keys("Ada<RETURN>");
    assert_eq!((terminal.exit_status(), terminal.cursor()), (Some(0), (24, 1)));
    assert_eq!(json(&folder.read("got"))["records"]["ORDER"]["CUSTOMER"], "Ada");
    assert!(
        tcgetattr(terminal.line())
            .unwrap()
            .local_modes
            .contains(LocalModes::ECHO | LocalModes::ICANON)
    );
}

#[test]
fn a_completion_can_be_edited_again_in_place() {
    let folder = editing();
    folder.write(
        "order.json",
        "\u{feff}{\"order\": {\"customer\": \"Ada\", \"price\": 12345.60}}\r\n",
    );
    let command = folder.command(&[
        "request",
        "app",
        "edit",
        "--records",
        "order.json",
        "--output",
        "order.json",
    ]);
    for (shown, typed, stored) in [("Ada_", "I<RETURN>", "Ida"), ("Ida_", "O<RETURN>", "Oda")] {
        let mut terminal = Terminal::running(&command, "vt220");
        assert_eq!(
            terminal.wait_for(shown).wait_for("12345.60").keys(typed).exit_status(),
            Some(0)
        );
        assert_has(
            &folder.read("order.json"),
            &format!(r#""CUSTOMER":"{stored}","ITEM":"","QUANTITY":0,"PRICE":12345.60"#),
        );
    }
    let before = folder.read("order.json");
    assert_eq!(
        Terminal::running(&command, "vt220").wait_for("Oda_").keys("X<^C>").exit_status(),
        Some(1)
    );
    assert_eq!(folder.read("order.json"), before);
}

#[test]
fn bad_records_or_a_bad_output_are_refused_before_anything_is_typed() {
    let folder = editing();
    for (records, saying) in [
        ("{", "line 1"),
        ("[]", "must be an object"),
        (r#"{"ORDRE": {}}"#, "it has ORDER"),
        (r#"{"ORDER": {"QUANTITY": 1000}}"#, "ORDER.QUANTITY"),
    ] {
        folder
            .run_with_input(&["request", "app", "edit", "--records", "-"], records)
            .fails(1, saying);
    }
    folder
        .run(&["request", "app", "edit", "--output", "absent/x"])
        .fails(1, "cannot write absent/x");
    let latin = b"{\"ORDER\":\n{\"CUSTOMER\": \"B\xe2s\xf4\"}}";
    folder
        .run_with_input(&["request", "app", "edit", "--records", "-"], latin)
        .fails(1, "line 2 is not UTF-8");
    folder.run(&["request", "app", "edti"]).fails(1, "did you mean EDIT?");
}

#[test]
fn keys_shows_what_was_sent_and_what_it_means() {
    let folder = Folder::new();
    let mut terminal = Terminal::running(&folder.command(&["keys"]), "vt220");
    let row = |terminal: &Terminal, n: usize| {
        terminal.rows()[4 + n].split_whitespace().collect::<Vec<_>>().join(" ")
    };
    terminal.wait_for("Ctrl-C ends").keys("<GOLD>").wait_for("GOLD");
    terminal.send(b"\x1b[29~").wait_for("DO").send(b"\x1b[99z").wait_for("(no key) ");
    assert_eq!(row(&terminal, 0), "ESC O P PF1 PF1 GOLD");
    assert!(row(&terminal, 1).starts_with("ESC [ 2 9 ~ DO Do"));
    assert_eq!(terminal.keys("<^C>").exit_status(), Some(0));
    assert!(terminal.has_bytes(b"\x1b>"));
}
