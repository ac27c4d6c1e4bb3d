//! What the controls and sequences do to the screen.

use goldkey_termdb::{Colour, LineSize, Position, Size, Video};

use super::{SMALL, after, bytes, check, rows};
use crate::support::{emulator, sized};

const ANSI: &str = "vt100 vt102 vt220 xterm";

#[test]
fn the_cursor_stops_at_the_edges() {
    check(
        ANSI,
        &[
            ("^[2;3Ha^[Hb^[;5fc", "b   c|  a"),
            ("^[99;99Ha^[99A^[99Db", "b|||         a"),
            ("^[0B^[0Ca\x08\x08\x08b", "|ba"),
            ("a\nb\x0bc\x0cd\re", "a| b|  c|e  d"),
            ("^[20ha\nb^[20l\nc", "a|b| c"),
        ],
    );
}

#[test]
fn margins_bound_scrolling_and_relative_moves() {
    check(
        ANSI,
        &[
            ("a\r\nb\r\nc\r\nd^Ee", "b|c|d|e"),
            ("a\r\nb\r\nc\r\nd^[2;3r^[3H^De", "a|c|e|d"),
            ("a\r\nb\r\nc\r\nd^[2;3r^[2H^Me", "a|e|b|d"),
            ("^[2;3r^[9Ba^[9Ab", "| b|a"),
            ("a^[1;2r^[4H\n\nb", "a|||b"),
            ("^[2;2H^[3;3ra", "| a"),
        ],
    );
}

#[test]
fn origin_mode_counts_from_the_top_margin() {
    check(ANSI, &[("^[2;3r^[?6ha^[9;2Hb^[?6lc", "c|a| b"), ("^[3;4r^[?6h^7^[?6l^8^[Ha", "||a")]);
}

#[test]
fn tab_stops_are_set_and_cleared() {
    check(
        ANSI,
        &[
            ("\ta\r\n\t\tb", "        a|         b"),
            ("^[3g^[3C^H\r\ta", "   a"),
            ("\t^[g\r\ta", "         a"),
        ],
    );
}

#[test]
fn erasing_includes_the_cursors_cell() {
    let filled = |sent| format!("^#8^[2;3H{sent}");
    let full = "EEEEEEEEEE";
    check(
        ANSI,
        &[
            (&filled("^[J"), &format!("{full}|EE")),
            (&filled("^[1J"), &format!("|   EEEEEEE|{full}|{full}")),
            (&filled("^[2Ja"), "|  a"),
            (&filled("^[K^[B^[1K^[B^[2K"), &format!("{full}|EE|   EEEEEEE")),
        ],
    );
}

#[test]
fn editing_moves_the_rest_of_the_row_or_the_region() {
    check(
        "vt102 vt220 xterm",
        &[
            ("abcdef\r^[C^[2P", "adef"),
            ("abcdefghij\r^[4hxy^[4lz", "xyzbcdefgh"),
            ("a\r\nb\r\nc\r\nd^[1;3r^[2;5H^[Le", "a|e|b|d"),
            ("a\r\nb\r\nc\r\nd^[1;3r^[9M", "|||d"),
            ("a\r\nb\r\nc\r\nd^[1;3r^[4;2H^[Me", "a|b|c|de"),
        ],
    );
    check("vt220 xterm", &[("abcdef\r^[2@^[3C^[2X", "  a  def")]);
}

#[test]
fn selective_erase_spares_protected_characters_and_all_attributes() {
    check(
        "vt220",
        &[
            ("a^[1\"qb^[mc^[0\"qd\r\ne^[?2J", " bc"),
            ("a^[1\"qb^[2\"qcd\x08\x08^[?1K", " b d"),
            ("^[1\"qab^[2K", ""),
        ],
    );
    assert_eq!(after("vt220", "^[7ma^[?2K").screen().cells(0)[0].video(), Video::REVERSE);
    assert_eq!(after("vt220", "^[1\"qa").screen(), after("vt220", "a").screen());
}

#[test]
fn a_double_size_line_holds_half_as_much() {
    check(
        ANSI,
        &[("abcdefgh^#6^#5", "abcde"), ("^#6abcdefg", "abcde|fg"), ("\n^#3^[1;9H\na", "|    a")],
    );
    let sizes = |sent| {
        let screen = after("vt100", sent).screen();
        [0, 1].map(|row| screen.line_size(row))
    };
    assert_eq!(sizes("\n^#3\n^#4\n\n"), [LineSize::DoubleTop, LineSize::DoubleBottom]);
    assert_eq!(sizes("^#6^[2K\n^#6^[J"), [LineSize::DoubleWidth, LineSize::Single]);
}

#[test]
fn changing_columns_erases_and_drops_the_margins() {
    for (terminal, sent, rows, columns) in [
        ("vt100", "^[?3h", 24, 132),
        ("vt100", "^[?3h^[?3l", 24, 80),
        ("vt100", "^[?3h^c", 24, 80),
        ("vt100-nav", "^[?3h", 14, 132),
        ("xterm", "^[?3h", 24, 80),
        ("xterm", "^[?40h^[?3h", 24, 132),
    ] {
        let mut emulator = emulator(terminal);
        emulator.feed(&bytes(sent));
        assert_eq!(emulator.screen().size(), Size { rows, columns }, "{terminal} {sent}");
    }
    check("vt220", &[("a^[1;2r^[?3l\n\nb", "||b")]);
}

#[test]
fn the_saved_cursor_has_its_attributes_and_its_sets() {
    check(ANSI, &[("^[2;2H^(0^7^(B^[Hq^8q", "q| ─"), ("^[3;3H^(0^8q", "q")]);
    assert_eq!(
        after("vt100", "^[1;4m^7^[m^8a").screen().cells(0)[0].video(),
        Video::BOLD | Video::UNDERLINE
    );
}

#[test]
fn controls_act_in_the_middle_of_a_sequence() {
    check(
        ANSI,
        &[("abc^[2\x08\x00\x7fCd", "abc d"), ("^[3^[2Ca", "  a"), ("^[1?2Ca^[1 1Cb", "ab")],
    );
}

#[test]
fn the_later_moves_are_ecma_48s() {
    check(
        "xterm",
        &[
            ("^[3Ga^[2db^[5`c^[Ed^[2Fe", "e a|   bc|d"),
            ("^[2a^[ea^[Ib^[2Zc", "|c a     b"),
            ("a\r\nb^[S^[2T", "||b"),
            ("a^[3b^[3b", "aaaa"),
            ("x^[65535b", "xxxxxxxxxx|xxxxxxxxxx|xxxxxxxxxx|xxxxxx"),
            ("a^[s\n^[ub", "ab"),
        ],
    );
}

#[test]
fn the_alternate_screen_leaves_the_main_one_as_it_was() {
    check(
        "xterm",
        &[
            ("ab^[?1049hc", "  c"),
            ("ab^[?1049h^[3Hc^7^[?1049ld", "abd"),
            ("^[?47ha^[?47l^[?47h", "a"),
            ("^[?1047ha^[?1047l^[?47h", ""),
        ],
    );
}

#[test]
fn colours_are_read_in_every_spelling() {
    use Colour::{Default, Indexed, Rgb};
    for (sent, wanted) in [
        ("31;42", (Indexed(1), Indexed(2))),
        ("97;100", (Indexed(15), Indexed(8))),
        ("38;5;200;48;2;1;2;3", (Indexed(200), Rgb(1, 2, 3))),
        ("38:2::1:2:3;48:5:9", (Rgb(1, 2, 3), Indexed(9))),
        ("38:2:1:2:3", (Rgb(1, 2, 3), Default)),
        ("31;41;39", (Default, Indexed(1))),
        ("31;38;5;999;58;5;41", (Indexed(1), Default)),
    ] {
        let cell = after("xterm", &format!("^[{sent}ma")).screen().cells(0)[0];
        assert_eq!(
            (cell.foreground(), cell.background(), cell.video()),
            (wanted.0, wanted.1, Video::PLAIN)
        );
    }
    let erased = after("xterm", "^[7;31;44m^[K").screen().cells(0)[9];
    assert_eq!(
        (erased.video(), erased.foreground(), erased.background()),
        (Video::PLAIN, Default, Indexed(4))
    );
    check("xterm", &[("a^[8msecret^[28mb", "a      b")]);
}

#[test]
fn modes_and_lights_are_on_the_screen() {
    let screen = after("vt100", "^[1;3q^=^[?5h").screen();
    assert_eq!(screen.lights, [true, false, true, false]);
    assert!(screen.application_keypad && screen.light_background == Some(true));
    assert_eq!(after("vt100", "^[1q^[0;2q").screen().lights, [false, true, false, false]);
    assert!(!after("vt220", "^[?25l").screen().cursor_visible);
    assert_eq!(after("vt52", "\x07a\x07").take_bells(), 2);
}

#[test]
fn a_soft_reset_keeps_the_screen_and_a_hard_one_does_not() {
    check("vt220", &[("ab\r^[4h^(0^[!pq", "qb"), ("^[!p0123456789ab", "012345678b")]);
    check("xterm", &[("^[?7l^[!p0123456789ab", "0123456789|ab")]);
    for reset in ["^c", "^[4;1y"] {
        let used = after("vt220", &format!("^#6a^[?25l^[?5h^=^[7m{reset}b"));
        assert_eq!(used.screen(), after("vt220", "b").screen());
    }
}

#[test]
fn resizing_keeps_the_cursors_row() {
    let mut emulator = after("xterm", "a\r\nb\r\nc\r\n0123456789");
    emulator.resize(Size { rows: 2, columns: 3 });
    assert_eq!(
        (rows(&emulator.screen()), emulator.screen().cursor),
        ("c|012".into(), Position::new(1, 2))
    );
    emulator.resize(SMALL);
    emulator.feed(b"\n\nx");
    assert_eq!(rows(&emulator.screen()), "c|012||  x");

    let mut emulator = after("xterm", "a\r\nb\r\nc\r\n$ ^[?1049h^[H");
    emulator.resize(Size { rows: 2, columns: 10 });
    emulator.feed(&bytes("^[?1049lx"));
    assert_eq!(rows(&emulator.screen()), "c|$ x");
    assert_eq!(
        sized("vt100", Size { rows: 0, columns: 9999 }).size(),
        Size { rows: 1, columns: 511 }
    );
}

#[test]
fn a_screen_does_not_change_once_it_has_been_given() {
    let mut emulator = after("vt100", "ab");
    let before = emulator.screen();
    emulator.feed(b"\rc");
    assert_eq!([rows(&before), rows(&emulator.screen())], ["ab", "cb"]);
}
