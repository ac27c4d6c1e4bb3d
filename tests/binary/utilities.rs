//! `goldkey rdu`, `goldkey fdu` and `goldkey adu`, with a real disk, editor and terminal.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::dcl::ends_with;
use crate::support::{Folder, Gateway, Terminal, assert_has, json};

const LIBRARY: &str = "CREATE LIBRARY SHOP.SALES
REQUEST IS ORDER_ENTRY WITH NAME TAKE; FILE IS 'DUA0:[LIVE]SALES';
END DEFINITION;
BUILD LIBRARY SHOP.SALES";

fn with_editor(mut command: Command, editor: &str) -> Command {
    command.env_remove("VISUAL").env("EDITOR", editor);
    command
}

#[test]
fn a_pipe_builds_a_library_that_needs_no_folder_and_whose_damage_is_named() {
    let folder = Folder::with_starter();
    folder.write("app/broken.rdf", "NONSENSE");
    let said = folder.run_with_input(&["rdu", "--app", "app"], LIBRARY).succeeds();
    assert_has(&said, "%RDU-I-NODIR");
    assert_has(&folder.read("app/shop/sales.ldf"), "REQUEST IS");
    fs::remove_dir_all(folder.join("app")).unwrap();
    let described = json(&folder.run(&["inspect", "sales.rlb"]).succeeds());
    assert_eq!(described["libraries"][0]["requests"], json(r#"["TAKE"]"#));

    let built = fs::read(folder.join("sales.rlb")).unwrap();
    for (at, why) in [(8, "use a later one"), (200, "it is damaged")] {
        let mut changed = built.clone();
        changed[at] += 1;
        folder.write("sales.rlb", changed);
        folder.run(&["check", "sales.rlb"]).fails(1, why);
    }
}

#[test]
fn one_command_sets_the_exit_status() {
    let folder = Folder::with_starter();
    folder.write("text/tow.txt", "END DEFINITION;");
    folder.write("jobs/all.com", "DELETE REQUEST NOTHING\nCOPY REQUEST TOW PULL");
    let run = |words: &str| {
        let (utility, words) = words.split_once(' ').unwrap();
        folder.run(&Vec::from_iter([utility, "--app", "app"].into_iter().chain(words.split(' '))))
    };
    run("rdu create request tow text/tow.txt").succeeds();
    run("rdu @jobs/all").fails(1, "at line 1 of jobs/all.com");
    run("dcl rdu validate request pull").succeeds();
    run("rdu nonsense").fails(1, "%RDU-W-IVVERB");
    run("fdu modify form order_form").fails(1, "%FDU-E-NOFRMMOD");
    assert_has(&run("fdu list form order_form").succeeds(), "CUSTOMER");
    folder.run(&["check", "app"]).succeeds();
    folder.run(&["rdu", "--app", "nowhere", "exit"]).fails(1, "nowhere");
}

#[test]
fn logical_names_give_the_start_up_file_and_the_default_directory() {
    let folder = Folder::new();
    let names = "[dcl.logicals]\nRDUINI = 'start.txt'\n'CDD$DEFAULT' = 'pay/weekly'";
    folder.write("goldkey.toml", names);
    folder.write("start.txt", "SHOW DEFAULT");
    folder.write("pay/weekly/slip.rdf", "END DEFINITION;");
    assert_has(&folder.run(&["rdu", "exit"]).succeeds(), "'CDD$TOP.PAY.WEEKLY'");
}

#[test]
fn modify_runs_the_editor_and_print_runs_lp() {
    let folder = Folder::new();
    folder.write("tow.rdf", "WAIT;\nEND DEFINITION;\n");
    folder.write("bin/lp", "#!/bin/sh\ncat > printed");
    fs::set_permissions(folder.join("bin/lp"), Permissions::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", folder.join("bin").display(), std::env::var("PATH").unwrap());
    let modify = |editor| {
        let mut command = with_editor(folder.command(&["rdu", "modify request tow/print"]), editor);
        command.env("PATH", &path).output().unwrap().status.success()
    };
    assert!(!modify("true") && !modify("false") && !modify("") && !modify("sed -i s/WAIT/WHAT/"));
    assert_eq!(folder.read("tow.rdf"), "WAIT;\nEND DEFINITION;\n");
    assert!(modify("sed -i 's/WAIT/RING BELL/'"));
    assert_eq!(folder.read("tow.rdf"), "RING BELL;\nEND DEFINITION;\n");
    assert_has(&folder.read("printed"), "0001 RING BELL;");
}

#[test]
fn the_prompt_lends_its_terminal_to_the_editor_and_knows_the_control_keys() {
    let folder = Folder::new();
    let editor = r#"edit() { echo Editing; read -r line; echo "$line" > "$1"; }; edit"#;
    let command = with_editor(folder.command(&["rdu"]), editor);
    let mut terminal = Terminal::running(&command, "vt100");
    ends_with(&mut terminal, "RDU>").keys("edit<RETURN>").wait_for("Editing");
    terminal.send("show log\r");
    ends_with(&mut terminal, "not logging to file RDULOG\nRDU>")
        .keys("cre<TAB> req<TAB> a<RETURN>");
    ends_with(&mut terminal, "RDUDFN>").send("\x03");
    ends_with(&mut terminal, "Control C\nRDU>").send("show version\x1a");
    terminal.wait_for("Goldkey RDU V");
    assert_eq!(terminal.exit_status(), Some(0));

    let mut terminal = Terminal::running(&folder.command(&["dcl"]), "vt100");
    ends_with(&mut terminal, "$").keys("fdu<RETURN>");
    ends_with(&mut terminal, "FDU>").send("create\x19");
    ends_with(&mut terminal, "*INTERRUPT*\n$");
}

#[test]
fn adu_builds_the_manuals_example_into_files_that_run_alone() {
    let folder = Folder::new();
    for block in include_str!("../../docs/acms-definitions.md").split("```\n! ").skip(1) {
        let (file, rest) = block.split_once('\n').unwrap();
        folder.write(file, rest.split("```").next().unwrap());
    }
    let page = include_str!("../../docs/adu.md").lines();
    let typed = Vec::from_iter(page.filter_map(|line| line.strip_prefix("ADU> "))).join("\n");
    folder.run_with_input(&["adu"], &typed).succeeds();
    assert_has(&folder.read("adulis.lis"), "CALL COUNT_PART USING QUERY, REPLY;");
    for (source, built, key) in [
        ("stock_group.gdf", "stock_group.tdb", "groups"),
        ("stock.adf", "stock.adb", "applications"),
        ("main.mdf", "main.mdb", "menus"),
    ] {
        let shown = |file| json(&folder.run(&["inspect", file]).succeeds())[key].clone();
        assert!(shown(source)[0].is_object());
        assert_eq!(shown(source), shown(built));
        folder.write(&format!("live/{built}"), fs::read(folder.join(built)).unwrap());
    }
    assert_has(&folder.run(&["check", "live"]).succeeds(), "no errors\n");
    folder.write("live/stores.py", "#!/bin/sh");
    fs::set_permissions(folder.join("live/stores.py"), Permissions::from_mode(0o755)).unwrap();
    let gateway = Gateway::start(&folder, &["serve", "live", "--menu", "main", "--no-login"]);
    let mut terminal = Terminal::telnet(gateway.telnet(), "vt100");
    terminal.wait_for("Count a part").keys("count<RETURN>").wait_for("Part:");
}

#[test]
fn spawn_runs_a_shell_for_whoever_runs_goldkey() {
    let folder = Folder::new();
    let said = folder.run_with_input(&["adu"], "SPAWN/OUTPUT=OUT echo Hello; cat\nSHOW VERSION");
    assert_has(&said.succeeds(), "Goldkey ADU");
    assert_eq!(folder.read("out.log"), "Hello\n");
    folder.run(&["adu", "spawn exit 3"]).fails(1, "%ADU-E-SPAWNFAIL");

    let mut terminal = Terminal::running(&folder.command(&["adu", "/path=sales"]), "vt100");
    ends_with(&mut terminal, "ADU>").keys("spawn expr 40 + 2<RETURN>");
    ends_with(&mut terminal, "42\nPress Return to go on").send("\r");
    ends_with(&mut terminal, "ADU>").keys("show default<RETURN>").wait_for("CDD$TOP.SALES");
}

#[test]
fn ctrl_c_in_a_subprocess_or_the_editor_is_for_that_program_alone() {
    let folder = Folder::new();
    let mut terminal = Terminal::running(&folder.command(&["adu"]), "vt100");
    ends_with(&mut terminal, "ADU>").keys("spawn expr 40 + 2; read -r line<RETURN>");
    terminal.wait_for("42").send("\x03").wait_for("Press Return").send("\r");
    ends_with(&mut terminal, "ADU>").keys("show version<RETURN>").wait_for("Goldkey ADU");

    folder.write("tow.rdf", "WAIT;\nEND DEFINITION;\n");
    let script = r#"trap 'echo Quit' INT; echo Editing
        until read -r line; do :; done; sed -i "s/WAIT/$line/" "$1""#;
    folder.write("editor", script);
    let command = with_editor(folder.command(&["rdu", "modify request tow"]), "sh editor");
    let mut terminal = Terminal::running(&command, "vt100");
    terminal.wait_for("Editing").send("\x03").wait_for("^C").send("RING BELL\r");
    assert_eq!(terminal.wait_for("Quit").exit_status(), Some(0));
    assert_has(&folder.read("tow.rdf"), "RING BELL;");
}
