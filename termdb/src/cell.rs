//! One column of one row: a character, its attributes and its colours.

use std::ops::BitOr;

use crate::Colour;

/// A set of video attributes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Video(u8);

impl Video {
    pub const PLAIN: Video = Video(0);
    pub const BOLD: Video = Video(1);
    pub const UNDERLINE: Video = Video(2);
    pub const BLINK: Video = Video(4);
    pub const REVERSE: Video = Video(8);
    pub(crate) const NAMES: [(&str, Video); 4] = [
        ("bold", Video::BOLD),
        ("underline", Video::UNDERLINE),
        ("blink", Video::BLINK),
        ("reverse", Video::REVERSE),
    ];

    pub fn contains(self, other: Video) -> bool {
        self.0 & other.0 == other.0
    }

    pub fn without(self, other: Video) -> Video {
        Video(self.0 & !other.0)
    }

    /// These attributes, with `other` turned on or off.
    pub fn with(self, other: Video, on: bool) -> Video {
        if on { self | other } else { self.without(other) }
    }
}

impl BitOr for Video {
    type Output = Video;

    fn bitor(self, other: Video) -> Video {
        Video(self.0 | other.0)
    }
}

/// All that SGR selects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rendition {
    pub video: Video,
    /// Foreground and background, packed so that cells compare as plain numbers.
    colours: [u32; 2],
}

impl Rendition {
    pub const PLAIN: Rendition = Rendition::of(Video::PLAIN);

    pub const fn of(video: Video) -> Rendition {
        Rendition { video, colours: [0; 2] }
    }

    pub fn colours(self) -> [Colour; 2] {
        self.colours.map(Colour::unpack)
    }

    pub fn with_colours(self, colours: [Colour; 2]) -> Rendition {
        Rendition { colours: colours.map(Colour::pack), ..self }
    }

    pub fn is_coloured(self) -> bool {
        self.colours != [0; 2]
    }

    /// What erasing leaves: the background colour, and nothing else.
    pub fn erased(self) -> Rendition {
        Rendition { video: Video::PLAIN, colours: [0, self.colours[1]] }
    }
}

const CHARACTER: u32 = 0x1F_FFFF;
/// Set only inside the emulator, on cells that selective erase spares.
const PROTECTED: u32 = 0x80_0000;
const VIDEO_SHIFT: u32 = 24;

/// One column of one row. Line drawing is held as Unicode's box characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    code: u32,
    colours: [u32; 2],
}

impl Cell {
    pub const BLANK: Cell = Cell::new(' ', Rendition::PLAIN);

    /// NUL stands for the right half of a wide character.
    pub(crate) const fn new(c: char, rendition: Rendition) -> Cell {
        let code = c as u32 | (rendition.video.0 as u32) << VIDEO_SHIFT;
        Cell { code, colours: rendition.colours }
    }

    /// The character, or `None` for the right half of a wide one.
    pub fn character(self) -> Option<char> {
        char::from_u32(self.code & CHARACTER).filter(|c| *c != '\0')
    }

    /// `cells`, less the plain blanks at their end.
    pub fn trim_end(mut cells: &[Cell]) -> &[Cell] {
        // Most of a screen is blank, and with no branch for each cell many are tested at once.
        let marks =
            |cell: &Cell| (cell.code ^ Cell::BLANK.code) | cell.colours[0] | cell.colours[1];
        while let Some((rest, last)) = cells.split_last_chunk::<8>()
            && last.iter().fold(0, |all, cell| all | marks(cell)) == 0
        {
            cells = rest;
        }
        &cells[..cells.iter().rposition(|cell| marks(cell) != 0).map_or(0, |last| last + 1)]
    }

    pub fn video(self) -> Video {
        Video((self.code >> VIDEO_SHIFT) as u8)
    }

    pub fn foreground(self) -> Colour {
        Colour::unpack(self.colours[0])
    }

    pub fn background(self) -> Colour {
        Colour::unpack(self.colours[1])
    }

    pub(crate) fn rendition(self) -> Rendition {
        Rendition { video: self.video(), colours: self.colours }
    }

    pub(crate) fn is_right_half(self) -> bool {
        self.code & CHARACTER == 0
    }

    /// Its character, if that is ASCII.
    pub(crate) fn ascii(self) -> Option<u8> {
        u8::try_from(self.code & CHARACTER).ok().filter(|byte| matches!(byte, b' '..=b'~'))
    }

    /// The same cell, with another character in it.
    pub(crate) fn showing(self, c: char) -> Cell {
        Cell { code: self.code & !CHARACTER | c as u32, ..self }
    }

    pub(crate) fn is_protected(self) -> bool {
        self.code & PROTECTED != 0
    }

    pub(crate) fn protected(self, on: bool) -> Cell {
        Cell { code: self.code & !PROTECTED | if on { PROTECTED } else { 0 }, ..self }
    }

    /// Equal for equal cells, and seldom for others.
    pub(crate) fn digest(self) -> u32 {
        self.code ^ self.colours[0].rotate_left(8) ^ self.colours[1].rotate_left(16)
    }
}
