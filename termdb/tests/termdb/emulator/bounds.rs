//! No stream of bytes can panic the emulator, or make it keep more than its limits.

use goldkey_termdb::{Catalog, Charset, Key, Size};
use proptest::prelude::*;

use super::{after, bytes, rows};
use crate::support::{emulator, seeded, sized};

/// Mostly sequences that some model knows, with parameters at and past the edges.
fn piece() -> impl Strategy<Value = Vec<u8>> {
    let number = "(|0|1|2|3|4|5|6|7|20|38|42|47|61|62|1049|65535|99999999999)";
    let sequence = format!("\x1b\\[\\??{number}([;:]{number}){{0,5}}[ !\"$*]?[@-~]");
    let spelled = prop_oneof![
        6 => "\x1b\\[[0-9]{0,2}(;[0-9])?[@-MPSTXZbdr]",
        6 => proptest::string::string_regex(&sequence).unwrap(),
        2 => "\x1b\\[\\?(2|3|6|7|40|47|1047|1049)[hl]",
        3 => "\x1b([#()*+.][0-8<AB]|[0-~])",
        1 => "\x1b(P[01;]{0,4}[|{]|_goldkey;|\\])[ -@]{0,9}\x1b\\\\",
        4 => "[a-z 日é\u{301}\r\n\t\x08]{1,12}",
    ];
    prop_oneof![9 => spelled.prop_map(String::into_bytes), 1 => prop::collection::vec(any::<u8>(), 1..6)]
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn any_stream_gives_one_sound_screen_however_it_is_split(
        pieces in prop::collection::vec(piece(), 1..150),
        sizes in prop::array::uniform2((1..6u16, 1..12u16)),
        charset in prop::option::of(prop::sample::select(&[Charset::Utf8, Charset::Latin1][..])),
    ) {
        let [first, second] = sizes.map(|(rows, columns)| Size { rows, columns });
        let stream = pieces.concat();
        for definition in Catalog::built_in().definitions() {
            let [whole, split] = [stream.len(), 1].map(|step| {
                let terminal = sized(definition.name(), first);
                let mut terminal = charset.into_iter().fold(terminal, |t, set| t.with_charset(set));
                terminal.accept_annotations(true);
                stream.chunks(step).for_each(|chunk| terminal.feed(chunk));
                terminal.resize(second);
                stream.chunks(step).for_each(|chunk| terminal.feed(chunk));
                (terminal.screen(), terminal.take_output(), terminal.take_printed())
            });
            prop_assert_eq!(&whole, &split);
            let screen = whole.0;
            prop_assert!(screen.cursor.row < screen.size().rows);
            prop_assert!(screen.cursor.column < screen.size().columns);
            for row in 0..screen.size().rows {
                let text: String = screen.cells(row).iter().filter_map(|c| c.character()).collect();
                prop_assert_eq!(goldkey_termdb::text::width(&text), screen.cells(row).len());
                prop_assert!(!text.contains(char::is_control));
            }
        }
    }
}

#[test]
fn replies_that_nobody_takes_stop_at_a_whole_one() {
    let mut terminal = emulator("vt100");
    terminal.feed(&b"\x1bZ".repeat(20_000));
    assert_eq!(terminal.take_output(), b"\x1b[?1;2c".repeat((64 << 10) / 7));
    assert_eq!((0..100_000).take_while(|_| terminal.press(Key::TAB)).count(), 64 << 10);
}

#[test]
fn printing_that_nobody_takes_stops_at_a_mebibyte() {
    let mut terminal = after("vt220", "^[5i");
    terminal.feed(&vec![b'x'; (1 << 20) + 100]);
    terminal.feed(&bytes("^[4ia"));
    assert_eq!((terminal.take_printed().len(), rows(&terminal.screen())), (1 << 20, "a".into()));
}

#[test]
fn a_string_or_a_sequence_of_any_length_is_skipped() {
    for (start, end) in
        [("^]0;", "\x07"), ("^P|", "^\\"), ("^_goldkey;", "^\\"), ("^[", "H"), ("^ ", "F")]
    {
        let mut terminal = after("xterm", "");
        terminal.accept_annotations(true);
        let filling = if start == "^ " { "  " } else { "2;" };
        terminal.feed(&bytes(&format!("{start}{}{end}a", filling.repeat(100_000))));
        assert_eq!((rows(&terminal.screen()), terminal.take_annotations()), ("a".into(), vec![]));
    }
}
