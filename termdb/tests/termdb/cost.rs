//! The painter finds the cheap way.

use std::time::Duration;

use goldkey_termdb::{Catalog, Fill, LineSize, LinkSettings, Position, Screen, Size, Video};

use crate::support::{Rig, contains, page, row_of_text, screen_of, shown};

fn change(terminal: &str, from: &Screen, to: &Screen) -> String {
    let mut rig = Rig::new(terminal);
    rig.paint(from);
    shown(&rig.paint(to))
}

#[test]
fn echo_costs_one_byte_on_every_terminal_in_every_video() {
    for definition in Catalog::built_in().definitions() {
        for video in [Video::PLAIN, Video::UNDERLINE, Video::REVERSE | Video::BOLD] {
            let settings = LinkSettings { baud: Some(19200), ..Default::default() };
            let mut rig = Rig::with(definition.name(), settings);
            let mut screen = screen_of(["Name:", "└───┘"]);
            screen.write(Position::new(0, 6), "     ", video);
            screen.cursor = Position::new(0, 6);
            rig.paint(&screen);
            for c in "aq Z1".chars() {
                screen.cursor.column = screen.put(screen.cursor, c, video);
                assert_eq!(rig.paint(&screen), [c as u8], "{}", definition.name());
            }
        }
    }
}

#[test]
fn the_cursor_takes_the_shortest_way() {
    for (terminal, to, wanted) in [
        ("vt100", (10, 38), "\\x08\\x08"),
        ("vt100", (11, 0), "\\r\\n"),
        ("vt100", (10, 42), "  "),
        ("vt100", (10, 60), "^[20C"),
        ("vt100", (9, 40), "^[A"),
        ("vt100", (0, 0), "^[H"),
        ("vt100", (20, 0), "^[21H"),
        ("vt100", (20, 70), "^[21;71H"),
        ("vt52", (10, 56), "\\t\\t"),
        ("vt52", (20, 70), "^Y4f"),
    ] {
        let mut screens = [(); 2].map(|()| Screen::new(Size::STANDARD));
        screens[0].cursor = Position::new(10, 40);
        screens[1].cursor = Position::new(to.0, to.1);
        assert_eq!(change(terminal, &screens[0], &screens[1]), wanted);
    }
}

#[test]
fn blanks_are_erased_when_that_is_shorter() {
    let full = screen_of(["0123456789012345678901234 and a long tail to it"]);
    let hollow = screen_of(["0                         and a long tail to it"]);
    assert_eq!(change("vt100", &full, &screen_of(["01"])), "01^[K\\r");
    assert_eq!(change("vt220", &full, &hollow), "0^[24X\\x08");
    assert_eq!(
        change("vt100", &full, &screen_of([format!("{:26}and a long tail to it", "")])),
        "^[24C^[1K\\r"
    );
    assert_eq!(change("vt52", &page(0), &screen_of([""])), "^J");
}

#[test]
fn one_erasure_serves_a_whole_row_and_the_cursor_keeps_its_column() {
    let row = |text: &str| format!("|{text:58}|");
    let mut full = screen_of([row(""), row("     an old entry, and its   price, which was dear")]);
    let mut short = screen_of([row(""), row("          new")]);
    (full.cursor, short.cursor) = (Position::new(0, 2), Position::new(1, 14));
    assert_eq!(change("vt220", &full, &short), "\\n^[49X^[9Cnew");
}

/// A form with the cursor in its field, without and with a message.
fn quiet_and_told(message: &str) -> [Screen; 2] {
    let mut quiet = page(0);
    quiet.clear_rows(23..24);
    quiet.cursor = Position::new(10, 20);
    quiet.write(quiet.cursor, "    ", Video::UNDERLINE);
    let mut told = quiet.clone();
    told.write(Position::new(23, 0), message, Video::REVERSE);
    [quiet, told]
}

#[test]
fn a_cursor_that_comes_back_is_saved_and_restored() {
    let [quiet, told] = quiet_and_told("No such part");
    assert_eq!(change("vt100", &quiet, &told), "^7^[24H^[;7mNo such part^8");
    assert_eq!(change("vt100", &told, &quiet), "^7^[24H^[m^[K^8");
    let [quiet, told] = quiet_and_told("──");
    assert!(change("vt100", &quiet, &told).ends_with("qq\\x0f^8"));
}

#[test]
fn saving_the_cursor_keeps_each_fill_after_its_own_operation() {
    let [quiet, told] = quiet_and_told("No such part");
    let settings = LinkSettings { fill: Fill::Delay, ..Default::default() };
    let mut rig = Rig::with("vt100", settings);
    rig.paint(&told);
    rig.link.show(quiet);
    let runs = [(); 5].map(|()| {
        rig.wait(Duration::from_secs(1));
        shown(&rig.send())
    });
    assert_eq!(runs, ["^7", "^[24H", "^[m", "^[K", "^8"]);
}

#[test]
fn the_cursor_is_not_restored_where_terminals_would_differ() {
    let [quiet, told] = quiet_and_told("No");
    let [_, accented] = quiet_and_told("Né");
    let (mut hidden, mut doubled, mut scrolled) = (told.clone(), told, quiet.clone());
    hidden.cursor_visible = false;
    doubled.set_line_size(23, LineSize::DoubleWidth);
    (0..23).for_each(|row| scrolled.copy_row(row, &quiet, row + 1));
    for screen in [accented, hidden, doubled, scrolled] {
        let sent = change("vt220", &quiet, &screen);
        assert!(!sent.contains("^7") && !sent.contains("^8"), "{sent}");
    }
}

#[test]
fn attributes_change_in_one_short_sequence() {
    let mut screen = screen_of([""]);
    let both = Video::BOLD | Video::REVERSE;
    for (column, video) in
        (0..).zip([Video::PLAIN, both, both | Video::BLINK, both, Video::UNDERLINE])
    {
        screen.put(Position::new(0, column), 'x', video);
    }
    assert_eq!(change("vt100", &screen_of([""]), &screen), "x^[1;7mx^[5mx^[;1;7mx^[;4mx\\r^[m");
    assert_eq!(change("vt220", &screen_of([""]), &screen), "x^[1;7mx^[5mx^[25mx^[;4mx\\r^[m");
}

#[test]
fn a_list_between_fixed_rows_is_scrolled_both_ways() {
    let list = |first: usize| {
        let mut screen = page(100);
        (4..20).for_each(|row| screen.copy_row(row, &page(first), row - 4));
        screen
    };
    let mut rig = Rig::new("vt100");
    rig.paint(&list(0));
    assert_eq!(shown(&rig.paint(&list(1))), format!("^[5;20r^[20H\\n{}^[H", row_of_text(16)));
    assert_eq!(shown(&rig.paint(&list(0))), format!("\\n\\n\\n\\n^M{}^[H", row_of_text(0)));
}

#[test]
fn a_vt52_scrolls_its_whole_screen() {
    assert_eq!(change("vt52", &page(1), &page(0)), format!("^I{}\\r", row_of_text(0)));
}

#[test]
fn fill_time_counts_against_a_slow_operation() {
    let erases_page = |baud| {
        let mut rig = Rig::with("vt100", LinkSettings { baud, ..Default::default() });
        rig.paint(&screen_of(["one", "two", "three"]));
        contains(&rig.paint(&screen_of([""])), b"J")
    };
    assert!(erases_page(None) && !erases_page(Some(19200)));
}
