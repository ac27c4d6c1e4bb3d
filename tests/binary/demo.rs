//! The demo, on each terminal over each line.

use std::process::Command;

use rustix::process::Signal;

use crate::support::{BINARY, Folder, Gateway, Pty, Terminal, scenario};

fn visit(kind: &str, line: &str) {
    let (folder, pty) = (Folder::new(), Pty::new());
    let serial = format!("{},terminal={kind},baud=115200", pty.path);
    let gateway = Gateway::start(&folder, &["demo", "--serial", &serial]);
    let mut terminal = match line {
        "ssh" => Terminal::ssh(gateway.ssh(), "clerk", None, kind),
        "telnet" => Terminal::telnet(gateway.telnet(), kind),
        _ => pty.terminal(kind),
    };
    scenario::work(&mut terminal, &folder);
    scenario::leave(&mut terminal);
    if line == "serial" {
        terminal.wait_for("Selection");
    } else {
        assert_eq!(terminal.wait_for_close().cursor(), (24, 1));
    }
}

macro_rules! visits {
    ($($name:ident: $kind:literal $line:literal,)*) => {
        $(#[test] fn $name() { visit($kind, $line) })*
    };
}

visits! {
    a_vt52_over_ssh: "vt52" "ssh",
    a_vt52_over_telnet: "vt52" "telnet",
    a_vt52_over_serial: "vt52" "serial",
    a_vt100_over_ssh: "vt100" "ssh",
    a_vt100_over_telnet: "vt100" "telnet",
    a_vt100_over_serial: "vt100" "serial",
    a_vt220_over_ssh: "vt220" "ssh",
    a_vt220_over_telnet: "vt220" "telnet",
    a_vt220_over_serial: "vt220" "serial",
    a_vt220_with_8_bit_controls_over_serial: "vt220-8bit" "serial",
    an_xterm_over_ssh: "xterm-256color" "ssh",
}

#[test]
fn the_demos_own_pty_asks_the_terminal_what_it_is() {
    let folder = Folder::new();
    let gateway = Gateway::start(&folder, &["demo"]);
    let mut terminal = Terminal::open(&gateway.pty(), "vt52");
    terminal.wait_for_bytes(b"\x1bZ").send(b"\x1b/K");
    scenario::work(&mut terminal, &folder);
}

#[test]
fn parts_survive_a_kill_and_their_text_stays_text() {
    let folder = Folder::new();
    let mut first = Gateway::start(&folder, &["demo"]);
    let name = "Größe '); DROP TABLE part; 端末";
    let mut terminal = Terminal::telnet(first.telnet(), "xterm");
    terminal
        .keys(&format!("2<RETURN>2<RETURN>aa0001<TAB>{name}<TAB>c<RETURN>"))
        .wait_for("Part AA-0001 added.");
    first.signal(Signal::KILL);
    first.exit_status();

    let second = Gateway::start(&folder, &["demo"]);
    Terminal::telnet(second.telnet(), "xterm")
        .keys("2<RETURN><GOLD>faa0001<RETURN>")
        .wait_for(name);
    let mut old = Terminal::telnet(second.telnet(), "vt100");
    old.keys("2<RETURN><GOLD>faa0001<RETURN>").wait_for("DROP TABLE part; ?");
    assert!(old.bytes().is_ascii());
}

#[test]
fn one_clerk_cannot_undo_anothers_change_unawares() {
    let folder = Folder::new();
    let gateway = Gateway::start(&folder, &["demo"]);
    let [mut first, mut second] = [(); 2].map(|()| Terminal::telnet(gateway.telnet(), "vt100"));
    for clerk in [&mut first, &mut second] {
        clerk.keys("2<RETURN>1<RETURN>vt0100<RETURN>").wait_for("Video terminal, VT100");
    }
    first.keys("<^U>First<RETURN>").wait_for("saved");
    second.keys("<^U>Second<RETURN>").wait_for("someone else").wait_for("First___");
}

#[test]
fn an_unknown_or_taken_number_is_explained() {
    let folder = Folder::new();
    let gateway = Gateway::start(&folder, &["demo"]);
    let mut terminal = Terminal::telnet(gateway.telnet(), "vt100");
    terminal.keys("2<RETURN>1<RETURN>qq9999<RETURN>").wait_for("There is no part QQ-9999");
    terminal
        .keys("<GOLD>avt0100<TAB>Twin<TAB>t<RETURN>")
        .wait_for("There is a part VT-0100 already");
    terminal.wait_for("Twin___");
}

#[test]
fn a_damaged_database_is_reported_and_left_alone() {
    let folder = Folder::new();
    let junk = "not a database, but long enough to be taken for one\n".repeat(20);
    folder.write("state/goldkey/warehouse.sqlite", &junk);
    folder.run(&["demo", "--ssh", "0"]).fails(1, "warehouse.sqlite");
    assert_eq!(folder.read("state/goldkey/warehouse.sqlite"), junk);
}

#[test]
fn the_menu_leads_to_nothing_that_the_settings_name() {
    let folder = Folder::new();
    folder.write("other.toml", "[dcl.scripts]\nwarehouse = ['touch', 'reached']");
    let gateway = Gateway::start(&folder, &["demo", "--config", "other.toml"]);
    Terminal::telnet(gateway.telnet(), "vt100").keys("parts<RETURN>").wait_for("GOLD is PF1");
}

#[test]
fn a_terminal_is_shown_the_welcome_and_no_chatter() {
    let folder = Folder::new();
    let mut terminal = Terminal::running(&folder.command(&["demo", "--telnet", "0"]), "xterm");
    assert_eq!(terminal.wait_for("Ctrl-C here").keys("<^C>").exit_status(), Some(0));
    assert!(terminal.rows()[0].starts_with("The warehouse demo") && !terminal.has_bytes(b"INFO"));
}

#[test]
fn in_a_pipe_the_welcome_follows_the_log_of_the_start() {
    let (folder, mut shell) = (Folder::new(), Command::new("sh"));
    shell.args(["-c", "\"$0\" demo --state state --ssh 0 --telnet 0 2>&1 | cat", BINARY]);
    let mut terminal = Terminal::running(shell.current_dir(folder.path()), "xterm");
    let shown = String::from_utf8(terminal.wait_for("Ctrl-C here").bytes()).unwrap();
    terminal.keys("<^C>").wait_for_close();
    let (log, _) = shown.split_once("The warehouse demo").unwrap();
    assert_eq!(log.matches("listening for").count(), 3, "{shown}");
}
