//! Flow control, fill and pacing, on a simulated line.

use std::time::Duration;

use goldkey_termdb::{Fill, LinkSettings};

use crate::support::{Rig, page, screen_of, shown};

fn at(baud: u32) -> LinkSettings {
    LinkSettings { baud: Some(baud), ..Default::default() }
}

fn nuls_after(bytes: &[u8], sequence: &[u8]) -> usize {
    let at = bytes.windows(sequence.len()).rposition(|window| window == sequence).unwrap();
    bytes[at + sequence.len()..].iter().take_while(|byte| **byte == 0).count()
}

#[test]
fn xoff_holds_output_and_only_the_newest_screen_follows_xon() {
    let mut rig = Rig::new("vt100");
    rig.paint(&screen_of(["a"]));
    assert_eq!(rig.keys(b"\x13\x13"), []);
    for number in 0..100 {
        assert_eq!(rig.paint(&screen_of([format!("{number}")])), b"");
        rig.link.ring(200);
    }
    assert!(rig.link.is_held() && !rig.link.is_drained() && rig.link.deadline().is_none());
    rig.keys(b"\x11");
    assert_eq!(rig.drain(), [b"99\r".as_slice(), &[7; 16]].concat());
    assert!(rig.link.is_drained());
}

#[test]
fn xoff_stops_output_in_mid_sequence_and_xon_resumes_it_there() {
    let whole = Rig::new("vt220").paint(&page(0));
    let mut rig = Rig::new("vt220");
    rig.link.show(page(0));
    assert!(rig.link.pending(rig.now).starts_with(b"\x1b[?"));
    rig.link.advance(rig.now, 2);
    rig.keys(b"\x13");
    assert_eq!(rig.drain(), b"");
    rig.keys(b"\x13\x11");
    assert_eq!(rig.drain(), whole[2..]);
}

#[test]
fn output_taken_a_byte_at_a_time_is_the_same() {
    let mut rig = Rig::new("vt220");
    rig.link.show(page(0));
    let mut bytes = Vec::new();
    while let Some(byte) = rig.link.pending(rig.now).first() {
        bytes.push(*byte);
        assert_eq!(rig.link.deadline(), None, "a full socket must not spin the caller");
        rig.link.advance(rig.now, 1);
    }
    assert_eq!(bytes, Rig::new("vt220").paint(&page(0)));
}

#[test]
fn a_terminal_that_is_switched_on_is_repainted_but_a_chatty_one_is_not() {
    let mut rig = Rig::new("vt100");
    let whole = rig.paint(&page(0));
    let mut is_repainted_after = |seconds| {
        rig.wait(Duration::from_secs(seconds));
        rig.keys(b"\x11");
        rig.drain() == whole
    };
    let repaints = [30, 0, 30, 30, 30, 30, 3600].map(&mut is_repainted_after);
    assert_eq!(repaints, [true, false, true, true, false, false, true]);
}

#[test]
fn fill_is_as_in_the_vt100_user_guide() {
    // Table C-1: after ED, a scrolling LF and a cursor move.
    for (baud, wanted) in [(19200, [90, 60, 2]), (9600, [45, 30, 1]), (2400, [11, 7, 0])] {
        let mut rig = Rig::with("vt100", at(baud));
        rig.paint(&page(0));
        let scrolled = rig.paint(&page(1));
        let mut top = page(1);
        top.clear_rows(1..24);
        let erased = rig.paint(&top);
        let found = [(&erased, &b"\x1b[J"[..]), (&scrolled, b"\n"), (&scrolled, b"\x1b[24H")];
        assert_eq!(found.map(|(bytes, sequence)| nuls_after(bytes, sequence)), wanted);
    }
}

#[test]
fn fill_is_sent_only_where_it_is_needed_or_asked_for() {
    let has_fill = |settings| Rig::with("vt100", settings).paint(&page(0)).contains(&0);
    assert!(has_fill(at(9600)) && has_fill(LinkSettings { fill: Fill::Nul, ..Default::default() }));
    assert!(!has_fill(LinkSettings::default()));
    assert!(!has_fill(LinkSettings { flow_control: true, ..at(9600) }));
    assert!(!has_fill(LinkSettings { fill: Fill::Off, ..at(9600) }));
    assert!(!has_fill(LinkSettings { fill: Fill::Delay, ..at(9600) }));
}

#[test]
fn output_keeps_to_the_lines_speed_or_the_rate() {
    let slow = LinkSettings { rate: Some(100), ..at(9600) };
    let long = LinkSettings { bits_per_character: Some(12), ..at(1200) };
    for (settings, each_second) in [(at(9600), 960.0), (slow, 100.0), (long, 100.0)] {
        let mut rig = Rig::with("vt220", settings);
        let start = rig.now;
        let rate = rig.paint(&page(0)).len() as f64 / (rig.now - start).as_secs_f64();
        assert!((1.0..1.02).contains(&(rate / each_second)), "{rate}");
    }
}

#[test]
fn senseless_speeds_do_no_harm() {
    for baud in [0, 1, u32::MAX] {
        let settings = LinkSettings { rate: Some(baud), bits_per_character: Some(0), ..at(baud) };
        assert!(Rig::with("vt100", settings).paint(&screen_of(["hi"])).len() < 1000);
    }
}

#[test]
fn a_flash_lasts_a_moment_or_is_a_bell() {
    let mut rig = Rig::new("vt100");
    rig.link.flash();
    assert_eq!([rig.send(), rig.send()].map(|bytes| shown(&bytes)), ["^[?5h", ""]);
    assert_eq!(rig.link.deadline(), Some(rig.now + Duration::from_millis(120)));
    assert_eq!(shown(&rig.drain()), "^[?5l");

    let mut rig = Rig::new("vt52");
    rig.link.flash();
    assert_eq!(rig.drain(), b"\x07");
}
