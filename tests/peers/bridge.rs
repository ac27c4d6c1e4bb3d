//! Real programs and a simulated PDP-11, through the bridge.

use std::net::TcpListener;

use crate::clients::command;
use crate::support::{BINARY, Folder, Gateway, Terminal};

/// What the program is shown, and what the user has.
const PAIRS: [(&str, &str); 4] =
    [("xterm", "vt100"), ("xterm", "vt52"), ("vt100", "vt52"), ("vt52", "vt100")];

fn run(folder: &Folder, (emulated, real): (&str, &str), program: &[&str]) -> Terminal {
    let mut command = folder.command(&[&["run", "--emulate", emulated, "--"], program].concat());
    Terminal::running(command.env("HOME", folder.path()).env("LESS", ""), real)
}

fn with_numbered_lines() -> Folder {
    let folder = Folder::new();
    folder.write("text", String::from_iter((1..=200).map(|n| format!("line {n}.\n"))));
    folder
}

#[test]
fn vim_edits_a_file() {
    for pair in PAIRS {
        let folder = with_numbered_lines();
        let mut user = run(&folder, pair, &["vim", "--clean", "-n", "text"]);
        user.wait_for("line 23.")
            .keys("100G")
            .wait_for("line 100.")
            .keys("<DOWN><DOWN><UP><RIGHT>iXY<DELETE>");
        user.wait_for("lXine 101.").send(b"\x1b").wait_for_no("INSERT");
        assert_eq!(user.keys(":wq<RETURN>").exit_status(), Some(0), "{pair:?}");
        assert_eq!(folder.read("text").lines().nth(100), Some("lXine 101."), "{pair:?}");
    }
}

#[test]
fn less_pages_both_ways_and_searches() {
    for pair in PAIRS {
        let folder = with_numbered_lines();
        let mut user = run(&folder, pair, &["less", "text"]);
        let page = |first: usize| {
            let lines: Vec<_> = (first..first + 23).map(|n| format!("line {n}.")).collect();
            move |user: &Terminal| user.rows()[..23] == lines
        };
        user.wait_until("the first page", page(1))
            .keys(" <DOWN>")
            .wait_until("the second", page(25));
        user.keys("<UP><UP>").wait_until("two lines back", page(23));
        user.keys("/ne 150<RETURN>").wait_until("the match", page(150));
        assert_eq!(user.keys("q").exit_status(), Some(0), "{pair:?}");
    }
}

#[test]
fn dialog_takes_a_choice_from_its_menu() {
    for pair in PAIRS {
        let folder = Folder::new();
        let menu = "dialog --menu 'Pick a café' 12 40 3 a Apple b Banana c Cherry 2>chosen";
        let mut user = run(&folder, pair, &["sh", "-c", menu]);
        // A VT52 has a horizontal line, but no corners.
        let corner = match pair {
            ("vt52", _) => "+───",
            (_, "vt52") => "+---",
            _ => "┌───",
        };
        user.wait_for("Cherry").wait_for("Cancel").wait_for(corner);
        assert!(user.bytes().is_ascii(), "{pair:?}");
        assert_eq!(user.keys("<DOWN><DOWN><UP><RETURN>").exit_status(), Some(0), "{pair:?}");
        assert_eq!(folder.read("chosen"), "b", "{pair:?}");
    }
}

#[test]
fn dialog_can_show_its_choice_by_the_cursor_where_there_is_no_reverse_video() {
    let run = format!("exec:'{BINARY}' run --emulate xterm --");
    let host = format!("{run} dialog --visit-items --menu Pick 12 40 3 a Apple b Banana");
    let script = "wait text 'Banana' in 10\nwait cursor in 9\nkey DOWN\nwait cursor in 10";
    Folder::new().run_with_input(&["drive", "--terminal", "vt52", &host, "-"], script).succeeds();
}

#[test]
fn simhs_console_is_a_host() {
    let folder = Folder::new();
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    // Waits for a character from the console, and sends back the next in the alphabet.
    let program = [
        "1000 TSTB @#177560",
        "1004 BPL 1000",
        "1006 MOVB @#177562,R0",
        "1012 INC R0",
        "1014 TSTB @#177564",
        "1020 BPL 1014",
        "1022 MOVB R0,@#177566",
        "1026 BR 1000",
    ];
    let deposits = program.map(|line| format!("deposit {line}\n")).concat();
    let start = format!(
        "set cpu 11/70\nset tti 7b\nset tto 7b\nset console telnet={port}\n{deposits}go 1000\n"
    );
    folder.write("start.ini", start);
    let host = format!(
        "[hosts.pdp11]\nconnect = 'telnet://127.0.0.1:{port}'\nterminal = 'vt52'\nusers = ['*']"
    );
    folder.write("site/goldkey.toml", host);

    let gateway = Gateway::start(&folder, &["serve", "site", "--no-login"]);
    let mut user = Terminal::ssh(gateway.ssh(), "ann", None, "xterm");
    user.wait_for("being dialled again");
    let _simulator = Terminal::running(&command(&folder, "pdp11 start.ini"), "xterm");
    user.wait_for("PDP-11 simulator");
    for (typed, echoed) in [("H", "\nI"), ("A", "\nIB"), ("L", "\nIBM")] {
        user.keys(typed).wait_for(echoed);
    }
}
