//! Where the models differ, and how a definition says so.

use goldkey_termdb::{Catalog, Emulator, NotEmulated, Video};

use super::{SMALL, after, check, rows};
use crate::support::site;

#[test]
fn each_model_has_its_own_rules_for_the_last_column() {
    // What comes between filling the last column and the next character, and whether that wraps.
    for (between, vt100, vt220, xterm) in [
        ("", true, true, true),
        ("\0\x07^[1m^[20l^[6n^7", true, true, true),
        ("\t", true, false, true),
        ("^[C", true, false, false),
        ("^[1;10H", true, false, false),
        ("\n^M", true, false, false),
        ("^[K", true, false, false),
        ("^[J", true, false, false),
        ("^7\rb^8", false, true, false),
        ("\x08", false, false, false),
        ("^[?7l", false, false, false),
    ] {
        for (terminal, wraps) in [("vt100", vt100), ("vt220", vt220), ("xterm", xterm)] {
            let screen = after(terminal, &format!("^[1;10Ha{between}x")).screen();
            assert_eq!(screen.row_text(1) == "x", wraps, "{terminal} {between:?}");
        }
    }
    check("vt100", &[("^[1;10Ha^[3;10Hb", "         a|||b")]);
    check("vt52", &[("0123456789ab", "012345678b")]);
}

#[test]
fn cancel_and_substitute_leave_each_models_own_mark() {
    let sent = "^[1\x18a^[1\x1ab";
    check("vt100", &[(sent, "▒a▒b")]);
    check("vt220", &[(sent, "a⸮b")]);
    check("xterm", &[(sent, "ab")]);
}

#[test]
fn a_model_ignores_what_came_after_it() {
    check("vt100", &[("ab\r^[P^[L^[M^[4hc", "cb"), ("^[5ia", "a"), ("^P1|a^\\", "1|a")]);
    check("vt100 vt102", &[("ab\r^[@^[X^[?K", "ab"), ("^*0^nq", "q"), ("\u{e1}\u{9b}2Cb", "aCb")]);
    check("vt100 vt102 vt220", &[("a^[5G^[2d^[S^[3b^[?1049hb", "ab")]);
    check("vt220", &[("^[61\"pab\r^[X\u{e3}", "cb"), ("^[61\"p^[62\"pab\r^[X", " b")]);
    let video = |terminal, sent| after(terminal, sent).screen().cells(0)[0].video();
    assert_eq!(video("vt100", "^[1;22ma"), Video::BOLD);
    assert_eq!(video("vt100-nav", "^[1;5;7ma"), Video::REVERSE);
    assert_eq!(after("vt220", "^[31m^[1qa").screen(), after("vt220", "a").screen());
    assert!(after("vt102", "^[?25l").screen().cursor_visible);
}

#[test]
fn eight_bit_controls_are_their_seven_bit_forms() {
    check(
        "vt220",
        &[("\u{9b}2;2Ha\u{85}b\u{8d}\u{8d}c\u{90}x\u{9c}d", " cd| a|b"), ("^[3\u{84}a", "|a")],
    );
}

#[test]
fn control_strings_show_nothing() {
    check("vt220 xterm", &[("^]0;title\x07a^]2;x^\\b^Pq#0~\r\n^\\c^_x^\\d^Xx\x18e", "abcde")]);
}

#[test]
fn vt52_sequences_work_on_a_vt52_and_in_vt52_mode() {
    for (sent, wanted) in [
        ("^Y!\"a^Ab^B^Bc^Hd^C^De", "de b|  a|    c"),
        ("a^H^Ib", "b|a"),
        ("abc\r\ndef^Y !^K^B^C^J", "a|de"),
        ("\n^Y~#a^Y ~b", "         b|   a"),
        ("^Pa^Xb^[2Jc", "ab2Jc"),
        ("^Ff^Gf", "°f"),
    ] {
        check("vt52", &[(sent, wanted)]);
        check("vt100 vt220 xterm", &[(&format!("^[?2l{sent}"), wanted)]);
    }
    check("vt52", &[("^Fakt", "█↓₀"), ("^<^[Ca", "Ca"), ("^Y (\ta", "         a")]);
    check("vt100", &[("^[?2l^Fakt^<q^[Cq", "▒┐├q q")]);
    check("vt220", &[("^[?2l^<ab\r^[X", "ab")]);
}

#[test]
fn a_site_can_change_a_model_or_take_it_away() {
    let catalog = site(
        "name = 'a'\ninherits = 'vt100'\n[properties]\nwrap = 'immediate'\n[emulation]\nediting = true",
    );
    let mut emulator = Emulator::new(catalog.find("a").unwrap(), SMALL).unwrap();
    emulator.feed(b"0123456789\x1b[A\x1b[P");
    assert_eq!(rows(&emulator.screen()), "123456789");

    let catalog = site("name = 'a'\ninherits = 'vt100'\nemulation = false");
    assert_eq!(
        Emulator::new(catalog.find("a").unwrap(), SMALL).err(),
        Some(NotEmulated("a".into()))
    );
}

#[test]
fn faults_in_the_emulation_table_are_named() {
    let text = "format = 1\nname = 'a'\ninherits = 'vt100'\n[emulation]\nlights = 5\nsixel = true\nvt52_graphics = 'ab'";
    let errors = Catalog::with_site(&[("a".into(), text.into())]).unwrap_err();
    let wanted = [
        "a:5: emulation.lights: it must",
        "a:6: emulation.sixel: unknown key",
        "a:7: emulation.vt52_graphics: it must be 32",
    ];
    assert_eq!(errors.len(), wanted.len());
    for (error, wanted) in errors.iter().zip(wanted) {
        assert!(error.to_string().starts_with(wanted), "{error}");
    }
}
