//! Asking a terminal what it is.

use std::time::{Duration, Instant};

use goldkey_termdb::{Catalog, Inquiry, Key, LinkSettings};

use crate::support::Rig;
use crate::vt52::Vt52;

/// Asks a peer that `answers`, a byte at a time. Gives the name, what was typed and the time.
fn ask(
    settings: &LinkSettings,
    mut answers: impl FnMut(&[u8]) -> Vec<u8>,
) -> (String, Vec<u8>, Duration) {
    let start = Instant::now();
    let mut now = start;
    let mut inquiry = Inquiry::new(now, settings);
    loop {
        let question = inquiry.pending(now).to_vec();
        inquiry.advance(now, question.len());
        answers(&question).iter().for_each(|byte| inquiry.receive(now, &[*byte]));
        if let Some((definition, typed)) = inquiry.outcome(&Catalog::built_in()) {
            return (definition.name().into(), typed, now - start);
        }
        now = inquiry.deadline().unwrap();
        inquiry.handle_timeout(now);
    }
}

fn answering(reply: &[u8]) -> (String, Vec<u8>, Duration) {
    let mut reply = reply.to_vec();
    ask(&LinkSettings::default(), |_| std::mem::take(&mut reply))
}

#[test]
fn replies_name_their_terminals_at_once() {
    for (reply, name) in [
        (b"\x1b[?1;0c".as_slice(), "vt100-nav"),
        (b"\x1b[?1;2c", "vt100"),
        (b"\x1b[?6c", "vt102"),
        (b"\x1b[?62;1;2;6;7;8c", "vt220"),
        (b"\x9b?62;1;2;6;7;8;9c", "vt220-8bit"),
        (b"\x9b?63;1;2c", "vt320"),
        (b"\x1b[?64;1;2;6;7;8;9;15;18;19;21c", "vt420"),
        (b"\x1b[?64;1;2;6;9;15;16;17;18;21;22;28c", "xterm"),
        (b"\x1b/Z", "vt52"),
        (b"\x1b[?99c", "vt100"),
    ] {
        assert_eq!(answering(reply), (name.into(), Vec::new(), Duration::ZERO));
    }
}

#[test]
fn a_vt52_is_found_and_left_out_of_hold_screen_mode() {
    let mut vt52 = Vt52::new();
    let (name, ..) = ask(&LinkSettings::default(), |question| {
        vt52.feed(question);
        assert!(!vt52.holds_screen);
        std::mem::take(&mut vt52.replies)
    });
    assert_eq!(name, "vt52");
}

#[test]
fn silence_costs_a_second_and_more_on_a_slow_line() {
    assert_eq!(answering(b""), ("vt100".into(), Vec::new(), Duration::from_secs(1)));
    let slow = LinkSettings { baud: Some(300), ..Default::default() };
    assert_eq!(ask(&slow, |_| Vec::new()).2.as_millis(), 1533);
}

#[test]
fn what_is_typed_meanwhile_is_kept_in_order() {
    let (name, typed, _) = answering(b"a\x1b[A\x1b[?\x136cb");
    assert_eq!((name.as_str(), typed.as_slice()), ("vt102", b"a\x1b[A\x13b".as_slice()));
}

#[test]
fn a_reply_that_is_cut_short_types_nothing_later() {
    let (name, typed, _) = answering(b"a\x1b[?62;");
    assert_eq!(Rig::new(&name).keys(&[&typed[..], b"1;2cb"].concat()), ['a', 'b'].map(Key::Char));
}

#[test]
fn a_peer_cannot_keep_it_going() {
    let (.., time) = ask(&LinkSettings::default(), |_| b"\x1b[?1".into());
    assert!(time <= Duration::from_secs(3));
    let (_, typed, time) = answering(&[b'x'; 5000]);
    assert_eq!((typed.len(), time), (5000, Duration::ZERO));
}
