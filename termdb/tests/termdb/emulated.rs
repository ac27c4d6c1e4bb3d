//! Random edits are painted on avt, an emulator that is not ours, which must then show the screen.

use goldkey_termdb::{LineSize, LinkSettings, Position, Screen, Size, Video};
use proptest::prelude::*;

use crate::support::{Rig, row_of_text, seeded, shown, site};
use crate::vt52::Vt52;

pub const ATTRIBUTES: [Video; 4] = [Video::BOLD, Video::UNDERLINE, Video::BLINK, Video::REVERSE];

/// In the order of their sequences, `ESC # 3` to `ESC # 6`.
pub const LINE_SIZES: [LineSize; 4] =
    [LineSize::DoubleTop, LineSize::DoubleBottom, LineSize::Single, LineSize::DoubleWidth];

#[derive(Clone, Debug)]
pub enum Edit {
    Write(Position, String, Video),
    Fill(u16, u16, usize),
    Clear(u16, u16),
    Scroll(u16, u16, i16),
    Cursor(Position),
    Resize(u16, LineSize),
}

pub fn frames(text: &'static str) -> impl Strategy<Value = Vec<Vec<Edit>>> {
    let column = prop_oneof![0..80u16, 0..4u16, 70..80u16];
    let position =
        (prop_oneof![0..24u16, 21..24u16], column).prop_map(|(r, c)| Position::new(r, c));
    let video = prop_oneof![Just(0), 0..16usize].prop_map(|bits| {
        (0..4).fold(Video::PLAIN, |all, n| all.with(ATTRIBUTES[n], bits >> n & 1 == 1))
    });
    let words = prop_oneof![3 => text, 1 => " {1,70}"];
    let edit = prop_oneof![
        8 => (position.clone(), words, video).prop_map(|(at, s, video)| Edit::Write(at, s, video)),
        2 => (0..24u16, 1..24u16, 0..40usize).prop_map(|(top, n, seed)| Edit::Fill(top, n, seed)),
        1 => (0..24u16, 1..24u16).prop_map(|(top, n)| Edit::Clear(top, n)),
        3 => (0..12u16, 12..24u16, -3..4i16).prop_map(|(a, b, up)| Edit::Scroll(a, b, up)),
        1 => (-3..4i16).prop_map(|up| Edit::Scroll(0, 23, up)),
        3 => position.prop_map(Edit::Cursor),
    ];
    prop::collection::vec(prop::collection::vec(edit, 1..5), 1..12)
}

pub fn apply(screen: &mut Screen, edit: &Edit) {
    match *edit {
        Edit::Write(at, ref text, video) => drop(screen.write(at, text, video)),
        Edit::Fill(top, count, seed) => (top..top + count).for_each(|row| {
            screen.write(Position::new(row, 2), &row_of_text(seed + row as usize), Video::PLAIN);
        }),
        Edit::Clear(top, count) => screen.clear_rows(top..top + count),
        Edit::Scroll(top, bottom, up) => {
            let before = screen.clone();
            screen.clear_rows(top..bottom + 1);
            for row in top..=bottom {
                if let Some(from) =
                    row.checked_add_signed(up).filter(|r| (top..=bottom).contains(r))
                {
                    screen.copy_row(row, &before, from);
                }
            }
        }
        Edit::Cursor(at) => screen.cursor = at,
        Edit::Resize(row, size) => screen.set_line_size(row, size),
    }
}

/// Paints each frame, and has `check` look at the bytes beside the screen that they should give.
fn play(mut rig: Rig, frames: &[Vec<Edit>], mut check: impl FnMut(&[u8], &Screen)) {
    let mut screen = Screen::new(Size::STANDARD);
    for frame in frames {
        frame.iter().for_each(|edit| apply(&mut screen, edit));
        check(&rig.paint(&screen), &screen);
        assert_eq!(shown(&rig.paint(&screen)), "");
    }
}

/// `spared` is a cell that the terminal cannot be expected to show.
fn check_on_avt(rig: Rig, window: Size, frames: &[Vec<Edit>], spared: Option<Position>) {
    let is_eight_bit = rig.link.definition().name().ends_with("8bit");
    let mut avt = avt::Terminal::new(window.columns.into(), window.rows.into()).unwrap();
    avt.feed("left\r\nover");
    play(rig, frames, |bytes, screen| {
        let latin: String = bytes.iter().map(|byte| char::from(*byte)).collect();
        avt.feed(if is_eight_bit { &latin } else { str::from_utf8(bytes).unwrap() });
        for (row, found) in (0..).zip(avt.screen().visible_rows()) {
            for (column, found) in (0..).zip(found.cells()) {
                let wanted = screen.cells(row).get(usize::from(column));
                let wanted =
                    wanted.map_or((Some(' '), Video::PLAIN), |c| (c.character(), c.video()));
                let pen = found.pen();
                let on = [pen.is_bold(), pen.is_underline(), pen.is_blink(), pen.is_inverse()];
                let video = (0..4).fold(Video::PLAIN, |all, n| all.with(ATTRIBUTES[n], on[n]));
                let found = ((found.width() > 0).then_some(found.char()), video);
                let at = Position::new(row, column);
                assert!(found == wanted || Some(at) == spared, "{at:?} {found:?} {}", shown(bytes));
            }
        }
        let wanted = Position::new(
            screen.cursor.row.min(window.rows - 1),
            screen.cursor.column.min(window.columns - 1),
        );
        assert_eq!(Position::new(avt.cursor().row as u16, avt.cursor().col as u16), wanted);
    });
}

/// avt has no line sizes, so they are noted beside it, at the row that its cursor is on.
fn feed_noting_sizes(avt: &mut avt::Terminal, sizes: &mut [LineSize; 24], bytes: &[u8]) {
    for piece in str::from_utf8(bytes).unwrap().split_inclusive(['3', '4', '5', '6', 'J']) {
        avt.feed(piece);
        match piece.as_bytes() {
            [.., b'#', code] => sizes[avt.cursor().row] = LINE_SIZES[usize::from(code - b'3')],
            [.., b'2', b'J'] => sizes.fill(LineSize::Single),
            _ => {}
        }
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn dec_terminals_show_every_screen(
        frames in frames("[a-c ─│┌]{1,30}"),
        terminal in prop::sample::select(&["vt100", "vt102", "vt220", "vt220-8bit"][..]),
        baud in prop::option::of(prop::sample::select(&[1200, 19200][..])),
    ) {
        let rig = Rig::with(terminal, LinkSettings { baud, ..Default::default() });
        check_on_avt(rig, Size::STANDARD, &frames, None);
    }

    #[test]
    fn wide_characters_survive_every_edit(frames in frames("[a 日本é─]{1,30}")) {
        check_on_avt(Rig::new("xterm"), Size::STANDARD, &frames, None);
    }

    #[test]
    fn a_window_of_any_size_shows_what_fits(
        frames in frames("[a-c ─]{1,30}"),
        terminal in prop::sample::select(&["vt100", "tmux"][..]),
        (rows, columns) in (1..40u16, 2..100u16),
    ) {
        let window = Size { rows, columns };
        let settings = LinkSettings { window: Some(window), ..Default::default() };
        check_on_avt(Rig::with(terminal, settings), window, &frames, None);
    }

    #[test]
    fn an_unreported_larger_window_does_no_harm(frames in frames("[a-c ─]{1,30}")) {
        check_on_avt(Rig::new("vt220"), Size { rows: 40, columns: 120 }, &frames, None);
    }

    #[test]
    fn a_terminal_that_must_wrap_is_never_scrolled_by_it(frames in frames("[a-c ]{1,30}")) {
        let catalog = site(
            "name = 'old'\ninherits = 'vt100'\n\
             [properties]\njoins_video = false\nmoves_in_video = false\n\
             [sequences]\nwrap_off = false\nregion_off = false\nerase_right = false\n\
             single_width = false\ndouble_width = false",
        );
        let rig = Rig::from(&catalog, "old", LinkSettings::default());
        check_on_avt(rig, Size::STANDARD, &frames, Some(Position::new(23, 79)));
    }

    #[test]
    fn lines_change_size_among_other_edits(
        mut frames in frames("[a-c ─]{1,30}"),
        resized in prop::collection::vec((0..24u16, prop::sample::select(&LINE_SIZES[..])), 24),
    ) {
        for (frame, two) in frames.iter_mut().zip(resized.chunks(2)) {
            frame.extend(two.iter().map(|(row, size)| Edit::Resize(*row, *size)));
        }
        let (mut avt, mut sizes) = (avt::Terminal::new(80, 24).unwrap(), [LineSize::Single; 24]);
        play(Rig::new("vt220"), &frames, |bytes, screen| {
            feed_noting_sizes(&mut avt, &mut sizes, bytes);
            for ((row, found), size) in (0..).zip(avt.screen().visible_rows()).zip(sizes) {
                let found = (found.text().trim_end().to_owned(), size);
                assert_eq!(found, (screen.row_text(row), screen.line_size(row)), "{}", shown(bytes));
            }
        });
    }

    #[test]
    fn a_vt52_shows_every_screen(frames in frames("[a-c °]{1,30}")) {
        let mut vt52 = Vt52::new();
        play(Rig::new("vt52"), &frames, |bytes, screen| {
            vt52.feed(bytes);
            assert_eq!((vt52.text(), vt52.cursor()), (screen.text(), screen.cursor));
            assert!(!vt52.holds_screen);
        });
    }
}
