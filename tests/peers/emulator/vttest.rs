//! vttest's menus, run on the emulator. Each screen is held to what it says that it should show.

use std::ops::RangeInclusive;

use goldkey_termdb::{Key, LineSize, Modifiers, Screen, Size, Video};

use super::host::{Host, emulator};

const ANSI: [&str; 3] = ["vt100", "vt102", "vt220"];

struct Vttest(Host);

impl Vttest {
    /// Starts it, and makes these choices from its menus.
    fn at(terminal: &str, choices: &str) -> Vttest {
        let model = emulator(terminal, Size::STANDARD).with_answerback("DESK 4");
        let mut vttest = Vttest(Host::run("vttest", model));
        if terminal == "vt52" {
            // It begins with DA, which a VT52 does not answer, and waits for any byte.
            vttest.0.wait(|sent| sent.ends_with(b"0c"));
            vttest.0.press(Key::RETURN);
        }
        vttest.0.wait(is_prompt);
        choices.split_whitespace().for_each(|choice| drop(vttest.choose(choice)));
        vttest
    }

    fn enter(&mut self, text: &str) {
        text.chars().map(Key::Char).chain([Key::RETURN]).for_each(|key| self.0.press(key));
    }

    fn choose(&mut self, choice: &str) -> Shown {
        self.enter(choice);
        self.0.wait(is_prompt);
        self.shown()
    }

    fn next(&mut self) -> Shown {
        self.choose("")
    }

    fn until(&mut self, text: &str) -> Shown {
        self.0.wait(|sent| String::from_utf8_lossy(sent).contains(text));
        self.shown()
    }

    fn shown(&self) -> Shown {
        Shown(self.0.emulator.screen())
    }
}

fn is_prompt(sent: &[u8]) -> bool {
    let sent = String::from_utf8_lossy(sent);
    sent.ends_with("Push <RETURN>") || sent.contains("Enter choice number") && sent.ends_with("): ")
}

/// Rows and columns count from 1 here, as in vttest.
struct Shown(Screen);

impl Shown {
    fn row(&self, row: usize) -> String {
        self.0.row_text(row as u16 - 1)
    }

    fn width(&self) -> usize {
        self.0.size().columns.into()
    }

    #[track_caller]
    fn rows(&self, rows: RangeInclusive<usize>, wanted: impl Fn(usize) -> String) -> &Shown {
        rows.for_each(|row| {
            assert_eq!(self.row(row), wanted(row), "row {row} of\n{}", self.0.text())
        });
        self
    }

    #[track_caller]
    fn all(&self, rows: RangeInclusive<usize>, wanted: impl Into<String> + Clone) -> &Shown {
        self.rows(rows, |_| wanted.clone().into())
    }

    #[track_caller]
    fn has(&self, row: usize, text: &str) -> &Shown {
        assert!(self.row(row).contains(text), "no {text:?} on row {row} of\n{}", self.0.text());
        self
    }

    fn video(&self, row: u16, column: usize) -> Video {
        self.0.cells(row - 1)[column - 1].video()
    }

    fn size(&self, row: u16) -> LineSize {
        self.0.line_size(row - 1)
    }
}

/// `middle`, centred between `left` and its mirror image in `width` columns.
fn between(left: &str, middle: &str, width: usize) -> String {
    let right: String = left.chars().rev().collect();
    format!("{left}{middle:^0$}{right}", width - 2 * left.chars().count())
}

fn letter(first: char, row: usize) -> String {
    char::from(first as u8 + row as u8 - 1).into()
}

#[test]
fn cursor_movements() {
    for terminal in ANSI {
        // The top right star and the letters fall to the VT100's own bug, which is tested below.
        let has_bug = terminal == "vt100";
        let mut vttest = Vttest::at(terminal, "");
        for (choice, width) in [("1", 80), ("", 132)] {
            let (shown, framed) = (vttest.choose(choice), |text: &str| between("*+", text, width));
            shown
                .all(1..=1, "*".repeat(width - usize::from(has_bug)))
                .all(24..=24, "*".repeat(width));
            for [plus, frame, gap] in [[2, 9, 10], [23, 16, 15]] {
                shown.all(plus..=plus, framed(&"+".repeat(width - 4)));
                shown.all(frame..=frame, framed(&"E".repeat(60)));
                shown.all(gap..=gap, framed(&between("E", "", 60)));
            }
            shown.all(3..=8, framed("")).all(17..=22, framed("")).has(11, " E The screen");
        }
        for width in [80, 132] {
            let shown = vttest.next();
            let letters = |row| format!("{:1$}{2}", letter('G', row), width - 1, letter('g', row));
            if !has_bug {
                shown.rows(3..=20, letters);
            }
        }
        vttest.next().all(4..=7, "A B C D E F G H I");
        vttest.next().all(4..=4, "This is a correct sentence");
    }
}

#[test]
fn only_a_vt100_has_the_wrap_around_bug() {
    Vttest::at("vt100", "9 7").shown().all(2..=2, between("*", "", 80)).all(3..=3, "");
    for terminal in ["vt102", "vt220"] {
        let shown = Vttest::at(terminal, "9 7").shown();
        shown.has(1, &"+".repeat(79)).all(2..=14, format!("{:>80}", "*"));
    }
}

#[test]
fn screen_features() {
    for terminal in ANSI {
        let mut vttest = Vttest::at(terminal, "2");
        vttest.shown().all(1..=3, "*".repeat(80)).all(4..=4, "");
        vttest.next().all(1..=2, format!(" {}", "     *".repeat(13)));
        for (width, light) in [(132, true), (80, true), (132, false), (80, false)] {
            let shown = vttest.next();
            assert_eq!((shown.width(), shown.0.light_background), (width, light.then_some(true)));
            shown
                .has(3, &format!("{width} column mode"))
                .has(1, &"1234567890".repeat(width / 10 - 1));
        }
        for _smooth_then_jump in 0..2 {
            vttest.next().all(1..=11, "").has(13, "Line 29").all(14..=24, "");
            vttest.next().has(2, "Line 29").has(24, "Line 7");
        }
        vttest.next().has(23, "one above the bottom").has(24, "at the bottom");
        vttest.next().has(1, "at the top").has(24, "at the bottom");
        for light in [None, Some(true)] {
            let shown = vttest.next();
            assert_eq!(shown.0.light_background, light);
            for (row, column) in (4..=18).step_by(2).flat_map(|row| [(row, 6), (row, 45)]) {
                let text = format!("{:80}", shown.row(row.into()));
                let label = if column == 6 { &text[..39] } else { &text[39..] };
                let names = [
                    ("bold", Video::BOLD),
                    ("underline", Video::UNDERLINE),
                    ("blink", Video::BLINK),
                    ("negative", Video::REVERSE),
                ];
                let named = names
                    .iter()
                    .fold(Video::PLAIN, |all, (name, one)| all.with(*one, label.contains(name)));
                let column = if row % 4 == 0 { column - 5 } else { column };
                assert_eq!(shown.video(row, column), named, "{label}");
            }
        }
        let shown = vttest.next();
        shown.all(1..=4, "AAAAA").all(5..=5, "");
        for (row, flavour) in [(10, "*"), (12, "─"), (14, "x"), (16, "◆")] {
            shown.has(row, &vec![flavour.repeat(10); 5].join("  "));
            assert_eq!(shown.video(row as u16, 69), Video::REVERSE);
        }
    }
}

#[test]
fn character_sets() {
    for (terminal, choices) in [("vt100", "3"), ("vt102", "3"), ("vt220", "3 8")] {
        let shown = Vttest::at(terminal, choices).shown();
        for (row, text) in [(4, "!\"#$"), (6, "`abc"), (8, "!\"£$"), (14, "┘┐┌└┼⎺⎻─⎼⎽├┤┴┬│≤≥π≠£·")]
        {
            assert_eq!(shown.row(row).matches(text).count(), 2, "{terminal}: as G0 and as G1");
        }
    }
}

#[test]
fn double_size_characters() {
    use LineSize::*;
    for terminal in ANSI {
        let mut vttest = Vttest::at(terminal, "");
        for (choice, last) in [("4", Single), ("", DoubleWidth), ("", Single), ("", DoubleWidth)] {
            let shown = vttest.choose(choice);
            let sizes = [7, 9, 11, 12, 14, 15, 21].map(|row| shown.size(row));
            assert_eq!(
                sizes,
                [Single, DoubleWidth, DoubleTop, DoubleBottom, DoubleTop, DoubleBottom, last]
            );
            let margin = shown.row(5).find('v');
            assert!(
                [9, 11, 12, 14, 15]
                    .iter()
                    .all(|row| shown.row(*row).find('T').map(|at| at * 2) == margin)
            );
        }
        let (top, side) = (format!("┌{}┐", "─".repeat(38)), between("│", "", 40));
        let shown = vttest.next();
        shown.all(8..=9, &top).all(10..=11, &side).all(14..=15, &side).has(17, "─┘");
        assert_eq!(
            (shown.video(12, 5), shown.size(13)),
            (Video::BOLD | Video::BLINK, DoubleBottom)
        );
        vttest.next().all(2..=19, "").all(20..=21, &top).all(22..=23, &side).has(24, "│ * The");
    }
}

#[test]
fn lights() {
    let mut vttest = Vttest::at("vt100", "5");
    for choice in ["1", "", "", "", "", ""] {
        let shown = vttest.choose(choice);
        assert_eq!(
            shown.0.lights,
            ["L1", "L2", "L3", "L4"].map(|name| shown.row(10).contains(name))
        );
    }
}

#[test]
fn cursor_keys_in_every_mode() {
    let mut vttest = Vttest::at("vt100", "5");
    vttest.enter("4");
    // It writes in ANSI mode, and only then goes into VT52 mode for the next key.
    for (mode, ready) in [("mode RESET>", ""), ("mode SET>", ""), ("<VT52 Mode>", "\x1b[?2l")] {
        vttest.until("Finish with TAB.").has(21, mode);
        for (key, name) in
            [(Key::Up, "Up"), (Key::Down, "Down"), (Key::Left, "Left"), (Key::Right, "Right")]
        {
            vttest.0.wait(|sent| sent.ends_with(ready.as_bytes()));
            vttest.0.press(key);
            vttest.until(" key)").has(23, &format!("({name} arrow key)"));
        }
        vttest.0.press(Key::TAB);
    }
}

#[test]
fn reports() {
    for (terminal, identity) in
        [("vt100", "VT100 with AVO"), ("vt102", "VT102"), ("vt220", "VT200 family")]
    {
        let mut vttest = Vttest::at(terminal, "6");
        vttest.enter("2");
        for _new_line_then_not in 0..2 {
            vttest.until("Push the RETURN key: ");
            vttest.enter("");
        }
        vttest.until("Push <RETURN>").has(4, "<13> <10>  -- OK").has(7, "<13>  -- OK");
        vttest.next();
        vttest.choose("3").has(2, "TERMINAL OK").has(5, "-- OK").has(8, "-- OK");
        vttest.next();
        vttest.choose("4").has(3, identity);
        vttest.next();
        vttest.enter("1");
        vttest.until("\x05");
        vttest.next().has(10, "D E S K <32> 4");
    }
    Vttest::at("vt100", "6 7").shown().has(5, "-- OK").has(13, "-- OK");
    Vttest::at("vt220", "6 5").shown().has(4, "VT220");
}

#[test]
fn vt52_mode() {
    for terminal in ["vt52", "vt100", "vt102", "vt220"] {
        let mut vttest = Vttest::at(terminal, "7");
        let (shown, centred) = (vttest.shown(), |text: &str| format!("{text:>70}"));
        let (edge, side) = (centred(&"*".repeat(61)), centred(&between("*!", "", 61)));
        shown.all(1..=1, &edge).all(2..=9, &side).all(14..=23, &side).all(24..=24, &edge);
        let (graphics, identity) = if terminal == "vt52" {
            ("°±→…÷↓", "Standard VT52")
        } else {
            ("°±␤␋┘┐", "emulating VT52")
        };
        vttest.next().has(4, "fghijk").has(9, graphics);
        let shown = vttest.next();
        shown.has(3, "-- OK").has(3, identity);
        if terminal == "vt220" {
            shown.has(10, "R  ok");
        }
    }
}

#[test]
fn vt102_features() {
    for terminal in ["vt102", "vt220"] {
        let mut vttest = Vttest::at(terminal, "");
        for (choice, width) in [("8", 80), ("", 132)] {
            vttest.choose(choice).rows(5..=24, |row| letter('A', row).repeat(width));
            vttest
                .next()
                .all(1..=1, "A".repeat(width))
                .all(3..=23, "")
                .all(24..=24, "X".repeat(width));
            vttest.next().all(1..=1, format!("A{}B", "*".repeat(width - 2)));
            vttest.next().all(1..=1, "AB");
            for width in [width, width / 2] {
                vttest.next().rows(6..=24, |row| letter('A', row).repeat(width - row));
            }
            let shown = vttest.next();
            assert_eq!(shown.row(6) == shown.row(3), terminal == "vt220", "a VT102 has no ICH");
        }
    }
}

#[test]
fn vt220_reports() {
    let mut vttest = Vttest::at("vt220", "11 1 1 1");
    for (choice, wanted) in
        [("1", "North American"), ("2", "good"), ("3", "Printer ready"), ("4", "unlocked")]
    {
        vttest.choose(choice).has(3, wanted);
        vttest.next();
    }
    Vttest::at("vt220", "11 1 3").shown().has(10, "<155> 1 ; 1 R  ok").has(13, "[ 1 ; 1 R  ok");
}

#[test]
fn vt220_display() {
    let mut vttest = Vttest::at("vt220", "11 1 2");
    assert!(!vttest.choose("2").0.cursor_visible && vttest.next().0.cursor_visible);
    vttest.next();
    vttest.choose("3").rows(1..=19, |row| format!("{} **", "E".repeat(77 - row)));
    vttest.next();
    for choice in ["4", "", ""] {
        let solid = format!("{:>61}", "*".repeat(41));
        vttest.choose(choice).all(1..=4, "").all(5..=17, solid).all(18..=20, "");
    }
}

#[test]
fn vt220_user_defined_keys() {
    let mut vttest = Vttest::at("vt220", "11 1");
    vttest.enter("7");
    vttest.until("as well).");
    vttest.0.press(Key::F(6).with(Modifiers::SHIFT).unwrap());
    vttest.until("6").has(5, "F 6");
}

#[test]
fn vt220_printer() {
    for (choice, is_shown) in [("5", true), ("6", false), ("7", true)] {
        let mut vttest = Vttest::at("vt220", &format!("11 1 4 {choice}"));
        let printed = String::from_utf8(vttest.0.emulator.take_printed()).unwrap();
        assert!(printed.contains("\r\n 23:xyzabc"), "{choice}: {printed:?}");
        assert_eq!(vttest.shown().0.text().contains("23:xyzabc"), is_shown, "{choice}");
    }
}

#[test]
fn ecma_48_moves() {
    let mut vttest = Vttest::at("xterm", "11 5");
    for (choice, width) in [("1", 40), ("3", 40), ("5", 40), ("6", 41), ("9", 40)] {
        let (edge, side) =
            (format!("{:>59}", "*".repeat(width)), format!("{:>59}", between("*", "", width)));
        vttest
            .choose(choice)
            .all(1..=5, "")
            .all(6..=6, &edge)
            .all(7..=17, side)
            .all(18..=18, &edge);
        vttest.next();
    }
    for choice in ["7", "8"] {
        vttest.choose(choice).rows(1..=19, |row| format!("{row}."));
        vttest.next();
    }
    Vttest::at("xterm", "11 7 2").shown().rows(1..=17, |row| format!("{:row$}++", ""));
}
