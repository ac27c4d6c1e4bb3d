//! Against hosts that know nothing of Goldkey.

use std::io::{Read, Write};
use std::net::TcpListener;

use super::drive;
use crate::support::{Folder, assert_has, json};

#[test]
fn a_prompt_is_found_on_the_screen_though_its_bytes_never_spell_it() {
    let host = r"exec:printf '\033[3;4Hin: \033[3;1H\033[1ml\033[mox\bg\033[3;8H'; cat";
    let script = r#"
        wait text "login: " at 3,1
        wait cursor at 3,8
        expect pattern "^log\w+:$"
        expect line 3 "login:"
        expect bold at 3,1
        expect no bold in 3,2-3,80
        print text in 3,2-3,4"#;
    assert_eq!(drive(&Folder::new(), &[host], script).succeeds(), "ogi\n");
}

#[test]
fn a_gap_inside_a_repaint_is_not_taken_for_its_end() {
    let host = "exec:printf 'make -j'; sleep 0.6; printf 1; cat";
    let script = "wait text 'make'\nexpect line 1 'make -j1'\nprint text in 1";
    assert_eq!(drive(&Folder::new(), &[host], script).succeeds(), "make -j1\n");
}

#[test]
fn keys_wait_while_the_keyboard_is_locked() {
    let host = r"exec:printf '\033[2hbusy'; sleep 0.4; printf '\033[2l\n'; read x; echo got $x";
    let script = "wait text 'busy'\ntype \"all\\n\"\nexpect text 'got all'";
    drive(&Folder::new(), &[host], script).succeeds();
}

#[test]
fn only_what_the_script_types_is_sent_and_in_the_terminals_own_codes() {
    for (terminal, sent) in [("vt52", "a\r\x1bPQ\x1bA\x1bA"), ("vt100", "a\r\x1bOPQ\x1b[A\x1b[A")] {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let target = format!("tcp://{}", listener.local_addr().unwrap());
        let host = std::thread::spawn(move || {
            let (mut line, mut got) = (listener.accept().unwrap().0, String::new());
            line.write_all(b"hello").unwrap();
            line.read_to_string(&mut got).map(|_| got).unwrap()
        });
        let script = "expect text 'hello'\nscreen\ntype \"a\\n\"\nkey GOLD Q 2*UP";
        drive(&Folder::new(), &["--terminal", terminal, &target], script).succeeds();
        assert_eq!(host.join().unwrap(), sent);
    }
}

#[test]
fn what_cannot_be_done_is_explained() {
    for (host, script, why) in [
        ("cat", "timeout 0.2\nwait ready", "only Goldkey answers them"),
        ("yes", "timeout 0.2\nwait text 'no'", r#"after 200ms, "no" is not on the screen"#),
        ("exit 3", "wait text 'x'", r#"the session ended with exit status 3, and "x" is not"#),
        ("kill -9 $$", "expect exit 0", "the exit status is 137, not 0"),
        ("cat", "timeout 0.1\nwait end", "the session has not ended"),
        ("cat", "key DO", "this vt100 cannot type DO"),
        ("cat", "type 'aé'", r#"this vt100 cannot type "é""#),
        ("cat", "password 'aé'", "cannot type a character of the password"),
        ("cat", "password env GOLDKEY_NO_SUCH", "is not set"),
        ("cat", "break", "this line has no Break"),
        ("cat", "resize 300,80", "1 to 255 rows"),
        ("cat", "expect snapshot 'none.txt'", "--update writes it"),
    ] {
        drive(&Folder::new(), &["--terminal", "vt100", &format!("exec:{host}")], script)
            .fails(1, why);
    }
}

#[test]
fn the_host_is_told_the_terminal_and_its_size() {
    let folder = Folder::new();
    let mine = "format = 1\nname = 'mine'\ndescription = 'Mine'\ninherits = 'vt100'\n";
    folder.write("state/goldkey/terminals/mine.toml", mine);
    let host = "exec:echo $TERM; stty size; read x; stty size";
    let script = "wait line 2 '10 40'\nresize 12,50\nkey RETURN\nwait end\nscreen json";
    let options = ["--terminal", "mine", "--rows", "10", "--columns", "40", host];
    let screen = json(&drive(&folder, &options, script).succeeds());
    let line = |row: usize| screen["lines"][row]["text"].as_str().unwrap();
    assert_eq!((line(0), line(3), &screen["rows"]), ("mine", "12 50", &12.into()));
}

#[test]
fn a_snapshot_is_written_on_request_and_then_compared() {
    let folder = Folder::new();
    folder.write("t/a.drive", "wait end\nexpect snapshot 'shots/a.txt' except 1,6-1,20");
    let run = |more: &[&str]| folder.run(&[&["drive"], more, &["t/a.drive"]].concat());
    run(&["--update", "exec:echo Time 09:00; echo Stock 30"]).succeeds();
    assert_eq!(folder.read("t/shots/a.txt"), "Time\nStock 30\n");
    folder.write("t/shots/a.txt", "\u{FEFF}Time  \r\nStock 30\r\n\r\n");
    run(&["exec:echo Time 17:30; echo Stock 30"]).succeeds();
    run(&["exec:echo Time 17:30; echo Stock 31"]).fails(1, "  2 -Stock 30\n  2 +Stock 31\n");
    run(&["exec:echo Time; echo Stock 30; echo More"]).fails(1, "  3 -\n  3 +More\n");
}

#[test]
fn what_a_snapshot_leaves_out_need_not_be_blank_in_its_file() {
    let folder = Folder::new();
    let run = |shown: &str, step: &str| {
        let host = format!("exec:echo; echo '{shown}'");
        drive(&folder, &["--terminal", "xterm", &host], format!("wait end\n{step}"))
    };
    run("端末 09:00 up", "save 'all.txt'").succeeds();
    run("端末 09:00 up", "expect snapshot 'all.txt' except 2,2").succeeds();
    run("端末 17:35 up", "expect snapshot 'all.txt' except 2,6-2,10").succeeds();
    run("端末 17:35 up", "expect snapshot 'all.txt' except 2,6-2,9").fails(1, "-端末     0 up");
    folder.write("part.txt", "09:00 up\n");
    run("端末 17:35 up", "expect snapshot 'part.txt' in 2,6-2,20 except 2,6-2,10").succeeds();
}

#[test]
fn a_recording_replays_each_screen_in_turn() {
    let folder = Folder::new();
    let host = r"exec:printf '\033#6Wide\a'; read x; printf '\033[H\033[2J\033[?3h\033[1;99HFar'";
    let script =
        "wait text 'Wide'\nwait bell\nkey RETURN\nwait text 'Far' at 1,99\nexpect no text 'Wide'";
    drive(&folder, &["--record", "a.cast", host], script).succeeds();
    drive(&folder, &["replay:a.cast"], script).succeeds();
    drive(&folder, &["replay:a.cast"], "wait text 'Far'\nwait text 'Wide'")
        .fails(1, "recording ended");
    drive(&folder, &["--record", "a.cast", "replay:a.cast"], script).fails(1, "being replayed");
    drive(&folder, &["--record", "/dev/full", host], script).fails(1, "cannot write /dev/full");
}

#[test]
fn other_peoples_recordings_are_read_or_explained() {
    let folder = Folder::new();
    let replay = |text: &str| {
        folder.write("a.cast", text);
        drive(&folder, &["replay:a.cast"], "expect exit 2\nscreen")
    };
    let header = "{\"version\":3,\"term\":{\"cols\":4,\"rows\":2}}\r\n# note\r\n";
    let events = "[0,\"i\",\"x\"]\n[1.5,\"o\",\"abcde\"]\n[0.1,\"x\",\"2\"]\n";
    assert_eq!(replay(&format!("{header}{events}")).succeeds(), "abcd\ne\n");
    replay(&format!("{header}[1.5,\"o\",\"ab")).fails(1, "a.cast: line 3: it is not an event");
    replay("{\"version\":4}").fails(1, "version 2 or 3");
}

#[test]
fn a_password_that_is_echoed_a_letter_at_a_time_reaches_no_recording_or_error() {
    let folder = Folder::new();
    let host = "exec:stty -echo; printf '%76s' '?'; read x; \
                for c in Z Q X J W K V; do printf $c; sleep 0.02; done; echo ' is wrong'";
    let script = "wait text '?'\npassword 'zqxjwkv'\nkey RETURN\nwait end\nexpect pattern '^W\\w+$' or no pattern 'ZQ.*'";
    let said = drive(&folder, &["--record", "a.cast", host], script).fails(1, "?****|");
    assert_has(&said, "|*** is wrong");
    let shown = drive(&folder, &["replay:a.cast"], "wait text 'Z' or text 'V'").fails(1, "ended");
    assert_has(&shown, "|*** is wrong");
    assert!(!said.contains("ZQX"));
    let said = drive(&folder, &["exec:true"], "wait end\npassword 'zqxjwkv'").fails(1, ":2: ");
    assert!(!said.contains("zqx"));
}
