//! Steps in a DCL server.

use super::rig::{Rig, select};

const SETTINGS: &str = r#"
[dcl.scripts]
note = ["sh", "-c", 'printf "%s|" "$P1" "$P2" "$P3" >noted; echo "Noted $P1"; test "$P1" != BAD']
[hosts.shell]
command = ["sh", "-c", 'echo "On a terminal with $P1"; read line']
users = ["*"]
shared = false
"#;

fn with_step(step: &str) -> Rig {
    let rig = Rig::new("");
    rig.servers("A: DCL PROCESS;")
        .settings(SETTINGS)
        .task(&format!("WAIT; PROCESSING {step} IN A;"));
    rig
}

#[test]
fn a_selection_string_reaches_an_image_as_data() {
    let rig = with_step("IMAGE IS \"SYS$SYSTEM:NOTE.EXE\"");
    let gateway = rig.serve();
    select(&gateway, "a;b \"$(touch x) `y`\" it's").wait_for("Noted A;B");
    assert_eq!(rig.read("noted"), "A;B|$(touch x) `y`|IT'S|");
    select(&gateway, "bad").wait_for("Noted BAD").keys("<RETURN>").wait_for("NOTE failed");
    select(&gateway, "1 2 3 4 5 6 7 8 9").keys("<RETURN>").wait_for("more than 8 parameters");
}

#[test]
fn a_command_goes_through_the_tables_and_takes_no_qualifier_from_its_user() {
    let rig = with_step("DCL COMMAND IS \"$ JOT 'P1'\"");
    rig.write("jot.cld", "DEFINE VERB JOT IMAGE NOTE PARAMETER P1 QUALIFIER ERASE\n");
    rig.settings("[dcl.images]\nnote = ['sh', '-c', 'head -n 1 >noted']");
    rig.run(&["task", ".", "t", "--selection", "x/erase"]).succeeds();
    let command = crate::support::json(&rig.read("noted"))["command"].to_string();
    assert!(command.contains("\"X/ERASE\"") && !command.contains("\"ERASE\""), "{command}");
    with_step("DCL COMMAND IS \"$SPAWN\"").fails("SPAWN failed");
}

#[test]
fn a_host_is_bridged_and_what_is_not_mapped_is_named() {
    let rig = with_step("DCL COMMAND IS \"$SHELL 'P2'\"");
    let gateway = rig.serve();
    let mut terminal = select(&gateway, "one \"Two 2\"");
    terminal.wait_for("On a terminal with Two 2").keys("<RETURN>").wait_for("Press Return");
    terminal.keys("<RETURN>").wait_for("Selection:");
    rig.fails("SHELL needs a terminal");
    with_step("DATATRIEVE COMMAND IS \"REPORT\"").fails("no program for the image DATATRIEVE");
}
