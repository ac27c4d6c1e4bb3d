//! Video attributes, colours, logical attributes and line drawing.

use std::sync::Arc;

use super::{Converter, Outcome};
use crate::colour::Palette;
use crate::definition::{Action, COLOURS, seven_bit_form};
use crate::{Look, Video};

/// `alt` is the terminal's other intensity, which may be a dim one.
const VIDEO: [(&str, Action, Video); 5] = [
    ("high_intensity", Action::Bold, Video::BOLD),
    ("alt", Action::Bold, Video::BOLD),
    ("underline", Action::Underline, Video::UNDERLINE),
    ("blink", Action::Blink, Video::BLINK),
    ("inverse", Action::Reverse, Video::REVERSE),
];
const LOGICAL: [(&str, &str); 6] = [
    ("error", "error"),
    ("input_text", "input"),
    ("italic", "italic"),
    ("title", "title"),
    ("message", "message"),
    ("low_intensity", "low_intensity"),
];
const LINES: [(&str, char); 11] = [
    ("horizontal", '─'),
    ("vertical", '│'),
    ("upper_left", '┌'),
    ("upper_right", '┐'),
    ("lower_left", '└'),
    ("lower_right", '┘'),
    ("up_t", '┬'),
    ("down_t", '┴'),
    ("left_t", '├'),
    ("right_t", '┤'),
    ("cross", '┼'),
];
const ANSI_BOLD: &[u8] = b"\x1b[1m";
const ANSI_PLAIN: [&[u8]; 2] = [b"\x1b[m", b"\x1b[0m"];

/// What turns each simple look on.
type Known = Vec<(Vec<u8>, Look)>;

impl Converter<'_> {
    pub(super) fn looks(&mut self) -> Outcome {
        let (mut known, mut ends) = (Known::new(), Vec::new());
        for (name, action, video) in VIDEO {
            let (begin, end) = self.pair(name)?;
            let is_bold = name != "alt" || seven_bit_form(&begin) == ANSI_BOLD;
            if begin.is_empty() || self.import.definition.can(action) {
                continue;
            } else if end.is_empty() {
                self.settle_pair(name, Some("nothing turns it off"));
            } else if !is_bold {
                self.settle_pair(name, Some("it is not known to be bold"));
            } else {
                self.settle_pair(name, None);
                known.push((begin.clone(), Look { video, ..Look::default() }));
                ends.extend(Some(end).filter(|end| !ends.contains(end)));
                self.set(action, begin);
            }
        }
        let reset = ends.iter().find(|end| ANSI_PLAIN.contains(&&seven_bit_form(end)[..])).cloned();
        if reset.is_some() {
            self.colours(&mut known)?;
        }
        self.set(Action::Plain, reset.unwrap_or(ends.concat()));
        for (name, ours) in LOGICAL {
            let (begin, _) = self.pair(name)?;
            match look_of(&begin, &known) {
                _ if begin.is_empty() => {}
                Some(look) => {
                    Arc::make_mut(&mut self.import.definition.looks).insert(ours.into(), look);
                    self.settle_pair(name, None);
                }
                None => self.settle_pair(name, Some("it is not made of the terminal's attributes")),
            }
        }
        Ok(())
    }

    /// Goldkey sends ECMA-48's colours, so all eight must be those.
    fn colours(&mut self, known: &mut Known) -> Outcome {
        let mut colours = Vec::new();
        for (code, colour) in (0..).zip(COLOURS) {
            for (side, first, look) in [
                ("foreground", 30, Look { foreground: Some(code), ..Look::default() }),
                ("background", 40, Look { background: Some(code), ..Look::default() }),
            ] {
                let name = format!("{colour}_{side}");
                let bytes = self.output(&name)?;
                if seven_bit_form(&bytes) != format!("\x1b[{}m", first + code).as_bytes() {
                    return Ok(());
                }
                colours.push((name, bytes, look));
            }
        }
        for (name, bytes, look) in colours {
            self.take(&name);
            known.push((bytes, look));
        }
        self.import.definition.properties.colours = Palette::Eight;
        Ok(())
    }

    /// A terminal has one set here. Bold lines are drawn from it too.
    pub(super) fn lines(&mut self) -> Outcome {
        for weight in ["ld_fine", "ld_medium"] {
            let (begin, end) = self.pair(weight)?;
            if begin.is_empty() || end.is_empty() || self.import.definition.can(Action::GraphicsOn)
            {
                continue;
            }
            self.settle_pair(weight, None);
            self.set(Action::GraphicsOn, begin);
            self.set(Action::GraphicsOff, end);
            for (part, glyph) in LINES {
                let name = format!("{weight}_{part}");
                if let [code] = self.output(&name)?[..]
                    && !char::from(code).is_control()
                {
                    self.import.definition.graphics.insert(glyph, code);
                    self.take(&name);
                }
            }
        }
        for it in self.statements.iter().filter(|it| it.name.starts_with("ld_") && !it.is_empty()) {
            self.leave_out(&it.name, "lines are drawn from one set, with one byte for each part");
        }
        Ok(())
    }

    fn pair(&self, name: &str) -> Outcome<(Vec<u8>, Vec<u8>)> {
        Ok((self.output(&format!("{name}_begin"))?, self.output(&format!("{name}_end"))?))
    }

    fn settle_pair(&mut self, name: &str, left_out: Option<&'static str>) {
        for name in [format!("{name}_begin"), format!("{name}_end")] {
            match (self.find(&name).filter(|it| !it.is_empty()), left_out) {
                (Some(statement), Some(reason)) => self.leave_out(&statement.name, reason),
                _ => _ = self.take(&name),
            }
        }
    }
}

/// `None` unless the bytes are known ones, end to end.
fn look_of(mut bytes: &[u8], known: &Known) -> Option<Look> {
    let mut look = Look::default();
    while !bytes.is_empty() {
        let (first, one) = known.iter().find(|(begin, _)| bytes.starts_with(begin))?;
        look = Look {
            video: look.video | one.video,
            foreground: one.foreground.or(look.foreground),
            background: one.background.or(look.background),
        };
        bytes = &bytes[first.len()..];
    }
    Some(look)
}
