//! What keys send.

use goldkey_termdb::{Catalog, Charset, Key, Modifiers};

use super::{after, rows, spelled};
use crate::support::{Rig, emulator};

/// What each of `keys` sends after `sent`; `-` for one that the keyboard lacks.
fn sends(terminal: &str, sent: &str, keys: &str) -> String {
    let mut emulator = after(terminal, sent);
    let press = |name: &str| match (emulator.press(name.parse().unwrap()), emulator.take_output()) {
        (false, output) if output.is_empty() => "-".into(),
        (_, output) => spelled(&output),
    };
    keys.split(' ').map(press).collect::<Vec<_>>().join(" ")
}

#[test]
fn cursor_and_keypad_keys_follow_their_modes() {
    let keys = "UP PF1 PF4 KP7 KP, ENTER";
    for (terminal, sent, wanted) in [
        ("vt100", "", "^[A ^OP ^OS 7 , \r"),
        ("vt100", "^[?1h", "^OA ^OP ^OS 7 , \r"),
        ("vt100", "^=", "^[A ^OP ^OS ^Ow ^Ol ^OM"),
        ("vt100", "^[20h", "^[A ^OP ^OS 7 , \r\n"),
        ("vt100", "^[?1h^[?2l^=", "^A ^P ^S ^?w ^?l ^?M"),
        ("vt52", "^=", "^A ^P - ^?w - ^?M"),
        ("vt220", "^ G^=", "\u{9b}A \u{8f}P \u{8f}S \u{8f}w \u{8f}l \u{8f}M"),
        ("vt220-8bit", "^[62;1\"p", "^[A ^OP ^OS 7 , \r"),
    ] {
        assert_eq!(sends(terminal, sent, keys), wanted, "{terminal} {sent}");
    }
}

#[test]
fn function_and_editing_keys_are_on_the_keyboards_that_have_them() {
    let keys = "F5 F6 F11 F12 F13 DO FIND HOME SHIFT-TAB";
    assert_eq!(sends("vt100", "", keys), "- - - - - - - - -");
    assert_eq!(sends("vt220", "", keys), "- ^[17~ ^[23~ ^[24~ ^[25~ ^[29~ ^[1~ - -");
    assert_eq!(sends("vt220", "^[61\"p", keys), "- - ^ \x08 \n - - - -");
    assert_eq!(sends("xterm", "", keys), "^[15~ ^[17~ ^[23~ ^[24~ ^[1;2P ^[1;2S ^[1~ ^[H ^[Z");
}

#[test]
fn modifiers_are_sent_by_a_pc_and_dropped_by_the_rest() {
    let keys = "CTRL-UP SHIFT-REMOVE ALT-x";
    assert_eq!(sends("xterm", "^[?1h", keys), "^[1;5A ^[3;2~ ^x");
    assert_eq!(sends("vt220", "", keys), "^[A ^[3~ ^x");
}

#[test]
fn characters_leave_in_the_keyboards_set() {
    assert_eq!(sends("vt100", "", "a é DELETE CTRL-C"), "a - \x7f \x03");
    assert_eq!(sends("vt220", "", "é Œ 日"), "é × -");
    assert_eq!(sends("vt220", "^[?42h^(K", "Ä ["), "[ -");
    assert_eq!(sends("xterm", "", "é"), "Ã©");
    let mut german = emulator("vt220").with_charset(Charset::German);
    assert!(german.press(Key::Char('ß')) && german.take_output() == b"~");
    for no_key in [
        Key::Char('\x1b'),
        Key::Control(200),
        Key::F(0),
        Key::F(255),
        Key::Keypad('日'),
        Key::Sync(1),
    ] {
        assert!(!emulator("xterm").press(no_key), "{no_key:?}");
    }
}

#[test]
fn the_host_can_lock_the_keyboard_and_turn_on_local_echo() {
    assert_eq!(sends("vt102", "^[2h", "a UP"), "- -");
    assert_eq!(sends("vt102", "^[2h^[2l", "a"), "a");
    assert_eq!(sends("vt100", "^[2h", "a"), "a");
    let mut echoing = after("vt220", "^[12l");
    echoing.press(Key::Char('a'));
    assert_eq!((rows(&echoing.screen()), echoing.take_output()), ("a".into(), b"a".into()));
}

#[test]
fn user_defined_keys_are_loaded_cleared_and_locked() {
    let full = format!("^P1;1|17/{};34/42^\\^P0;1|^\\", "41".repeat(256));
    for (sent, wanted) in [
        ("", "- -"),
        ("^P1;1|11/58;17/41;34/5052494e54^\\", "A PRINT"),
        ("\u{90}1;1|17/41\u{9c}^P1;1|34/42^\\", "A B"),
        ("^P1;1|17/41^\\^P0;1|34/42^\\", "- B"),
        ("^P|17/41^\\^P0;1|34/42^\\", "A -"),
        ("^P1;1|17/41;34/4x^\\^P0;1|^\\", "A -"),
        ("^P1;1|17/41^\\^[61\"p", "- -"),
        ("^P|17/41^\\^c", "- -"),
        (&full, &format!("{} -", "A".repeat(256))),
    ] {
        assert_eq!(sends("vt220", sent, "SHIFT-F6 SHIFT-F20"), wanted, "{sent}");
    }
}

#[test]
fn every_labelled_key_comes_through_a_link_as_itself() {
    for definition in Catalog::built_in().definitions() {
        let name = definition.name();
        let (mut terminal, mut rig) = (after(name, "^="), Rig::new(name));
        rig.link.accept_modifiers(true);
        let mut keys = Vec::from_iter(definition.key_labels().keys().copied());
        keys.retain(|key| ![Key::ESCAPE, Key::LINE_FEED].contains(key));
        keys.extend(Key::Char('x').with(Modifiers::ALT));
        assert!(keys.iter().all(|key| terminal.press(*key)), "{name}");
        assert_eq!(rig.keys(&terminal.take_output()), keys, "{name}");
    }
}
