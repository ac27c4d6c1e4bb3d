//! The emulator. In what a host sends, `^` stands for ESC and each other character for its byte.

mod bounds;
mod display;
mod keyboard;
mod models;
mod ports;
mod round_trip;
mod sets;

use goldkey_termdb::{Emulator, Screen, Size};

use crate::support::sized;

const SMALL: Size = Size { rows: 4, columns: 10 };

fn bytes(text: &str) -> Vec<u8> {
    text.replace('^', "\x1b").chars().map(|c| u8::try_from(c).unwrap()).collect()
}

fn spelled(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| char::from(*byte)).collect::<String>().replace('\x1b', "^")
}

/// The rows, divided by `|`, without the blank ones at the end.
fn rows(screen: &Screen) -> String {
    screen.text().trim_end_matches('\n').replace('\n', "|")
}

/// Feeds one emulator `sent` whole and another a byte at a time, and expects the same of both.
#[track_caller]
fn fed(make: impl Fn() -> Emulator, sent: &[u8]) -> Emulator {
    let (mut whole, mut split) = (make(), make());
    whole.feed(sent);
    sent.chunks(1).for_each(|byte| split.feed(byte));
    assert_eq!(whole.screen(), split.screen(), "{}", spelled(sent));
    whole
}

#[track_caller]
fn after(terminal: &str, sent: &str) -> Emulator {
    fed(|| sized(terminal, SMALL), &bytes(sent))
}

/// Each case is what is sent to a small screen, and the rows that it then shows.
#[track_caller]
fn check(terminals: &str, cases: &[(&str, &str)]) {
    for terminal in terminals.split(' ') {
        for (sent, wanted) in cases {
            assert_eq!(rows(&after(terminal, sent).screen()), *wanted, "{terminal}: {sent:?}");
        }
    }
}
