//! What each terminal is sent: character sets, line sizes, columns and modes.

use goldkey_termdb::{
    Catalog, Charset, Colour, LineSize, LinkSettings, Position, Screen, Size, Video,
};

use crate::support::{Rig, contains, emulator, page, screen_of, shown, site};
use crate::vt52::Vt52;

/// What is sent to write `text` on a blank screen.
fn written(terminal: &str, settings: LinkSettings, text: &str) -> String {
    let mut rig = Rig::with(terminal, settings);
    rig.paint(&screen_of([""]));
    let mut screen = screen_of([""]);
    screen.cursor.column = screen.write(Position::new(0, 0), text, Video::PLAIN);
    shown(&rig.paint(&screen))
}

fn in_set(charset: Charset) -> LinkSettings {
    LinkSettings { charset: Some(charset), ..Default::default() }
}

fn banner() -> Screen {
    let mut screen = screen_of(["Hi 日", "Hi 日", "┌─┐"]);
    screen.set_line_size(0, LineSize::DoubleTop);
    screen.set_line_size(1, LineSize::DoubleBottom);
    screen.set_line_size(2, LineSize::DoubleWidth);
    screen.cursor = Position::new(1, 1);
    screen
}

fn wide() -> Screen {
    let mut screen = Screen::new(Size { rows: 24, columns: 132 });
    screen.write(Position::new(0, 128), "edge", Video::PLAIN);
    screen.write(Position::new(20, 0), "foot", Video::PLAIN);
    screen
}

#[test]
fn text_leaves_in_the_terminals_own_set() {
    let usual = LinkSettings::default;
    assert_eq!(written("vt52", usual(), "é£┌─│°"), "eL+-|^Ff^G");
    assert_eq!(written("vt100", usual(), "é£┌─║"), "e\\x0e}lqx\\x0f");
    assert_eq!(written("vt220", usual(), "aéŒ×日!"), "a^*<^}\\xe9\\xd7x? !");
    assert_eq!(written("vt320", in_set(Charset::Latin1), "Œ×"), "O^.A^}\\xd7");
    assert_eq!(written("vt220", in_set(Charset::German), "[Größe]"), "(Gr|~e)");
    assert_eq!(written("xterm", usual(), "é─日"), shown("é─日".as_bytes()));
}

#[test]
fn the_hint_of_utf8_matters_only_where_the_terminal_can_do_it() {
    let hinted = |utf8| LinkSettings { utf8: Some(utf8), ..Default::default() };
    assert_eq!(written("xterm", hinted(false), "é─"), "e\\x0eq\\x0f");
    assert_eq!(written("vt100", hinted(true), "é"), "e");
    assert_eq!(written("vt100", in_set(Charset::Utf8), "é"), "\\xc3\\xa9");
}

#[test]
fn no_character_reaches_a_terminal_as_a_control() {
    let text: String = ('\0'..='\u{FF}').chain("⏎\u{2028}\u{202E}".chars()).collect();
    let rows: Vec<String> =
        text.chars().collect::<Vec<_>>().chunks(64).map(String::from_iter).collect();
    for settings in [in_set(Charset::DecMultinational), in_set(Charset::Latin1)] {
        let bytes = Rig::with("vt320", settings).paint(&screen_of(&rows));
        assert!(!bytes.iter().any(|byte| matches!(byte, 0..8 | 0x10..0x1B | 0x7F..0xA0)));
    }
}

#[test]
fn eight_bit_controls_are_used_only_where_they_can_be() {
    let mut screen = banner();
    screen.write(Position::new(9, 9), "é", Video::BOLD);
    let bytes = Rig::new("vt220-8bit").paint(&screen);
    assert!(contains(&bytes, b"\x9b1m") && !contains(&bytes, b"\x1b["));
    for terminal in ["vt220-8bit", "xterm"] {
        let settings = LinkSettings { seven_bit: true, ..Default::default() };
        let bytes = Rig::with(terminal, settings).paint(&screen);
        assert!(bytes.is_ascii() && contains(&bytes, b"\x1b[1m\x0fe"));
    }
}

#[test]
fn a_national_set_is_selected_and_put_back() {
    let mut rig = Rig::with("vt220", in_set(Charset::German));
    assert!(contains(&rig.paint(&screen_of(["ä"])), b"\x1b[?42h\x1b)0\x1b(K"));
    rig.link.close(false);
    assert!(contains(&rig.drain(), b"\x1b[?42l\x1b(B"));
    let set_up_so = Rig::with("vt100", in_set(Charset::German)).paint(&screen_of(["ä"]));
    assert!(!contains(&set_up_so, b"\x1b("));
}

#[test]
fn double_size_lines_are_sent_and_taken_back() {
    let mut rig = Rig::new("vt100");
    let sent = shown(&rig.paint(&banner()));
    assert!(sent.contains("^#3Hi ?\\r\\n^#4Hi ?\\r\\n^#6\\x0elqk"), "{sent}");
    let mut single = banner();
    single.set_line_size(2, LineSize::Single);
    assert!(shown(&rig.paint(&single)).contains("^[K^#5\\x0elqk"));
}

#[test]
fn a_terminal_without_double_size_gets_spaced_text_on_one_line() {
    let mut avt = avt::Terminal::new(80, 24).unwrap();
    avt.feed(str::from_utf8(&Rig::new("tmux").paint(&banner())).unwrap());
    let rows: Vec<_> =
        avt.screen().visible_rows().map(|row| row.text().trim_end().to_owned()).collect();
    assert_eq!(rows[..3], ["H i   日", "", "┌───┐"]);
    assert_eq!((avt.cursor().row, avt.cursor().col), (0, 2));
}

#[test]
fn a_vt52_is_never_sent_an_ansi_sequence() {
    let mut screen = banner();
    (screen.lights, screen.application_keypad) = ([true; 4], true);
    screen.light_background = Some(true);
    screen.write(Position::new(5, 0), "loud", Video::BOLD | Video::REVERSE);
    let mut rig = Rig::new("vt52");
    let mut bytes = [rig.paint(&wide()), rig.paint(&screen)].concat();
    rig.link.flash();
    rig.link.close(false);
    bytes.extend(rig.drain());
    let mut vt52 = Vt52::new();
    vt52.feed(&bytes);
    assert!(!contains(&bytes, b"\x1b["));
    assert!(vt52.text().starts_with("H i   ?\n\n+---+\n\n\nloud\n"));
    assert_eq!(vt52.cursor(), Position::new(23, 0));
}

#[test]
fn a_terminal_is_sent_only_what_its_definition_lists() {
    let catalog = site("name = 'bare'\n[sequences]\nmove = '<1E>{row};{column};'\nclear = '<0C>'");
    let mut screen = banner();
    (screen.lights, screen.application_keypad) = ([true; 4], true);
    screen.light_background = Some(true);
    screen.write(Position::new(5, 0), "loud é", Video::BOLD | Video::REVERSE);
    let mut rig = Rig::from(&catalog, "bare", LinkSettings::default());
    let mut bytes = [&wide(), &page(0), &page(1), &screen].map(|one| rig.paint(one)).concat();
    rig.link.ring(1);
    rig.link.flash();
    rig.link.close(true);
    bytes.extend(rig.drain());
    assert!(contains(&bytes, b"loud e"));
    assert!(bytes.iter().all(|byte| matches!(byte, 0x0C | 0x1E | b' '..=b'~')));
}

#[test]
fn columns_are_switched_only_when_they_must_be() {
    let window =
        |columns| LinkSettings { window: Some(Size { rows: 24, columns }), ..Default::default() };
    for (terminal, settings, wanted) in [
        ("vt100", LinkSettings::default(), [true, true, true]),
        ("vt100", window(80), [true, true, true]),
        ("vt100", window(200), [false, true, true]),
        ("vt100-nav", LinkSettings::default(), [true, true, false]),
        ("xterm", window(80), [false, false, true]),
        ("xterm", window(132), [false, true, true]),
    ] {
        let bytes = Rig::with(terminal, settings).paint(&wide());
        let found = ["\x1b[?3h", "edge", "foot"].map(|part| contains(&bytes, part.as_bytes()));
        assert_eq!(found, wanted, "{terminal}");
    }
    assert!(!contains(&Rig::new("vt100").paint(&banner()), b"[?3"));
}

#[test]
fn a_window_that_grows_for_132_columns_is_repainted_once() {
    let mut rig =
        Rig::with("putty", LinkSettings { window: Some(Size::STANDARD), ..Default::default() });
    assert!(contains(&rig.paint(&wide()), b"\x1b[?3h"));
    rig.link.resize(wide().size());
    let bytes = rig.drain();
    assert!(contains(&bytes, b"edge") && !contains(&bytes, b"[?3"));
    assert!(contains(&rig.paint(&banner()), b"\x1b[?3l"));
}

#[test]
fn modes_are_sent_when_they_change_and_again_on_repaint() {
    let mut rig = Rig::new("vt100");
    let mut screen = screen_of([""]);
    assert!(!contains(&rig.paint(&screen), b"[?5"));
    (screen.lights, screen.application_keypad) = ([true, false, true, false], true);
    screen.light_background = Some(true);
    assert_eq!(shown(&rig.paint(&screen)), "^=^[1q^[3q^[?5h");
    screen.lights[0] = false;
    assert_eq!(shown(&rig.paint(&screen)), "^[q^[3q");
    rig.link.repaint();
    assert!(shown(&rig.drain()).contains("^=^[q^[3q^[?5h"));
}

#[test]
fn closing_paints_the_newest_screen_and_then_resets_the_terminal() {
    let mut screen = wide();
    (screen.lights, screen.application_keypad) = ([true; 4], true);
    screen.put(screen.cursor, 'x', Video::REVERSE);
    let mut rig = Rig::new("vt100");
    rig.link.show(screen);
    rig.link.close(false);
    let sent = shown(&rig.drain());
    assert!(sent.contains("edge") && sent.ends_with("^[m^>^[q^[?3l^[r^[?7h^[H^[2J^[23B"), "{sent}");
    rig.keys(b"\x11");
    assert!(rig.link.is_drained());
}

#[test]
fn closing_leaves_the_cursor_on_a_free_row() {
    for terminal in ["vt52", "vt100", "vt220", "xterm"] {
        for row in [22, 23] {
            let mut screen = screen_of([""]);
            screen.write(Position::new(row, 0), "last words", Video::PLAIN);
            let (mut rig, mut emulator) = (Rig::new(terminal), emulator(terminal));
            emulator.feed(&rig.paint(&screen));
            rig.link.close(false);
            emulator.feed(&rig.drain());
            emulator.feed(b"$");
            let screen = emulator.screen();
            let starts = [22, 23].map(|row| screen.cells(row)[0].character());
            assert_eq!(starts, [Some('l'), Some('$')], "on a {terminal}");
        }
    }
}

#[test]
fn closing_clears_only_if_asked() {
    for clear in [false, true] {
        let mut rig = Rig::new("vt220");
        rig.paint(&banner());
        rig.link.close(clear);
        assert_eq!(contains(&rig.drain(), b"J"), clear);
    }
}

#[test]
fn the_smallest_and_largest_screens_and_windows_can_be_painted() {
    let sizes = [Size { rows: 0, columns: 0 }, Size { rows: 1, columns: 1 }, Size::LARGEST];
    for definition in Catalog::built_in().definitions() {
        let mut rig = Rig::new(definition.name());
        for (window, size) in sizes.iter().flat_map(|window| sizes.map(|size| (*window, size))) {
            let mut screen = Screen::new(size);
            screen.set_line_size(0, LineSize::DoubleBottom);
            screen.write(Position::new(0, 0), "日x", Video::BOLD);
            screen.cursor = Position::new(u16::MAX, u16::MAX);
            rig.link.resize(window);
            assert!(!rig.paint(&screen).is_empty());
        }
    }
}

#[test]
fn colours_become_the_nearest_that_the_terminal_has() {
    for (terminal, wanted) in [
        ("xterm-direct", "^[38;2;250;10;10;44mx^[m"),
        ("xterm-256color", "^[38;5;196;44mx^[m"),
        ("linux", "^[91;44mx^[m"),
        ("vt220", "x"),
    ] {
        let mut rig = Rig::new(terminal);
        rig.paint(&screen_of([""]));
        let mut screen = screen_of(["xy"]);
        screen.set_colours(Position::new(0, 0), Colour::Rgb(250, 10, 10), Colour::Indexed(4));
        screen.cursor.column = 2;
        assert_eq!(shown(&rig.paint(&screen)), format!("{wanted}y"), "{terminal}");
    }
}

#[test]
fn the_cursor_is_hidden_where_it_can_be_and_is_shown_again_at_closing() {
    let mut hidden = screen_of([""]);
    hidden.cursor_visible = false;
    for (terminal, hides) in [("vt220", true), ("vt100", false)] {
        let mut rig = Rig::new(terminal);
        rig.paint(&screen_of([""]));
        assert_eq!(shown(&rig.paint(&hidden)), if hides { "^[?25l" } else { "" });
        rig.link.close(false);
        assert_eq!(contains(&rig.drain(), b"\x1b[?25h"), hides);
    }
}
