//! Speed hunting, carrier and the printer port, simulated on pseudo-terminals.

use rustix::termios::{InputModes, OptionalActions, tcgetattr, tcsetattr};

use crate::serving::{customers, station};
use crate::support::{Folder, Gateway, Pty, Terminal, eventually};

/// A pty carries no Break. With PARMRK off, the kernel's mark for one can be sent as data.
fn press_break(terminal: &mut Terminal) {
    let mut modes = tcgetattr(terminal.line()).unwrap();
    modes.input_modes.remove(InputModes::PARMRK);
    tcsetattr(terminal.line(), OptionalActions::Now, &modes).unwrap();
    terminal.send(b"\xFF\0\0");
}

fn speed(terminal: &Terminal) -> u32 {
    tcgetattr(terminal.line()).unwrap().output_speed()
}

#[test]
fn break_finds_the_speed_before_sign_in_and_fill_follows_it() {
    let (folder, pty) = (Folder::with_starter(), Pty::new());
    folder.add_user("ann", "secret");
    let line = format!("{},terminal=vt100,fill=nul,baud=19200/4800", pty.path);
    let gateway = Gateway::start(&folder, &["serve", "app", "--serial", &line]);
    let mut terminal = pty.terminal("vt100");
    let fill = |terminal: &Terminal| terminal.bytes().iter().filter(|byte| **byte == 0).count();
    let prompts = |terminal: &Terminal| {
        String::from_utf8_lossy(&terminal.bytes()).matches("Username:").count()
    };
    terminal.wait_for("Username:").send(b"\0\0x").wait_for("Username: x");
    assert_eq!(speed(&terminal), 19200);
    let fast = fill(&terminal);

    press_break(&mut terminal);
    terminal.wait_until("a second prompt", |terminal| prompts(terminal) == 2);
    assert_eq!(speed(&terminal), 4800);
    let slow = fill(&terminal) - fast;
    assert!((1..fast / 3).contains(&slow), "{fast} NULs, then {slow}");

    terminal.keys("ann<RETURN>secret<RETURN>").wait_for("F2: help");
    press_break(&mut terminal);
    terminal.keys("Ada<RETURN>");
    assert_eq!((customers(&gateway, 1), speed(&terminal)), (vec!["Ada".into()], 4800));
}

#[test]
fn a_port_that_cannot_show_carrier_gets_no_session() {
    let (folder, pty) = (Folder::with_starter(), Pty::new());
    let gateway = station(&folder, &["--serial", &format!("{},carrier=on", pty.path)]);
    eventually("a warning", || gateway.log().find("it has no carrier signal to watch"));
    assert_eq!(folder.run(&["sessions", "--json"]).succeeds().trim(), "[]");
}

#[test]
fn hard_copy_goes_to_the_printer_port_in_place_of_a_file() {
    let folder = Folder::with_starter();
    folder.write("app/goldkey.toml", "request = 'order_entry'\nhard-copy = 'copies'");
    let arguments = ["serve", "app", "--no-login", "--telnet", "0,printer=on"];
    let gateway = Gateway::start_exactly(&folder, &arguments, None);

    let mut terminal = Terminal::telnet(gateway.telnet(), "vt220");
    terminal.wait_for("F2: help").keys("Ada<PF4>").wait_for_bytes(b"\x0c\x1b[4i");
    let sent = String::from_utf8_lossy(&terminal.bytes()).into_owned();
    let pieces = sent.split("\x1b[5i").skip(1).filter_map(|rest| rest.split("\x1b[4i").next());
    let printed: String = pieces.collect();
    assert!(printed.contains("Ada") && !printed.contains('\x1b'), "{printed:?}");
    assert!(!folder.join("app/copies").exists());

    let mut terminal = Terminal::telnet(gateway.telnet(), "vt52");
    terminal.wait_for("F2: help").keys("<^K>").wait_for("This terminal has no printer port");
}
