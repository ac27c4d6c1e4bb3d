//! SGR, and what it gives to the characters that follow.

use super::terminal::Terminal;
use crate::cell::Rendition;
use crate::definition::Feature;
use crate::{Cell, Colour, Video};

const FOREGROUND: usize = 0;
const BACKGROUND: usize = 1;

/// Each attribute, and the parameter that turns it on. Twenty more turns it off, but for bold.
pub(super) const ATTRIBUTES: [(Video, u16); 4] =
    [(Video::BOLD, 1), (Video::UNDERLINE, 4), (Video::BLINK, 5), (Video::REVERSE, 7)];

#[derive(Clone, Copy, Default)]
pub(super) struct Pen {
    pub rendition: Rendition,
    /// Characters are written as blanks, so that no screen or scraper has them.
    pub concealed: bool,
    /// DECSCA.
    pub protected: bool,
}

impl Pen {
    pub fn cell(self, c: char) -> Cell {
        Cell::new(c, self.rendition).protected(self.protected)
    }

    /// What erasing and scrolling leave.
    pub fn blank(self) -> Cell {
        Cell::new(' ', self.rendition.erased())
    }

    fn set_video(&mut self, video: Video, on: bool) {
        self.rendition.video = self.rendition.video.with(video, on);
    }

    fn set_colour(&mut self, layer: usize, colour: Option<Colour>) {
        let mut colours = self.rendition.colours();
        colours[layer] = colour.unwrap_or(colours[layer]);
        self.rendition = self.rendition.with_colours(colours);
    }
}

impl Terminal {
    /// Each parameter comes with those that colons join to it.
    pub fn select_rendition<'a>(&mut self, mut parameters: impl Iterator<Item = &'a [u16]>) {
        let (has_offs, has_colour) = (self.has(Feature::Level2), self.has(Feature::Colour));
        let pen = &mut self.cursor.pen;
        while let Some(parameter) = parameters.next() {
            match *parameter {
                [0] => *pen = Pen { protected: pen.protected, ..Pen::default() },
                [1] => pen.set_video(Video::BOLD, true),
                [4] => pen.set_video(Video::UNDERLINE, true),
                [5] => pen.set_video(Video::BLINK, true),
                [7] => pen.set_video(Video::REVERSE, true),
                [22] if has_offs => pen.set_video(Video::BOLD, false),
                [24] if has_offs => pen.set_video(Video::UNDERLINE, false),
                [25] if has_offs => pen.set_video(Video::BLINK, false),
                [27] if has_offs => pen.set_video(Video::REVERSE, false),
                _ if has_colour => select_later(pen, parameter, &mut parameters),
                _ => {}
            }
        }
        pen.set_video(self.missing_video, false);
    }
}

fn select_later<'a>(pen: &mut Pen, parameter: &[u16], rest: &mut impl Iterator<Item = &'a [u16]>) {
    let indexed = |index: u16| Some(Colour::Indexed(index as u8));
    match *parameter {
        [4, style] => pen.set_video(Video::UNDERLINE, style != 0),
        [21] => pen.set_video(Video::UNDERLINE, true),
        [code @ (8 | 28)] => pen.concealed = code == 8,
        [code @ 30..=37] => pen.set_colour(FOREGROUND, indexed(code - 30)),
        [code @ 40..=47] => pen.set_colour(BACKGROUND, indexed(code - 40)),
        [code @ 90..=97] => pen.set_colour(FOREGROUND, indexed(code - 90 + 8)),
        [code @ 100..=107] => pen.set_colour(BACKGROUND, indexed(code - 100 + 8)),
        [39] => pen.set_colour(FOREGROUND, Some(Colour::Default)),
        [49] => pen.set_colour(BACKGROUND, Some(Colour::Default)),
        // 58 colours an underline. It is read only so that its numbers are not taken for others.
        [code @ (38 | 48 | 58), ref joined @ ..] => {
            let colour = match *joined {
                [] => read_colour(rest.filter_map(|parameter| parameter.first().copied())),
                // ISO 8613-6 puts a colour space first.
                [2, _, red, green, blue, ..] => read_colour([2, red, green, blue].into_iter()),
                _ => read_colour(joined.iter().copied()),
            };
            if code != 58 {
                pen.set_colour(if code == 38 { FOREGROUND } else { BACKGROUND }, colour);
            }
        }
        _ => {}
    }
}

fn read_colour(numbers: impl Iterator<Item = u16>) -> Option<Colour> {
    let mut numbers = numbers.map(|number| u8::try_from(number).ok());
    match numbers.next()?? {
        5 => numbers.next()?.map(Colour::Indexed),
        2 => {
            let [red, green, blue] = [numbers.next()?, numbers.next()?, numbers.next()?];
            Some(Colour::Rgb(red?, green?, blue?))
        }
        _ => None,
    }
}
