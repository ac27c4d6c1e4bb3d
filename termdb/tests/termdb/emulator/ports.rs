//! Reports to the host, and the printer port.

use goldkey_termdb::Key;

use super::{after, bytes, rows, spelled};
use crate::support::{Rig, emulator, page, shown};

#[test]
fn each_model_answers_what_it_knows() {
    for (terminal, sent, wanted) in [
        ("vt52", "^Z\x05", "^/K"),
        ("vt100", "^[c^Z^[1c^[>c^[?15n", "^[?1;2c^[?1;2c"),
        ("vt100", "^[?2l^Z", "^/Z"),
        ("vt100", "^[x^[1x^[2x", "^[2;1;1;112;112;1;0x^[3;1;1;112;112;1;0x"),
        ("vt100", "^[5n^[2;3r^[?6h^[2;10Ha^[6n", "^[0n^[2;10R"),
        ("vt102", "^[0c^[?15n^[?25n", "^[?6c^[?10n"),
        ("vt220", "^[c^[>c^[x^[18t^[4$p", "^[?62;1;2;6;7;8;9c^[>1;10;0c"),
        ("vt220", "^[?25n^P|^\\^[?25n^[?26n", "^[?20n^[?21n^[?27;1n"),
        ("vt220", "^ G^[5n^ F^[5n^[62\"p^[5n^[61\"p^[5n", "\u{9b}0n^[0n\u{9b}0n^[0n"),
        ("xterm", "^[18t^[21t", "^[8;4;10t"),
        ("xterm", "^[?7$p^[4$p^[?9999$p", "^[?7;1$y^[4;2$y^[?9999;0$y"),
        ("xterm", "^[1;31m^P$qm^\\^P$qr^\\^P$qls^\\", "^P1$r0;1;31m^\\^P1$r1;4r^\\^P0$r^\\"),
        ("xterm", "A^[1mB^[7;1;1;1;1;1*y^[8;1;1;2;1;3*y", "^P7!~FFBF^\\^P8!~FF1E^\\"),
        ("xterm", "^[1;1;9;9;2;2*y^[2*y", "^P1!~0000^\\^P2!~FB00^\\"),
    ] {
        assert_eq!(spelled(&after(terminal, sent).take_output()), wanted, "{terminal} {sent}");
    }
}

#[test]
fn replies_and_keys_leave_in_order() {
    let mut terminal = emulator("vt100").with_answerback("DESK 4");
    terminal.press(Key::Char('a'));
    terminal.feed(b"\x1bc\x05");
    terminal.press(Key::Char('b'));
    assert_eq!([terminal.take_output(), terminal.take_output()], [b"aDESK 4b".to_vec(), vec![]]);
}

#[test]
fn the_printer_gets_what_the_host_sends_it() {
    for (sent, printed, shown) in [
        ("a^[5ib\0^[1m^[4^[5i^^[4ic", "b^[1m^[4^", "ac"),
        ("\u{9b}5i\u{e9}\u{9b}4ia", "é", "a"),
        ("^[?2l^Wa^Xb^V", "ab\r\n", "b"),
        ("a\r\n^(0lq^[i", "a\r\n+-\r\n\r\n\r\n", "a|┌─"),
        ("a\r\nb^[2;3r^[?19l^[?18h^[i", "b\r\n\r\n\x0c", "a|b"),
        ("a^[?1i", "a\r\n", "a"),
        ("^[?5i0123456789a\x0c^[?4ib\n", "0123456789\r\na\r\x0c", "0123456789|a| b"),
    ] {
        let mut terminal = after("vt220", sent);
        assert_eq!(
            (spelled(&terminal.take_printed()), rows(&terminal.screen())),
            (printed.into(), shown.into())
        );
    }
}

#[test]
fn a_link_prints_plain_text_and_no_controls() {
    let mut rig = Rig::new("vt220");
    assert!(rig.link.print("é\tb\n\x1b[4i\u{9b}─\r\n\x0c"));
    assert_eq!(shown(&rig.drain()), shown(&bytes("^[5ié       b\r\n?[4i?-\r\n\r\x0c^[4i")));
    assert!(!rig.link.print(&"x".repeat((1 << 20) + 1)) && rig.link.is_drained());
    for terminal in ["vt52", "vt100", "xterm"] {
        assert!(!Rig::new(terminal).link.print("a"));
    }
}

#[test]
fn the_screen_is_painted_during_a_long_print_and_closing_waits_for_it() {
    let text = "A line of the report\r\n".repeat(200);
    let (mut rig, mut terminal) = (Rig::new("vt220-8bit"), emulator("vt220-8bit"));
    rig.link.print(&text);
    terminal.feed(&rig.send());
    rig.link.show(page(0));
    terminal.feed(&rig.send());
    assert!(terminal.screen() == page(0) && !rig.link.is_drained());
    rig.link.close(true);
    terminal.feed(&rig.drain());
    assert_eq!(
        (spelled(&terminal.take_printed()), rows(&terminal.screen())),
        (text, String::new())
    );
}
