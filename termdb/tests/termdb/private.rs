//! Barriers and annotations, between a link and an emulator.

use goldkey_termdb::{Catalog, Key};

use crate::support::{Rig, emulator, page, screen_of, shown};

#[test]
fn a_barrier_arrives_in_order_among_the_keys_from_every_terminal() {
    for definition in Catalog::built_in().definitions() {
        for accepts_modifiers in [false, true] {
            let (mut terminal, mut rig) =
                (emulator(definition.name()), Rig::new(definition.name()));
            rig.link.accept_modifiers(accepts_modifiers);
            let keys = [Key::RETURN, Key::Sync(0), Key::ESCAPE, Key::Sync(999_999_999), Key::Pf(1)];
            for key in keys {
                assert!(if let Key::Sync(number) = key {
                    terminal.sync(number)
                } else {
                    terminal.press(key)
                });
            }
            assert!(!terminal.sync(1_000_000_000));
            let found: Vec<_> =
                terminal.take_output().chunks(1).flat_map(|byte| rig.keys(byte)).collect();
            assert_eq!(found, keys, "{}", definition.name());
        }
    }
}

#[test]
fn a_string_that_is_nearly_a_barrier_is_dropped() {
    for body in
        ["goldkey;sync;", "goldkey;sync;1234567890", "goldkey;sync;+1", "goldkey;sink;1", ""]
    {
        let keys = Rig::new("vt220").keys(format!("\x1b_{body}\x1b\\a").as_bytes());
        assert_eq!(keys, [Key::Char('a')], "{body}");
    }
}

#[test]
fn an_annotation_follows_the_whole_of_the_newest_screen() {
    for definition in Catalog::built_in().definitions() {
        let (mut terminal, mut rig) = (emulator(definition.name()), Rig::new(definition.name()));
        terminal.accept_annotations(true);
        rig.link.show(page(0));
        terminal.feed(&rig.link.pending(rig.now)[..9]);
        rig.link.advance(rig.now, 9);
        assert!(rig.link.annotate("ready;1") && !rig.link.is_drained());
        rig.link.show(page(5));
        let bytes = rig.drain();
        let (last, rest) = bytes.split_last().unwrap();
        terminal.feed(rest);
        assert!(terminal.screen() == page(5) && terminal.take_annotations().is_empty());
        terminal.feed(&[*last]);
        assert_eq!(terminal.take_annotations(), ["ready;1"]);
    }
}

#[test]
fn annotations_are_limited_at_both_ends() {
    let (mut terminal, mut rig) = (emulator("vt100"), Rig::new("vt100"));
    terminal.accept_annotations(true);
    let longest = "x".repeat(64 << 10);
    for refused in ["\x1b\\", "é", "\n", &format!("{longest}x")] {
        assert!(!rig.link.annotate(refused));
    }
    assert!(rig.link.annotate(&longest));
    assert_eq!((0..99).filter(|_| rig.link.annotate("")).count(), 15);
    terminal.feed(&rig.drain());
    let found = terminal.take_annotations();
    assert!(found.len() == 16 && found[0] == longest);

    (0..100).for_each(|n| terminal.feed(format!("\x1b_goldkey;{n}\x1b\\").as_bytes()));
    assert_eq!(terminal.take_annotations(), Vec::from_iter((36..100).map(|n| n.to_string())));
}

#[test]
fn other_strings_and_unwanted_annotations_are_treated_as_the_real_terminal_would() {
    for (kind, wanted) in [("vt52", "goldkey;a golf"), ("vt100", "goldkey;a golf"), ("vt220", "")] {
        let mut terminal = emulator(kind);
        terminal.feed(b"\x1b_goldkey;a\x1b\\ ");
        terminal.accept_annotations(true);
        terminal.feed(b"\x1b_golf\x1b\\\x1b_goldkey;cut short\x1b=");
        assert_eq!(
            (terminal.screen().row_text(0), terminal.take_annotations()),
            (wanted.into(), vec![])
        );
    }
    assert!(!shown(&Rig::new("xterm").paint(&screen_of(["a"]))).contains("goldkey"));
}
