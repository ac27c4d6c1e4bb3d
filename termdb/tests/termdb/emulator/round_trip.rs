//! Any screen, painted after any other on any definition, is what the emulator then shows.

use std::collections::BTreeSet;

use goldkey_termdb::{
    Catalog, Colour, Definition, LineSize, LinkSettings, Position, Screen, Size, Video,
};
use proptest::prelude::*;

use crate::emulated::{ATTRIBUTES, Edit, LINE_SIZES, apply, frames};
use crate::support::{Rig, seeded, shown, sized};

#[derive(Clone, Debug)]
struct Trimmings {
    colours: Vec<(Position, u16, Colour, Colour)>,
    line_sizes: Vec<(u16, LineSize)>,
    lights: [bool; 4],
    modes: [bool; 3],
}

fn trimmings() -> impl Strategy<Value = Trimmings> {
    let colour = prop_oneof![
        Just(Colour::Default),
        (0..16u8).prop_map(Colour::Indexed),
        any::<u8>().prop_map(Colour::Indexed),
        any::<[u8; 3]>().prop_map(|[red, green, blue]| Colour::Rgb(red, green, blue)),
    ];
    let position = (0..24u16, 0..80u16).prop_map(|(row, column)| Position::new(row, column));
    let colours = prop::collection::vec((position, 1..80u16, colour.clone(), colour), 0..4);
    let line_sizes = prop::collection::vec((0..24u16, prop::sample::select(&LINE_SIZES[..])), 0..2);
    (colours, line_sizes, any::<[bool; 4]>(), any::<[bool; 3]>()).prop_map(
        |(colours, line_sizes, lights, modes)| Trimmings { colours, line_sizes, lights, modes },
    )
}

/// What a terminal can show, as its definition's source says.
struct Abilities(BTreeSet<String>);

impl Abilities {
    fn of(definition: &Definition) -> Abilities {
        Abilities(definition.to_source().lines().map(String::from).collect())
    }

    fn has(&self, entry: &str) -> bool {
        self.0.range(entry.to_owned()..).next().is_some_and(|line| line.starts_with(entry))
    }

    /// `text`, with `x` for each character that it lacks.
    fn text(&self, text: &str) -> String {
        let has = |c: char| {
            c.is_ascii()
                || self.has("utf8 = \"assumed\"")
                || self.has(&format!("\"{c}\" ="))
                || c == 'é' && self.has("charset = \"dec-multinational\"")
        };
        text.chars().map(|c| if has(c) { c } else { 'x' }).collect()
    }

    fn video(&self, video: Video) -> Video {
        let names = ["bold =", "underline =", "blink =", "reverse ="];
        let missing = ATTRIBUTES.into_iter().zip(names).filter(|(_, name)| !self.has(name));
        missing.fold(video, |video, (one, _)| video.without(one))
    }

    fn colour(&self, colour: Colour) -> Colour {
        let is_exact = self.has("colours = \"rgb\"")
            || matches!(colour, Colour::Indexed(_)) && self.has("colours = \"256\"")
            || matches!(colour, Colour::Indexed(..16)) && self.has("colours = \"16\"");
        if is_exact { colour } else { Colour::Default }
    }

    fn draw(&self, screen: &mut Screen, edits: &[Edit], trimmings: &Trimmings) {
        for edit in edits {
            match edit {
                Edit::Write(at, text, video) => {
                    screen.write(*at, &self.text(text), self.video(*video));
                }
                _ => apply(screen, edit),
            }
        }
        for (at, length, foreground, background) in &trimmings.colours {
            for column in at.column..at.column + length {
                let at = Position { column, ..*at };
                screen.set_colours(at, self.colour(*foreground), self.colour(*background));
            }
        }
        for (row, size) in trimmings.line_sizes.iter().filter(|_| self.has("double_width =")) {
            screen.set_line_size(*row, *size);
        }
        let lights = (0..=4).find(|count| self.has(&format!("lights = {count}"))).unwrap();
        screen.lights = std::array::from_fn(|light| trimmings.lights[light] && light < lights);
        let [keypad, hidden, light] = trimmings.modes;
        screen.application_keypad = keypad;
        screen.cursor_visible = !(hidden && self.has("cursor_off ="));
        screen.light_background = (light && self.has("light_background =")).then_some(true);
    }
}

/// What fits of `screen` in `size`.
fn cut(screen: &Screen, size: Size) -> Screen {
    let mut cut = screen.clone();
    cut.clear_to(size);
    (0..size.rows).for_each(|row| cut.copy_row(row, screen, row));
    let row = screen.cursor.row.min(size.rows.min(screen.size().rows) - 1);
    let width = cut.cells(row).len().min(screen.cells(row).len()) as u16;
    cut.cursor = Position::new(row, screen.cursor.column.min(width - 1));
    cut
}

fn check(
    definition: &Definition,
    size: Size,
    settings: LinkSettings,
    frames: &[(Vec<Edit>, Trimmings)],
) {
    let (name, abilities) = (definition.name(), Abilities::of(definition));
    let mut terminal = sized(name, settings.window.unwrap_or(Size::STANDARD));
    terminal.feed(b"left\r\nover\x1b=\x1b[2;5r\x1b[?6h\x1b[7m\x1b(0");
    let is_window = settings.window.is_some();
    let (mut rig, mut screen) = (Rig::with(name, settings), Screen::new(size));
    for (edits, trimmings) in frames {
        abilities.draw(&mut screen, edits, trimmings);
        let bytes = rig.paint(&screen);
        let before = terminal.size();
        terminal.feed(&bytes);
        if is_window && terminal.size() != before {
            rig.link.resize(terminal.size());
            terminal.feed(&rig.drain());
        }
        let (found, wanted) = (terminal.screen(), cut(&screen, terminal.size()));
        assert_eq!(
            (found.text(), found.cursor),
            (wanted.text(), wanted.cursor),
            "{name}: {}",
            shown(&bytes)
        );
        assert!(found == wanted, "{name}: {}", shown(&bytes));
    }
}

fn screens() -> impl Strategy<Value = Vec<(Vec<Edit>, Trimmings)>> {
    (frames("[a-c ─┌°é日]{1,30}"), prop::collection::vec(trimmings(), 2..5))
        .prop_map(|(frames, trimmings)| frames.into_iter().cycle().zip(trimmings).collect())
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn every_definition_shows_every_screen(
        screens in screens(),
        baud in prop::option::of(Just(9600)),
    ) {
        for definition in Catalog::built_in().definitions() {
            check(definition, Size::STANDARD, LinkSettings { baud, ..Default::default() }, &screens);
        }
    }

    #[test]
    fn a_screen_of_any_size_is_cut_to_a_terminal_of_any_other(
        screens in screens(),
        (rows, columns) in prop_oneof![9 => (1..40u16, 2..140u16), 1 => Just((255, 511))],
        (window_rows, window_columns) in (1..40u16, 2..140u16),
    ) {
        for definition in Catalog::built_in().definitions() {
            let is_window = Abilities::of(definition).has("follows_window = true");
            let window = is_window.then_some(Size { rows: window_rows, columns: window_columns });
            check(definition, Size { rows, columns }, LinkSettings { window, ..Default::default() }, &screens);
        }
    }
}
