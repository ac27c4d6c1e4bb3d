//! The Rust API, against small shell commands.

use std::time::{Duration, Instant};

use goldkey_client::drive::{Attribute, Condition, ErrorKind, Options, Region};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn patient() -> Options {
    Options::new().timeout(Duration::from_secs(30))
}

#[test]
fn text_attributes_cursor_bell_and_lights_are_read() {
    let host =
        r"exec:printf '\033[2q\a\033[24;1HReady\033[2;3H\033[4mName\033[m? '; read x; exit $x";
    let mut session = patient().terminal("vt100").connect(host).unwrap();
    let screen = session.wait(&Condition::cursor(Region::at(2, 9))).unwrap();
    assert_eq!(screen.text_in(Region::rows(1, 2)), "\n  Name?");
    assert!(screen.has(Attribute::Underline, Region::new((2, 3), (2, 6))));
    assert!(!screen.has(Attribute::Underline, Region::new((2, 3), (2, 7))));
    assert_eq!((screen.lights(), screen.bells()), ([false, true, false, false], 1));
    assert_eq!((&*screen.message(), screen.form()), ("Ready", None));
    session.expect(&Condition::bell()).unwrap();
    session.expect(&!Condition::bell()).unwrap();

    session.type_text("7\n").unwrap();
    assert_eq!(session.wait_end().unwrap(), Some(7));
    let error = session.expect(&!Condition::text("Error").or(Condition::text("Name"))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Ended);
    assert!(format!("{error:?}").contains("  2 |  Name? 7"), "{error:?}");
}

#[tokio::test]
async fn it_can_be_called_from_within_a_runtime() {
    patient().connect("exec:exit 1").unwrap().expect_exit(1).unwrap();
}

#[test]
fn the_host_is_answered_between_calls() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let host = format!(r"exec:stty raw; printf '\033[5n'; head -c 4 > {}", pipe.display());
    let _session = patient().connect(&host).unwrap();
    assert_eq!(std::fs::read(pipe).unwrap(), b"\x1b[0n");
}

#[test]
fn calls_that_never_wait_still_read_the_line() {
    let session = patient().connect("exec:seq 100000; cat").unwrap();
    let start = Instant::now();
    while !session.peek().text().contains("100000") {
        assert!(start.elapsed() < Duration::from_secs(120), "{session:?}");
    }
}

#[test]
fn several_threads_can_peek_at_once() {
    let mut session = patient().connect("exec:echo here; cat").unwrap();
    session.wait(&Condition::text("here")).unwrap();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| (0..200).for_each(|_| assert!(session.peek().text().contains("here"))));
        }
    });
}

#[test]
fn a_flood_keeps_back_neither_keys_nor_a_timeout() {
    let host = "exec:stty -icanon -echo; yes & head -c 200000 > /dev/null; kill $!; exit 4";
    let mut session = patient().connect(host).unwrap();
    session.wait(&Condition::text("y")).unwrap();
    session.set_timeout(Duration::from_millis(50));
    assert_eq!(session.wait(&Condition::text("n")).unwrap_err().kind(), ErrorKind::Timeout);
    session.set_timeout(Duration::from_secs(30));
    for _ in 0..4 {
        session.type_text(&"x".repeat(50_000)).unwrap();
    }
    session.expect_exit(4).unwrap();
}

const PIECES: &[&str] = &[
    "ab",
    " ",
    "é",
    "\r\n",
    "\t",
    "\x08",
    "\x1b[H",
    "\x1b[3;8H",
    "\x1b[K",
    "\x1b[2J",
    "\x1b[L",
    "\x1b[2P",
    "\x1b[7m",
    "\x1b[32m",
    "\x1b[m",
    "\x1bM",
    "\x1b(0lqk\x1b(B",
    "\"\\",
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 32, ..Default::default() })]

    /// avt is the emulator of asciinema's player.
    #[test]
    fn a_player_shows_a_recording_as_we_saw_it(
        pieces in prop::collection::vec(prop::sample::select(PIECES), 1..60),
    ) {
        let folder = tempfile::tempdir().unwrap();
        let [given, recorded] = ["given", "recorded"].map(|name| folder.path().join(name));
        let events = pieces.iter().map(|piece| format!("{}\n", serde_json::json!([0, "o", piece])));
        let header = "{\"version\":2,\"width\":10,\"height\":4}\n".to_owned();
        std::fs::write(&given, header + &String::from_iter(events)).unwrap();
        let target = format!("replay:{}", given.display());
        let mut session = Options::new().record(&recorded).connect(&target).unwrap();
        session.wait_end().unwrap();
        let seen = session.screen().unwrap().text();
        session.close().unwrap();

        let mut player = avt::Terminal::new(10, 4).unwrap();
        for line in std::fs::read_to_string(recorded).unwrap().lines().skip(1) {
            player.feed(&serde_json::from_str::<(f64, String, String)>(line).unwrap().2);
        }
        let shown = player.screen().visible_rows().map(|line| line.text().trim_end().to_owned() + "\n");
        prop_assert_eq!(String::from_iter(shown), seen);
    }
}
