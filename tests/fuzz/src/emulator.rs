//! The emulator: a host's bytes give the same screen however they are split, and that screen,
//! painted on another emulator, is shown again.

use std::time::Instant;

use goldkey_termdb::{Charset, Emulator, Key, LineSize, Link, LinkSettings, Screen, Size};

use super::desk::{assert_cursor_is_on, built_in, catalog, drain};

const KEYS: [Key; 6] =
    [Key::Up, Key::Keypad('5'), Key::RETURN, Key::F(6), Key::Char('é'), Key::Delete];

/// The first four bytes choose the terminal, its rows and columns, and the size of a read.
pub fn run(input: &[u8]) -> bool {
    let Some((&[terminal, rows, columns, flags], bytes)) = input.split_first_chunk() else {
        return false;
    };
    let size = Size { rows: u16::from(rows % 32), columns: u16::from(columns % 140) };
    let outcome = |read: usize| {
        let mut emulator = Emulator::new(built_in(terminal), size).ok()?;
        if flags & 0x10 != 0 {
            emulator = emulator.with_charset(Charset::Utf8);
        }
        emulator.accept_annotations(flags & 0x20 != 0);
        let (before, after) = bytes.split_at(bytes.len() / 2);
        before.chunks(read).for_each(|read| emulator.feed(read));
        let midway = emulator.screen();
        if flags & 0x40 != 0 {
            emulator.resize(Size { rows: size.columns % 32, columns: size.rows });
        }
        after.chunks(read).for_each(|read| emulator.feed(read));
        let pressed = KEYS.map(|key| emulator.press(key));
        let sent = (emulator.take_output(), emulator.take_printed(), emulator.take_annotations());
        Some(([midway, emulator.screen()], pressed, sent, emulator.take_bells()))
    };
    let Some(whole) = outcome(usize::MAX) else { return false };
    assert!(outcome(usize::from(flags & 0x0F) + 1).as_ref() == Some(&whole), "a split matters");
    whole.0.iter().for_each(assert_cursor_is_on);
    show_again(&whole.0);
    true
}

/// On a terminal that has every character.
fn show_again(screens: &[Screen]) {
    let (definition, size) = (catalog().find("xterm-direct").unwrap(), screens[0].size());
    let settings = LinkSettings { window: Some(size), utf8: Some(true), ..Default::default() };
    let mut link = Link::new(definition.clone(), settings);
    let mut terminal = Emulator::new(definition, size).unwrap().with_charset(Charset::Utf8);
    let mut now = Instant::now();
    for screen in screens.iter().filter(|screen| screen.size() == size) {
        link.show(screen.clone());
        terminal.feed(&drain(&mut link, &mut now));
        let shown = terminal.screen();
        // It has no large letters, which are spaced out.
        for row in (0..size.rows).filter(|row| screen.line_size(*row) == LineSize::default()) {
            assert_eq!(shown.row_text(row), screen.row_text(row));
        }
    }
}
