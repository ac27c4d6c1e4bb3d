//! What lines and terminals do to a session: flow control, parity, noise and stalls.

use std::time::Duration;

use crate::serving::{at_form, customers, station};
use crate::support::{Folder, Gateway, Pty, Terminal, assert_has, json};

/// For this long, something that must not happen is watched for.
const A_WHILE: Duration = Duration::from_millis(300);

fn on_serial(folder: &Folder, options: &str, kind: &str) -> (Gateway, Terminal) {
    let pty = Pty::new();
    (station(folder, &["--serial", &format!("{},{options}", pty.path)]), pty.terminal(kind))
}

#[test]
fn xoff_holds_the_screen_and_its_broadcast_on_every_line() {
    let folder = Folder::with_starter();
    let (gateway, serial) = on_serial(&folder, "terminal=vt220,baud=115200", "vt220");
    let ssh = Terminal::ssh(gateway.ssh(), "ann", None, "vt220");
    for (n, mut terminal) in
        [serial, ssh, Terminal::telnet(gateway.telnet(), "vt220")].into_iter().enumerate()
    {
        terminal.wait_for("F2: help").keys("A").wait_for("A___").wait_for_cursor(6, 17);
        // The completion proves that the keys were read while the screen was held.
        terminal.send(b"\x13d\x1b\x13[Ca\x13\r");
        assert_eq!(customers(&gateway, n + 1)[n].replace(' ', ""), "Ada");
        folder.run(&["broadcast", &format!("News {n}")]).succeeds();
        terminal.keys("Bo<TAB>");
        assert!(!terminal.listen(A_WHILE), "sent while held");
        terminal
            .send(b"\x11")
            .wait_for("Bo___")
            .wait_for(&format!("News {n}"))
            .wait_for_cursor(7, 16);
    }
}

#[test]
fn a_held_terminal_gets_the_newest_screen_and_no_backlog() {
    let folder = Folder::with_starter();
    let gateway = station(&folder, &[]);
    let mut terminal = at_form(&gateway, "vt100");
    let before = terminal.bytes().len();
    terminal.keys(&format!("<^S>{}last", "a long name, soon gone<RETURN>".repeat(200)));
    gateway.completions(200);
    terminal.keys("<^Q>").wait_for("last___");
    assert!(terminal.bytes().len() - before < 200, "{}", terminal.bytes()[before..].escape_ascii());
}

#[test]
fn parity_bits_and_keepalive_nuls_are_not_text() {
    let folder = Folder::with_starter();
    let (gateway, mut terminal) =
        on_serial(&folder, "terminal=vt220,baud=115200,format=7E1", "vt220");
    let even = |byte: &u8| byte | ((byte.count_ones() as u8 & 1) << 7);
    terminal
        .wait_for("F2: help")
        .send(b"\0\0Ca\0t\x1b\0[Dr\r".iter().map(even).collect::<Vec<_>>());
    assert_eq!(customers(&gateway, 1), ["Car"]);
    assert!(terminal.bytes().is_ascii());
}

#[test]
fn every_form_of_telnets_return_is_one_return() {
    let folder = Folder::with_starter();
    let gateway = station(&folder, &[]);
    let mut terminal = Terminal::silent_telnet(gateway.telnet(), "vt100");
    terminal.wait_for("F2: help").send(b"a\r\0b\r\nc\r");
    assert_eq!(customers(&gateway, 3), ["a", "b", "c"]);
    terminal.send(b"\nd").wait_for("d___");
    assert!(!terminal.has_bytes(b"\x07"));
}

#[test]
fn a_key_split_around_a_broadcast_is_still_one_key_and_unknown_sequences_type_nothing() {
    let folder = Folder::with_starter();
    let (gateway, mut terminal) = on_serial(&folder, "terminal=vt100,baud=19200", "vt100");
    terminal.wait_for("F2: help").send(b"ab\x1b[99;9z\x1b[").wait_for("ab___");
    folder.run(&["broadcast", "Hello"]).succeeds();
    terminal.wait_for("Hello").send(b"Dc\r");
    assert_eq!(customers(&gateway, 1), ["ac"]);
}

#[test]
fn the_erase_key_follows_the_terminal_or_the_lines_setting() {
    let folder = Folder::with_starter();
    let (gateway, mut set) =
        on_serial(&folder, "terminal=vt100,baud=115200,erase=backspace", "vt100");
    set.wait_for("F2: help").keys("Adx<^H>a<RETURN>");
    gateway.completions(1);
    at_form(&gateway, "xterm").keys("Bxx<^H><DELETE>o<RETURN>");
    gateway.completions(2);
    at_form(&gateway, "vt100").keys("Dy<TAB><^H>C<RETURN>");
    assert_eq!(customers(&gateway, 3), ["Ada", "Bo", "Cy"]);
}

#[test]
fn an_unknown_terminal_is_asked_and_a_silent_one_is_a_vt100() {
    let folder = Folder::with_starter();
    let gateway = station(&folder, &[]);
    let mut answering = Terminal::telnet(gateway.telnet(), "vt-nonesuch");
    answering.wait_for_bytes(b"\x1b[c").send(b"A\x1b[?62;1;2;6;7;8;9cda").wait_for("Ada___");
    let _silent = at_form(&gateway, "vt-nonesuch");
    let listed = json(&folder.run(&["sessions", "--json"]).succeeds());
    assert_eq!([&listed[0]["terminal"], &listed[1]["terminal"]], ["vt220", "vt100"]);
}

#[test]
fn text_arrives_and_leaves_in_the_terminals_own_set() {
    let folder = Folder::with_starter();
    let (gateway, mut german) =
        on_serial(&folder, "terminal=vt220,baud=115200,charset=german", "vt220");
    german.wait_for("F2: help").send(b"M}ller\r");
    gateway.completions(1);
    let mut multinational = at_form(&gateway, "vt220");
    multinational.send(b"\xd7uvre").wait_for_bytes(b"\xd7uvre").send(b"\r");
    assert_eq!(customers(&gateway, 2), ["Müller", "Œuvre"]);

    // In UTF-8 these hold 8F, 8E and 90, which a VT220 would obey.
    folder.run(&["broadcast", "a⏎bА end"]).succeeds();
    assert!(!multinational.wait_for(" end").bytes().iter().any(|byte| (0x80..0xA0).contains(byte)));
}

#[test]
fn a_line_without_flow_control_gets_fill_and_never_its_notation() {
    let folder = Folder::with_starter();
    let (_gateway, mut terminal) =
        on_serial(&folder, "terminal=vt100,baud=19200,flow=none", "vt100");
    terminal.wait_for("F2: help");
    assert!(terminal.has_bytes(b"\0\0\0") && !terminal.has_bytes(b"$<"));
}

#[test]
fn a_peer_that_never_reads_delays_nobody() {
    let folder = Folder::with_starter();
    let (gateway, mut stuck_port) = on_serial(&folder, "terminal=vt100,baud=4000000", "vt100");
    let mut stuck_socket = Terminal::telnet(gateway.telnet(), "vt100");
    stuck_port.wait_for("F2: help");
    for round in 1..=90 {
        for stuck in [&mut stuck_port, &mut stuck_socket] {
            stuck.keys("<^R>x<RETURN>");
        }
        if round % 3 == 0 {
            gateway.completions(2 * round);
        }
    }
    at_form(&gateway, "vt100").keys("Ada").wait_for("Ada___");
    assert_eq!(folder.run(&["broadcast", "Hello"]).succeeds().split(' ').next(), Some("Sent"));
    stuck_port.wait_for("Hello");
}

#[test]
fn noise_ends_no_other_session() {
    let folder = Folder::new();
    let gateway = Gateway::start(&folder, &["demo"]);
    let mut quiet = Terminal::telnet(gateway.telnet(), "vt100");
    quiet.keys("2<RETURN>2<RETURN>ab").wait_for("AB-____");
    let mut seed = 1978_u32;
    for kind in ["vt52", "vt100", "vt220-8bit", "xterm"] {
        let mut noisy = Terminal::ssh(gateway.ssh(), "noise", None, kind);
        let noise = (0..20_000).map(|_| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            (seed >> 24) as u8
        });
        noisy.wait_for("Selection");
        // It may happen to press the keys that leave.
        let _ = std::io::Write::write_all(
            &mut noisy.line(),
            &noise.chain(*b"\x18\x18\x11\x03\x03\x03").collect::<Vec<_>>(),
        );
        noisy.wait_for_close();
    }
    assert_has(&quiet.keys("12").wait_for("AB-12__").screen(), "Add a part");
}

/// Runs `line-test` against a terminal that loses the last `lost` characters of each screen.
fn line_test(lost: usize) -> crate::support::Ran {
    let (folder, pty) = (Folder::new(), Pty::new());
    let port = format!("{},baud=115200", pty.path);
    let mut terminal = pty.terminal("vt100");
    let running = std::thread::spawn(move || folder.run(&["line-test", &port]));
    for asked in 1..=4 {
        let questions =
            |terminal: &Terminal| terminal.bytes().windows(4).filter(|it| it == b"\x1b[6n").count();
        let (line, column) =
            terminal.wait_until("a question", |it| questions(it) == asked).cursor();
        terminal.send(format!("\x1b[{line};{}R", column.saturating_sub(lost).max(1)));
    }
    running.join().unwrap()
}

#[test]
fn the_line_test_exposes_a_line_that_loses_characters() {
    assert_has(&line_test(0).succeeds(), "Nothing was lost at 11520 characters a second.");
    let lossy = line_test(7);
    assert_has(&lossy.stdout, "Round 3: sent 1800, and the terminal showed 1793");
    lossy.fails(1, "try `rate=5760`");
}
