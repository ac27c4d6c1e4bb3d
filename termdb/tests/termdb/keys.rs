//! From bytes to keys.

use std::time::Duration;

use goldkey_termdb::Key::{self, Char};
use goldkey_termdb::{Catalog, Charset, LinkSettings};
use proptest::prelude::*;

use crate::support::{Rig, contains, screen_of, seeded, site};

const ANSI: [&str; 6] = ["vt100", "vt220", "xterm", "putty", "linux", "tmux"];

/// Decodes `bytes` whole and at every split, and gives the names of the keys.
fn names_with(terminal: &str, settings: &LinkSettings, bytes: &[u8]) -> String {
    let whole = Rig::with(terminal, settings.clone()).keys(bytes);
    for at in 0..bytes.len() {
        let mut rig = Rig::with(terminal, settings.clone());
        let first = rig.keys(&bytes[..at]);
        rig.wait(Duration::from_millis(100));
        assert_eq!([first, rig.keys(&bytes[at..])].concat(), whole, "split at {at}");
    }
    whole.iter().map(Key::to_string).collect::<Vec<_>>().join(" ")
}

fn names(terminal: &str, bytes: &[u8]) -> String {
    names_with(terminal, &LinkSettings::default(), bytes)
}

#[test]
fn both_cursor_modes_and_both_control_forms_decode() {
    assert_eq!(names("vt100", b"\x1b[A\x1bOA\x1bOP\x1bOw\x1bOM\x7f"), "UP UP PF1 KP7 ENTER DELETE");
    for terminal in ["vt220", "vt220-8bit"] {
        assert_eq!(
            names(terminal, b"\x9b29~\x8fQ\x1b[28~\x9b1~\xc9\x9bB"),
            "DO PF2 HELP FIND É DOWN"
        );
    }
}

#[test]
fn a_vt52s_gold_key_swallows_nothing() {
    assert_eq!(names("vt52", b"\x1bPq\x1bA\x1b?p\x1b?M\x1b?zx"), "PF1 q UP KP0 ENTER x");
}

#[test]
fn a_pcs_editing_keys_decode_whatever_it_calls_itself() {
    for terminal in ANSI {
        assert_eq!(names(terminal, b"\x1b[Z\x1b[H\x1bOF\x1b[3~"), "SHIFT-TAB HOME END REMOVE");
    }
    assert_eq!(names("tmux", b"\x1b[1~\x1b[4~"), "HOME END");
}

#[test]
fn f1_to_f4_are_the_pf_keys_in_every_emulators_spelling() {
    for terminal in ANSI {
        for sent in [
            b"\x1bOP\x1bOQ\x1bOR\x1bOS".as_slice(),
            b"\x1b[11~\x1b[12~\x1b[13~\x1b[14~",
            b"\x1b[[A\x1b[[B\x1b[[C\x1b[[D",
        ] {
            assert_eq!(names(terminal, sent), "PF1 PF2 PF3 PF4");
        }
    }
}

#[test]
fn help_and_do_can_be_pressed_as_shifted_function_keys() {
    assert_eq!(names("putty", b"\x1b[28~\x1b[29~"), "HELP DO");
    assert_eq!(names("xterm", b"\x1b[1;2R\x1b[1;2S"), "HELP DO");
    let putty = Rig::new("putty").link.definition().key_labels();
    assert_eq!([&putty[&Key::HELP], &putty[&Key::DO]], ["Shift-F5", "Shift-F6"]);
}

#[test]
fn a_site_can_give_a_missing_function_key_to_a_plain_one() {
    let catalog = site(
        "name = 'laptop'\ninherits = 'xterm'\n\
         [keys]\nDO = ['<CSI>29~', '<ESC>d']\n[labels]\nDO = 'Option-D'",
    );
    let mut rig = Rig::from(&catalog, "laptop", LinkSettings::default());
    assert_eq!(rig.keys(b"\x1bd\x1b[29~"), [Key::DO, Key::DO]);
    assert_eq!(rig.link.definition().key_labels()[&Key::DO], "Option-D");
}

#[test]
fn both_families_of_keypad_operators_decode_and_a_site_can_swap_them() {
    for terminal in ANSI {
        assert_eq!(names(terminal, b"\x1bOQ\x1bOR\x1bOS\x1bOl"), "PF2 PF3 PF4 KP,");
        assert_eq!(names(terminal, b"\x1bOo\x1bOj\x1bOm\x1bOk"), "KP/ KP* KP- KP+");
    }
    assert_eq!(names("vt52", b"\x1b?o\x1b?j\x1b?m\x1b?k"), "KP/ KP* KP- KP+");
    let catalog = site("name = 'tmux'\ninherits = 'tmux'\n[keys]\n'KP+' = '<SS3>l'");
    let mut rig = Rig::from(&catalog, "tmux", LinkSettings::default());
    assert_eq!(rig.keys(b"\x1bOl"), [Key::Keypad('+')]);
}

/// A link that has asked for the application keypad.
fn in_keypad_mode(terminal: &str) -> Rig {
    let mut screen = screen_of([""]);
    screen.application_keypad = true;
    let mut rig = Rig::new(terminal);
    assert!(contains(&rig.paint(&screen), b"\x1b="));
    rig
}

#[test]
fn a_keypad_that_ignores_application_mode_still_types_and_finishes() {
    assert_eq!(in_keypad_mode("xterm").keys(b"4.\r"), [Char('4'), Char('.'), Key::RETURN]);
}

#[test]
fn application_keypad_keys_keep_their_digits_and_the_mode_is_put_back() {
    for (terminal, prefix) in [("xterm", b"\x1bO"), ("vt52", b"\x1b?")] {
        let mut rig = in_keypad_mode(terminal);
        for (code, digit) in (b'p'..=b'y').zip('0'..='9') {
            assert_eq!(rig.keys(&[prefix[0], prefix[1], code]), [Key::Keypad(digit)]);
        }
        rig.link.close(false);
        assert!(contains(&rig.drain(), b"\x1b>"));
    }
}

#[test]
fn xon_and_xoff_are_never_keys_and_no_definition_can_make_them_so() {
    for definition in Catalog::built_in().definitions() {
        assert_eq!(names(definition.name(), b"a\x13\x13b\x11"), "a b");
    }
    for byte in ["<11>", "<13>"] {
        let text = format!("format = 1\nname = 'a'\ninherits = 'vt420'\n[keys]\nDO = '{byte}'");
        let errors = Catalog::with_site(&[("a.toml".into(), text)]).unwrap_err();
        assert!(errors[0].problem.contains("XON or XOFF"));
    }
}

#[test]
fn keepalive_nuls_cause_no_key_no_output_and_no_timer() {
    let mut rig = Rig::new("vt100");
    rig.paint(&screen_of(["Name:"]));
    assert_eq!(rig.keys(&[0; 5000]), []);
    assert!(rig.link.is_drained() && rig.link.wants_input() && rig.link.deadline().is_none());
}

#[test]
fn a_key_whose_bytes_trickle_in_at_any_speed_is_one_key() {
    for baud in [50, 110, 300, 9600] {
        let mut rig = Rig::with("vt220", LinkSettings { baud: Some(baud), ..Default::default() });
        let keys = b"\x1b[29~".iter().flat_map(|byte| {
            rig.wait(Duration::from_secs(22) / baud);
            rig.keys(&[*byte])
        });
        assert_eq!(Vec::from_iter(keys), [Key::DO], "{baud}");
    }
}

#[test]
fn unknown_sequences_and_late_replies_type_nothing() {
    let long = [b"\x1b[".as_slice(), &[b'1'; 200], b"~"].concat();
    for junk in [
        b"\x1b[1;5A".as_slice(),
        b"\x1b[?62;1;2c",
        b"\x9b?62;1c",
        b"\x1b/Z",
        b"\x1bx",
        b"\x1bO2P",
        b"\x1bP>|name\x1b\\",
        b"\x1b]11;rgb:0/0/0\x07",
        &long,
    ] {
        assert_eq!(names("vt220", &[b"a", junk, b"b"].concat()), "a b");
    }
    assert_eq!(names("vt220-8bit", b"a\x901$r0m\x9cb"), "a b");
    assert_eq!(names("vt52", b"\x1b/K\x1b[15~a"), "a");
}

#[test]
fn a_control_ends_a_broken_sequence_and_is_kept() {
    assert_eq!(names("vt100", b"\x1b[1\t\x1b\x1b[A\x1b\r"), "TAB ESC UP ESC RETURN");
}

#[test]
fn flow_control_and_fill_may_come_in_mid_sequence() {
    assert_eq!(names("xterm", b"\x1b\x13[\x002\x119~\xc3\x13\xa9"), "DO é");
}

#[test]
fn return_is_one_key_however_it_is_sent() {
    assert_eq!(names("vt100", b"\r\na\r\0b\r\r\n\n"), "RETURN a RETURN b RETURN RETURN LINEFEED");
}

#[test]
fn line_feed_pressed_after_return_is_a_key() {
    let mut rig = Rig::new("vt100");
    assert_eq!(rig.keys(b"\r"), [Key::RETURN]);
    assert_eq!(rig.link.deadline(), None);
    rig.wait(Duration::from_secs(1));
    assert_eq!(rig.keys(b"\n"), [Key::LINE_FEED]);
}

#[test]
fn nul_is_a_key_only_when_asked_for() {
    let mut rig = Rig::new("vt100");
    assert_eq!(rig.keys(b"\0\0"), []);
    rig.link.accept_nul(true);
    assert_eq!(rig.keys(b"\r\0\0"), [Key::RETURN, Key::Control(0)]);
}

#[test]
fn parity_is_stripped_on_a_seven_bit_line() {
    let settings = LinkSettings { seven_bit: true, ..Default::default() };
    assert_eq!(names_with("vt220-8bit", &settings, b"\xe1\x8d\x9b\x93\xdbA"), "a RETURN UP");
}

#[test]
fn text_arrives_in_the_terminals_own_set() {
    assert_eq!(names("vt220", b"\xd7\xe9\xa4"), "Œ é");
    assert_eq!(names("xterm", "ě日\u{9b}😀".as_bytes()), "ě 日 😀");
    assert_eq!(names("xterm", b"\xe6\x97a\xff\xed\xa0\x80b"), "a b");
    let german = LinkSettings { charset: Some(Charset::German), ..Default::default() };
    assert_eq!(names_with("vt220", &german, b"[~\x1b[A"), "Ä ß UP");
}

#[test]
fn a_lone_escape_waits_longer_on_a_slow_line() {
    let wait = |baud| {
        let mut rig = Rig::with("vt100", LinkSettings { baud, ..Default::default() });
        assert_eq!(rig.keys(b"\x1b"), []);
        let wait = rig.link.deadline().unwrap() - rig.now;
        rig.wait(wait);
        assert_eq!(rig.keys(b"a"), [Key::ESCAPE, Char('a')]);
        wait.as_millis()
    };
    assert_eq!([wait(None), wait(Some(300))], [300, 433]);
}

#[test]
fn an_abandoned_sequence_is_dropped() {
    let mut rig = Rig::new("vt100");
    rig.keys(b"\x1b[2");
    rig.drain();
    assert_eq!(rig.keys(b"a"), [Char('a')]);
}

#[test]
fn a_key_cut_by_full_type_ahead_waits_until_reading_resumes() {
    let mut rig = Rig::new("vt100");
    rig.link.receive(rig.now, &[[b'a'; 4100].as_slice(), b"\x1b"].concat());
    assert!(!rig.link.wants_input());
    rig.wait(Duration::from_secs(60));
    assert_eq!(rig.keys(b"").len(), 4100);
    assert!(rig.link.wants_input());
    assert_eq!(rig.keys(b"[A"), [Key::Up]);
}

#[test]
fn keys_need_not_begin_with_escape() {
    let catalog = site("name = 'w'\ninherits = 'vt52'\n[keys]\nPF1 = '<01>@<CR>'\nUP = '<0B>'");
    let mut rig = Rig::from(&catalog, "w", LinkSettings::default());
    assert_eq!(rig.keys(b"\x01@\r\x0b\x01x"), [Key::Pf(1), Key::Up, Key::Control(1), Char('x')]);
}

#[test]
fn backspace_erases_on_emulators_and_where_the_line_says_so() {
    let erases = |name, erase| {
        Rig::with(name, LinkSettings { erase, ..Default::default() }).link.backspace_erases()
    };
    assert!(erases("putty", None) && erases("vt220", Some(8)) && !erases("vt220", None));
    assert_eq!(names("putty", b"\x08\x7f"), "BACKSPACE DELETE");
}

const PRESSES: &[(&[u8], Option<Key>)] = &[
    (b"[", Some(Char('['))),
    (b"A", Some(Char('A'))),
    ("日".as_bytes(), Some(Char('日'))),
    (b"\r\n", Some(Key::RETURN)),
    (b"\x1b[A", Some(Key::Up)),
    (b"\x1b[[A", Some(Key::Pf(1))),
    (b"\x1bOw", Some(Key::Keypad('7'))),
    (b"\x1b[2~", Some(Key::Insert)),
    (b"\x1b[29~", Some(Key::DO)),
    (b"\x1b[1;5A", None),
    (b"\x13\x11", None),
];

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn keys_come_out_in_order_however_their_bytes_are_cut(
        pressed in prop::collection::vec(prop::sample::select(PRESSES), 0..20),
        lengths in prop::collection::vec(1..6usize, 100),
    ) {
        let bytes: Vec<u8> = pressed.iter().flat_map(|(sent, _)| sent.iter().copied()).collect();
        let (mut rig, mut rest, mut keys) = (Rig::new("xterm"), &bytes[..], Vec::new());
        for length in lengths {
            keys.extend(rig.keys(rest.split_off(..length.min(rest.len())).unwrap()));
            rig.wait(Duration::from_millis(250));
        }
        prop_assert_eq!(keys, Vec::from_iter(pressed.iter().filter_map(|(_, key)| *key)));
    }

    #[test]
    fn any_bytes_give_the_same_keys_at_every_split_and_leave_the_decoder_working(
        bytes in prop::collection::vec(
            prop_oneof![any::<u8>(), Just(0x1B), prop::sample::select(&b"[[O?P12;~A\r\n\0\x9b\xc3\xa9"[..])],
            0..40,
        ),
        terminal in prop::sample::select(&["vt52", "vt100", "vt220", "xterm"][..]),
    ) {
        let keys = names(terminal, &[&bytes[..], b"\ta"].concat());
        prop_assert!(keys.ends_with("TAB a") && !keys.contains(char::is_control), "{keys:?}");
    }
}

/// The keys, for a program that wants all that was typed, once the line has fallen silent.
fn passed(terminal: &str, bytes: &[u8]) -> String {
    let mut rig = Rig::new(terminal);
    rig.link.accept_modifiers(true);
    let mut keys = rig.keys(bytes);
    rig.wait(Duration::from_millis(300));
    keys.extend(rig.keys(b""));
    keys.iter().map(Key::to_string).collect::<Vec<_>>().join(" ")
}

#[test]
fn modified_keys_decode_when_they_are_asked_for() {
    assert_eq!(
        passed("xterm", b"\x1b[1;5A\x1b[3;2~\x1b[1;7P\x1b[20;2~\x1bx\x1b[1;2R\x1b[1;9A\x1b[?6c"),
        "CTRL-UP SHIFT-REMOVE ALT-CTRL-PF1 SHIFT-F9 ALT-x HELP"
    );
}

#[test]
fn nothing_typed_in_haste_after_escape_is_lost() {
    for terminal in ["xterm", "vt220", "vt52"] {
        for typed in [":wq", "/word", "O", "Oh", "[", "]]", "^i", "_", "_go!", " l"] {
            let names: Vec<_> = typed.chars().map(|c| Key::Char(c).to_string()).collect();
            let found = passed(terminal, format!("\x1b{typed}").as_bytes());
            assert_eq!(found, format!("ALT-{}", names.join(" ")), "{terminal}");
        }
    }
    assert_eq!(passed("xterm", b"\x1b\x1b[A\x1b\r\x1b"), "ESC UP ESC RETURN ESC");
}

#[test]
fn the_wait_after_escape_can_be_shortened() {
    let mut rig = Rig::new("xterm");
    rig.link.set_escape_wait(Some(Duration::from_millis(25)));
    assert_eq!(rig.keys(b"\x1b"), []);
    assert_eq!(rig.link.deadline(), Some(rig.now + Duration::from_millis(25)));
    rig.wait(Duration::from_millis(25));
    assert_eq!(rig.keys(b""), [Key::ESCAPE]);
}
